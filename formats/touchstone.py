"""One-port Touchstone files (`.s1p`, version 1)."""

import math
from collections.abc import Sequence
from os import PathLike
from pathlib import Path

from emproof.formats.files import write_text
from emproof.verify.errors import InputError

__all__ = ["write_touchstone"]


def check_touchstone(path: Path, frequencies: Sequence[float]) -> None:
    """Refuse what cannot be written, before the work of computing it."""
    if path.suffix.lower() != ".s1p":
        raise InputError(f"{path}: the name must end in .s1p, which tells other programs that it has one port")
    if len(set(frequencies)) != len(frequencies):
        raise InputError(f"{path}: a Touchstone file holds one result for each frequency, but here there are several")


def write_touchstone(
    path: str | PathLike[str], frequencies: Sequence[float], impedances: Sequence[complex], reference: float = 50
) -> None:
    """Write `impedances` as S11 against `reference` ohms, in rising order of `frequencies` (hertz)."""
    check_touchstone(Path(path), frequencies)
    if not 0 < reference < math.inf:
        raise InputError(f"{path}: the reference impedance must be positive and finite, not {reference:g}")
    lines = ["! Computed by emproof: numerical results, not certificates", f"# Hz S RI R {reference:.12g}"]
    for frequency, impedance in sorted(zip(frequencies, impedances, strict=True), key=lambda pair: pair[0]):
        reflection = (impedance - reference) / (impedance + reference)
        lines.append(f"{frequency:.15g} {reflection.real:.15g} {reflection.imag:.15g}")
    write_text(Path(path), "\n".join(lines) + "\n")
