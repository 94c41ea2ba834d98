"""The one reader of tables, as solvers write them and as people save them."""

import csv
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from emproof.formats.decoding import read_lines
from emproof.formats.table.cells import CellError, Numbers, times_power_of_ten
from emproof.formats.table.header import (
    MAX_HEADER_LINE,
    Header,
    Label,
    NoHeaderError,
    find_header,
    may_be_header,
    readings,
)
from emproof.formats.table.lines import (
    BLANKS,
    COMMON_FACTOR,
    RULE_OR_EMPTY,
    SEPARATORS,
    VARIABLE_NAME,
    Line,
    split,
    uncommented,
)
from emproof.formats.table.workbook import is_workbook, read_sheets
from emproof.verify.errors import InputError, did_you_mean

__all__ = ["Row", "Table", "read_table"]

_SHOWN_CHARACTERS = 60
_LISTED_LINES = 5


class Row(NamedTuple):
    """A row's line in the file, from 1, and its cells by column name.

    A cell is text that `float` or `Fraction` reads (`complex`, if it ends in `j`), with the digits as printed.
    """

    line: int
    cells: dict[str, str]


@dataclass
class Skipped:
    """The lines that look like rows, but are comments or stand above the header: their number, and the first few."""

    count: int = 0
    lines: list[int] = field(default_factory=list)

    def note(self, line: Line, header: Header) -> None:
        if any(header.has_only_numbers(header.cells(text)) for text in (line[1], uncommented(line[1]))):
            self.count += 1
            self.lines += [line[0]] * (self.count <= _LISTED_LINES)

    def __str__(self) -> str:
        listed = ", ".join(map(str, self.lines)) + ", ..." * (self.count > len(self.lines))
        if self.count == 1:
            return f"1 line that looks like data was skipped as a comment or a title: line {listed}"
        return f"{self.count} lines that look like data were skipped as comments or titles: lines {listed}"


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


class _Source(NamedTuple):
    name: Path  # for messages
    header: Header
    above: Sequence[Line]
    below: Iterator[Line]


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
    rows = _rows(source, numbers, skipped)
    return Table(tuple(header.places), rows, tuple(header.names), header.units, unused, skipped)


def _open(path: Path, columns: Sequence[str], optional: Sequence[str]) -> _Source:
    def with_header(name: Path, lines: Iterator[Line], separators: Sequence[str]) -> _Source:
        start = list(islice(lines, MAX_HEADER_LINE))
        header = find_header(name, start, separators, columns, optional)
        return _Source(name, header, start[: header.line - 1], chain(start[header.line :], lines))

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


def _is_header_again(source: _Source, line: Line, *, commented: bool) -> bool:
    """Raises if it is a header that gives the columns other places or units."""
    header = source.header
    for other in readings(line, header.separator, list(header.places)):
        if other.names == header.names:
            return True
        if other.places.keys() != header.places.keys() or len(other.names) != len(header.names):
            continue
        if (other.places, other.units) == (header.places, header.units):
            return True
        # Under a header that is no comment, a comment with other words in it is prose.
        if header.is_commented or not commented or sorted(other.names) == sorted(header.names):
            change = "another order" if other.places != header.places else "other units"
            raise InputError(
                f"{source.name}, line {line[0]}: this header has the columns of line {header.line} in {change}; "
                "split the file here"
            )
    return False


def _misfit(source: _Source, number: int, count: int) -> InputError:
    header, hint = source.header, ""
    if header.separator == "," and count > len(header.names):
        hint = "; numbers with a comma in them need quotes, or semicolons between the cells"
    return InputError(
        f"{source.name}, line {number}: {count} cell{'s' * (count != 1)}, "
        f"but the header in line {header.line} has {len(header.names)}{hint}"
    )


def _records(source: _Source, skipped: Skipped) -> Iterator[tuple[int, list[str], int]]:
    """The line and cells of each row under the header, and the power of ten that MATLAB has taken out of them."""
    header, power, last = source.header, 0, 0
    for line in source.below:
        number, text = line
        if RULE_OR_EMPTY.fullmatch(text):
            continue
        if not last and (VARIABLE_NAME.fullmatch(text) or header.names_the_index(line)):
            continue
        if header.is_comment(text):
            if not (last and may_be_header(text) and _is_header_again(source, line, commented=True)):
                skipped.note(line, header)
            continue
        if factor := COMMON_FACTOR.fullmatch(text):
            power, last = int(factor[1]), 0
            continue
        try:
            cells = header.without_index(text, split(text, header.separator, source.below))
        except csv.Error:
            raise InputError(
                f"{source.name}, line {number}: a quoted cell does not end with its closing quote"
            ) from None
        if not header.has_number(cells) and _is_header_again(source, line, commented=False):
            power = 0
            continue
        if not header.fits(cells):
            raise _misfit(source, number, len(cells))
        if power and last and number > last + 1:
            raise InputError(
                f"{source.name}, line {number}: does the factor 1e{power} still hold after the gap? Repeat it"
            )
        last = number
        yield number, cells, power


def _rows(source: _Source, numbers: Numbers, skipped: Skipped) -> Iterator[Row]:
    path, header, any_row = source.name, source.header, False
    for number, cells, power in _records(source, skipped):
        row = Row(number, {})
        for name, (place,) in header.places.items():
            text = cells[place]
            try:
                cell = numbers.read(text, number)
            except CellError as error:
                shown = text[:_SHOWN_CHARACTERS] + "..." * (len(text) > _SHOWN_CHARACTERS)
                cause = f"{shown!r} {error}" if text else "the cell is empty"
                if not any_row and not header.has_number(cells) and not text.startswith("#"):
                    cause += "; units are not converted, so if this is a row of units, start it with #"
                raise InputError(f"{path}, line {number}, column {name}: {cause}") from None
            row.cells[name] = times_power_of_ten(cell, power) if power else cell
        any_row = True
        yield row
    if not any_row:
        raise InputError(
            f"{path}: no rows under the header in line {header.line}" + f"; {skipped}" * bool(skipped.count)
        )
    # Spreadsheets write semicolons exactly where the comma is the decimal mark.
    if header.separator != ";" and (doubt := numbers.doubtful_comma()):
        raise InputError(
            f"{path}, line {doubt[0]}: {doubt[1]!r} is ambiguous, as its comma may mark decimals or thousands; "
            "write a decimal point, and no thousands separators"
        )
