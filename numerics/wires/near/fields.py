"""E and H of an antenna's currents at any point above the ground.

Each element carries a sinusoid, whose field has a closed form at any distance, and so has its image. What soil adds
to a multiple of that image is smooth, and is summed over points along the wires. Inside, lengths are in radians and
xyz is the first axis.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from emproof.numerics.arrays import Complexes, Flags, Indices, Reals
from emproof.numerics.errors import ModelError
from emproof.numerics.geometry import MIRROR, distance_to, gauss
from emproof.numerics.vacuum import Z0, wavenumber
from emproof.numerics.wires.ground import fresnel
from emproof.numerics.wires.ground.sommerfeld import PERFECT
from emproof.numerics.wires.ground.table import Table, table
from emproof.numerics.wires.mesh import parents_and_places
from emproof.numerics.wires.model import Antenna, Wires
from emproof.numerics.wires.phases import delay
from emproof.numerics.wires.solution import Solution

_PAIRS_AT_ONCE = 16_000
_MAX_PIECES = 16  # of an element that is longer than its image is far from a point
_SURFACE = 0.999  # of the radius, so that a point put on the surface is not inside by rounding
_FARTHEST = 1e9  # metres

_Contribution = Callable[[Reals], Complexes]
"""From points [xyz, point, 1] to [E in units of -j Z0 k/4π, or H in units of k/4π; xyz; point]."""


def near_fields(solution: Solution, points: ArrayLike) -> tuple[Complexes, Complexes]:
    """The peak E in V/m and H in A/m at `points` in metres; xyz is the last axis of all three.

    They are NaN inside a wire and below a ground. Raises `ModelError` for an antenna beside a sphere.
    """
    places = np.asarray(points, float)
    if places.shape[-1:] != (3,) or not (abs(places) <= _FARTHEST).all():
        raise ModelError(f"a point needs three coordinates within the limit of {_FARTHEST:g} m")
    if solution._scatterers:
        raise ModelError("near fields beside a sphere are not supported")
    flat, k = places.reshape(-1, 3), wavenumber(solution.frequency)
    fields = np.full((2, len(flat), 3), complex(np.nan, np.nan))
    if len(valid := np.flatnonzero(_in_the_open(solution.antenna, flat))):
        parts, step = _contributions(solution, k, k * flat[valid]), max(1, _PAIRS_AT_ONCE // solution.elements)
        for start in range(0, len(valid), step):
            batch = valid[start : start + step]
            fields[:, batch] = np.sum([part(k * flat[batch].T[..., None]) for part in parts], axis=0).transpose(0, 2, 1)
    electric, magnetic = fields.reshape(2, *places.shape) * (k / (4 * math.pi))
    return -1j * Z0 * electric, magnetic


def _in_the_open(antenna: Antenna, points: Reals) -> Flags:
    """Whether each point is outside the wires and not below a ground."""
    distances, segments = nearest_wire(antenna.wires, points)
    outside: Flags = distances >= _SURFACE * antenna.wires.radii[segments]
    return outside & (points[:, 2] >= 0) if antenna.ground else outside


def nearest_wire(wires: Wires, points: Reals) -> tuple[Reals, Indices]:
    """For each point, the distance to the nearest axis of a segment, and that segment."""
    distances, segments = np.empty(len(points)), np.empty(len(points), np.intp)
    step = max(1, _PAIRS_AT_ONCE // len(wires))
    for start in range(0, len(points), step):
        batch = slice(start, start + step)
        to_each = distance_to(points[batch, None], wires.starts, wires.ends)
        distances[batch], segments[batch] = to_each.min(axis=1), to_each.argmin(axis=1)
    return distances, segments


@dataclass(frozen=True, eq=False)
class _Sinusoids:
    starts: Reals
    tangents: Reals
    lengths: Reals
    currents: Complexes
    """[start or end, element]"""

    def image(self, factor: complex) -> "_Sinusoids":
        flip = MIRROR[:, None]
        return _Sinusoids(self.starts * flip, self.tangents * flip, self.lengths, -factor * self.currents)

    def along(self, elements: Indices, distances: Reals) -> tuple[Complexes, Complexes]:
        """The current and its slope at distances from the starts of some elements."""
        (first, last), lengths = self.currents[:, elements], self.lengths[elements]
        return (
            (first * np.sin(lengths - distances) + last * np.sin(distances)) / np.sin(lengths),
            (last * np.cos(distances) - first * np.cos(lengths - distances)) / np.sin(lengths),
        )

    def fields(self, points: Reals) -> Complexes:
        """The charges at the elements' ends are left out, since they cancel at every node."""
        offsets = points - self.starts[:, None]
        axial = np.einsum("xpe,xe->pe", offsets, self.tangents)
        radial = offsets - axial * self.tangents[:, None]
        # On the axis beyond an element the sideways fields are 0/0.
        squares = np.einsum("xpe,xpe->pe", radial, radial) + 1e-14 * (abs(axial) + self.lengths) ** 2
        lengthwise, outward, around = np.zeros((3, *axial.shape), complex)
        for sign, place in ((-1, 0 * self.lengths), (1, self.lengths)):
            currents, slopes = (sign * value for value in self.along(np.arange(len(place)), place))
            ranges = np.sqrt(squares + (place - axial) ** 2)
            waves, cosines = delay(ranges), (place - axial) / ranges
            lengthwise -= waves * slopes / ranges
            outward -= waves * (slopes * cosines + 1j * currents)
            around += waves * (currents * cosines - 1j * slopes)
        radial /= squares
        electric = self.tangents @ lengthwise.T + np.einsum("xpe,pe->xp", radial, outward)
        return np.stack([electric, np.einsum("xpe,pe->xp", np.cross(self.tangents[:, None], radial, axis=0), around)])


@dataclass(frozen=True, eq=False)
class _Samples:
    """Quadrature along the wires: the images of its points, and there the current and its slope times the weights."""

    images: Reals
    moments: Complexes
    slopes: Complexes


def _contributions(solution: Solution, k: float, points: Reals) -> list[_Contribution]:
    antenna, mesh = solution.antenna, solution._mesh
    wires = _Sinusoids(k * mesh.elements.starts.T, mesh.tangents.T, k * mesh.elements.lengths, solution._end_currents.T)
    if antenna.soil is None:
        return [wires.fields, wires.image(1).fields] if antenna.ground else [wires.fields]
    eps, samples = antenna.soil.eps(solution.frequency), _sample(wires, float(points[:, 2].min()))
    if antenna.soil_method(solution.frequency) == "reflection":
        return [wires.fields, wires.image(fresnel.normal_factor(eps)).fields, lambda at: _oblique(eps, samples, at)]
    spread = np.ptp(np.concatenate([points, k * antenna.wires.starts, k * antenna.wires.ends])[:, :2], axis=0)
    lowest = max(points[:, 2].min() + k * antenna.wires.lowest, k * antenna.wires.radii.min(), 1e-7)
    lookup = table(eps, math.hypot(*spread), lowest, points[:, 2].max() - samples.images[2].min())
    static = (eps - 1) / (eps + 1)
    parts = [wires.fields, wires.image(static).fields, lambda at: _sommerfeld(lookup, static, samples, at)]
    if mesh.grounded.any():
        # Where a current enters the soil it leaves a charge, whose own wave has the place of a perfect image's.
        element, end = np.nonzero(mesh.grounded)
        places = wires.starts[:, element] + end * wires.lengths[element] * wires.tangents[:, element]
        stakes = _Samples(places, np.zeros(places.shape, complex), (1 - 2 * end) * wires.currents[end, element])
        parts.append(lambda at: _sommerfeld(lookup, 1, stakes, at))
    return parts


def _sample(wires: _Sinusoids, lowest_point: float) -> _Samples:
    heights = wires.starts[2] + np.minimum(wires.lengths * wires.tangents[2], 0) + lowest_point
    pieces = np.ceil(wires.lengths / np.maximum(heights, wires.lengths / _MAX_PIECES)).astype(np.intp)
    parents, place = parents_and_places(pieces)
    fractions, weights = gauss(2)
    widths = (wires.lengths / pieces)[parents, None]
    elements, distances = np.repeat(parents, 2), (widths * (place[:, None] + fractions)).ravel()
    currents, slopes = (value * (widths * weights).ravel() for value in wires.along(elements, distances))
    tangents = wires.tangents[:, elements]
    return _Samples((wires.starts[:, elements] + distances * tangents) * MIRROR[:, None], currents * tangents, slopes)


def _oblique(eps: complex, samples: _Samples, points: Reals) -> Complexes:
    offsets, moments = points - samples.images[:, None], -(samples.moments * MIRROR[:, None])[:, None]
    ranges = np.sqrt(np.sum(offsets**2, axis=0))
    fields = [field(eps, offsets, moments) for field in (fresnel.oblique_electric, fresnel.oblique_magnetic)]
    return np.asarray(np.sum(np.stack(fields) * (delay(ranges) / ranges), axis=-1))


def _sommerfeld(lookup: Table, image: complex, samples: _Samples, points: Reals) -> Complexes:
    """The reflected field less `image` times that of a perfect ground, as A - grad Φ and curl A."""
    x, y, h = points - samples.images[:, None]
    rho_squared = x * x + y * y
    ranges = np.sqrt(rho_squared + h * h)
    factors, outward, upward = lookup.with_slopes(rho_squared, h)
    factors = factors - (image * PERFECT)[:, None, None]
    waves = delay(ranges) / ranges
    kernels = factors * waves
    falling = kernels * (-(1 / ranges + 1j) / ranges)
    outward, upward = outward * waves + falling, upward * waves + falling * h
    (along_x, along_y, along_z), slopes = samples.moments, samples.slopes

    def potentials(kernel: Complexes) -> list[Complexes]:
        horizontal, vertical, charge, mixed = kernel
        upright = vertical @ along_z + mixed @ slopes
        return [horizontal @ along_x, horizontal @ along_y, upright, charge @ slopes + mixed @ along_z]

    value, by_x, by_y, by_z = map(potentials, (kernels, outward * x, outward * y, upward))
    electric = [value[0] - by_x[3], value[1] - by_y[3], value[2] - by_z[3]]
    return np.array([electric, [by_y[2] - by_z[1], by_z[0] - by_x[2], by_x[1] - by_y[0]]])
