"""Splits an expression into a sum of products: a coefficient that is free of one symbol x, times powers in x."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import reduce

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.signs import AT_LEAST_ZERO
from emproof.verify.calculus.forms.polynomials import linear
from emproof.verify.errors import Unsettled
from emproof.verify.functions.formulas import at, basic_form, made_of, template
from emproof.verify.functions.table import record_of
from emproof.verify.language.tree import BINDERS, ONE, ZERO, Expr, add, call, contains, multiply, rewrite, symbol, wrap

_MAX_PRODUCTS = 600
_MAX_DISTRIBUTED_POWER = 24


@dataclass(frozen=True)
class Product:
    """coefficient * ratio^x * the product of base^power. Only the bases hold x, and only a whole x has a ratio.

    A base exp(u) stands for exp(power * u), not for the principal power.
    """

    coefficient: Expr = ONE
    factors: dict[Expr, Expr] = field(default_factory=dict)
    ratio: Expr = ONE

    @property
    def powers(self) -> dict[Expr, Expr]:
        """The factors that are no exponentials."""
        return {base: power for base, power in self.factors.items() if base.op != "exp"}

    @property
    def exponent(self) -> Expr:
        return add(*(power * base.args[0] for base, power in self.factors.items() if base.op == "exp"))

    @property
    def shape(self) -> tuple[frozenset[tuple[Expr, Expr]], Expr]:
        """All but the coefficient: products of one shape can be added."""
        return frozenset(self.factors.items()), self.ratio

    @property
    def algebraic_part(self) -> Expr:
        return multiply(self.coefficient, *(base**power for base, power in self.powers.items()))

    def to_expr(self, x: Expr) -> Expr:
        growth = ONE if self.exponent is ZERO else call("exp", self.exponent)
        return multiply(self.algebraic_part, growth, ONE if self.ratio is ONE else self.ratio**x)

    def __mul__(self, other: Product) -> Product:
        factors = dict(self.factors)
        for base, power in other.factors.items():
            factors[base] = factors.get(base, ZERO) + power
        factors = {base: power for base, power in factors.items() if power.rational != 0}
        return Product(self.coefficient * other.coefficient, factors, self.ratio * other.ratio)


@dataclass(frozen=True)
class Splitter:
    """The sum of the products equals the expression wherever that is defined on the domain of `algebra`."""

    name: str
    algebra: Algebra
    exponentials: bool = False  # sines and cosines become exponentials
    distribute: bool = True  # else a sum inside a product stays one factor
    whole: bool = False  # the symbol is an integer, whose powers of constants make a ratio

    def split(self, expr: Expr) -> list[Product]:
        if self.name not in expr.symbols:
            return [] if expr.rational == 0 else [Product(expr)]
        match expr.op, expr.args:
            case "add", terms:
                return _collected(product for term in terms for product in self.split(term))
            case "neg", (operand,):
                return _times([Product(-ONE)], self.split(operand))
            case "mul", factors:
                return reduce(_times, (self._power(factor, ONE) for factor in factors))
            case "div", (top, bottom):
                return _times(self._power(top, ONE), self._power(bottom, -ONE))
            case "sqrt", (base,):
                return self._power(base, ONE / 2)
            case "pow", (Expr(op="abs", args=(operand,)), power) if power.integer == 2 and operand.op == "mul":
                return self.split(multiply(*map(self._squared_modulus, operand.args)))
            case "pow", (base, power) if self.name not in power.symbols:
                return self._power(base, power if power.rational is None else wrap(power.rational))
            case "pow", (base, power) if self.name not in base.symbols:
                return [self._exponential_of_base(base, power) or _atom(expr)]
            case "exp", (operand,):
                return [self._exponential(operand)]
            case "gamma", (operand,):
                return [_atom(call("factorial", operand - 1))]
            case function, (_,) if function in made_of("exp") and (form := basic_form(expr)):
                if self.exponentials or not contains(template(str(record_of(expr).forms[0].formula)), ("exp",)):
                    return self.split(form)
        return [_atom(expr)]

    def _squared_modulus(self, factor: Expr) -> Expr:
        if factor.op == "exp" and self.algebra.is_zero(call("re", factor.args[0])):
            return ONE
        if factor.op == "sqrt" and self.algebra.holds(factor.args[0], AT_LEAST_ZERO):
            return factor.args[0]
        return (factor if self.algebra.is_real(factor) else call("abs", factor)) ** 2

    def _exponential(self, exponent: Expr) -> Product:
        product = Product()
        for term in Splitter(self.name, self.algebra).split(exponent):
            if term.factors:
                shape = replace(term, coefficient=ONE).to_expr(symbol(self.name))
                product *= Product(factors={call("exp", shape): self.algebra.simplify(term.coefficient)})
            else:
                product *= Product(call("exp", term.coefficient))
        return product

    def _exponential_of_base(self, base: Expr, power: Expr) -> Product | None:
        """A constant base to a varying power. The base may be zero only if the power is whole and not negative."""
        nonzero = self.algebra.is_nonzero(base)
        if self.whole and (line := linear(power, self.name, self.algebra)) and (slope := line[1].integer) is not None:
            counts_up = slope > 0 and all(map(self._is_count, (line[0], symbol(self.name))))
            if nonzero or counts_up:
                return Product(base ** line[0], ratio=base**slope)
        return self._exponential(power * call("log", base)) if nonzero else None

    def _is_count(self, expr: Expr) -> bool:
        return self.algebra.span(expr).integer and self.algebra.holds(expr, AT_LEAST_ZERO)

    def _power(self, base: Expr, power: Expr) -> list[Product]:
        whole = power.integer
        if whole == 0:
            return [Product()]
        terms = (self if (whole or 0) > 0 else replace(self, exponentials=False, distribute=False)).split(base)
        if len(terms) == 1 and self._can_raise(terms[0], power):
            return [self._raised(terms[0], power)]
        if whole is not None and 0 < whole <= _MAX_DISTRIBUTED_POWER and self.distribute:
            return reduce(_times, [terms] * whole)
        if base.op == "exp" and self.name in base.symbols:  # as a factor, it would pass for exp(power * operand)
            return [_atom(base**power)]
        return [Product(factors={base: power}) if self.name in base.symbols else Product(base**power)]

    def _can_raise(self, term: Product, power: Expr) -> bool:
        """Whether the power distributes over the factors. Unless it is whole, all but one of them must be positive."""
        if power.integer is not None or self.algebra.span(power).integer:
            return (power.integer or 0) > 0 or self.algebra.is_nonzero(term.ratio)
        if not self.algebra.is_positive(term.ratio):
            return False
        powers_of_others = [
            own
            for base, own in ((term.coefficient, ONE), *term.factors.items())
            if not (self.algebra.is_positive(base) and self.algebra.span(own).real)
        ]
        exponentials = (base for base in term.factors if base.op == "exp")
        return powers_of_others in ([], [ONE]) and all(map(self.algebra.is_positive, exponentials))

    def _raised(self, term: Product, power: Expr) -> Product:
        factors = {base: own * power for base, own in term.factors.items()}
        coefficient, ratio = (part if part is ONE else part**power for part in (term.coefficient, term.ratio))
        return Product(coefficient, factors, ratio)


def as_quotients(expr: Expr, name: str, algebra: Algebra) -> Expr:
    """`expr` with functions such as sinc as quotients of elementary ones, where the divisor is shown not to be zero."""

    def rule(node: Expr) -> Expr:
        for form in record_of(node).forms if len(node.args) == 1 and name in node.symbols else ():
            is_quotient = isinstance(form.formula, str) and not form.where and template(form.formula).op == "div"
            if is_quotient and form.needs == "x" and algebra.is_nonzero(node.args[0]):
                return at(node, template(str(form.formula)))
        return node

    return expr if contains(expr, BINDERS) else rewrite(expr, rule)


def _atom(expr: Expr) -> Product:
    return Product(factors={expr: ONE})


def _collected(products: Iterable[Product]) -> list[Product]:
    alike: dict[object, list[Product]] = {}
    for product in products:
        alike.setdefault(product.shape, []).append(product)
    if len(alike) > _MAX_PRODUCTS:
        raise Unsettled("an expansion has too many terms")
    summed = (replace(group[0], coefficient=add(*(term.coefficient for term in group))) for group in alike.values())
    return [product for product in summed if product.coefficient.rational != 0]


def _times(first: list[Product], second: list[Product]) -> list[Product]:
    return _collected(a * b for a in first for b in second)
