"""Recognises the grid on the sphere that the rows of a table lie on, or says in which line they miss it."""

from dataclasses import dataclass
from math import pi, radians
from pathlib import Path

import numpy as np

from emproof.numerics.arrays import Complexes, Indices, Reals
from emproof.numerics.errors import ModelError
from emproof.numerics.waves import Grid, Samples
from emproof.numerics.waves.grid import GRID_KINDS, MAX_RINGS, GridKind, ring_angles
from emproof.verify.errors import InputError
from emproof.verify.wording import counted

_ROUNDING = 0.006  # degrees: angles may be printed with two decimals
# Shares of the largest field. A seam is measured twice, but a row that merely stands twice must be the same.
_SEAM_TOLERANCE, _REPEAT_TOLERANCE = 0.1, 1e-9


@dataclass(frozen=True)
class _Axis:
    """The distinct values of an angle, rising, which of them each row has, and the line of each row."""

    path: Path
    name: str
    values: Reals
    of_row: Indices
    lines: Indices

    def error(self, place: int, cause: str) -> InputError:
        return InputError(f"{self.path}, line {self.lines[self.of_row == place][0]}: {cause}")


def _axis(path: Path, name: str, angles: Reals, lines: Indices) -> _Axis:
    distinct, inverse = np.unique(angles, return_inverse=True)
    of_row = np.concatenate([[0], np.cumsum(np.diff(distinct) > 2 * _ROUNDING)])[inverse]
    values = np.bincount(of_row, angles) / np.bincount(of_row)
    axis = _Axis(path, name, values, of_row, lines)
    if (spread := abs(angles - values[of_row])).max() > 2 * _ROUNDING:
        row = spread.argmax()
        raise InputError(f"{path}, line {lines[row]}: {name} = {angles[row]:g} lies off the grid of the other rows")
    return axis


def _irregular(axis: _Axis, span: int, need: str) -> InputError:
    """Say why the values are no grid: a stray value, a missing one, or neither."""
    name, values, rows = axis.name, axis.values, np.bincount(axis.of_row)
    usual = values[rows > rows.max() / 2]
    in_radians = bool(0 < values[-1] < 2.01 * pi)
    if len(usual) > 1 and not in_radians:
        count = max(1, round(span / np.quantile(np.diff(usual), 0.25, method="lower")))
        step, rough = span / count, 4 * _ROUNDING
        start = usual[0] % step if span == 360 or abs(usual[0] % step - step / 2) < rough else 0
        start -= step * (step - start < rough)
        places = np.round((values - start) / step)
        off = abs(values - start - places * step) > rough
        if off.any() and (rows[off] <= rows.max() / 2).all():
            stray = int(off.argmax())
            return axis.error(stray, f"{name} = {values[stray]:g} lies off the grid of the other rows")
        missing = start + step * np.setdiff1d(np.arange(count + (span == 180 and start == 0)), places)
        if len(missing) and not off.any():
            more = f" or {len(missing) - 1} more" if len(missing) > 1 else ""
            nearest = int(abs(values - missing[0]).argmin())
            return axis.error(nearest, f"a hole in the grid: no row has {name} = {missing[0]:g}{more}; {need}")
    hint = "; are the angles in radians?" if in_radians else ""
    found = f"{counted(len(values), 'value')} from {values[0]:g} to {values[-1]:g}"
    return axis.error(0, f"{name} has {found}, but {need}{hint}")


def _kind(theta: _Axis) -> GridKind:
    rings = len(theta.values)
    if rings > MAX_RINGS:
        raise theta.error(MAX_RINGS, f"{rings} values of theta_deg are past the limit of {MAX_RINGS}")
    misses = {kind: abs(np.degrees(ring_angles(kind, rings)) - theta.values).max() for kind in GRID_KINDS}
    kind = min(misses, key=misses.__getitem__)
    if misses[kind] > _ROUNDING:
        raise _irregular(theta, 180, "θ must cover 0° to 180° in equal steps or on Gauss-Legendre nodes")
    return kind


def _first_phi(phi: _Axis) -> float:
    offsets = phi.values - np.linspace(0, 360, len(phi.values), endpoint=False)
    if np.ptp(offsets) > 2 * _ROUNDING:
        raise _irregular(phi, 360, "φ must go round the circle in equal steps")
    # Rounded angles stand for the nearest of the usual grids, which pass through 0° or half a step beside it.
    half_step = 180 / len(offsets)
    usual = half_step * round(offsets.mean() / half_step)
    return radians(usual if abs(offsets - usual).max() <= _ROUNDING else offsets.mean())


def _one_per_point(path: Path, lines: Indices, angles: Reals, fields: Complexes, point: Indices) -> Complexes:
    """The mean of the rows of each point, once they are seen to agree."""
    _, first, inverse, counts = np.unique(point, return_index=True, return_inverse=True, return_counts=True)
    twin = first[inverse]
    same_angles = abs(angles - angles[twin]).max(axis=1) < 2 * _ROUNDING
    largest = abs(fields).reshape(len(fields), -1, 2).max(axis=(0, 2)).repeat(2)  # of E and of H
    allowed = np.outer(np.where(same_angles, _REPEAT_TOLERANCE, _SEAM_TOLERANCE), largest)
    if (conflicts := (abs(fields - fields[twin]) > allowed).any(axis=1)).any():
        row = conflicts.argmax()
        raise InputError(
            f"{path}, line {lines[row]}: this is the point of line {lines[twin[row]]} again, with another field; "
            "a file holds one frequency on one sphere"
        )
    sums = np.zeros((len(first), fields.shape[1]), complex)
    np.add.at(sums, inverse, fields)
    return np.asarray(sums / counts[:, None])


def _check_holes(theta: _Axis, phi: _Axis, point: Indices, *, signed_phi: bool) -> None:
    azimuths = len(phi.values)
    holes = np.flatnonzero(np.bincount(point, minlength=len(theta.values) * azimuths) == 0)
    if len(holes):
        ring, place = divmod(int(holes[0]), azimuths)
        azimuth = phi.values[place] - 360 * (signed_phi and phi.values[place] > 180)
        more = f", nor {len(holes) - 1} more points" if len(holes) > 1 else ""
        raise InputError(
            f"{theta.path}, line {theta.lines[abs(point - holes[0]).argmin()]}: a hole in the grid beside this row: "
            f"no row has theta_deg = {theta.values[ring]:g} with phi_deg = {azimuth:g}{more}"
        )


def on_a_grid(path: Path, lines: Indices, angles: Reals, fields: Complexes) -> Samples:
    if (beyond := abs(angles[:, 0]) > 180 + _ROUNDING).any():
        row = beyond.argmax()
        raise InputError(f"{path}, line {lines[row]}: theta_deg = {angles[row, 0]:g} is not between -180 and 180")
    behind = angles[:, 0] < -_ROUNDING
    if behind.any():  # a scan over θ from -180° passes the north pole once, and that row serves both half planes
        pole = np.flatnonzero(abs(angles[:, 0]) <= _ROUNDING)
        rows = np.concatenate([np.arange(len(lines)), pole])
        lines, angles, fields = lines[rows], angles[rows], fields[rows]
        behind = np.concatenate([behind, np.ones(len(pole), bool)])
    # A negative θ lies in the half plane φ + 180°, where both unit vectors are reversed.
    fields, polar, azimuth = np.where(behind[:, None], -fields, fields), abs(angles[:, 0]), angles[:, 1] + 180 * behind
    theta = _axis(path, "theta_deg", polar, lines)
    phi = _axis(path, "phi_deg", (azimuth + _ROUNDING) % 360 - _ROUNDING, lines)
    try:
        grid = Grid(_kind(theta), len(theta.values), len(phi.values), _first_phi(phi))
    except ModelError as error:
        raise InputError(f"{path}, line {lines[0]}: {error}") from None
    point = theta.of_row * grid.azimuths + phi.of_row
    _check_holes(theta, phi, point, signed_phi=bool(angles[:, 1].min() < -_ROUNDING))
    components = _one_per_point(path, lines, angles, fields, point).T.reshape(-1, grid.rings, grid.azimuths)
    return Samples(grid, components[:2], components[2:] if len(components) > 2 else None)
