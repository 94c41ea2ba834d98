"""The blocks of a .sph file as waves, each checked against its own header and power figures."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import numpy as np

from emproof.formats.sph.layout import WATTS_PER_FIGURE, power_figures
from emproof.formats.sph.parser import LARGEST_NUMBER, Header, Parser
from emproof.numerics.arrays import Reals
from emproof.numerics.waves import Finding, Waves, check_truncation, from_sph

_GROUP_TOLERANCE, _TOTAL_TOLERANCE = 1e-4, 1e-8  # room for files with five digits, and for groups of rounding noise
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


def _frequency(header: Header) -> float | None:
    for _, text in reversed(header.texts):  # a title may name a frequency too, and stands first
        for before, number, after in (match.groups() for match in _FREQUENCY.finditer(text)):
            if (prefix := before if after is None else after) is not None:
                hertz = float(number.lower().replace(",", ".").replace("d", "e")) * _HERTZ[prefix.lower()]
                return hertz if 0 < hertz < LARGEST_NUMBER else None
    return None


def _check_power(waves: Waves, stated: Reals, lines: list[int]) -> Iterator[Finding]:
    actual = power_figures(waves)
    excess = abs(stated - actual) - _GROUP_TOLERANCE * actual - _TOTAL_TOLERANCE * actual.sum()
    if wrong := int(np.count_nonzero(excess > 0)):
        m = int(excess.argmax())
        others = f" ({wrong} of {len(stated)} groups disagree)" if wrong > 1 else ""
        yield Finding(
            "stated-power",
            f"line {lines[m]} states the power figure {stated[m]:.7g} for |m| = {m}, but its coefficients give "
            f"{actual[m]:.7g}{others}; the results come from the coefficients",
        )


def _check_rotation(header: Header) -> Iterator[Finding]:
    for line, text in header.texts:
        if _ROTATED.search(text):
            yield Finding("rotation", f"line {line} gives rotation angles; they are not applied")


def read_sph(path: str | PathLike[str]) -> tuple[Block, ...]:
    """Every block of a .sph file, each checked against itself.

    Raises `InputError` with file, line and cause if the file is foreign, truncated or damaged.
    """
    parser = Parser(Path(path))
    blocks: list[Block] = []
    try:
        while header := parser.header(first=not blocks):
            q, figures, lines = parser.body(header)
            waves = from_sph(q[0], q[1], _frequency(header))
            if waves.power == 0:
                raise parser.error("every coefficient of this block is zero, so it has no pattern", header.line)
            findings = (*_check_power(waves, figures, lines), *check_truncation(waves), *_check_rotation(header))
            blocks.append(Block(waves, WATTS_PER_FIGURE * float(figures.sum()), findings))
        parser.check_last_number()
    finally:
        parser.lines.close()
    return tuple(blocks)
