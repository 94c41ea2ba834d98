"""Deciding a statement within a time limit."""

from collections.abc import Iterable, Mapping

from emproof.verify.deadline import within
from emproof.verify.errors import Unsettled
from emproof.verify.language.definitions import parse_definitions
from emproof.verify.prover.decide import decide
from emproof.verify.prover.goal import Question, pose
from emproof.verify.verdict import Decision, Verdict

__all__ = ["prove"]

DEFAULT_SECONDS = 30.0


def prove(
    statement: str,
    where: Iterable[str] = (),
    *,
    definitions: Mapping[str, str] | None = None,
    timeout: float = DEFAULT_SECONDS,
) -> Decision:
    """Decide `statement` on the domain that the assumptions in `where` give, such as `["x: positive"]`.

    `definitions` names formulas, as in `{"k": "2*pi", "g(r)": "exp(-I*k*r)/r"}`. After `timeout` seconds the verdict
    is undecided. Raises InputError for text that is malformed, ambiguous, undefined or past a limit.
    """
    assumptions = [where] if isinstance(where, str) else where
    question = pose(statement, assumptions, parse_definitions(definitions or {}))
    return decide_within(timeout, question)


def decide_within(seconds: float, question: Question, witness: Mapping[str, str] | None = None) -> Decision:
    try:
        return within(seconds, decide, question, witness)
    except Unsettled as error:
        return Decision(Verdict.UNDECIDED, "none", f"{str(error)[0].upper()}{str(error)[1:]}.")
