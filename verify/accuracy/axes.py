"""The doubles that one symbol may take, and how to draw them so that every scale is tried."""

import cmath
import math
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from random import Random

from emproof.verify.algebra.constants import constant_ball
from emproof.verify.errors import InputError
from emproof.verify.language.domain import Span
from emproof.verify.language.tree import Expr

Number = int | float | complex
Point = tuple[Number, ...]

EXTREME_DECADES = 300  # an open-ended domain is tried from 1e-300 to 1e300
_WIDE_DECADES = 20
_ORDINARY_DECADES = 3
_INTEGER_RANGE = 1000  # unbounded integers are tried this far past zero or their one bound
_DIGITS = 16
_QUARTER_TURNS = (1, 1j, -1, -1j)


@dataclass(frozen=True)
class Axis:
    """`low` and `high` are the outermost doubles inside the domain. A complex axis has the whole plane."""

    name: str
    kind: type[int] | type[float] | type[complex]
    low: float = -math.inf
    high: float = math.inf

    def admitted(self, number: Number) -> Number | None:
        """As this axis's kind of number, if it lies in the domain. A zero loses its sign."""
        if not cmath.isfinite(number):
            return None
        if self.kind is complex:
            return complex(number.real + 0.0, number.imag + 0.0)
        value = round(number.real) if self.kind is int else number.real + 0.0
        return value if self.low <= value <= self.high else None

    @property
    def ends(self) -> list[Number]:
        return [end for end in (self.low, self.high) if math.isfinite(end)]

    def notable_values(self) -> list[Number]:
        """Values where code often switches methods, or forgets a case."""
        sizes = [digit * 10.0**power for power in range(-_DIGITS, _DIGITS) for digit in (1, 2, 5)]
        sizes += [*range(1, 33), *(n + 0.5 for n in range(8)), *(2.0**power for power in range(-8, 12))]
        sizes += [n * math.pi / 4 for n in range(1, 9)]
        turns = _QUARTER_TURNS if self.kind is complex else (1, -1)
        return self._inside([0, *self.ends, *(size * turn for size in sizes for turn in turns)])

    def around(self, centre: Number) -> list[Number]:
        """The centre, its neighbours among the doubles, and points at each distance up to its own size."""
        if self.kind is int:
            return self._inside([centre + step for step in (0, 1, -1)])
        size = abs(centre) or 1.0
        distances = [math.ulp(size), 3 * math.ulp(size), *(1.37 * size * 10.0**-power for power in range(1, _DIGITS))]
        if not centre:
            distances += [10.0**-power for power in (20, 40, 80, 160, EXTREME_DECADES)]
        turns = (*_QUARTER_TURNS, 0.6 + 0.8j, -0.8 - 0.6j) if self.kind is complex else (1, -1)
        return self._inside([centre, *(centre + distance * turn for distance, turn in product(distances, turns))])

    def _inside(self, numbers: list[Number]) -> list[Number]:
        return list(dict.fromkeys(value for value in map(self.admitted, numbers) if value is not None))

    def spread(self, count: int, rng: Random) -> list[Number]:
        """Values across the scales, in random order. Each kind of draw is stratified, to leave no wide gap."""
        shares = ((None, 0.3), (_ORDINARY_DECADES, 0.3), (_WIDE_DECADES, 0.3), (EXTREME_DECADES, 0.1))
        drawn = [
            self._draw(decades, position, rng)
            for decades, share in shares
            for position in _stratified(math.ceil(count * share), rng)
        ]
        rng.shuffle(drawn)
        return drawn[:count]

    def ordinary(self, rng: Random) -> Number:
        return self._draw(rng.choice((None, None, 1)), rng.random(), rng)

    def _draw(self, decades: int | None, position: float, rng: Random) -> Number:
        """Evenly if `decades` is None, and else evenly in the logarithm."""
        if self.kind is complex:
            size = 10 * position if decades is None else 10.0 ** (decades * (2 * position - 1))
            if rng.random() < 0.25:
                return complex(size * rng.choice(_QUARTER_TURNS)) + 0j
            return cmath.rect(size, rng.uniform(-math.pi, math.pi))
        low, high = self._finite_ends(_INTEGER_RANGE if self.kind is int else math.inf)
        if decades is None or low == high:
            low, high = self._finite_ends(50)
            value = low * (1 - position) + high * position
        else:
            value = _logarithmic(low, high, decades, position, rng, least=0.5 if self.kind is int else 0.0)
        value = min(max(value, low), high)
        return round(value) if self.kind is int else value + 0.0

    def _finite_ends(self, distance: float) -> tuple[float, float]:
        """The ends, with one that is missing put at this distance."""
        distance = min(distance, 10.0**EXTREME_DECADES)
        low = self.low if math.isfinite(self.low) else min(self.high, 0) - distance
        return low, self.high if math.isfinite(self.high) else max(self.low, 0) + distance

    def nudged(self, value: Number, rng: Random) -> Number:
        """A step of any size, from a few units in the last place to the value itself."""
        step: Number
        if self.kind is int:
            step = rng.choice((-1, 1)) * math.ceil((abs(value) + 1) ** rng.random() / 2)
        else:
            turn = cmath.rect(1, rng.uniform(0, math.tau)) if self.kind is complex else rng.choice((-1, 1))
            step = turn * (abs(value) or 1.0) * 10.0 ** -(_DIGITS * rng.random() ** 2)
        moved = self.admitted(value + step)
        return value if moved is None else moved


def _stratified(count: int, rng: Random) -> Iterator[float]:
    return ((index + rng.random()) / count for index in range(count))


def _logarithmic(low: float, high: float, decades: int, position: float, rng: Random, least: float) -> float:
    """On one side of zero, within `decades` of the size in the domain that is nearest to 1."""
    sign = rng.choice((-1, 1)) if low < 0 < high else 1 if high > 0 else -1
    near, far = sorted((max(sign * low, 0), max(sign * high, 0)))
    top = math.log10(far)
    bottom = min(top, math.log10(max(near, least) or 10.0**-EXTREME_DECADES))
    middle = min(max(0.0, bottom), top)
    bottom, top = max(bottom, middle - decades), min(top, middle + decades, math.log10(sys.float_info.max) - 1e-9)
    return sign * float(10.0 ** (bottom + (top - bottom) * position))


def axis_of(name: str, span: Span) -> Axis:
    """The span's ends must be expanded, and closed if it holds integers."""
    if not span.real:
        return Axis(name, complex)
    low, high = _inner_double(span.low, span.low_open, 1), _inner_double(span.high, span.high_open, -1)
    if low > high or low == math.inf or high == -math.inf:
        raise InputError(f"the assumption on {name} leaves it no value in double precision")
    return Axis(name, int if span.integer else float, low, high)


def _inner_double(end: Expr | None, is_open: bool, inward: int) -> float:
    """An end counts as the double nearest to it, which is what a program gets for `0.1` or `pi`."""
    if end is None:
        return -inward * math.inf
    double = float(constant_ball(end, 128).real)
    if not (is_open and math.isfinite(double)):
        return double
    return math.nextafter(double, inward * math.inf) if double else inward * 10.0**-EXTREME_DECADES
