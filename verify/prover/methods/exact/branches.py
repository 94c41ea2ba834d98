"""Sums of logarithms and inverse functions: their exponential is 1, so they are a multiple of 2 pi I, shown to be 0."""

from contextlib import suppress
from math import lcm

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.field import Field
from emproof.verify.algebra.poles import is_defined
from emproof.verify.algebra.regularity import is_continuous
from emproof.verify.algebra.ring import Poly, Ratio, factorised
from emproof.verify.algebra.signs import ABOVE_ZERO
from emproof.verify.algebra.zeros import holds_everywhere
from emproof.verify.calculus.enclosures import ball_at
from emproof.verify.functions.formulas import basic_form
from emproof.verify.functions.record import NO_CUTS
from emproof.verify.functions.table import record_of
from emproof.verify.language.tree import BINDERS, PI, ZERO, Expr, call, contains, walk
from emproof.verify.prover.goal import Goal, Proof
from emproof.verify.prover.subgoals import Prover

NAME = "exponentiation"
_MAX_MULTIPLE = 1000


def attempt(goal: Goal, prover: Prover) -> Proof | None:
    if goal.relation != "=" or not _has_logarithm(goal.difference) or contains(goal.difference, BINDERS):
        return None
    with suppress(ZeroDivisionError):
        for forms in goal.algebra.in_normal_form(goal.difference, lambda field, value: _sums(field, value, goal)):
            # Doubling spares the moduli in exp(I*arg(z)), at the price of a finer choice between branches.
            factor = next((k for k in (1, 2) if goal.algebra.is_zero(call("exp", k * forms[0]) - 1)), None)
            if factor and any(
                _is_zero_multiple(Goal("=", factor * form, ZERO, goal.domain), goal.algebra) for form in forms
            ):
                return Proof(NAME)
    return None


def _has_logarithm(expr: Expr) -> bool:
    forms = (basic_form(node) for node in walk(expr) if node.args and record_of(node).cuts != NO_CUTS)
    return contains(expr, ("log", "arg")) or any(_has_logarithm(form) for form in forms if form)


def _sums(field: Field, value: Ratio, goal: Goal) -> list[list[Expr]]:
    """The factors of the difference that are whole combinations of logarithms, each in one or two spellings."""
    if value.top.is_zero() or not holds_everywhere(field):
        return []
    found = []
    for factor, _ in factorised(value.top)[1]:
        if (total := _whole_combination(field, factor)) is not None:
            scale = total / value
            as_written = [] if scale.to_expr().symbols else [scale.to_expr() * goal.difference]
            found.append([total.to_expr(), *as_written])
    return found


def _whole_combination(field: Field, poly: Poly) -> Ratio | None:
    weights = []
    for index in field.used(poly):
        if (kind := field.generators[index].kind) in ("log", "angle"):
            _, weight, *higher = field.coefficients(poly, index)
            if higher:
                return None
            weights.append(field.ratio(weight) / (field.i if kind == "angle" else 1))
    if not weights or weights[0].to_expr().symbols or not field.algebra.is_nonzero(weights[0].to_expr()):
        return None
    shares = [(weight / weights[0]).rational for weight in weights]
    multiple = lcm(*(share.denominator if share else 0 for share in shares))
    if not 0 < multiple <= _MAX_MULTIPLE:
        return None
    return field.ratio(poly) / weights[0] * multiple


def _is_zero_multiple(goal: Goal, algebra: Algebra) -> bool:
    """Whether a multiple of 2 pi I is zero: it is too small, or it is continuous and too small at one point."""
    if _is_within_a_turn(algebra, goal.left):
        return True
    is_constant = is_continuous(algebra, goal.left) and is_defined(algebra, goal.left)
    return is_constant and _is_within_a_turn(algebra, goal.at_one_point().left)


def _is_within_a_turn(algebra: Algebra, multiple: Expr) -> bool:
    if not multiple.symbols:
        return any(abs(ball_at(multiple, {}, bits)) < 6 for bits in (64, 512))
    return algebra.span_signs(2 * PI - call("abs", call("im", multiple))) == ABOVE_ZERO
