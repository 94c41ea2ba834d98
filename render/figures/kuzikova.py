"""Figures 4 to 8 of Kuzikova's paper, computed anew for a 1 mm wire with a 20 mm gap at 190 MHz."""

from pathlib import Path

import numpy as np

from emproof.numerics.arrays import Reals
from emproof.numerics.scattering import loop_experiment
from emproof.numerics.vacuum import SPEED_OF_LIGHT
from emproof.render.figures.antennas import ANGLES, draw_cuts, draw_impedance
from emproof.render.figures.style import figure

_FREQUENCY = 190e6
_WAVELENGTH = SPEED_OF_LIGHT / _FREQUENCY
_DISTANCE_LABEL = "R, between the centres (m)"


def draw_fig4(path: Path) -> None:
    """Impedance against distance, with the sphere outside the loop."""
    distances = np.concatenate([np.linspace(0.38, 0.6, 12, endpoint=False), np.linspace(0.6, 4, 69)])
    _draw_sweep(path, distances, 5, "Sphere outside the loop, ε = 5")


def draw_fig5(path: Path) -> None:
    """Impedance against distance, with the sphere inside the loop."""
    _draw_sweep(path, np.linspace(0, 0.15, 21), 10, "Sphere inside the loop, ε = 10; it meets the wire at R = 0.162 m")


def draw_fig6(path: Path) -> None:
    """Patterns with the sphere a wavelength away."""
    _draw_patterns(path, _FREQUENCY, _WAVELENGTH, 5, "R = λ, ε = 5")


def draw_fig7(path: Path) -> None:
    """Patterns with the sphere two and a half wavelengths away."""
    _draw_patterns(path, _FREQUENCY, 2.5 * _WAVELENGTH, 5, "R = 2.5λ, ε = 5")


def draw_fig8(path: Path) -> None:
    """Patterns at a tenth of the frequency, where the loop is a magnetic dipole."""
    _draw_patterns(
        path, _FREQUENCY / 10, 2.5 * _WAVELENGTH, 10, "A tenth of the frequency, R = 2.5λ at 190 MHz, ε = 10"
    )


def _draw_sweep(path: Path, distances: Reals, eps: float, title: str) -> None:
    results = list(loop_experiment([_FREQUENCY], distances.tolist(), eps=eps))
    curves = {
        "with the sphere": [result.impedance for result in results],
        "without": [result.impedance_free for result in results],
    }
    with figure(path, (7.5, 3.4)) as canvas:
        draw_impedance(list(canvas.subplots(1, 2)), distances.tolist(), curves, _DISTANCE_LABEL)
        canvas.suptitle(title)


def _draw_patterns(path: Path, frequency: float, distance: float, eps: float, title: str) -> None:
    """The sphere's ripple is too faint for a polar plot, so its own panel shows it."""
    (result,) = loop_experiment([frequency], [distance], eps=eps)
    solution, free = result.coupling.solution, result.free
    with figure(path, (8.5, 6.4)) as canvas:
        upper, lower = canvas.subfigures(2, 1, squeeze=False, height_ratios=(5, 3)).flat
        draw_cuts(upper, solution, free, 0, 90)
        axes = lower.subplots()
        for label, directions in (("xz plane, from +z", (ANGLES, 0)), ("xy plane, from +x", (90, ANGLES))):
            beside, alone = (
                10 ** ((state.gain_dbi(*directions) - free.peak.gain_dbi) / 20) for state in (solution, free)
            )
            axes.plot(ANGLES, 100 * (beside - alone), label=label)
        axes.set(
            xlabel="Angle (degrees)", ylabel="Change of field (% of peak)", xlim=(0, 360), xticks=range(0, 361, 45)
        )
        axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, frameon=False)
        canvas.suptitle(title)
