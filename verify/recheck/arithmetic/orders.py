"""A cylinder function of its order, in which it is entire: a long Taylor polynomial, from samples on a circle."""

from collections.abc import Callable
from functools import lru_cache, partial
from math import ceil, e, lgamma, log, log2, tau

from emproof.verify.recheck.arithmetic import elementary
from emproof.verify.recheck.arithmetic.bessel import cylinder_at
from emproof.verify.recheck.arithmetic.intervals import J, pi
from emproof.verify.recheck.arithmetic.models import WORKING, Model, Unbounded, exact, precision

_GRID = 8  # of the centres
_RADIUS_BITS = _RATIO_BITS = 3  # of the circle of samples, and of the ratio of the circle of the bound to it
_BITS_STEP = 144  # few precisions, since a polynomial takes seconds
_LARGEST_ORDER = 10**6
_NARROW = 1e-9  # an order that varies less needs no polynomial


def _bound_bits(centre: tuple[int, int], x: Model) -> int:
    """The binary logarithm of a bound on the large circle.

    For Re x = a > 0, Schläfli's and Basset's integrals (DLMF 10.9(i) and 10.32(i)) are at most exp(pi |Im order|)
    times exp|x| plus two integrals of exp(s t - a sinh t) over t > 0, each below exp(a/2) (2/a)^s gamma(s).
    """
    reach, a = 1 << _RADIUS_BITS + _RATIO_BITS, (x + x.conjugate()).scaled(-1)
    if a.signs()[0] <= 0:
        raise Unbounded
    ends = 1, abs(centre[0]) + reach  # the logarithm of the bound is convex in s
    tails = a.upper() / 2 + max(s * log(2 * a.reciprocal().upper()) + lgamma(s) for s in ends)
    return ceil((tau / 2 * (abs(centre[1]) + reach) + max(x.upper(), tails)) * log2(e)) + 8


@lru_cache(maxsize=32)
def _polynomial(name: str, x: Model, centre: tuple[int, int], bits: int) -> tuple[list[Model], Model]:
    """The coefficients in (order - centre)/radius, and the error. The samples lie half a step off the real axis."""
    bound = _bound_bits(centre, x)
    count = ((bits + bound) // _RATIO_BITS // 32 + 1) * 32  # rounded up, so that functions share their gammas
    with precision(_sample_bits(x, bits), 1):
        roots = [elementary.exp(J * pi() * k / count) for k in range(count + 1)]
        roots += [root.conjugate() for root in roots[-2:0:-1]]
        orders = [exact(*centre) + root.scaled(_RADIUS_BITS) for root in roots[1::2]]
        samples = [cylinder_at(name, partial(Model.scaled, order, 0), x) for order in orders]
        sums = [
            sum((sample * roots[-k * (2 * j + 1) % (2 * count)] for j, sample in enumerate(samples)), exact(0))
            for k in range(count)
        ]
        return [total / count for total in sums], exact(4).scaled(bound - _RATIO_BITS * count)


def _sample_bits(x: Model, bits: int) -> int:
    return (bits + 2 * int(x.upper()) + 127) // 64 * 64


def of_order(name: str, order: Model, argument: Callable[[], Model]) -> Model:
    """The model of a cylinder function whose order varies. `argument` gives its constant x at any precision."""
    if order.upper() > _LARGEST_ORDER:
        raise Unbounded
    if order.radius().upper() < _NARROW and (sine := elementary.sin(pi() * order)).dominant(0):
        with precision(WORKING.bits + 3 * int(argument().upper()) + 32 + max(0, -sine.magnitude)):
            return cylinder_at(name, lambda: order, argument())
    (re, *_), (im, *_), _ = order.at(-4)
    centre, bits = (round(re / 16 / _GRID) * _GRID, round(im / 16 / _GRID) * _GRID), WORKING.bits
    offset = (order - exact(*centre)).scaled(-_RADIUS_BITS)
    if (offset.centre() * offset.centre().conjugate()).upper() ** 0.5 + offset.radius().upper() > 0.99:
        raise Unbounded
    level = -(-bits // _BITS_STEP) * _BITS_STEP
    with precision(64):
        rough = argument()
    with precision(_sample_bits(rough, level)):
        coefficients, error = _polynomial(name, argument(), centre, level)

    def on_line(line: Model) -> Model:
        total = exact(0)
        for coefficient in reversed(coefficients):
            total = total * line + coefficient
        return total.widened(error)

    with precision(bits + 32):
        return elementary.entire(offset, on_line)
