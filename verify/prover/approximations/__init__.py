"""Statements that hold only in a limit, within a tolerance, or with a rounded constant, as exact ones."""

from emproof.verify.language.definitions import reached
from emproof.verify.language.statement import MuchLess, Statement, Tends, Within
from emproof.verify.language.tree import contains
from emproof.verify.prover.approximations.asymptotics import decide_as, decide_when
from emproof.verify.prover.approximations.rounding import decide_rounded
from emproof.verify.prover.approximations.tolerance import decide_within
from emproof.verify.prover.exact import decide_exact
from emproof.verify.prover.question import Question
from emproof.verify.verdict import Decision, undecided


def _has_rounded(statement: Statement, question: Question) -> bool:
    return any(contains(tree, ("rounded",)) for tree in reached(statement.trees, question.definitions))


def is_approximate(question: Question) -> bool:
    return any(statement.clause or _has_rounded(statement, question) for statement in question.statements)


def decide_approximation(question: Question) -> Decision:
    """For a question with one statement."""
    (statement,) = question.statements
    if _has_rounded(statement, question):
        if statement.clause or statement.relation != "=":
            return undecided("rounded(...) is decided only in an equation without a clause")
        return decide_rounded(question)
    match statement.clause:
        case Tends() as approach:
            return decide_as(question, approach)
        case MuchLess(small, large):
            return decide_when(question, small, large)
        case Within() as within:
            return decide_within(question, within.tolerance)
    return decide_exact(question)
