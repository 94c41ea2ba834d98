"""Says how a refuted approximation misses: what the quotient tends to, or what a term should be."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from emproof.verify.algebra.points import Point
from emproof.verify.calculus.limits import closed_form, leading_term
from emproof.verify.errors import Unsettled
from emproof.verify.language.printer import to_text
from emproof.verify.language.statement import Tends
from emproof.verify.language.tree import Expr, infinite_sign, substitute
from emproof.verify.prover import witness
from emproof.verify.prover.explanations import value_text
from emproof.verify.prover.goal import Goal
from emproof.verify.prover.polynomials import cancelled


def ratio_mismatch(sides: Goal, approach: Tends, at: Mapping[str, str]) -> str:
    point, quotient = witness.read_point(at), Expr("div", (sides.left, sides.right))
    ways = [approach]
    if not approach.side and not infinite_sign(approach.point):
        ways += [replace(approach, side=side) for side in "+-"]
    for way in ways:
        limit = way.limit_of(quotient)
        opening = f"{_capital(way)}, the left side over the right"
        there = _value(substitute(limit, point), sides)
        if there and (infinite_sign(there) or sides.algebra.is_zero(there)):
            leading = _leading(limit, sides, point, " It goes as")
            return f"{opening} tends to {there if infinite_sign(there) else 0}, not to 1.{leading}"
        if there and not sides.algebra.is_zero(there - 1):
            general = _value(limit, sides)
            exact = general if general and sides.algebra.is_zero(substitute(general, point) - there) else there
            return f"{opening} tends to {_with_decimal(exact, point, sides)}, not to 1."
    leading = _leading(approach.limit_of(quotient), sides, point, " It goes as")
    return f"{_capital(approach)}, the left side over the right has no limit that is 1.{leading}"


def _capital(approach: Tends) -> str:
    return f"A{str(approach)[1:]}"


def order_mismatch(sides: Goal, approach: Tends, at: Mapping[str, str]) -> str:
    point = witness.read_point(at)
    text = f"{_capital(approach)}, the sides differ by more than the O-term."
    text += _leading(approach.limit_of(sides.difference), sides, point, " The left less the right goes as")
    for term in reversed(_terms(sides.right)):
        share = _value(approach.limit_of(Expr("div", (sides.difference, term))), sides)
        if share and not infinite_sign(share) and not sides.algebra.is_zero(share):
            return f"{text} The term {_text(term, sides)} should be {_text(_short(term * (1 + share), sides), sides)}."
    return text


def _terms(expr: Expr) -> list[Expr]:
    if expr.op == "add":
        return [term for arg in expr.args for term in _terms(arg)]
    return [] if expr.rational == 0 else [expr]


def _value(limit: Expr, sides: Goal) -> Expr | None:
    found = closed_form(limit, sides.algebra)
    return found and found.value


def _leading(limit: Expr, sides: Goal, point: Point, words: str) -> str:
    """A sentence with the leading term: the general one, or that at the witness if it is an exception."""
    with suppress(Unsettled):
        there = leading_term(substitute(limit, point), sides.algebra)
        with suppress(Unsettled):
            general = leading_term(limit, sides.algebra)
            there = general if sides.algebra.is_zero(substitute(general, point) - there) else there
        return f"{words} {_text(_short(there, sides), sides)}."
    return ""


def _short(expr: Expr, sides: Goal) -> Expr:
    options = [expr, sides.algebra.simplify(expr)]
    with suppress(Unsettled):
        options += [cancelled(option) for option in options]
    return min(options, key=lambda option: len(str(option)))


def _text(expr: Expr, sides: Goal) -> str:
    return to_text(sides.as_written([expr])[0], sides.domain)


def _with_decimal(value: Expr, point: Point, sides: Goal) -> str:
    exact, decimal = _text(_short(value, sides), sides), value_text(value, point, sides.domain)
    return exact if value.rational is not None or exact == "I" else f"{exact} = {decimal}"
