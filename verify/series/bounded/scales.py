"""The terms of an expansion in a large real x, and bounds on them along a half-line x >= start.

A term's scale is exp(a sum of rates times monomials) * x^p * log(x)^m.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache, lru_cache
from typing import TypeAlias

from flint import acb, arb

from emproof.verify.algebra.facts import Algebra
from emproof.verify.balls.evaluate import exact_fraction, rational_ball
from emproof.verify.errors import Unsettled
from emproof.verify.language.tree import ONE, I
from emproof.verify.series.exact import Exact

UNIT = 840  # p and m count in these parts of one, since integers are much quicker keys than fractions
UNBOUNDED = arb("inf")
_MAX_DENOMINATOR = 10**9

Monomial: TypeAlias = tuple[int, int]  # x^p * log(x)^m; tuples compare as these grow
CONSTANT, LOGARITHM, LINEAR = (0, 0), (0, UNIT), (UNIT, 0)


@dataclass(frozen=True, eq=False)
class Rate:
    """exp(factor * monomial), with a real or an imaginary factor.

    Rates cancel only by identity, because equal balls may hold different numbers.
    """

    monomial: Monomial
    factor: Exact


Exponential: TypeAlias = frozenset[tuple[Rate, Fraction]]  # a product of powers of rates
Scale: TypeAlias = tuple[Exponential, int, int]  # with p and m, so scale[1:] is its monomial
PLAIN: Exponential = frozenset()  # the exponential 1
FLAT: Scale = (PLAIN, 0, 0)  # the scale 1


@cache
def _unit_rate(monomial: Monomial, imaginary: bool) -> Rate:
    return Rate(monomial, Exact(acb(0, 1), I) if imaginary else Exact(acb(1), ONE))


@lru_cache(maxsize=4096)
def _product(first: Exponential, second: Exponential) -> Exponential:
    powers = dict(first)
    for rate, power in second:
        powers[rate] = powers.get(rate, 0) + power
    return frozenset((rate, power) for rate, power in powers.items() if power)


def times(first: Scale, second: Scale) -> Scale:
    exponential = _product(first[0], second[0]) if first[0] and second[0] else first[0] or second[0]
    return exponential, first[1] + second[1], first[2] + second[2]


def raised(scale: Scale, power: Fraction | int) -> Scale:
    exponential, p, m = scale
    if (m * power).denominator > 1:
        raise Unsettled("a power of a logarithm is too fine")
    whole, rest = divmod(Fraction(p * power), 1)
    fine = frozenset({(_unit_rate(LOGARITHM, False), rest / UNIT)}) if rest else PLAIN
    return _product(frozenset((rate, own * power) for rate, own in exponential), fine), whole, int(m * power)


def conjugated(scale: Scale) -> Scale:
    powers = frozenset((rate, own if rate.factor.ball.imag.is_zero() else -own) for rate, own in scale[0])
    return powers, scale[1], scale[2]


def is_positive(scale: Scale) -> bool:
    return all(rate.factor.ball.imag.is_zero() for rate, _ in scale[0])


def exponents(scale: Scale) -> dict[Monomial, acb]:
    """The logarithm of a scale without its power of log(x), as the factor of each monomial."""
    found = {LOGARITHM: acb(scale[1]) / UNIT}
    for rate, power in scale[0]:
        found[rate.monomial] = found.get(rate.monomial, acb(0)) + rate.factor.ball * rational_ball(power)
    return found


def growth_key(scale: Scale) -> tuple[tuple[float, ...], ...]:
    """Sorts scales by their moduli far out. It only guides choices: bounds come from `HalfLine.bound`."""
    rates = {monomial: float(factor.real) for monomial, factor in exponents(scale).items()} | {CONSTANT: scale[2]}
    signed = ((1 if rate > 0 else -1, monomial, rate) for monomial, rate in sorted(rates.items())[::-1] if rate)
    return *((sign, sign * p, sign * m, rate) for sign, (p, m), rate in signed), (0,)


@dataclass
class HalfLine:
    """x >= start, where start >= 4. Terms more than `order` powers of x below the first join the remainder."""

    start: arb
    order: int
    algebra: Algebra  # its domain holds all values of the symbols
    _bounds: dict[Scale, arb] = field(default_factory=dict)
    _rates: list[Rate] = field(default_factory=list)

    def exponential(self, monomial: Monomial, factor: Exact) -> Scale:
        """exp(factor * monomial)."""
        scale = FLAT
        for part, imaginary in ((factor.part("re"), False), (factor.part("im"), True)):
            if not part.is_zero(self.algebra):
                unit = _unit_rate(monomial, imaginary)
                rate, power = self._as_power(part * unit.factor, unit)
                is_power_of_x = rate is _unit_rate(LOGARITHM, False)
                base: Scale = (PLAIN, UNIT, 0) if is_power_of_x else (frozenset({(rate, Fraction(1))}), 0, 0)
                scale = times(scale, raised(base, power))
        return scale

    def _as_power(self, factor: Exact, unit: Rate) -> tuple[Rate, Fraction]:
        """The factor as a rational multiple of a known rate if it is shown to be one, or else as a new rate."""
        for rate in (unit, *(rate for rate in self._rates if rate.monomial == unit.monomial)):
            if 2.0**-64 < abs((ratio := factor.ball / rate.factor.ball).real) < 2**64:
                power = exact_fraction((factor.ball.mid() / rate.factor.ball.mid()).real)
                if ratio.is_exact():
                    return rate, power
                power = power.limit_denominator(_MAX_DENOMINATOR)
                if (factor + rate.factor * Exact.of(-power)).is_zero(self.algebra):
                    return rate, power
        self._rates.append(Rate(unit.monomial, factor))
        return self._rates[-1], Fraction(1)

    def bound(self, scale: Scale) -> arb:
        """An upper bound on the modulus of the scale; not finite if it may grow."""
        if scale not in self._bounds:
            growth = {monomial: factor.real for monomial, factor in exponents(scale).items()}
            power, logs = growth.pop(LOGARITHM), arb(scale[2]) / UNIT
            growth = {monomial: factor for monomial, factor in growth.items() if not factor.is_zero()}
            bound = self._decay_bound(growth, power, logs) if growth else self._power_bound(power.upper(), logs)
            self._bounds[scale] = bound.upper() if bound.is_finite() else UNBOUNDED
        return self._bounds[scale]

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
