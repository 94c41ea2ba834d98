"""From a question to a verdict."""

from collections.abc import Mapping
from dataclasses import replace

from emproof.verify.prover.approximations import decide_approximation, is_approximate, without_shared_constants
from emproof.verify.prover.exact import decide_exact
from emproof.verify.prover.question import Question
from emproof.verify.prover.witness import read_point
from emproof.verify.verdict import Decision, weakest


def decide(question: Question, given_witness: Mapping[str, str] | None = None) -> Decision:
    """The verdict, without a time limit. A `given_witness` is tried first, and examined like any other point."""
    question = without_shared_constants(question)
    if not question.is_scalar:
        from emproof.verify.prover.lowered import decide_lowered  # on demand, so that a scalar statement starts sooner

        return decide_lowered(question, decide, given_witness)
    if is_approximate(question):
        decision = weakest(decide_approximation(replace(question, statements=(link,))) for link in question.statements)
    else:
        decision = decide_exact(question, read_point(given_witness or {}))
    return replace(decision, assumed_real=question.assumed_real)
