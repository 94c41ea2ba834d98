"""Certified Mie theory in Bohren and Huffman's convention: absorption is Im m > 0, and x = 2 pi R / lambda.

Every function works at flint's current precision. Its result contains the true value for every point of the input
balls, and is non-finite where that could not be enclosed: narrower balls or more bits may help. The efficiencies
include a proved bound on the tail of their series, and have an imaginary part of exactly zero. `InputError` means
that the input is certainly outside the domain, or past a limit.
"""

from collections.abc import Callable

from flint import acb, arb, ctx

from emproof.verify.errors import InputError
from emproof.verify.functions.mie.coefficients import Series, coefficient_pair, series
from emproof.verify.functions.mie.ratios import UNIT_BOX, real_if_possible
from emproof.verify.functions.mie.tail import MAX_ORDERS

__all__: list[str] = []

MAX_SIZE = 100_000
_GUARD_BITS = 32  # the recurrences lose 15 bits at x = 100, and 30 at x = 10000
_UNKNOWN = acb(arb.nan(), arb.nan())


def mie_a(n: acb, m: acb, x: acb) -> acb:
    """The electric coefficient of order n = 1, 2, ...; x may be complex."""
    return _coefficient("mie_a", 0, n, m, x)


def mie_b(n: acb, m: acb, x: acb) -> acb:
    """The magnetic coefficient of order n = 1, 2, ...; x may be complex."""
    return _coefficient("mie_b", 1, n, m, x)


def mie_qext(m: acb, x: acb) -> acb:
    """The extinction efficiency."""
    # Without loss it is the scattering efficiency, whose sum keeps its digits however small the sphere is.
    return _efficiency("mie_qext", _scattering if (m * m).imag.is_zero() else _extinction, m, x)


def mie_qsca(m: acb, x: acb) -> acb:
    """The scattering efficiency."""
    return _efficiency("mie_qsca", _scattering, m, x)


def mie_qback(m: acb, x: acb) -> acb:
    """The radar backscattering efficiency."""
    return _efficiency("mie_qback", _backscattering, m, x)


def mie_g(m: acb, x: acb) -> acb:
    """The asymmetry parameter, which is the mean cosine of the scattering angle."""
    if m * m == 1:
        raise InputError("mie_g: undefined at m = 1, where nothing is scattered")
    return _efficiency("mie_g", _asymmetry, m, x)


def _require_nonzero(name: str, argument: str, value: acb) -> None:
    if value.is_zero():
        raise InputError(f"{name}: {argument} must not be zero")


def _coefficient(name: str, kind: int, n: acb, m: acb, x: acb) -> acb:
    _require_nonzero(name, "the index m", m)
    _require_nonzero(name, "the size parameter x", x)
    if not (n.is_finite() and m.is_finite() and x.is_finite()):
        return _UNKNOWN
    if not n.contains_integer() or n.real < 1:
        raise InputError(f"{name}: the order n must be one of 1, 2, 3, ...")
    if n.real > MAX_ORDERS:
        raise InputError(f"{name}: the order n is past the limit of {MAX_ORDERS}")
    order = n.unique_fmpz()
    if order is None or not n.is_exact() or m.contains(0) or x.contains(0):
        return _UNKNOWN
    with ctx.workprec(ctx.prec + _GUARD_BITS):
        if m * m == 1:
            return acb(0)
        return coefficient_pair(int(order), real_if_possible(m * m), real_if_possible(x))[kind]


def _efficiency(name: str, total: Callable[[Series, arb], arb], m: acb, x: acb) -> acb:
    _require_nonzero(name, "the index m", m)
    if not (m.is_finite() and x.is_finite()):
        return _UNKNOWN
    if not x.imag.contains(0) or x.real <= 0:
        raise InputError(f"{name}: the size parameter x must be real and positive")
    if x.real > MAX_SIZE:
        raise InputError(f"{name}: the size parameter x is past the limit of {MAX_SIZE}")
    if m.imag.is_zero() and abs(m) * x.real > MAX_ORDERS:
        raise InputError(
            f"{name}: a lossless sphere can resonate up to the order m x, which is past the limit of {MAX_ORDERS}"
        )
    if not (x.imag.is_zero() and x.real > 0) or m.contains(0):
        return _UNKNOWN
    bits = ctx.prec
    with ctx.workprec(bits + _GUARD_BITS):
        eps = m * m
        if eps == 1:
            return acb(0)
        # The smallest of the sums, that of g, is of order x^8 |eps - 1|^2.
        scale = x.real.upper().min(arb(1)) ** 8 * (eps - 1).abs_upper().min(arb(1)) ** 2
        terms = series(real_if_possible(eps), x.real, tolerance=scale * arb(2) ** -bits)
        return _UNKNOWN if terms is None else acb(total(terms, x.real))


def _give_or_take(bound: arb) -> arb:
    return arb(0, bound.abs_upper())


def _extinction(terms: Series, x: arb) -> arb:
    total = sum(((2 * n + 1) * (a + b).real for n, (a, b) in enumerate(terms.pairs, 1)), arb(0))
    return 2 * (total + _give_or_take(2 * terms.tail.total)) / (x * x)


def _scattering(terms: Series, x: arb) -> arb:
    total = arb(0)
    for n, (a, b) in enumerate(terms.pairs, 1):
        total += (2 * n + 1) * (a * a.conjugate() + b * b.conjugate()).real
    return 2 * (total + _give_or_take(2 * terms.tail.largest * terms.tail.total)) / (x * x)


def _backscattering(terms: Series, x: arb) -> arb:
    amplitude = 2 * terms.tail.total * UNIT_BOX
    for n, (a, b) in enumerate(terms.pairs, 1):
        amplitude += (2 * n + 1) * (b - a if n % 2 else a - b)
    return (amplitude * amplitude.conjugate()).real / (x * x)


def _asymmetry(terms: Series, x: arb) -> arb:
    total, last_a, last_b = arb(0), acb(0), acb(0)
    for n, (a, b) in enumerate(terms.pairs, 1):
        neighbours = (last_a * a.conjugate() + last_b * b.conjugate()).real
        total += (n * n - 1) * neighbours / n + (2 * n + 1) * (a * b.conjugate()).real / (n * (n + 1))
        last_a, last_b = a, b
    omitted = terms.tail.total * ((abs(last_a) + abs(last_b)) / 2 + 2 * terms.tail.largest)
    return 4 * (total + _give_or_take(omitted)) / (x * x) / _scattering(terms, x)
