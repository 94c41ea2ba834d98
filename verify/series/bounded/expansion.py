"""Arithmetic of expansions: finite sums of coefficient * scale on a half-line, with bounded remainders.

The bounds hold at every point of the half-line, not just in the limit. An operation that cannot keep this promise
raises Unsettled.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import product

from flint import acb, arb

from emproof.verify.balls.evaluate import exact_fraction
from emproof.verify.errors import Unsettled
from emproof.verify.series.bounded import scales
from emproof.verify.series.bounded.scales import FLAT, PLAIN, UNBOUNDED, UNIT, HalfLine, Monomial, Scale, growth_key
from emproof.verify.series.exact import Exact

_MAX_PRODUCTS = 40_000


class TooNear(Unsettled):
    """A half-line that starts further out may do."""


@dataclass(frozen=True)
class Expansion:
    """The sum of `terms`, plus for each of `errors` its scale times a function of at most that modulus."""

    line: HalfLine
    terms: dict[Scale, Exact]
    errors: dict[Scale, arb]
    real: bool  # the function is shown to be real, though its terms may not be

    def __add__(self, other: Expansion) -> Expansion:
        terms, errors = [*self.terms.items(), *other.terms.items()], [*self.errors.items(), *other.errors.items()]
        return collect(self.line, terms, errors, real=self.real and other.real)

    def __mul__(self, other: Expansion) -> Expansion:
        if (len(self.terms) + len(self.errors)) * (len(other.terms) + len(other.errors)) > _MAX_PRODUCTS:
            raise Unsettled("an expansion has too many terms")
        pairs: dict[Scale, list[tuple[Exact, Exact]]] = {}
        for (a, c), (b, d) in product(self.terms.items(), other.terms.items()):
            pairs.setdefault(scales.times(a, b), []).append((c, d))
        rests = (
            *product(self.errors.items(), [*other.errors.items(), *other._moduli()] if self.errors else ()),
            *product(other.errors.items(), self._moduli() if other.errors else ()),
        )
        terms = ((scale, Exact.dot(factors)) for scale, factors in pairs.items())
        errors = ((scales.times(a, b), c * d) for (a, c), (b, d) in rests)
        return collect(self.line, terms, errors, real=self.real and other.real)

    def scaled(self, factor: Exact, scale: Scale = FLAT) -> Expansion:
        return self * term(self.line, factor, scale)

    def conjugate(self) -> Expansion:
        terms = {scales.conjugated(scale): factor.part("conjugate") for scale, factor in self.terms.items()}
        errors = {scales.conjugated(scale): size for scale, size in self.errors.items()}
        return self if self.real else Expansion(self.line, terms, errors, False)

    def real_if(self, real: bool) -> Expansion:
        """Marked as real if `real` is true. Where no scale oscillates, the terms then keep only their real parts."""
        if self.real or not real:
            return self
        if not all(map(scales.is_positive, self.terms)):
            return replace(self, real=True)
        parts = ((scale, factor.part("re")) for scale, factor in self.terms.items())
        return collect(self.line, parts, self.errors.items(), real=True)

    def _moduli(self) -> list[tuple[Scale, arb]]:
        return [(scale, factor.ball.abs_upper()) for scale, factor in self.terms.items()]

    def without(self, *dropped: Scale) -> Expansion:
        kept = {scale: factor for scale, factor in self.terms.items() if scale not in dropped}
        is_real = all(scales.is_positive(s) and self.terms[s].ball.imag.is_zero() for s in self.terms.keys() - kept)
        return Expansion(self.line, kept, self.errors, self.real and is_real)

    def without_zeros(self) -> Expansion:
        """Drop leading terms that algebra shows to be zero, as that of sin(x) at pi: no ball can."""
        doubtful = [scale for scale, factor in self.terms.items() if factor.ball.contains(0)]
        kept = dict(self.terms) if doubtful else self.terms
        for scale in sorted(doubtful, key=lambda scale: scale[1:], reverse=True):
            is_first = all(other[0] != scale[0] or other[1:] <= scale[1:] for other in (*kept, *self.errors))
            if is_first and kept[scale].is_zero(self.line.algebra):
                del kept[scale]
        return replace(self, terms=kept) if doubtful else self

    @property
    def constant(self) -> Exact:
        return self.terms.get(FLAT) or Exact.of(0)

    @property
    def largest_growth(self) -> tuple[tuple[float, ...], ...]:
        return max(map(growth_key, (*self.terms, *self.errors)), default=())

    def size(self) -> arb:
        """An upper bound on the modulus, all over the half-line."""
        parts = (size * self.line.bound(scale) for scale, size in (*self._moduli(), *self.errors.items()))
        total = sum(parts, arb(0))
        return total.upper() if total.is_finite() else UNBOUNDED

    def hull(self) -> acb:
        """A ball around all values."""
        spread = arb(0, self.without(FLAT).size())
        return acb(self.constant.ball.real + spread) if self.real else self.constant.ball + acb(spread, spread)

    def factored(self) -> tuple[Exact, Scale, Expansion]:
        """c, a scale and h, such that this is c * scale * (1 + h) with |h| < 1."""
        scale = max(self.terms, key=lambda s: (growth_key(s), float(abs(self.terms[s].ball))), default=None)
        if scale is None or self.terms[scale].ball.contains(0) or growth_key(scale) < self.largest_growth:
            raise Unsettled("no leading term is known")
        factor = self.terms[scale]
        rest = self.without(scale).scaled(Exact(1 / factor.ball, lambda: 1 / factor.expr), scales.raised(scale, -1))
        if not rest.size() < 1:
            lasting = sum((size for own, size in rest.errors.items() if growth_key(own) == growth_key(FLAT)), arb(0))
            raise (TooNear if lasting < 1 else Unsettled)("the leading term does not outweigh the others")
        return factor, scale, rest

    def sign(self) -> int:
        """The sign of a real function on the whole half-line. Raises Unsettled if it may change."""
        if not (self.terms or self.errors):
            return 0
        factor, scale, _ = self.factored()
        if not (self.real and scales.is_positive(scale) and factor.ball.imag.is_zero()):
            raise Unsettled("it is not shown to keep one sign")
        return 1 if factor.ball.real > 0 else -1


def collect(
    line: HalfLine, terms: Iterable[tuple[Scale, Exact]], errors: Iterable[tuple[Scale, arb]], *, real: bool
) -> Expansion:
    """The sum of these, with one remainder for each exponential."""
    summed: dict[Scale, Exact] = {}
    for scale, factor in terms:
        summed[scale] = summed[scale] + factor if scale in summed else factor
    summed = {scale: factor for scale, factor in summed.items() if not factor.ball.is_zero()}
    loose = [(scale, size) for scale, size in errors if not size.is_zero()]
    if not (all(factor.ball.is_finite() for factor in summed.values()) and all(size.is_finite() for _, size in loose)):
        raise Unsettled("a term has no bound")
    cuts: dict[scales.Exponential, Monomial] = {}  # the monomial of each remainder; smaller terms join it
    lowest = [(exponential, p - line.order * UNIT, 0) for exponential, p, _ in summed]
    for exponential, p, m in (*lowest, *(scale for scale, _ in loose)):
        if exponential not in cuts or cuts[exponential] < (p, m):
            cuts[exponential] = p, m
    loose += [(scale, summed.pop(scale).ball.abs_upper()) for scale in list(summed) if scale[1:] < cuts[scale[0]]]
    remainders: dict[Scale, arb] = {}
    for (exponential, p, m), size in loose:
        cut = (exponential, *cuts[exponential])
        remainders[cut] = (remainders.get(cut, 0) + size * line.bound((PLAIN, p - cut[1], m - cut[2]))).upper()
    return Expansion(line, summed, remainders, real)


def term(line: HalfLine, factor: Exact, scale: Scale = FLAT) -> Expansion:
    if not factor.ball.is_finite():
        raise Unsettled("a term has no bound")
    real = factor.ball.imag.is_zero() and scales.is_positive(scale)
    return Expansion(line, {} if factor.ball.is_zero() else {scale: factor}, {}, real)


def at_most(line: HalfLine, size: arb, *, real: bool = False) -> Expansion:
    """Some function of at most this modulus."""
    return collect(line, (), [(FLAT, size)], real=real)


def inside(line: HalfLine, ball: acb) -> Expansion:
    """Some function with values in the ball."""
    if not abs(ball) < 2**1000:
        raise TooNear("a singularity may lie within reach")
    centre = exact_fraction(ball.real) if abs(ball.real.mid()) > 2.0**-1000 else 0
    middle = Exact.of(centre)
    return term(line, middle) + at_most(line, (ball - middle.ball).abs_upper(), real=ball.imag.is_zero())
