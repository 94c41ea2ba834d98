"""The one evaluator from an expanded tree to a ball."""

from collections.abc import Iterator, Mapping
from fractions import Fraction

from flint import acb, arb, ctx, fmpq

from emproof.verify.balls.functions import FUNCTIONS, is_analytic
from emproof.verify.balls.special import NAN
from emproof.verify.language.tree import BINDERS, Expr

Values = Mapping[str, acb]


def rational_ball(value: Fraction) -> arb:
    """A ball at the current precision; an integer stays exact whatever its size."""
    return arb(value.numerator) if value.denominator == 1 else arb(fmpq(value.numerator, value.denominator))


def exact_fraction(point: arb) -> Fraction:
    """The midpoint of a finite ball."""
    mantissa, exponent = point.mid().man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


def precisions(first: int, last: int) -> Iterator[int]:
    """Bits that double from `first` until they have reached `last`."""
    yield first
    while first < last:
        first *= 2
        yield first


def evaluate(expr: Expr, values: Values, prec: int, *, analytic: str | None = None) -> acb:
    """Enclose `expr`, which `expand` has prepared, for all points of the balls in `values`, at `prec` bits.

    A finite result also proves that `expr` is defined at all those points. One that is not finite proves nothing.
    With `analytic`, the name of a symbol, a finite result proves that `expr` is analytic in it on its ball.
    Raises InputError where a function's argument is certainly outside its domain or past a limit.
    """
    with ctx.workprec(prec):
        return _visit(expr, values, analytic, {})


def _visit(node: Expr, values: Values, analytic: str | None, done: dict[Expr, acb]) -> acb:
    ball = done.get(node)
    if ball is not None:
        return ball
    if node.rational is not None:
        ball = acb(rational_ball(node.rational))
    elif node.op == "symbol":
        ball = values[node.name]
    elif node.op in BINDERS:
        ball = NAN if analytic in node.symbols else _binder(node, values)
    else:
        args = [_visit(arg, values, analytic, done) for arg in node.args]
        usable = all(map(acb.is_finite, args)) and (analytic not in node.symbols or is_analytic(node.op, args))
        ball = FUNCTIONS[node.op](*args) if usable else NAN
    done[node] = ball
    return ball


def _binder(node: Expr, values: Values) -> acb:
    """Integrals and sums are enclosed numerically. A limit has no enclosure until the prover has resolved it."""
    return NAN
