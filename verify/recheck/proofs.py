"""The two analytic facts of a certificate: a winding number, and the number of zeros in a disc."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from mpmath import iv, mpc, mpf, nstr

from emproof.verify.errors import Unsettled
from emproof.verify.language.tree import Expr
from emproof.verify.recheck.certificate import Disc, Point
from emproof.verify.recheck.intervals import Interval, Unbounded, exact, hull, middle, precision, radius
from emproof.verify.recheck.series import Series
from emproof.verify.recheck.symbolic.form import degree
from emproof.verify.recheck.taylor import Evaluator, has_cuts

_TERMS = 20
_RATIOS = (1.5, 2, 3, 4.5, 8, 20, 100)  # of Cauchy's disc to a segment's own
_MAX_HALVINGS = 64
_MAX_MODELS = 200_000
_MAX_CONTOUR_BITS = 2**14
_MAX_DISC_BITS = 2**18


class Invalid(Exception):
    """The certificate does not prove its claim; the message says where it fails."""


def place_text(re: Fraction, im: Fraction) -> str:
    return str(nstr(mpc(*(mpf(part.numerator) / part.denominator for part in (re, im))), 10)).strip("()")


def _bits_below(small: Fraction, *large: Fraction) -> int:
    """About log2 of the ratio of the largest to `small`."""
    return int(max(map(abs, large)) / small).bit_length()


def _remainder(
    evaluator: Evaluator, function: Expr, centre: Interval, reach: Interval, ratio: Interval, terms: int
) -> Interval:
    """Cauchy's bound within `reach` for what follows the first `terms`; infinite if there is none."""
    try:
        return evaluator.bound(function, centre, reach * ratio) / (ratio ** (terms - 1) * (ratio - 1))
    except Unbounded:
        return iv.inf


def _half(series: Series, sign: int) -> Series:
    """The coefficients of p((t + sign)/2)."""
    shifted = [term * iv.ldexp(sign**k, -k) for k, term in enumerate(series)]
    for done in range(len(series) - 1):
        for k in range(len(series) - 2, done - 1, -1):
            shifted[k] += shifted[k + 1]
    return [term * sign**k for k, term in enumerate(shifted)]


@dataclass
class _Walk:
    evaluator: Evaluator
    function: Expr
    bits: int = 64
    ratio: int = 2
    models: int = 0
    stride: Fraction | None = None  # a longer half segment is not worth a try

    def _least_remainder(self, centre: Interval, reach: Interval, enough: Interval) -> Interval:
        """Go from the last disc to smaller or larger ones for as long as that helps."""

        def bound(index: int) -> Interval:
            return _remainder(self.evaluator, self.function, centre, reach, iv.mpf(_RATIOS[index]), _TERMS).b

        error = bound(self.ratio)
        for trend in (-1, 1):
            while not error < enough and 0 <= self.ratio + trend < len(_RATIOS):
                if not (other := bound(self.ratio + trend)) < error:
                    break
                error, self.ratio = other, self.ratio + trend
        return error

    def _model(self, start: Point, end: Point) -> tuple[Series, Interval] | None:
        """A polynomial in [-1, 1] and its error on the segment, or None if that is too long."""
        self.models += 1
        if self.models > _MAX_MODELS:
            raise Unsettled(f"the contour needs more than the limit of {_MAX_MODELS} Taylor models")
        half = [(b - a) / 2 for a, b in zip(start, end, strict=True)]
        length = max(map(abs, half))
        if self.stride and length > self.stride:
            return None
        headroom = _bits_below(length, *start) // 32 * 32
        while self.bits <= _MAX_CONTOUR_BITS:
            with precision(self.bits + headroom):
                centre, step = exact(start[0] + half[0], start[1] + half[1]), exact(*half)
                if has_cuts(self.function):  # the bounds may cross one, but the segment must not
                    self.evaluator.value(self.function, hull(exact(*start), exact(*end)))
                enough = self.evaluator.bound(self.function, centre, abs(step) / 128) / 1024
                polynomial = degree(self.function) < _TERMS
                error = iv.mpf(0) if polynomial else self._least_remainder(centre, abs(step), enough)
                if not error <= enough:
                    self.stride = length * 3 / 4
                    return None
                series = self.evaluator.series(self.function, centre, step, _TERMS)
                if sum(map(radius, series)) * 2**24 < sum(abs(term).a for term in series):
                    self.stride = self.stride and min(self.stride * Fraction(5, 4), max(self.stride, 4 * length))
                    return series, error
            self.bits *= 2
        raise Invalid(f"the function cannot be told from 0 near {place_text(*start)}")

    def references(
        self, start: Point, end: Point, model: tuple[Series, Interval] | None, depth: int
    ) -> Iterator[Interval]:
        """Exact values, one for each part of the segment in order, from which f is there less than 90 degrees away."""
        if depth > _MAX_HALVINGS:
            raise Invalid(f"the contour meets a zero, a pole or a cut near {place_text(*start)}")
        try:
            model = model or self._model(start, end)
        except Unbounded:
            model = None
        if model:
            (first, *rest), error = model
            reference, variation = middle(first), sum((abs(term) for term in rest), iv.mpf(0))
            if variation + abs(first - reference) + error < abs(reference):
                yield reference
                return
            if not (error + sum(map(radius, model[0]))) * 16 < variation + abs(first):
                model = None
        centre = (start[0] + end[0]) / 2, (start[1] + end[1]) / 2
        for sign, ends in ((-1, (start, centre)), (1, (centre, end))):
            yield from self.references(*ends, model and (_half(model[0], sign), model[1]), depth + 1)


def winding_number(evaluator: Evaluator, function: Expr, pieces: Iterable[tuple[Point, Point]]) -> int:
    """Of the function along a closed contour, which this also proves clear of its zeros and cuts.

    Two neighbouring references and the value between them lie in an open half plane, so the polygon of the references
    winds as the function does. It is counted by its signed crossings of the positive real axis.
    """
    walk, turns = _Walk(evaluator, function), 0
    corners = [reference for piece in pieces for reference in walk.references(*piece, None, 0)]
    with precision(256):
        for a, b in pairwise([*corners, corners[0]]):
            upward = int(bool(b.imag >= 0)) - int(bool(a.imag >= 0))
            side = a.real * b.imag - a.imag * b.real
            if upward and not (side > 0 or side < 0):
                raise Unsettled("the winding number needs more precision")
            turns += upward if side * upward > 0 else 0
    return turns


def holds_its_zeros(evaluator: Evaluator, function: Expr, disc: Disc, room: Fraction) -> bool:
    """Pellet's test: a term of degree k that outweighs all others on the circle leaves exactly k zeros inside.

    `room` is a length over which the function may be expected to stay analytic.
    """
    k, bits = disc.multiplicity, _bits_below(disc.radius, disc.re, disc.im, room) + 64
    while bits <= _MAX_DISC_BITS:
        with precision(bits):
            centre, reach = exact(disc.re, disc.im), exact(disc.radius)
            try:
                moduli = [abs(term) for term in evaluator.series(function, centre, reach, k + 2)]
            except Unbounded:
                return False
            spare = sum(moduli[k : k + 1], iv.mpf(0)) - sum(moduli[:k] + moduli[k + 1 :])
            if spare > 0:
                widest = _bits_below(disc.radius, room) * (k + 1) // (k + 2)
                ratios = (iv.ldexp(1, exponent) for exponent in range(max(widest, 1), 0, -max(3, widest // 64)))
                bounds = (_remainder(evaluator, function, centre, reach.real, ratio, k + 2) for ratio in ratios)
                return degree(function) < k + 2 or any(bound < spare for bound in bounds)
            if spare <= 0:
                return False
        bits *= 2
    return False
