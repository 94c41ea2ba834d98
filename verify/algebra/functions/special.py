"""Any function with a record, in normal form: by its values, forms and symmetries, and then by its recurrence."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import floor

from emproof.verify.algebra.field import Field
from emproof.verify.algebra.regularity import certain_poles, singularities
from emproof.verify.algebra.ring import Generator, Ratio
from emproof.verify.algebra.zeros import doubtful_factors, is_nowhere_zero
from emproof.verify.errors import Unsettled
from emproof.verify.functions.formulas import at, conditions, each_at, formula_at, holds, template
from emproof.verify.functions.record import Form, Function, Recurrence
from emproof.verify.functions.table import record_of
from emproof.verify.language.domain import Span
from emproof.verify.language.tree import Expr, call

_MAX_STEPS = 300
_FIRST_BASES = 3


@dataclass
class SpecialFunction:
    """One call of the function of `written`, at `operands`."""

    field: Field
    written: Expr
    operands: list[Ratio]
    convert: Callable[[Field, Expr], Ratio]

    @cached_property
    def function(self) -> Function:
        return record_of(self.written)

    @cached_property
    def node(self) -> Expr:
        """The call with its operands in normal form, which convert back to just these."""
        args = tuple(operand.to_expr() for operand in self.operands)
        for arg, operand in zip(args, self.operands, strict=True):
            self.field.converted.setdefault(arg, operand)
        return self.written.with_args(args)

    def value(self) -> Ratio:
        if any(self._of(pole).top.is_zero() for pole in certain_poles(self.field.algebra, self.node)):
            raise ZeroDivisionError
        if self.node in self.field.open_calls:  # two forms lead to each other
            return self._generator()
        self.field.open_calls.add(self.node)
        found = self._simplest()
        self.field.open_calls.remove(self.node)
        return found

    def _simplest(self) -> Ratio:
        function = self.function
        found = self._first(function.values) or self._by_symmetry("-x") or self._from_known_values()
        found = found or self._first(function.forms) or self._by_symmetry("-n") or self._by_symmetry("I*x")
        return found or self._by_recurrence() or self._undone() or self._generator()

    def _of(self, expr: Expr) -> Ratio:
        return self.convert(self.field, expr)

    def _each(self, text: str) -> list[Ratio]:
        return [self._of(expr) for expr in each_at(self.node, text)]

    def _lies_in(self, expr: Expr, span: Span) -> bool:
        value = self._of(expr)
        if span.low is not None and span.low is span.high:
            return value.equals(self._of(span.low))
        if not (value.is_integer if span.integer else value.is_real):
            return False
        return self.field.algebra.lies_in(
            value.to_expr(), Span(True, False, span.low, span.high, span.low_open, span.high_open)
        )

    def _assume(self, needs: Iterable[Expr]) -> bool:
        """Take these to be finite and nonzero, unless one of them never is."""
        divisors: list[Expr] = []
        for need in needs:
            divisors += singularities(self.field.algebra, need) if need.op == "gamma" else [need]
        return self._assume_nonzero([self._of(divisor) for divisor in divisors])

    def _assume_nonzero(self, divisors: list[Ratio]) -> bool:
        field = self.field
        if any(
            divisor.top.is_zero() or not (field.assuming or is_nowhere_zero(field, divisor.top)) for divisor in divisors
        ):
            return False
        for divisor in divisors:
            field.assume_nonzero(divisor)
        return True

    def _first(self, forms: Iterable[Form]) -> Ratio | None:
        for form in forms:
            if holds(self.node, form.where, self._lies_in):
                if form.formula is None:
                    return None
                if (expr := formula_at(self.node, form.formula)) and self._assume(each_at(self.node, form.needs)):
                    return self._of(expr)
        return None

    def _by_symmetry(self, kind: str) -> Ratio | None:
        """Of two operands that a symmetry links, the normal form keeps one."""
        forms = (self.function.symmetries or {}).get(kind)
        if not forms:
            return None
        name, field = kind[-1], self.field
        value = self.operands[self.function.operands.index(name)]
        if kind == "I*x":
            real_part = field.coefficients(value.top, field.i_index)[:1]
            applies = bool(real_part) and real_part[0].is_zero() and field.i_index not in field.used(value.bottom)
        elif self.function.recurrence and self.function.recurrence.operand == name:
            base = value - floor(value.constant_term)
            applies = base.leads_negative or (base.rational or 0) > Fraction(1, 2)
        else:
            applies = value.leads_negative
        return self._first(forms) if applies else None

    # The recurrence

    def _moved(self, rule: Recurrence, order: Ratio) -> "SpecialFunction":
        operands = list(self.operands)
        operands[self.function.operands.index(rule.operand)] = order
        return SpecialFunction(self.field, self.written, operands, self.convert)

    def _usable_recurrence(self) -> tuple[Recurrence, Ratio, int] | None:
        """The rule, the operand that it shifts, and how many neighbours it links to each value."""
        rule = self.function.recurrence
        if rule is None or not holds(self.node, rule.where, self._lies_in):
            return None
        order = self.operands[self.function.operands.index(rule.operand)]
        if abs(order.constant_term) > _MAX_STEPS:
            raise Unsettled("an order is too high for the normal form")
        return rule, order, rule.coefficients.count(";")

    def _from_known_values(self) -> Ratio | None:
        """For a numerical order, from the orders at which the record has values."""
        rule = self.function.recurrence
        if rule is None or self.operands[self.function.operands.index(rule.operand)].rational is None:
            return None
        starts = [
            span.low.rational
            for form in self.function.values
            for expr, span in conditions(form.where)
            if len(conditions(form.where)) == 1 and expr.value == rule.operand and span.low and span.low is span.high
        ]
        if not starts or not (usable := self._usable_recurrence()):
            return None
        _, order, size = usable
        for start in starts:
            if start is not None and (order - start).is_integer and (size == 1 or start - 1 in starts):
                members = [self._moved(rule, self.field.number(start - back)) for back in reversed(range(size))]
                if not all(member._may_be_defined() for member in members):
                    continue
                values = [member._first(self.function.values) for member in members]
                if None not in values and (found := self._climb(rule, members, list(filter(None, values)), order)):
                    return found
        return None

    def _by_recurrence(self) -> Ratio | None:
        """From the lowest orders of its kind at which the function is defined."""
        if not (usable := self._usable_recurrence()):
            return None
        rule, order, size = usable
        for step in range(_FIRST_BASES):
            base = order - floor(order.constant_term) + step
            if base.equals(order) and not self.function.wronskian:
                return None
            members = [self._moved(rule, base - back) for back in reversed(range(size))]
            if all(member._may_be_defined() for member in members):
                return self._climb(rule, members, self._generators(members), order)
        return None

    def _poles(self) -> list[Ratio]:
        return [self._of(divisor) for divisor in singularities(self.field.algebra, self.node)]

    def _may_be_defined(self) -> bool:
        return not any(divisor.top.is_zero() for divisor in self._poles())

    def _is_zero_only_at_poles(self, value: Ratio) -> bool:
        poles = [self._of(pole).top for pole in certain_poles(self.field.algebra, self.node)]
        return bool(poles) and all(
            any((pole % factor).is_zero() for pole in poles) for factor in doubtful_factors(self.field, value.top)
        )

    def _climb(
        self, rule: Recurrence, members: list["SpecialFunction"], values: list[Ratio], order: Ratio
    ) -> Ratio | None:
        """`values` are those of `members`, at one order or at two in a row."""
        top = members[-1].operands[self.function.operands.index(rule.operand)]
        shift, size = int((order - top).rational or 0), len(values)
        own = self._poles()
        divisors = [pole for member in members for pole in member._poles() if not any(map(pole.equals, own))]
        if -size < shift <= 0:
            return values[shift - 1] if not self.function.wronskian or self._assume_nonzero(divisors) else None
        for step in range(shift) if shift > 0 else range(-1, shift + size - 2, -1):
            centre = self._moved(rule, top + step)
            if not centre._assume(each_at(centre.node, rule.needs)):
                return None
            coefficients, (right,) = centre._each(rule.coefficients), centre._each(rule.right)
            divisor = coefficients.pop(-1 if shift > 0 else 0)
            if not self._assume_nonzero([divisor]):
                return None
            new = sum((-c * value for c, value in zip(coefficients, values, strict=True)), right) / divisor
            values = [*values[1:], new] if shift > 0 else [new, *values[:-1]]
        return values[-1 if shift > 0 else 0] if self._assume_nonzero(divisors) else None

    def _generators(self, members: list["SpecialFunction"]) -> list[Ratio]:
        """Scaled so that the Wronskian, if there is one, is a relation between four generators alone."""
        field, wronskian = self.field, self.function.wronskian
        if wronskian is None:
            return [member._generator() for member in members]
        below, top = members
        partner_below, partner_top = (self._of(call(wronskian.partner, *member.node.args)) for member in members)
        if not (
            partner_below.bottom.is_one() and partner_top.bottom.is_one() and field.sole_generator(partner_top.top)
        ):
            return [member._generator() for member in members]
        (scale,) = top._each(wronskian.scale)
        if not (self._is_zero_only_at_poles(scale) or self._assume_nonzero([scale])):
            return [member._generator() for member in members]

        def scaled(member: SpecialFunction) -> Generator:
            expr = scale.to_expr() * member.node
            return Generator(expr, field.algebra.span(expr).real)

        label, key = f"scaled {self.function.name}", tuple(top.operands)
        upper = field.atom(label, key, lambda: field.adjoin(scaled(top)))
        rest = wronskian.sign * partner_below.top * upper.top - 1
        lower = field.atom(
            f"{label} below", key, lambda: field.adjoin(scaled(below), lambda g: partner_top.top * g + rest)
        )
        return [lower / scale, upper / scale]

    # What is left

    def _undone(self) -> Ratio | None:
        """The w at which the inverse function gives the argument, among those that the argument suggests."""
        inverse, x = self.function.inverse, self.operands[self.function.argument]
        if inverse is None or not isinstance(inverse.formula, str):
            return None
        for guess in _exponents_and_logarithms(self.field, x):
            operands = [guess if place == self.function.argument else own for place, own in enumerate(self.operands)]
            other = SpecialFunction(self.field, self.written, operands, self.convert)
            if self._of(at(other.node, template(inverse.formula))).equals(x) and holds(
                other.node, inverse.where, self._lies_in
            ):
                return guess
        return None

    def _generator(self) -> Ratio:
        value = self.field.opaque(self.function.name, tuple(self.operands))
        if (form := self.function.exponential) and (generator := self.field.sole_generator(value.top)):
            generator.exponential = lambda: self._first([form])
        return value


def _exponents_and_logarithms(field: Field, x: Ratio) -> list[Ratio]:
    """The exponent of the exponentials in x, and small multiples of its logarithms."""
    exponent, guesses = field.number(0), []
    for poly, side in ((x.top, 1), (x.bottom, -1)):
        for index in field.used(poly):
            generator = field.generators[index]
            if generator.kind == "exp" and generator.operand:
                exponent += generator.operand * (side * int(poly.degrees()[index]))
            elif generator.kind == "log":
                guesses += [field.variable(index) * k for k in (1, -1, 2, -2, 3)]
    return [exponent, *guesses]
