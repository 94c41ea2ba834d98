"""The one evaluator from an expanded tree to a ball."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import lru_cache
from importlib import import_module

from flint import acb, arb, ctx, fmpq

from emproof.verify.balls.functions import FUNCTIONS, is_analytic
from emproof.verify.balls.special import NAN
from emproof.verify.errors import Unsettled
from emproof.verify.language.tree import BINDERS, Expr, contains, with_other_variable

Values = Mapping[str, acb]

# sign and floor of a real function, continued off the real line between their steps. Only quadrature builds these.
_STEPS = {"real_sign": acb.real_sgn, "real_floor": acb.real_floor}
_TRIAL_BITS = 128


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


def evaluate(expr: Expr, values: Values, prec: int, *, analytic: str | None = None) -> acb:
    """Enclose `expr`, which `expand` has prepared, for all points of the balls in `values`, at `prec` bits.

    A finite result also proves that `expr` is defined at all those points. One that is not finite proves nothing.
    With `analytic`, the name of a symbol, a finite result proves that `expr` is analytic in it on its ball.
    Raises InputError where a function's argument is certainly outside its domain or past a limit.
    """
    with ctx.workprec(prec):
        return enclose_tree(expr, values, frozenset(() if analytic is None else (analytic,)))


def enclose_tree(expr: Expr, values: Values, analytic: frozenset[str]) -> acb:
    """As `evaluate`, at the current precision and analytic in several symbols."""
    return _visit(expr, values, analytic, {})


def _visit(node: Expr, values: Values, analytic: frozenset[str], done: dict[Expr, acb]) -> acb:
    ball = done.get(node)
    if ball is not None:
        return ball
    if node.rational is not None:
        ball = acb(rational_ball(node.rational))
    elif node.op == "symbol":
        ball = values[node.name]
    elif node.op in BINDERS:
        ball = _binder(node, values, analytic) if node.symbols else _constant_binder(node, ctx.prec)
    else:
        args = [_visit(arg, values, analytic, done) for arg in node.args]
        if not all(map(acb.is_finite, args)):
            ball = NAN
        elif node.op in _STEPS:
            ball = _STEPS[node.op](args[0], analytic=True)
        else:
            usable = analytic.isdisjoint(node.symbols) or is_analytic(node.op, args)
            ball = FUNCTIONS[node.op](*args) if usable else NAN
    done[node] = ball
    return ball


@lru_cache(maxsize=1024)
def _constant_binder(node: Expr, prec: int) -> acb:
    """More bits do not mend an integral or a series whose quadrature or tail has failed, and they cost much."""
    if prec > 2 * _TRIAL_BITS and (node.op == "integrate" or contains(node, ("oo",))):
        trial = _constant_binder(node, _TRIAL_BITS)
        if not trial.is_finite() or trial.rel_one_accuracy_bits() < _TRIAL_BITS // 3:
            return trial
    with ctx.workprec(prec):
        return _binder(node, {}, frozenset())


def _binder(node: Expr, values: Values, analytic: frozenset[str]) -> acb:
    """Integrals and sums are enclosed numerically. A limit has no enclosure until the prover has resolved it."""
    if node.op == "limit" or not all(values[name].is_finite() for name in node.symbols):
        return NAN
    node = with_other_variable(node, node.symbols)
    # On demand, since these evaluate trees in turn.
    module = import_module(f"emproof.verify.balls.binders.{'sums' if node.op == 'summation' else 'integrals'}")
    try:
        ball: acb = module.enclose(
            node, {name: values[name] for name in node.symbols}, analytic & node.symbols, ctx.prec
        )
    except Unsettled:
        return NAN
    return ball
