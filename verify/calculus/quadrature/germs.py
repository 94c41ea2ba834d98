"""Functions of a real x >= start, as finite sums of c * scale(x) * x^p * log(x)^m with a bounded remainder.

Each c is one constant, known as a ball. The bounds hold at every x >= start, not just in the limit. An operation that
cannot keep this promise raises Unsettled.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache, lru_cache
from itertools import product
from typing import TypeAlias

from flint import acb, arb

from emproof.verify.balls.evaluate import exact_fraction, rational_ball
from emproof.verify.errors import Unsettled

UNIT = 840  # p and m count in these parts of one, since integers are much quicker keys than fractions
UNBOUNDED = arb("inf")
_MAX_PRODUCTS = 40_000

Monomial: TypeAlias = tuple[int, int]  # x^p * log(x)^m; tuples compare as these grow
CONSTANT, LOGARITHM, LINEAR = (0, 0), (0, UNIT), (UNIT, 0)


@dataclass(frozen=True, eq=False)
class Rate:
    """exp(factor * monomial). Rates cancel only by identity, because equal balls may hold different numbers."""

    monomial: Monomial
    factor: acb


Scale: TypeAlias = frozenset[tuple[Rate, Fraction]]  # a product of powers of rates
Shape: TypeAlias = tuple[Scale, int, int]
PLAIN: Scale = frozenset()
FLAT: Shape = (PLAIN, 0, 0)


@cache
def _unit_rate(monomial: Monomial, imaginary: bool) -> Rate:
    return Rate(monomial, acb(0, 1) if imaginary else acb(1))


def scale_of(monomial: Monomial, factor: acb) -> Scale:
    """exp(factor * monomial)."""
    powers = []
    for part, imaginary in ((factor.real, False), (factor.imag, True)):
        if part.is_exact() and 2.0**-64 < abs(part) < 2**64:
            powers.append((_unit_rate(monomial, imaginary), exact_fraction(part)))
        elif not part.is_zero():
            powers.append((Rate(monomial, acb(0, part) if imaginary else acb(part)), Fraction(1)))
    return frozenset(powers)


@lru_cache(maxsize=4096)
def scale_product(first: Scale, second: Scale) -> Scale:
    powers = dict(first)
    for rate, power in second:
        powers[rate] = powers.get(rate, 0) + power
    return frozenset((rate, power) for rate, power in powers.items() if power)


def shape_power(shape: Shape, power: Fraction) -> Shape:
    scale, p, m = shape
    if (m * power).denominator > 1:
        raise Unsettled("a power of a logarithm is too fine")
    whole, rest = divmod(p * power, 1)
    raised = frozenset((rate, own * power) for rate, own in scale)
    fine = frozenset({(_unit_rate(LOGARITHM, False), rest / UNIT)}) if rest else PLAIN
    return scale_product(raised, fine), whole, int(m * power)


def exponents(shape: Shape) -> dict[Monomial, acb]:
    """The logarithm of a shape without its power of log(x), as the factor of each monomial."""
    scale, p, _ = shape
    found = {LOGARITHM: acb(p) / UNIT}
    for rate, power in scale:
        found[rate.monomial] = found.get(rate.monomial, acb(0)) + rate.factor * rational_ball(power)
    return found


@dataclass
class HalfLine:
    """x >= start, where start >= 8. Terms more than `order` powers of x below the first join the remainder."""

    start: arb
    order: int
    _bounds: dict[Shape, arb] = field(default_factory=dict)

    def bound(self, shape: Shape) -> arb:
        """At least the modulus of the shape everywhere; not finite if it may grow."""
        if shape not in self._bounds:
            growth = {monomial: factor.real for monomial, factor in exponents(shape).items()}
            power, logs = growth.pop(LOGARITHM), arb(shape[2]) / UNIT
            growth = {monomial: factor for monomial, factor in growth.items() if not factor.is_zero()}
            bound = self._decay_bound(growth, power, logs) if growth else self._power_bound(power.upper(), logs)
            self._bounds[shape] = bound.upper() if bound.is_finite() else UNBOUNDED
        return self._bounds[shape]

    def _power_bound(self, power: arb, logs: arb) -> arb:
        log_start = self.start.log()
        if power <= 0 and logs <= -power * log_start:  # it falls from the start
            return self.start**power * log_start**logs
        return (logs / -power / arb.const_e()) ** logs if power < 0 < logs else UNBOUNDED

    def _decay_bound(self, growth: dict[Monomial, arb], power: arb, logs: arb) -> arb:
        log_start = self.start.log()
        tangent = logs if logs > 0 else arb(0)  # log(x) <= log(start) * (x/start)^(1/log(start))
        growth = growth | {LOGARITHM: power + tangent / log_start}
        p, m = max(growth)
        rate = growth.pop((p, m))
        for (lower_p, lower_m), factor in growth.items():
            if not factor <= 0:
                rate += factor.upper() * self.bound((PLAIN, lower_p - p, lower_m - m))
        if not rate < 0:
            return UNBOUNDED
        return log_start**logs * (rate / self.bound((PLAIN, -p, -m)) - tangent).exp()

    def germ(self, terms: Iterable[tuple[Shape, acb]] = (), errors: Iterable[tuple[Shape, arb]] = ()) -> Germ:
        """The sum of these, with one remainder for each scale."""
        summed: dict[Shape, acb] = {}
        for shape, factor in terms:
            summed[shape] = summed[shape] + factor if shape in summed else factor
        summed = {shape: factor for shape, factor in summed.items() if not factor.is_zero()}
        loose = [(shape, size) for shape, size in errors if not size.is_zero()]
        if not (all(map(acb.is_finite, summed.values())) and all(size.is_finite() for _, size in loose)):
            raise Unsettled("a term has no bound")
        cuts: dict[Scale, Monomial] = {}
        lowest = ((scale, p - self.order * UNIT, 0) for scale, p, _ in summed)
        for scale, p, m in (*lowest, *(shape for shape, _ in loose)):
            cuts[scale] = max(cuts.get(scale, (p, m)), (p, m))
        loose += [(shape, abs(summed.pop(shape))) for shape in list(summed) if shape[1:] < cuts[shape[0]]]
        remainders: dict[Shape, arb] = {}
        for (scale, p, m), size in loose:
            cut = (scale, *cuts[scale])
            remainders[cut] = (remainders.get(cut, 0) + size * self.bound((PLAIN, p - cut[1], m - cut[2]))).upper()
        return Germ(self, summed, remainders)

    def constant(self, value: acb | arb | int) -> Germ:
        return self.germ([(FLAT, acb(value))])

    def at_most(self, size: arb) -> Germ:
        """Some function of at most this modulus."""
        return self.germ(errors=[(FLAT, size)])

    def inside(self, ball: acb) -> Germ:
        """Some function with values in the ball."""
        return self.constant(ball.mid()) + self.at_most(ball.real.rad() + ball.imag.rad())


def _times(first: Shape, second: Shape) -> Shape:
    scale = scale_product(first[0], second[0]) if first[0] and second[0] else first[0] or second[0]
    return scale, first[1] + second[1], first[2] + second[2]


@dataclass(frozen=True)
class Germ:
    """The sum of `terms`, plus for each of `errors` its shape times a function of at most that modulus."""

    line: HalfLine
    terms: dict[Shape, acb]
    errors: dict[Shape, arb]

    def _lift(self, other: Germ | acb | arb | int) -> Germ:
        return other if isinstance(other, Germ) else self.line.constant(other)

    def __add__(self, other: Germ | acb | arb | int) -> Germ:
        other = self._lift(other)
        return self.line.germ(
            [*self.terms.items(), *other.terms.items()], [*self.errors.items(), *other.errors.items()]
        )

    def __neg__(self) -> Germ:
        return self * -1

    def __sub__(self, other: Germ | acb | arb | int) -> Germ:
        return self + -self._lift(other)

    def __mul__(self, other: Germ | acb | arb | int) -> Germ:
        other = self._lift(other)
        if (len(self.terms) + len(self.errors)) * (len(other.terms) + len(other.errors)) > _MAX_PRODUCTS:
            raise Unsettled("an expansion has too many terms")
        terms = ((_times(a, b), c * d) for (a, c), (b, d) in product(self.terms.items(), other.terms.items()))
        pairs = (
            *product(self.errors.items(), [*other.errors.items(), *other._moduli()]),
            *product(other.errors.items(), self._moduli()),
        )
        return self.line.germ(terms, ((_times(a, b), c * d) for (a, c), (b, d) in pairs))

    def _moduli(self) -> list[tuple[Shape, arb]]:
        return [(shape, abs(factor).upper()) for shape, factor in self.terms.items()]

    def without(self, *shapes: Shape) -> Germ:
        return Germ(self.line, {shape: c for shape, c in self.terms.items() if shape not in shapes}, self.errors)

    def size(self) -> arb:
        """At least the modulus everywhere."""
        parts = (size * self.line.bound(shape) for shape, size in (*self._moduli(), *self.errors.items()))
        total = sum(parts, arb(0))
        return total.upper() if total.is_finite() else UNBOUNDED

    def hull(self) -> acb:
        """A ball around all values."""
        spread = arb(0, self.without(FLAT).size())
        return self.terms.get(FLAT, acb(0)) + acb(spread, spread)

    def factored(self) -> tuple[acb, Shape, Germ]:
        """c, a shape and h, such that this is c * shape * (1 + h) with |h| < 1."""
        growths = {shape: exponents(shape) for shape in self.terms}
        monomials = sorted({monomial for growth in growths.values() for monomial in growth}, reverse=True)

        def rank(shape: Shape) -> tuple[float, ...]:
            rates = (float(growths[shape].get(monomial, acb(0)).real) for monomial in monomials)
            return (*rates, shape[2], float(abs(self.terms[shape])))

        if self.terms and not self.terms[shape := max(self.terms, key=rank)].contains(0):
            factor = self.terms[shape]
            rest = self.without(shape) * self.line.germ([(shape_power(shape, Fraction(-1)), 1 / factor)])
            if rest.size() < 1:
                return factor, shape, rest
        raise Unsettled("no term outweighs the others")

    def polynomial(self, coefficients: Sequence[acb], rest: arb) -> Germ:
        """The polynomial of this germ, plus its next power times a function of modulus at most `rest`."""
        total = self.line.at_most(rest)
        for coefficient in reversed(coefficients):
            total = total * self + coefficient
        return total
