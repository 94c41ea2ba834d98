"""Vector spherical waves with real angular parts, which are orthonormal on the unit sphere.

Real parts make every reciprocal matrix symmetric. A field is E = k √Z0 Σ c (wave), so that an outgoing wave
carries |c|²/2 watts. Hankel functions leave the range of a double at high order, so they are kept as logarithms,
and waves are used in a scaled form: the outgoing ones divided by |h_n(kρ)| for some radius ρ, the regular ones
multiplied by it.
"""

import math
from dataclasses import dataclass

import numpy as np

from emproof.numerics.arrays import Complexes, Flags, Indices, Reals
from emproof.numerics.geometry import MIRROR, dot, gauss, norm, spherical_angles, spherical_frame
from emproof.numerics.vacuum import Z0

Radial = tuple[Complexes, Complexes, Complexes]
"""z_n, D z_n = (x z_n)'/x and z_n/x, each indexed [n - 1, point]."""

VALUES_AT_ONCE = 1 << 16
_OFF_AXIS = 1e-9  # radians: P/sin θ has a limit on the axis, which this reaches to rounding
_NEGLIGIBLE = 1e-10


def wave_count(order: int) -> int:
    return 2 * order * (order + 2)


def wave_labels(order: int) -> tuple[Indices, Indices, Flags]:
    """For each of the 2 N (N + 2) waves up to order N: n, m, and whether it is an E wave rather than an H wave.

    A wave goes as cos mφ for m >= 0 and as sin |m|φ for m < 0. Those of a lower order come first.
    """
    index = np.arange(wave_count(order)) // 2 + 1
    n = np.sqrt(index).astype(np.intp)
    return n, index - n * (n + 1), np.arange(len(n)) % 2 == 0


def hankel(order: int, x: Reals) -> tuple[Complexes, Complexes]:
    """log h_n(x) and D h_n/h_n for n from 1, by the upward recurrence of h_n/h_(n-1), which is stable."""
    ratios = np.empty((order, len(x)), complex)
    ratios[0] = 1 / x + 1j
    for n in range(1, order):
        ratios[n] = (2 * n + 1) / x - 1 / ratios[n - 1]
    logs = 1j * (math.pi / 2 - x) - np.log(x) + np.cumsum(np.log(ratios), axis=0)
    return logs, np.asarray(1 / ratios - np.arange(1, order + 1)[:, None] / x, complex)


def log_scales(order: int, x: float) -> Reals:
    """log |h_n(x)| for n from 1."""
    return hankel(order, np.array([x]))[0][:, 0].real


def outgoing(scales: Reals, x: Reals) -> Radial:
    """The radial functions of the outgoing waves, each divided by the exponential of its scale."""
    logs, slopes = hankel(len(scales), x)
    values = np.exp(logs - scales[:, None])
    return values, values * slopes, np.asarray(values / x, complex)


def regular(order: int, x: Reals) -> Radial:
    """The radial functions of the regular waves, which are not scaled."""
    from scipy.special import spherical_jn  # slow to import, and not needed without a sphere

    n, x = np.arange(order + 1)[:, None], np.maximum(x, 1e-30)
    values = spherical_jn(n, x).astype(complex)
    return values[1:], values[:-1] - n[1:] * values[1:] / x, values[1:] / x


def components(radial: Radial, offsets: Reals, directions: Reals) -> Complexes:
    """Each wave's part along one direction at each point, indexed [wave, point]."""
    from scipy.special import sph_legendre_p_all

    order = len(radial[0])
    theta, phi = spherical_angles(offsets)
    theta = np.clip(theta, _OFF_AXIS, math.pi - _OFF_AXIS)
    outward, southward, eastward = (dot(unit, directions) for unit in spherical_frame(theta, phi))
    n, m = (labels[::2] for labels in wave_labels(order)[:2])
    legendre, slope = np.asarray(sph_legendre_p_all(order, order, theta, diff_n=1))[:, n, abs(m)]
    every_m = np.arange(-order, order + 1)[:, None]
    phase = abs(every_m) * phi - (every_m < 0) * (math.pi / 2)
    weight = np.where(every_m == 0, 1, math.sqrt(2))
    around, turning = (weight * np.cos(phase))[m + order], (-weight * abs(every_m) * np.sin(phase))[m + order]
    root = np.sqrt(n * (n + 1))[:, None]
    by_theta, by_phi = slope * around / root, legendre * turning / (root * np.sin(theta))
    value, derivative, over_x = (part[n - 1] for part in radial)
    waves = np.empty((2 * len(n), len(theta)), complex)
    waves[::2] = over_x * (root * legendre * around * outward) + derivative * (by_theta * southward + by_phi * eastward)
    waves[1::2] = value * (by_phi * southward - by_theta * eastward)
    return waves


def ground_reflection(scales: Reals, k: float, height: float) -> Complexes:
    """The regular waves that a ground `height` below the centre returns for each outgoing wave, both scaled.

    The image's field and its curl are projected on a sphere. Together they give the amplitudes through the
    Wronskian, with no division by a j_n that may vanish.
    """
    order = len(scales)
    radius, around = min(height, order / k), 2 * order + 1
    cosines, weights = gauss(2 * order + 16)
    phi = np.linspace(0, 2 * math.pi, around, endpoint=False)
    swap, ones = np.arange(wave_count(order)) ^ 1, np.ones((order, 2 * around), complex)
    field = np.zeros((len(swap), len(swap)), complex)
    for cosine, weight in zip(2 * cosines - 1, weights * (4 * math.pi / around), strict=True):
        outward, southward, eastward = spherical_frame(np.full(around, math.acos(cosine)), phi)
        outward, across = np.tile(outward, (2, 1)), np.concatenate([southward, eastward])
        shapes = weight * components((ones, ones, 0 * ones), outward, across).real
        offsets = radius * outward * MIRROR - [0, 0, 2 * height]
        mirrored = components(outgoing(scales, k * norm(offsets)), offsets, across * MIRROR)
        field -= (shapes @ np.ascontiguousarray(mirrored.T).view(float)).view(complex)
    # The curl turns E waves into H waves and back, and its image has the other sign.
    curl = -field[np.ix_(swap, swap)]
    n, _, electric = wave_labels(order)
    value, derivative, _ = (part[n - 1] for part in outgoing(scales, np.array([k * radius])))
    amplitudes = np.where(electric[:, None], curl * derivative - field * value, field * derivative - curl * value)
    return np.asarray(1j * (k * radius) ** 2 * amplitudes)


@dataclass(frozen=True, eq=False)
class OutgoingWaves:
    """The far field of scaled waves that leave a sphere."""

    k: float
    centre: Reals
    radius: float
    scales: Reals
    amplitudes: Complexes

    @property
    def outline(self) -> Reals:
        return self.centre + self.radius * np.concatenate([np.eye(3), -np.eye(3)])

    def field(self, directions: Reals) -> Complexes:
        n = wave_labels(len(self.scales))[0]
        amplitudes = self.amplitudes * np.exp(-self.scales[n - 1])
        order = int(n[abs(amplitudes) > _NEGLIGIBLE * abs(amplitudes).max()].max(initial=1))
        total = np.zeros(directions.shape, complex)
        step = max(1, VALUES_AT_ONCE // wave_count(order))
        for start in range(0, len(directions), step):
            batch = directions[start : start + step]
            limits = np.outer(1j ** np.arange(1, order + 1), np.ones(len(batch)))
            for unit in spherical_frame(*spherical_angles(batch))[1:]:
                part = amplitudes[: wave_count(order)] @ components((1j * limits, limits, 0 * limits), batch, unit)
                total[start : start + step] += part[:, None] * unit
        phases: Complexes = np.exp(1j * self.k * directions @ self.centre)
        return math.sqrt(Z0) * total * phases[:, None]
