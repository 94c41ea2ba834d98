"""Power series of intervals, cut off after `terms`, and the Taylor coefficients of each primitive.

A series that is shorter than `terms` ends in zeros.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from math import factorial

from mpmath import iv

from emproof.verify.recheck import intervals
from emproof.verify.recheck.intervals import Interval, Unbounded, around, exact, inverse, middle, precision, radius

Series = list[Interval]
_MAX_GUARD_BITS = 2**15
_LARGEST = 1e100


def total(left: Series, right: Series) -> Series:
    return [a + b for a, b in zip(left, right, strict=False)] + left[len(right) :] + right[len(left) :]


def product(left: Series, right: Series, terms: int) -> Series:
    result: Series = []
    for k in range(min(terms, len(left) + len(right) - 1)):
        parts = (left[j] * right[k - j] for j in range(max(0, k - len(right) + 1), min(k + 1, len(left))))
        result.append(sum(parts, next(parts)))
    return result


def power(base: Series, exponent: int, terms: int) -> Series:
    if exponent <= 1:
        return base if exponent else [exact(1)]
    if terms == 1 and base[0].imag != 0:  # as a disc, since each product widens a rectangle
        centre = middle(base[0])
        drift = (abs(centre).b + radius(base[0])) ** exponent - abs(centre).b ** exponent
        return [around(power([centre], exponent, 2)[0], drift)]
    half = power(base, exponent // 2, terms)
    square = product(half, half, terms)
    return product(square, base, terms) if exponent % 2 else square


def compose(outer: Series, inner: Series) -> Series:
    """`outer` holds the Taylor coefficients at inner[0]."""
    if len(inner) == 1:
        return outer[:1] + [exact(0)] * (len(outer) - 1)
    result = outer[-1:]
    for length, coefficient in enumerate(reversed(outer[:-1]), 1):
        result = [coefficient, *product(result, inner[1:], length)]
    return result


def elementary(name: str, x: Interval, terms: int, *, constant: bool = False) -> Series:
    """For "exp", "sin", "cos", "inverse", "log" and "sqrt"."""
    if name in ("exp", "sin", "cos"):
        sin, cos = (intervals.exp(x),) * 2 if name == "exp" else intervals.sin_cos(x)
        cycle = {"exp": [sin] * 4, "sin": [sin, cos, -sin, -cos], "cos": [cos, -sin, -cos, sin]}[name]
        return [cycle[k % 4] * (iv.mpf(1) / factorial(k)) for k in range(terms)]
    if name == "log":
        slope = elementary("inverse", x, terms)[: terms - 1]
        return [intervals.log(x, constant=constant), *(term * (iv.mpf(1) / k) for k, term in enumerate(slope, 1))]
    exponent, series = (-1, [inverse(x)]) if name == "inverse" else (0.5, [intervals.sqrt(x, constant=constant)])
    for k in range(1, terms):
        series.append(series[-1] * inverse(x) * (iv.mpf(exponent - k + 1) / k))
    return series


@lru_cache(maxsize=64)
def _at_point(function: Callable[[int, Interval], Series], n: int, re: Interval, im: Interval, bits: int) -> Series:
    """A value and a slope, with as many more bits as their formula loses to cancellation."""
    guard = 32 + 3 * n // 2
    while True:
        with precision(bits + guard):
            pair = function(n, iv.mpc(re, im))
        if any(radius(part) < iv.ldexp(abs(part).a, 8 - bits) for part in pair) or guard > _MAX_GUARD_BITS:
            return pair
        guard *= 2


def _solution(
    function: Callable[[int, Interval], Series], n: int, x: Interval, rate: Callable[..., Interval]
) -> Series:
    """y and y' on x from one point, where y'' = p y' + q y. They change more slowly than exp(rate t).

    `rate` bounds |p| + sqrt|q| from the least |x|.
    """
    centre = middle(x)
    if not abs(x) < _LARGEST:
        raise Unbounded
    if radius(x) > abs(centre) * 2.0**-20:  # rounded, so that intervals of all widths share one costly evaluation
        grain = 2.0 ** (int(iv.mag(abs(centre))) - 24)
        centre = iv.mpc(*(round(float(part) / grain) * grain for part in (centre.real, centre.imag)))
    reach = abs(x - centre).b
    if not abs(centre) > reach:
        raise Unbounded
    value, slope = _at_point(function, n, centre.real, centre.imag, iv.prec)
    fastest = rate(abs(centre) - reach).b
    growth = fastest * reach
    change = growth * intervals.real_exp(growth) if growth < 1e-3 else intervals.real_exp(growth) - 1
    drift = max(abs(value).b, (abs(slope) / fastest).b) * change
    return [around(value, drift), around(slope, drift * fastest)]


def _hyp0f1_sum(twice_b: int, w: Interval) -> Interval:
    """Once each term is less than half the one before, the rest is less than the last."""
    result = term = exact(1)
    size, k = abs(w).b, 0
    while not (4 * size < (twice_b + 2 * k) * (k + 1) and abs(term) < iv.ldexp(1, -iv.prec)):
        term *= w * (iv.mpf(2) / ((twice_b + 2 * k) * (k + 1)))
        result, k = result + term, k + 1
    return around(result, abs(term))


def _hyp0f1_pair(n: int, w: Interval) -> Series:
    """0F1(n + 1/2, w) and its slope: by the sum, or upward in n from cos(y) and sin(y)/y, where w = -y²/4."""
    if abs(w) < 4 + n * n / 16:
        return [_hyp0f1_sum(2 * n + 1, w), _hyp0f1_sum(2 * n + 3, w) * (iv.mpf(2) / (2 * n + 1))]
    y = 2 * (intervals.sqrt(-w) if w.real < 0 or w.imag != 0 else exact(0, 1) * intervals.sqrt(w))
    sin, value = intervals.sin_cos(y)
    above, reciprocal = sin * inverse(y), inverse(4 * w)
    for k in range(1, n + 1):
        value, above = above, (value - above) * reciprocal * (4 * k * k - 1)
    return [value, above * (iv.mpf(2) / (2 * n + 1))]


def hyp0f1(b: Fraction, w: Interval, terms: int) -> Series:
    """For b = 1/2, 3/2, ... It solves w y'' + b y' = y, and coefficient k is 0F1(b + k, w) / ((b)_k k!)."""
    n = int(b) + terms - 1
    if abs(w) < 4 + 2 * n or (not abs(middle(w)) > 2 * radius(w) and abs(w) < 100 * (n + 1)):
        value, above = _hyp0f1_sum(2 * n + 1, w), _hyp0f1_sum(2 * n + 3, w)
    else:
        value, slope = _solution(_hyp0f1_pair, n, w, lambda least: (n + 0.5) / least + 1 / iv.sqrt(least))
        above = slope * (n + 0.5)
    values = [above, value]
    for k in range(n, int(b), -1):
        values.append(values[-1] + w * values[-2] * (iv.mpf(4) / (4 * k * k - 1)))
    series, divisor = [], Fraction(1)
    for k in range(terms):
        series.append(values[-1 - k] * exact(1 / divisor).real)
        divisor *= (b + k) * (k + 1)
    return series


def _outgoing_closed(n: int, x: Interval, terms: int = 2) -> Series:
    """j exp(-jx) times the sum of (n + k)! (jx)^(n - k) / (2^k k! (n - k)!)."""
    j = exact(0, 1)
    turned, polynomial, coefficient = j * x, [exact(1)], 1
    for k in range(n):
        coefficient = coefficient * (n + k + 1) * (n - k) // (2 * k + 2)
        polynomial = total([term * turned for term in polynomial], [iv.mpf(coefficient), *polynomial[: terms - 1]])
    in_turned = product(polynomial, compose(elementary("exp", -turned, terms), [-turned, exact(-1)]), terms)
    return [term * (j, -1, -j, 1)[k % 4] for k, term in enumerate(in_turned)]


def outgoing(n: int, x: Interval, terms: int) -> Series:
    """x^(n+1) hn2(n, x), which solves x y'' - 2n y' + x y = 0."""
    least = abs(middle(x)) - radius(x)
    if n < 4 or not least > 1 or (terms == 1 and n * radius(x) > least * (abs(x) + 4)):
        return _outgoing_closed(n, x, terms)
    series, reciprocal = [exact(0), *_solution(_outgoing_closed, n, x, lambda least: 2 * n / least + 1)], inverse(x)
    for k in range(terms - 2):
        following = (series[-1] * ((2 * n - k) * (k + 1)) - series[-3]) * reciprocal - series[-2]
        series.append(following * (iv.mpf(1) / ((k + 1) * (k + 2))))
    return series[1 : terms + 1]
