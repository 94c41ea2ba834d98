"""Elementary functions on complex intervals, from mpmath's real ones, at the precision in force.

mpmath does not always round a transcendental function outward, and its complex log ignores the cut. So each real
function is computed with extra bits and widened, and each complex one is built from those.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import Any

from mpmath import iv

Interval = Any  # iv.mpf or iv.mpc. A comparison of two is true only if it holds for all their points.
_EXTRA_BITS = 30
_LARGEST_EXPONENT = 10**15


class Unbounded(Exception):
    """An interval meets a cut or a pole, or is too large. A narrower one may not."""


@contextmanager
def precision(bits: int) -> Iterator[None]:
    before, iv.prec = iv.prec, bits
    try:
        yield
    finally:
        iv.prec = before


def exact(re: Fraction | int, im: Fraction | int = 0) -> Interval:
    return iv.mpc(iv.mpf(re.numerator) / re.denominator, iv.mpf(im.numerator) / im.denominator)


def middle(z: Interval) -> Interval:
    return iv.mpc(z.real.mid, z.imag.mid)


def radius(z: Interval) -> Interval:
    """At least the distance from `middle(z)` to any point of z."""
    return abs(z - middle(z)).b


def around(z: Interval, reach: Interval) -> Interval:
    spread = iv.mpf([-reach.b, reach.b])
    return z + iv.mpc(spread, spread)


def hull(z: Interval, w: Interval) -> Interval:
    return iv.mpc(*(iv.mpf([min(x.a, y.a), max(x.b, y.b)]) for x, y in ((z.real, w.real), (z.imag, w.imag))))


def _widened(function: Callable[..., Interval], *args: Interval) -> Interval:
    ulp = iv.ldexp(1, -iv.prec)
    with precision(iv.prec + _EXTRA_BITS):
        return function(*args) * (1 + iv.mpf([-ulp, ulp]))


def pi() -> Interval:
    return _widened(lambda: +iv.pi)


def euler_gamma() -> Interval:
    return _widened(lambda: +iv.euler)


def real_exp(x: Interval) -> Interval:
    if not abs(x) < _LARGEST_EXPONENT:
        raise Unbounded
    return iv.mpf(1) if x == 0 else _widened(iv.exp, x)


def inverse(z: Interval) -> Interval:
    if not abs(z) > 0:
        raise Unbounded
    return iv.mpc(z.real, -z.imag) * (1 / (z.real**2 + z.imag**2))


def exp(z: Interval) -> Interval:
    return iv.mpc(_widened(iv.cos, z.imag), _widened(iv.sin, z.imag)) * real_exp(z.real)


def sin_cos(z: Interval) -> tuple[Interval, Interval]:
    up, down = real_exp(z.imag) / 2, real_exp(-z.imag) / 2
    sin, cos = _widened(iv.sin, z.real), _widened(iv.cos, z.real)
    return iv.mpc(sin * (up + down), cos * (up - down)), iv.mpc(cos * (up + down), sin * (down - up))


def log(z: Interval, *, constant: bool = False) -> Interval:
    """The principal value. Only a constant may lie on the cut."""
    x, y = z.real, z.imag
    if x > 0:
        angle = _widened(iv.atan2, y / x, 1)
    elif y > 0 or y < 0:
        angle = pi() / (2 if y > 0 else -2) - _widened(iv.atan2, x / y, 1)
    elif constant and x < 0 and y == 0:
        angle = pi()
    else:
        raise Unbounded
    return iv.mpc(_widened(iv.log, x**2 + y**2) / 2, angle)


def sqrt(z: Interval, *, constant: bool = False) -> Interval:
    if constant and z.imag == 0 and (z.real >= 0 or z.real < 0):  # keep the other part exactly 0
        root = _widened(iv.sqrt, abs(z.real))
        return iv.mpc(root, 0) if z.real >= 0 else iv.mpc(0, root)
    return exp(log(z) / 2)
