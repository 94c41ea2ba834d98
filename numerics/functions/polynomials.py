"""Hypergeometric series, and the orthogonal polynomials with their continuations to any degree."""

from collections.abc import Callable, Sequence
from math import prod
from typing import Any

import numpy as np
from scipy import special

from emproof.numerics.functions.record import (
    EPSILON,
    Array,
    Compute,
    as_complex,
    complex_if_negative,
    is_real,
    is_whole,
    real_or_nan,
)

_MAX_DEGREE = 400  # recurrences take time in proportion
_SHORT_RECURRENCE = 10
_MAX_TERMS, _LONGEST_POLYNOMIAL = 600, 40
_MAX_CANCELLATION = 1e4
_IN_SCIPY: dict[tuple[int, int], Compute] = {(2, 1): special.hyp2f1, (1, 1): special.hyp1f1, (0, 1): special.hyp0f1}


def _series(upper: Sequence[Array], lower: Sequence[Array], z: Array) -> Array:
    """The hypergeometric series; NaN where it is slow to converge, or cancels."""
    term: Any = np.ones(np.broadcast(z, *upper, *lower).shape)
    total, size = term, term
    for k in range(_MAX_TERMS):
        top = prod(a + k for a in upper) * z
        term = np.where((top == 0) | (term == 0), 0, term * top / (prod(b + k for b in lower) * (k + 1)))
        total, size = total + term, size + abs(term)
        past_poles = all(k > -np.real(b).min() for b in lower)  # before them, small terms may grow again
        hopeless = k > _LONGEST_POLYNOMIAL and len(upper) > len(lower) and abs(z) > 0.93
        if not term.any() or (past_poles and ((abs(term) <= EPSILON / 16 * size) | hopeless | np.isnan(term)).all()):
            break
    return np.where((abs(term) <= EPSILON * size) & (size <= _MAX_CANCELLATION * abs(total)), total, np.nan)


def hyper(upper: Sequence[Array], lower: Sequence[Array], z: Array) -> Array:
    value = _series(upper, lower, z)
    from_scipy = _IN_SCIPY.get((len(upper), len(lower)))
    if from_scipy is None or not np.isnan(value).any() or not is_real(*upper, *lower):
        return value
    on_cut = (len(upper) == 2) & (np.imag(z) == 0) & (np.real(z) > 1)
    below = np.where(on_cut, z - 1e-300j, z) if on_cut.any() else z
    # With larger parameters scipy can lose every digit, and sooner for complex z.
    largest = np.where((np.imag(z) == 0) & ~on_cut, 60, 20 if len(upper) == 2 else 0)
    moderate = sum(abs(parameter) for parameter in (*upper, *lower)) < largest
    return np.where(np.isnan(value) & moderate, from_scipy(*upper, *lower, below), value)


def _by_recurrence(degree: Array, first: Array, step: Callable[[int, Any, Any], Any]) -> Array:
    """Member `degree` of p_0 = 1, p_1 = first, p_(k+1) = step(k, p_k, p_(k-1)); NaN unless that is a natural number."""
    usable = is_whole(degree) & (np.real(degree) >= 0) & (np.real(degree) <= _MAX_DEGREE)
    previous, current = np.ones_like(first), first
    value = np.where(degree == 0, previous, np.nan)
    for k in range(1, int(np.max(np.where(usable, np.real(degree), 0))) + 1):
        value = np.where(degree == k, current, value)
        previous, current = current, step(k, current, previous)
    return value


def _or_else(value: Array, other: Callable[[], Any]) -> Array:
    return np.where(np.isnan(value), other(), value) if np.isnan(value).any() else value


def _inside_unit_interval(x: Array) -> Array:
    return np.where(abs(x) < 1, real_or_nan(x), np.nan)


def _if_stable(degree: Array, *parameters: Array) -> Array:
    """The degree, or NaN where a parameter below -1 makes a long recurrence lose its digits."""
    for parameter in parameters:
        degree = np.where((np.real(parameter) < -1) & (np.real(degree) > _SHORT_RECURRENCE), np.nan, degree)
    return degree


def _gegenbauer(n: Array, a: Array, x: Array) -> Array:
    return _by_recurrence(
        _if_stable(n, a), 2 * a * x, lambda k, now, last: (2 * (k + a) * x * now - (k + 2 * a - 1) * last) / (k + 1)
    )


def _legendre(n: Array, x: Array) -> Array:
    whole = _gegenbauer(np.where(np.real(n) < 0, -n - 1, n), np.array(0.5), x)
    return _or_else(whole, lambda: hyper([-n, n + 1], [np.array(1.0)], np.where(is_whole(n), np.nan, (1 - x) / 2)))


def _assoc_legendre(n: Array, m: Array, x: Array) -> Array:
    size = abs(m)
    double_factorial = special.gamma(2 * size + 1) / special.gamma(size + 1) / 2**size
    value = (
        double_factorial
        * np.sqrt(complex_if_negative((1 - x) * (1 + x))) ** size
        * _gegenbauer(n - size, size + 0.5, x)
    )
    factor = np.where(np.real(m) < 0, special.gamma(n - size + 1) / special.gamma(n + size + 1), 1 - 2 * (size % 2))
    whole = is_whole(n) & is_whole(m) & (np.real(n) >= 0)
    value = np.where(whole, np.where(np.real(m) > np.real(n), 0, factor * value), np.nan)

    def ferrers() -> Any:
        ratio = as_complex(1 + x) ** (m / 2) / as_complex(1 - x) ** (m / 2)
        return ratio * special.rgamma(1 - m) * hyper([-n, n + 1], [1 - m], (1 - x) / 2)

    return _or_else(value, ferrers)


def _harmonic(n: Array, m: Array, theta: Array, phi: Array) -> Any:
    square = (2 * n + 1) / (4 * np.pi) * special.gamma(n - m + 1) * special.rgamma(n + m + 1)
    value = np.sqrt(complex_if_negative(square)) * _assoc_legendre(n, m, np.cos(theta)) * np.exp(1j * m * phi)
    return np.where(np.real(np.sin(theta)) >= 0, value, np.nan)  # conventions differ beyond the poles


def _legendre_q(n: Array, x: Array) -> Any:
    """Between -1 and 1, where the upward recurrence is stable and the conventions agree."""
    zeroth = np.arctanh(_inside_unit_interval(x))
    rest = _by_recurrence(n - 1, 1.5 * x, lambda k, now, last: ((2 * k + 3) * x * now - (k + 1) * last) / (k + 2))
    return _legendre(n, x) * zeroth - np.where(n == 0, 0, rest)


def _mie_pi(n: Array, u: Array) -> Array:
    return np.where(n == 0, 0, _gegenbauer(n - 1, np.array(1.5), u))


def _mie_tau(n: Array, u: Array) -> Any:
    return n * (n + 1) * _legendre(n, u) - u * _mie_pi(n, u)  # by Legendre's equation


def _laguerre(n: Array, a: Array, x: Array) -> Array:
    return _by_recurrence(
        _if_stable(n, a), 1 + a - x, lambda k, now, last: ((2 * k + 1 + a - x) * now - (k + a) * last) / (k + 1)
    )


def _jacobi(n: Array, a: Array, b: Array, x: Array) -> Array:
    def step(k: int, now: Any, last: Any) -> Any:
        s = 2 * k + a + b
        top = (s + 1) * (s * (s + 2) * x + a * a - b * b) * now - 2 * (k + a) * (k + b) * (s + 2) * last
        return top / (2 * (k + 1) * (k + a + b + 1) * s)

    return _by_recurrence(_if_stable(n, a, b), (a - b + (a + b + 2) * x) / 2, step)


def _chebyshev(n: Array, x: Array, kind: int) -> Array:
    def by_angle() -> Any:
        angle = np.arccos(_inside_unit_interval(x))
        return np.cos(n * angle) if kind == 1 else np.sin((n + 1) * angle) / np.sin(angle)

    return _or_else(_by_recurrence(n, kind * x, lambda k, now, last: 2 * x * now - last), by_angle)


POLYNOMIALS: dict[str, Compute] = {
    "legendre": _legendre,
    "assoc_legendre": _assoc_legendre,
    "legendre_q": _legendre_q,
    "Ynm": _harmonic,
    "mie_pi": _mie_pi,
    "mie_tau": _mie_tau,
    "gegenbauer": _gegenbauer,
    "jacobi": _jacobi,
    "chebyshevt": lambda n, x: _chebyshev(n, x, 1),
    "chebyshevu": lambda n, x: _chebyshev(n, x, 2),
    "hermite": lambda n, x: _by_recurrence(n, 2 * x, lambda k, now, last: 2 * x * now - 2 * k * last),
    "laguerre": lambda n, x: _laguerre(n, np.array(0.0), x),
    "assoc_laguerre": _laguerre,
}
