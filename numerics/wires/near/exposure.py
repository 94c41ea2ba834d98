"""The greatest field in a horizontal plane, and the region of it where a limit is passed.

The plane is cut into square cells, which are quartered until they are small beside the distance to the wires and the
width of a lobe, and further along the line where a field meets its limit. That is a search, and not a proof.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from emproof.numerics.arrays import Flags, Reals
from emproof.numerics.errors import ModelError
from emproof.numerics.geometry import norm
from emproof.numerics.vacuum import SPEED_OF_LIGHT
from emproof.numerics.wires.model import Wires
from emproof.numerics.wires.near.fields import near_fields, nearest_wire
from emproof.numerics.wires.solution import Solution

MAX_CELLS = 60_000
_QUARTERS = np.array([[-1, -1], [1, -1], [-1, 1], [1, 1]]) / 4
_STENCIL = np.mgrid[-1:2, -1:2].reshape(2, -1).T
_CELLS_TO_A_DISTANCE = 2.5
_CELLS_TO_A_LOBE = 4
_CELLS_ALONG_THE_WIRES = 150  # which bounds their number where wires lie in the plane
_EDGE_FINENESS = 12  # of the cells on a limit's line, beside the others there
_WEAK = 0.3  # of the limit and of the greatest field: lobes below it need no closer look
_SUMMITS, _ZOOMS, _MAX_WIDENINGS = 12, 14, 20

Place = tuple[float, float, float]
_Strengths = Callable[[Reals], Reals]
"""From places [place, xy] to the r.m.s. fields [place, E or H]."""


class _Cells(NamedTuple):
    places: Reals
    """[cell, xy] of the centres"""
    sizes: Reals
    values: Reals
    """[cell, E or H]"""


def _joined(*parts: _Cells) -> _Cells:
    return _Cells(*map(np.concatenate, zip(*parts, strict=True)))


@dataclass(frozen=True)
class Exposure:
    """One r.m.s. field in the plane, in V/m or A/m, and the region in which it is above `limit`."""

    field: Literal["E", "H"]
    greatest: float
    at: Place
    limit: float | None
    area: float = 0.0
    """Of the region, in square metres."""
    bounds: tuple[float, float, float, float] | None = None
    """Its least and greatest x, then y; None if the limit is not passed, or there is none."""
    distance: float = 0.0
    """How far it reaches from the nearest wire, measured along the ground."""


@dataclass(frozen=True, eq=False)
class Survey:
    """The fields at `height` for a mean input `power` in watts."""

    solution: Solution
    power: float
    height: float
    exposures: tuple[Exposure, ...]
    """Of E, then of H."""
    places: Reals
    """[sample, xy]"""
    strengths: Reals
    """[sample, E or H]"""
    warnings: tuple[str, ...]


def survey(
    solution: Solution, power: float, height: float, *, limit_e: float | None = None, limit_h: float | None = None
) -> Survey:
    """Search the plane z = `height` in metres, with `power` watts into the antenna and r.m.s. limits in V/m and A/m."""
    if not all(value is None or 0 < value < math.inf for value in (power, limit_e, limit_h)):
        raise ModelError("the power and the limits must be positive and finite")
    if solution.antenna.ground and height < 0:
        raise ModelError(f"the height of {height:g} m is below the ground")
    scale, limits = solution.scale_to(power) / math.sqrt(2), np.array([limit_e or np.inf, limit_h or np.inf])

    def strengths(places: Reals) -> Reals:
        fields = near_fields(solution, np.column_stack([places, np.full(len(places), height)]))
        return np.asarray(np.nan_to_num(scale * np.linalg.norm(fields, axis=-1).T))  # a wire has no field inside

    wires = solution.antenna.wires
    cells, whole = _cells(solution, height, strengths, limits)
    beside, gaps = _closest_approaches(wires, height)
    starts = _joined(cells, _Cells(beside, gaps, strengths(beside)))
    summits = np.array([_summit(strengths, starts, field) for field in (0, 1)])
    cells = _joined(cells, _Cells(summits, np.zeros(2), strengths(summits)))
    exposures = _exposure("E", wires, height, cells, limit_e), _exposure("H", wires, height, cells, limit_h)
    warnings = [] if whole else [f"the search stopped at the limit of {MAX_CELLS} cells, so it may have missed a lobe"]
    distances, segments = nearest_wire(wires, np.array([exposure.at for exposure in exposures]))
    if (close := distances < 10 * wires.radii[segments]).any():
        warnings.append(
            f"{wires.name(segments[close.argmax()])} is at the height of the survey, so the greatest field is that on "
            "its surface, which the thin-wire method gives only roughly"
        )
    return Survey(solution, power, height, exposures, cells.places, cells.values, tuple(warnings))


def _window(solution: Solution, height: float, strengths: _Strengths, limits: Reals) -> tuple[Reals, float]:
    """The centre and side of a square on whose rim the fields are well below their limits, and falling."""
    outline = solution._outline
    centre, extent = (outline.max(axis=0) + outline.min(axis=0))[:2] / 2, np.ptp(outline[:, :2], axis=0).max()
    rise, wavelength = abs(outline[:, 2] - height).max(), SPEED_OF_LIGHT / solution.frequency
    half = extent / 2 + max(2 * rise, extent / 2)
    # Beyond the last fringe that a ground makes, and the near zone of a long antenna, fields only fall.
    depth = np.ptp(solution._pattern.outline_with_image[:, 2])
    last_lobe = 2 * depth * (height if solution.antenna.ground else rise) / wavelength
    angles = np.linspace(0, 2 * math.pi, 64 + 8 * min(200, int(2 * math.pi * extent / wavelength)), endpoint=False)
    ring, enough, best = np.column_stack([np.cos(angles), np.sin(angles)]), half, np.zeros(2)
    for radius in half * np.sqrt(2) ** np.arange(2 * _MAX_WIDENINGS):
        rim = strengths(centre + radius * ring).max(axis=0)
        best = np.maximum(best, rim)
        if (rim > 0.6 * np.minimum(limits, best)).any():
            enough = radius * math.sqrt(2)
        elif radius > last_lobe:
            return centre, 2 * enough
    raise ModelError(f"the field is still above the limit {radius:.3g} m away, which is past the limit of the search")


def _cells(solution: Solution, height: float, strengths: _Strengths, limits: Reals) -> tuple[_Cells, bool]:
    """The cells, and whether all are as fine as they should be."""
    centre, size = _window(solution, height, strengths, limits)
    done, parents, best, count = [], centre[None], np.zeros(2), 0
    for level in range(64):
        places, size = (parents[:, None] + size * _QUARTERS).reshape(-1, 2), size / 2
        values = strengths(places)
        best, count = np.maximum(best, values.max(axis=0)), count + len(places)
        by_distance, by_lobes = _fineness(solution, np.column_stack([places, np.full(len(places), height)]))
        siblings = values.reshape(-1, 4, 2)
        strong = np.repeat((siblings.max(axis=1) > _WEAK * np.minimum(limits, best)).any(axis=1), 4)
        finest = np.minimum(by_distance, by_lobes)
        split = (size > np.where(strong, finest, by_distance)) | (level < 3)
        split |= _on_edge(siblings, limits) & (size * _EDGE_FINENESS > finest)
        if not split.any() or count + 4 * split.sum() > MAX_CELLS:
            break
        done.append(_Cells(places[~split], np.full(len(places), size)[~split], values[~split]))
        parents = places[split]
    return _joined(*done, _Cells(places, np.full(len(places), size), values)), not (strong & (size > finest)).any()


def _fineness(solution: Solution, points: Reals) -> tuple[Reals, Reals]:
    """The sides of cells that follow the fall of the field from the wires, and its lobes."""
    wires, wavelength = solution.antenna.wires, SPEED_OF_LIGHT / solution.frequency
    distances, segments = nearest_wire(wires, points)
    level = abs(wires.ends - wires.starts)[:, 2] < 0.2 * wires.lengths
    least = np.where(level, wires.lengths[level].sum() / _CELLS_ALONG_THE_WIRES, 10 * wires.radii)[segments]
    span = max(float(norm(np.ptp(solution._pattern.outline_with_image, axis=0))), 1e-9)
    lobes = wavelength * np.maximum(0.5, distances / span)
    return np.maximum(distances / _CELLS_TO_A_DISTANCE, least), lobes / _CELLS_TO_A_LOBE


def _on_edge(siblings: Reals, limits: Reals) -> Flags:
    """Whether a field may meet its limit in each cell, to judge by how it varies among its siblings."""
    near: Flags = abs(siblings - limits) <= np.ptp(siblings, axis=1, keepdims=True)
    return np.asarray(near.any(axis=2).ravel())


def _closest_approaches(wires: Wires, height: float) -> tuple[Reals, Reals]:
    """For each segment the place in the plane that is nearest, and its distance: a peak there may be very narrow."""
    axes = wires.ends - wires.starts
    level = abs(axes[:, 2]) < 1e-9 * wires.lengths
    fractions = np.where(level, 0.5, np.clip((height - wires.starts[:, 2]) / np.where(level, 1, axes[:, 2]), 0, 1))
    nearest = wires.starts + fractions[:, None] * axes
    gaps, headings = abs(nearest[:, 2] - height), np.arctan2(axes[:, 1], axes[:, 0])
    sideways = np.sqrt(np.maximum(wires.radii**2 - gaps**2, 0))  # to the surface, where the plane cuts the wire
    places = nearest[:, :2] + sideways[:, None] * np.column_stack([-np.sin(headings), np.cos(headings)])
    return places, np.maximum(gaps, wires.radii)


def _summit(strengths: _Strengths, cells: _Cells, field: int) -> Reals:
    """The place of the greatest field, by climbing from the best cells that are not neighbours."""
    places, sizes, values = cells
    remaining, seeds = values[:, field].copy(), []
    for _ in range(_SUMMITS):
        seeds.append(seed := int(remaining.argmax()))
        remaining[norm(places - places[seed]) < 2.5 * sizes[seed]] = -1
    best = places[seeds]
    for zoom in range(_ZOOMS):
        trials = best[:, None] + _STENCIL * sizes[seeds, None, None] * 0.6 ** (zoom + 1)
        levels = strengths(trials.reshape(-1, 2))[:, field].reshape(len(best), -1)
        best = trials[np.arange(len(best)), levels.argmax(axis=1)]
    return np.asarray(best[levels.max(axis=1).argmax()])


def _exposure(field: Literal["E", "H"], wires: Wires, height: float, cells: _Cells, limit: float | None) -> Exposure:
    places, sizes, values = cells.places, cells.sizes, cells.values[:, "EH".index(field)]
    x, y = map(float, places[values.argmax()])
    greatest = float(values.max())
    if limit is None or greatest <= limit:
        return Exposure(field, greatest, (x, y, height), limit)
    # The line lies between the last centre above the limit and the next one, so a whole side is added.
    inside, margins = places[values > limit], sizes[values > limit]
    area = float(np.sum(margins**2))
    low, high = (inside - margins[:, None]).min(axis=0), (inside + margins[:, None]).max(axis=0)
    bounds = float(low[0]), float(high[0]), float(low[1]), float(high[1])
    distance = float(np.max(_horizontal_distances(wires, inside) + margins))
    return Exposure(field, greatest, (x, y, height), limit, area, bounds, distance)


def _horizontal_distances(wires: Wires, places: Reals) -> Reals:
    """The distance from the wires as seen from above."""
    flat = np.array([1.0, 1.0, 0.0])
    shadows = Wires(wires.starts * flat, wires.ends * flat + [0, 0, 1e-6], wires.radii)  # an upright one needs a length
    return nearest_wire(shadows, np.column_stack([places, np.zeros(len(places))]))[0]
