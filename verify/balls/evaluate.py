"""From an expanded tree to a ball."""

from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction

from flint import acb, arb, ctx, fmpq

from emproof.verify.balls.functions import apply, is_analytic
from emproof.verify.functions.enclosing import NAN
from emproof.verify.language.tree import BINDERS, Expr

Values = Mapping[str, acb]
Binders = Callable[[Expr, Values, frozenset[str]], acb]
"""Encloses an integral, a sum or a limit at the current precision, analytic in the named symbols."""

# sign and floor of a real function, continued off the real line between their steps. Only quadrature builds these.
_STEPS = {"real_sign": acb.real_sgn, "real_floor": acb.real_floor}


def rational_ball(value: Fraction) -> arb:
    """A ball at the current precision; an integer stays exact whatever its size."""
    return arb(value.numerator) if value.denominator == 1 else arb(fmpq(value.numerator, value.denominator))


def exact_fraction(point: arb) -> Fraction:
    """The midpoint of a finite ball."""
    mantissa, exponent = map(int, point.mid().man_exp())
    return Fraction(mantissa << exponent) if exponent >= 0 else Fraction(mantissa, 1 << -exponent)


def precisions(first: int, last: int) -> Iterator[int]:
    """Bits that double from `first` until they have reached `last`."""
    yield first
    while first < last:
        first *= 2
        yield first


def evaluate(
    expr: Expr, values: Values, prec: int, *, analytic: str | None = None, binders: Binders | None = None
) -> acb:
    """Enclose `expr`, which `expand` has prepared, for all points of the balls in `values`, at `prec` bits.

    A finite result also proves that `expr` is defined at all those points. One that is not finite proves nothing.
    With `analytic`, the name of a symbol, a finite result proves that `expr` is analytic in it on its ball.
    Without `binders`, an integral or a sum has no finite ball.
    Raises InputError where a function's argument is certainly outside its domain or past a limit.
    """
    with ctx.workprec(prec):
        return enclose_tree(expr, values, frozenset(() if analytic is None else (analytic,)), binders)


def enclose_tree(expr: Expr, values: Values, analytic: frozenset[str], binders: Binders | None = None) -> acb:
    """As `evaluate`, at the current precision and analytic in several symbols."""
    return _visit(expr, values, analytic, binders, {})


def _is_analytic_in(node: Expr, args: list[acb], names: frozenset[str]) -> bool:
    return is_analytic(node.op, args, lambda index: not names.isdisjoint(node.args[index].symbols))


def _visit(node: Expr, values: Values, analytic: frozenset[str], binders: Binders | None, done: dict[Expr, acb]) -> acb:
    ball = done.get(node)
    if ball is not None:
        return ball
    if node.rational is not None:
        ball = acb(rational_ball(node.rational))
    elif node.op == "symbol":
        ball = values[node.name]
    elif node.op in BINDERS:
        ball = binders(node, values, analytic) if binders else NAN
    else:
        args = [_visit(arg, values, analytic, binders, done) for arg in node.args]
        if not all(map(acb.is_finite, args)):
            ball = NAN
        elif node.op in _STEPS:
            ball = _STEPS[node.op](args[0], analytic=True)
        elif analytic.isdisjoint(node.symbols) or _is_analytic_in(node, args, analytic):
            ball = apply(node.op, args)
        else:
            ball = NAN
    done[node] = ball
    return ball
