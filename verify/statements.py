"""Deciding a statement within a time limit."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from time import monotonic

from emproof.verify.deadline import Crash, uncounted, within
from emproof.verify.errors import InputError, Unsettled
from emproof.verify.functions.reading import parse_expression
from emproof.verify.inputs import Formula, Named, Texts, grid_of, texts_of
from emproof.verify.language.definitions import reachable_nodes
from emproof.verify.language.tree import contains
from emproof.verify.prover.decide import decide
from emproof.verify.prover.question import Question, pose
from emproof.verify.prover.repairs import repaired
from emproof.verify.threads import one_at_a_time
from emproof.verify.verdict import Decision, Verdict, conjunction, undecided

__all__ = ["prove"]

DEFAULT_SECONDS = 30.0
DOUBLES_SECONDS = 10.0  # seldom reached: the cross-check counts its own work, so as not to depend on the machine
REPAIR_SECONDS = 2.0  # used up only on a guess that balls cannot refute quickly


def prove(
    statement: Formula,
    where: Iterable[Formula] = (),
    *,
    definitions: Named | None = None,
    values: Named | None = None,
    timeout: float = DEFAULT_SECONDS,
    doubles: bool = True,
) -> Decision:
    """Decide `statement` on the domain that the assumptions in `where` give, such as `["x: positive"]`.

    It is text or a sympy relation. `definitions` names formulas, as in `{"k": "2*pi", "g(r)": "exp(-I*k*r)/r"}`.
    `values` fixes symbols, as for `enclose`; with arrays, the statement must hold at each of their points.

    After `timeout` seconds the verdict is undecided. A refuted statement comes with a repair where one is proved in
    the time that is left. Raises InputError for text that is malformed, ambiguous, undefined or past a limit.

    Both sides are also compared in double precision, unless `doubles` is false. A proof that fails there is withdrawn.
    """
    texts, points = texts_of(statement, where, definitions), grid_of(values).points
    load_prover()
    decisions = (_prove_at(texts, point, timeout, len(points) > 1, doubles) for point in points)
    return replace(conjunction(decisions), asked=texts)


def _prove_at(texts: Texts, point: Mapping[str, str], seconds: float, is_one_of_many: bool, doubles: bool) -> Decision:
    fixed = texts.at(point)
    question = fixed.formula, list(fixed.where), fixed.definitions or {}
    try:
        decision = within(seconds, _prove, *question, seconds, reuse=is_one_of_many)
    except Unsettled as error:
        decision = undecided(str(error))
    try:  # in a worker that stays, so that numpy is loaded once, and a failure here cannot cost the verdict
        if doubles:
            decision = within(min(seconds, DOUBLES_SECONDS), _in_doubles, *question, decision, reuse=True)
    except (Unsettled, Crash) as error:
        decision = replace(decision, doubles_reason=str(error))
    if point and decision.verdict is Verdict.REFUTED:
        return replace(decision, witness={**point, **(decision.witness or {})})
    return decision


def _in_doubles(statement: str, assumptions: list[str], definitions: Mapping[str, str], decision: Decision) -> Decision:
    with uncounted():
        from emproof.verify.cross_check import cross_checked
    return cross_checked(pose(statement, assumptions, definitions), decision)


@one_at_a_time()
def load_prover() -> None:
    """Build the parser, once for this process and its forks, and against no time limit."""
    with uncounted():
        parse_expression("0")


def _prove(statement: str, assumptions: list[str], definitions: Mapping[str, str], seconds: float) -> Decision:
    load_prover()
    start = monotonic()
    question = pose(statement, assumptions, definitions)
    decision = replace(decide(question), constants=_constants(question, [statement, *definitions.values()]))
    return with_repair(question, decision, min(REPAIR_SECONDS, seconds - (monotonic() - start)))


def _constants(question: Question, texts: Iterable[str]) -> tuple[str, ...]:
    """Those of I and E that the user wrote and that were read as constants. `1j` is the node I too, but is left out."""
    names = set(re.findall(r"\w+", " ".join(texts))) - question.domain.keys() - question.definitions.keys()
    trees = list(reachable_nodes(question.trees, question.definitions))
    return tuple(name for name in ("I", "E") if name in names and any(contains(tree, (name,)) for tree in trees))


def with_repair(question: Question, decision: Decision, seconds: float = REPAIR_SECONDS) -> Decision:
    """The decision, with a repair if it is refuted and one is proved in time. Nothing here can cost the verdict."""
    if decision.verdict is Verdict.REFUTED and seconds > 0:
        with suppress(Unsettled, InputError, Crash), uncounted():
            return within(seconds, _repair, question, decision)
    return decision


def _repair(question: Question, decision: Decision) -> Decision:
    load_prover()
    return repaired(question, decision)


def decide_within(seconds: float, question: Question, witness: Mapping[str, str] | None = None) -> Decision:
    try:
        return within(seconds, decide, question, witness)
    except Unsettled as error:
        return undecided(str(error))
