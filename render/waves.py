"""Spherical waves as terminal text and as JSON."""

from collections.abc import Mapping, Sequence
from math import ceil, degrees, log10

import numpy as np

from emproof.formats.sph import Block
from emproof.numerics.waves import Expansion, Grid, Waves, directivity, peak_directivity
from emproof.render.terminal import console, table

Directions = Sequence[tuple[float, float]]  # θ and φ in degrees

_SPECTRUM_ROWS = 16
_LOWEST_DECIBELS = -200
_WEAKEST_SHOWN = 1e-12
_BAR_DECIBELS, _DECIBELS_PER_MARK = 120, 4


def frequency_text(hertz: float | None) -> str:
    if hertz is None:
        return "frequency not stated"
    scale, unit = next((pair for pair in ((1e9, "GHz"), (1e6, "MHz"), (1e3, "kHz")) if hertz >= pair[0]), (1, "Hz"))
    return f"{hertz / scale:.9g} {unit}"


def _decibels(ratio: float, digits: int = 2) -> str:
    if ratio < 10 ** (_LOWEST_DECIBELS / 10):
        return f"< {_LOWEST_DECIBELS}"
    return f"{10 * log10(ratio):z.{digits}f}"


def _directivities(waves: Waves, directions: Directions) -> list[float]:
    theta, phi = np.radians(directions).reshape(-1, 2).T
    return [float(value) for value in directivity(waves, theta, phi)]


def _set_json(result: Block | Expansion, directions: Directions) -> dict[str, object]:
    waves, peak = result.waves, peak_directivity(result.waves)
    return {
        "frequency_hz": waves.frequency,
        "degree": waves.degree,
        "order": waves.order,
        "power_w": waves.power,
        "directivity": _directivities(waves, directions),
        "peak": {"directivity": peak.directivity, "theta_deg": degrees(peak.theta), "phi_deg": degrees(peak.phi)},
        "spectrum_w": waves.spectrum[1:].tolist(),
        "warnings": [finding._asdict() for finding in result.findings],
    }


def block_json(block: Block, directions: Directions) -> dict[str, object]:
    return _set_json(block, directions) | {"stated_power_w": block.stated_power}


def expansion_json(expansion: Expansion, grid: Grid, directions: Directions) -> dict[str, object]:
    return _set_json(expansion, directions) | {
        "grid": {"kind": grid.kind, "rings": grid.rings, "azimuths": grid.azimuths},
        "residual": expansion.residual,
        "outside_ratio": expansion.outside,
        "outside_rejected": expansion.rejected,
    }


def _spectrum_rows(waves: Waves, *, whole: bool) -> list[list[str]]:
    """A row for each degree; unless `whole`, the faint end is one row and long spectra are put in bands."""
    spectrum = waves.spectrum
    last = waves.degree if whole else int(np.flatnonzero(spectrum >= _WEAKEST_SHOWN * spectrum.max())[-1])
    width = 1 if whole else ceil(last / _SPECTRUM_ROWS)
    starts = list(range(1, last + 1, width))
    if last < waves.degree:
        starts.append(last + 1)
    rows = []
    for start, stop in zip(starts, [*starts[1:], waves.degree + 1], strict=True):
        watts = float(spectrum[start:stop].sum())
        share = watts / waves.power
        marks = round(max(0, _BAR_DECIBELS + 10 * log10(share)) / _DECIBELS_PER_MARK) if share else 0
        band = str(start) if stop == start + 1 else f"{start}-{stop - 1}"
        rows.append([band, f"{watts:.3e}", _decibels(share, 1), "#" * marks])
    return rows


def _print_set(
    title: str, waves: Waves, facts: list[tuple[str, str]], directions: Directions, *, whole_spectrum: bool
) -> None:
    screen, peak = console(), peak_directivity(waves)
    theta = round(degrees(peak.theta), 1)
    where = f"θ = {theta:g}°" + (f", φ = {round(degrees(peak.phi), 1) % 360:g}°" if 0 < theta < 180 else "")
    lines = [
        ("waves", f"up to degree {waves.degree} and order {waves.order}"),
        ("radiated power", f"{waves.power:.7g} W"),
        ("peak directivity", f"{peak.directivity:.6g} ({_decibels(peak.directivity)} dBi) at {where}"),
        *facts,
    ]
    screen.print(f"{title}, {frequency_text(waves.frequency)}", style="bold", soft_wrap=True)
    for label, text in lines:
        screen.print(f"  {label:<18}{text}", soft_wrap=True)
    if directions:
        values = zip(directions, _directivities(waves, directions), strict=True)
        rows = [[f"{theta:g}", f"{phi:g}", f"{value:.7g}", _decibels(value)] for (theta, phi), value in values]
        screen.print()
        screen.print(table(["θ (°)", "φ (°)", "directivity", "dBi"], rows))
    spectrum = table(["degree", "power (W)", "share (dB)", ""], _spectrum_rows(waves, whole=whole_spectrum))
    spectrum.columns[-1].justify = "left"
    screen.print()
    screen.print(spectrum)


def print_blocks(blocks: Mapping[str, Block], directions: Directions, *, whole_spectrum: bool) -> None:
    for number, (title, block) in enumerate(blocks.items()):
        codes = {finding.code for finding in block.findings}
        agreement = "DISAGREES" if "stated-power" in codes else "agrees"
        facts = [
            ("stated power", f"{block.stated_power:.7g} W; {agreement} with the coefficients, order by order"),
            (
                "spectrum",
                "may be CUT OFF too early" if "cut-off" in codes else "weak at its end: no sign that it is cut off",
            ),
        ]
        if number:
            console().print()
        _print_set(title, block.waves, facts, directions, whole_spectrum=whole_spectrum)


def _outside_text(expansion: Expansion) -> str:
    if expansion.outside is None:
        return "assumed absent: with E alone they can be neither seen nor rejected"
    strength = (
        f"{expansion.outside:.4g} times the rms E of the sources inside ({_decibels(expansion.outside**2, 1)} dB)"
    )
    return f"rejected: {strength}" if expansion.rejected else f"not rejected; the samples show {strength}"


def print_expansion(
    name: str, expansion: Expansion, grid: Grid, directions: Directions, *, whole_spectrum: bool
) -> None:
    facts = [
        (
            "grid",
            f"{grid.rings} × {grid.azimuths}, {grid.kind}; enough for degree {grid.degree} and order {grid.order}",
        ),
        ("residual", f"{expansion.residual:.2g} of the samples (rms)"),
        ("outside sources", _outside_text(expansion)),
    ]
    _print_set(name, expansion.waves, facts, directions, whole_spectrum=whole_spectrum)
