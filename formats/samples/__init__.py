"""Tables of tangential E and H on a sphere. docs/waves.md has the columns."""

import re
from array import array
from collections.abc import Iterator
from os import PathLike
from pathlib import Path

import numpy as np

from emproof.formats.files import whole_file
from emproof.formats.samples.grid import on_a_grid
from emproof.formats.table import Table, read_table
from emproof.formats.table.header import as_symbol
from emproof.numerics.arrays import Complexes, Indices, Reals
from emproof.numerics.waves import Finding, Samples
from emproof.numerics.waves.grid import MAX_AZIMUTHS, MAX_RINGS
from emproof.verify.errors import InputError

__all__ = ["read_samples", "write_samples"]

ANGLES = ("theta_deg", "phi_deg")
ELECTRIC = ("e_theta_re", "e_theta_im", "e_phi_re", "e_phi_im")
MAGNETIC = ("h_theta_re", "h_theta_im", "h_phi_re", "h_phi_im")
_DEGREES = r"deg\.?|degrees?|°"
_UNITS = {"theta": _DEGREES, "phi": _DEGREES, "e": "V/m", "h": "A/m"}  # by a column's first word
_LIKE_A_FIELD = re.compile(
    r"(?:(?:re|im|real|imag|abs|mag|ang|arg|phase|emw)_?)*r?[ehb](?:_?field)?(?:_?(?:th|ph|rho|θ|φ).*|_?[rtpxyz]?(?:_.*|re|im))?"
    r"|r?[ehb]_?[rtpxyz]|.*(?:electric|magnetic|field).*|.*_(?:re|im)",
    re.IGNORECASE,
)
MAX_ROWS = MAX_RINGS * (MAX_AZIMUTHS + 1)
_LARGEST_NUMBER = 1e90


def _check_units(path: Path, table: Table) -> None:
    for name, unit in table.units.items():
        if not re.fullmatch(expected := _UNITS[name.partition("_")[0]], unit, re.IGNORECASE):
            needed = "degrees" if name in ANGLES else expected
            raise InputError(f"{path}: the column {name} is in {unit}; units are not converted, so give it in {needed}")


def _doubts(table: Table) -> Iterator[Finding]:
    if fields := [name for name in table.unused if _LIKE_A_FIELD.fullmatch(as_symbol(name))]:
        hint = "" if MAGNETIC[0] in table.columns else f"; H goes by the names {', '.join(MAGNETIC)}"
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
    if len(too_large := np.argwhere(abs(rows) > _LARGEST_NUMBER)):
        row, column = too_large[0]
        raise InputError(f"{path}, line {lines[row]}, column {columns[column]}: past the limit of {_LARGEST_NUMBER:g}")
    return np.frombuffer(lines, np.int64), rows[:, :2], np.ascontiguousarray(rows[:, 2:]).view(complex)


def read_samples(path: str | PathLike[str]) -> Samples:
    """Read tangential E, and H if it is there, from rows in any order, and recognise their grid.

    Raises `InputError` with file, line and cause for a missing column, a cell that is no finite number, a hole in
    the grid or a point off it.
    """
    return samples_and_doubts(Path(path))[0]


def samples_and_doubts(path: Path) -> tuple[Samples, tuple[Finding, ...]]:
    """As `read_samples`, with warnings about columns and lines that were left out, but look like data."""
    table = read_table(path, ANGLES + ELECTRIC, MAGNETIC)
    _check_units(path, table)
    return on_a_grid(path, *_read_rows(path, table)), tuple(_doubts(table))


def write_samples(path: str | PathLike[str], samples: Samples) -> None:
    """Write `samples` as a table that `read_samples` reads, whole or not at all."""
    fields = samples.e if samples.h is None else np.concatenate([samples.e, samples.h])
    angles = np.degrees(np.meshgrid(samples.grid.theta, samples.grid.phi, indexing="ij")).reshape(2, -1).T
    values = np.ascontiguousarray(fields.reshape(len(fields), -1).T, complex).view(float)
    header = ",".join((ANGLES + ELECTRIC + MAGNETIC)[: 2 + values.shape[1]])
    with whole_file(Path(path)) as scratch:
        np.savetxt(scratch, np.hstack([angles, values]), fmt="%.14g", delimiter=",", header=header, comments="")
