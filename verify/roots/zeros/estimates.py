"""Where the zeros roughly are, from integrals of f'/f over the pieces at hand. Nothing here is part of a proof.

Places are in the frame's own plane: its lower left corner is 0, and its longer side is 1.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from emproof.verify.roots.zeros.contour import TERMS, Complexes, Reals, Track

_MOST_AT_ONCE = 14  # distinct zeros; the moments determine more than this badly
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)
_DEGREES = np.arange(TERMS)
_VALUES = (_NODES ** _DEGREES[:, None]).astype(complex)
_SLOPES = _DEGREES[:, None] * np.roll(_VALUES, 1, axis=0) * _WEIGHTS / (2j * np.pi)
_NOISE_LEVELS = (1e-12, 1e-9, 1e-6, 1e-3)


class Rule(NamedTuple):
    """Sums with these weights are sums over the zeros: the integral of g f'/f is the sum of g at them."""

    places: Complexes
    weights: Complexes


@dataclass(frozen=True)
class Side:
    """A track with a Gauss rule on each piece."""

    track: Track
    positions: Reals
    weights: Complexes

    @classmethod
    def along(cls, track: Track) -> "Side":
        positions = track.middles[:, None] + track.halves[:, None] * _NODES
        return cls(track, positions, (track.polynomials @ _SLOPES) / (track.polynomials @ _VALUES))

    def rule(self, start: float, end: float, aspect: tuple[float, float]) -> Rule:
        """The rule for the stretch from `start` to `end`, which may cut the first and the last piece."""
        track = self.track
        first = np.searchsorted(track.middles + track.halves, start, side="right")
        last = np.searchsorted(track.middles - track.halves, end) - 1
        positions, weights = self.positions[first : last + 1].copy(), self.weights[first : last + 1].copy()
        for index in {first, last}:
            middle, half, polynomial = track.middles[index], track.halves[index], track.polynomials[index]
            low, high = max(-1, (start - middle) / half), min(1, (end - middle) / half)
            if high - low < 2:
                nodes = (high + low) / 2 + (high - low) / 2 * _NODES
                powers = np.vander(nodes, TERMS, increasing=True)
                slopes = powers[:, :-1] @ (polynomial * _DEGREES)[1:] / (powers @ polynomial)
                positions[index - first] = middle + half * nodes
                weights[index - first] = slopes * _WEIGHTS * ((high - low) / (4j * np.pi))
        across, up = (track.line.level, positions) if track.line.vertical else (positions, track.line.level)
        return Rule(np.ravel(across * aspect[0] + 1j * (up * aspect[1])), weights.ravel())


def _basis(points: Complexes, flatness: float, size: int) -> Complexes:
    """Faber's polynomials for an ellipse, which stay near 1 in modulus on it; one row each."""
    rows = np.ones((size + 1, len(points)), complex)
    rows[1] = points
    for k in range(1, size):
        rows[k + 1] = points * rows[k] - (flatness if k > 1 else 2 * flatness) * rows[k - 1]
    return rows[:size]


def estimate(rule: Rule, count: int, centre: complex, width: float, height: float) -> list[tuple[complex, int]]:
    """Places and multiplicities that add up to `count`, or nothing if the moments do not determine them.

    The places are the eigenvalues of multiplication by z, on polynomials under the form that `rule` defines.
    """
    radius, flatness = (width + height) / 4, (width - height) / (width + height)
    points = (rule.places - centre) / radius
    if count == 1:
        return [(centre + radius * complex(points @ rule.weights), 1)]
    size = min(count, _MOST_AT_ONCE) + 1
    basis = _basis(points, flatness, size)
    weighted = basis * rule.weights
    gram, shifted = weighted @ basis.T, (weighted * points) @ basis.T
    left, spectrum, right = np.linalg.svd(gram)
    for rank in dict.fromkeys(min(count, int((spectrum > level * spectrum[0]).sum())) for level in _NOISE_LEVELS):
        if rank == size:
            continue
        reduced = left[:, :rank].conj().T @ shifted @ right[:rank].conj().T / spectrum[:rank, None]
        places = np.linalg.eigvals(reduced)
        places = places[np.abs(places) < 4].astype(complex)
        weights = np.linalg.lstsq(_basis(places, flatness, size), gram[0])[0]
        whole = np.round(weights.real).astype(int)
        if whole.sum() == count and whole.min() >= 0 and np.abs(weights - whole).max() < 0.2:
            return [(centre + radius * complex(z), int(k)) for z, k in zip(places, whole, strict=True) if k]
    return []


def spread(rule: Rule, count: int, centre: complex) -> tuple[complex, complex]:
    """The mean of the zeros, and their mean square about it: positive if they lie along the real axis."""
    points = rule.places - centre
    mean = complex(points @ rule.weights) / count
    return centre + mean, complex((points * points) @ rule.weights) / count - mean * mean
