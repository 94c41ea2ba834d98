"""Figures 3 to 21 of Hess's paper, drawn anew from the closed forms. Figures 1 and 2 are sketches."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from emproof.render.figures.hess import curves, maps
from emproof.render.figures.hess.maps import E_FACTOR, H_FACTOR

__all__: list[str] = []

_BY_NUMBER: dict[int, tuple[str, Callable[[Path], None]]] = {
    3: (
        "$N_E$ of the half-wave dipole. Its 0.707 contour is the circle r = l and the hyperbolas ζ = 1/2, which cross "
        "in two saddles and bound the regions I to IV.",
        partial(maps.draw_electric_factor, 1),
    ),
    4: (
        "$N_H$ of the half-wave dipole: a ridge of height 1 along z = 0, and 0.707 on the hyperbolas alone.",
        partial(maps.draw_magnetic_factor, 1),
    ),
    5: (
        "$N_E$ of the 3λ/2 dipole. The circle and three hyperbolas, all at 0.707, cross in three saddles a quadrant.",
        partial(maps.draw_electric_factor, 2),
    ),
    6: (
        "$N_H$ of the 3λ/2 dipole: zeros on ζ = 1/3 and 1, ridges on ζ = 0 and 2/3, and 0.707 between them.",
        partial(maps.draw_magnetic_factor, 2),
    ),
    7: (
        "$n_E$ of the half-wave dipole: −3.01 dB on the circle and the hyperbolas, and nowhere above 0 dB.",
        partial(maps.draw_decibels, E_FACTOR, "$n_E$ (dB)"),
    ),
    8: (
        "$n_H$ of the half-wave dipole, whose contours are confocal hyperbolas. The line is −3.01 dB.",
        partial(maps.draw_decibels, H_FACTOR, "$n_H$ (dB)"),
    ),
    9: (
        "$n_E$ of the 3λ/2 dipole at −6, −3 and −2 dB. The cells lie above (+) and below (−) −3.01 dB in turn.",
        maps.draw_cells,
    ),
    10: (
        "The near-field impedance of the half-wave dipole: $Z_0$ on ζ = 1/2, less between the sheets, more outside.",
        maps.draw_impedance,
    ),
    11: (
        "The factors at the feed. Below l = λ/4, $N_{H0}$ exceeds 1; below λ/6, $N_{E0}$ does; below λ/8, $N_{E0}$ "
        "exceeds $N_{H0}$.",
        curves.draw_at_feed,
    ),
    12: (
        "$N_E$ in the feed plane. It runs from $N_{E0}$ to 1, and for the half-wave dipole starts with the slope +1.",
        partial(curves.draw_feed_plane, E_FACTOR, "$N_E$"),
    ),
    13: (
        "$N_H$ in the feed plane. It runs from $N_{H0}$ to 1, and is constant for the half-wave dipole.",
        partial(curves.draw_feed_plane, H_FACTOR, "$N_H$"),
    ),
    14: (
        "A very short dipole beside the Hertzian one, whose factors start with the slopes −2 and −1. The curves merge "
        "from about 0.03 λ on.",
        curves.draw_short_and_hertzian,
    ),
    15: ("Moduli and phases of the Hertzian dipole's factors.", curves.draw_hertzian),
    16: (
        "The Hertzian dipole's apparent and real power, relative to the far field, and the angle between E and H.",
        curves.draw_hertzian_power,
    ),
    17: (
        "The angle between E and H on the circle r = l. The saddles (marks) lie on the line 45° − α/2. The paper's "
        "curves come from EZNEC; these are the mean of the two components' phases, weighted by power.",
        curves.draw_phase_on_circle,
    ),
    18: ("$N_E$ in the feed plane at the distance ρ = l, between and at the resonances.", curves.draw_at_half_length),
    19: (
        "$N_E$ and the phase error in the feed plane of resonant dipoles. The marks are where the error is π/8.",
        curves.draw_far_field_distance,
    ),
    20: (
        "Where the half-wave dipole's impedance reaches 0.9, 0.95 and 0.99 $Z_0$, between the sheets ζ = 1/2.",
        maps.draw_impedance_far,
    ),
    21: (
        "The feed resistance for $Z_0$ = 120π Ω. The marks are eq. 28, in place of the paper's points from EZNEC.",
        curves.draw_feed_resistance,
    ),
}

# The file's stem, the caption, and the function that draws the figure to a path.
FIGURES: tuple[tuple[str, str, Callable[[Path], None]], ...] = tuple(
    (f"hess-fig{number}", f"Figure {number}. {caption}", draw) for number, (caption, draw) in _BY_NUMBER.items()
)
