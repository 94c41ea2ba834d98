"""Sommerfeld's factors for millions of pairs of points, from a few hundred integrals.

The factors are smooth in the logarithms of ρ and h. Splines carry them from a coarse grid to a fine one, where a
look-up takes the nearest node and its two slopes. That is good to about 5e-4, so single precision serves.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from emproof.numerics.arrays import Complexes, Indices, Reals
from emproof.numerics.wires.ground.sommerfeld import factors

_COARSE_STEP = 0.25
_FINE_STEP = 0.04
_MAX_RIPPLE = 60.0  # what the wave through a nearly lossless soil may add to the length of the ρ axis


@dataclass(frozen=True)
class _Axis:
    """The coordinate log s + ripple s/(s + reach), which has room for a wave that dies out at about `reach`."""

    least: float
    ripple: float = 0.0
    reach: float = 1.0

    def coordinate(self, s: Reals) -> Reals:
        """It is 0 at the least s."""
        values: Reals = np.log(s / self.least)
        if self.ripple:
            values += self.ripple * (s / (s + self.reach) - self.least / (self.least + self.reach))
        return values

    def slope(self, s: Reals) -> Reals:
        return 1 / s + self.ripple * self.reach / (s + self.reach) ** 2

    def nodes(self, greatest: float) -> tuple[Reals, Reals, Reals]:
        """Coarse values of s, and the matrices that turn a function there into its fine values and differences."""
        from scipy.interpolate import make_interp_spline  # slow to import

        dense = np.geomspace(self.least, 4 * max(greatest, 2 * self.least), 2000)
        coordinates = self.coordinate(dense)
        end = max(1.5, float(self.coordinate(np.array([greatest]))[0]) + 2 * _FINE_STEP)
        nodes = np.interp(np.linspace(0, end, math.ceil(end / _COARSE_STEP) + 1), coordinates, dense)
        spline = make_interp_spline(self.coordinate(nodes), np.eye(len(nodes)), k=5)
        fine = np.arange(0, end, _FINE_STEP)
        return nodes, spline(fine), _FINE_STEP * spline(fine, 1)


@dataclass(frozen=True, eq=False)
class Table:
    along: _Axis
    """Of sqrt(ρ² + least²), in which the factors are smooth at ρ = 0 too."""
    up: _Axis
    entries: NDArray[np.complex64]
    """[the value, or its difference per step along or up; factor; node along; node up]"""

    def values(self, rho_squared: Reals, h: Reals) -> Complexes:
        """The four factors along a new first axis."""
        index, du, dv = self._locate(*self._arguments(rho_squared, h))
        values, along, up = _take(self.entries, index)
        values += along * du
        values += up * dv
        return np.asarray(values)

    def with_slopes(self, rho_squared: Reals, h: Reals) -> tuple[Complexes, Complexes, Complexes]:
        """The factors, their derivatives by ρ divided by ρ, and their derivatives by h."""
        s, h = self._arguments(rho_squared, h)
        index, du, dv = self._locate(s, h)
        (values, along, up), (twice_along, across, twice_up) = _take(self.entries, index), _take(self._second, index)
        values += along * du + up * dv
        along += twice_along * du + across * dv
        up += across * du + twice_up * dv
        return values, along * (self.along.slope(s) / (_FINE_STEP * s)), up * (self.up.slope(h) / _FINE_STEP)

    @cached_property
    def _second(self) -> NDArray[np.complex64]:
        """The second differences, which only fields need: twice along, once each way, and twice up."""
        _, along, up = self.entries
        return np.stack([np.gradient(along, axis=1), np.gradient(along, axis=2), np.gradient(up, axis=2)])

    def _arguments(self, rho_squared: Reals, h: Reals) -> tuple[Reals, Reals]:
        s = np.sqrt(rho_squared.astype(np.float32) + self.along.least**2)
        return s, np.maximum(h.astype(np.float32), self.up.least)

    def _locate(self, s: Reals, h: Reals) -> tuple[Indices, NDArray[np.complex64], NDArray[np.complex64]]:
        """The nearest node, and the fractions of a step from it."""
        u, v = self.along.coordinate(s) / _FINE_STEP, self.up.coordinate(h) / _FINE_STEP
        row, column = np.rint(u), np.rint(v)
        index = (row * self.entries.shape[3] + column).astype(np.intp)
        return index, (u - row).astype(np.complex64), (v - column).astype(np.complex64)


def _take(entries: NDArray[np.complex64], index: Indices) -> Complexes:
    return np.asarray(entries.reshape(3, 4, -1).take(index, axis=2))


def table(eps: complex, widest: float, lowest: float, highest: float) -> Table:
    """A table for ρ up to `widest`, and h from `lowest` > 0 to `highest`."""
    # Ranges are rounded outwards, so that both meshes of an antenna, or the points of a map, share a table.
    widest, highest = (2.0 ** math.ceil(math.log2(max(size, lowest))) for size in (widest, highest))
    return _table(eps, widest, 2.0 ** math.floor(math.log2(lowest)), highest)


@lru_cache(maxsize=2)
def _table(eps: complex, widest: float, lowest: float, highest: float) -> Table:
    along, up = _Axis(lowest, *_soil_wave(eps, lowest)), _Axis(lowest)
    s, along_values, along_differences = along.nodes(math.hypot(widest, lowest))
    h, up_values, up_differences = up.nodes(highest)
    coarse = factors(eps, np.sqrt(np.maximum(s**2 - lowest**2, 0)), h)
    pairs = ((along_values, up_values), (along_differences, up_values), (along_values, up_differences))
    entries = np.empty((3, 4, len(along_values), len(up_values)), np.complex64)
    for entry, (left, right) in zip(entries, pairs, strict=True):
        entry[:] = (left @ (coarse @ right.T).view(float)).view(complex)
    return Table(along, up, entries)


def _soil_wave(eps: complex, lowest: float) -> tuple[float, float]:
    """The ripple and reach of the wave that runs through the soil, which only low points feel."""
    index = complex(eps) ** 0.5
    if lowest * ((eps - 1) ** 0.5).real > 8:
        return 0.0, 1.0
    reach = 4 / max(abs(index.imag), 0.05)
    return min(_MAX_RIPPLE, (index.real - 1) * reach / 3), reach
