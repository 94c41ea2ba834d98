"""Puts closed forms in place of a goal's integrals, sums and limits, and tests them against balls."""

from dataclasses import dataclass, field, replace

from flint import acb

from emproof.verify.algebra.points import Point
from emproof.verify.calculus.continuity import with_fewer_poles
from emproof.verify.calculus.enclosures import Calculus, ball_at
from emproof.verify.calculus.forms.cited import Cited
from emproof.verify.calculus.resolve import closed_form, resolve
from emproof.verify.language.tree import BINDERS, Expr, contains, substitute
from emproof.verify.prover import witness
from emproof.verify.prover.goal import Goal

_TEST_BITS = 32


@dataclass(frozen=True)
class Resolved:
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
            if claimed.is_finite() and not claimed.overlaps(self._own_ball(substitute(binder, point))):
                return binder
        return None

    def _own_ball(self, constant: Expr) -> acb:
        """No ball encloses a limit, so that is taken again, with numbers in place of the symbols."""
        if contains(constant, ("limit",)):
            constant = resolve(constant, Calculus(self.written.domain))
        return ball_at(constant, {}, _TEST_BITS)


def resolved(goal: Goal) -> Resolved:
    if not contains(goal.difference, (*BINDERS, "oo")) and not (goal.guard and contains(goal.guard, BINDERS)):
        return Resolved(goal, goal)
    found = {binder: _closed_form(binder, goal) for binder in _outermost(goal.difference, goal.guard)}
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


def _outermost(*exprs: Expr | None) -> list[Expr]:
    found: dict[Expr, None] = {}
    pending = [expr for expr in exprs if expr]
    while pending:
        node = pending.pop()
        if node not in found and contains(node, BINDERS):
            found[node] = None
            pending += () if node.op in BINDERS else node.args
    return [node for node in found if node.op in BINDERS]
