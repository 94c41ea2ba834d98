"""The thin dipole with a sinusoidal current, by quadrature of that current and without any closed form.

Lengths are in wavelengths, `l` is the half length, the time factor is exp(+jωt), and the current maximum is 1.
"""

import numpy as np

from emproof.numerics.arrays import Complexes, Reals
from emproof.numerics.geometry import gauss

BETA = 2 * np.pi
NEAREST = 1e-15  # the least rho at which the panels of `field` still grow to cover the wire
_NODES = 16


def _panels(edges: Reals) -> tuple[Reals, Reals]:
    """Nodes and weights of a Gauss rule on each interval between `edges`."""
    nodes, weights = gauss(_NODES)
    widths = np.diff(edges)[:, None]
    return (edges[:-1, None] + widths * nodes).ravel(), (widths * weights).ravel()


def _quarter_waves(l: float) -> Reals:
    """Edges from -l to l, one of them at the feed, where the current has its kink."""
    return np.linspace(-l, l, 2 * int(np.ceil(4 * l)) + 1)


def current(l: float, s: Reals) -> Reals:
    return np.sin(BETA * (l - np.abs(s)))


def field(l: float, rho: float, z: float) -> tuple[complex, complex, complex]:
    """E_rho/Z0, E_z/Z0 and H_phi off the wire: the sum of the fields of all current elements."""
    nearest = np.clip(z, -l, l)
    steps = np.hypot(rho, z - nearest) * 2.0 ** np.arange(60)  # panels grow with their distance from the point
    edges = np.concatenate([_quarter_waves(l), nearest - steps, nearest + steps, [nearest]])
    s, weights = _panels(np.unique(np.clip(edges, -l, l)))
    distance = np.hypot(rho, z - s)
    sine, cosine, q = rho / distance, (z - s) / distance, 1 / (1j * BETA * distance)
    wave = weights * current(l, s) * 1j * BETA * np.exp(-1j * BETA * distance) / (4 * np.pi * distance)
    along = (1 + 3 * q + 3 * q**2) * cosine
    return (
        complex(wave @ (along * sine)),
        complex(wave @ (along * cosine - 1 - q - q**2)),
        complex(wave @ ((1 + q) * sine)),
    )


def pattern(l: float, cosine: Reals) -> Reals:
    """F, where H_phi tends to j F exp(-jβr)/(2πr) in the direction with this cosine."""
    s, weights = _panels(_quarter_waves(l))
    moment = np.cos(BETA * np.multiply.outer(cosine, s)) @ (weights * current(l, s))
    result: Reals = BETA / 2 * np.sqrt(1 - cosine**2) * moment
    return result


def _broadside(l: float) -> float:
    return float(pattern(l, np.zeros(1))[0])


def radiation_resistance(l: float, z0: float) -> float:
    """From the power through a far sphere, referred to the current maximum."""
    cosine, weights = _panels(_quarter_waves(l) / l)
    return z0 * float(weights @ pattern(l, cosine) ** 2) / (2 * np.pi)


def feed_resistance(l: float, z0: float) -> float:
    return radiation_resistance(l, z0) / float(current(l, np.zeros(1))[0]) ** 2


def gain(l: float) -> float:
    """The gain broadside to the wire."""
    return _broadside(l) ** 2 / (np.pi * radiation_resistance(l, 1.0))


def near_field_e(l: float, rho: float, z: float) -> float:
    e_rho, e_z, _ = field(l, rho, z)
    return 2 * np.pi * rho * float(np.hypot(abs(e_rho), abs(e_z))) / _broadside(l)


def near_field_h(l: float, rho: float, z: float) -> float:
    return 2 * np.pi * rho * abs(field(l, rho, z)[2]) / _broadside(l)


def hertzian(r: float, theta: float) -> tuple[complex, complex, complex]:
    """E_r/Z0, E_theta/Z0 and H_phi of a unit moment, as the limit of a short wire by Richardson's extrapolation."""

    def per_moment(l: float) -> Complexes:
        return np.array([part * BETA / (2 * _broadside(l)) for part in field(l, r * np.sin(theta), r * np.cos(theta))])

    short = 1e-4 * min(r, 1 / BETA)
    e_rho, e_z, h_phi = (4 * per_moment(short) - per_moment(2 * short)) / 3
    return e_rho * np.sin(theta) + e_z * np.cos(theta), e_rho * np.cos(theta) - e_z * np.sin(theta), h_phi
