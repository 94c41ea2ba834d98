"""The static part 1/R of the kernel, integrated over pairs of elements that are too close for two Gauss points.

Along one wire the kernel is the exact one of a tube, so that the solution settles however fine the mesh. Between
wires it is the reduced one, with the mean square radius added to R².
"""

from dataclasses import dataclass

import numpy as np

from emproof.numerics.arrays import Flags, Indices, Reals
from emproof.numerics.geometry import MIRROR, close_pairs, crossing_fraction, dot, gauss, nearest_fraction, norm
from emproof.numerics.wires.model import Wires

GAUSS_POINTS = gauss(2)[0]
_REACH_IN_LENGTHS = 2.6  # beyond it two Gauss points are good to 2e-4
_REACH_IN_RADII = 12  # beyond it the tube's kernel is the reduced one to 0.4 %
_PAIRS_AT_ONCE = 1000


@dataclass(frozen=True, eq=False)
class NearPairs:
    """Pairs of elements with first <= second, sorted by the first."""

    first: Indices
    second: Indices
    values: Reals
    """What stands for 1/R between their Gauss points, so that the rule is exact for linear weights."""


def _clustered_rule(count: int) -> tuple[Reals, Reals]:
    """A rule on [0, 1] for an integrand with a logarithm at either end."""
    t, weights = gauss(count)
    return t * t * (3 - 2 * t), weights * 6 * t * (1 - t)


def _ring_rule() -> tuple[Reals, Reals]:
    """Squared chords of the unit circle, with weights that average over the circle."""
    t, weights = gauss(5)
    squares, weights = (2 * np.sin(np.pi / 2 * t**2)) ** 2, 2 * t * weights
    # The true mean of their logarithm is 0, and a thin wire's inductance depends on nothing else.
    return squares / np.exp(weights @ np.log(squares)), weights


_ALONG, _AROUND = _clustered_rule(12), _ring_rule()
_OUTER, _INNER = _clustered_rule(7), gauss(5)


def near_pairs(elements: Wires, image: bool) -> NearPairs:
    """The close pairs among `elements`, or between them and their mirror images in z = 0."""
    flip = MIRROR if image else np.ones(3)
    reach = np.maximum(_REACH_IN_LENGTHS * elements.lengths, _REACH_IN_RADII * elements.radii)
    first, second = close_pairs(elements.centres, elements.centres * flip, reach)
    values = np.empty((len(first), 2, 2))
    for start in range(0, len(first), _PAIRS_AT_ONCE):
        batch = slice(start, start + _PAIRS_AT_ONCE)
        i, j = first[batch], second[batch]
        tests = Wires(elements.starts[i], elements.ends[i], elements.radii[i])
        values[batch] = _integrals(tests, Wires(elements.starts[j] * flip, elements.ends[j] * flip, elements.radii[j]))
    return NearPairs(first, second, values)


def peaked_rule(elements: Wires, tests: Indices, sources: Indices) -> tuple[Reals, Reals, Reals]:
    """A rule for the mean of f/R over test elements and the images of source elements, where f is bounded.

    It gives the offsets [xyz, pair, node] from image to test, the fractions [test or source, pair, node] of the way
    along, and the weights of f. With s = d sinh u on either side of the nearest point, ds/R is du.
    """
    axes, lengths = elements.ends - elements.starts, elements.lengths[sources, None]
    tangents = (axes[sources] * MIRROR / lengths)[:, None]
    offsets = (elements.starts[tests] - elements.starts[sources] * MIRROR)[:, None]
    offsets = offsets + _OUTER[0][:, None] * axes[tests, None]
    along = dot(offsets, tangents)
    across = np.hypot(norm(offsets - along[..., None] * tangents), elements.radii[sources, None])
    first, last = np.arcsinh(-along / across), np.arcsinh((lengths - along) / across)
    cut = np.where(first * last < 0, 0, (first + last) / 2)
    starts, widths = np.stack([first, cut], axis=2)[..., None], np.stack([cut - first, last - cut], axis=2)[..., None]
    places = along[..., None, None] + across[..., None, None] * np.sinh(starts + widths * _INNER[0])
    weights = _OUTER[1][:, None, None] * widths * _INNER[1] / lengths[..., None, None]
    offsets = offsets[:, :, None, None] - places[..., None] * tangents[:, :, None, None]
    fractions = np.stack(np.broadcast_arrays(_OUTER[0][:, None, None], places / lengths[..., None, None]))
    count = len(tests)
    return np.moveaxis(offsets.reshape(count, -1, 3), 2, 0), fractions.reshape(2, count, -1), weights.reshape(count, -1)


def _on_one_wire(tests: Wires, sources: Wires) -> Flags:
    """Whether each two elements touch, or lie on one axis."""
    radii = np.maximum(tests.radii, sources.radii)
    tips = [norm(a - b) for a in (tests.starts, tests.ends) for b in (sources.starts, sources.ends)]
    between = sources.centres - tests.centres
    offsets = [norm(np.cross(between, wires.ends - wires.starts)) / wires.lengths for wires in (tests, sources)]
    together: Flags = (np.min(tips, axis=0) < radii) | (np.maximum(*offsets) < radii)
    return together


def _lagrange(constant: Reals, linear: Reals) -> Reals:
    """From moments against 1 and t, those against the two lines that are 2 at one Gauss point and 0 at the other."""
    low, high = GAUSS_POINTS
    moments: Reals = np.stack([high * constant - linear, linear - low * constant], axis=-1)
    return moments * float(2 / (high - low))


def _integrals(tests: Wires, sources: Wires) -> Reals:
    """In closed form along the source, and by quadrature along the test element, which is cut where 1/R peaks."""
    peaks = [nearest_fraction(tip, tests.starts, tests.ends) for tip in (sources.starts, sources.ends)]
    peaks.append(crossing_fraction(tests.starts, tests.ends, sources.starts, sources.ends))
    cuts = np.sort(np.column_stack([np.zeros(len(tests)), *peaks, np.ones(len(tests))]).round(6), axis=1)
    pair, piece = np.nonzero(np.diff(cuts, axis=1))
    widths = (cuts[pair, piece + 1] - cuts[pair, piece])[:, None]
    t, weights = cuts[pair, piece, None] + widths * _ALONG[0], widths * _ALONG[1]

    lengths = sources.lengths[pair, None]
    axes = (sources.ends - sources.starts)[pair, None] / lengths[..., None]
    offsets = (tests.starts - sources.starts)[pair, None] + t[..., None] * (tests.ends - tests.starts)[pair, None]
    along = dot(offsets, axes)
    sideways = offsets - along[..., None] * axes
    across = dot(sideways, sideways)

    a, b, tube = tests.radii[pair, None], sources.radii[pair, None], _on_one_wire(tests, sources)[pair]
    inner = np.zeros((*t.shape, 2))
    inner[~tube] = _line_integrals(along[~tube], (across + (a * a + b * b) / 2)[~tube], lengths[~tube])
    along, across, lengths, product = along[tube], (across + (a - b) ** 2)[tube], lengths[tube], (a * b)[tube]
    inner[tube] = sum(w * _line_integrals(along, across + product * c, lengths) for c, w in zip(*_AROUND, strict=True))

    totals = np.zeros((len(tests), 2, 2))
    np.add.at(totals, pair, _lagrange(weights, weights * t).transpose(0, 2, 1) @ inner)
    return totals


def _line_integrals(along: Reals, across_squared: Reals, lengths: Reals) -> Reals:
    across, beyond = np.sqrt(across_squared), lengths - along
    constant = np.arcsinh(along / across) + np.arcsinh(beyond / across)
    linear = along * constant + np.sqrt(beyond**2 + across_squared) - np.sqrt(along**2 + across_squared)
    return _lagrange(constant / lengths, linear / lengths**2)
