"""Truncated asymptotic series with exact coefficients.

A coefficient may hold phases: symbols that stand for quantities without a limit, such as the w of sin(w). It must
stay bounded as they vary. All that is said of a series holds for each fixed value of the parameters.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.signs import ANY_SIGN
from emproof.verify.errors import Unsettled
from emproof.verify.language.domain import REAL, Span
from emproof.verify.language.tree import ONE, ZERO, Expr, add, call, symbol
from emproof.verify.series.asymptotic.scales import UNIT, Scale, Scales

_PHASE = "phase "  # no user's symbol has a blank in its name


class TooShort(Unsettled):
    """More terms may help."""


@dataclass(frozen=True)
class Series:
    """The sum of coefficient * scale over `terms`, plus O(scale) for each of `errors`."""

    terms: dict[Scale, Expr] = field(default_factory=dict)
    errors: frozenset[Scale] = frozenset()
    real: bool = False  # the function itself is real near the limit, not only its terms

    @property
    def scales(self) -> list[Scale]:
        return [*self.terms, *self.errors]

    def real_if(self, real: bool) -> "Series":
        return replace(self, real=self.real or real)


def oscillates(coefficient: Expr) -> bool:
    return any(name.startswith(_PHASE) for name in coefficient.symbols)


class Arithmetic(Scales):
    """Sums and products of series that keep `length` terms."""

    def __init__(self, algebra: Algebra) -> None:
        self.domain = dict(algebra.domain)  # phases join it
        super().__init__(algebra.on(self.domain))
        self.length = 1
        self._phases: dict[object, Expr] = {}

    def phase(self, meaning: object, span: Span = REAL) -> Expr:
        """The symbol for a quantity without a limit. The same `meaning` gives the same symbol."""
        if meaning not in self._phases:
            self._phases[meaning] = phase = symbol(f"{_PHASE}{len(self.domain)}")  # unlike those of an outer limit
            self.domain[phase.name] = span
        return self._phases[meaning]

    def constant(self, value: Expr) -> Series:
        return self.collect([(UNIT, value)], (), self.algebra.holds(value, ANY_SIGN))

    def collect(self, terms: Iterable[tuple[Scale, Expr]], errors: Iterable[Scale], real: bool) -> Series:
        """The sum of these, with the `length` largest terms kept and the others moved into the remainder."""
        bounds = self._largest(errors)
        parts: dict[Scale, list[Expr]] = {}
        for scale, coefficient in terms:
            parts.setdefault(scale, []).append(coefficient)
        visible = [scale for scale in parts if not any(self.compare(scale, bound) in (0, -1) for bound in bounds)]
        ranks = {scale: sum(self.compare(other, scale) == 1 for other in visible) for scale in visible}
        kept: dict[Scale, Expr] = {}
        for scale in sorted(visible, key=ranks.__getitem__):
            if len(kept) == self.length:
                bounds.append(scale)
            elif (coefficient := self.tidy(add(*parts[scale]))).rational != 0:
                kept[scale] = coefficient
        return Series(kept, frozenset(self._largest(bounds)), real)

    def _largest(self, scales: Iterable[Scale]) -> list[Scale]:
        largest: list[Scale] = []
        for scale in dict.fromkeys(scales):
            if not any(self.compare(scale, other) in (0, -1) for other in largest):
                largest = [other for other in largest if self.compare(scale, other) != 1] + [scale]
        return largest

    def add(self, *summands: Series) -> Series:
        terms = (term for series in summands for term in series.terms.items())
        errors = (error for series in summands for error in series.errors)
        return self.collect(terms, errors, all(series.real for series in summands))

    def multiply(self, first: Series, second: Series) -> Series:
        terms = ((self.times(s, t), a * b) for s, a in first.terms.items() for t, b in second.terms.items())
        pairs = ((first, second), (second, first))
        errors = (self.times(error, scale) for one, other in pairs for error in one.errors for scale in other.scales)
        return self.collect(terms, errors, first.real and second.real)

    def scaled(self, series: Series, coefficient: Expr, scale: Scale = UNIT) -> Series:
        return self.multiply(series, Series({scale: coefficient}, real=coefficient.rational is not None))

    def termwise(self, function: str, series: Series) -> Series:
        """re, im or conjugate, which leave the scales alone since these are real."""
        if series.real:
            return Series(real=True) if function == "im" else series
        terms = ((scale, call(function, coefficient)) for scale, coefficient in series.terms.items())
        return self.collect(terms, series.errors, function != "conjugate")

    def compose(self, coefficient: Callable[[int], Expr | None], small: Series) -> Series:
        """The power series with these coefficients, as far as they are given, in a series that tends to 0."""
        parts, power = [], Series({UNIT: ONE})
        for index in range(self.length):
            if not power.scales or (factor := coefficient(index)) is None:
                break
            parts.append(self.scaled(power, factor))
            power = self.multiply(power, small)
        return replace(self.add(*parts, self.collect((), power.scales, True)), real=False)

    def leading(self, series: Series) -> tuple[Scale, Expr, Series]:
        """The largest term, whose coefficient may yet be zero somewhere, and the rest divided by its scale."""
        for scale, coefficient in series.terms.items():
            rest = replace(series, terms={s: c for s, c in series.terms.items() if s != scale}, real=False)
            if all(self.compare(scale, other) == 1 for other in rest.scales):
                if oscillates(coefficient) or not self.is_zero(coefficient):
                    return scale, coefficient, self.scaled(rest, ONE, self.power(scale, -ONE))
                return self.leading(replace(rest, real=series.real))
        raise (TooShort if series.errors else Unsettled)("no term is shown to be the largest")

    def is_zero(self, coefficient: Expr) -> bool:
        return not self.algebra.is_nonzero(coefficient) and self.algebra.is_zero(coefficient)

    def split(self, series: Series) -> tuple[dict[Scale, Expr], Expr, Series]:
        """The terms that grow, the constant one, and the part that tends to 0."""
        orders = {scale: self.compare(scale, UNIT) for scale in series.scales}
        if None in orders.values():
            raise Unsettled("a term grows or tends to 0, depending on a parameter")
        if any(orders[error] != -1 for error in series.errors):
            raise TooShort("the remainder is not shown to tend to 0")
        large = {s: c for s, c in series.terms.items() if orders[s] == 1 and not self.algebra.is_zero(c)}
        small = {s: c for s, c in series.terms.items() if orders[s] == -1}
        return large, series.terms.get(UNIT, ZERO), Series(small, series.errors)

    def sign_off_zero(self, coefficient: Expr) -> int | None:
        """1 or -1 if the coefficient has that sign, and its phases cannot bring it near 0."""
        for sign in (1, -1):
            least = self.algebra.span(sign * coefficient).low if oscillates(coefficient) else sign * coefficient
            if least is not None and self.algebra.is_positive(least):
                return sign
        return None

    def keeps_off_zero(self, coefficient: Expr) -> bool:
        """Whether the coefficient is not 0, and its phases cannot bring it near 0."""
        if not oscillates(coefficient):
            return self.algebra.is_nonzero(coefficient)
        square = coefficient * call("conjugate", coefficient)
        return bool(self.sign_off_zero(coefficient) or self.sign_off_zero(self.tidy(square)))

    def sign(self, series: Series) -> int | None:
        """The sign of a real function near the limit; None if it is not shown to keep one."""
        return self.sign_off_zero(self.leading(series)[1]) if series.scales else 0
