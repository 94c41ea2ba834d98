"""Quotients of polynomials over the rationals, in generators that each stand for a function on the domain.

A generator may carry a relation, such as r^2 = x^2 + 1, which is true at every point. Each operation is therefore
true point by point, whatever further relations are missing, and a numerator that reduces to 0 proves a zero.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import compress, count
from typing import TypeAlias

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from emproof.verify.algebra.signs import ANY_SIGN, Signs
from emproof.verify.errors import Unsettled
from emproof.verify.language.tree import ONE, Expr, I, add, multiply, wrap

Poly: TypeAlias = fmpq_mpoly

_MAX_TERM_PRODUCTS = 30_000_000
_MAX_DEGREE = 20_000
_REMEMBERED = 5000


class RingFull(Exception):
    """The ring has no room for another generator; the work must start again in a larger one."""


@dataclass
class Generator:
    expr: Expr
    real: bool
    kind: str = ""  # "root", "exp", "sin", "log", "angle" and "unit" get special treatment
    operand: Ratio | None = None  # of the root, exponential, logarithm or angle
    exponential: Callable[[], Ratio | None] | None = None  # gives exp of this generator, where a record knows it
    integer: bool = False
    signs: Signs = ANY_SIGN
    relation: Poly | None = None  # vanishes everywhere; its leading term holds this generator
    degree: int = 0  # of the relation in this generator


def to_fraction(number: fmpq) -> Fraction:
    return _fraction(int(number.p), int(number.q))


@lru_cache(maxsize=1024)
def _fraction(top: int, bottom: int) -> Fraction:
    return Fraction(top, bottom)


def to_fmpq(number: Fraction | int) -> fmpq:
    return fmpq(number.numerator, number.denominator)


_factorisations: dict[tuple[int, str], tuple[fmpq, list[tuple[Poly, int]]]] = {}


def factorised(poly: Poly) -> tuple[fmpq, list[tuple[Poly, int]]]:
    """The content and the irreducible factors. Cached, since each question builds the same polynomials anew."""
    key = poly.context().nvars(), str(poly)
    if key not in _factorisations:
        if len(_factorisations) > _REMEMBERED:
            _factorisations.clear()
        content, factors = poly.factor()
        _factorisations[key] = content, [(factor, int(power)) for factor, power in factors]
    return _factorisations[key]


class Ring:
    """Generators take their indices from the top down, so that a newer one leads in the lexicographic order."""

    def __init__(self, size: int) -> None:
        self.context = fmpq_mpoly_ctx.get(("g", size), "lex")
        self.generators: dict[int, Generator] = {}
        self._relations: list[tuple[int, int, Poly]] = []  # index, degree and relation, the newest first
        self.one = self.context.constant(1)
        self.i = self.adjoin(Generator(I, real=False), lambda i: i * i + 1)
        self.i_index = size - 1

    def adjoin(self, generator: Generator, relation: Callable[[Poly], Poly] | None = None) -> Ratio:
        index = self.context.nvars() - 1 - len(self.generators)
        if index < 0:
            raise RingFull
        self.generators[index] = generator
        if relation:
            generator.relation = relation(self.context.gen(index))
            generator.degree = int(generator.relation.degrees()[index])
            self._relations.insert(0, (index, generator.degree, generator.relation))
        return self.variable(index)

    def variable(self, index: int) -> Ratio:
        return Ratio(self, self.context.gen(index), self.one)

    def number(self, value: Fraction | int) -> Ratio:
        return Ratio(self, self.context.constant(to_fmpq(value)), self.one)

    def used(self, poly: Poly) -> list[int]:
        """The indices of the generators in `poly`, newest first."""
        return [] if poly.is_constant() else list(compress(count(), poly.degrees()))

    def is_real(self, poly: Poly) -> bool:
        return all(self.generators[index].real for index in self.used(poly))

    def sole_generator(self, poly: Poly) -> Generator | None:
        """The generator that `poly` is, if it is one."""
        used = self.used(poly)
        return self.generators[used[0]] if len(used) == 1 and poly == self.context.gen(used[0]) else None

    def coefficients(self, poly: Poly, index: int) -> list[Poly]:
        """The coefficients of the powers 0, 1, ... of one generator."""
        found = []
        while not poly.is_zero():
            poly, coefficient = divmod(poly, self.context.gen(index))
            found.append(coefficient)
        return found

    def terms(self, poly: Poly) -> Iterator[tuple[Fraction, Poly]]:
        for exponents, coefficient in poly.terms():
            yield to_fraction(coefficient), self.context.term(exp_vec=exponents)

    def reduce(self, poly: Poly) -> Poly:
        """`poly` modulo the relations of the generators."""
        if (total := poly.total_degree()) < 2:  # no relation has so low a leading term
            return poly
        degrees = poly.degrees()
        if total > _MAX_DEGREE and max(degrees) > _MAX_DEGREE:
            raise Unsettled("the normal form has too high a degree")
        for index, degree, relation in self._relations:
            if degrees[index] >= degree:
                poly %= relation
                degrees = poly.degrees()
        return poly

    def times(self, first: Poly, second: Poly) -> Poly:
        if len(first) * len(second) > _MAX_TERM_PRODUCTS:
            raise Unsettled("the normal form has too many terms")
        return first * second

    def ratio(self, top: Poly, bottom: Poly | None = None) -> Ratio:
        """`top / bottom` in lowest terms. Raises ZeroDivisionError if `bottom` reduces to zero."""
        if bottom is None or bottom.is_one():
            return Ratio(self, self.reduce(top), self.one)
        bottom = self.reduce(bottom)
        if bottom.is_zero():
            raise ZeroDivisionError
        if bottom.is_constant():
            return Ratio(self, self.reduce(top) / bottom.leading_coefficient(), self.one)
        while (multiplier := self._rationaliser(bottom)) is not None:
            top, bottom = self.times(top, multiplier), self.reduce(self.times(bottom, multiplier))
        top = self.reduce(top)
        common = top.gcd(bottom)
        if not common.is_one():
            top, bottom = top / common, bottom / common
        scale = bottom.leading_coefficient()
        return Ratio(self, top / scale, bottom / scale)

    def _rationaliser(self, bottom: Poly) -> Poly | None:
        """A factor that clears I or a lone root from a denominator, and is zero only where that is."""
        for index in self.used(bottom.term_content()):
            if self.generators[index].kind == "root" or index == self.i_index:
                return self.context.gen(index)
        used = self.used(bottom)
        if self.i_index in used and all(self.generators[index].real for index in used[:-1]):
            real, imaginary = self.coefficients(bottom, self.i_index)
            return real - imaginary * self.i.top
        return None

    def replace(self, poly: Poly, values: Mapping[int, Ratio]) -> Ratio:
        """`poly` with several generators replaced at once."""
        index = next((index for index in self.used(poly) if index in values), None)
        if index is None:
            return self.ratio(poly)
        total = self.number(0)
        for coefficient in reversed(self.coefficients(poly, index)):
            total = total * values[index] + self.replace(coefficient, values)
        return total

    def to_expr(self, poly: Poly) -> Expr:
        if poly.is_constant():
            return ONE if poly.is_one() else wrap(to_fraction(poly.leading_coefficient()))
        used, terms = self.used(poly)[::-1], []
        for exponents, coefficient in poly.terms():
            powers = (self.generators[index].expr ** int(exponents[index]) for index in used if exponents[index])
            terms.append(multiply(to_fraction(coefficient), *powers))
        return add(*terms)


@dataclass(eq=False, slots=True)  # never changed, but a frozen one takes three times as long to make
class Ratio:
    """`top / bottom`. The denominator is not zero where the expression that this came from is defined."""

    ring: Ring
    top: Poly
    bottom: Poly

    def _lift(self, other: Ratio | Fraction | int) -> Ratio:
        return other if isinstance(other, Ratio) else self.ring.number(other)

    def __add__(self, other: Ratio | Fraction | int) -> Ratio:
        other, times = self._lift(other), self.ring.times
        if self.bottom.is_one() and other.bottom.is_one():
            return Ratio(self.ring, self.top + other.top, self.bottom)
        common = self.bottom.gcd(other.bottom)
        mine, theirs = self.bottom / common, other.bottom / common
        return self.ring.ratio(times(self.top, theirs) + times(other.top, mine), times(self.bottom, theirs))

    def __neg__(self) -> Ratio:
        return Ratio(self.ring, -self.top, self.bottom)

    def __sub__(self, other: Ratio | Fraction | int) -> Ratio:
        return self + -self._lift(other)

    def __mul__(self, other: Ratio | Fraction | int) -> Ratio:
        other, times = self._lift(other), self.ring.times
        if self.bottom.is_one() and other.bottom.is_one():
            return Ratio(self.ring, self.ring.reduce(times(self.top, other.top)), self.bottom)
        return self.ring.ratio(times(self.top, other.top), times(self.bottom, other.bottom))

    def __truediv__(self, other: Ratio | Fraction | int) -> Ratio:
        other = self._lift(other)
        return self * Ratio(self.ring, other.bottom, other.top)

    def __pow__(self, exponent: int) -> Ratio:
        if abs(exponent) > _MAX_DEGREE:
            raise Unsettled("the normal form has too high a degree")
        if exponent < 0:
            return self.ring.number(1) / self**-exponent
        if exponent < 2:
            return self if exponent else self.ring.number(1)
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def equals(self, other: Ratio | Fraction | int) -> bool:
        other, times = self._lift(other), self.ring.times
        return self.ring.reduce(times(self.top, other.bottom) - times(other.top, self.bottom)).is_zero()

    @property
    def rational(self) -> Fraction | None:
        if self.top.is_constant() and self.bottom.is_one():
            return to_fraction(self.top.leading_coefficient())
        return None

    @property
    def is_real(self) -> bool:
        return self.ring.is_real(self.top) and self.ring.is_real(self.bottom)

    @property
    def is_integer(self) -> bool:
        whole_generators = all(self.ring.generators[index].integer for index in self.ring.used(self.top))
        return self.bottom.is_one() and whole_generators and all(c.q == 1 for c in self.top.coeffs())

    @property
    def constant_term(self) -> Fraction:
        if not self.bottom.is_one():
            return Fraction(0)
        return to_fraction(self.top[(0,) * self.ring.context.nvars()])

    @property
    def leads_negative(self) -> bool:
        """Whether the leading coefficient is negative. It picks one of x and -x for an even or odd function."""
        return bool(self.top.leading_coefficient() < 0)

    def parts(self) -> tuple[Ratio, Ratio] | None:
        """The real and imaginary part, if I is the only generator that is not real."""
        zero = self.ring.number(0).top
        real, imaginary, *_ = *self.ring.coefficients(self.top, self.ring.i_index), zero, zero
        if not all(map(self.ring.is_real, (real, imaginary, self.bottom))):
            return None
        return self.ring.ratio(real, self.bottom), self.ring.ratio(imaginary, self.bottom)

    def factors(self) -> tuple[Fraction, list[tuple[Poly, int]]]:
        """A rational, and irreducible polynomials with their powers, negative for those of the denominator."""
        (top, above), (bottom, below) = factorised(self.top), factorised(self.bottom)
        powers = [*above, *((f, -power) for f, power in below)]
        return to_fraction(top / bottom), powers

    def to_expr(self) -> Expr:
        top = self.ring.to_expr(self.top)
        return top if self.bottom.is_one() else top / self.ring.to_expr(self.bottom)
