"""The figure of the report on Zhao's paper."""

from pathlib import Path

import numpy as np

from emproof.numerics.arrays import Reals
from emproof.numerics.vacuum import SPEED_OF_LIGHT
from emproof.numerics.waves import (
    Z0,
    Dipole,
    Grid,
    Waves,
    dipole_samples,
    dipole_waves,
    expand,
    far_field,
)
from emproof.numerics.waves.expansion import inner_products
from emproof.render.figures.style import figure
from emproof.render.figures.waves import decibels


def draw_rejection(path: Path) -> None:
    """A dipole's pattern, found from its field beside a strong interferer by Zhao's eq. 30 and by eq. 34."""
    frequency, radius, grid = SPEED_OF_LIGHT, 1.0, Grid("gauss", 32, 64)
    antenna, interferer = Dipole((0.1, -0.2, 0.15), (1, 0.1j, -1)), Dipole((1.5, 1, -2), (1000, -1000j, 500))
    samples = dipole_samples([antenna, interferer], frequency, grid, radius)
    rejected = expand(samples, frequency, radius, reject_outside=True)
    theta = np.linspace(-180, 180, 361)

    def intensity(waves: Waves) -> Reals:
        return decibels((abs(far_field(waves, np.radians(theta), 0)) ** 2).sum(axis=0) / (2 * Z0))

    with figure(path) as canvas:
        axes = canvas.subplots()
        axes.plot(theta, intensity(dipole_waves([antenna], frequency, 16)), label="the antenna alone")
        # Eq. 30 adds half of each of the interferer's regular coefficients, so it only gets worse with the degree.
        plain = inner_products(samples, frequency, radius, degree=6)
        axes.plot(theta, intensity(plain), label="eq. 30, up to degree 6")
        axes.plot(theta[::10], intensity(rejected.waves)[::10], "o", fillstyle="none", label="eq. 34")
        axes.set(xlabel="θ in the plane φ = 0 (°)", ylabel="radiation intensity (dB over 1 W/sr)", xlim=(-180, 180))
        axes.set_xticks(range(-180, 181, 60))
        axes.set_title(f"A dipole beside an interferer whose tangential E is {rejected.outside:.0f} times its own")
        canvas.legend(loc="outside lower center", ncols=3, frameon=False)
