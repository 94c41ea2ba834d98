"""Spherical-wave files, as TICRA's programs and Feko write them. docs/waves.md has the layout."""

import re
from array import array
from collections import deque
from collections.abc import Generator, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from math import pi
from os import PathLike
from pathlib import Path

import numpy as np

from emproof.formats.decoding import open_bytes, read_lines
from emproof.formats.files import whole_file
from emproof.numerics.arrays import Complexes, Indices, Reals
from emproof.numerics.waves import Finding, Waves, check_truncation, from_sph, to_sph
from emproof.numerics.waves.coefficients import MAX_DEGREE, fold_orders
from emproof.verify.errors import InputError

__all__ = ["Block", "read_sph", "write_sph"]

MAX_HEADER_LINES = 200
_LARGEST_NUMBER = 1e100
_WATTS_PER_FIGURE = 8 * pi
_GROUP_TOLERANCE, _TOTAL_TOLERANCE = 1e-4, 1e-8  # room for files with five digits, and for groups of rounding noise
_SHOWN_CHARACTERS = 40

_COMMENT = re.compile(r"\s*(?:[#%!]|//)")
_EMPTY = re.compile(r'[\s,;"]*')
_SPACED_COMMALESS = re.compile(r"[^,\s;][\s;]+[^,\s;]")
_TOUCHING = re.compile(r"(?<=\d)(?=[-+]\d*\.)")
_FORTRAN_EXPONENT = re.compile(r"(?<=[\d.])(?:[dD]|(?=[-+]\d{3}$))")
_NUMBER = r"(\d+(?:[.,]\d*)?(?:[ed][-+]?\d{1,3})?)"
_FREQUENCY = re.compile(
    rf"\bfreq(?:uency)?[\s,;]*(?:[\[(]([kmgt]?)hz[\])])?[\s,;]*[:=][\s,;]*{_NUMBER}(?:[\s,;]*([kmgt]?)hz)?",
    re.IGNORECASE,
)
_HERTZ = {"": 1, "k": 1e3, "m": 1e6, "g": 1e9, "t": 1e12}
_ROTATED = re.compile(r"rotation[\s,;]+angles.*=.*?(?<![-+ed\d])[-+]?[0.]*[1-9]", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Block:
    """One frequency of a file: its waves, the watts that its power figures state, and what its checks found."""

    waves: Waves
    stated_power: float
    findings: tuple[Finding, ...]


@dataclass
class _Header:
    line: int = 0  # of the sizes
    degree: int = 0
    order: int = 0
    texts: list[tuple[int, str]] = field(default_factory=list)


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
    text = " ".join(text.split())
    return repr(text[:_SHOWN_CHARACTERS] + "..." * (len(text) > _SHOWN_CHARACTERS))


def _are_sizes(numbers: list[float]) -> bool:
    whole = all(number.is_integer() and number >= 0 for number in numbers)
    return len(numbers) in (4, 5) and whole and numbers[2] >= max(1, numbers[3])


def _ends_in_a_line_break(path: Path) -> bool:
    if not path.is_file():
        return False
    with open_bytes(path) as content:
        end = b"".join(deque(iter(lambda: content.read(2**16), b""), maxlen=2))
    return end.rstrip(b"\0\x1a").endswith((b"\n", b"\r"))


class _Reader:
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

    def header(self, *, first: bool) -> _Header | None:
        """Read up to and including the line that opens the group m = 0; None at the end of the file."""
        header = _Header()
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

    def _check_end(self, header: _Header, *, first: bool) -> None:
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

    def _misplaced(self, header: _Header, *, first: bool) -> InputError:
        if header.line:
            return self.error(f"expected the order 0 and its power figure, and found {_shown(self.text)}")
        if first or header.texts:
            foreign = "this is not a .sph file: " * first
            return self.error(f"{foreign}expected NTHE, NPHI, N and M <= N, and found {_shown(self.text)}")
        return self.error("there are more coefficients than the N and M of the block allow")

    def _checked(self, count: int, what: str) -> list[float]:
        numbers = _numbers(self.text)
        if numbers is None or len(numbers) != count:
            raise self.error(f"expected {what}, and found {_shown(self.text)}")
        if not sum(map(abs, numbers)) < _LARGEST_NUMBER:
            raise self.error(f"a number is not finite, or is past the limit of {_LARGEST_NUMBER:g}")
        return numbers

    def _next(self, count: int, what: str) -> list[float]:
        for text in self.lines:
            if not _COMMENT.match(text):
                return self._checked(count, what)
        raise self.error(f"the file is truncated: it ends before {what}")

    def body(self, header: _Header) -> tuple[Complexes, Reals, list[int]]:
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
        n_of_row, m_of_row = _rows(header.degree, header.order)
        q[:, n_of_row, m_of_row] = np.frombuffer(values, complex).reshape(-1, 2).T
        return q, np.array(figures), lines

    def check_last_number(self) -> None:
        """A file cut inside its last number still parses, but that number is then shorter than its neighbours."""
        *others, last = (re.sub(r"\d", "0", re.sub("[-+]", "", word)) for word in _words(self.text))
        shorter = len(set(others)) == 1 and others[0] != last and others[0].startswith(last)
        if self.line == self.last_coefficient and shorter and not _ends_in_a_line_break(self.path):
            raise self.error("the file is truncated inside its last number")


def _rows(degree: int, order: int) -> tuple[Indices, Indices]:
    """The n and m of each line of coefficients in a block."""
    n = [np.arange(max(1, m), degree + 1).repeat(2 if m else 1) for m in range(order + 1)]
    return np.concatenate(n), np.concatenate([np.resize([-m, m], len(part)) for m, part in enumerate(n)])


def _frequency(header: _Header) -> float | None:
    for _, text in reversed(header.texts):  # a title may name a frequency too, and stands first
        for before, number, after in (match.groups() for match in _FREQUENCY.finditer(text)):
            if (prefix := before if after is None else after) is not None:
                hertz = float(number.lower().replace(",", ".").replace("d", "e")) * _HERTZ[prefix.lower()]
                return hertz if 0 < hertz < _LARGEST_NUMBER else None
    return None


def _power_figures(waves: Waves) -> Reals:
    return fold_orders(waves.mode_powers.sum(axis=0)) / _WATTS_PER_FIGURE


def _check_power(waves: Waves, stated: Reals, lines: list[int]) -> Iterator[Finding]:
    actual = _power_figures(waves)
    excess = abs(stated - actual) - _GROUP_TOLERANCE * actual - _TOTAL_TOLERANCE * actual.sum()
    if wrong := int(np.count_nonzero(excess > 0)):
        m = int(excess.argmax())
        others = f" ({wrong} of {len(stated)} groups disagree)" * (wrong > 1)
        yield Finding(
            "stated-power",
            f"line {lines[m]} states the power figure {stated[m]:.7g} for |m| = {m}, but its coefficients give "
            f"{actual[m]:.7g}{others}; the results come from the coefficients",
        )


def _check_rotation(header: _Header) -> Iterator[Finding]:
    for line, text in header.texts:
        if _ROTATED.search(text):
            yield Finding("rotation", f"line {line} gives rotation angles; they are not applied")


def read_sph(path: str | PathLike[str]) -> tuple[Block, ...]:
    """Every block of a .sph file, each checked against itself.

    Raises `InputError` with file, line and cause if the file is foreign, truncated or damaged.
    """
    reader = _Reader(Path(path))
    blocks: list[Block] = []
    try:
        while header := reader.header(first=not blocks):
            q, figures, lines = reader.body(header)
            waves = from_sph(q[0], q[1], _frequency(header))
            if waves.power == 0:
                raise reader.error("every coefficient of this block is zero, so it has no pattern", header.line)
            findings = (*_check_power(waves, figures, lines), *check_truncation(waves), *_check_rotation(header))
            blocks.append(Block(waves, _WATTS_PER_FIGURE * float(figures.sum()), findings))
        reader.check_last_number()
    finally:
        reader.lines.close()
    return tuple(blocks)


def _block_lines(waves: Waves) -> Iterator[str]:
    hertz = waves.frequency
    yield "Spherical waves written by emproof" + (f", Freq [GHz]: {hertz / 1e9:.15g}" if hertz else "")
    yield "SWE"
    azimuths = max(4, 2 * waves.order + 2)  # the format asks for NPHI >= 3
    yield "".join(f"{size:6d}" for size in (2 * waves.degree + 2, azimuths, waves.degree, waves.order))
    yield f" Frequency = {hertz:.16E} Hz" if hertz else "No frequency is stated"
    yield from ["  0.0  0.0  0.0  0.0  0.0"] * 2 + ["unused"] * 2
    n, m = _rows(waves.degree, waves.order)
    rows = np.stack([q[n, m] for q in to_sph(waves)], axis=1).view(float)
    groups = np.split(rows, np.searchsorted(abs(m), np.arange(1, waves.order + 1)))
    for order, (figure, group) in enumerate(zip(_power_figures(waves), groups, strict=True)):
        yield f"{order:6d} {figure: .16E}"
        yield from (" {: .16E} {: .16E} {: .16E} {: .16E}".format(*row) for row in group.tolist())


def write_sph(path: str | PathLike[str], sets: Iterable[Waves]) -> None:
    """Write a block for each of `sets`, at its true power and with every digit, whole or not at all."""
    with whole_file(Path(path)) as scratch, open(scratch, "w", encoding="ascii", newline="\n") as file:
        for waves in sets:
            file.writelines(line + "\n" for line in _block_lines(waves))
