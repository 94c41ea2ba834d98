"""Writes .sph files."""

from collections.abc import Iterable, Iterator
from os import PathLike
from pathlib import Path

import numpy as np

from emproof.formats.files import whole_file
from emproof.formats.sph.layout import coefficient_rows, power_figures
from emproof.numerics.waves import Waves, to_sph


def _block_lines(waves: Waves) -> Iterator[str]:
    hertz = waves.frequency
    yield "Spherical waves written by emproof" + (f", Freq [GHz]: {hertz / 1e9:.15g}" if hertz else "")
    yield "SWE"
    azimuths = max(4, 2 * waves.order + 2)  # the format asks for NPHI >= 3
    yield "".join(f"{size:6d}" for size in (2 * waves.degree + 2, azimuths, waves.degree, waves.order))
    yield f" Frequency = {hertz:.16E} Hz" if hertz else "No frequency is stated"
    yield from ["  0.0  0.0  0.0  0.0  0.0"] * 2 + ["unused"] * 2
    n, m = coefficient_rows(waves.degree, waves.order)
    rows = np.stack([q[n, m] for q in to_sph(waves)], axis=1).view(float)
    groups = np.split(rows, np.searchsorted(abs(m), np.arange(1, waves.order + 1)))
    for order, (figure, group) in enumerate(zip(power_figures(waves), groups, strict=True)):
        yield f"{order:6d} {figure: .16E}"
        yield from (" {: .16E} {: .16E} {: .16E} {: .16E}".format(*row) for row in group.tolist())


def write_sph(path: str | PathLike[str], sets: Iterable[Waves]) -> None:
    """Write a block for each of `sets`, at its true power and with every digit, whole or not at all."""
    with whole_file(Path(path)) as scratch, open(scratch, "w", encoding="ascii", newline="\n") as file:
        for waves in sets:
            file.writelines(line + "\n" for line in _block_lines(waves))
