"""The one reader of delimited tables, as solvers write them and as people save them."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from emproof.formats.cells import CellError, Numbers, looks_numeric
from emproof.formats.files import read_lines
from emproof.verify.errors import InputError, did_you_mean
from emproof.verify.language.vocabulary import GREEK

__all__ = ["Row", "Table", "read_table"]

MAX_HEADER_LINE = 1000

_BLANKS = " "
_SEPARATORS = ("\t", ";", ",", "|", _BLANKS)
_COMMENT_MARK = re.compile(r"\s*(?:[#%!]+|//)")
_SPREADSHEET_ERROR = re.compile(r"\s*#(?:N/A|NV\b|[A-Z/0]+[!?]|#+[,;\t])")
_NUMBERED_LABEL = re.compile(r"\s*#\d+[,;\t| ]")
_RULE_OR_EMPTY = re.compile(r'[\s,;|"]*|[-=_+:|\s]*[-=_]{3}[-=_+:|\s]*|\s*```\w*\s*')
_WORD = re.compile(r'"[^"]*"|\([^()]*\)(?!\S)|[^ \t]+')
_SPELLED_OUT = str.maketrans(GREEK)  # as in a statement, where θ is theta
_SHOWN_CHARACTERS = 60

_Line = tuple[int, str]


class Row(NamedTuple):
    """A row's line in the file, from 1, and its cells by column name.

    A cell is text that `float` or `Fraction` reads (`complex`, if it ends in `j`), with the digits as printed.
    """

    line: int
    cells: dict[str, str]


@dataclass(frozen=True)
class Table:
    """The wanted columns that the file has, its rows, which can be gone through once, and its header as written."""

    columns: tuple[str, ...]
    rows: Iterator[Row]
    header: tuple[str, ...]


@dataclass(frozen=True)
class _Header:
    line: int
    separator: str
    names: list[str]
    places: dict[str, list[int]]  # for each wanted column that is there, the cells that may be it

    def fits(self, cells: Sequence[str]) -> bool:
        return len(cells) >= len(self.names) and not any(cells[len(self.names) :])


def read_table(
    path: str | PathLike[str],
    columns: Sequence[str],
    optional: Sequence[str] = (),
    *,
    complex_cells: bool = False,
    non_finite: bool = False,
) -> Table:
    """Stream the named columns of a table of numbers, whatever its encoding, separator and decimal mark.

    The header is the line that names all `columns`; those in `optional` are read if it names them too. Cells are
    real and finite, unless `complex_cells` allows `1.5+0.01j`, or `non_finite` lets NaN and infinity in as "nan".

    Raises `InputError` with file, line and cause: at once for the header, and while the rows are read for all else.
    A table without rows and a decimal mark that stays ambiguous show only at the end, so read every row.
    """
    path = Path(path)
    lines = read_lines(path)
    start = list(islice(lines, MAX_HEADER_LINE))
    header = _find_header(path, start, columns, optional)
    for name, places in header.places.items():
        if len(places) > 1:
            where = " and ".join(str(place + 1) for place in places)
            raise InputError(f"{path}, line {header.line}: columns {where} could each be {name}; rename one")
    body = chain(start[header.line :], lines)
    rows = _rows(path, header, body, Numbers(complex_cells, non_finite))
    return Table(tuple(header.places), rows, tuple(header.names))


def _split(text: str, separator: str, following: Iterable[_Line] = ()) -> list[str]:
    """The cells of a line. A quoted cell with a line break in it goes on into the `following` lines."""
    if separator == _BLANKS:
        return [word.strip('"').strip() for word in _WORD.findall(text.strip())]
    if '"' not in text:
        return [cell.strip() for cell in text.split(separator)]
    texts = chain([text], (more for _, more in following))
    tidy = (re.sub(rf'" +(?=[{separator}]|$)', '"', part) + "\n" for part in texts)
    return [cell.strip() for cell in next(csv.reader(tidy, delimiter=separator, skipinitialspace=True, strict=True))]


def _split_or_nothing(text: str, separator: str) -> list[str]:
    try:
        return _split(text, separator)
    except csv.Error:
        return []


def _as_header(line: _Line, separator: str, wanted: Sequence[str]) -> _Header:
    number, text = line
    mark = _COMMENT_MARK.match(text)  # numpy and gnuplot keep the header in a comment
    names = _split_or_nothing(text[mark.end() :] if mark else text, separator)
    while names and not names[-1]:
        names.pop()
    spelled, places = [cell.translate(_SPELLED_OUT) for cell in names], {}
    for name in wanted:
        found = [place for place, cell in enumerate(spelled) if name in (cell, names[place])]
        if not found and sum(other.casefold() == name.casefold() for other in wanted) == 1:
            found = [place for place, cell in enumerate(spelled) if cell.casefold() == name.casefold()]
        if found:
            places[name] = found
    return _Header(number, separator, names, places)


def _find_header(path: Path, start: Sequence[_Line], columns: Sequence[str], optional: Sequence[str]) -> _Header:
    """The last line that names the columns before numbers stand under them; a title may name them too."""
    wanted = list(dict.fromkeys([*columns, *optional]))
    candidates: list[_Header] = []
    nearest: _Header | None = None
    for line in start:
        for header in candidates:
            if not _is_comment(line[1], header) and _heads(header, _split_or_nothing(line[1], header.separator)):
                return header
        readings = [_as_header(line, separator, wanted) for separator in _SEPARATORS]
        complete = [header for header in readings if header.places and set(columns) <= set(header.places)]
        if not _COMMENT_MARK.match(line[1]):
            candidates = complete or candidates
        elif complete:  # a comment yields to a header that is none
            plain = [header for header in candidates if not _COMMENT_MARK.match(start[header.line - 1][1])]
            candidates = plain + complete + [header for header in candidates if header not in plain]
        nearest = max([nearest, *readings] if nearest else readings, key=lambda header: len(header.places))
    if candidates:
        return candidates[0]  # reading its rows will say what is wrong with them
    if not any(text.strip() for _, text in start):
        raise InputError(f"{path}: the file is empty")
    if nearest and nearest.places:
        missing = [name for name in columns if name not in nearest.places]
        hint = did_you_mean(missing[0], [name for name in nearest.names if name not in wanted])
        raise InputError(f"{path}, line {nearest.line}: the header has no column {', '.join(missing)}{hint}")
    where = f"none of the first {MAX_HEADER_LINE} lines" if len(start) == MAX_HEADER_LINE else "no line"
    raise InputError(f"{path}: {where} is a header that names the columns {', '.join(columns)}")


def _heads(header: _Header, cells: Sequence[str]) -> bool:
    return header.fits(cells) and any(looks_numeric(cells[places[0]]) for places in header.places.values())


def _is_comment(text: str, header: _Header) -> bool:
    if not _COMMENT_MARK.match(text) or _SPREADSHEET_ERROR.match(text):
        return False
    return not _NUMBERED_LABEL.match(text) or [0] in header.places.values()


def _records(path: Path, header: _Header, lines: Iterator[_Line]) -> Iterator[tuple[int, list[str]]]:
    """The line and cells of everything under the header but empty rows, rules, comments and the header again."""
    for number, text in lines:
        if _RULE_OR_EMPTY.fullmatch(text) or _is_comment(text, header):
            continue
        try:
            cells = _split(text, header.separator, lines)
        except csv.Error:
            raise InputError(f"{path}, line {number}: a quoted cell does not end with its closing quote") from None
        if not header.fits(cells):
            hint = ""
            if header.separator == "," and len(cells) > len(header.names):
                hint = "; numbers with a comma in them need quotes, or semicolons between the cells"
            raise InputError(
                f"{path}, line {number}: {len(cells)} cell{'s' * (len(cells) != 1)}, "
                f"but the header in line {header.line} has {len(header.names)}{hint}"
            )
        if cells[: len(header.names)] != header.names:
            yield number, cells


def _rows(path: Path, header: _Header, lines: Iterator[_Line], numbers: Numbers) -> Iterator[Row]:
    any_row = False
    for number, cells in _records(path, header, lines):
        row = Row(number, {})
        for name, (place,) in header.places.items():
            text = cells[place]
            try:
                row.cells[name] = numbers.read(text, number)
            except CellError as error:
                shown = text[:_SHOWN_CHARACTERS] + "..." * (len(text) > _SHOWN_CHARACTERS)
                cause = f"{shown!r} {error}" if text else "the cell is empty"
                if not any_row and not _heads(header, cells):
                    cause += "; units are not converted, so if this is a row of units, start it with #"
                raise InputError(f"{path}, line {number}, column {name}: {cause}") from None
        any_row = True
        yield row
    if not any_row:
        raise InputError(f"{path}: no rows under the header in line {header.line}")
    # Spreadsheets write semicolons exactly where the comma is the decimal mark.
    if header.separator != ";" and (doubt := numbers.doubtful_comma()):
        raise InputError(
            f"{path}, line {doubt[0]}: {doubt[1]!r} is ambiguous, as its comma may mark decimals or thousands; "
            "write a decimal point, and no thousands separators"
        )
