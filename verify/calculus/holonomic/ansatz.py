"""The search for an operator L and a certificate G with L f = dG/dt, or G(k + 1) - G(k). Its result is only a guess.

G is sought among the terms of f, with each function in them or its neighbour, times rational functions.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial, reduce
from itertools import product

from emproof.verify.algebra.convert import convert
from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.field import Field
from emproof.verify.algebra.ring import Generator, Poly, Ratio, factorised
from emproof.verify.budget import Budget
from emproof.verify.calculus.holonomic.linear import cleared, common_multiple, dependence, operator_of, units
from emproof.verify.calculus.holonomic.operators import Equation, NoEquation, Operator, factored
from emproof.verify.functions.derivative import partial_derivative
from emproof.verify.functions.formulas import made_of, templates
from emproof.verify.functions.table import record_of
from emproof.verify.language.tree import ONE, Expr, add, multiply, symbol, walk

_MAX_ORDER = 4
_MAX_BASIS = 16
_MAX_POWER = 4
_MAX_ANGLES = 2
_SPARE_DEGREE = 3  # of the certificate's polynomials, above what the integrand suggests
_WORK_PER_NODE = 3
_MADE_OF_EXP = made_of("exp") - {"exp"}


@dataclass(frozen=True)
class Telescoper:
    equation: Equation
    certificate: Expr


def telescoper(body: Expr, inner: Operator, outer: Operator, algebra: Algebra, budget: Budget) -> Telescoper:
    """`inner` acts on the variable of the integral or sum, and `outer` on the parameter. Raises Unsettled."""
    search = _Search(inner, outer, frozenset(name for name, span in algebra.domain.items() if span.integer), budget)
    basis, relaxed = search.basis(body), _without_wholeness(body, algebra)
    for order in range(_MAX_ORDER + 1):
        images = outer.powers(body, order)
        if found := relaxed.in_normal_form(body, partial(search.solve, images, basis)):
            return found
    raise NoEquation(f"no certificate was found for {body}")


def _without_wholeness(body: Expr, algebra: Algebra) -> Algebra:
    """The algebra with its whole symbols taken as real, unless a recurrence in the body needs them whole.

    At orders that are not whole, factorials have no poles and no function turns into another.
    """
    rules = (record_of(node).recurrence for node in walk(body))
    if any(rule and "integer" in rule.where for rule in rules):
        return algebra
    return Algebra({name: replace(span, integer=False) for name, span in algebra.domain.items()})


@dataclass(frozen=True)
class _Search:
    inner: Operator
    outer: Operator
    whole: frozenset[str]  # the symbols that are integers
    budget: Budget

    def basis(self, expr: Expr) -> list[Expr]:
        """Products of functions, whose rational multiples hold all derivatives and shifts of `expr`."""
        match expr.op, expr.args:
            case _ if self._is_polynomial(expr):
                found = [ONE]
            case "add" | "neg", terms:
                found = [element for term in terms for element in self.basis(term)]
            case "mul", factors:
                found = [multiply(*choice) for choice in product(*map(self.basis, factors))]
            case "div", (top, bottom):
                found = [element / bottom if bottom.symbols else element for element in self.basis(top)]
            case "pow", (base, power) if 0 < (power.integer or 0) <= _MAX_POWER:
                choices = product(self.basis(base), repeat=power.integer or 0)
                found = [multiply(*sorted(choice, key=str)) for choice in choices]
            case _:
                found = [expr, *self._neighbours(expr)]
        if len(found := list(dict.fromkeys(found))) > _MAX_BASIS:
            raise NoEquation(f"{expr} has too many terms")
        return found

    def _is_polynomial(self, expr: Expr) -> bool:
        if expr.op in ("sin", "cos"):
            return self._is_angle(expr.args[0])
        if expr.op in ("pow", "div"):
            is_plain = not expr.args[1].symbols if expr.op == "div" else (expr.args[1].integer or 0) > 0
            return is_plain and self._is_polynomial(expr.args[0])
        return not expr.args or (expr.op in ("add", "mul", "neg") and all(map(self._is_polynomial, expr.args)))

    def _is_angle(self, expr: Expr) -> bool:
        """Whether its sine and cosine serve as the variable does, in the polynomials of an integral's certificate."""
        is_plain = len(expr.symbols) == 1 or expr.ops <= {"symbol", "number", "pi", "add", "mul", "neg", "div"}
        return is_plain and self.inner.name in expr.symbols and expr.symbols.isdisjoint({self.outer.name, *self.whole})

    def _neighbours(self, node: Expr) -> Iterator[Expr]:
        """The functions that a derivative or a shift of this one brings in."""
        function = record_of(node)
        if node.symbols.isdisjoint((self.inner.name, self.outer.name)) or node.op in ("pow", "sqrt"):
            return
        if node.op == "exp":
            if self.inner.is_shift and "I" in node.ops:  # a shift of exp(I*k*p) brings sin(p), which is no scalar
                yield self.inner.shifted(node, -1)
        elif (rule := function.recurrence) is not None:
            place = function.operands.index(rule.operand)
            if len(templates(rule.coefficients)) == 3:
                yield node.with_operand(place, node.args[place] + 1)
            if rule.right != "0":
                yield ONE
        elif node.op in _MADE_OF_EXP and self.inner.is_shift and self.inner.name in node.symbols:
            yield self.inner.shifted(node, -1)
        elif (derivative := partial_derivative(node, function.argument)) is not None:
            yield derivative

    def _is_scalar(self, generator: Generator) -> bool:
        return self.inner.name not in generator.expr.symbols and self.outer.allows(generator)

    def _is_variable(self, generator: Generator) -> bool:
        expr = generator.expr
        return expr is symbol(self.inner.name) or (expr.op in ("sin", "cos") and self._is_angle(expr.args[0]))

    def _denominator(self, field: Field, values: list[Ratio]) -> Poly:
        """The factors of the common denominator that are polynomials in the variable."""

        def is_polynomial(factor: Poly) -> bool:
            varying = [field.generators[index] for index in field.used(factor)]
            varying = [generator for generator in varying if not self._is_scalar(generator)]
            return bool(varying) and all(map(self._is_variable, varying))

        factors = factorised(common_multiple(value.bottom for value in values))[1]
        return reduce(field.times, (factor**power for factor, power in factors if is_polynomial(factor)), field.one)

    def _monomials(self, field: Field, values: list[Ratio], divisor: Poly, order: int) -> list[Expr]:
        """What the certificate's polynomials are made of: powers of the variable, and of sines and cosines of it."""
        used = {index for value in values for poly in (value.top, value.bottom) for index in field.used(poly)}
        generators = {index: field.generators[index] for index in sorted(used, reverse=True)}
        variables = {index: generator.expr for index, generator in generators.items() if self._is_variable(generator)}

        def degree_of(poly: Poly) -> int:
            return max((int(poly.degrees()[index]) for index in variables), default=0)

        degree = degree_of(divisor) + degree_of(values[0].top) + order + _SPARE_DEGREE
        powers = [symbol(self.inner.name) ** power for power in range(degree + 1)]
        angles = list(dict.fromkeys(variable.args for variable in variables.values() if variable.args))[:_MAX_ANGLES]
        if not angles:
            return powers
        choices = product(range(degree + 1), (0, 1), angles)
        waves = dict.fromkeys(Expr("cos", angle) ** i * Expr("sin", angle) ** j for i, j, angle in choices)
        count = _SPARE_DEGREE if symbol(self.inner.name) in variables.values() else 1
        return [power * wave for power in powers[:count] for wave in waves]

    def solve(self, images: list[Expr], basis: list[Expr], field: Field, _: Ratio) -> Telescoper | None:
        """Seek L f = D G, where `images` are the outer operator's powers on f, and D is d/dt or the difference in k.

        G is a sum of unknown weights times monomial * element of `basis` / divisor. Each weight has a column of the
        linear system, and the coefficients of L have the last ones.
        """
        self.budget.spend(_WORK_PER_NODE * sum(1 for _ in walk(*images, *basis)))

        def normal(exprs: list[Expr]) -> list[Ratio]:
            return [convert(field, expr) for expr in exprs]

        divisor = self._denominator(field, values := normal(images))
        divisor /= divisor.gcd(self._denominator(field, normal(basis)))
        for element in basis:  # each is followed by its derivative or shift
            values += normal(self.inner.powers(element / field.to_expr(divisor), 1))
        scales, monomials = units(field, values), self._monomials(field, values, divisor, len(images) - 1)
        polys = [field.ratio(poly) for poly in cleared(field, values)]
        of_images, of_basis = polys[: len(images)], polys[len(images) :]
        unknowns: list[tuple[int, Ratio]] = []  # for each weight in G: its element of the basis, and its monomial
        columns: list[Ratio] = []
        for monomial in monomials:
            here, moved = normal(self.inner.powers(monomial, 1))
            for index, (value, image) in enumerate(zip(of_basis[::2], of_basis[1::2], strict=True)):
                change = moved * image - here * value if self.inner.is_shift else moved * value + here * image
                columns += [change * scale for scale in scales]
                unknowns += [(index, here * scale) for scale in scales]
        columns += [value * scale for value in of_images for scale in scales]
        self.budget.spend(_WORK_PER_NODE * len(columns))
        if (weights := dependence(field, columns, self._is_scalar, len(unknowns), self.budget)) is None:
            return None
        coefficients, factor = operator_of(field, weights, len(unknowns), scales)
        parts = [field.number(0)] * len(basis)
        for column, (index, monomial_value) in enumerate(unknowns):
            if column in weights:
                parts[index] -= weights[column] * factor * monomial_value
        terms = (factored(field, part / field.ratio(divisor)) * each for part, each in zip(parts, basis, strict=True))
        return Telescoper(Equation(self.outer, coefficients), add(*terms))
