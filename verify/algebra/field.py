"""The state of one conversion to normal form: the ring, and the generators made in it so far."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from math import gcd, lcm
from typing import Protocol, Self, TypeVar

from flint import acb

from emproof.verify.algebra.ring import Generator, Poly, Ratio, Ring
from emproof.verify.algebra.signs import Signs
from emproof.verify.balls.evaluate import Values
from emproof.verify.errors import Unsettled
from emproof.verify.language.domain import Domain, Span
from emproof.verify.language.tree import PI, Expr, I

Result = TypeVar("Result")
Units = dict[tuple[str, Expr], list[Fraction]]
"""By kind and operand, the multiples that have a generator: 1/2 under ("exp", x) stands for exp(x/2)."""
MAX_MULTIPLE = 240


class Facts(Protocol):
    """What a conversion may ask of the `Algebra` that runs it."""

    domain: Domain

    def on(self, domain: Domain) -> Self: ...
    def in_normal_form(self, expr: Expr, use: Callable[[Field, Ratio], Result]) -> Result: ...
    def enclose_binder(self, node: Expr, values: Values, analytic: frozenset[str]) -> acb: ...
    def span(self, expr: Expr) -> Span: ...
    def real_span(self, expr: Expr) -> Span: ...
    def span_signs(self, expr: Expr) -> Signs | None: ...
    def holds(self, expr: Expr, allowed: Signs) -> bool: ...
    def lies_in(self, expr: Expr, span: Span) -> bool: ...
    def is_positive(self, expr: Expr) -> bool: ...
    def is_real(self, expr: Expr) -> bool: ...
    def is_nonzero(self, expr: Expr) -> bool: ...


class Undefined(ZeroDivisionError):
    """The expression is proved to be defined nowhere on the domain."""


class UnitsChanged(Exception):
    """A generator must stand for a finer unit, as exp(x/2) for exp(x); the conversion must start again."""


class Field(Ring):
    """An *atom* is a function at given operands, whose generator is made once and then found again."""

    def __init__(self, algebra: Facts, size: int, units: Units, *, split: bool, assuming: bool, for_zero: bool) -> None:
        super().__init__(size)
        self.algebra = algebra
        self.split = split  # a complex symbol is a pair of real generators
        self.assuming = assuming  # a record's form is used even where its divisors may be zero
        self.for_zero = for_zero  # only whether the result is zero matters, so its generators need not be real
        self.harmonics: dict[Expr, set[Fraction]] = {}  # the multiples of each angle that have come up
        self.units = units
        self.pi = self.adjoin(Generator(PI, real=True))
        self.converted: dict[Expr, Ratio] = {I: self.i, PI: self.pi}
        self.calls_in_progress: set[Expr] = set()
        self.known_signs: dict[str, Signs] = {}
        self.assumed: list[Poly] = []  # a rewriting divided by these, which the expression itself does not
        self._atoms: dict[str, list[tuple[tuple[Ratio, ...], Ratio]]] = {}

    def atoms(self, label: str) -> list[tuple[tuple[Ratio, ...], Ratio]]:
        """The operands and value of each atom made under `label`."""
        return self._atoms.setdefault(label, [])

    def atom(self, label: str, operands: tuple[Ratio, ...], make: Callable[[], Ratio]) -> Ratio:
        """The one value for `label` at these operands, made on first use."""
        for known, value in self.atoms(label):
            if len(known) == len(operands) and all(map(Ratio.equals, known, operands)):
                return value
        value = make()
        self.atoms(label).append((operands, value))
        return value

    def opaque(self, function: str, operands: tuple[Ratio, ...]) -> Ratio:
        """A function as a generator of its own."""

        def make() -> Ratio:
            expr = Expr(function, tuple(operand.to_expr() for operand in operands))
            span = self.algebra.span(expr)
            return self.adjoin(Generator(expr, span.real, integer=span.integer))

        return self.atom(function, operands, make)

    def assume_nonzero(self, value: Ratio) -> Ratio:
        if value.top.is_zero():
            raise Unsettled("a rewriting would divide by zero")
        self.assumed.append(value.top)
        return value

    def in_units(self, key: tuple[str, Expr], amount: Fraction, largest: int = MAX_MULTIPLE) -> tuple[Fraction, int]:
        """`amount` as a whole multiple of a unit that all near amounts under `key` share.

        Amounts too far apart get units of their own, which loses a relation but keeps the degrees low.
        """
        units = self.units.setdefault(key, [])
        for unit in units:
            if (amount / unit).denominator == 1 and abs(amount / unit) <= largest:
                return unit, int(amount / unit)
        for index, unit in enumerate(units):
            finer = Fraction(gcd(unit.numerator, amount.numerator), lcm(unit.denominator, amount.denominator))
            if max(unit, abs(amount)) / finer <= largest:
                units[index] = finer
                raise UnitsChanged
        units.append(abs(amount))
        return abs(amount), 1 if amount > 0 else -1
