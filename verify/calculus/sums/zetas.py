"""Combinations of zeta values and of polylogarithms, made elementary where classical relations allow."""

from dataclasses import dataclass, field
from fractions import Fraction
from math import factorial, floor

from flint import fmpq_poly

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.ring import to_fraction
from emproof.verify.algebra.signs import ABOVE_ZERO, AT_LEAST_ZERO
from emproof.verify.calculus.forms.cited import Cited
from emproof.verify.calculus.forms.polynomials import polynomial_at
from emproof.verify.calculus.sums.ratios import Geometric
from emproof.verify.errors import Unsettled
from emproof.verify.functions.derivative import differentiate
from emproof.verify.language.tree import PI, ZERO, Expr, I, add, call, substitute, symbol, wrap

_COTANGENT = "Euler's partial fractions of the cotangent"
_DIGAMMA = "Gauss's digamma theorem"
_BERNOULLI = "the Fourier series of the Bernoulli polynomials, with Euler's values of zeta"
_LOGARITHM = "the series of the logarithm, on the rim of its disc too"
_MAX_SHIFT, _MAX_DENOMINATOR, _MAX_TURNS = 200, 24, 4


def _bernoulli_series(j: int, angle: Expr) -> Expr:
    """The sum of exp(I*k*angle)/k^j over all k but 0, for j > 1 and an angle in [0, 2*pi]."""
    polynomial = [wrap(to_fraction(c)) for c in fmpq_poly.bernoulli_poly(j).coeffs()]
    return -((2 * PI * I) ** j) / factorial(j) * polynomial_at(polynomial, angle / (2 * PI))


def _two_sided(j: int, a: Expr) -> Expr:
    """The sum of 1/(k + a)^j over all integers."""
    series = PI * call("cot", PI * symbol("a"))
    for order in range(1, j):
        series = -differentiate(series, "a") / order
    return substitute(series, {"a": a})


def _digamma(a: Fraction) -> Expr:
    """digamma(a) + EulerGamma, for 0 < a <= 1."""
    if a == 1:
        return ZERO
    q = a.denominator
    terms = (call("cos", 2 * n * a * PI) * call("log", call("sin", PI * n / q)) for n in range(1, (q + 1) // 2))
    return 2 * add(*terms) - call("log", 2 * q) - PI / 2 * call("cot", PI * a)


@dataclass
class Zetas:
    """Multiples of Hurwitz's zeta(j, a), the sum of 1/(k + a)^j from k = 0. For j = 1 the multiples must sum to 0."""

    algebra: Algebra
    _lemmas: set[str] = field(default_factory=set)
    _known: list[Expr] = field(default_factory=list)
    _weights: dict[tuple[int, Expr], Expr] = field(default_factory=dict)

    def add(self, weight: Expr, j: int, a: Expr) -> None:
        a = self.algebra.simplify(a)
        if a.rational is not None:
            self._add_rational(weight, j, a.rational)
            return
        bases = [base for order, base in self._weights if order == j]
        for base in bases:
            if self.algebra.simplify(a - base).integer is not None:
                self._add_shifted(weight, j, a, base)
                return
        for base in bases:
            if self.algebra.simplify(a + base).integer is not None and self.algebra.is_nonzero(call("sin", PI * a)):
                self._add_reflected(weight, j, a, base)
                return
        self._weights[j, a] = self._weights.get((j, a), ZERO) + weight

    def _add_shifted(self, weight: Expr, j: int, a: Expr, base: Expr) -> None:
        """Adds zeta(j, a) as zeta(j, base) and the terms between. Each belongs to one of the two, so it is defined."""
        shift = self.algebra.simplify(a - base).integer
        if shift is None or abs(shift) > _MAX_SHIFT:
            raise Unsettled("two poles lie too far apart")
        self._known.append(weight * add(*(1 / (a + i) ** j for i in range(-shift))))
        self._known.append(-weight * add(*(1 / (base + i) ** j for i in range(shift))))
        self._weights[j, base] = self._weights.get((j, base), ZERO) + weight

    def _add_reflected(self, weight: Expr, j: int, a: Expr, base: Expr) -> None:
        """zeta(j, a) + (-1)^j zeta(j, 1 - a) is the sum over all integers."""
        self._lemmas.add(_COTANGENT)
        self._known.append(weight * _two_sided(j, a))
        self._add_shifted(weight * (-1) ** (j + 1), j, 1 - a, base)

    def _add_rational(self, weight: Expr, j: int, a: Fraction) -> None:
        base = a - floor(a) or Fraction(1)
        if j > 1 and Fraction(1, 2) < base < 1:
            self._add_reflected(weight, j, wrap(a), wrap(1 - base))
        else:
            self._add_shifted(weight, j, wrap(a), wrap(base))

    def value(self) -> Cited:
        weights, values = dict(self._weights), list(self._known)
        for j, a in [key for key in weights if key[0] > 1 and key[1].rational == Fraction(1, 2)]:
            weights[j, wrap(1)] = weights.get((j, wrap(1)), ZERO) + (2**j - 1) * weights.pop((j, a))
        for (j, a), weight in weights.items():
            if self.algebra.is_zero(weight):
                continue
            if j == 1 and a.rational is not None and a.rational.denominator <= _MAX_DENOMINATOR:
                self._lemmas.add(_DIGAMMA)
                values.append(-weight * _digamma(a.rational))
            elif j % 2 == 0 and a.rational == 1:
                self._lemmas.add(_BERNOULLI)
                values.append(weight * self.algebra.simplify(_bernoulli_series(j, ZERO) / 2))
            else:
                # As in `_digamma`: Euler's constant cancels only if every term leaves it out.
                values.append(weight * (-call("digamma", a) - call("EulerGamma") if j == 1 else call("zeta", j, a)))
        return Cited(add(*values), frozenset(self._lemmas))


@dataclass
class Polylogarithms:
    """Multiples of the sum of z^k/k^j from k = 1."""

    algebra: Algebra
    _lemmas: set[str] = field(default_factory=set)
    _known: list[Expr] = field(default_factory=list)
    _weights: dict[tuple[int, Expr], Expr] = field(default_factory=dict)  # on the unit circle, by the angle

    def add(self, weight: Expr, j: int, z: Geometric) -> None:
        angle = z.angle
        angle = angle and self._in_one_turn(angle, AT_LEAST_ZERO if j > 1 else ABOVE_ZERO)
        if j == 1:
            self._lemmas.add(_LOGARITHM)
            self._known.append(weight * self._logarithm(z, angle))
        elif angle is None:
            raise Unsettled("a polylogarithm has no closed form")
        elif (j, opposite := self.algebra.simplify(2 * PI - angle)) in self._weights:
            self._lemmas.add(_BERNOULLI)
            self._known.append(weight * _bernoulli_series(j, angle))
            self._weights[j, opposite] -= (-1) ** j * weight
        else:
            self._weights[j, angle] = self._weights.get((j, angle), ZERO) + weight

    def _logarithm(self, z: Geometric, angle: Expr | None) -> Expr:
        if angle is not None:
            return I * (PI - angle) / 2 - call("log", 2 * call("sin", angle / 2))
        if z.is_in_unit_disc(strictly=False) and self.algebra.is_nonzero(z.gap):
            return -call("log", 1 - z.value)
        raise Unsettled("a series is not shown to converge")

    def _in_one_turn(self, angle: Expr, margin: frozenset[int]) -> Expr | None:
        """The angle moved into [0, 2*pi] by whole turns, with a distance from both ends whose sign is in `margin`."""
        for turns in sorted(range(-_MAX_TURNS, _MAX_TURNS + 1), key=abs):
            moved = self.algebra.simplify(angle + 2 * turns * PI)
            if self.algebra.holds(moved, margin) and self.algebra.holds(2 * PI - moved, margin):
                return moved
        return None

    def value(self) -> Cited:
        if not all(map(self.algebra.is_zero, self._weights.values())):
            raise Unsettled("a polylogarithm has no closed form")
        return Cited(add(*self._known), frozenset(self._lemmas))
