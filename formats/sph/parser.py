"""The lines of a .sph file as headers and coefficients, however the numbers are separated and spelled."""

import re
from array import array
from collections import deque
from collections.abc import Generator
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

import numpy as np

from emproof.formats.decoding import open_bytes, read_lines
from emproof.formats.sph.layout import coefficient_rows
from emproof.numerics.arrays import Complexes, Reals
from emproof.numerics.waves.coefficients import MAX_DEGREE
from emproof.verify.errors import InputError
from emproof.verify.wording import shortened

MAX_HEADER_LINES = 200
LARGEST_NUMBER = 1e100
_SHOWN_CHARACTERS = 43

_COMMENT = re.compile(r"\s*(?:[#%!]|//)")
_EMPTY = re.compile(r'[\s,;"]*')
_SPACED_COMMALESS = re.compile(r"[^,\s;][\s;]+[^,\s;]")
_TOUCHING = re.compile(r"(?<=\d)(?=[-+]\d*\.)")
_FORTRAN_EXPONENT = re.compile(r"(?<=[\d.])(?:[dD]|(?=[-+]\d{3}$))")


@dataclass
class Header:
    line: int = 0  # of the sizes
    degree: int = 0
    order: int = 0
    texts: list[tuple[int, str]] = field(default_factory=list)  # the lines that are not numbers, with their places


def _words(text: str) -> list[str]:
    """Split at blanks and semicolons. A comma is a decimal mark if those part the numbers and no number has a point."""
    text = text.replace('"', " ").replace("−", "-")
    decimal_comma = "." not in text and (";" in text or _SPACED_COMMALESS.search(text))
    text = text.replace(",", "." if decimal_comma else " ").replace(";", " ")
    return _TOUCHING.sub(" ", text).split()


def _numbers(text: str) -> list[float] | None:
    """The numbers of a line, or None if anything else stands on it."""
    try:
        return [float(word) for word in text.split()]
    except ValueError:
        pass
    try:
        return [float(_FORTRAN_EXPONENT.sub("e", word)) for word in _words(text)]
    except ValueError:
        return None


def _shown(text: str) -> str:
    return repr(shortened(" ".join(text.split()), _SHOWN_CHARACTERS))


def _are_sizes(numbers: list[float]) -> bool:
    """Whether they can be NTHE, NPHI, N and M."""
    whole = all(number.is_integer() and number >= 0 for number in numbers)
    return len(numbers) in (4, 5) and whole and numbers[2] >= max(1, numbers[3])


def _ends_in_a_line_break(path: Path) -> bool:
    if not path.is_file():
        return False
    with open_bytes(path) as content:
        end = b"".join(deque(iter(lambda: content.read(2**16), b""), maxlen=2))
    return end.rstrip(b"\0\x1a").endswith((b"\n", b"\r"))


class Parser:
    """Goes by what the lines hold and not by their count, so that blank lines and titles change nothing."""

    def __init__(self, path: Path) -> None:
        self.path, self.line, self.text = path, 0, ""
        self.last_coefficient = 0  # its line
        self.lines = self._filled_lines()

    def _filled_lines(self) -> Generator[str, None, None]:
        for line, text in read_lines(self.path):
            if not _EMPTY.fullmatch(text):
                self.line, self.text = line, text
                yield text

    def error(self, cause: str, line: int | None = None) -> InputError:
        return InputError(f"{self.path}, line {line or self.line}: {cause}")

    def header(self, *, first: bool) -> Header | None:
        """Read up to and including the line that opens the group m = 0; None at the end of the file."""
        header = Header()
        for text in islice(self.lines, MAX_HEADER_LINES):
            numbers = _numbers(text)
            if numbers is None:
                header.texts.append((self.line, text))
            elif _are_sizes(numbers) and not (header.line and len(numbers) == 5 and "." in text):
                header.line, header.degree, header.order = self.line, int(numbers[2]), int(numbers[3])
            elif len(numbers) == 2 and numbers[0] == 0 and header.line:
                if header.degree > MAX_DEGREE:
                    raise self.error(f"degree {header.degree} is past the limit of {MAX_DEGREE}", header.line)
                return header
            elif len(numbers) in (2, 4):
                raise self._misplaced(header, first=first)
        self._check_end(header, first=first)
        return None

    def _check_end(self, header: Header, *, first: bool) -> None:
        """No block has begun, which is right only after the last one, where comments alone may follow."""
        if header.line:
            raise self.error(f"the block from line {header.line} has no coefficients; is the file truncated?")
        if not self.line:
            raise InputError(f"{self.path}: the file is empty")
        if first:
            raise self.error("this is not a .sph file, or a truncated one: no line so far gives NTHE, NPHI, N and M")
        if next(self.lines, None) is not None:
            raise self.error(f"a header is past the limit of {MAX_HEADER_LINES} lines")
        comments = all(_COMMENT.match(text) for _, text in header.texts) and _numbers(self.text) is None
        if self.line != self.last_coefficient and not comments:
            raise self.error(f"no block follows {_shown(self.text)}; is the file truncated?")

    def _misplaced(self, header: Header, *, first: bool) -> InputError:
        if header.line:
            return self.error(f"expected the order 0 and its power figure, and found {_shown(self.text)}")
        if first or header.texts:
            foreign = "this is not a .sph file: " if first else ""
            return self.error(f"{foreign}expected NTHE, NPHI, N and M <= N, and found {_shown(self.text)}")
        return self.error("there are more coefficients than the N and M of the block allow")

    def _checked(self, count: int, what: str) -> list[float]:
        numbers = _numbers(self.text)
        if numbers is None or len(numbers) != count:
            raise self.error(f"expected {what}, and found {_shown(self.text)}")
        if not sum(map(abs, numbers)) < LARGEST_NUMBER:
            raise self.error(f"a number is not finite, or is past the limit of {LARGEST_NUMBER:g}")
        return numbers

    def _next(self, count: int, what: str) -> list[float]:
        for text in self.lines:
            if not _COMMENT.match(text):
                return self._checked(count, what)
        raise self.error(f"the file is truncated: it ends before {what}")

    def body(self, header: Header) -> tuple[Complexes, Reals, list[int]]:
        """The coefficients [q1 or q2, n, m], and each group's power figure and line."""
        values, figures, lines = array("d"), [], []
        for m in range(header.order + 1):
            what = f"the order {m} and its power figure"
            stated, figure = self._next(2, what) if m else self._checked(2, what)
            if stated != m:
                raise self.error(f"expected {what}, and found {_shown(self.text)}")
            figures.append(figure)
            lines.append(self.line)
            for n in range(max(1, m), header.degree + 1):
                for signed in (-m, m) if m else (0,):
                    values.extend(self._next(4, f"the four numbers of n = {n}, m = {signed}"))
        self.last_coefficient = self.line
        q = np.zeros((2, header.degree + 1, 2 * header.order + 1), complex)
        n_of_row, m_of_row = coefficient_rows(header.degree, header.order)
        q[:, n_of_row, m_of_row] = np.frombuffer(values, complex).reshape(-1, 2).T
        return q, np.array(figures), lines

    def check_last_number(self) -> None:
        """A file cut inside its last number still parses, but that number is then shorter than its neighbours."""
        *others, last = (re.sub(r"\d", "0", re.sub("[-+]", "", word)) for word in _words(self.text))
        shorter = len(set(others)) == 1 and others[0] != last and others[0].startswith(last)
        if self.line == self.last_coefficient and shorter and not _ends_in_a_line_break(self.path):
            raise self.error("the file is truncated inside its last number")
