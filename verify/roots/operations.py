"""Each primitive on balls, and on power series whose coefficients are balls.

A result contains the true one for every point of the operands. Constants arrive as balls in both cases.
"""

from collections.abc import Callable, Sequence
from functools import partial, reduce
from operator import add, mul
from typing import Any, NamedTuple

from flint import acb, acb_series, arb, ctx

from emproof.verify.balls.functions import FUNCTIONS, is_analytic
from emproof.verify.language.tree import Expr
from emproof.verify.recheck.symbolic.primitives import CYLINDER
from emproof.verify.roots import bessel
from emproof.verify.roots.models import Singular, disc_ball

_NAN = acb("nan")
_WITHOUT_CUT = frozenset({"exp", "sin", "cos", "erf", "erfc", "Si", "Cin", "rgamma", "hyp0f1", "outgoing"})
_SAMPLING_BITS = 3  # a function without a series is sampled on a circle 2^3 times smaller than that of its bound
_SHRINKINGS = 24


class Operation(NamedTuple):
    on_balls: Callable[..., acb]
    on_series: Callable[..., acb_series]


def _raised(base: Any, exponent: int) -> Any:
    if exponent == 1:
        return base
    half = _raised(base, exponent // 2)
    return half * half * base if exponent % 2 else half * half


def _ball_power(base: acb, exponent: int) -> acb:
    """Each product of rectangles widens them by up to sqrt(2), so a high power is bounded as a disc."""
    if exponent < 4:
        return base * base if exponent == 2 else base * base * base
    centre = base.mid()
    size = centre.abs_upper()
    return disc_ball(centre**exponent, (size + base.rad()) ** exponent - size**exponent)


def _by_slope(function: Callable[[acb], acb], slope: Callable[[acb], acb]) -> Callable[[acb], acb]:
    """The mean value form, for a function whose derivative behaves better on wide balls than it does."""
    return lambda x: function(x.mid()) + slope(x) * (x - x.mid())


def _composed(outer: Callable[..., list[acb]]) -> Callable[..., acb_series]:
    """From the Taylor coefficients of a function at a ball, that function of a series."""

    def on_series(*operands: Any) -> acb_series:
        *orders, inner = operands
        coefficients = outer(*orders, inner[0], ctx.cap)
        if len(inner) <= 2:
            return acb_series(bessel.rescaled(coefficients, inner[1]))
        return acb_series(coefficients)(acb_series([0, *inner.coeffs()[1:]]))

    return on_series


def _sampled(function: Callable[[acb], acb], x: acb, terms: int) -> list[acb]:
    """Taylor coefficients by the trapezoidal rule on a circle, whose error Cauchy's estimate bounds."""
    radius = arb(1)
    for _ in range(_SHRINKINGS):
        if (bound := abs(function(disc_ball(x, radius)))).is_finite():
            break
        radius /= 4
    count, step = terms + ctx.prec // _SAMPLING_BITS, radius / 2**_SAMPLING_BITS
    sums = acb.dft([function(x + step * (acb(2 * k) / count).exp_pi_i()) for k in range(count)])
    aliasing = 2 * bound / arb(2) ** (_SAMPLING_BITS * count)
    return bessel.rescaled([disc_ball(total / count, aliasing) for total in sums[:terms]], acb(1 / step))


def _from_values(node: Expr) -> Operation:
    """Any other function of the language, in the one operand that varies."""
    place = next(index for index, arg in enumerate(node.args) if arg.symbols)
    on_balls = partial(bessel.cylinder_in_order, node.op) if node.op in CYLINDER else FUNCTIONS[node.op]

    def on_series(*operands: Any) -> acb_series:
        def in_one(x: acb) -> acb:
            balls = [*operands[:place], x, *operands[place + 1 :]]
            return on_balls(*balls) if is_analytic(node.op, balls) else _NAN

        return _composed(partial(_sampled, in_one))(operands[place])

    return Operation(on_balls, on_series)


_OPERATIONS = {
    **{
        name: Operation(getattr(acb, name), getattr(acb_series, name))
        for name in ("exp", "log", "sqrt", "sin", "cos", "erf", "erfc", "rgamma")
    },
    "Si": Operation(_by_slope(acb.si, acb.sinc), lambda x: x.si()),
    "Ci": Operation(_by_slope(acb.ci, lambda x: x.cos() / x), lambda x: x.ci()),
    "Ei": Operation(_by_slope(acb.ei, lambda x: x.exp() / x), lambda x: x.ei()),
    "hyp0f1": Operation(bessel.hyp0f1_ball, _composed(bessel.hyp0f1_series)),
    "outgoing": Operation(bessel.outgoing_ball, _composed(bessel.outgoing_series)),
}


def _off_cut(node: Expr, unchecked: Operation) -> Operation:
    """Arb gives finite values across a cut, and meaningless series."""

    def require(balls: Sequence[acb]) -> None:
        if not is_analytic(node.op, balls):
            raise Singular(node)

    def on_balls(*operands: acb) -> acb:
        require(operands)
        return unchecked.on_balls(*operands)

    def on_series(*operands: Any) -> acb_series:
        require([operand if isinstance(operand, acb) else operand[0] for operand in operands])
        return unchecked.on_series(*operands)

    return Operation(on_balls, on_series)


def operation(node: Expr) -> Operation:
    """How to evaluate a varying node of a `Form` from its operands; any node but a quotient."""
    if node.op in ("add", "mul"):
        pairwise = add if node.op == "add" else mul
        both: Any = pairwise if len(node.args) == 2 else lambda *operands: reduce(pairwise, operands)
        return Operation(both, both)
    if node.op == "neg":
        return Operation(acb.__neg__, acb_series.__neg__)
    if node.op == "pow":
        exponent = node.args[1].integer or 0
        return Operation(lambda base, _: _ball_power(base, exponent), lambda base, _: _raised(base, exponent))
    if node.op in CYLINDER and not node.args[0].symbols:
        plain = Operation(partial(bessel.cylinder_ball, node.op), _composed(partial(bessel.cylinder_series, node.op)))
    else:
        plain = _OPERATIONS.get(node.op) or _from_values(node)
    return plain if node.op in _WITHOUT_CUT else _off_cut(node, plain)
