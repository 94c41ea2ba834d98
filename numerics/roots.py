"""Zeros of an analytic function in double precision: contour integrals of log f, then Newton's method.

Nothing here is a proof. It is the second opinion on `emproof.verify.certify_roots`, with which it shares no code.
"""

from collections.abc import Callable

import numpy as np

from emproof.numerics.arrays import Complexes
from emproof.numerics.errors import ModelError

__all__ = ["find_roots", "newton"]

Function = Callable[[Complexes], Complexes]
Box = tuple[float, float, float, float]

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)
_SAMPLES = np.concatenate(([-1.0], _NODES, [1.0]))
_MAX_LOG_STEP = 0.2  # between neighbouring samples; keeps every zero about a panel's length away
_MAX_HALVINGS = 36
_MAX_PANELS = 20_000
_ZEROS_PER_CELL = 4  # power sums determine more than a few zeros badly
_CUTS = (0.4629, 0.5417, 0.3803)  # off centre, since zeros favour lines of symmetry
_CLUSTER = 1e-6  # of the box; zeros in a smaller cell are returned as one multiple zero
_NEWTON_STEPS = 50
_COMPASS = np.array([1, 1j, -1, -1j])


def newton(function: Function, start: complex, *, scale: float = 1.0) -> complex:
    """Polish a simple zero of `function`, which maps arrays to arrays and varies little over `scale` / 1000."""
    point, spacing, previous = complex(start), 1e-3 * scale, np.inf
    for _ in range(_NEWTON_STEPS):
        values = function(point + spacing * np.append(_COMPASS, 0))
        slope = complex(np.mean(values[:4] / _COMPASS)) / spacing  # Cauchy's formula on four points
        if slope == 0 or not np.isfinite(slope):
            break
        step = complex(values[4]) / slope
        if previous / 2 <= abs(step) < 1e-8 * scale or point - step == point:  # only rounding noise is left
            return point
        point, previous = point - step, abs(step)
    raise ModelError(f"Newton's method does not converge from {start:.6g}")


def _log_on_contour(function: Function, box: Box) -> tuple[Complexes, Complexes]:
    """Panels of samples round the box, and a continuous branch of log f on them."""
    left, right, bottom, top = box
    ends = np.array([complex(left, bottom), complex(right, bottom), complex(right, top), complex(left, top)])
    for _ in range(_MAX_HALVINGS):
        halves = (np.roll(ends, -1) - ends) / 2
        points = (ends + halves)[:, None] + halves[:, None] * _SAMPLES
        with np.errstate(all="ignore"):
            values = function(points.ravel()).reshape(points.shape)
            rough = ~(np.abs(np.log(values[:, 1:] / values[:, :-1])) < _MAX_LOG_STEP).all(axis=1)
        if not rough.any():
            return points, np.log(np.abs(values)) + 1j * np.unwrap(np.angle(values).ravel()).reshape(points.shape)
        if len(ends) > _MAX_PANELS:
            break
        ends = np.insert(ends, np.flatnonzero(rough) + 1, (ends + halves)[rough])
    raise ModelError(f"the function vanishes, jumps or overflows on the contour near {points[rough][0, 0]:.6g}")


def _estimates(function: Function, box: Box) -> tuple[int, Complexes]:
    """The number of zeros in the box, and their rough places if they are few or else their mean."""
    points, logs = _log_on_contour(function, box)
    count = round((logs[-1, -1] - logs[0, 0]).imag / (2 * np.pi))
    if count < 0:
        raise ModelError("the function has a pole in the box")
    centre = complex(box[0] + box[1], box[2] + box[3]) / 2
    radius = abs(points[0, 0] - centre)
    local = (points - centre) / radius
    measure = (local[:, -1:] - local[:, :1]) / 2 * _WEIGHTS * (logs[:, 1:-1] - logs[0, 0]) / (2j * np.pi)
    # The integral of z^k f'/f, by parts, is the sum of the k-th powers of the zeros.
    powers = range(1, min(count, _ZEROS_PER_CELL) + 1)
    sums = [count * local[0, 0] ** k - k * np.sum(measure * local[:, 1:-1] ** (k - 1)) for k in powers]
    if count > _ZEROS_PER_CELL:
        return count, np.full(count, centre + radius * sums[0] / count)
    polynomial = [1 + 0j]
    for k in powers:  # Newton's identities
        polynomial.append(-sum(polynomial[k - j] * sums[j - 1] for j in range(1, k + 1)) / k)
    return count, np.asarray(centre + radius * np.roots(polynomial), complex)


def _polished(function: Function, box: Box, starts: Complexes) -> list[complex] | None:
    """The zeros that Newton's method reaches from `starts`, if they are distinct and all in the box."""
    left, right, bottom, top = box
    scale = min(right - left, top - bottom)
    try:
        with np.errstate(all="ignore"):
            zeros = [newton(function, start, scale=scale) for start in starts]
    except ModelError:
        return None
    inside = all(left < z.real < right and bottom < z.imag < top for z in zeros)
    apart = all(abs(z - other) > 1e-4 * scale for index, z in enumerate(zeros) for other in zeros[:index])
    return zeros if inside and apart else None


def _search(function: Function, box: Box, found: tuple[int, Complexes], smallest: float) -> list[complex]:
    count, starts = found
    left, right, bottom, top = box
    if count <= _ZEROS_PER_CELL and (zeros := _polished(function, box, starts)) is not None:
        return zeros
    if max(right - left, top - bottom) < smallest:
        return [complex(starts.mean())] * count
    for cut in _CUTS:
        x, y = left + cut * (right - left), bottom + cut * (top - bottom)
        wide = right - left > top - bottom
        cells = ((left, x, bottom, top), (x, right, bottom, top))
        cells = cells if wide else ((left, right, bottom, y), (left, right, y, top))
        try:
            parts = [(cell, _estimates(function, cell)) for cell in cells]
        except ModelError:
            continue
        if sum(number for _, (number, _) in parts) == count:
            return [zero for cell, part in parts for zero in _search(function, cell, part, smallest)]
    raise ModelError(f"double precision cannot separate the {count} zeros near {starts.mean():.6g}")


def find_roots(function: Function, box: Box) -> list[complex]:
    """The zeros of `function` in `box` = (re_min, re_max, im_min, im_max), by real part, repeated if multiple.

    The function maps complex arrays to arrays and must be analytic in the box. A simple zero is good to about the
    rounding error of its modulus, so a far smaller imaginary part is lost. Raises `ModelError` if a zero lies on the
    edge, or rounding hides the zeros.
    """
    left, right, bottom, top = box
    if not (left < right and bottom < top):
        raise ModelError("the box is empty")
    zeros = _search(function, box, _estimates(function, box), _CLUSTER * max(right - left, top - bottom))
    return sorted(zeros, key=lambda zero: (zero.real, zero.imag))
