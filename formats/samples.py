"""Tables of tangential E and H on a sphere. docs/waves.md has the columns."""

import re
from array import array
from collections.abc import Iterator
from dataclasses import dataclass
from math import pi, radians
from os import PathLike
from pathlib import Path

import numpy as np

from emproof.formats.files import whole_file
from emproof.formats.table import Table, read_table
from emproof.formats.table.header import as_symbol
from emproof.numerics.arrays import Complexes, Indices, Reals
from emproof.numerics.errors import ModelError
from emproof.numerics.waves import Finding, Grid, Samples
from emproof.numerics.waves.grid import GRID_KINDS, MAX_AZIMUTHS, MAX_RINGS, GridKind, ring_angles
from emproof.verify.errors import InputError

__all__ = ["read_samples", "write_samples"]

ANGLES = ("theta_deg", "phi_deg")
ELECTRIC = ("e_theta_re", "e_theta_im", "e_phi_re", "e_phi_im")
MAGNETIC = ("h_theta_re", "h_theta_im", "h_phi_re", "h_phi_im")
_UNITS = {
    "theta": r"deg\.?|degrees?|°",
    "phi": r"deg\.?|degrees?|°",
    "e": "V/m",
    "h": "A/m",
}  # by a column's first word
_LIKE_A_FIELD = re.compile(
    r"(?:(?:re|im|real|imag|abs|mag|ang|arg|phase|emw)_?)*r?[ehb](?:_?field)?(?:_?(?:th|ph|rho|θ|φ).*|_?[rtpxyz]?(?:_.*|re|im))?"
    r"|r?[ehb]_?[rtpxyz]|.*(?:electric|magnetic|field).*|.*_(?:re|im)",
    re.IGNORECASE,
)
MAX_ROWS = MAX_RINGS * (MAX_AZIMUTHS + 1)
_LARGEST_NUMBER = 1e90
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
            more = f" or {len(missing) - 1} more" * (len(missing) > 1)
            nearest = int(abs(values - missing[0]).argmin())
            return axis.error(nearest, f"a hole in the grid: no row has {name} = {missing[0]:g}{more}; {need}")
    hint = "; are the angles in radians?" * in_radians
    counted = f"{len(values)} value{'s' * (len(values) > 1)}"
    return axis.error(0, f"{name} has {counted} from {values[0]:g} to {values[-1]:g}, but {need}{hint}")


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


def _check_units(path: Path, table: Table) -> None:
    for name, unit in table.units.items():
        if not re.fullmatch(expected := _UNITS[name.partition("_")[0]], unit, re.IGNORECASE):
            needed = "degrees" if name in ANGLES else expected
            raise InputError(f"{path}: the column {name} is in {unit}; units are not converted, so give it in {needed}")


def _doubts(table: Table) -> Iterator[Finding]:
    if fields := [name for name in table.unused if _LIKE_A_FIELD.fullmatch(as_symbol(name))]:
        hint = f"; H goes by the names {', '.join(MAGNETIC)}" * (MAGNETIC[0] not in table.columns)
        yield Finding("unused-columns", f"these columns look like a field, but are not used: {', '.join(fields)}{hint}")
    if table.skipped.count:
        yield Finding("skipped-lines", str(table.skipped))


def _read_rows(path: Path, table: Table) -> tuple[Indices, Reals, Complexes]:
    """The line, the two angles and the two or four components of each row."""
    if any(name in table.columns for name in MAGNETIC):
        if not set(MAGNETIC) <= set(table.columns):
            read_table(path, ANGLES + ELECTRIC + MAGNETIC)  # names the missing column and its line
        columns = [*ANGLES, *ELECTRIC, *MAGNETIC]
    else:
        columns = [*ANGLES, *ELECTRIC]
    lines, values = array("q"), array("d")
    for line, cells in table.rows:
        if len(lines) == MAX_ROWS:
            raise InputError(f"{path}, line {line}: past the limit of {MAX_ROWS} rows")
        lines.append(line)
        values.extend([float(cells[name]) for name in columns])
    rows = np.frombuffer(values).reshape(len(lines), -1)
    for row, column in np.argwhere(abs(rows) > _LARGEST_NUMBER)[:1]:
        raise InputError(f"{path}, line {lines[row]}, column {columns[column]}: past the limit of {_LARGEST_NUMBER:g}")
    return np.frombuffer(lines, np.int64), rows[:, :2], np.ascontiguousarray(rows[:, 2:]).view(complex)


def _one_per_point(path: Path, lines: Indices, angles: Reals, fields: Complexes, point: Indices) -> Complexes:
    """The mean of the rows of each point, once they are seen to agree."""
    _, first, inverse, counts = np.unique(point, return_index=True, return_inverse=True, return_counts=True)
    twin = first[inverse]
    same_angles = abs(angles - angles[twin]).max(axis=1) < 2 * _ROUNDING
    largest = abs(fields).reshape(len(fields), -1, 2).max(axis=(0, 2)).repeat(2)  # of E and of H
    allowed = np.outer(np.where(same_angles, _REPEAT_TOLERANCE, _SEAM_TOLERANCE), largest)
    for row in np.flatnonzero((abs(fields - fields[twin]) > allowed).any(axis=1))[:1]:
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
        more = f", nor {len(holes) - 1} more points" * (len(holes) > 1)
        raise InputError(
            f"{theta.path}, line {theta.lines[abs(point - holes[0]).argmin()]}: a hole in the grid beside this row: "
            f"no row has theta_deg = {theta.values[ring]:g} with phi_deg = {azimuth:g}{more}"
        )


def read_samples(path: str | PathLike[str]) -> Samples:
    """Read tangential E, and H if it is there, from rows in any order, and recognise their grid.

    Raises `InputError` with file, line and cause for a missing column, a cell that is no finite number, a hole in
    the grid or a point off it.
    """
    return samples_and_doubts(Path(path))[0]


def samples_and_doubts(path: Path) -> tuple[Samples, tuple[Finding, ...]]:
    """As `read_samples`, with what the file holds that was left out and may have been meant."""
    table = read_table(path, ANGLES + ELECTRIC, MAGNETIC)
    _check_units(path, table)
    return _on_a_grid(path, *_read_rows(path, table)), tuple(_doubts(table))


def _on_a_grid(path: Path, lines: Indices, angles: Reals, fields: Complexes) -> Samples:
    for row in np.flatnonzero(abs(angles[:, 0]) > 180 + _ROUNDING)[:1]:
        raise InputError(f"{path}, line {lines[row]}: theta_deg = {angles[row, 0]:g} is not between -180 and 180")
    lines, angles, fields, polar, azimuth = _unfold(lines, angles, fields)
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


def _unfold(lines: Indices, angles: Reals, fields: Complexes) -> tuple[Indices, Reals, Complexes, Reals, Reals]:
    """Bring scans over θ from -180° to 180° to the half plane φ + 180°, where both unit vectors are reversed."""
    behind = angles[:, 0] < -_ROUNDING
    if behind.any():  # such a scan passes the north pole once, and that row serves both half planes
        pole = np.flatnonzero(abs(angles[:, 0]) <= _ROUNDING)
        rows = np.concatenate([np.arange(len(lines)), pole])
        lines, angles, fields = lines[rows], angles[rows], fields[rows]
        behind = np.concatenate([behind, np.ones(len(pole), bool)])
    return lines, angles, np.where(behind[:, None], -fields, fields), abs(angles[:, 0]), angles[:, 1] + 180 * behind


def write_samples(path: str | PathLike[str], samples: Samples) -> None:
    """Write `samples` as a table that `read_samples` reads, whole or not at all."""
    fields = samples.e if samples.h is None else np.concatenate([samples.e, samples.h])
    angles = np.degrees(np.meshgrid(samples.grid.theta, samples.grid.phi, indexing="ij")).reshape(2, -1).T
    values = np.ascontiguousarray(fields.reshape(len(fields), -1).T, complex).view(float)
    header = ",".join((ANGLES + ELECTRIC + MAGNETIC)[: 2 + values.shape[1]])
    with whole_file(Path(path)) as scratch:
        np.savetxt(scratch, np.hstack([angles, values]), fmt="%.14g", delimiter=",", header=header, comments="")
