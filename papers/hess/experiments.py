"""The claims of Hess that rest on a numerical experiment. They can be supported, and never proved."""

import numpy as np
from scipy.optimize import brentq

from emproof.numerics import dipole, wires
from emproof.papers.experiments import evidence, rises
from emproof.verify.verdict import Decision

_LIGHT_MHZ_METRES = 300  # the rounded speed of light, with which the paper's percentages are formed
_PRINTED_SHORTENING = {1e-3: 2.6, 1e-33: 0.35, 1e-43: 0.29}  # per cent, by diameter in metres
_SHORTENING_TOLERANCE = 0.05  # two thin-wire programs differ by that much in a reactance near resonance


def _side_lobe(l: float) -> tuple[float, float, float]:
    """The side lobe's size relative to the broadside lobe, its width, and the angle of its peak."""
    angles = np.linspace(0, np.pi / 2, 3601)[1:]
    size = dipole.pattern(l, np.cos(angles))
    lobe = size < 0
    return -size.min() / size[-1], angles[lobe].max(), angles[size.argmin()]


def side_lobes() -> Decision:
    lobes = [_side_lobe(l) for l in np.linspace(0.52, 0.98, 24)]
    return evidence(
        all(rises(trait) for trait in zip(*lobes, strict=True)),
        "the size, width and angle of the side lobe each rise through 24 lengths from 0.52 to 0.98 wavelengths",
    )


def _from_null(l: float) -> list[float]:
    """rho |H| along the hyperbola that starts at the current's zero next to the end."""
    v = 1 - 1 / (2 * l)
    places = ((l * np.sqrt((u**2 - 1) * (1 - v**2)), l * u * v) for u in 1 + np.geomspace(0.01, 30, 12))
    return [rho * abs(dipole.field(l, rho, z)[2]) for rho, z in places]


def nulls_fill() -> Decision:
    return evidence(
        all(rises(_from_null(l)) for l in (0.55, 0.625, 0.7, 0.8, 0.875, 0.95)),
        "the factor rises through 12 places on that hyperbola, for 6 half lengths from 0.55 to 0.95 wavelengths",
    )


def _weighted_phase(l: float, v: float) -> tuple[float, bool]:
    """On the circle r = l at the hyperbola v: the phase of E against H, and whether E_rho dominates."""
    e_rho, e_z, h_phi = dipole.field(l, l * (1 - v**2), l * v * np.sqrt(2 - v**2))
    parts = np.array([-e_z, e_rho]) / h_phi
    return abs(float(np.average(np.angle(parts), weights=abs(parts) ** 2))), abs(e_rho) > abs(e_z)


def _swings(m: int) -> bool:
    places = (np.arange(60 * (2 * m - 1)) + 0.5) / (60 * (2 * m - 1))
    phases, radial = map(np.array, zip(*(_weighted_phase((2 * m - 1) / 4, v) for v in places), strict=True))
    first_saddle, first_null = 1 / (2 * (2 * m - 1)), 1 / (2 * m - 1)
    peaks = (phases[1:-1] > phases[:-2]) & (phases[1:-1] > phases[2:])
    return bool(
        rises(phases[places < first_saddle].tolist())
        and radial[1:-1][peaks].sum() == m
        and radial[phases.argmax()]
        and abs(places[phases.argmax()] - first_null) < first_saddle
    )


def phase_along_circle() -> Decision:
    return evidence(
        all(map(_swings, (1, 2, 3))),
        "for m = 1, 2 and 3 the phase rises to the first saddle, peaks once in each stretch where the radial field "
        "dominates, and is highest in that around the first null",
    )


def _shortening(diameter: float, segments: int = 41) -> float:
    """In per cent, for a dipole of 20 m, by the moment method."""
    wire = wires.Wires.through(np.linspace((0, 0, -10), (0, 0, 10), segments + 1), diameter / 2)
    antenna = wires.Antenna(wire, [wires.Source(segments // 2)])
    megahertz = brentq(lambda f: wires.solve(antenna, f * 1e6).impedance.imag, 7, 7.6, xtol=1e-6)
    return 100 * (1 - 40 * megahertz / _LIGHT_MHZ_METRES)


def shortening() -> Decision:
    found = {diameter: _shortening(diameter) for diameter in _PRINTED_SHORTENING}
    return evidence(
        all(
            abs(found[diameter] / printed - 1) < _SHORTENING_TOLERANCE
            for diameter, printed in _PRINTED_SHORTENING.items()
        ),
        f"our moment method gives {', '.join(f'{value:.2g} %' for value in found.values())}, within 5 % of each",
    )
