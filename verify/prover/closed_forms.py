"""Puts closed forms in place of a goal's integrals, sums and limits, and tests them against balls."""

from dataclasses import dataclass, field, replace
from fractions import Fraction

from flint import acb

from emproof.verify.algebra.points import Point
from emproof.verify.calculus.continuity import with_fewer_poles
from emproof.verify.calculus.enclosures import ball_at
from emproof.verify.calculus.forms.cited import Cited
from emproof.verify.calculus.resolve import closed_form
from emproof.verify.language.tree import (
    BINDERS,
    ZERO,
    Expr,
    contains,
    infinite_sign,
    outermost_binders,
    substitute,
    walk,
    wrap,
)
from emproof.verify.prover import witness
from emproof.verify.prover.goal import Goal
from emproof.verify.prover.witness.candidates import costly_operands, is_slow

_TEST_BITS, _NEAR_BITS = 32, 512
_FAR = 10**14


@dataclass(frozen=True)
class Resolved:
    """A goal as it is `written`, and with the closed forms in place."""

    written: Goal
    goal: Goal
    forms: dict[Expr, Expr] = field(default_factory=dict)
    """For each outermost binder, its closed form or else itself."""
    lemmas: frozenset[str] = frozenset()

    def put_in(self, expr: Expr) -> Expr:
        if expr in self.forms or expr.op in BINDERS or not contains(expr, BINDERS):
            return self.forms.get(expr, expr)
        return expr.with_args(map(self.put_in, expr.args))

    def with_forms(self, more: dict[Expr, Expr]) -> "Resolved":
        return _with_forms(self.written, self.forms | more, self.lemmas) if more else self

    def wrong_form(self, point: Point) -> Expr | None:
        """A binder whose own value at `point` certainly differs from that of its closed form."""
        for binder, form in self.forms.items():
            if form is binder or not binder.symbols or not binder.symbols <= point.keys():
                continue
            claimed = ball_at(form, point, _TEST_BITS)
            if not claimed.is_finite() or (binder.op == "limit" and _is_near(binder, point, claimed)):
                continue
            constant = substitute(binder, point)
            if contains(constant, ("limit",)):  # no ball encloses it, so it is taken again, with numbers
                constant = witness.at_point(constant, {}, self.written.domain)
            if not claimed.overlaps(ball_at(constant, {}, _TEST_BITS)):
                return binder
        return None


def _is_near(limit: Expr, point: Point, value: acb) -> bool:
    """Whether the body is close to the value, close to the limit's point. Far less work than taking the limit."""
    body, variable, end = limit.args
    if is_slow(body) or any(variable.name in order.symbols for node in walk(body) for order in costly_operands(node)):
        return False
    if infinite_sign(end):
        places = [wrap(infinite_sign(end) * _FAR)]
    else:
        sides = [side for name, side in (("+", 1), ("-", -1)) if limit.value in (None, name)]
        places = [substitute(end, point) + Fraction(side, _FAR) for side in sides]
    balls = (ball_at(body, point | {variable.name: place}, _NEAR_BITS) for place in places)
    return any(abs(ball - value) < 1e-5 * (1 + abs(value)) for ball in balls)


def resolved(goal: Goal) -> Resolved:
    if not contains(goal.difference, (*BINDERS, "oo")) and not (goal.guard and contains(goal.guard, BINDERS)):
        return Resolved(goal, goal)
    found = {binder: _closed_form(binder, goal) for binder in outermost_binders(goal.difference, goal.guard or ZERO)}
    forms = {binder: form.expr for binder, form in found.items()}
    return _with_forms(goal, forms, frozenset().union(*(form.lemmas for form in found.values())))


def _closed_form(binder: Expr, goal: Goal) -> Cited:
    form = closed_form(binder, goal.algebra)
    return with_fewer_poles(binder, form, goal.algebra) if binder.op == "limit" else form


def _with_forms(goal: Goal, forms: dict[Expr, Expr], lemmas: frozenset[str]) -> Resolved:
    put_in = Resolved(goal, goal, forms).put_in
    left, right = witness.finite_sides(put_in(goal.left), put_in(goal.right))
    guard = goal.guard and Expr("add", witness.finite_sides(*map(put_in, goal.guard.args)))
    closed = replace(goal, left=left, right=right, guard=guard)
    return Resolved(goal, closed, forms, lemmas)
