"""Elementary functions of exact numbers, from mpmath's real intervals.

mpmath does not always round a transcendental function outward, and its complex log ignores the cut. So each real
function is computed with extra bits and widened, and each complex one is built from those.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

from mpmath import iv

from emproof.verify.recheck.arithmetic.models import WORKING, Model, Unbounded, exact

_EXTRA_BITS = 30
_LARGEST_EXPONENT = 1e15
J = exact(0, 1)


def _real(function: Callable[..., Any], *numbers: tuple[int, int]) -> Model:
    """A ball for an interval function of exact numbers, each given as a mantissa and an exponent."""
    before, iv.prec = iv.prec, max([WORKING.bits, *(mantissa.bit_length() for mantissa, _ in numbers)]) + _EXTRA_BITS
    try:
        ends = function(*(iv.ldexp(mantissa, exponent) for mantissa, exponent in numbers))._mpi_
    finally:
        iv.prec = before
    low, high = (Model([(-1) ** sign * int(mantissa)], [0], 0, int(exponent)) for sign, mantissa, exponent, _ in ends)
    return low.widened(high - low).widened(low.scaled(-WORKING.bits))


@lru_cache(maxsize=32)
def _constant(name: str, bits: int) -> Model:
    return _real(lambda: +getattr(iv, name))


def pi() -> Model:
    return _constant("pi", WORKING.bits)


def euler_gamma() -> Model:
    return _constant("euler", WORKING.bits)


def exp(z: Model) -> Model:
    if z.upper() > _LARGEST_EXPONENT:
        raise Unbounded
    (x,), (y,) = z.re, z.im
    size = _real(iv.exp, (x, z.exponent)) if x else exact(1)
    return size * (_real(iv.cos, (y, z.exponent)) + J * _real(iv.sin, (y, z.exponent))) if y else size


def log(z: Model) -> Model:
    """The principal value."""
    (x,), (y,) = z.re, z.im
    if not (x or y):
        raise Unbounded
    if abs(y) > abs(x):
        angle = pi() / (2 if y > 0 else -2) - _real(lambda x, y: iv.atan2(x / y, 1), (x, 0), (y, 0))
    else:
        angle = _real(lambda x, y: iv.atan2(y / x, 1), (x, 0), (y, 0)) + pi() * ((x < 0) * (-1 if y < 0 else 1))
    return _real(iv.log, (x * x + y * y, 2 * z.exponent)).scaled(-1) + J * angle


def sqrt(z: Model) -> Model:
    """The principal value, as the root of (|z| + |Re z|)/2 and a quotient, neither of which cancels."""
    (x,), (y,) = z.re, z.im
    if not (x or y):
        return z
    larger = _real(lambda x, y: iv.sqrt((iv.sqrt(x**2 + y**2) + abs(x)) / 2), (x, z.exponent), (y, z.exponent))
    smaller = Model([abs(y)], [0], 0, z.exponent - 1) * larger.reciprocal()
    re, im = (larger, smaller) if x >= 0 else (smaller, larger)
    return re + J * im * (-1 if y < 0 else 1)
