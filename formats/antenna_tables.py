"""Results of wire antennas as CSV tables."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from os import PathLike
from pathlib import Path

import numpy as np

from emproof.formats.files import write_text
from emproof.numerics.arrays import Flags, Reals
from emproof.numerics.scattering import Analysis, LoopResult
from emproof.numerics.wires import Solution
from emproof.numerics.wires.near.points import PointFields

__all__ = ["write_antenna_csv", "write_currents_csv", "write_loop_csv", "write_pattern_csv"]


def write_antenna_csv(path: str | PathLike[str], results: Sequence[Analysis]) -> None:
    """A row for each source at each frequency."""

    def rows(result: Analysis) -> Iterator[tuple[float, ...]]:
        solution, peak = result.solution, result.solution.peak
        accuracy = result.impedance_change, result.gain_change_db, result.coupling.order if result.coupling else 0
        for number, impedances in enumerate(zip(solution.impedances, result.free.impedances, strict=True), 1):
            yield solution.frequency / 1e6, number, *_parts(impedances), peak.gain_dbi, peak.theta, peak.phi, *accuracy

    header = "frequency_mhz source z_real z_imag z_free_real z_free_imag gain_dbi theta phi"
    _write(path, f"{header} impedance_change gain_change_db order", chain.from_iterable(map(rows, results)))


def write_loop_csv(path: str | PathLike[str], results: Sequence[LoopResult]) -> None:
    """A row for each frequency and distance."""

    def row(result: LoopResult) -> tuple[float, ...]:
        accuracy = result.impedance_change, result.effect_change, result.coupling.order
        return result.frequency / 1e6, result.distance, *_parts((result.impedance, result.impedance_free)), *accuracy

    header = "frequency_mhz distance_m z_real z_imag z_free_real z_free_imag impedance_change effect_change order"
    _write(path, header, map(row, results))


def write_pattern_csv(
    path: str | PathLike[str], patterns: Iterable[tuple[Solution, Reals, Reals] | tuple[Solution, Reals, Reals, Flags]]
) -> None:
    """A row for each direction of each (solution, θ, φ), in degrees: the gain, and the far field r E in volts.

    A fourth entry marks the directions that get the directive gain in place of the power gain.
    """

    def rows(solution: Solution, theta: Reals, phi: Reals, directive: Flags | bool = False) -> Reals:
        parts = [part for field in solution.far_field(theta, phi) for part in (field.real, field.imag)]
        frequency, gains = np.full(len(theta), solution.frequency / 1e6), solution.gain_dbi(theta, phi)
        if np.any(directive):
            gains = np.where(directive, solution.directive_gain_dbi(theta, phi), gains)
        return np.column_stack([frequency, theta, phi, gains, *parts])

    header = "frequency_mhz theta phi gain_dbi e_theta_real e_theta_imag e_phi_real e_phi_imag"
    _write(path, header, (row for pattern in patterns for row in rows(*pattern).tolist()))


def write_currents_csv(path: str | PathLike[str], solutions: Sequence[Solution]) -> None:
    """A row for each segment, counted from 1, at each frequency: its centre and its mean current in amperes."""
    rows = (
        (solution.frequency / 1e6, number, *centre, current.real, current.imag)
        for solution in solutions
        for number, (centre, current) in enumerate(
            zip(solution.antenna.wires.centres, solution.currents, strict=True), 1
        )
    )
    _write(path, "frequency_mhz segment x y z current_real current_imag", rows)


def write_near_csv(path: str | PathLike[str], results: Sequence[PointFields]) -> None:
    """A row for each point at each frequency: the peak E in V/m, or H in A/m where `magnetic` is 1."""
    rows = (
        (near.frequency / 1e6, *point, magnetic, *_parts(field), float(np.linalg.norm(field)))
        for near in results
        for point, magnetic, field in zip(near.points, near.magnetic.astype(int), near.fields, strict=True)
    )
    _write(path, "frequency_mhz x y z magnetic x_real x_imag y_real y_imag z_real z_imag magnitude", rows)


def _parts(numbers: Iterable[complex]) -> list[float]:
    return [part for number in numbers for part in (number.real, number.imag)]


def _write(path: str | PathLike[str], header: str, rows: Iterable[Iterable[float]]) -> None:
    lines = chain([header.split()], ([f"{value:.12g}" for value in row] for row in rows))
    write_text(Path(path), "".join(",".join(cells) + "\n" for cells in lines))
