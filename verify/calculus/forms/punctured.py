"""Algebra on a domain without the zeros of some expressions, such as the poles of a statement."""

from collections.abc import Iterator
from typing import Self

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.field import Field
from emproof.verify.algebra.ring import Ratio
from emproof.verify.algebra.signs import ABOVE_ZERO, BELOW_ZERO
from emproof.verify.algebra.zeros import doubtful_factors, holds_everywhere
from emproof.verify.calculus.enclosures import Calculus
from emproof.verify.language.domain import Domain, Span
from emproof.verify.language.tree import BINDERS, Expr, contains


class Punctured(Calculus):
    """Every answer holds where none of `divisors` is zero. They must be defined there."""

    def __init__(self, domain: Domain, divisors: tuple[Expr, ...] = ()) -> None:
        super().__init__(domain)
        self.divisors = divisors

    def with_symbol(self, name: str, span: Span) -> Self:
        return type(self)({**self.domain, name: span}, self.divisors)

    def is_nonzero(self, expr: Expr) -> bool:
        if expr in self.divisors or super().is_nonzero(expr):
            return True
        related = [divisor for divisor in self.divisors if divisor.symbols & expr.symbols]

        def divides(field: Field, _: Ratio) -> bool:
            top, known = field.converted[expr].top, [field.converted[divisor].top for divisor in related]
            if top.is_zero() or any(poly.is_zero() for poly in known) or not holds_everywhere(field):
                return False
            return all(any((poly % factor).is_zero() for poly in known) for factor in doubtful_factors(field, top))

        return bool(related) and self._attempt(Expr("mul", (expr, *related)), divides, False)


def denominators(algebra: Algebra, *exprs: Expr) -> tuple[Expr, ...]:
    """Expressions that may be zero, and at whose zeros one of `exprs` is certainly undefined."""

    def visit(node: Expr, bound: frozenset[str]) -> Iterator[Expr]:
        if node.op in BINDERS:
            if node.op == "integrate":  # a sum may be empty, and then its body does not matter
                yield from visit(node.args[0], bound | node.args[1].symbols)
            return
        divides = node.op == "div" or (node.op == "pow" and (node.args[1].rational or 0) < 0)
        if divides or node.op == "log":
            divisor = node.args[-1 if node.op == "div" else 0]
            if bound.isdisjoint(divisor.symbols) and not contains(divisor, BINDERS):
                yield from factors(algebra, divisor)
        for arg in node.args:
            if arg.symbols:
                yield from visit(arg, bound)

    found = dict.fromkeys(divisor for expr in exprs for divisor in visit(expr, frozenset()))
    return tuple(divisor for divisor in found if divisor.symbols and not algebra.is_nonzero(divisor))


def factors(algebra: Algebra, expr: Expr) -> Iterator[Expr]:
    """Parts at each of whose zeros `expr` is zero or undefined."""
    is_power = expr.op == "pow" and algebra.span_signs(expr.args[1]) in (ABOVE_ZERO, BELOW_ZERO)
    if expr.op == "mul":
        yield from (factor for arg in expr.args for factor in factors(algebra, arg))
    elif is_power or expr.op in ("neg", "div", "sqrt", "abs", "conjugate"):
        yield from factors(algebra, expr.args[0])
    else:
        yield expr
