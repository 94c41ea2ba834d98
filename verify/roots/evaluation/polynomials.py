"""Entire functions that are evaluated through a long Taylor polynomial, which stays tight on wide balls too."""

from collections.abc import Callable
from functools import lru_cache, partial
from typing import NamedTuple

from flint import acb, acb_poly, arb, ctx

from emproof.verify.balls.evaluate import evaluate, rational_ball
from emproof.verify.functions.table import record_of
from emproof.verify.language.tree import ZERO, Expr
from emproof.verify.recheck.symbolic.primitives import neumann_coefficient
from emproof.verify.roots.evaluation.models import magnitude
from emproof.verify.series.coefficients import wide_ball
from emproof.verify.series.equations import disc_ball
from emproof.verify.series.taylor import Operation, Singular, composed, rescaled

_LARGEST_NEUMANN = 10**6
_ORDER_GRID = 8  # the spacing of the orders round which a function is sampled
_ORDER_RADIUS = 12  # of the circle of samples
_ORDER_RATIO = 8  # of the circle on which the function is bounded to that one
_FINE_GRID = 2  # the spacing of the orders to which a polynomial is moved


class Polynomial(NamedTuple):
    """A polynomial in z - `centre`, within `error` of the function up to `margin` beyond the balls that it serves."""

    coefficients: acb_poly
    centre: acb
    error: arb
    margin: arb
    bits: int  # to evaluate it at


def _coefficients(polynomial: Polynomial, z: acb, count: int) -> list[acb]:
    """The first Taylor coefficients on a ball. Moving to its midpoint first lets the terms cancel there."""
    with ctx.workprec(polynomial.bits):
        if count == 1 and z.is_exact():
            return [disc_ball(polynomial.coefficients(z - polynomial.centre), polynomial.error)]
        moved = polynomial.coefficients(acb_poly([z.mid() - polynomial.centre, 1]))
    if count == 1:
        return [disc_ball(moved(z - z.mid()), polynomial.error)]
    if not z.is_exact():
        moved = moved(acb_poly([z - z.mid(), 1]))
    return [disc_ball(+moved[k], polynomial.error / polynomial.margin**k) for k in range(count)]


def _operation(coefficients: Callable[..., list[acb]], place: int) -> Operation:
    return Operation(lambda *balls: coefficients(1, *balls)[0], composed(coefficients, place))


@lru_cache(maxsize=256)
def _neumann_polynomial(n: int, size: int, bits: int) -> Polynomial:
    """`neumann` for |w| <= 2^`size`. From k = n + 1 on, the harmonic numbers at most double from term to term."""
    reach, bits = 2 ** (size + 1), bits + 3 * int(2 ** (size / 2))
    with ctx.workprec(bits):
        terms: list[arb] = []
        while True:
            k = len(terms)
            term = rational_ball(neumann_coefficient(n, k))
            rest = abs(term) * arb(reach) ** k
            if k > n and 4 * reach <= (k + 1) * (k + 1 - n) and magnitude(rest) < -bits:
                return Polynomial(acb_poly(terms), acb(0), 2 * rest, arb(reach) / 2, bits)
            terms.append(term)


def neumann(node: Expr) -> Operation:
    def coefficients(count: int, _: acb, w: acb) -> list[acb]:
        if not abs(w) < _LARGEST_NEUMANN:
            raise Singular(node)
        size = max(magnitude(w.abs_upper()), 0)
        return _coefficients(_neumann_polynomial(node.args[0].integer, size, ctx.prec), w, count)

    return _operation(coefficients, 1)


def _wide(node: Expr, order: acb, x: acb) -> acb:
    return wide_ball(record_of(node), (order, x), 0)


@lru_cache(maxsize=64)
def _order_polynomial(node: Expr, centre: complex, bits: int) -> Polynomial:
    """The function of its order, by the trapezoidal rule on a circle, whose error Cauchy's estimate bounds.

    `node` has 0 for its order, so that all calls with one argument share the cache.
    """
    with ctx.workprec(bits):
        x, middle, ball = evaluate(node.args[1], {}, 2 * bits), acb(centre), record_of(node).ball
        bound = _wide(node, disc_ball(middle, arb(_ORDER_RADIUS * _ORDER_RATIO)), x).abs_upper()
        count = (bits + max(magnitude(bound), 0)) // 3 + 1
    with ctx.workprec(bits + 64 + 2 * int(float(x.abs_upper()))):
        samples = [ball(middle + _ORDER_RADIUS * (acb(2 * k + 1) / count).exp_pi_i(), x) for k in range(count)]
        turn = (acb(-1) / count).exp_pi_i() / _ORDER_RADIUS  # the samples lie half a step off the real axis
        polynomial = acb_poly(rescaled(acb.dft(samples), turn)) * (acb(1) / count)
        whole = Polynomial(polynomial, middle, 4 * bound / arb(_ORDER_RATIO) ** count, arb(1), ctx.prec)
        return _trimmed(whole, _ORDER_RADIUS, bits + 32)


def _trimmed(polynomial: Polynomial, reach: int, bits: int) -> Polynomial:
    """The polynomial without the terms that are negligible within `reach` of its centre."""
    terms = polynomial.coefficients.coeffs()
    sizes = [term.abs_upper() * reach**k for k, term in enumerate(terms)]
    negligible, rest = max(sizes[:2]) * arb(2) ** -bits, polynomial.error
    while len(terms) > 2 and sizes[-1] < negligible:
        rest += sizes.pop()
        terms.pop()
    with ctx.workprec(bits):
        return polynomial._replace(coefficients=acb_poly([+term for term in terms]), error=rest, bits=bits)


def _nearest(z: acb, grid: int) -> complex:
    return complex(*(grid * round(float(part.mid()) / grid) for part in (z.real, z.imag)))


@lru_cache(maxsize=512)
def _local_polynomial(node: Expr, centre: complex, bits: int) -> tuple[Polynomial, Polynomial]:
    """Two polynomials round a point of the fine grid: one for wide balls, and a shorter one for nearby points."""
    whole = _order_polynomial(node, _nearest(acb(centre), _ORDER_GRID), bits)
    with ctx.workprec(whole.bits):
        moved = whole.coefficients(acb_poly([centre - whole.centre, 1]))
    local = whole._replace(coefficients=moved, centre=acb(centre))
    return local, _trimmed(local, _FINE_GRID + 1, bits)


def _in_order(node: Expr, count: int, order: acb, x: acb) -> list[acb]:
    centre = _nearest(order, _FINE_GRID)
    if abs(order - _nearest(acb(centre), _ORDER_GRID)) < _ORDER_RADIUS - 1:
        wide, short = _local_polynomial(node, centre, (ctx.prec + 223) // 192 * 192)
        if count == 1 and order.rad() > 2**-10:
            return [disc_ball(wide.coefficients(order - centre), wide.error)]
        if abs(order - centre) < _FINE_GRID:
            return _coefficients(short, order, count)
        return _coefficients(wide, order, count)
    if count > 1:
        raise Singular(node)
    return [_wide(node, order, x)]


def of_order(node: Expr) -> Operation | None:
    """The operation for a function whose order varies; None unless its record bounds it on wide balls of orders."""
    bound = record_of(node).expansions.wide_in_order
    if bound is None or (x := node.args[1]).symbols or bound(disc_ball(acb(0), arb(1)), evaluate(x, {}, 64)) is None:
        return None
    return _operation(partial(_in_order, node.with_args((ZERO, x))), 0)
