"""Statements that hold only in a limit, within a tolerance, or with a rounded constant, as exact ones."""

from collections.abc import Iterable
from dataclasses import replace

from emproof.verify.language.definitions import reachable_nodes
from emproof.verify.language.statement import MuchLess, Tends, Within
from emproof.verify.language.tree import Expr, contains
from emproof.verify.prover.approximations.asymptotics import decide_as
from emproof.verify.prover.approximations.much_less import decide_when
from emproof.verify.prover.approximations.rounding import decide_rounded
from emproof.verify.prover.approximations.tolerance import decide_within
from emproof.verify.prover.exact import decide_exact
from emproof.verify.prover.question import Question
from emproof.verify.verdict import Decision, undecided


def _has_rounded(trees: Iterable[Expr], question: Question) -> bool:
    return any(contains(tree, ("rounded",)) for tree in reachable_nodes(trees, question.definitions))


def is_approximate(question: Question) -> bool:
    return any(statement.clause or _has_rounded(statement.trees, question) for statement in question.statements)


def without_shared_constants(question: Question) -> Question:
    """Reads `A = rounded(2)*B = C` as `A = rounded(2)*B` and `A = C`, or each link would find its own constant."""
    links = list(question.statements[:1])
    for link in question.statements[1:]:
        before = links[-1]
        if before.relation == "=" and before.right is link.left and _has_rounded([link.left], question):
            link = replace(link, left=before.left, left_text=before.left_text)
        links.append(link)
    return replace(question, statements=tuple(links))


def decide_approximation(question: Question) -> Decision:
    """Decides a question with one statement."""
    (statement,) = question.statements
    if _has_rounded(statement.trees, question):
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
