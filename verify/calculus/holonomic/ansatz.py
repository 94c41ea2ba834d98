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
from emproof.verify.calculus.holonomic.linear import cleared, common_multiple, dependence
from emproof.verify.calculus.holonomic.operators import Equation, NoEquation, Operator, factored
from emproof.verify.functions.derivative import partial_derivative
from emproof.verify.functions.formulas import made_of
from emproof.verify.functions.table import record_of
from emproof.verify.language.tree import ONE, Expr, I, add, multiply, symbol, walk

_MAX_ORDER, _MAX_BASIS, _MAX_POWER, _MAX_ANGLES, _SPARE_DEGREE = 4, 16, 4, 2, 3
_WORK_PER_NODE = 3
_WAVES = made_of("exp") - {"exp"}


@dataclass(frozen=True)
class Telescoper:
    equation: Equation
    certificate: Expr


def telescoper(body: Expr, inner: Operator, outer: Operator, algebra: Algebra, budget: Budget) -> Telescoper:
    """`inner` acts on the variable of the integral or sum, and `outer` on the parameter. Raises Unsettled."""
    search = _Search(inner, outer, frozenset(name for name, span in algebra.domain.items() if span.integer), budget)
    basis, loose = search.basis(body), _without_wholeness(body, algebra)
    for order in range(_MAX_ORDER + 1):
        images = outer.powers(body, order)
        if found := loose.in_normal_form(body, partial(search.solve, images, basis)):
            return found
    raise NoEquation(f"no certificate was found for {body}")


def _without_wholeness(body: Expr, algebra: Algebra) -> Algebra:
    """At orders that are not whole, factorials have no poles and no function turns into another."""
    rules = (record_of(node).recurrence for node in walk(body))
    if any(rule and "integer" in rule.where for rule in rules):
        return algebra
    return Algebra({name: replace(span, integer=False) for name, span in algebra.domain.items()})


def units(field: Field, values: list[Ratio]) -> list[Expr]:
    """1, and I if the values hold it: the search itself is over the reals."""
    return [ONE, I] if any(field.i_index in field.used(p) for v in values for p in (v.top, v.bottom)) else [ONE]


def operator_of(field: Field, weights: dict[int, Ratio], first: int, scales: list[Expr]) -> tuple[list[Ratio], Ratio]:
    """Polynomial coefficients from the weights of the columns from `first` on, and the factor that made them so."""
    own = {column - first: weight for column, weight in weights.items() if column >= first}
    factor = field.ratio(common_multiple(weight.bottom for weight in own.values()))
    coefficients = [field.number(0)] * (max(own) // len(scales) + 1)
    for column, weight in own.items():
        coefficients[column // len(scales)] += weight * factor * convert(field, scales[column % len(scales)])
    return coefficients, factor


@dataclass(frozen=True)
class _Search:
    inner: Operator
    outer: Operator
    whole: frozenset[str]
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
        function = record_of(node)
        if node.symbols.isdisjoint((self.inner.name, self.outer.name)) or node.op in ("pow", "sqrt"):
            return
        if node.op == "exp":  # a step of a phase brings its sine, which no coefficient may hold
            yield from [self.inner.shifted(node, -1)] * (self.inner.is_shift and "I" in node.ops)
            return
        if (rule := function.recurrence) is not None:
            place = function.operands.index(rule.operand)
            if rule.coefficients.count(";") == 2:
                yield node.with_args((*node.args[:place], node.args[place] + 1, *node.args[place + 1 :]))
            yield from [ONE] * (rule.right != "0")
        elif node.op in _WAVES and self.inner.is_shift and self.inner.name in node.symbols:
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
        used = {index for value in values for poly in (value.top, value.bottom) for index in field.used(poly)}
        variables = {index: field.generators[index] for index in sorted(used, reverse=True)}
        variables = {index: generator for index, generator in variables.items() if self._is_variable(generator)}
        own = max((int(values[0].top.degrees()[index]) for index in variables), default=0)
        degree = max((int(divisor.degrees()[index]) for index in variables), default=0) + own + order + _SPARE_DEGREE
        plain = [symbol(self.inner.name) ** power for power in range(degree + 1)]
        angles = list(dict.fromkeys(each.expr.args for each in variables.values() if each.expr.args))[:_MAX_ANGLES]
        if not angles:
            return plain
        choices = product(range(degree + 1), (0, 1), angles)
        waves = dict.fromkeys(Expr("cos", angle) ** even * Expr("sin", angle) ** odd for even, odd, angle in choices)
        has_plain = any(not generator.expr.args for generator in variables.values())
        return [power * wave for power in plain[: _SPARE_DEGREE if has_plain else 1] for wave in waves]

    def solve(self, images: list[Expr], basis: list[Expr], field: Field, _: Ratio) -> Telescoper | None:
        self.budget.spend(_WORK_PER_NODE * sum(1 for _ in walk(*images, *basis)))
        of = partial(convert, field)
        values = list(map(of, images))
        divisor, own = self._denominator(field, values), self._denominator(field, list(map(of, basis)))
        divisor /= divisor.gcd(own)
        pairs = [list(map(of, self.inner.powers(element / field.to_expr(divisor), 1))) for element in basis]
        flat = [*values, *(value for pair in pairs for value in pair)]
        scales, monomials = units(field, flat), self._monomials(field, flat, divisor, len(images) - 1)
        polys = [field.ratio(poly) for poly in cleared(field, flat)]
        labels, columns = [], []
        for monomial in monomials:
            here, moved = map(of, self.inner.powers(monomial, 1))
            for index in range(len(basis)):
                value, image = polys[len(values) + 2 * index :][:2]
                change = moved * image - here * value if self.inner.is_shift else moved * value + here * image
                columns += [change * of(scale) for scale in scales]
                labels += [(index, here * of(scale)) for scale in scales]
        columns += [value * of(scale) for value in polys[: len(values)] for scale in scales]
        self.budget.spend(_WORK_PER_NODE * len(columns))
        if (weights := dependence(field, columns, self._is_scalar, len(labels), self.budget)) is None:
            return None
        coefficients, factor = operator_of(field, weights, len(labels), scales)
        parts = [field.number(0)] * len(basis)
        for column, (index, monomial_value) in enumerate(labels):
            if column in weights:
                parts[index] -= weights[column] * factor * monomial_value
        terms = (factored(field, part / field.ratio(divisor)) * each for part, each in zip(parts, basis, strict=True))
        return Telescoper(Equation(self.outer, tuple(factored(field, c) for c in coefficients)), add(*terms))
