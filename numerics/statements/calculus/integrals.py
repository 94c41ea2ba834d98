"""Integrals by adaptive Gauss rules, and oscillating tails by smooth cutoffs."""

from collections.abc import Callable

import numpy as np

from emproof.numerics.functions.record import EPSILON, Array
from emproof.numerics.geometry import gauss
from emproof.numerics.statements.calculus.extrapolation import cutoffs, decays, limit_of_cutoffs
from emproof.numerics.statements.calculus.sampling import OUTERMOST, Body, Effort, is_accurate, on_new_axis, sampled
from emproof.numerics.statements.estimates import ONE, UNKNOWN, ZERO, Estimate, exact, more_accurate, rounded, where

_NODES, _ROUNDS, _MAX_PANELS, _TOLERANCE = 12, 16, 700, 1e-12
# The panels to begin with, of an outermost integral and of a nested one.
_FIRST_PANELS = {Effort.NORMAL: (2, 2), Effort.FINE: (37, 3), Effort.DENSE: (2001, 101)}
_DENSE_PROBES = 2.0 ** np.arange(-8, 10, 1 / 2048)
_PROBES = 2.0 ** np.arange(-8, 30, 0.5)


def integral(body: Body, low: Estimate, high: Estimate, rank: int, effort: Effort) -> Estimate:
    def outwards(start: Estimate, side: int) -> Estimate:
        if side > 0:
            return _half_line(body, start, rank, effort)
        return -_half_line(lambda x: body(-x), -start, rank, effort)

    match low.infinite_sign, high.infinite_sign:
        case 0, 0:
            return _finite_integral(body, low, high, rank, _first_panels(rank, effort))
        case 0, upper:
            return outwards(low, upper)
        case lower, 0:
            return -outwards(high, lower)
    return outwards(ZERO, high.infinite_sign) - outwards(ZERO, low.infinite_sign)


def _first_panels(rank: int, effort: Effort) -> int:
    outermost, nested = _FIRST_PANELS[effort]
    return outermost if rank == OUTERMOST else nested


def _half_line(body: Body, start: Estimate, rank: int, effort: Effort) -> Estimate:
    """From `start` to infinity. Probes at growing distances show whether a finite range holds all of it."""
    panels = _first_panels(rank, effort)
    distances = on_new_axis(np.append(_DENSE_PROBES, _PROBES) if effort is Effort.DENSE else _PROBES, rank)
    probes = sampled(body, start + rounded(distances), rank)
    weights = np.where(probes.known, abs(probes.value) * distances, 0)
    reach = 2 * np.where(weights > 1e-18 * weights.max(0), distances, distances[0]).max((0, -2, -1))[..., None, None]
    known_that_far = np.where(probes.known, distances, 0).max(0) >= reach
    if (reach < 1e4).all() and known_that_far.all():
        found = _finite_integral(body, start, start + exact(reach), rank, 2 * panels)
        return Estimate(found.value, found.error + 1e-16 * weights.max(0))

    def mapped(s: Estimate) -> Estimate:
        rest = ONE - s
        return sampled(body, start + s / rest, rank) / (rest * rest)

    found = _finite_integral(mapped, ZERO, ONE, rank, panels)
    if is_accurate(found):
        return found
    return more_accurate(found, _oscillating(body, start, rank, 900.0 if effort and rank == OUTERMOST else 400.0))


def _oscillating(body: Body, start: Estimate, rank: int, length: float) -> Estimate:
    def cut_off(t: Array) -> Estimate:
        t = on_new_axis(t, rank)
        values = sampled(body, start + rounded(length * t * t), rank) * exact(2 * length * t)
        return values[:, None] * cutoffs(t * t, rank)

    along = sampled(body, start + rounded(on_new_axis(np.linspace(0, length, 331), rank)), rank)
    return where(decays(along.value), limit_of_cutoffs(_adaptive(cut_off, 40)), UNKNOWN)


def _finite_integral(body: Body, low: Estimate, high: Estimate, rank: int, panels: int) -> Estimate:
    """The change of variable flattens the ends, and with them a square root or a logarithm there."""
    length = high - low

    def integrand(t: Array) -> Estimate:
        t = on_new_axis(t, rank)
        # Measured from the nearer end, so that the distance from it keeps its digits.
        near = np.minimum(t, 1 - t)
        distance = length * rounded(near * near * (3 - 2 * near))
        values = sampled(body, where(t < 0.5, low + distance, high - distance), rank)
        return where(length.value == 0, ZERO, values * length * exact(6 * t * (1 - t)))

    return _adaptive(integrand, panels)


def _adaptive(integrand: Callable[[Array], Estimate], panels: int) -> Estimate:
    """The integral over [0, 1]. Each panel is cut in three until that changes nothing, for all entries at once."""
    width = 1 / panels
    starts = width * np.arange(panels)
    coarse, _, mass = _on_panels(integrand, starts, width)
    allowed, total, error = _TOLERANCE * mass.sum(0), 0 * coarse[0], 0 * mass[0]
    for rounds_left in reversed(range(_ROUNDS)):
        width /= 3
        starts = np.add.outer(width * np.arange(3), starts)
        parts, noise, _ = (
            array.reshape(3, -1, *array.shape[1:]) for array in _on_panels(integrand, starts.ravel(), width)
        )
        change, noise = abs(parts.sum(0) - coarse), noise.sum(0)
        unsettled = (change > allowed + 4 * noise).reshape(len(change), -1).any(1)
        if not rounds_left or 9 * unsettled.sum() > _MAX_PANELS + 27 * panels:
            change, unsettled = 10 * change, np.zeros_like(unsettled)
        total = total + parts.sum(0)[~unsettled].sum(0)
        error = error + (change + noise)[~unsettled].sum(0)
        if not unsettled.any():
            break
        starts, coarse = starts[:, unsettled].ravel(), parts[:, unsettled].reshape(-1, *parts.shape[2:])
    return Estimate(total, error)


def _on_panels(integrand: Callable[[Array], Estimate], starts: Array, width: float) -> tuple[Array, Array, Array]:
    """For each panel: the Gauss sum, its rounding error, and the Gauss sum of the modulus."""
    nodes, weights = gauss(_NODES)
    found = integrand(np.add.outer(width * nodes, starts).ravel())
    value, error = (
        array.reshape(_NODES, len(starts), *array.shape[1:]) for array in np.broadcast_arrays(found.value, found.error)
    )
    weights = on_new_axis(width * weights, value.ndim - 1)
    mass = (weights * abs(value)).sum(0)
    return (weights * value).sum(0), (weights * error).sum(0) + 8 * EPSILON * mass, mass
