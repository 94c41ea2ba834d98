"""The analytic facts of a certificate: a winding number, the zeros in a disc, and a tile without any."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from mpmath import mpc, mpf, nstr

from emproof.verify.errors import Unsettled
from emproof.verify.language.tree import Expr
from emproof.verify.recheck.arithmetic.models import Model, Unbounded, exact, precision
from emproof.verify.recheck.arithmetic.taylor import Evaluator, Patch
from emproof.verify.recheck.certificate import Box, Disc, Point

_TERMS = 20
_MAX_HALVINGS = 80
_MAX_MODELS = 200_000
_MAX_CONTOUR_BITS = 2**14
_MAX_DISC_BITS = 2**18
_MAX_QUARTERINGS = 6
_LEAST_ACCURACY, _AMPLE_ACCURACY = 9, 16  # in bits: of a model that is worth halving, and of one that could be longer


class Invalid(Exception):
    """The certificate does not prove its claim; the message says where it fails."""


def require(condition: object, complaint: str) -> None:
    if not condition:
        raise Invalid(complaint)


def place_text(re: Fraction, im: Fraction) -> str:
    return str(nstr(mpc(*(mpf(part.numerator) / part.denominator for part in (re, im))), 10)).strip("()")


def edges_of(box: Box) -> list[tuple[Point, Point]]:
    left, right, bottom, top = box
    return list(pairwise([(left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)]))


def bits_below(small: Fraction, *large: Fraction) -> int:
    """About log2 of the ratio of the largest to `small`."""
    return int(max(map(abs, large)) / small).bit_length()


def _between(start: Point, end: Point, share: Fraction) -> Point:
    return start[0] + (end[0] - start[0]) * share, start[1] + (end[1] - start[1]) * share


def _rounded(share: Fraction) -> Fraction:
    """The share rounded down to a few bits, so that the ends of the segments stay short fractions."""
    unit = 32 << bits_below(share, Fraction(1))
    return Fraction(int(share * unit), unit)


def _length(start: Point, end: Point) -> Fraction:
    return max(abs(end[0] - start[0]), abs(end[1] - start[1]))


@dataclass
class _Walk:
    """Covers segments with Taylor models. It remembers the precision and the stride that last worked."""

    evaluator: Evaluator
    function: Expr
    bits: int = 80
    models: int = 0
    stride: Fraction | None = None

    def _model(self, start: Point, end: Point) -> Model | None:
        """A model of the function on the segment, or None if the segment is too long for one."""
        self.models += 1
        if self.models > _MAX_MODELS:
            raise Unsettled(f"the contour needs more than the limit of {_MAX_MODELS} Taylor models")
        headroom = bits_below(_length(start, end), *start, *end) // 16 * 16
        with precision(self.bits + headroom, _TERMS):
            step = exact((end[0] - start[0]) / 2, (end[1] - start[1]) / 2)
            try:
                return self.evaluator.model(self.function, Patch(exact(*start) + step, step, "crossed"))
            except Unbounded:
                return None

    def _raise_precision(self, point: Point, length: Fraction) -> None:
        """Add bits until rounding is not what spoils the models near this point."""
        while self.bits <= _MAX_CONTOUR_BITS:
            with precision(self.bits + bits_below(length, *point) // 16 * 16, 1):
                try:
                    if self.evaluator.model(self.function, Patch(exact(*point), exact(0))).accuracy > 32:
                        return
                except Unbounded:
                    if self.bits > 256:
                        return
            self.bits *= 2
        raise Invalid(f"the function cannot be told from 0 near {place_text(*point)}")

    def along(self, start: Point, end: Point, depth: int = 0) -> Iterator[Model]:
        """Yield an exact reference value for each part of the segment in turn; f stays within 90 degrees of it."""
        failures, whole = 0, _length(start, end)
        while start != end:
            length = _length(start, end)
            share = Fraction(1) if depth or self.stride is None else self.stride / length
            stop = end if share > 0.9 else _between(start, end, _rounded(share))
            model = self._model(start, stop)
            if model and model.accuracy >= _LEAST_ACCURACY:
                if not depth and (stop != end or self.stride is None):
                    growth = 2 ** min(1, (model.accuracy - _AMPLE_ACCURACY) / _TERMS)
                    self.stride = _length(start, stop) * _rounded(Fraction(growth))
                yield from self._halved(start, stop, model, depth)
                start, failures = stop, 0
                continue
            failures += 1
            require(
                max(depth, failures) <= _MAX_HALVINGS and bits_below(_length(start, stop), whole) <= _MAX_HALVINGS,
                f"the contour meets a zero, a pole or a cut near {place_text(*start)}",
            )
            if (depth + failures) % 4 == 3:
                self._raise_precision(_between(start, stop, Fraction(3, 7)), _length(start, stop))
            if depth:
                yield from self._halved(start, end, None, depth)
                return
            self.stride = _length(start, stop) / 2

    def _halved(self, start: Point, end: Point, model: Model | None, depth: int) -> Iterator[Model]:
        """As `along`, by halving a model of the segment for as long as its halves are accurate."""
        if model and model.dominant(0):
            yield model.centre()
            return
        require(depth <= _MAX_HALVINGS, f"the contour meets a zero near {place_text(*start)}")
        middle = _between(start, end, Fraction(1, 2))
        for sign, ends in ((-1, (start, middle)), (1, (middle, end))):
            with precision(self.bits + 16):
                half = model and model.half(sign)
            if half and half.accuracy > 3:
                yield from self._halved(*ends, half, depth + 1)
            else:
                yield from self.along(*ends, depth + 1)


def winding_number(evaluator: Evaluator, function: Expr, pieces: Iterable[tuple[Point, Point]]) -> int:
    """The winding number of the function along a closed contour, which this proves clear of its zeros and cuts.

    Two neighbouring references and the value between them lie in an open half plane, so the polygon of the references
    winds as the function does. It is counted by its signed crossings of the positive real axis.
    """
    walk, turns = _Walk(evaluator, function), 0
    corners = [(value.re[0], value.im[0]) for piece in pieces for value in walk.along(*piece)]
    for (a, b), (c, d) in pairwise([*corners, corners[0]]):
        upward = (d >= 0) - (b >= 0)
        turns += upward if (a * d - b * c) * upward > 0 else 0
    return turns


def model_on(evaluator: Evaluator, function: Expr, disc: Disc, bits: int, terms: int) -> Model | None:
    with precision(bits, terms):
        try:
            return evaluator.model(function, Patch(exact(disc.re, disc.im), exact(disc.radius)))
        except Unbounded:
            return None


def holds_its_zeros(evaluator: Evaluator, function: Expr, disc: Disc, room: Fraction) -> bool:
    """Pellet's test: a term of degree k that outweighs all others on the circle leaves exactly k zeros inside.

    `room` is a length over which the function may be expected to vary.
    """
    k, tries = disc.multiplicity, 0
    bits = bits_below(disc.radius, disc.re, disc.im, room) * k + 48
    while bits <= _MAX_DISC_BITS and k < _MAX_DISC_BITS:
        model = model_on(evaluator, function, disc, bits, (k + 2) << min(tries, 3))
        if model and (model.dominant(k) or model.accuracy > 16):
            return model.dominant(k)
        if (tries := tries + 1) > (7 if model else 2):
            break
        bits *= 2
    return False


def is_free_of_zeros(evaluator: Evaluator, function: Expr, tile: Box, depth: int = 0) -> bool:
    """True if balls exclude a zero and a pole on all of the tile, which may hold the branch point of a root."""
    left, right, bottom, top = tile
    across, up = (left + right) / 2, (bottom + top) / 2
    with precision(96 + bits_below(max(right - left, top - bottom), *tile), 1):
        patch = Patch(exact(across, up), exact(right - across, top - up), "enclosed")
        try:
            if evaluator.model(function, patch).dominant(0):
                return True
        except Unbounded:
            pass
    quarters = (Box(*x, *y) for x in ((left, across), (across, right)) for y in ((bottom, up), (up, top)))
    return depth < _MAX_QUARTERINGS and all(is_free_of_zeros(evaluator, function, part, depth + 1) for part in quarters)
