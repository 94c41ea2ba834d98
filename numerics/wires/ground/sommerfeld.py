"""Sommerfeld's integrals for two points above the soil, as four factors on the wave G = exp(-jR)/R of the image.

With γ = sqrt(λ² - 1), γ1 = sqrt(λ² - ε) and D = 2(ε - 1)/((γ + γ1)(εγ + γ1)), each factor is the integral of
f J0(λρ) exp(-γh) λ/γ over λ from 0 to ∞, divided by G. For currents I and their slopes I' along the wire:

    between                    f                              over a perfect conductor
    horizontal parts of I      (γ - γ1)/(γ + γ1)              -1
    vertical parts of I        (εγ - γ1)/(εγ + γ1) - γ²D       1
    I' and I'                  (εγ - γ1)/(εγ + γ1) - D         1
    I' and the vertical part   γD                              0

This is the sum of the reflected TE and TM waves, with the part of the current along λ written through its charge. It
is symmetric in the two points, needs J0 alone, and is no more singular than 1/R.
"""

import math

import numpy as np

from emproof.numerics.arrays import Complexes, Reals
from emproof.numerics.errors import ModelError
from emproof.numerics.geometry import gauss

PERFECT = np.array([-1.0, 1.0, 1.0, 0.0])
ASYMPTOTIC = 400.0  # ρ or h from which Norton's form is used, since the integrals cost in proportion to the distance
_MAX_CORNER = 40.0
_GROWTH = 4.0  # the path rises so far that J0 grows by the exponential of this
_TAIL_ANGLE, _TAIL_STEP = math.pi / 8, 0.15
_DEAD = 60.0  # an exponent past which a wave counts for nothing


def factors(eps: complex, rho: Reals, h: Reals) -> Complexes:
    """The four factors [factor, rho, h] on a grid, with h > 0."""
    rho = np.maximum(rho, 1e-5 * h.min())  # the Hankel functions have a logarithm at 0, which cancels
    rows, columns = np.flatnonzero(rho < ASYMPTOTIC), np.flatnonzero(h < ASYMPTOTIC)
    values = norton(eps, rho[:, None], h)
    if len(rows) and len(columns):
        distances = np.hypot(rho[rows, None], h[columns])
        values[:, rows[:, None], columns] = integrals(eps, rho[rows], h[columns]) * distances * np.exp(1j * distances)
    return values


def integrals(eps: complex, rho: Reals, h: Reals) -> Complexes:
    """The four integrals [factor, rho, h]. One path serves the whole grid, which makes them matrix products.

    It passes above the branch points and the pole to a corner. There J0 splits into Hankel functions, each of which
    follows a ray on which it decays, so that points on the ground cost no more than others.
    """
    from scipy.special import hankel1e, hankel2e, jv  # slow to import

    nearest, farthest = math.hypot(rho.min(), h.min()), math.hypot(rho.max(), h.max())
    corner, nodes, weights = _head(eps, farthest)
    parts = [(nodes, weights, jv(0, rho[:, None] * nodes))]
    lengths, steps = _tail(min(1.0, 1 / farthest), _DEAD / nearest)
    for sign, scaled_hankel in ((1, hankel1e), (-1, hankel2e)):
        heading = np.exp(sign * 1j * _TAIL_ANGLE)
        nodes = corner + heading * lengths
        phases = rho[:, None] * nodes
        alive = sign * phases.imag < _DEAD
        waves = np.zeros(phases.shape, complex)
        waves[alive] = scaled_hankel(0, phases[alive]) * np.exp(sign * 1j * phases[alive]) / 2
        parts.append((nodes, heading * steps, waves))
    nodes, weights, waves = (np.concatenate(part, axis=-1) for part in zip(*parts, strict=True))
    gamma, below = np.sqrt(nodes**2 - 1), np.sqrt(nodes**2 - eps)
    spectra = _spectra(eps, gamma, below, 1 / (eps * gamma + below)) * (weights * nodes / gamma)
    decays = np.exp(-gamma[:, None] * h)
    return np.stack([(waves * spectrum) @ decays for spectrum in spectra])


def norton(eps: complex, rho: Reals, h: Reals) -> Complexes:
    """The factors far away: the spectra at the angle of the ray, with Norton's ground wave from their pole."""
    from scipy.special import wofz

    distances = np.hypot(rho, h)
    cosines = h / distances
    root = np.sqrt(eps - 1 + cosines**2 + 0j)
    numerical = np.sqrt(distances / 2) * np.exp(-0.25j * math.pi) * (cosines + root / eps)
    attenuation = 1 - 1j * math.sqrt(math.pi) * numerical * wofz(-numerical)
    gamma, below = np.asarray(1j * cosines, complex), 1j * root
    pole = 1 / (eps * gamma + below)
    # The ground wave has the spectra's residue, which is taken where εγ = -γ1.
    at_pole = -below / eps
    residues = _spectra(eps, at_pole, below, pole) - _spectra(eps, at_pole, below, 0 * pole) if eps != 1 else 0
    return np.asarray(_spectra(eps, gamma, below, pole) - attenuation * residues)


def _spectra(eps: complex, gamma: Complexes, below: Complexes, pole: Complexes) -> Complexes:
    """The functions f, given γ, γ1 and 1/(εγ + γ1)."""
    transverse_magnetic, d = 1 - 2 * below * pole, 2 * (eps - 1) * pole / (gamma + below)
    transverse_electric = (eps - 1) / (gamma + below) ** 2
    return np.stack([transverse_electric, transverse_magnetic - gamma**2 * d, transverse_magnetic - d, gamma * d])


def _head(eps: complex, farthest: float) -> tuple[complex, Complexes, Complexes]:
    """The corner, and a rule from 0 to it. Seen from there the soil's branch point lies 45° down or more."""
    index = complex(eps) ** 0.5
    end = max(2.0, index.real - abs(index.imag) + 1.5)
    if end > _MAX_CORNER:
        raise ModelError(f"a soil of permittivity {eps.real:g} and so little loss is past the limit of the method")
    rise = min(0.5, _GROWTH / farthest)
    joints = np.append(0, np.linspace(rise, end, math.ceil(end / (2 * rise)) + 1) + 1j * rise)
    fractions, weights = gauss(10)
    panels: Complexes = np.diff(joints)[:, None]
    return (
        complex(joints[-1]),
        (joints[:-1, None] + panels * fractions).ravel(),
        np.asarray(panels * weights, complex).ravel(),
    )


def _tail(shortest: float, longest: float) -> tuple[Reals, Reals]:
    """A rule on (0, ∞) for functions that decay over any length between the two: trapezoids in exp(x - exp(-x))."""
    x = np.arange(-4.0, math.log(max(longest / shortest, 1.0)) + 2, _TAIL_STEP)
    lengths = shortest / 3 * np.exp(x - np.exp(-x))
    return lengths, _TAIL_STEP * lengths * (1 + np.exp(-x))
