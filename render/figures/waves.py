"""Patterns and spectra of spherical waves."""

from collections.abc import Sequence
from math import pi
from os import PathLike
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from emproof.numerics.arrays import Reals
from emproof.numerics.waves import (
    Waves,
    peak_directivity,
)
from emproof.numerics.waves.far import directivity_grid
from emproof.render.figures.style import figure
from emproof.render.waves import frequency_text
from emproof.verify.errors import InputError

__all__ = ["draw_patterns"]

MAX_SETS = 50
_RANGE_DECIBELS = 50
_SPECTRUM_DECIBELS = 160
_MAP_RINGS = 721


def decibels(ratio: Reals) -> Reals:
    return 10 * np.log10(np.maximum(ratio, 1e-30))


def _draw_cuts(axes: Axes, waves: Waves, phi_deg: Sequence[float], top: float) -> None:
    theta = np.linspace(-180, 180, max(720, 12 * waves.degree) + 1)
    cuts = decibels(directivity_grid(waves, np.radians(theta), np.radians(phi_deg)).T)
    for plane, cut in zip(phi_deg, cuts, strict=True):
        axes.plot(theta, cut, label=f"φ = {plane:g}°")
    axes.set(xlabel="θ (°)", ylabel="directivity (dBi)", xlim=(-180, 180), ylim=(top - _RANGE_DECIBELS, top + 3))
    axes.set_xticks(range(-180, 181, 90))
    if len(phi_deg) <= 5:  # beyond that the line styles repeat
        axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, frameon=False, borderaxespad=0)


def _draw_map(axes: Axes, waves: Waves, top: float) -> None:
    rings = min(_MAP_RINGS, max(91, 3 * waves.degree))
    theta, phi = np.linspace(0, pi, rings), np.linspace(0, 2 * pi, min(2 * rings, max(181, 6 * waves.order)))
    pattern = decibels(directivity_grid(waves, theta, phi))
    image = axes.imshow(pattern, extent=(0, 360, 180, 0), aspect="auto", vmin=top - _RANGE_DECIBELS, vmax=top)
    axes.set(xlabel="φ (°)", ylabel="θ (°)", xticks=range(0, 361, 90), yticks=range(0, 181, 45))
    axes.grid(False)
    axes.figure.colorbar(image, ax=axes, label="directivity (dBi)")


def _draw_spectrum(axes: Axes, waves: Waves) -> None:
    shares = decibels(waves.spectrum[1:] / waves.power)
    axes.plot(np.arange(1, waves.degree + 1), shares, marker="o" if waves.degree <= 40 else "", markersize=3)
    axes.set(xlabel="degree n", ylabel="share of the power (dB)", xlim=(0, waves.degree + 1))
    axes.set_ylim(max(shares.min() - 5, -_SPECTRUM_DECIBELS), shares.max() + 5)
    axes.xaxis.set_major_locator(MaxNLocator(nbins=6, integer=True))


def draw_patterns(
    path: str | PathLike[str], sets: Sequence[Waves], *, phi_deg: Sequence[float] = (0, 90), title: str = ""
) -> None:
    """Draw a row for each of `sets`: polar cuts in the planes `phi_deg`, the whole sphere, and the spectrum.

    The suffix of `path` chooses among PNG, SVG and PDF.
    """
    if not 1 <= len(sets) <= MAX_SETS:
        raise InputError(f"{path}: a plot holds from 1 up to the limit of {MAX_SETS} frequencies, not {len(sets)}")
    with figure(Path(path), (11.5, 0.3 + 3.1 * len(sets))) as canvas:
        canvas.suptitle(title, parse_math=False)
        rows = canvas.subplots(len(sets), 3, squeeze=False, width_ratios=(4, 4, 3))
        for number, (waves, (cuts, sphere, spectrum)) in enumerate(zip(sets, rows, strict=True), 1):
            top = float(10 * np.log10(peak_directivity(waves).directivity))
            _draw_cuts(cuts, waves, phi_deg, top)
            _draw_map(sphere, waves, top)
            _draw_spectrum(spectrum, waves)
            block = f"block {number}, " if len(sets) > 1 else ""
            sphere.set_title(f"{block}{frequency_text(waves.frequency)}, peak {top:.2f} dBi")
