"""The one reader of tables, as solvers write them and as people save them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice
from os import PathLike
from pathlib import Path

from emproof.formats.decoding import read_lines
from emproof.formats.table.cells import Numbers
from emproof.formats.table.header import (
    MAX_HEADER_LINE,
    Label,
    NoHeaderError,
    find_header,
)
from emproof.formats.table.lines import (
    BLANKS,
    SEPARATORS,
    Line,
)
from emproof.formats.table.rows import Row, Skipped, Source, read_rows
from emproof.formats.table.workbook import is_workbook, read_sheets
from emproof.verify.errors import InputError, did_you_mean

__all__ = ["Row", "Table", "read_table"]


@dataclass(frozen=True)
class Table:
    """The wanted columns that the file has, its rows, which can be gone through once, and its header as written."""

    columns: tuple[str, ...]
    rows: Iterator[Row]
    header: tuple[str, ...]
    units: Mapping[str, str] = field(default_factory=dict)
    """Of the wanted columns whose header states one. Cells are never converted."""
    unused: tuple[str, ...] = ()
    """The cells of the header that name no wanted column."""
    skipped: Skipped = field(default_factory=Skipped)
    """Complete once every row has been read."""

    @property
    def names(self) -> tuple[str, ...]:
        """The header without its units."""
        return tuple(Label.read(text).name for text in self.header)


def read_table(
    path: str | PathLike[str],
    columns: Sequence[str],
    optional: Sequence[str] = (),
    *,
    complex_cells: bool = False,
    non_finite: bool = False,
) -> Table:
    """Stream the named columns of a table of numbers, whatever its packing, encoding, separator and decimal mark.

    The header is the line that names all `columns`; those in `optional` are read if it names them too. Cells are
    real and finite, unless `complex_cells` allows `1.5+0.01j`, or `non_finite` lets NaN and infinity in as "nan".
    Of an .xlsx workbook, the sheet with such a header is read, or the one named as in `book.xlsx::Sheet2`.

    Raises `InputError` with file, line and cause: at once for the header, and while the rows are read for all else.
    A table without rows and a decimal mark that stays ambiguous show only at the end, so read every row.
    """
    source = _open(Path(path), columns, optional)
    header, skipped = source.header, Skipped()
    for name, places in header.places.items():
        if len(places) > 1:
            where = " and ".join(str(place + 1) for place in places)
            raise InputError(f"{source.name}, line {header.line}: columns {where} could each be {name}; rename one")
    for line in source.above:
        skipped.note(line, header)
    numbers = Numbers(complex_cells, non_finite, bare_pairs=header.separator == BLANKS)
    unused = tuple(name for place, name in enumerate(header.names) if [place] not in header.places.values())
    rows = read_rows(source, numbers, skipped)
    return Table(tuple(header.places), rows, tuple(header.names), header.units, unused, skipped)


def _open(path: Path, columns: Sequence[str], optional: Sequence[str]) -> Source:
    def with_header(name: Path, lines: Iterator[Line], separators: Sequence[str]) -> Source:
        start = list(islice(lines, MAX_HEADER_LINE))
        header = find_header(name, start, separators, columns, optional)
        return Source(name, header, start[: header.line - 1], chain(start[header.line :], lines))

    book, _, chosen = (path, "", "") if is_workbook(path) else str(path).partition("::")
    if not is_workbook(Path(book)):
        return with_header(path, read_lines(path), SEPARATORS)
    sheets = read_sheets(Path(book))
    if chosen and chosen not in sheets:
        raise InputError(
            f"{book} has no sheet {chosen}{did_you_mean(chosen, sheets) or '; it has ' + ', '.join(sheets)}"
        )
    found, failures = {}, [NoHeaderError(f"{book}: the workbook is empty", -1)]
    for name in [chosen] if chosen else sheets:
        try:
            found[name] = with_header(Path(f"{book}::{name}" if len(sheets) > 1 else book), sheets[name], ["\t"])
        except NoHeaderError as error:
            failures.append(error)
    if not found:
        raise max(failures, key=lambda error: error.found)
    if len(found) > 1:
        raise InputError(
            f"{book}: the sheets {', '.join(found)} all have the columns; name one, as in {book}::{min(found)}"
        )
    return found.popitem()[1]
