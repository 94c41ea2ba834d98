"""The evaluator and the algebra, extended to integrals and sums."""

from collections.abc import Mapping
from functools import lru_cache, partial

from flint import acb, ctx

from emproof.verify.algebra import points
from emproof.verify.algebra.facts import Algebra
from emproof.verify.balls import evaluate as balls
from emproof.verify.balls.evaluate import Values
from emproof.verify.budget import Budget
from emproof.verify.errors import Unsettled
from emproof.verify.functions.enclosing import NAN
from emproof.verify.language.domain import Span
from emproof.verify.language.tree import Expr, contains, with_other_variable

_TRIAL_BITS = 128


def enclose_binder(node: Expr, values: Values, analytic: frozenset[str], budget: Budget | None = None) -> acb:
    """The ball of any binder but a limit, which must be resolved first. `budget` is that of an outer integral."""
    return _binder(node, values, analytic, budget) if node.symbols else _constant_binder(node, ctx.prec)


@lru_cache(maxsize=1024)
def _constant_binder(node: Expr, prec: int) -> acb:
    """More bits do not mend an integral or a series whose quadrature or tail has failed, and they cost much."""
    if prec > 2 * _TRIAL_BITS and (node.op == "integrate" or contains(node, ("oo",))):
        trial = _constant_binder(node, _TRIAL_BITS)
        if not trial.is_finite() or trial.rel_one_accuracy_bits() < _TRIAL_BITS // 3:
            return trial
    with ctx.workprec(prec):
        return _binder(node, {}, frozenset(), None)


def _binder(node: Expr, values: Values, analytic: frozenset[str], outer: Budget | None) -> acb:
    from emproof.verify.calculus import derivatives, extrema  # on demand, since most statements have no binder
    from emproof.verify.calculus.quadrature import ends, integrals, products, sums

    if not all(values[name].is_finite() for name in node.symbols):
        return NAN
    if node.op == "product":
        return products.enclose(node, values, analytic, partial(enclose_binder, budget=outer))
    if node.op == "derivative":
        return derivatives.enclose(node, values, analytic)
    if node.op in extrema.EXTREMA:
        return NAN if analytic & node.symbols else extrema.enclose(node, values, enclose_binder)
    if node.op not in ("integrate", "summation"):
        return NAN
    expr, variable, low, high = with_other_variable(node, node.symbols).args
    is_sum, budget = node.op == "summation", outer or Budget(integrals.WORK)
    inner = partial(enclose_binder, budget=outer if is_sum else budget)
    own = {name: values[name] for name in node.symbols}
    body = ends.Body(expr, variable.name, own, is_sum, prec=ctx.prec, bits=ctx.prec, binders=inner, facts=Calculus({}))
    try:
        if is_sum:
            return sums.enclose(body, low, high, analytic & node.symbols)
        return integrals.enclose(body, low, high, analytic & node.symbols, budget, nested=outer is not None)
    except Unsettled:
        return NAN


evaluate = partial(balls.evaluate, binders=enclose_binder)


def ball_at(expr: Expr, point: Mapping[str, Expr], prec: int) -> acb:
    return points.ball_at(expr, point, prec, enclose_binder)


class Calculus(Algebra):
    """An algebra that also knows where an integral or a sum exists, and what bounds it."""

    def enclose_binder(self, node: Expr, values: Values, analytic: frozenset[str]) -> acb:
        return enclose_binder(node, values, analytic)

    def binder_span(self, node: Expr) -> Span:
        from emproof.verify.calculus.forms.ranges import binder_span  # on demand, as above

        return binder_span(node, self)

    def conditions_of_existence(self, node: Expr) -> list[Expr]:
        from emproof.verify.calculus.forms.ranges import conditions_of_existence

        return list(conditions_of_existence(node, self))
