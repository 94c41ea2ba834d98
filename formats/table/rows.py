"""The rows under a table's header, without the comments, rules and repeated headers between them."""

import csv
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from emproof.formats.table.cells import CellError, Numbers, times_power_of_ten
from emproof.formats.table.header import (
    Header,
    may_be_header,
    readings,
)
from emproof.formats.table.lines import (
    COMMON_FACTOR,
    RULE_OR_EMPTY,
    VARIABLE_NAME,
    Line,
    split,
    uncommented,
)
from emproof.verify.errors import InputError
from emproof.verify.wording import counted, shortened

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
            if self.count <= _LISTED_LINES:
                self.lines.append(line[0])

    def __str__(self) -> str:
        listed = ", ".join(map(str, self.lines)) + (", ..." if self.count > len(self.lines) else "")
        if self.count == 1:
            return f"1 line that looks like data was skipped as a comment or a title: line {listed}"
        return f"{self.count} lines that look like data were skipped as comments or titles: lines {listed}"


class Source(NamedTuple):
    name: Path  # for messages
    header: Header
    above: Sequence[Line]
    below: Iterator[Line]


def _is_header_again(source: Source, line: Line, *, commented: bool) -> bool:
    """Whether the line repeats the header. Raises if it gives the columns other places or units."""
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


def _wrong_cell_count(source: Source, number: int, count: int) -> InputError:
    header, hint = source.header, ""
    if header.separator == "," and count > len(header.names):
        hint = "; numbers with a comma in them need quotes, or semicolons between the cells"
    return InputError(
        f"{source.name}, line {number}: {counted(count, 'cell')}, "
        f"but the header in line {header.line} has {len(header.names)}{hint}"
    )


def _records(source: Source, skipped: Skipped) -> Iterator[tuple[int, list[str], int]]:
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
            raise _wrong_cell_count(source, number, len(cells))
        if power and last and number > last + 1:
            raise InputError(
                f"{source.name}, line {number}: does the factor 1e{power} still hold after the gap? Repeat it"
            )
        last = number
        yield number, cells, power


def read_rows(source: Source, numbers: Numbers, skipped: Skipped) -> Iterator[Row]:
    path, header, any_row = source.name, source.header, False
    for number, cells, power in _records(source, skipped):
        row = Row(number, {})
        for name, (place,) in header.places.items():
            text = cells[place]
            try:
                cell = numbers.read(text, number)
            except CellError as error:
                cause = f"{shortened(text, _SHOWN_CHARACTERS)!r} {error}" if text else "the cell is empty"
                if not any_row and not header.has_number(cells) and not text.startswith("#"):
                    cause += "; units are not converted, so if this is a row of units, start it with #"
                raise InputError(f"{path}, line {number}, column {name}: {cause}") from None
            row.cells[name] = times_power_of_ten(cell, power) if power else cell
        any_row = True
        yield row
    if not any_row:
        raise InputError(
            f"{path}: no rows under the header in line {header.line}" + (f"; {skipped}" if skipped.count else "")
        )
    # Spreadsheets write semicolons exactly where the comma is the decimal mark.
    if header.separator != ";" and (doubt := numbers.doubtful_comma()):
        raise InputError(
            f"{path}, line {doubt[0]}: {doubt[1]!r} is ambiguous, as its comma may mark decimals or thousands; "
            "write a decimal point, and no thousands separators"
        )
