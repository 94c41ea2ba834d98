"""Values on wide balls, and Taylor coefficients, from a linear differential equation of the second order.

Arb's own functions overestimate on a wide ball by all the cancellation in their series, which at high orders is
hundreds of bits. The equation bounds the change from the midpoint instead, whatever the order.
"""

from collections.abc import Callable, Sequence
from functools import cache
from math import prod
from typing import cast

from flint import acb, acb_poly, arb, ctx, fmpq, fmpq_poly

from emproof.verify.balls.functions import compiled
from emproof.verify.functions.enclosing import NAN
from emproof.verify.functions.formulas import templates
from emproof.verify.functions.record import Function
from emproof.verify.language.tree import ONE, ZERO, Expr, add

Pair = tuple[acb, acb]  # a function and its derivative
_MAX_GUARD_BITS = 2**14
_MAX_RELATIVE_RADIUS = 64  # of a ball that is taken without trying for a narrower one


def disc_ball(centre: acb, radius: arb) -> acb:
    """A ball that holds all within `radius` of any point of `centre`."""
    spread = arb(0, radius.abs_upper())
    return centre + acb(spread, spread)


def guarded(compute: Callable[[], Pair], guard: int = 32) -> tuple[Pair, int]:
    """Add bits until one of two values, which never vanish together, is accurate. Also gives the bits added."""
    prec, last_error = ctx.prec, arb("inf")
    while True:
        with ctx.workprec((prec + guard + 31) // 32 * 32):
            first, second = compute()
        accuracy, error = max(first.rel_accuracy_bits(), second.rel_accuracy_bits()), first.rad()
        inexact_input = last_error.is_finite() and accuracy > 0 and not error < last_error / 2
        if accuracy >= prec - 4 or inexact_input or guard > _MAX_GUARD_BITS:
            return (first, second), guard
        guard, last_error = guard + (prec - accuracy + 24 if accuracy > 8 else prec + guard), error


def from_midpoint(x: acb, pair: Callable[[acb], Pair], rate: arb) -> Pair:
    """y and y' on the ball x, by Grönwall's inequality, where y'' = p y' + q y with |p| + sqrt|q| <= rate."""
    if not rate.is_finite():
        return NAN, NAN
    return within_radius(guarded(lambda: pair(x.mid()))[0], x.rad(), rate)


def within_radius(start: Pair, radius: arb, rate: arb) -> Pair:
    """y and y' within `radius` of a point at which they are `start`. `rate` is as for `from_midpoint`."""
    (value, derivative), rate = start, rate.upper()
    growth = (rate * radius).upper()
    size, gain = abs(value).max(abs(derivative) / rate), growth.expm1()
    change = abs(derivative) * radius + size * (gain - growth)
    return disc_ball(value, change), disc_ball(derivative, size * gain * rate)


def narrower(ball: acb, direct: Callable[[], acb]) -> acb:
    """`ball`, or the result of `direct` if `ball` is very wide and that is narrower, as near a singular point."""
    if ball.rad() < abs(ball.mid()) * _MAX_RELATIVE_RADIUS:
        return ball
    other = direct()
    return ball if ball.rad() < other.rad() or not other.is_finite() else other


class SecondOrder:
    """p0 y + p1 y' + p2 y'' = 0, where p2 has rational coefficients. Each is given as a polynomial in x."""

    def __init__(self, polynomials: list[list[Expr]], record: Function) -> None:
        self._polynomials = [[compiled(record, c) for c in polynomial] for polynomial in polynomials]
        leading = fmpq_poly([fmpq(*c.rational.as_integer_ratio()) for c in polynomials[2] if c.rational is not None])
        self._scale = abs(leading[leading.degree()])
        self._singular = cast(list[tuple[acb, int]], leading.complex_roots())  # each with its multiplicity

    def at(self, operands: Sequence[acb]) -> list[acb_poly]:
        return [acb_poly([c(operands) for c in polynomial]) for polynomial in self._polynomials]

    def clearance(self, x: acb) -> arb:
        """A lower bound on the distance from the ball to a singular point."""
        return min(((abs(x.mid() - point) - x.rad()).lower() for point, _ in self._singular), default=arb("inf"))

    def rate(self, polys: list[acb_poly], x: acb) -> arb:
        """The rate that `from_midpoint` needs, on a ball with a positive clearance."""
        least = prod(((abs(x.mid() - point) - x.rad()) ** times for point, times in self._singular), start=self._scale)
        centred = (poly(acb_poly([x.mid(), 1])).coeffs() for poly in polys[:2])
        q, p = (sum((c.abs_upper() * x.rad() ** j for j, c in enumerate(poly)), arb(0)) / least for poly in centred)
        return p + arb(q).upper().sqrt() + 2.0**-60


def solution(polys: list[acb_poly], x: acb, start: Pair, count: int) -> list[acb]:
    """The Taylor coefficients at x of the solution whose value and derivative there are `start`."""
    centred = [poly(acb_poly([x, 1])).coeffs() for poly in polys]
    scale = -1 / centred[2][0]
    parts = [(i, j, c * scale) for i, poly in enumerate(centred) for j, c in enumerate(poly) if (i, j) != (2, 0)]
    series = [start[0], start[1]], [start[1]], list[acb]()  # of y, y' and y''
    for k in range(count - 2):
        series[2].append(sum([series[i][k - j] * c for i, j, c in parts if j <= k], acb(0)))
        series[1].append(series[2][k] / (k + 1))
        series[0].append(series[1][k + 1] / (k + 2))
    return series[0][:count]


@cache
def second_order(record: Function) -> SecondOrder | None:
    """The record's equation, if it is of that kind."""
    if record.equation is None or record.equation.right != "0":
        return None
    polynomials = [_in_powers_of_x(formula) for formula in templates(record.equation.coefficients)]
    usable = len(polynomials) == 3 and all(c.rational is not None for c in polynomials[2])
    return SecondOrder(polynomials, record) if usable else None


def _in_powers_of_x(node: Expr) -> list[Expr]:
    """The coefficients of a polynomial in x, from the constant up."""
    if "x" not in node.symbols:
        return [node]
    if node.op == "symbol":
        return [ZERO, ONE]
    if node.op == "div":
        return [c / node.args[1] for c in _in_powers_of_x(node.args[0])]
    factors = {"pow": node.args[:1] * (node.args[-1].integer or 0), "neg": (-ONE, *node.args)}.get(node.op, node.args)
    total = [ZERO if node.op == "add" else ONE]
    for other in map(_in_powers_of_x, factors):
        if node.op == "add":
            total = [add(*total[k : k + 1], *other[k : k + 1]) for k in range(max(len(total), len(other)))]
        else:
            products = [(i + j, a * b) for i, a in enumerate(total) for j, b in enumerate(other)]
            total = [add(*(c for i, c in products if i == k)) for k in range(len(total) + len(other) - 1)]
    return total
