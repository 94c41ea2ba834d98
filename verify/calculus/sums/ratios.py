"""The ratio of a geometric factor, kept as base * exp(rate) so that a point on the unit circle keeps its angle."""

from __future__ import annotations

from dataclasses import dataclass

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.signs import ABOVE_ZERO, AT_LEAST_ZERO
from emproof.verify.calculus.forms.polynomials import any_square_root, linear
from emproof.verify.calculus.forms.ranges import Range
from emproof.verify.calculus.forms.splitting import Product
from emproof.verify.errors import Unsettled
from emproof.verify.language.tree import ONE, PI, ZERO, Expr, I, call


@dataclass(frozen=True)
class Geometric:
    base: Expr
    rate: Expr
    algebra: Algebra

    @staticmethod
    def of(term: Product, bounds: Range) -> tuple[Geometric, Expr]:
        """The ratio of the product, and the constant factor of its exponential."""
        if (line := linear(term.exponent, bounds.name, bounds.inside)) is None:
            raise Unsettled("an exponent is not linear")
        return Geometric(bounds.algebra.simplify(term.ratio), line[1], bounds.algebra), call("exp", line[0])

    def power(self, exponent: Expr | int) -> Expr:
        """The ratio to a whole exponent."""
        growth = ONE if self.rate is ZERO else call("exp", self.rate * exponent)
        return growth if self.base is ONE else self.base**exponent * growth

    @property
    def value(self) -> Expr:
        return self.power(1)

    def equals(self, number: int) -> bool:
        return self.algebra.is_zero(self.value - number)

    def __neg__(self) -> Geometric:
        return Geometric(self.algebra.simplify(-self.base), self.rate, self.algebra)

    def root(self) -> Geometric:
        return Geometric(any_square_root(self.base, self.algebra), self.rate / 2, self.algebra)

    @property
    def angle(self) -> Expr | None:
        """A real t with the ratio exp(I*t), if it is plainly on the unit circle."""
        quarters = next((k for k in range(4) if self.algebra.is_zero(self.base - I**k)), None)
        turn = self.algebra.simplify(-I * self.rate)
        return None if quarters is None or not self.algebra.is_real(turn) else turn + quarters * PI / 2

    @property
    def gap(self) -> Expr:
        """1 - ratio, in a form that shows where it is zero."""
        if self.rate is ZERO or self.base.rational not in (1, -1):
            return 1 - self.value
        half = self.algebra.simplify(-I * self.rate / 2)
        if not self.algebra.is_real(half):
            return 1 - self.value
        size = -2 * I * call("sin", half) if self.base.rational == 1 else 2 * call("cos", half)
        return size * call("exp", I * half)

    def is_in_unit_disc(self, *, strictly: bool) -> bool:
        wanted = ABOVE_ZERO if strictly else AT_LEAST_ZERO
        room, decay = 1 - call("abs", self.base) ** 2, -call("re", self.rate)
        holds = self.algebra.holds
        if holds(room, AT_LEAST_ZERO) and holds(decay, AT_LEAST_ZERO) and (holds(room, wanted) or holds(decay, wanted)):
            return True
        return holds(1 - call("abs", self.value) ** 2, wanted)
