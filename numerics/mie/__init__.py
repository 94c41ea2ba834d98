"""Mie efficiencies of many spheres at once, in floating point, with an estimate of their own error."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from emproof.numerics.errors import ModelError
from emproof.numerics.mie import homogeneous, layered
from emproof.numerics.mie.series import Array, last_order, start_order, sum_series

__all__ = ["Efficiencies", "efficiencies", "layered_efficiencies"]

MIN_SIZE, MAX_SIZE = 1e-30, 1e5
MIN_INDEX, MAX_INDEX = 1e-30, 1e30
MAX_STEPS = 1_000_000
_STORED_RATIOS = 4_000_000  # spheres times orders in one block, at 24 bytes each
_LAYERED_RATIOS = 500_000  # the same where whole tables of orders are worked on, at up to 500 bytes each


@dataclass(frozen=True)
class Efficiencies:
    """Arrays with an entry for each sphere. A value that could not be given to the tolerance is NaN."""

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
    index, size = _broadcast(m, x)
    return _efficiencies(index[..., None], size[..., None], rtol)


def layered_efficiencies(m: ArrayLike, x: ArrayLike, *, rtol: float = 1e-8) -> Efficiencies:
    """As `efficiencies`, for spheres of concentric layers.

    The last axis of `m` and `x` runs over the layers from the core outwards, and `x` holds their outer radii as size
    parameters. The results have the shape of the other axes.
    """
    index, size = _broadcast(m, x)
    if not (size.ndim and size.shape[-1] and np.shape(m)[-1:] == np.shape(x)[-1:]):
        raise ModelError("m and x must each have a last axis with an entry for each layer")
    return _efficiencies(index, size, rtol)


def _broadcast(m: ArrayLike, x: ArrayLike) -> tuple[Array, ...]:
    try:
        return tuple(np.broadcast_arrays(np.asarray(m, dtype=complex), np.asarray(x, dtype=complex)))
    except (TypeError, ValueError) as error:
        raise ModelError(f"m and x must be numbers, or arrays whose shapes broadcast: {error}") from None


def _efficiencies(m: Array, x: Array, rtol: float) -> Efficiencies:
    _check(m, x, rtol)
    shape, layers = x.shape[:-1], x.shape[-1]
    m, x = m.reshape(-1, layers), x.real.reshape(-1, layers)
    values, errors = _sweep(m, x, extended=False)
    invisible = ((m == 1) | (m == -1)).all(axis=1)  # nothing is scattered, so g is 0/0
    again = (errors > rtol).any(axis=0) & ~invisible
    values[:, again], errors[:, again] = _sweep(m[again], x[again], extended=True)
    values[:3, invisible], errors[:3, invisible] = 0, 0
    values[3, invisible], errors[3, invisible] = np.nan, np.inf
    values[errors > rtol] = np.nan
    rows = (*values, errors.max(axis=0), np.isnan(values).any(axis=0))
    return Efficiencies(*(np.reshape(row, shape) for row in rows))


def _check(m: Array, x: Array, rtol: float) -> None:
    if not rtol > 0:
        raise ModelError(f"rtol = {rtol}: the tolerance must be positive")
    layers = x.shape[-1]

    def require(holds: Array, rule: str) -> None:
        if not holds.all():
            *sphere, layer = place = tuple(int(i) for i in np.argwhere(~holds)[0])
            which = (f"sphere {sphere}, " if sphere else "") + (f"layer {layer}, " if layers > 1 else "")
            raise ModelError(f"{which}m = {m[place]:g}, x = {np.real_if_close(x[place]):g}: {rule}")

    in_range = (x.imag == 0) & (x.real >= MIN_SIZE) & (x.real <= MAX_SIZE)
    require(in_range, f"x must be real, and between {MIN_SIZE:g} and {MAX_SIZE:g}")
    require(np.diff(x.real, prepend=0) >= 0, "x must rise from the core outwards")
    require((abs(m) >= MIN_INDEX) & (abs(m) <= MAX_INDEX), f"|m| must be between {MIN_INDEX} and {MAX_INDEX}")
    steps = layers * start_order(m * x.real, last_order(x.real[..., -1:]))
    measure = "|m x| times the layers" if layers > 1 else "|m x|"
    require(steps <= MAX_STEPS, f"{measure} is past the limit of {MAX_STEPS} steps")


def _sweep(m: Array, x: Array, *, extended: bool) -> tuple[Array, Array]:
    """The four values and their relative errors, each as four rows, from a row of layers for each sphere."""
    values, errors = np.empty((2, 4, len(x)))
    outer, lossless = x[:, -1], ((m.real == 0) | (m.imag == 0)).all(axis=1)
    plain = x.shape[1] == 1 and not extended
    with np.errstate(all="ignore"):  # a denominator can round to zero; the NaN then counts as an infinite error
        for block in _blocks(outer) if plain else _layered_blocks(m, x):
            if plain:
                orders = homogeneous.coefficients(m[block, 0], outer[block])
            else:
                orders = layered.coefficients(m[block].T, x[block].T, extended=extended)
            values[:, block], errors[:, block] = sum_series(orders, outer[block], lossless[block])
    errors[np.isnan(errors) | ~np.isfinite(values)] = np.inf
    return values, errors


def _blocks(x: Array) -> Iterator[Array]:
    """The spheres by rising x, so that those which still need an order are always the end of a block."""
    by_size = np.argsort(x, kind="stable")
    block_numbers = np.cumsum(last_order(x[by_size])) // _STORED_RATIOS
    return (block for block in np.split(by_size, np.flatnonzero(np.diff(block_numbers)) + 1) if block.size)


def _layered_blocks(m: Array, x: Array) -> Iterator[Array]:
    """The spheres by rising x. All in a block run through the steps of the one that needs most."""
    by_size = np.argsort(x[:, -1], kind="stable")
    orders = last_order(x[by_size, -1:])
    steps = (2 * x.shape[1] - 1) * start_order(m[by_size] * x[by_size], orders).max(axis=1)
    while by_size.size:
        most = np.maximum.accumulate(steps[: int(_LAYERED_RATIOS // steps[0]) + 1])
        count = max(1, int(np.count_nonzero(most * np.arange(1, len(most) + 1) <= _LAYERED_RATIOS)))
        yield by_size[:count]
        by_size, steps = by_size[count:], steps[count:]
