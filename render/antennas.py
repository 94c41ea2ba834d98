"""Results of wire antennas as terminal text."""

import math
from collections.abc import Sequence

import numpy as np

from emproof.numerics.scattering import Analysis, Loop, LoopResult
from emproof.numerics.vacuum import wavenumber
from emproof.numerics.wires.near import Exposure, Survey
from emproof.numerics.wires.near.points import PointFields
from emproof.render.fields import FIELD_UNITS
from emproof.render.terminal import console, table

_CAVEAT = "These are numerical results, not certificates."
_SMALL_LOOP = 0.12  # k r, below which the loop is an inductor to about 5 %
_MAX_POINTS_SHOWN = 40
_METHODS = {
    "sommerfeld": "Sommerfeld's integrals",
    "reflection": "reflection coefficients",
    "mininec": "MININEC's rule",
}


def print_antenna(results: Sequence[Analysis]) -> None:
    several = any(len(result.solution.impedances) > 1 for result in results)
    with_sphere = results[0].coupling is not None
    columns = {"MHz": True, "Source": several, "Impedance (Ω)": True, "Without sphere (Ω)": with_sphere}
    columns |= {"Peak gain (dBi)": True, "θ": True, "φ": True, "Order": with_sphere, "ΔZ": True, "ΔG (dB)": True}
    rows = []
    for result in results:
        solution, peak = result.solution, result.solution.peak
        overall = [f"{peak.gain_dbi:.2f}", f"{peak.theta:.0f}°", f"{round(peak.phi) % 360}°"]
        overall += [str(result.coupling.order) if result.coupling else ""]
        overall += [_percent(result.impedance_change), f"{result.gain_change_db:.2f}"]
        for number, (z, free) in enumerate(zip(solution.impedances, result.free.impedances, strict=True), 1):
            cells = [f"{solution.frequency / 1e6:.8g}", str(number), _ohms(z), _ohms(free)]
            cells += overall if number == 1 else [""] * len(overall)
            rows.append([cell for cell, shown in zip(cells, columns.values(), strict=True) if shown])
    before, after = results[0].coarse.elements, results[0].solution.elements
    screen = console()
    screen.print(table([name for name, shown in columns.items() if shown], rows))
    screen.print(f"\n{_CAVEAT}")
    screen.print(f"ΔZ and ΔG are how far they moved when the mesh was refined from {before} to {after} elements.")
    if after < 2 * before:
        screen.print("Only the roughest elements were halved; --refine-all halves every one.")
    for line in dict.fromkeys(_soil(result) for result in results if result.solution.antenna.soil):
        screen.print(line)
    screen.print(_average_gain(results))
    if with_sphere:
        screen.print(_harmonics(max(result.coupling.truncation for result in results if result.coupling)))


def print_points(results: Sequence[PointFields], power: float | None) -> None:
    """Every point if there are few; else the greatest E and H at each frequency."""
    few, rows = sum(len(near.points) for near in results) <= _MAX_POINTS_SHOWN, []
    for near in results:
        sizes = np.linalg.norm(near.fields, axis=1)
        for field, chosen in (("E", np.flatnonzero(~near.magnetic)), ("H", np.flatnonzero(near.magnetic))):
            for index in chosen if few else chosen[np.argsort(-sizes[chosen], kind="stable")[:1]]:
                size = "none" if np.isnan(sizes[index]) else f"{sizes[index]:.4g} {FIELD_UNITS[field]}"
                rows.append([f"{near.frequency / 1e6:.8g}", field, *(_metres(x, 6) for x in near.points[index]), size])
    screen = console()
    screen.print(f"\nNear fields of the NE and NH cards, for {f'{power:g} W' if power else 'the sources of the deck'}:")
    screen.print(table(["MHz", "Field", "x (m)", "y (m)", "z (m)", "Peak value"], rows))
    if not few:
        screen.print("Only the greatest are shown; --near FILE or --json gives every point.")
    screen.print(f"They moved by up to {_percent(max(near.change for near in results))} when the mesh was refined.")


def print_surveys(surveys: Sequence[Survey]) -> None:
    screen = console()
    screen.print(
        f"\nR.m.s. fields at a height of {surveys[0].height:g} m, for {surveys[0].power:g} W into the antenna:"
    )
    for survey in surveys:
        for exposure in survey.exposures:
            x, y, _ = map(_metres, exposure.at)
            greatest = f"{exposure.greatest:.4g} {FIELD_UNITS[exposure.field]}, at x = {x} m, y = {y} m"
            screen.print(f"{survey.solution.frequency / 1e6:.8g} MHz: the greatest {exposure.field} is {greatest}.")
            if exposure.limit:
                screen.print(f"  {_region(exposure)}")
    screen.print("This is a numerical search of one plane: no certificate, and no legal compliance assessment.")


def _region(exposure: Exposure) -> str:
    limit = f"{exposure.limit:g} {FIELD_UNITS[exposure.field]}"
    if exposure.bounds is None:
        return f"The limit of {limit} is not passed."
    left, right, front, back = map(_metres, exposure.bounds)
    return (
        f"The limit of {limit} is passed on {exposure.area:.3g} m², up to {exposure.distance:.2f} m beside the wires:"
        f"\n  within x = {left} to {right} m and y = {front} to {back} m."
    )


def _metres(value: float, decimals: int = 2) -> str:
    return f"{round(value, decimals) + 0.0:g}"


def _soil(result: Analysis) -> str:
    antenna = result.solution.antenna
    soil, method = antenna.soil, antenna.soil_method(result.solution.frequency)
    assert soil and method
    return f"The ground has permittivity {soil.permittivity:g} and {soil.conductivity:g} S/m, by {_METHODS[method]}."


def _average_gain(results: Sequence[Analysis]) -> str:
    tested = [result.average_gain for result in results if result.average_gain is not None]
    if not tested:
        return "There is no average-gain test: the pattern has too many lobes, or no power."
    worst = max(tested, key=lambda gain: abs(gain - 1))
    gain = f"{worst:.3f} at worst" if len(tested) > 1 else f"{worst:.3f}"
    return f"The average-gain test gives {gain}; a model that conserves power has 1."


def print_loop(loop: Loop, results: Sequence[LoopResult]) -> None:
    headers = ["MHz", "Distance (m)", "Impedance (Ω)", "Without sphere (Ω)", "Effect (Ω)", "Order", "ΔZ", "ΔEffect"]
    rows = [
        [
            *(f"{result.frequency / 1e6:.8g}", f"{result.distance:.5g}", _ohms(result.impedance)),
            *(_ohms(result.impedance_free), _ohms(result.impedance - result.impedance_free, digits=3)),
            *(str(result.coupling.order), _percent(result.impedance_change), _percent(result.effect_change)),
        ]
        for result in results
    ]
    screen = console()
    screen.print(table(headers, rows))
    screen.print(f"\n{_CAVEAT}")
    screen.print("ΔZ and ΔEffect are how far they moved when the mesh was refined to twice as many segments.")
    screen.print(_harmonics(max(result.coupling.truncation for result in results)))
    lowest = min(results, key=lambda result: result.frequency)
    if wavenumber(lowest.frequency) * loop.radius < _SMALL_LOOP:
        inductance = lowest.impedance_free.imag / (2 * math.pi * lowest.frequency)
        screen.print(
            f"The free loop's X/ω is {1e6 * inductance:.5g} µH at {lowest.frequency / 1e6:.8g} MHz, "
            f"{_percent(abs(inductance / loop.inductance - 1))} from μ0 r (ln(8r/a) − 2) = "
            f"{1e6 * loop.inductance:.5g} µH."
        )


def _harmonics(truncation: float) -> str:
    return f"Harmonics above the order shown would add about {100 * truncation:.1g} % to the sphere's effect, or less."


def _percent(fraction: float) -> str:
    return f"{100 * fraction:.2f} %"


def _ohms(z: complex, digits: int = 4) -> str:
    def part(value: float) -> str:
        return f"{value:.0f}" if 10 ** (digits - 1) <= abs(value) < 1e7 else f"{value:#.{digits}g}"

    return f"{part(z.real)} {'-' if z.imag < 0 else '+'} j{part(abs(z.imag))}"
