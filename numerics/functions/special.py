"""The special functions, from scipy."""

from functools import partial
from typing import Any

import numpy as np
from scipy import special

from emproof.numerics.functions.bessel import BESSEL
from emproof.numerics.functions.polynomials import POLYNOMIALS, hyper
from emproof.numerics.functions.record import (
    Array,
    Compute,
    Function,
    as_complex,
    complex_if_negative,
    continued,
    is_real,
    is_whole,
    real_or_nan,
)

_ONE = np.array(1.0)


def _logarithmic(function: Compute) -> Compute:
    """Ci or Chi: scipy drops the iπ on the negative axis."""

    def compute(z: Array) -> Any:
        on_cut = (np.imag(z) == 0) & (np.real(z) < 0)
        value = function(np.where(on_cut, -z, z))[1]
        return value + 1j * np.pi * on_cut if on_cut.any() else value

    return compute


def _cin(z: Array) -> Any:
    right, near = np.where(np.real(z) < 0, -z, z), abs(z) < 2
    square = np.where(near, z * z / 4, 0)
    series = square * hyper([_ONE, _ONE], [2 * _ONE, 2 * _ONE, 1.5 * _ONE], -square)
    return np.where(near, series, np.euler_gamma + np.log(right) - special.sici(right)[1])


def _ei(z: Array) -> Any:
    return special.expi(z) if is_real(z) else np.where(z.imag == 0, special.expi(z.real), special.expi(z))


def _lambert_w(z: Array, branch: Array = 0 * _ONE) -> Any:
    value = np.where(is_whole(branch), special.lambertw(as_complex(z), np.real(branch).astype(int), tol=1e-15), np.nan)
    return value.real if is_real(z) and not value.imag.any() else value


def _rising(z: Array, count: Array) -> Any:
    if is_real(z, count):
        return special.poch(z, count)
    return np.exp(special.loggamma(as_complex(z + count)) - special.loggamma(as_complex(z)))


def _binomial(top: Array, bottom: Array) -> Any:
    by_gammas = special.gamma(top + 1) * special.rgamma(bottom + 1) * special.rgamma(top - bottom + 1)
    if not is_real(top, bottom):
        return by_gammas
    as_polynomial = special.poch(top - bottom + 1, bottom) * special.rgamma(bottom + 1)
    value = special.binom(top, bottom)
    return np.where(np.isnan(value) & is_whole(bottom) & (bottom >= 0), as_polynomial, value)


def _double_factorial(n: Array) -> Any:
    odd = np.real(n) % 2 == 1
    return np.where(is_whole(n), 2 ** (n / 2) * special.gamma(n / 2 + 1) * np.where(odd, np.sqrt(2 / np.pi), 1), np.nan)


def _lower_gamma(a: Array, z: Array) -> Any:
    if is_real(a, z) and (a > 0).all() and (z >= 0).all():
        return special.gammainc(a, z) * special.gamma(a)
    return complex_if_negative(z) ** a / a * hyper([a], [a + 1], -z)


def _upper_gamma(a: Array, z: Array) -> Any:
    if is_real(a, z) and (a > 0).all() and (z >= 0).all():
        return special.gammaincc(a, z) * special.gamma(a)
    if is_real(a, z) and (is_whole(a) & (a <= 0)).all() and (z > 0).all():
        return z**a * special.expn((1 - a).astype(int), z)
    difference = special.gamma(a) - _lower_gamma(a, z)
    kept_digits = abs(difference) > 1e-3 * abs(special.gamma(a))
    return np.where(a == 0, special.exp1(as_complex(z)), np.where(kept_digits, difference, np.nan))


def _polygamma(order: Array, z: Array) -> Any:
    order = np.where(is_whole(order) & (np.real(order) >= 0), np.real(order), np.nan)
    higher = (2 * (order % 2) - 1) * special.gamma(order + 1) * special.zeta(order + 1, real_or_nan(z))
    return np.where(order == 0, special.digamma(z), higher)


def _zeta(s: Array, shift: Array | None = None) -> Any:
    if shift is None:
        return special.zeta(s)
    return special.zeta(real_or_nan(s), np.where(np.real(shift) > 0, real_or_nan(shift), np.nan))


def _harmonic(n: Array, power: Array = _ONE) -> Any:
    return np.where(power == 1, special.digamma(n + 1) + np.euler_gamma, _zeta(power) - _zeta(power, n + 1))


def _complement(m: Array) -> Any:
    """1 - m. On the cut m > 1 the value is that from below, which a tiny imaginary part selects in Carlson's forms."""
    on_cut = (np.imag(m) == 0) & (np.real(m) > 1)
    return np.where(on_cut, 1 - m + 1e-100j, 1 - m) if on_cut.any() else 1 - m


def _elliptic_k(m: Array) -> Any:
    return special.elliprf(0, _complement(m), 1)


def _elliptic_e(*operands: Array) -> Any:
    if len(operands) == 2:
        return special.ellipeinc(*map(real_or_nan, operands))
    return 2 * special.elliprg(0, _complement(operands[0]), 1)


def _elliptic_pi(n: Array, *rest: Array) -> Any:
    """Short of its pole and its branch point, for real operands."""
    n, m = real_or_nan(n), real_or_nan(rest[-1])
    phi = real_or_nan(rest[0]) if len(rest) == 2 else np.pi / 2 * _ONE
    turns = np.round(phi / np.pi)

    def up_to(sine: Any, cosine: Any) -> Any:
        forms = (cosine**2, 1 - m * sine**2, 1)
        pole = np.where(n * sine**2 < 1, 1 - n * sine**2, np.nan)
        return sine * special.elliprf(*forms) + n * sine**3 / 3 * special.elliprj(*forms, pole)

    within = up_to(np.sin(phi - turns * np.pi), np.cos(phi))
    return within + np.where(turns == 0, 0, 2 * turns * up_to(1.0, 0.0))


def _struve(order: Array, z: Array) -> Any:
    if is_real(order, z) and (z >= 0).all():
        return special.struve(order, z)
    scale = complex_if_negative(z / 2) ** (order + 1) * special.rgamma(1.5) * special.rgamma(order + 1.5)
    return scale * hyper([_ONE], [1.5 * _ONE, order + 1.5], -z * z / 4)


def _flat_hyper(upper: int, *operands: Array) -> Array:
    return hyper(operands[:upper], operands[upper:-1], operands[-1])


_ACCURATE: dict[str, Compute] = {
    **{name: getattr(special, name) for name in ("gamma", "digamma", "erf", "erfc", "erfi")},
    "factorial": lambda z: special.gamma(z + 1),
    "factorial2": _double_factorial,
    "loggamma": continued(special.loggamma),
    "beta": lambda a, b: special.beta(a, b) if is_real(a, b) else special.gamma(a) / _rising(b, a),
    "binomial": _binomial,
    "rf": _rising,
    "polygamma": _polygamma,
    "zeta": _zeta,
    "harmonic": _harmonic,
    "fresnels": lambda z: special.fresnel(z)[0],
    "fresnelc": lambda z: special.fresnel(z)[1],
    "Si": lambda z: special.sici(z)[0],
    "Shi": lambda z: special.shichi(z)[0],
    "Ci": _logarithmic(special.sici),
    "Chi": _logarithmic(special.shichi),
    "Cin": _cin,
    "Ei": _ei,
    "LambertW": _lambert_w,
    "elliptic_k": _elliptic_k,
    "elliptic_e": _elliptic_e,
    "elliptic_f": lambda phi, m: special.ellipkinc(real_or_nan(phi), real_or_nan(m)),
    "elliptic_pi": _elliptic_pi,
    **BESSEL,
    **POLYNOMIALS,
}
_BY_SERIES: dict[str, Compute] = {
    "hyper": hyper,
    **{f"hyp{p}f{q}": partial(_flat_hyper, p) for p in range(5) for q in range(5)},
    "lowergamma": _lower_gamma,
    "uppergamma": _upper_gamma,
    "expint": lambda order, z: complex_if_negative(z) ** (order - 1) * _upper_gamma(1 - order, z),
    "struveh": _struve,
}
FUNCTIONS = {
    **{name: Function(compute, relative_error=5e-14, cost=40) for name, compute in _ACCURATE.items()},
    **{name: Function(compute, relative_error=1e-11, cost=1000) for name, compute in _BY_SERIES.items()},
}
