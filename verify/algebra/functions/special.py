"""Any function with a record, in normal form: by its values, forms and symmetries, and then by its recurrence."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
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
        if any(self._normal(pole).top.is_zero() for pole in certain_poles(self.field.algebra, self.node)):
            raise ZeroDivisionError
        if self.node in self.field.calls_in_progress:  # two forms lead to each other
            return self._generator()
        self.field.calls_in_progress.add(self.node)
        found = self._simplest()
        self.field.calls_in_progress.remove(self.node)
        return found

    def _simplest(self) -> Ratio:
        function = self.function
        found = self._first_form(function.values) or self._by_symmetry("-x") or self._from_known_values()
        found = found or self._first_form(function.forms) or self._by_symmetry("-n") or self._by_symmetry("I*x")
        return found or self._by_recurrence() or self._by_inverse() or self._generator()

    def _normal(self, expr: Expr) -> Ratio:
        return self.convert(self.field, expr)

    def _each(self, text: str) -> list[Ratio]:
        return [self._normal(expr) for expr in each_at(self.node, text)]

    def _lies_in(self, expr: Expr, span: Span) -> bool:
        value = self._normal(expr)
        if span.low is not None and span.low is span.high:
            return value.equals(self._normal(span.low))
        if not (value.is_integer if span.integer else value.is_real):
            return False
        return self.field.algebra.lies_in(value.to_expr(), replace(span, real=True, integer=False))

    def _assume(self, needs: Iterable[Expr]) -> bool:
        """Take these to be finite and nonzero, unless one of them never is."""
        divisors: list[Expr] = []
        for need in needs:
            divisors += singularities(self.field.algebra, need) if need.op == "gamma" else [need]
        return self._assume_nonzero([self._normal(divisor) for divisor in divisors])

    def _assume_nonzero(self, divisors: list[Ratio]) -> bool:
        field = self.field
        if any(divisor.top.is_zero() for divisor in divisors):
            return False
        if not field.assuming and not all(is_nowhere_zero(field, divisor.top) for divisor in divisors):
            return False
        for divisor in divisors:
            field.assume_nonzero(divisor)
        return True

    def _first_form(self, forms: Iterable[Form]) -> Ratio | None:
        """The normal form of the first of `forms` that applies."""
        for form in forms:
            if holds(self.node, form.where, self._lies_in):
                if form.formula is None:
                    return None
                if (expr := formula_at(self.node, form.formula)) and self._assume(each_at(self.node, form.needs)):
                    return self._normal(expr)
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
        return self._first_form(forms) if applies else None

    # The recurrence

    def _at_order(self, rule: Recurrence, order: Ratio) -> "SpecialFunction":
        operands = list(self.operands)
        operands[self.function.operands.index(rule.operand)] = order
        return SpecialFunction(self.field, self.written, operands, self.convert)

    def _order(self, rule: Recurrence) -> Ratio:
        """The operand that the recurrence shifts."""
        return self.operands[self.function.operands.index(rule.operand)]

    def _obeys(self, rule: Recurrence) -> bool:
        if not holds(self.node, rule.where, self._lies_in):
            return False
        if abs(self._order(rule).constant_term) > _MAX_STEPS:
            raise Unsettled("an order is too high for the normal form")
        return True

    def _starting_members(self, rule: Recurrence, top: Ratio) -> list["SpecialFunction"] | None:
        """The calls up to the order `top` that the recurrence starts from; None if one is defined nowhere."""
        members = [self._at_order(rule, top - back) for back in reversed(range(rule.length))]
        return members if all(member._may_be_defined() for member in members) else None

    def _from_known_values(self) -> Ratio | None:
        """For a numerical order, from the orders at which the record has values."""
        rule = self.function.recurrence
        if rule is None or (order := self._order(rule).rational) is None:
            return None
        starts = _orders_with_values(self.function, rule)
        if not starts or not self._obeys(rule):
            return None
        for start in starts:
            if (order - start).denominator != 1 or (rule.length == 2 and start - 1 not in starts):
                continue
            if members := self._starting_members(rule, self.field.number(start)):
                values = [value for member in members if (value := member._first_form(self.function.values))]
                if len(values) == len(members) and (found := self._run_recurrence(rule, members, values)):
                    return found
        return None

    def _by_recurrence(self) -> Ratio | None:
        """From generators at the lowest orders, a whole number of steps away, at which the function is defined."""
        rule = self.function.recurrence
        if rule is None or not self._obeys(rule):
            return None
        order = self._order(rule)
        for step in range(_FIRST_BASES):
            base = order - floor(order.constant_term) + step
            if base.equals(order) and not self.function.wronskian:
                return None
            if members := self._starting_members(rule, base):
                return self._run_recurrence(rule, members, self._generators(members))
        return None

    def _poles(self) -> list[Ratio]:
        return [self._normal(divisor) for divisor in singularities(self.field.algebra, self.node)]

    def _may_be_defined(self) -> bool:
        return not any(divisor.top.is_zero() for divisor in self._poles())

    def _is_zero_only_at_poles(self, value: Ratio) -> bool:
        poles = [self._normal(pole).top for pole in certain_poles(self.field.algebra, self.node)]
        return bool(poles) and all(
            any((pole % factor).is_zero() for pole in poles) for factor in doubtful_factors(self.field, value.top)
        )

    def _run_recurrence(self, rule: Recurrence, members: list["SpecialFunction"], values: list[Ratio]) -> Ratio | None:
        """This call from the `values` of the starting `members`; None if a step divides by zero."""
        top = members[-1]._order(rule)
        shift, size = int((self._order(rule) - top).rational or 0), len(values)
        own = self._poles()
        divisors = [pole for member in members for pole in member._poles() if not any(map(pole.equals, own))]
        if -size < shift <= 0:
            return values[shift - 1] if not self.function.wronskian or self._assume_nonzero(divisors) else None
        for step in range(shift) if shift > 0 else range(-1, shift + size - 2, -1):
            centre = self._at_order(rule, top + step)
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
        """The starting members as generators, scaled so that a Wronskian is a relation between four generators."""
        field, wronskian = self.field, self.function.wronskian
        if wronskian is None:
            return [member._generator() for member in members]
        below, top = members
        partner_below, partner_top = (self._normal(call(wronskian.partner, *member.node.args)) for member in members)
        are_polynomials = partner_below.bottom.is_one() and partner_top.bottom.is_one()
        if not (are_polynomials and field.sole_generator(partner_top.top)):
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

    # The last resorts

    def _by_inverse(self) -> Ratio | None:
        """The w at which the inverse function gives the argument, among those that the argument suggests."""
        inverse, x = self.function.inverse, self.operands[self.function.argument]
        if inverse is None or not isinstance(inverse.formula, str):
            return None
        for guess in _exponents_and_logarithms(self.field, x):
            operands = [guess if place == self.function.argument else own for place, own in enumerate(self.operands)]
            other = SpecialFunction(self.field, self.written, operands, self.convert)
            image = self._normal(at(other.node, template(inverse.formula)))
            if image.equals(x) and holds(other.node, inverse.where, self._lies_in):
                return guess
        return None

    def _generator(self) -> Ratio:
        value = self.field.opaque(self.function.name, tuple(self.operands))
        if (form := self.function.exponential) and (generator := self.field.sole_generator(value.top)):
            generator.exponential = lambda: self._first_form([form])
        return value


def _orders_with_values(function: Function, rule: Recurrence) -> list[Fraction]:
    """The numerical orders at which the record has a value for all other operands."""
    orders = []
    for form in function.values:
        match conditions(form.where):
            case [(subject, span)] if subject.value == rule.operand and span.low and span.low is span.high:
                if span.low.rational is not None:
                    orders.append(span.low.rational)
    return orders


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
