"""Linear equations in derivatives or shifts, and how they are printed."""

from contextlib import suppress
from dataclasses import dataclass

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.field import Field
from emproof.verify.algebra.ring import Generator, Ratio
from emproof.verify.errors import Unsettled
from emproof.verify.functions.derivative import differentiate
from emproof.verify.language.domain import Domain, Span
from emproof.verify.language.tidy import tidy
from emproof.verify.language.tree import ZERO, Expr, add, multiply, rewrite, substitute, symbol, wrap

_MAX_SIMPLIFIED_DEPTH = 6


class NoEquation(Unsettled):
    """No equation is found, and another starting point would not change that."""


@dataclass(frozen=True)
class Operator:
    """The derivative in a real symbol, or the shift of a whole one by 1."""

    name: str
    is_shift: bool

    def powers(self, expr: Expr, order: int) -> list[Expr]:
        """`expr` with the operator applied 0 to `order` times."""
        found = [expr]
        for count in range(1, order + 1):
            found.append(self.shifted(expr, count) if self.is_shift else differentiate(found[-1], self.name))
        return found

    def shifted(self, expr: Expr, count: int) -> Expr:
        return substitute(expr, {self.name: symbol(self.name) + count})

    def allows(self, generator: Generator) -> bool:
        """Whether a coefficient of an equation may hold the generator."""
        return generator.relation is None and (self.name not in generator.expr.symbols or not generator.expr.args)

    def applied_text(self, function: str, count: int) -> str:
        """As y(n + 2) or y''(x)."""
        if self.is_shift:
            return f"{function}({symbol(self.name) + count})"
        primes = "'" * count
        return f"{function}{primes}({self.name})"


@dataclass(frozen=True)
class Equation:
    """The coefficients of the operator's powers 0, 1, ..., and the right side."""

    operator: Operator
    coefficients: tuple[Expr, ...]
    right: Expr = ZERO

    @property
    def order(self) -> int:
        return len(self.coefficients) - 1

    def left(self, values: list[Expr]) -> Expr:
        """The left side, given the function and its derivatives or shifts."""
        return add(*(c * value for c, value in zip(self.coefficients, values, strict=True)))

    def highest(self, lower: list[Expr]) -> Expr:
        """The highest derivative or shift, from the others."""
        return (self.right - self.left([*lower, ZERO])) / self.coefficients[-1]

    def left_text(self, function: str) -> str:
        names = [symbol(self.operator.applied_text(function, count)) for count in range(self.order + 1)]
        terms = (tidy(c * name) for c, name in zip(self.coefficients, names, strict=True))
        return str(add(*reversed(list(terms))))


def counting_from(first: int, name: str, domain: Domain) -> Algebra:
    """The algebra in which the symbol is an integer from `first` on."""
    return Algebra({**domain, name: Span(integer=True, low=wrap(first), low_open=False)})


def factored(field: Field, value: Ratio) -> Expr:
    if value.rational is not None:
        return value.to_expr()
    content, factors = value.factors()
    above = [field.to_expr(factor) ** power for factor, power in factors if power > 0]
    below = [field.to_expr(factor) ** -power for factor, power in factors if power < 0]
    return multiply(content, *above) / multiply(*below)


def readable(expr: Expr, algebra: Algebra) -> Expr:
    """For printing only: each part in its normal form, if that is shorter."""

    def shorter(node: Expr) -> Expr:
        if node.op in ("add", "mul"):
            node = add(*node.args) if node.op == "add" else multiply(*node.args)
        is_small = node.args and node.depth <= _MAX_SIMPLIFIED_DEPTH
        return min(node, tidy(algebra.simplify(node)), key=lambda each: len(str(each))) if is_small else node

    with suppress(Unsettled, ZeroDivisionError):
        if algebra.in_normal_form(expr, lambda _, value: value.top.is_zero()):
            return ZERO
    return tidy(rewrite(expr, shorter))
