"""Mie efficiencies of many spheres at once, in floating point, with an estimate of their own error."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from emproof.numerics.errors import ModelError

__all__ = ["Efficiencies", "efficiencies"]

MIN_SIZE, MAX_SIZE = 1e-30, 1e5
MIN_INDEX, MAX_INDEX = 1e-30, 1e30
MAX_STEPS = 1_000_000
_STORED_RATIOS = 4_000_000  # spheres times orders in one block, at 24 bytes each
_ROUNDINGS = 4  # the relative error that the estimate allows each input of a step, in units of the machine epsilon

_Array = NDArray[Any]  # doubles, or long doubles on the second attempt


@dataclass(frozen=True)
class Efficiencies:
    """Arrays in the broadcast shape of m and x. A value that could not be given to the tolerance is NaN."""

    qext: NDArray[np.float64]
    qsca: NDArray[np.float64]
    qback: NDArray[np.float64]
    g: NDArray[np.float64]
    error: NDArray[np.float64]
    """The largest estimated relative error among a sphere's four values. It is no proof."""
    doubtful: NDArray[np.bool_]
    """True for each sphere with a NaN among its values."""


def efficiencies(m: ArrayLike, x: ArrayLike, *, rtol: float = 1e-8) -> Efficiencies:
    """Extinction, scattering and backscattering efficiency and asymmetry parameter of homogeneous spheres.

    `m` is the relative refractive index and `x` the size parameter 2 pi R / lambda; they are broadcast against each
    other. Absorption is Im m > 0, as in Bohren and Huffman, and Im m < 0 is gain.

    A value whose estimated relative error exceeds `rtol` is NaN, and its sphere is marked `doubtful`;
    `emproof.verify.enclose` can give it. Raises `ModelError` for a sphere outside the limits in docs/mie.md.
    """
    m, x = _checked(m, x, rtol)
    shape, m, x = x.shape, m.ravel(), x.ravel()
    values, errors = _sweep(m, x)
    again = (errors > rtol).any(axis=0)
    if again.any() and np.finfo(np.longdouble).eps < np.finfo(np.float64).eps:
        values[:, again], errors[:, again] = _sweep(m[again].astype(np.clongdouble), x[again].astype(np.longdouble))
    invisible = (m == 1) | (m == -1)  # nothing is scattered, so g is 0/0
    values[:3, invisible], errors[:3, invisible] = 0, 0
    values[3, invisible], errors[3, invisible] = np.nan, np.inf
    values[errors > rtol] = np.nan
    rows = (*values, errors.max(axis=0), np.isnan(values).any(axis=0))
    return Efficiencies(*(np.reshape(row, shape) for row in rows))


def _checked(m: ArrayLike, x: ArrayLike, rtol: float) -> tuple[_Array, _Array]:
    if not rtol > 0:
        raise ModelError(f"rtol = {rtol}: the tolerance must be positive")
    try:
        index, size = np.broadcast_arrays(np.asarray(m, dtype=complex), np.asarray(x, dtype=complex))
    except (TypeError, ValueError) as error:
        raise ModelError(f"m and x must be numbers, or arrays whose shapes broadcast: {error}") from None

    def require(holds: _Array, rule: str) -> None:
        if not holds.all():
            place = tuple(int(i) for i in np.argwhere(~holds)[0])
            which = f"sphere {list(place)}, " if place else ""
            raise ModelError(f"{which}m = {index[place]:g}, x = {np.real_if_close(size[place]):g}: {rule}")

    in_range = (size.imag == 0) & (size.real >= MIN_SIZE) & (size.real <= MAX_SIZE)
    require(in_range, f"x must be real, and between {MIN_SIZE:g} and {MAX_SIZE:g}")
    require((abs(index) >= MIN_INDEX) & (abs(index) <= MAX_INDEX), f"|m| must be between {MIN_INDEX} and {MAX_INDEX}")
    require(_start(index * size, _orders(size.real)) <= MAX_STEPS, f"|m x| is past the limit of {MAX_STEPS} steps")
    return index, size.real


def _orders(x: _Array) -> _Array:
    """Well above Wiscombe's x + 4 x^(1/3): the resonances left out are far narrower than the spacing of doubles."""
    return np.asarray(np.floor(x + 11 * np.cbrt(x) + 3))


def _start(z: _Array, orders: _Array) -> _Array:
    """An order from which the downward recurrence has forgotten its start by the time it reaches `orders`."""
    size = abs(z)
    past_turning_point = np.maximum(orders, size + 9 * np.cbrt(size)) + 8
    # With loss or gain, the error also shrinks below |z|: by about exp(-(start^2 - orders^2) |Im z| / |z|^2).
    damped = np.sqrt(orders**2 + 64 * size**2 / np.maximum(abs(z.imag), 1)) + 8
    return np.asarray(np.ceil(np.where(damped < size, damped, past_turning_point)))


def _sweep(m: _Array, x: _Array) -> tuple[_Array, _Array]:
    """The four values and their relative errors, each as four rows of doubles."""
    values, errors = np.empty((4, x.size)), np.empty((4, x.size))
    with np.errstate(all="ignore"):  # a denominator can round to zero; the NaN then counts as an infinite error
        for block in _blocks(x):
            values[:, block], errors[:, block] = _sorted_sweep(m[block], x[block])
    errors += np.finfo(np.float64).eps
    errors[np.isnan(errors) | ~np.isfinite(values)] = np.inf
    return values, errors


def _blocks(x: _Array) -> Iterator[_Array]:
    """The spheres by rising x, so that those which still need an order are always the end of a block."""
    by_size = np.argsort(x, kind="stable")
    block_numbers = np.cumsum(_orders(x[by_size])) // _STORED_RATIOS
    return (block for block in np.split(by_size, np.flatnonzero(np.diff(block_numbers)) + 1) if block.size)


def _psi_ratios(z: _Array, square: _Array, orders: _Array) -> list[_Array]:
    """z psi_{n+1}(z) / psi_n(z) for n = 1, 2, ...: a row for each order, with the spheres that need it."""
    starts = np.maximum.accumulate(_start(z, orders)).astype(int)
    downward = np.arange(starts[-1], 0, -1)
    running, kept = np.searchsorted(starts, downward).tolist(), np.searchsorted(orders, downward).tolist()
    ratios, rows = np.zeros_like(square), []
    for n, first, first_kept in zip(downward.tolist(), running, kept, strict=True):
        part = ratios[first:]
        np.divide(square[first:], np.subtract(2 * n + 3, part, out=part), out=part)
        if first_kept < len(ratios):
            rows.append(ratios[first_kept:].copy())
    return rows[::-1]


def _coefficients(m: _Array, x: _Array) -> Iterator[tuple[_Array, _Array, _Array]]:
    """For n = 1, 2, ...: a_n and b_n as two rows, their moduli, and how far a unit relative error moves them.

    Either is p / (p - i q), with p = (psi_n / chi_n) (P - T) and q = Q - T. P and Q are the ratios x f_{n+1} / f_n
    of psi and chi at x, and T comes from that of psi at m x. Unlike the textbook form, p does not cancel at small x.
    """
    eps, square, orders = m * m, x * x, _orders(x)
    insides, regulars = _psi_ratios(m * x, eps * square, orders), _psi_ratios(x, square, orders)
    inverse_eps, inverse_size, inside_square = 1 / eps, 1 / abs(eps), abs(eps) * square
    chi = np.cos(x) / x + np.sin(x)
    leak, singular = x / chi**2, 3 - x * np.cos(x) / chi
    for n, (inside, regular) in enumerate(zip(insides, regulars, strict=True), 1):
        rest = slice(-len(inside), None)
        leak, singular, square = leak[rest], singular[rest], square[rest]
        # In place wherever possible: fresh arrays of this size cost more than the arithmetic does.
        interior = np.empty((2, len(inside)), inside.dtype)
        np.subtract(inside, n + 1, out=interior[0])
        interior[0] *= inverse_eps[rest]
        interior[0] += n + 1
        interior[1] = inside
        pair = regular - interior
        pair *= leak / (singular - regular)
        denominator = np.subtract(interior, singular, out=interior)
        denominator *= 1j
        denominator += pair
        moves = np.reciprocal(np.square(abs(denominator)))
        pair *= np.conjugate(denominator, out=denominator)
        pair *= moves
        moduli = abs(pair)

        # The slope in T is leak / |p - i q|^2, and the ratio's differential equation bounds how far T moves.
        size = abs(inside)
        shift = size * (size + (2 * n + 1)) + inside_square[rest]
        moves[0] *= (shift + (2 * n + 1)) * inverse_size[rest] + (2 * n + 1) + square
        moves[1] *= shift + square
        moves *= leak
        moves += (2 * n + 1) * moduli
        yield pair, moduli, moves

        step = square / singular
        leak, singular = leak * step / singular, 2 * n + 3 - step


def _sorted_sweep(m: _Array, x: _Array) -> tuple[_Array, _Array]:
    scattering, moved_squares = np.zeros((2, x.size), x.dtype)
    even, odd, last, products = np.zeros((4, 2, x.size), m.dtype)
    for n, (pair, moduli, moves) in enumerate(_coefficients(m, x), 1):
        rest, weight = slice(-pair.shape[1], None), 2 * n + 1
        scattering[rest] += weight * (moduli[0] ** 2 + moduli[1] ** 2)
        terms, last = last[:, rest], pair.conj()
        terms *= n - 1 / x.dtype.type(n)
        terms[0] += weight / x.dtype.type(n * n + n) * last[1]
        terms *= pair
        products[:, rest] += terms
        pair *= weight
        (odd if n % 2 else even)[:, rest] += pair
        move = weight * (moves[0] + moves[1])
        moved_squares[rest] += move * move
        if n == 1:  # a_1 dwarfs the rest in a small sphere, but g holds it only in products with them
            dipole, dipole_moved, largest, moved = moduli[0], weight * moves[0], moduli[1].copy(), weight * moves[1]
        else:
            moved[rest] += move
            np.maximum(largest[rest], np.maximum(moduli[0], moduli[1]), out=largest[rest])

    extinction, asymmetry = (even + odd).real.sum(axis=0), products.real.sum(axis=0)
    back = (even[0] - even[1]) - (odd[0] - odd[1])
    peak = np.maximum(dipole, largest)
    scattering_error = 2 * peak * (moved + dipole_moved) / scattering
    asymmetry_error = 2 * (peak * moved + largest * dipole_moved) / abs(asymmetry) + scattering_error
    back_error = 2 * np.sqrt(moved_squares) / abs(back)  # in this alternating sum the errors add as noise does
    lossless = (m.real == 0) | (m.imag == 0)  # Qsca is then Qext, and keeps its digits however small x is
    extinction_error = np.where(lossless, scattering_error, (moved + dipole_moved) / abs(extinction))
    extinction = np.where(lossless, scattering, extinction)
    values = (2 * extinction / x**2, 2 * scattering / x**2, (abs(back) / x) ** 2, 2 * asymmetry / scattering)
    errors = (extinction_error, scattering_error, back_error, asymmetry_error)
    return np.stack(values), _ROUNDINGS * np.finfo(x.dtype).eps * np.stack(errors)
