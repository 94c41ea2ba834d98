"""Reads an expression as a rational function, for its factors, coefficients and zeros. Calls stay as they are."""

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from typing import TypeVar

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.field import Field
from emproof.verify.algebra.ring import Poly, Ratio
from emproof.verify.errors import Unsettled
from emproof.verify.functions.derivative import differentiate
from emproof.verify.language.tree import ZERO, Expr, I, call, multiply, substitute, symbol, walk

Result = TypeVar("Result")
_MAX_POWER = 64


def _is_arithmetic(node: Expr) -> bool:
    if node.op == "pow":
        return node.args[1].integer is not None and abs(node.args[1].integer) <= _MAX_POWER
    return node.op in ("add", "mul", "neg", "div") or node.rational is not None or node is I


def _over_atoms(expr: Expr, use: Callable[[Field, Ratio, Callable[[Poly], Expr]], Result]) -> Result:
    """Applies `use` to the normal form in which each call is a symbol of its own. Raises Unsettled.

    Its last argument turns a polynomial back into a tree.
    """
    names: dict[Expr, Expr] = {}

    def abstracted(node: Expr) -> Expr:
        if _is_arithmetic(node):
            return node.with_args(map(abstracted, node.args))
        return names.setdefault(node, symbol(f"atom {len(names)}"))

    abstract = abstracted(expr)
    atoms = {name.name: atom for atom, name in names.items()}
    try:
        return Algebra({}).in_normal_form(
            abstract, lambda field, value: use(field, value, lambda poly: substitute(field.to_expr(poly), atoms))
        )
    except ZeroDivisionError:
        raise Unsettled(f"{expr} has no normal form") from None


@lru_cache(maxsize=4096)
def factored(expr: Expr) -> tuple[Fraction, list[tuple[Expr, int]]]:
    """A number, and irreducible factors with their powers, negative for those of the denominator."""

    def factors(_: Field, value: Ratio, as_expr: Callable[[Poly], Expr]) -> tuple[Fraction, list[tuple[Expr, int]]]:
        if value.top.is_zero():
            return Fraction(0), []
        content, powers = value.factors()
        return content, [(as_expr(poly), power) for poly, power in powers]

    return _over_atoms(expr, factors)


@lru_cache(maxsize=4096)
def coefficients_by_atom(polynomial: Expr) -> dict[Expr, list[Expr]]:
    """For each symbol or call, the coefficients of its powers 0, 1, ...; nothing if there is a denominator."""

    def collect(field: Field, value: Ratio, as_expr: Callable[[Poly], Expr]) -> dict[Expr, list[Expr]]:
        if not value.bottom.is_constant():
            return {}
        scale = as_expr(value.bottom)
        found = {
            as_expr(field.variable(index).top): [as_expr(part) / scale for part in field.coefficients(value.top, index)]
            for index in field.used(value.top)
        }
        return {atom: parts for atom, parts in found.items() if atom.symbols}

    return _over_atoms(polynomial, collect)


def cancelled(expr: Expr) -> Expr:
    """As a product of factors in lowest terms. It is equal to `expr` where that is defined."""
    content, powers = factored(expr)
    top, bottom = ([base ** (side * power) for base, power in powers if side * power > 0] for side in (1, -1))
    return multiply(content, *top) / multiply(*bottom)


def linear_coefficient(algebra: Algebra, expr: Expr, name: str) -> Expr | None:
    """The coefficient of the symbol; None unless the expression is linear in it."""
    with suppress(Unsettled):
        slope = algebra.simplify(differentiate(expr, name))
        return None if name in slope.symbols or slope.rational == 0 else slope
    return None


def all_roots(algebra: Algebra, expr: Expr, name: str) -> list[Expr] | None:
    """The roots in the symbol; None unless `expr` is linear or quadratic, with a leading coefficient never zero."""
    if not is_polynomial(expr, name):
        return None
    with suppress(Unsettled):
        derivative = differentiate(expr, name, real=False)
        c, b = (substitute(each, {name: ZERO}) for each in (expr, derivative))
        if (a := linear_coefficient(algebra, expr, name)) and algebra.is_nonzero(a):
            return [algebra.simplify(-c / b)]
        if (a := linear_coefficient(algebra, derivative, name)) and algebra.is_nonzero(a):
            return [algebra.simplify((side * call("sqrt", b**2 - 2 * a * c) - b) / a) for side in (1, -1)]
    return None


def is_polynomial(expr: Expr, name: str) -> bool:
    return all(
        node.op in ("symbol", "add", "mul", "neg")
        or (node.op == "div" and name not in node.args[1].symbols)
        or (node.op == "pow" and (node.args[1].integer or 0) > 0)
        for node in walk(expr)
        if name in node.symbols
    )
