"""Derivatives by differences, integrals by quadrature, sums and limits by extrapolation.

Each takes a `Body`, which gets the values of its variable along a new first axis. `rank` is the number of axes that
the operands have. `fine` asks for a second opinion: other points, and more of them.
"""

from collections.abc import Callable
from functools import cache, reduce
from math import comb

import numpy as np

from emproof.numerics.functions.elementary import FUNCTIONS
from emproof.numerics.functions.record import EPSILON, Array, is_real, is_whole
from emproof.numerics.statements.estimates import CannotSay, Estimate, applied, exact, rounded, sharper, summed, where
from emproof.numerics.statements.extrapolation import limit_of, richardson, steadiest
from emproof.numerics.statements.space import times

Body = Callable[[Estimate], Estimate]

_MAX_ORDER = 12
_SHRINK = 1.93  # with halved steps, a wave that fits into the last one would fit into all
_NODES, _ROUNDS, _MAX_PANELS, _TOLERANCE = 12, 16, 700, 1e-12
_TERMS, _MAX_TERMS = (48, 384, 3072), 5000
_GOOD = 1e-9  # a relative error that needs no second method
_ZERO, _UNKNOWN = exact(0), Estimate(np.full((1, 1), np.nan), np.full((1, 1), np.inf))


def ahead(values: Array, rank: int) -> Array:
    """Along a new first axis."""
    return values.reshape(-1, *[1] * rank)


def sampled(body: Body, points: Estimate, rank: int) -> Estimate:
    """The body's values with all their axes, also where it does not depend on its variable."""
    found = body(points)
    shape = np.broadcast_shapes((len(points.value), *[1] * rank), found.value.shape, found.error.shape)
    return found.arranged(lambda array: np.broadcast_to(array, shape))


def _is_good(estimate: Estimate) -> bool:
    return bool((estimate.error <= _GOOD * abs(estimate.value).max()).all())


def _differences(body: Body, at: Estimate, order: int, first: Array, rank: int, count: int) -> tuple[Estimate, Array]:
    """Central differences with shrinking steps, extrapolated; and the size of the function."""
    shares, offsets = _SHRINK ** -np.arange(count), order / 2 - np.arange(order + 1)
    points = at + exact(ahead(np.outer(offsets, shares), rank) * first)
    values = sampled(body, points, rank).arranged(lambda array: array.reshape(order + 1, count, *array.shape[1:]))
    weights = ahead(np.array([(-1) ** j * comb(order, j) for j in range(order + 1)]), rank + 1)
    steps = ahead(shares, rank) * first
    noise = (abs(weights) * (values.error + EPSILON * abs(values.value))).sum(0) / steps**order
    quotients = Estimate((weights * values.value).sum(0) / steps**order, noise)
    slope = steadiest(quotients, richardson(quotients, _SHRINK**2), 1)
    # Steps longer than a wave give quotients far below the derivative, whose differences are no measure of the error.
    swing = abs(values.value - values.value[0, -1]).max((0, 1)) / first**order
    slope = Estimate(slope.value, np.where(slope.error > 1e-3 * swing + 30 * noise[-1], np.inf, slope.error))
    if order == 1:  # a kink within the last step hides from the differences, but not from the even part
        bend = abs(np.diff(values.value[:, -3:].sum(0), axis=0)) / steps[-2:]
        slope = Estimate(slope.value, slope.error + np.where(bend[1] > 0.75 * bend[0] + 8 * noise[-1], bend[1], 0))
    return slope, abs(values.value[0, -1])


def derivative(body: Body, at: Estimate, order: int, rank: int, *, fine: bool, scale: Array | None = None) -> Estimate:
    """`scale` is the distance over which the body is expected to change, by default that of `at` from zero."""
    if order > _MAX_ORDER:
        raise CannotSay(f"differences do not reach a derivative of order {order}")
    size = abs(at.value) if scale is None else scale
    near, far = np.where(size == 0, 1, np.minimum(size, 1)), np.maximum(size, 1)
    share, count = (0.071 if fine else 0.23) / order**0.5, 7 if rank == 2 else 5
    best, height = _differences(body, at, order, share * near, rank, count)
    for first in (near / 60, far):
        natural = (np.where(best.known, abs(best.value), 0) + height / far**order).max((-2, -1), keepdims=True)
        if (best.error <= 100 * _GOOD * natural + 1e-200).all():
            break
        best = sharper(best, _differences(body, at, order, share * first, rank, count)[0])
    return best


@cache
def _gauss_rule() -> tuple[Array, Array]:
    """On [0, 1], by Golub and Welsch."""
    k = np.arange(1, _NODES)
    nodes, vectors = np.linalg.eigh(np.diag(k / np.sqrt(4 * k * k - 1), -1))
    return (nodes + 1) / 2, vectors[0] ** 2


def _on_panels(integrand: Callable[[Array], Estimate], starts: Array, width: float) -> tuple[Array, Array, Array]:
    """The Gauss sum on each panel, its noise, and that of the modulus."""
    nodes, weights = _gauss_rule()
    found = integrand(np.add.outer(width * nodes, starts).ravel())
    value, error = (
        array.reshape(_NODES, len(starts), *array.shape[1:]) for array in np.broadcast_arrays(found.value, found.error)
    )
    weights = ahead(width * weights, value.ndim - 1)
    mass = (weights * abs(value)).sum(0)
    return (weights * value).sum(0), (weights * error).sum(0) + 8 * EPSILON * mass, mass


def _adaptive(integrand: Callable[[Array], Estimate], panels: int) -> Estimate:
    """Over [0, 1]. Each panel is cut in three until that changes nothing, for all entries at once."""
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
        open_panels = (change > allowed + 4 * noise).reshape(len(change), -1).any(1)
        if not rounds_left or 9 * open_panels.sum() > _MAX_PANELS + 27 * panels:
            change, open_panels = 10 * change, np.zeros_like(open_panels)
        total = total + parts.sum(0)[~open_panels].sum(0)
        error = error + (change + noise)[~open_panels].sum(0)
        if not open_panels.any():
            break
        starts, coarse = starts[:, open_panels].ravel(), parts[:, open_panels].reshape(-1, *parts.shape[2:])
    return Estimate(total, error)


def _finite_integral(body: Body, low: Estimate, high: Estimate, rank: int, panels: int) -> Estimate:
    """The change of variable flattens the ends, and with them a square root or a logarithm there."""
    length = high - low

    def integrand(t: Array) -> Estimate:
        t = ahead(t, rank)
        # Measured from the nearer end, so that the distance from it keeps its digits.
        near = np.minimum(t, 1 - t)
        distance = length * rounded(near * near * (3 - 2 * near))
        values = sampled(body, where(t < 0.5, low + distance, high - distance), rank)
        return where(length.value == 0, _ZERO, values * length * exact(6 * t * (1 - t)))

    return _adaptive(integrand, panels)


def _windows(place: Array, count: int, rank: int) -> Array:
    """Ever wider smooth cutoffs of [0, 1], along the second axis. They average an oscillating tail away."""
    widths = ahead(2.0 ** (np.arange(1 - count, 1) / 2), rank)
    return np.asarray(np.exp(-37 * (place[:, None] / widths) ** 8))


def _dies_away(values: Array) -> Array:
    """A cutoff would also give a value to what diverges."""
    count, sizes = len(values), abs(values)
    return np.asarray(sizes[count // 2 :].max(0) <= 0.9 * sizes[count // 16 : count // 8].max(0))


def _half_line(body: Body, start: Estimate, rank: int, panels: int) -> Estimate:
    distances = ahead(2.0 ** np.arange(-8, 30, 0.5), rank)
    probes = sampled(body, start + rounded(distances), rank)
    weights = np.where(probes.known, abs(probes.value) * distances, 0)
    reach = 2 * np.where(weights > 1e-18 * weights.max(0), distances, distances[0]).max((0, -2, -1))[..., None, None]
    seen = np.where(probes.known, distances, 0).max(0) >= reach
    if (reach < 1e4).all() and seen.all():
        found = _finite_integral(body, start, start + exact(reach), rank, 2 * panels)
        return Estimate(found.value, found.error + 1e-16 * weights.max(0))

    def mapped(s: Estimate) -> Estimate:
        rest = exact(1) - s
        return sampled(body, start + s / rest, rank) / (rest * rest)

    found = _finite_integral(mapped, _ZERO, exact(1), rank, panels)
    return found if _is_good(found) else sharper(found, _oscillating(body, start, rank, 400.0 if panels < 9 else 900.0))


def _oscillating(body: Body, start: Estimate, rank: int, length: float) -> Estimate:
    def windowed(t: Array) -> Estimate:
        t = ahead(t, rank)
        values = sampled(body, start + rounded(length * t * t), rank) * exact(2 * length * t)
        return values[:, None] * exact(_windows(t * t, 10, rank))

    along = sampled(body, start + rounded(ahead(np.linspace(0, length, 331), rank)), rank)
    return where(_dies_away(along.value), limit_of(_adaptive(windowed, 40), 2**0.5), _UNKNOWN)


def infinite_side(end: Estimate) -> int:
    return int(np.sign(end.value.real.flat[0])) if end.is_exact and np.isinf(end.value).all() else 0


def integral(body: Body, low: Estimate, high: Estimate, rank: int, *, fine: bool) -> Estimate:
    panels = (37 if rank == 2 else 3) if fine else 2
    sides = infinite_side(low), infinite_side(high)
    if not any(sides):
        return _finite_integral(body, low, high, rank, panels)

    def outwards(start: Estimate, side: int) -> Estimate:
        found = _half_line(lambda x: body(x if side > 0 else -x), start if side > 0 else -start, rank, panels)
        return found if side > 0 else -found

    if all(sides):
        return outwards(_ZERO, sides[1]) - outwards(_ZERO, sides[0])
    return outwards(low, sides[1]) if sides[1] else -outwards(high, sides[0])


def _terms_between(body: Body, low: Estimate, high: Estimate, rank: int, empty: Estimate) -> Estimate:
    """The terms along the first axis, filled up with `empty`. Ends in the wrong order, or far apart, give unknowns."""
    count = (high.value - low.value).real + 1
    usable = is_whole(count) & (low.error + high.error == 0) & (count >= 0) & (count <= _MAX_TERMS)
    steps = ahead(np.arange(max(1.0, np.where(usable, count, 0).max())), rank)
    terms = sampled(body, low + exact(np.minimum(steps, np.maximum(count - 1, 0))), rank)
    return where(usable, where(steps < count, terms, empty), _UNKNOWN)


def _series(body: Body, start: Estimate, rank: int, fine: bool) -> Estimate:
    best = _UNKNOWN
    for count in _TERMS[fine:]:
        steps = ahead(np.arange(float(count)), rank)
        terms = sampled(body, start + exact(steps), rank)
        usable = np.logical_and.accumulate(terms.known, axis=0)  # factors overflow long after the terms have died
        kept, reached = where(usable, terms, _ZERO), usable.sum(0)
        total, sizes = summed(kept), abs(kept.value)
        last = np.where(steps >= 0.85 * reached - 1, sizes, 0).max(0)
        died = (reached > 8) & (last <= 1e-13 * sizes.max(0)) & (sizes.max(0) > 0)
        best = sharper(best, Estimate(total.value, np.where(died, total.error + count * last, np.inf)))
        if not died.all() and count > _TERMS[0]:
            partial = summed(terms[:, None] * exact(_windows(steps / count, 10, rank)))
            best = sharper(best, where(_dies_away(terms.value), limit_of(partial, 2**0.5), _UNKNOWN))
        if died.all() or _is_good(best):
            break
    return best


def summation(body: Body, low: Estimate, high: Estimate, rank: int, *, fine: bool) -> Estimate:
    match infinite_side(low), infinite_side(high):
        case 0, 0:
            return summed(_terms_between(body, low, high, rank, _ZERO))
        case 0, 1:
            return _series(body, low, rank, fine)
        case -1, 0:
            return _series(lambda k: body(-k), -high, rank, fine)
        case -1, 1:
            return _series(body, _ZERO, rank, fine) + _series(lambda k: body(-k), exact(1), rank, fine)
    return _UNKNOWN


def product(body: Body, low: Estimate, high: Estimate, rank: int, *, fine: bool) -> Estimate:
    if infinite_side(low) or infinite_side(high):
        logarithm = summation(lambda k: applied(FUNCTIONS["log"], [body(k)]), low, high, rank, fine=fine)
        return applied(FUNCTIONS["exp"], [logarithm])
    factors = _terms_between(body, low, high, rank, exact(1))
    return reduce(times, (factors[index] for index in range(len(factors.value))))


def _approach(body: Body, point: Estimate, side: int, rank: int, *, fine: bool) -> Estimate:
    """The body's values at halving distances from the point. Towards infinity the variable takes whole numbers."""
    powers = ahead(2.0 ** np.arange(36 if rank == 2 else 18), rank)
    if infinite := infinite_side(point):
        return sampled(body, exact(infinite * (3 if fine else 1) * powers), rank)
    size = np.where(point.value == 0, 1, np.minimum(abs(point.value), 1))
    return sampled(body, point + rounded(side * (0.17 if fine else 0.29) * size / powers), rank)


def _far_out(body: Body, point: Estimate, side: int, rank: int) -> Estimate:
    """For what converges too slowly, as x log x does: doubles reach 1e-150, if nothing cancels there."""
    distances, infinite = ahead(10.0 ** (-15.0 * np.arange(1, 11)), rank), infinite_side(point)
    values = sampled(body, exact(infinite / distances) if infinite else point + rounded(side * distances), rank)
    found = steadiest(values, (), 2)
    return Estimate(found.value, 10 * found.error)


def _growth(values: Estimate) -> int:
    """1 or -1 if a sequence of single real numbers runs off to that infinity, and else 0."""
    if values.value[0].size > 1 or not is_real(values.value):
        return 0
    value, error = values.value.ravel(), values.error.ravel()
    steps = np.diff(value[: 1 + np.flatnonzero(np.append(True, error[1:] < 1e-6 * abs(value[1:])))[-1]])[-6:]
    runs_off = len(steps) == 6 and (steps[1:] / steps[:-1] > 0.999).all() and (abs(steps) > 1e-2).all()
    return int(np.sign(steps[0])) if runs_off else 0


def limit(body: Body, point: Estimate, sides: tuple[int, ...], rank: int, *, fine: bool) -> Estimate:
    found = []
    for side in sides[:1] if infinite_side(point) else sides:
        values = _approach(body, point, side, rank, fine=fine)
        best = limit_of(values, 2)
        if not (best.error < 1e-3 * abs(best.value)).all() and (sign := _growth(values)):
            best = exact(sign * np.inf)
        elif fine or not (best.error <= _GOOD * np.maximum(abs(best.value), 1)).all():
            best = sharper(best, _far_out(body, point, side, rank))
        found.append(best)
    if any(map(infinite_side, found)):
        return found[0] if len(set(map(infinite_side, found))) == 1 else _UNKNOWN
    return sharper(found[0], found[-1])


def narrowed(
    body: Body, low: Estimate, high: Estimate, rank: int, badness: Callable[[Array], Array]
) -> tuple[Estimate, Estimate]:
    """The place where `badness` of the body is least, on ever finer grids, and the body there."""
    left, right = low.value, high.value
    for count in (601, *[21] * 13):
        width = (right - left) / (count - 1)
        found = sampled(body, rounded(left + width * ahead(np.arange(count), rank)), rank)
        best = np.argmin(np.where(found.known, badness(found.value), np.inf), axis=0)
        place = left + width * best
        left, right = np.maximum(place - width, low.value), np.minimum(place + width, high.value)
    there = found.arranged(lambda array: np.take_along_axis(array, best[None], 0)[0])
    return Estimate(place, 1e-13 * (abs(low.value) + abs(high.value))), there


def root(body: Body, low: Estimate, high: Estimate, rank: int) -> Estimate:
    """Known only where the body changes sign."""
    place, _ = narrowed(body, low, high, rank, abs)
    beside = sampled(body, rounded(place.value + place.error * ahead(np.array([-100, 100]), rank)), rank)
    crosses = (beside.value[0].real * beside.value[1].real < 0) & (abs(beside.value) > beside.error).all(0)
    return where(crosses, Estimate(place.value, 100 * place.error), _UNKNOWN)
