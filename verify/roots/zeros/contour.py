"""Cutting lines into pieces on each of which a function provably stays in a disc that excludes 0.

A segment gets one Taylor model in ball arithmetic. Its polynomial is then halved in doubles, for all segments at once,
with an allowance for the rounding.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from math import comb, floor, frexp, inf, ldexp, pi
from typing import NamedTuple

import numpy as np
from flint import acb, acb_poly, arb, ctx
from numpy.typing import NDArray

from emproof.verify.roots.evaluation.models import Analytic, Effort, LocalFunction, magnitude, remainder
from emproof.verify.roots.zeros.frame import EDGES, FINEST, Frame, Line
from emproof.verify.series.taylor import Singular

Reals = NDArray[np.float64]
Complexes = NDArray[np.complex128]

TERMS = 24
_REMAINDER_BITS = 10  # a model is built once its remainder is this far below the value at its centre
_RATIOS = tuple(map(arb, (1.5, 1.8, 2.25, 3, 4, 5.5, 8, 12, 20, 50, 250)))  # of Cauchy's disc to the segment's own
_SURELY_COVERS = arb(1 + 2.0**-30)
_UNIT_SEGMENT = acb(arb(0, 1))
_MAX_NOISE = 2.0**-42
# A model's coefficients sum to less than 2 in modulus. The columns of the halving matrices are exact and sum to 1, so
# a halving adds less than 2^-46 of rounding. This covers 60 of them, and a centre that is off by 2^-54 of the length.
_ALLOWANCE = 2.0**-39
_HALVES = np.array(
    [[sign ** (k + j) * comb(k, j) / 2**k for sign in (-1, 1) for j in range(TERMS)] for k in range(TERMS)], complex
)


class _Model(NamedTuple):
    """The function on a segment is a positive multiple of a polynomial in [-1, 1], to within `error`."""

    middle: float
    half: float
    error: float
    coefficients: list[complex]


class Blocked(Exception):
    """A line cannot pass `place`, because of the cut or denominator of `cause`, or else of a zero very near it."""

    def __init__(self, line: Line, place: acb, cause: Singular | None = None) -> None:
        self.line, self.place, self.cause = line, place, cause


@dataclass(frozen=True)
class Track:
    """The pieces of a line, in order. On each, the function is about a positive multiple of a polynomial in [-1, 1]."""

    line: Line
    joints: list[float]  # where one Taylor model ends and the next begins
    middles: Reals
    halves: Reals
    polynomials: Complexes

    def mirrored(self) -> "Track":
        """The edge opposite this horizontal one, in a symmetric box."""
        line = self.line._replace(level=1 - self.line.level)
        return Track(line, self.joints, self.middles, self.halves, self.polynomials.conj())

    def doubled(self) -> "Track":
        """The whole vertical edge of a symmetric box, of which this is the lower half."""
        backwards = self.polynomials[::-1].conj() * (-1) ** np.arange(TERMS)
        return Track(
            self.line._replace(end=1),
            self.joints + [1 - joint for joint in self.joints[-2::-1]],
            np.concatenate([self.middles, 1 - self.middles[::-1]]),
            np.concatenate([self.halves, self.halves[::-1]]),
            np.concatenate([self.polynomials, backwards]),
        )


class Walker:
    """Walks lines for one function, and remembers the stride, the disc and the precision that last worked."""

    def __init__(self, function: Analytic, frame: Frame, effort: Effort) -> None:
        self.function, self.frame, self.effort = function, frame, effort
        self.bits = 64
        self._stride = inf  # as a fraction of the longer side
        self._ratio = 4  # an index of `_RATIOS`
        self._trend = 1  # the direction in which to try its neighbour next
        # Off its cuts, such a function takes conjugate values at conjugate points. So half of the work is enough.
        self.symmetric = frame.box.im_min == -frame.box.im_max and function.mirror == "im"

    def edges(self, shortest: float) -> list[Track]:
        """The tracks of the lower, right, upper and left edge. The contour takes the last two backwards."""
        lower, right, upper, left = EDGES
        if not self.symmetric:
            return self.walk([lower, right, upper, left], shortest)
        below, after, before = self.walk([lower, right._replace(end=0.5), left._replace(end=0.5)], shortest)
        return [below, after.doubled(), below.mirrored(), before.doubled()]

    def walk(self, lines: Sequence[Line], shortest: float) -> list[Track]:
        """A track for each line. Raises `Blocked` where a piece would be below the share `shortest` of a side."""
        joints = [[line.start] for line in lines]
        pending = [(index, line.start, line.end, 1.0) for index, line in enumerate(lines)]
        accepted: list[tuple[Reals, Complexes]] = []
        while pending:
            rows, polynomials = [], []
            for index, start, end, share in pending:
                for middle, half, error, polynomial in self._models_along(lines[index], start, end, share):
                    rows.append((index, middle, half, error))
                    polynomials.append(polynomial)
                    if share == 1:
                        joints[index].append(middle + half)
            inaccurate = self._halve(lines, np.array(rows), np.array(polynomials), shortest, accepted)
            pending = [(int(index), middle - half, middle + half, 0.5) for index, middle, half, _ in inaccurate]
        table, coefficients = (np.concatenate(column) for column in zip(*accepted, strict=True))
        order = np.lexsort((table[:, 1], table[:, 0]))
        table, coefficients = table[order], coefficients[order]
        ends = np.searchsorted(table[:, 0], range(len(lines) + 1))
        return [
            Track(line, joints[index], table[rows_of, 1], table[rows_of, 2], coefficients[rows_of])
            for index, (line, rows_of) in enumerate(zip(lines, map(slice, ends, ends[1:]), strict=True))
        ]

    def _halve(
        self,
        lines: Sequence[Line],
        table: Reals,
        polynomials: Complexes,
        shortest: float,
        accepted: list[tuple[Reals, Complexes]],
    ) -> list[list[float]]:
        """Accept or halve each row (line, middle, half, error), and return those that need a model of their own."""
        inaccurate: list[list[float]] = []
        while True:
            moduli = np.abs(polynomials)
            total, error = moduli.sum(axis=1), table[:, 3]
            good = total + error < 1.9 * moduli[:, 0]
            accepted.append((table[good], polynomials[good]))
            coarse = ~good & (error > total / 64)
            inaccurate += table[coarse].tolist()
            if (stuck := ~good & (table[:, 2] < shortest)).any():
                index, middle, *_ = table[stuck][0]
                raise Blocked(lines[int(index)], self.frame.on(lines[int(index)], middle))
            if not (rest := ~(good | coarse)).any():
                return inaccurate
            polynomials = (polynomials[rest] @ _HALVES).reshape(-1, TERMS)
            table = table[rest].repeat(2, axis=0)
            table[:, 2] /= 2
            table[0::2, 1] -= table[0::2, 2]
            table[1::2, 1] += table[1::2, 2]

    def _models_along(self, line: Line, start: float, end: float, share: float) -> list[_Model]:
        """Models from `start` to `end`, none of which covers more than `share` of the way."""
        models: list[_Model] = []
        aspect = self.frame.aspect[line.vertical]
        longest, stride = (end - start) * share, self._stride / aspect
        while start < end:
            stride = min(stride, longest)
            grain = ldexp(1, frexp(stride)[1] - 4)
            stop = end if start + stride * 1.05 >= end else floor((start + stride) / grain) * grain
            slack, cause = self._try_segment(line, (start + stop) / 2, (stop - start) / 2, models)
            if slack < 0 and stop - start < 2 * FINEST:
                raise Blocked(line, self.frame.on(line, start), cause)
            # The remainder goes about as the length to the power TERMS.
            fitting = (stop - start) * max(0.4 if cause else 0.25, 2 ** (min(slack - 3, TERMS) / TERMS))
            stride = max(FINEST, max(fitting, stride) if slack >= 0 and stop == end else fitting)
            start = stop if slack >= 0 else start
        if share == 1 and self.function.degree >= TERMS:
            self._stride = stride * aspect
        return models

    def _try_segment(
        self, line: Line, middle: float, half: float, models: list[_Model]
    ) -> tuple[float, Singular | None]:
        """Append a model of the segment, if that is short enough.

        Returns the bits of accuracy to spare, which are negative if it is too long, and any singularity in the way.
        """
        least_bits = self.frame.bits(line, half)
        with ctx.workprec(least_bits):  # once: with more bits it could creep towards a 0/0, and so need more still
            centre = self.frame.on(line, middle)
        while True:
            bits = max(self.bits, least_bits - 32)
            with ctx.workprec(bits):
                step = self.frame.step(line, half)
                try:
                    local = self.effort.expand(self.function, centre, bits)
                    error, slack = self._remainder(local, step.abs_upper() * _SURELY_COVERS)
                    if slack < 0:
                        return slack, None
                    local.require_uncut(self.frame.segment(line, middle, half).union(centre))
                    series = local.series(step, TERMS)
                except Singular as cause:
                    return -inf, cause
                if model := _in_doubles(series, error):
                    models.append(_Model(middle, half, *model))
                    return slack, None
            self.bits = 2 * bits

    def _remainder(self, local: LocalFunction, radius: arb) -> tuple[arb, float]:
        """Cauchy's bound, and the bits of accuracy to spare. Its disc is the last one, or a better neighbour in size.

        Where a singularity is in the way, it is the largest disc that keeps clear of that.
        """
        if self.function.degree < TERMS:
            return arb(0), inf
        size, last = local.value().abs_upper(), self._ratio
        while True:
            try:
                error = remainder(local, radius, _RATIOS[self._ratio], TERMS)
                break
            except Singular:
                if not self._ratio:
                    raise
                self._ratio, self._trend = self._ratio - 1, 1
        if self._ratio == last and magnitude(size) - magnitude(error) < _REMAINDER_BITS + TERMS:
            self._trend *= 1 if 0 <= last + self._trend < len(_RATIOS) else -1
            with suppress(Singular):
                if (other := remainder(local, radius, _RATIOS[last + self._trend], TERMS)) < error:
                    self._ratio, error = last + self._trend, other
            self._trend *= 1 if self._ratio != last else -1
        if not error.is_finite() or size.is_zero():
            return error, -inf
        return error, magnitude(size) - magnitude(error) - _REMAINDER_BITS


def _in_doubles(series: list[acb], error: arb) -> tuple[float, list[complex]] | None:
    """The error and the coefficients, scaled to order 1; None if the balls are too wide."""
    polynomial = acb_poly(series)
    scale = (1 / (polynomial(_UNIT_SEGMENT).abs_upper() + error)).mid()
    scaled = polynomial * scale
    noise = 2 * float(scaled(1).rad())  # the radii of the real parts add up, and so do those of the imaginary parts
    if not (scale > 0 and noise < _MAX_NOISE):
        return None
    coefficients = list(map(complex, scaled.coeffs()))
    return float((error * scale).upper()) + noise + _ALLOWANCE, coefficients + [0j] * (TERMS - len(coefficients))


def winding_number(edges: Sequence[Track]) -> int:
    """The winding number along the four edges.

    Neighbouring pieces share a point, so their central values are less than 129 degrees apart. The principal arguments
    of their ratios therefore add up to a multiple of 2 pi, but for rounding.
    """
    values = np.concatenate([edge.polynomials[:: 1 if side < 2 else -1, 0] for side, edge in enumerate(edges)])
    return round(float(np.angle(np.append(values[1:], values[0]) / values).sum()) / (2 * pi))
