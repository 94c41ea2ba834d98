"""Plots of a wire antenna's impedance, gain and pattern."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure
from matplotlib.projections.polar import PolarAxes

from emproof.numerics.scattering import Analysis, LoopResult
from emproof.numerics.wires import Solution
from emproof.render.figures.style import figure

__all__ = ["plot_antenna", "plot_loop"]

ANGLES = np.linspace(0, 360, 721)
_RANGE_DB = 30
_CAVEAT = "Numerical results, not certificates"

Curves = Mapping[str, Sequence[complex]]


def plot_antenna(path: str | PathLike[str], results: Sequence[Analysis], title: str = "") -> None:
    """Draw the pattern at the middle frequency; above it a sweep's impedance and gain, or one frequency's current."""
    results = sorted(results, key=lambda result: result.solution.frequency)
    middle = results[len(results) // 2]
    with figure(Path(path), (8.5, 7.0)) as canvas:
        upper, lower = canvas.subfigures(2, 1, squeeze=False, height_ratios=(3, 4)).flat
        if len(results) > 1:
            *parts, gain = upper.subplots(1, 3)
            megahertz = [result.solution.frequency / 1e6 for result in results]
            curves = {"with the sphere": [result.solution.impedance for result in results]}
            curves |= {"without": [result.free.impedance for result in results]} if middle.coupling else {}
            draw_impedance(parts, megahertz, curves, "Frequency (MHz)")
            gain.plot(megahertz, [result.solution.peak.gain_dbi for result in results], marker=".")
            gain.set(xlabel="Frequency (MHz)", ylabel="Peak gain (dBi)")
        else:
            axes = upper.subplots()
            axes.plot(np.arange(len(middle.solution.currents)) + 1, 1e3 * abs(middle.solution.currents), ".")
            axes.set(xlabel="Segment", ylabel="Current (mA)", ylim=(0, None))
            axes.locator_params("x", integer=True)
        peak = middle.solution.peak
        # A beam along the axis has no cone of its own, and above a ground the horizon may be a null.
        cone = round(peak.theta) if 10 < peak.theta < 170 else 45 if middle.solution.antenna.ground else 90
        draw_cuts(lower, middle.solution, middle.free if middle.coupling else None, round(peak.phi) % 360, cone)
        canvas.suptitle(f"{title}: {_CAVEAT.lower()}" if title else _CAVEAT, parse_math=False)


def plot_loop(path: str | PathLike[str], results: Sequence[LoopResult]) -> None:
    """Draw a sweep's impedance against distance or frequency, whichever has more values, or one result's pattern."""
    frequencies, distances = {result.frequency for result in results}, {result.distance for result in results}
    with figure(Path(path), (9.0, 4.2)) as canvas:
        canvas.suptitle(_CAVEAT)
        if len(results) == 1:
            draw_cuts(canvas, results[0].coupling.solution, results[0].free, 0, 90)
            return
        by_distance = len(distances) >= len(frequencies)
        table: dict[str, dict[float, complex]] = {}
        for result in results:
            megahertz = result.frequency / 1e6
            x, label = (result.distance, f"{megahertz:g} MHz") if by_distance else (megahertz, f"{result.distance:g} m")
            table.setdefault(label, {})[x] = result.impedance
            table.setdefault(f"{label}, no sphere" if by_distance else "no sphere", {})[x] = result.impedance_free
        xs = sorted(next(iter(table.values())))
        if by_distance:  # no curve may cross the wire
            radius = float(results[0].free.antenna.wires.centres[:, 0].max())
            xs = sorted(xs + [wire for wire in (-radius, radius) if xs[0] < wire < xs[-1]])
        curves = {label: [values.get(x, complex(np.nan, np.nan)) for x in xs] for label, values in table.items()}
        draw_impedance(list(canvas.subplots(1, 2)), xs, curves, "Distance (m)" if by_distance else "Frequency (MHz)")


def draw_impedance(parts: Sequence[Axes], xs: Sequence[float], curves: Curves, x_label: str) -> None:
    """Resistance on the first axes and reactance on the second."""
    for axes, part, name in zip(parts, (np.real, np.imag), ("Re Z (Ω)", "Im Z (Ω)"), strict=True):
        for label, values in curves.items():
            axes.plot(xs, part(np.array(values)), label=label, marker="." if len(xs) < 12 else None)
        axes.set(xlabel=x_label, ylabel=name)
        axes.ticklabel_format(useOffset=False)
    if 1 < len(curves) <= 10:
        parts[0].legend()


def draw_cuts(canvas: Figure | SubFigure, solution: Solution, free: Solution | None, phi: float, theta: float) -> None:
    """The gain in the vertical plane through `phi`, and round the cone at `theta`, in degrees."""
    top = 5 * np.ceil(solution.peak.gain_dbi / 5)
    cuts = {
        f"against θ, in the plane φ = {phi:g}°": (ANGLES, np.full(len(ANGLES), phi)),
        f"against φ, at θ = {theta:g}°": (np.full(len(ANGLES), theta), ANGLES),
    }
    for index, (name, directions) in enumerate(cuts.items(), 1):
        axes = cast(PolarAxes, canvas.add_subplot(1, 2, index, projection="polar"))
        for label, state in (("with the sphere", solution), ("without", free)):
            if state:
                axes.plot(np.radians(ANGLES), np.maximum(state.gain_dbi(*directions), top - _RANGE_DB), label=label)
        axes.set(ylim=(top - _RANGE_DB, top), yticks=top - np.array([20, 10, 0]))
        axes.set_title(f"Gain (dBi) at {solution.frequency / 1e6:g} MHz\n{name}", fontsize=9, y=1.09)
        if index == 1:
            axes.set_theta_zero_location("N")
            axes.set_theta_direction(-1)
            axes.set_thetagrids(range(0, 360, 45), [f"{min(angle, 360 - angle)}°" for angle in range(0, 360, 45)])
            if free:
                axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.1), ncols=2, frameon=False)
