"""The header of a table: which line it is, and which of its cells names which column, in which unit."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from pathlib import Path
from typing import NamedTuple

from emproof.formats.table.cells import is_error_cell, looks_numeric
from emproof.formats.table.lines import BLANKS, COMMENT_MARK, Line, split_or_nothing, uncommented
from emproof.verify.errors import InputError, did_you_mean
from emproof.verify.language.vocabulary import GREEK
from emproof.verify.wording import listed

MAX_HEADER_LINE = 1000

_LONGEST_LABEL = 300
_LISTED_COLUMNS = 12
_SPELLINGS = 4  # of a label
_SPELLED_OUT = str.maketrans(GREEK)  # as in a statement, where θ is theta
_NUMBERED_LABEL = re.compile(r"\s*#\d+[,;\t| ]")
# Without a blank before it, only a known unit counts: Re(Z) and l/lambda are names as a whole.
_ONE_UNIT = r"(?:[fpnuµμmckMGT]?(?:Hz|m|s|V|A|W|S|F|H|T|[Oo]hms?|Ω|rad)|deg\.?|°|dB\w*|%)(?:\^?[23²³])?"
_UNIT = rf"{_ONE_UNIT}(?:[/*]{_ONE_UNIT})*"
_WITH_UNIT = re.compile(
    r"(?P<name>.*?\S)"
    rf"(?:\s*\[([^][]*)\]|\s+\(((?:[^()]|\([^()]*\))*)\)|\(({_UNIT})\)|\s+/\s+(\S+)|/({_UNIT}))"
    r"(?:\s+[-@]\s.*)?"  # HFSS and COMSOL go on with the parameters of the run
)
_NAMES_AMONG_BLANKS = (
    re.compile(r'"[^"]*"|(?:\[[^][]*\]|\S)+(?:\s+(?:\[[^][]*\]|\((?:[^()]|\([^()]*\))*\)|[/@] \S+)(?!\S))*'),
    # Names of several words are parted by several blanks, or end with their unit.
    re.compile(r"\S.*?(?:(?<=[])])(?= [^-@/(\[])|(?=\s\s|\t|$))"),
    re.compile(r'"[^"]*"|\S+'),
)


class Label(NamedTuple):
    """A cell of the header. `unit` is empty if it states none."""

    text: str
    name: str
    unit: str

    @classmethod
    def read(cls, text: str) -> "Label":
        if len(text) > _LONGEST_LABEL or not (parts := _WITH_UNIT.fullmatch(text)):
            return cls(text, text, "")
        return cls(text, parts["name"], next(filter(None, parts.groups()[1:]), "").strip())

    def spellings(self) -> tuple[set[str], ...]:
        """What a statement may call the column, the closest first."""
        return tuple(
            {text, text.translate(_SPELLED_OUT)}
            for text in (self.text, self.name, as_symbol(self.name), as_symbol(self.text))
        )


def as_symbol(text: str) -> str:
    """`dB(S(1,1))` as `dB_S_1_1`. A sign or a bar may change the meaning, so it stays and no symbol matches."""
    return re.sub(r"[\s()\[\],.:]+", "_", text).strip("_")


@dataclass(frozen=True)
class Header:
    line: int
    text: str
    separator: str
    labels: list[Label]
    places: dict[str, list[int]]  # for each wanted column that is there, the cells that may be it

    @cached_property
    def names(self) -> list[str]:
        return [label.text for label in self.labels]

    @property
    def is_commented(self) -> bool:
        return bool(COMMENT_MARK.match(self.text))

    @property
    def units(self) -> dict[str, str]:
        return {name: unit for name, places in self.places.items() if (unit := self.labels[places[0]].unit)}

    def fits(self, cells: Sequence[str]) -> bool:
        return len(cells) >= len(self.labels) and not any(cells[len(self.labels) :])

    def without_index(self, text: str, cells: list[str]) -> list[str]:
        """The cells less the unnamed index of pandas, known by a header that is flush right and blank above it."""
        if self.separator != BLANKS or len(cells) <= len(self.labels):
            return cells
        index = " ".join(cells[: -len(self.labels)])
        flush = len(text.rstrip()) == len(self.text.rstrip()) and text.startswith(index)
        return cells[-len(self.labels) :] if flush and self.text[: len(index) + 1].isspace() else cells

    def names_the_index(self, line: Line) -> bool:
        """Whether the line holds only the name of the index, as pandas prints it."""
        name = line[1].rstrip()
        return line[0] == self.line + 1 and name.isidentifier() and self.text[: len(name) + 1].isspace()

    def cells(self, text: str) -> list[str]:
        return self.without_index(text, split_or_nothing(text, self.separator))

    def has_number(self, cells: Sequence[str]) -> bool:
        return self.fits(cells) and any(looks_numeric(cells[places[0]]) for places in self.places.values())

    def has_only_numbers(self, cells: Sequence[str]) -> bool:
        return self.fits(cells) and all(looks_numeric(cells[places[0]]) for places in self.places.values())

    def is_comment(self, text: str) -> bool:
        if not COMMENT_MARK.match(text):
            return False
        cells = self.cells(text)
        place, first = next(((place, cell) for place, cell in enumerate(cells) if cell), (0, ""))
        wanted = [place] in self.places.values()
        if _NUMBERED_LABEL.match(text):
            return wanted
        return not is_error_cell(first, in_a_sheet=wanted and self.separator != BLANKS and self.fits(cells))


def _places(labels: Sequence[Label], wanted: Sequence[str]) -> dict[str, list[int]]:
    spellings, places = [label.spellings() for label in labels], {}
    for name in wanted:
        case_matters = sum(other.casefold() == name.casefold() for other in wanted) > 1  # as with R beside r
        folds: Sequence[Callable[[str], str]] = (str,) if case_matters else (str, str.casefold)
        for level, fold in product(range(_SPELLINGS), folds):
            if found := [place for place, each in enumerate(spellings) if fold(name) in map(fold, each[level])]:
                places[name] = found
                break
    return places


def may_be_header(text: str) -> bool:
    """A quick look for a letter that is no part of a number."""
    return bool(re.search(r"(?<![\d.])[^\W\d_]", text))


def readings(line: Line, separator: str, wanted: Sequence[str]) -> Iterator[Header]:
    """The ways to take a line as a header."""
    number, text = line
    bare = uncommented(text).strip(" ")  # numpy and gnuplot keep the header in a comment
    bare = re.sub(r'(?<=\w)"(\[[^]["]*\])', r'\1"', bare)  # "Theta"[deg]
    if separator == BLANKS:
        ways = [[name.strip('"').strip() for name in pattern.findall(bare)] for pattern in _NAMES_AMONG_BLANKS]
    else:
        ways = [split_or_nothing(bare, separator)]
    for names in map(list, dict.fromkeys(map(tuple, ways))):
        while names and not names[-1]:
            names.pop()
        labels = [Label.read(name) for name in names]
        yield Header(number, text, separator, labels, _places(labels, wanted))


class NoHeaderError(InputError):
    """No line names all the columns. `found` is the most that any line names."""

    def __init__(self, message: str, found: int = 0) -> None:
        super().__init__(message)
        self.found = found


def find_header(
    path: Path, start: Sequence[Line], separators: Sequence[str], columns: Sequence[str], optional: Sequence[str]
) -> Header:
    """The last line that names the columns before numbers stand under them; a title may name them too."""
    wanted = list(dict.fromkeys([*columns, *optional]))
    candidates: list[Header] = []
    nearest: Header | None = None
    for line in start:
        for header in candidates:
            if not header.is_comment(line[1]) and header.has_number(header.cells(line[1])):
                return header
        if not may_be_header(line[1]):
            continue
        ways = [header for separator in separators for header in readings(line, separator, wanted)]
        complete = [header for header in ways if header.places and set(columns) <= set(header.places)]
        complete.sort(key=lambda header: -len(header.places))
        if not COMMENT_MARK.match(line[1]):
            candidates = complete or candidates
        elif complete:  # a plain header goes before one in a comment
            plain = [header for header in candidates if not header.is_commented]
            candidates = plain + complete + [header for header in candidates if header.is_commented]
        nearest = max([nearest, *ways] if nearest else ways, key=lambda header: len(header.places))
    if candidates:
        return candidates[0]  # reading its rows will say what is wrong with them
    if not any(text.strip() for _, text in start):
        raise NoHeaderError(f"{path}: the file is empty", -1)
    if nearest and nearest.places:
        missing = _missing_columns(nearest, columns, wanted)
        raise NoHeaderError(f"{path}, line {nearest.line}: {missing}", len(nearest.places))
    where = f"none of the first {MAX_HEADER_LINE} lines" if len(start) == MAX_HEADER_LINE else "no line"
    raise NoHeaderError(f"{path}: {where} is a header that names the columns {', '.join(columns)}")


def _missing_columns(header: Header, columns: Sequence[str], wanted: Sequence[str]) -> str:
    missing = [name for name in columns if name not in header.places]
    symbols = [symbol for label in header.labels if (symbol := as_symbol(label.name)).isidentifier()]
    hint = did_you_mean(missing[0], [symbol for symbol in symbols if symbol not in wanted])
    hint = hint or f"; it has {listed(symbols, _LISTED_COLUMNS)}"
    return f"the header has no column {', '.join(missing)}{hint}"
