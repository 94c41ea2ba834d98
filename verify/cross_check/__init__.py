"""The cross-check: both sides in double precision, as they are written. It can overrule a proof."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache

from emproof.numerics.routes import Route
from emproof.numerics.statements.comparison import Comparison, compare
from emproof.numerics.statements.estimates import CannotSay
from emproof.verify.cross_check.context import context_of, definitions_with
from emproof.verify.cross_check.relations import relations_of
from emproof.verify.doubles import TOLERANCE, Doubles
from emproof.verify.errors import InputError
from emproof.verify.functions.reading import parse_expression
from emproof.verify.language.definitions import Definitions
from emproof.verify.language.tree import (
    Expr,
    rewrite,
    substitute,
)
from emproof.verify.prover.question import Question
from emproof.verify.verdict import Decision, Verdict

_SAME = "both sides are the same expression, so there is nothing to compare"


def cross_checked(question: Question, decision: Decision, routes: Sequence[Route] = ()) -> Decision:
    """The decision with its `doubles`, or the reason why there are none. A proof that they contradict is withdrawn.

    Where the routes give no value, as on the wire itself, the formulas that they stand for are evaluated.
    """
    for taken in [routes, ()] if routes else [()]:
        try:
            return _judged(decision, _compared(question, decision, taken))
        except CannotSay as error:
            reason = str(error)
        except (ArithmeticError, LookupError, MemoryError, RecursionError, TypeError, ValueError) as error:
            reason = f"numpy or scipy gave up ({type(error).__name__})"  # which must not cost the verdict
    return replace(decision, doubles=None, doubles_reason=reason)


def _judged(decision: Decision, found: Comparison) -> Decision:
    route = "both sides as written" + (f", with {'; '.join(sorted(found.methods))}" if found.methods else "")
    doubles = Doubles(found.points, found.gap, found.residual, route, found.counterexample is not None)
    if found.counterexample is None:
        return replace(decision, doubles=doubles)
    place = ", ".join(f"{name} = {value:.6g}" for name, value in found.counterexample.items())
    detail = (
        f"A proof was found ({decision.method}), but in double precision the statement fails by {found.residual:.1e}"
        f"{' at ' + place if place else ''}, so the proof is withdrawn. This is a bug in emproof: please report it, "
        "with the statement and its assumptions."
    )
    return Decision(
        Verdict.UNDECIDED, decision.method, detail, assumed_complex=decision.assumed_complex, doubles=doubles
    )


def _compared(question: Question, decision: Decision, routes: Sequence[Route]) -> Comparison:
    context = context_of(question, routes)
    inline = _inliner(definitions_with(question, routes))
    links = [link for link in question.statements if inline(link.left) is not inline(link.right)]
    if not links:
        raise CannotSay(_SAME)
    relations = [relation for link in links for relation in relations_of(link, question)]
    if not relations:
        raise CannotSay("no single symbol can be varied to take that limit")
    witness = _witness(decision) if context.arguments is None else None
    return compare(relations, context, witness, alarm=TOLERANCE if decision else None)


def _inliner(definitions: Definitions) -> Callable[[Expr], Expr]:
    """Writes definitions out, far enough to see that two sides are the same. Nothing is computed from it."""

    def written_out(node: Expr) -> Expr:
        known = definitions.get(node.name) if node.op in ("symbol", "call") else None
        if known is None or known.body.op == "route":
            return node
        return substitute(inline(known.body), dict(zip(known.parameters, node.args, strict=False)))

    @cache
    def inline(tree: Expr) -> Expr:
        return rewrite(tree, written_out)

    def unless_circular(tree: Expr) -> Expr:
        try:
            return inline(tree)
        except RecursionError:  # a parameter has the name of a definition that uses it
            return tree

    return unless_circular


def _witness(decision: Decision) -> dict[str, Expr]:
    found = {}
    for name, text in (decision.witness or {}).items():
        with suppress(InputError):  # the witness for an undefined function is in words
            found[name] = parse_expression(text)
    return found
