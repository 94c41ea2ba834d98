"""Results of wire antennas as terminal text."""

import math
from collections.abc import Sequence

from emproof.numerics.scattering import Analysis, Loop, LoopResult
from emproof.numerics.vacuum import wavenumber
from emproof.render.terminal import console, table

__all__: list[str] = []

_CAVEAT = "These are numerical results, not certificates."
_SMALL_LOOP = 0.12  # k r, below which the loop is an inductor to about 5 %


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
    if with_sphere:
        screen.print(_harmonics(max(result.coupling.truncation for result in results if result.coupling)))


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
