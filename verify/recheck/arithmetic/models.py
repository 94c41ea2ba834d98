"""Taylor models in Python's integers: the checker's own arithmetic.

A model stands for any function that is analytic on the closed unit disc, and within `error` of a polynomial there. A
model of one term is a ball. Every operation rounds and truncates into the error.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate, zip_longest
from math import isqrt
from operator import add, mul, sub

_NO_SIZE = -(2**60)


class Unbounded(Exception):
    """A model meets a cut or a pole, or varies too much. One on a smaller disc may not."""


@dataclass
class Precision:
    bits: int = 64
    terms: int = 1


WORKING = Precision()


@contextmanager
def precision(bits: int, terms: int | None = None) -> Iterator[None]:
    before = WORKING.bits, WORKING.terms
    WORKING.bits, WORKING.terms = bits, terms or WORKING.terms
    try:
        yield
    finally:
        WORKING.bits, WORKING.terms = before


def _modulus(re: int, im: int) -> int:
    """An upper bound of |re + j im|, at most an eighth above it."""
    re, im = abs(re), abs(im)
    return re + (im + 1 >> 1) if re > im else im + (re + 1 >> 1)


class Model:
    """The coefficients `re` + j `im` and the `error` are in units of 2^`exponent`."""

    __slots__ = ("_powers", "error", "exponent", "im", "norm", "re", "sizes")

    def __init__(self, re: list[int], im: list[int], error: int, exponent: int) -> None:
        """Rounds to the working precision."""
        sizes = list(map(_modulus, re, im))
        norm = sum(sizes)
        if (dropped := (norm + error).bit_length() - WORKING.bits) > 0:
            half = 1 << dropped - 1
            re, im = [x + half >> dropped for x in re], [x + half >> dropped for x in im]
            error, exponent = (error >> dropped) + 1 + len(re), exponent + dropped
            sizes = [(size >> dropped) + 2 for size in sizes]
            while len(re) > 1 and not (re[-1] or im[-1]):
                del re[-1], im[-1], sizes[-1]
            norm = sum(sizes)
        self.re, self.im, self.error, self.exponent, self.sizes, self.norm = re, im, error, exponent, sizes, norm
        self._powers: _Powers | None = None

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Model) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def _key(self) -> tuple[int, ...]:
        return (*self.re, *self.im, self.error, self.exponent)

    @property
    def magnitude(self) -> int:
        """All values are below 2 to this power."""
        size = self.norm + self.error
        return size.bit_length() + self.exponent if size else _NO_SIZE

    @property
    def accuracy(self) -> int:
        """About the bits by which the error is below the polynomial."""
        return self.norm.bit_length() - self.error.bit_length() if self.error else -_NO_SIZE

    def _unit(self, count: int) -> Fraction:
        return Fraction(count << self.exponent) if self.exponent >= 0 else Fraction(count, 1 << -self.exponent)

    def upper(self) -> float:
        """An upper bound of the modulus on the disc."""
        if self.magnitude > 1000:
            raise Unbounded
        return float(self._unit(self.norm + self.error)) * (1 + 2**-40) + 1e-300 if self.magnitude > -900 else 1e-270

    def coefficient(self, k: int) -> Model:
        """Taylor coefficient k, as a ball. By Cauchy's estimate, the model's error bounds that of each coefficient."""
        return Model(self.re[k : k + 1] or [0], self.im[k : k + 1] or [0], self.error, self.exponent)

    def centre(self) -> Model:
        """The polynomial at 0, which is an exact number."""
        with precision(max(WORKING.bits, self.sizes[0].bit_length() + 1)):
            return Model(self.re[:1], self.im[:1], 0, self.exponent)

    def spread(self) -> int:
        """An upper bound of the distance of any value from `centre`, in the model's units."""
        return self.norm - self.sizes[0] + self.error

    def dominant(self, k: int) -> bool:
        """Whether term k outweighs all the rest on the unit circle, so that the disc holds exactly k zeros (Rouché)."""
        return k < len(self.re) and self.re[k] ** 2 + self.im[k] ** 2 > (self.norm - self.sizes[k] + self.error) ** 2

    def signs(self, *, on_segment: bool = False) -> tuple[int, int]:
        """The signs of the real and the imaginary part, on the disc or only from -1 to 1; 0 where none is shown."""
        reaches = (sum(map(abs, part[1:])) + self.error if on_segment else self.spread() for part in (self.re, self.im))
        re, im = ((x > reach) - (x < -reach) for x, reach in zip((self.re[0], self.im[0]), reaches, strict=True))
        return re, im

    def widened(self, by: Model) -> Model:
        """This model with the largest modulus of another added to its error."""
        return self + Model([0], [0], by.norm + by.error, by.exponent)

    def scaled(self, bits: int) -> Model:
        """This model times 2^`bits`."""
        return Model(self.re, self.im, self.error, self.exponent + bits)

    def conjugate(self) -> Model:
        return Model(self.re, [-x for x in self.im], self.error, self.exponent)

    def at(self, exponent: int) -> tuple[list[int], list[int], int]:
        """The coefficients and the error in units of 2^`exponent`."""
        if (up := self.exponent - exponent) >= 0:
            if not up:
                return self.re, self.im, self.error
            return [x << up for x in self.re], [x << up for x in self.im], self.error << up
        return [x >> -up for x in self.re], [x >> -up for x in self.im], (self.error >> -up) + 1 + 2 * len(self.re)

    def __neg__(self) -> Model:
        return Model([-x for x in self.re], [-x for x in self.im], self.error, self.exponent)

    def __add__(self, other: Model | int) -> Model:
        if isinstance(other, int):
            other = Model([other], [0], 0, 0)
        if not (other.norm or other.error):
            return self
        if not (self.norm or self.error):
            return other
        exponent = max(min(self.exponent, other.exponent), max(self.magnitude, other.magnitude) - WORKING.bits - 4)
        (a, b, error), (c, d, more) = self.at(exponent), other.at(exponent)
        if len(a) < len(c):
            a, b, c, d = c, d, a, b
        return Model([*map(add, a, c), *a[len(c) :]], [*map(add, b, d), *b[len(c) :]], error + more, exponent)

    def __sub__(self, other: Model | int) -> Model:
        return self + -other

    def __mul__(self, other: Model | int) -> Model:
        if isinstance(other, int):
            return Model(
                [x * other for x in self.re], [x * other for x in self.im], self.error * abs(other), self.exponent
            )
        short, long = (self, other) if len(self.re) <= len(other.re) else (other, self)
        error = short.norm * long.error + short.error * (long.norm + long.error)
        if len(short.re) == 1:
            x, y = short.re[0], short.im[0]
            re = [x * p - y * q for p, q in zip(long.re, long.im, strict=False)]
            im = [x * q + y * p for p, q in zip(long.re, long.im, strict=False)]
            return Model(re, im, error, self.exponent + other.exponent)
        length = min(WORKING.terms, len(short.re) + len(long.re) - 1)
        direct, crossed = _convolved(short.re, long.re, length), _convolved(short.im, long.im, length)
        both = _convolved(list(map(add, short.re, short.im)), list(map(add, long.re, long.im)), length)
        tails = [*accumulate(reversed(long.sizes))][::-1] + [0] * length  # tails[k] sums the sizes from k on
        error += sum(size * tails[max(length - k, 0)] for k, size in enumerate(short.sizes))
        im = list(map(sub, both, map(add, direct, crossed)))
        return Model(list(map(sub, direct, crossed)), im, error, self.exponent + other.exponent)

    def __truediv__(self, divisor: int) -> Model:
        up = max(0, WORKING.bits + abs(divisor).bit_length() - (self.norm + self.error).bit_length())
        re, im = [(x << up) // divisor for x in self.re], [(x << up) // divisor for x in self.im]
        error = (self.error << up) // abs(divisor) + 1 + 2 * len(re) if self.norm or self.error else 0
        return Model(re, im, error, self.exponent - up)

    def __pow__(self, exponent: int) -> Model:
        if exponent <= 1:
            return self if exponent else exact(1)
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def reciprocal(self) -> Model:
        """1 over a ball. `elementary.inverse` takes longer models too."""
        (re,), (im,) = self.re, self.im
        up = max(0, WORKING.bits - self.norm.bit_length())
        re, im, error = re << up, im << up, self.error << up
        square = re * re + im * im
        least = isqrt(square)
        if least <= error:
            raise Unbounded
        shift = WORKING.bits + least.bit_length()
        error = (error << shift) // (least * (least - error)) + 3
        return Model([(re << shift) // square], [(-im << shift) // square], error, up - shift - self.exponent)

    def half(self, sign: int) -> Model:
        """The model of f((t + `sign`)/2), which is f on one half of the segment."""
        degree, parts = len(self.re) - 1, []
        for part in (self.re, self.im):
            shifted = [x * sign**k << degree - k for k, x in enumerate(part)]
            for done in range(degree):
                shifted[done:] = reversed([*accumulate(reversed(shifted[done:]))])
            parts.append([x * sign**k for k, x in enumerate(shifted)])
        return Model(parts[0], parts[1], self.error << degree, self.exponent - degree)

    def shrunk(self) -> Model:
        """The model of f(t/2)."""
        degree = len(self.re) - 1
        re, im = ([x << degree - k for k, x in enumerate(part)] for part in (self.re, self.im))
        return Model(re, im, self.error << degree, self.exponent - degree)

    def radius(self) -> Model:
        """An exact number that is at least the distance of any value from `centre`."""
        dropped = max(0, self.spread().bit_length() - 16)
        return Model([(self.spread() >> dropped) + bool(self.spread())], [0], 0, self.exponent + dropped)

    def composed_with(self, outer: Model) -> Model:
        """The model of `outer`((f - centre)/radius), whose operand stays in the unit disc. Later calls reuse work."""
        if len(self.re) == 1 or len(outer.re) == 1:
            return Model(outer.re[:1], outer.im[:1], outer.spread(), outer.exponent)
        if self._powers is None or self._powers.count < len(outer.re):
            offset = Model([0, *self.re[1:]], [0, *self.im[1:]], self.error, self.exponent)
            self._powers = _Powers(offset * self.radius().reciprocal(), len(outer.re))
        return self._powers.combined(outer)


class _Powers:
    """The first powers of a model, in fixed point, with a row for each degree in t."""

    def __init__(self, base: Model, count: int) -> None:
        self.count, self.exponent = count, -WORKING.bits
        powers = accumulate([base] * (count - 1), mul, initial=exact(1))
        re, im, self.errors = zip(*(power.at(self.exponent) for power in powers), strict=True)
        self.rows = list(zip(zip_longest(*re, fillvalue=0), zip_longest(*im, fillvalue=0), strict=True))

    def combined(self, outer: Model) -> Model:
        re = [sum(map(mul, outer.re, p)) - sum(map(mul, outer.im, q)) for p, q in self.rows]
        im = [sum(map(mul, outer.re, q)) + sum(map(mul, outer.im, p)) for p, q in self.rows]
        error = sum(map(mul, outer.sizes, self.errors)) + (outer.error << -self.exponent)
        return Model(re, im, error, outer.exponent + self.exponent)


def _convolved(short: list[int], long: list[int], length: int) -> list[int]:
    backwards = [0] * (length - len(long)) + long[length - 1 :: -1]
    return [sum(map(mul, short, backwards[start:])) for start in range(length - 1, -1, -1)]


def exact(re: Fraction | int, im: Fraction | int = 0) -> Model:
    """A ball round a complex rational, without error if that is a short binary number."""
    denominator = re.denominator * im.denominator
    whole = Model([re.numerator * im.denominator], [im.numerator * re.denominator], 0, 0)
    return whole.scaled(1 - denominator.bit_length()) if denominator.bit_count() == 1 else whole / denominator


def polynomial(coefficients: Sequence[Model]) -> Model:
    """The model whose coefficients are these balls."""
    exponent = max(ball.magnitude for ball in coefficients) - WORKING.bits
    if exponent < _NO_SIZE:
        return exact(0)
    re, im, errors = zip(
        *(ball.at(exponent) if ball.norm or ball.error else ([0], [0], 0) for ball in coefficients), strict=True
    )
    return Model([x for (x,) in re], [x for (x,) in im], sum(errors), exponent)
