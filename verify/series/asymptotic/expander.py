"""From a tree to its asymptotic series in one variable."""

from collections.abc import Iterator
from contextlib import suppress
from functools import reduce

from emproof.verify.algebra.poles import is_defined
from emproof.verify.algebra.signs import ANY_SIGN
from emproof.verify.errors import Unsettled
from emproof.verify.language.domain import COMPLEX, REAL
from emproof.verify.language.tree import BINDERS, ONE, ZERO, Expr, call, symbol
from emproof.verify.series.analyticity import is_analytic_near
from emproof.verify.series.asymptotic import elementary
from emproof.verify.series.asymptotic.scales import UNIT
from emproof.verify.series.asymptotic.series import Arithmetic, Series, TooShort, oscillates
from emproof.verify.series.coefficients import ExactCoefficients
from emproof.verify.series.formulas import UNKNOWNS, formulas_near, identities

_ANY_REAL, _ANY_COMPLEX = symbol("any real number"), symbol("any complex number")
_MAX_WHOLE_POWER = 64


class SeriesExpander:
    """The series of trees, to the length that `ring` is set to, given that of the variable `name`."""

    def __init__(self, ring: Arithmetic, name: str, variable: Series) -> None:
        self.ring, self.algebra, self._moving = ring, ring.algebra, UNKNOWNS | {name}
        ring.domain |= {_ANY_REAL.name: REAL, _ANY_COMPLEX.name: COMPLEX}
        self.assumed: dict[Expr, None] = {}  # constants in the variable; the series hold where these are defined
        self.lemmas: set[str] = set()
        self._done = {
            symbol(name): variable,
            **{symbol(unknown): Series(errors=frozenset({UNIT})) for unknown in UNKNOWNS},
        }
        self._started: set[Expr] = set()  # one that is not done has failed, or a formula has led back to it

    def __call__(self, node: Expr) -> Series:
        if node not in self._done:
            if node in self._started:
                raise Unsettled(f"no series is known for {node}")
            self._started.add(node)
            series = self._expand(node)
            self._done[node] = series if series.real else series.real_if(self._is_plainly_real(node))
        return self._done[node]

    def _is_plainly_real(self, node: Expr) -> bool:
        is_arithmetic = node.op in ("add", "mul", "neg", "div")
        return not is_arithmetic and UNKNOWNS.isdisjoint(node.symbols) and self.algebra.span(node).real

    def _varies(self, node: Expr) -> bool:
        return not self._moving.isdisjoint(node.symbols)

    def _expand(self, node: Expr) -> Series:
        ring = self.ring
        if not self._varies(node):
            if not is_defined(self.algebra, node):
                self.assumed[node] = None
            return ring.constant(node)
        match node.op, node.args:
            case "add", terms:
                return ring.add(*map(self, terms))
            case "mul", factors:
                return reduce(ring.multiply, map(self, factors))
            case "neg", (operand,):
                return ring.scaled(self(operand), -ONE)
            case "div", (top, bottom):
                return ring.multiply(self(top), self._reciprocal(bottom))
            case "pow", _:
                return self._power(node)
            case "sqrt", (base,):
                return self(base**elementary.HALF)
            case "re" | "im" | "conjugate", (operand,):
                return ring.termwise(node.op, self(operand))
            case "sin" | "cos", (operand,):
                return elementary.sine(ring, node.op, self(operand))
            case "arg", (operand,):
                return ring.termwise("im", self(call("log", operand)))
            case "floor", (operand,) if self.algebra.span(operand).integer:
                return self(operand)
            case function, (operand,) if function in _OF_ONE_SERIES:
                return _OF_ONE_SERIES[function](ring, self(operand))
        if node.op in BINDERS:
            raise Unsettled(f"no series is known for {node}")
        return self._function(node)

    def _reciprocal(self, node: Expr) -> Series:
        if not self._varies(node):
            return self(Expr("div", (ONE, node)))
        if node.op == "mul":
            return reduce(self.ring.multiply, map(self._reciprocal, node.args))
        if node.op == "pow" and 0 < (whole := node.args[1].integer or 0) <= _MAX_WHOLE_POWER:
            return elementary.whole_power(self.ring, self._reciprocal(node.args[0]), whole)
        series = self(node)
        coefficient = self.ring.leading(series)[1]
        may_vanish = not self.ring.keeps_off_zero(coefficient) and not oscillates(coefficient)
        if may_vanish:
            self.assumed[1 / coefficient] = None
        return elementary.reciprocal(self.ring, series, nonzero=may_vanish)

    def _power(self, node: Expr) -> Series:
        (base, exponent), whole = node.args, node.args[1].integer
        if whole is not None and abs(whole) <= _MAX_WHOLE_POWER:
            if base.op == "abs" and whole > 0 and whole % 2 == 0:
                square = elementary.squared_modulus(self.ring, self(base.args[0]))
                return elementary.whole_power(self.ring, square, whole // 2)
            series = self._reciprocal(base) if whole < 0 else self(base)
            return elementary.whole_power(self.ring, series, abs(whole))
        self(base), self(exponent)  # for what they assume
        if self._varies(exponent) or not self.algebra.holds(exponent, ANY_SIGN):
            if base.rational == 0 and self(exponent).real and self.ring.sign(self(exponent)) == 1:
                return Series(real=True)
            if not self._varies(base) and not self.algebra.is_nonzero(base):
                raise Unsettled(f"the base {base} may be zero")
            return self(call("exp", Expr("mul", (exponent, call("log", base)))))
        series = self(base)
        power = elementary.real_power(self.ring, series, exponent)
        return power.real_if(series.real and self.algebra.span(exponent).integer)

    def _function(self, node: Expr) -> Series:
        operands = [self(arg) for arg in node.args]
        place, *others = (index for index, arg in enumerate(node.args) if self._varies(arg))
        on_the_axis = node.with_operand(place, _ANY_REAL)
        span = self.algebra.span(on_the_axis) if operands[place].real and not others else COMPLEX
        try:
            series = None if others else self._by_place(node, place, operands[place])
            return (series or self._by_identity(node)).real_if(span.real)
        except Unsettled:
            if span.real and span.low and span.high and is_defined(self.algebra, on_the_axis):
                return Series(errors=frozenset({UNIT}), real=True)
            raise

    def _by_place(self, node: Expr, place: int, operand: Series) -> Series | None:
        """The series by the record's formula for the operand's limit, or else by Taylor's; None if neither applies."""
        ring = self.ring
        try:
            large, centre, small = ring.split(operand)
        except TooShort:
            if ring.compare(ring.leading(operand)[0], UNIT) != 1:
                raise
            large, centre, small = operand.terms, ZERO, operand
        except Unsettled:
            return None

        def side() -> int | None:
            return ring.sign(operand if large else small) if operand.real else None

        whole = None if centre.integer is None else str(centre.integer)
        at = {1: "oo", -1: "-oo"}.get(side() or 0) if large else whole
        if at and (series := self._first_of(formulas_near(node, place, at, self.algebra, ring.length, side))):
            return series
        general, point = node.with_operand(place, _ANY_COMPLEX), _ANY_COMPLEX if oscillates(centre) else centre
        try:
            if large or not is_analytic_near(self.algebra, general, _ANY_COMPLEX.name, point):
                return None
        except Unsettled:  # its poles are not known, but it may have a form
            return None
        exact = ExactCoefficients(lambda: node.with_operand(place, centre), place, self.algebra)

        def coefficient(k: int) -> Expr | None:
            with suppress(Unsettled):
                return exact(k)
            return None

        is_complete = coefficient(1) is not None or not any(identities(node, self.algebra))
        return ring.compose(coefficient, small) if is_complete else None

    def _first_of(self, formulas: Iterator[tuple[Expr, str]]) -> Series | None:
        """The series of the first formula that has one; None if there is no formula."""
        failure = None
        for formula, lemma in formulas:
            try:
                series = self(formula)
            except TooShort:
                raise
            except Unsettled as error:
                failure = failure or error
            else:
                self.lemmas |= {lemma} - {""}
                return series
        if failure:
            raise failure
        return None

    def _by_identity(self, node: Expr) -> Series:
        for formula, needs in identities(node, self.algebra):
            for need in needs:
                self(need), self._reciprocal(need)  # each raises, or notes what it assumes
            return self(formula)
        raise Unsettled(f"no series is known for {node}")


_OF_ONE_SERIES = {
    "exp": elementary.exponential,
    "log": elementary.logarithm,
    "abs": elementary.modulus,
    "sign": elementary.signum,
    "floor": elementary.floor,
}
