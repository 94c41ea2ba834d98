"""Certified Mie theory in Bohren and Huffman's convention: absorption is Im m > 0, and x = 2 pi R / lambda.

A sphere is given as `m, x`, or for several layers as `m1, m2, ..., x1, x2, ...`, from the core outwards.

Every function works at flint's current precision. Its result contains the true value for every point of the input
balls, and is non-finite where that could not be enclosed: narrower balls or more bits may help. The efficiencies
include a proved bound on the tail of their series, and have an imaginary part of exactly zero. `InputError` means
that the input is certainly outside the domain, or past a limit.
"""

from collections.abc import Callable, Sequence
from itertools import pairwise

from flint import acb, arb, ctx

from emproof.verify.errors import InputError
from emproof.verify.functions.enclosing import NAN, exact_integer
from emproof.verify.functions.mie.coefficients import Series, coefficient_pair, series
from emproof.verify.functions.mie.ratios import UNIT_BOX, real_if_possible
from emproof.verify.functions.mie.sphere import Layer, Sphere
from emproof.verify.functions.mie.tail import Tail, max_orders, tail_bound

_MAX_SIZE = 100_000
_GUARD_BITS = 32  # the recurrences lose 15 bits at x = 100, and 30 at x = 10000
_BITS_PER_SHELL = 4


def mie_a(n: acb, *sphere: acb) -> acb:
    """The electric coefficient of order n = 1, 2, ...; x may be complex."""
    return _coefficient("mie_a", 0, n, sphere)


def mie_b(n: acb, *sphere: acb) -> acb:
    """The magnetic coefficient of order n = 1, 2, ...; x may be complex."""
    return _coefficient("mie_b", 1, n, sphere)


def mie_qext(*sphere: acb) -> acb:
    """The extinction efficiency."""
    # Without loss it is the scattering efficiency, whose sum keeps its digits however small the sphere is.
    lossless = all((m * m).imag.is_zero() for m in sphere[: len(sphere) // 2])
    return _efficiency("mie_qext", _scattering if lossless else _extinction, sphere)


def mie_qsca(*sphere: acb) -> acb:
    """The scattering efficiency."""
    return _efficiency("mie_qsca", _scattering, sphere)


def mie_qback(*sphere: acb) -> acb:
    """The radar backscattering efficiency."""
    return _efficiency("mie_qback", _backscattering, sphere)


def mie_g(*sphere: acb) -> acb:
    """The asymmetry parameter, which is the mean cosine of the scattering angle."""
    return _efficiency("mie_g", _asymmetry, sphere)


def coefficient_tail(first: int, *operands: acb) -> Tail | None:
    """A geometric bound on |a_n| and |b_n| for all n >= `first`, at every point of the balls, with real radii.

    It also proves that all these coefficients are defined. None if there is no proof from this order on; a higher
    one helps, since `first` must pass x, and m x of each layer without loss. The ratio tends to 0 as `first` rises.
    """
    sphere = _real_sphere("the tail of the Mie coefficients", operands)
    if sphere is None or not sphere[-1].x.real < first:
        return None
    # x^n |xi_n| is at least (2n - 1)!!, the first of the positive terms of its square.
    x = sphere[-1].x.real.upper()
    return tail_bound(first, sphere, (arb.fac_ui(2 * first) / (arb.fac_ui(first) * (2 * x) ** first)).lower())


def _sphere(name: str, operands: Sequence[acb]) -> Sphere | None:
    """The layers, less those of no thickness. None unless every point of the balls is certainly a sphere."""
    indices, sizes = operands[: len(operands) // 2], operands[len(operands) // 2 :]
    for what, values in (("the index m", indices), ("the size parameter x", sizes)):
        if any(value.is_zero() for value in values):
            raise InputError(f"{name}: {what} must not be zero")
    if any(abs(inner) > abs(outer) for inner, outer in pairwise(sizes)):
        raise InputError(f"{name}: the sizes x are the outer radii of the layers, and must rise from the core outwards")
    if not all(value.is_finite() and not value.contains(0) for value in operands):
        return None
    layers = [Layer(m, real_if_possible(x)) for m, x in zip(indices, sizes, strict=True)]
    layers[1:] = [layer for below, layer in pairwise(layers) if not layer.x == below.x]  # noqa: SIM201
    return layers if all(abs(below.x) < abs(layer.x) for below, layer in pairwise(layers)) else None


def _real_sphere(name: str, operands: Sequence[acb]) -> Sphere | None:
    sizes = operands[len(operands) // 2 :]
    if any(x.is_finite() and (not x.imag.contains(0) or x.real <= 0) for x in sizes):
        raise InputError(f"{name}: the size parameter x must be real and positive")
    sphere = _sphere(name, operands)
    return sphere if all(x.imag.is_zero() and x.real > 0 for x in sizes) else None


def _working_bits(sphere: Sphere) -> int:
    return int(ctx.prec) + _GUARD_BITS + _BITS_PER_SHELL * (len(sphere) - 1)


def _coefficient(name: str, kind: int, n: acb, operands: Sequence[acb]) -> acb:
    sphere = _sphere(name, operands)
    if n.is_finite() and (not n.contains_integer() or n.real < 1):
        raise InputError(f"{name}: the order n must be one of 1, 2, 3, ...")
    if sphere is None or not n.is_finite():
        return NAN
    if n.real > max_orders(sphere):
        raise InputError(f"{name}: the order n is past the limit of {max_orders(sphere)}")
    if (order := exact_integer(n)) is None:
        return NAN
    with ctx.workprec(_working_bits(sphere)):
        if all(layer.eps == 1 for layer in sphere):
            return acb(0)
        return coefficient_pair(order, sphere)[kind]


def _check_limits(name: str, sphere: Sphere) -> None:
    if sphere[-1].x.real > (largest := min(_MAX_SIZE, max_orders(sphere))):
        raise InputError(f"{name}: the size parameter x is past the limit of {largest}")
    if any(m.imag.is_zero() and abs(m) * x.real > max_orders(sphere) for m, x in sphere):
        raise InputError(
            f"{name}: a lossless sphere can resonate up to the order m x, here past the limit of {max_orders(sphere)}"
        )


def _efficiency(name: str, total: Callable[[Series, arb], arb], operands: Sequence[acb]) -> acb:
    if (sphere := _real_sphere(name, operands)) is None:
        return NAN
    _check_limits(name, sphere)
    bits, x = ctx.prec, sphere[-1].x.real
    with ctx.workprec(_working_bits(sphere)):
        if all(layer.eps == 1 for layer in sphere):
            if total is _asymmetry:
                raise InputError(f"{name}: undefined at m = 1, where nothing is scattered")
            return acb(0)
        # The smallest of the sums, that of g, is of order x^8 |eps - 1|^2.
        contrast = max((layer.eps - 1).abs_upper() for layer in sphere)
        scale = x.upper().min(arb(1)) ** 8 * contrast.min(arb(1)) ** 2
        terms = series(sphere, tolerance=scale * arb(2) ** -bits)
        return NAN if terms is None else acb(total(terms, x))


def _plus_or_minus(bound: arb) -> arb:
    return arb(0, bound.abs_upper())


def _extinction(terms: Series, x: arb) -> arb:
    total = sum(((2 * n + 1) * (a + b).real for n, (a, b) in enumerate(terms.pairs, 1)), arb(0))
    return 2 * (total + _plus_or_minus(2 * terms.tail.total)) / (x * x)


def _scattering(terms: Series, x: arb) -> arb:
    total = arb(0)
    for n, (a, b) in enumerate(terms.pairs, 1):
        total += (2 * n + 1) * (a * a.conjugate() + b * b.conjugate()).real
    return 2 * (total + _plus_or_minus(2 * terms.tail.largest * terms.tail.total)) / (x * x)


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
    return 4 * (total + _plus_or_minus(omitted)) / (x * x) / _scattering(terms, x)
