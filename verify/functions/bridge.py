"""Between our trees and sympy's. Whatever has passed through sympy is a proposal, to be checked."""

from fractions import Fraction
from functools import cache
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from emproof.verify.errors import Unsettled
from emproof.verify.functions.table import OPERAND_COUNTS
from emproof.verify.language.domain import COMPLEX, Domain, Span
from emproof.verify.language.tree import BINDERS, INFINITY, PI, Expr, I, call, multiply, symbol, wrap
from emproof.verify.language.vocabulary import CALCULUS_FORMS

_CONSTANTS = {
    sympy.pi: PI,
    sympy.I: I,
    sympy.E: call("exp", 1),
    sympy.EulerGamma: Expr("EulerGamma"),
    sympy.oo: INFINITY,
    -sympy.oo: -INFINITY,
}
_OUR_NAMES = {"Abs": "abs"}
_SYMPY_NAMES = {"abs": "Abs", "add": "Add", "mul": "Mul", "pow": "Pow"}
_OVER_RANGES = {"integrate": sympy.Integral, "summation": sympy.Sum, "product": sympy.Product}


def from_sympy(expr: sympy.Basic) -> Expr:
    """The same expression as a tree, which `expand` has yet to prepare. Symbols lose their assumptions.

    An undefined sympy function counts as the function of the vocabulary whose name it has, such as `Cin`, or else
    as a call of a definition.
    Raises Unsettled for a Float, and for anything else that the language lacks.
    """
    if expr.is_Rational:
        return wrap(Fraction(int(expr.p), int(expr.q)))
    if expr in _CONSTANTS:
        return _CONSTANTS[expr]
    if isinstance(expr, sympy.Symbol):
        return symbol(f"{expr.name}_{expr.dummy_index}" if expr.is_Dummy else expr.name)
    if expr.is_Add:
        terms = sorted(expr.as_ordered_terms(), key=lambda term: term.as_coeff_Mul()[0].is_negative)
        return Expr("add", tuple(map(from_sympy, terms)))
    if expr.is_Mul or expr.is_Pow:
        return _product(expr.as_ordered_factors())
    if isinstance(expr, sympy.Derivative | sympy.Integral | sympy.Sum | sympy.Limit):
        return _calculus(expr)
    name = _OUR_NAMES.get(type(expr).__name__, type(expr).__name__)
    is_known = expr.is_Function and name not in CALCULUS_FORMS and len(expr.args) in OPERAND_COUNTS.get(name, ())
    if is_known or name == "eye":
        return call(name, *map(from_sympy, expr.args))
    if isinstance(expr, AppliedUndef):
        return Expr("call", tuple(map(from_sympy, expr.args)), name)
    raise Unsettled(f"{expr} is a rounded number" if expr.is_Float else f"the statement language cannot express {expr}")


def _product(factors: list[sympy.Basic]) -> Expr:
    above: list[Expr] = []
    below: list[Expr] = []
    for factor in factors:
        if factor.is_Rational:
            above.append(wrap(int(factor.p)))
            below.append(wrap(int(factor.q)))
        elif not factor.is_Pow:
            above.append(from_sympy(factor))
        elif factor.exp.is_Rational and factor.exp < 0:
            below.append(_power(factor.base, -factor.exp))
        else:
            above.append(_power(factor.base, factor.exp))
    top, bottom = multiply(*above), multiply(*below)
    return -(-top / bottom) if top.op == "neg" else top / bottom


def _power(base: sympy.Basic, exponent: sympy.Basic) -> Expr:
    return call("sqrt", from_sympy(base)) if exponent == sympy.S.Half else from_sympy(base) ** from_sympy(exponent)


def _calculus(expr: Any) -> Expr:
    result = from_sympy(expr.args[0])
    if isinstance(expr, sympy.Limit):
        _, variable, point, side = expr.args
        one_sided = str(side) != "+-" and not point.is_infinite
        return Expr("limit", (result, from_sympy(variable), from_sympy(point)), str(side) if one_sided else None)
    op = "diff" if isinstance(expr, sympy.Derivative) else "summation" if isinstance(expr, sympy.Sum) else "integrate"
    for operands in expr.args[1:]:
        complete = operands[1].is_Integer if op == "diff" else len(operands) == 3
        if not (complete and operands[0].is_Symbol):
            raise Unsettled(f"the statement language cannot express {expr}")
        result = Expr(op, (result, *map(from_sympy, operands)))
    return result


def _sympy_symbol(name: str, span: Span) -> sympy.Symbol:
    facts = {"real": span.real, "integer": span.integer}
    ends = (
        (span.low, span.low_open, 1, "positive", "nonnegative"),
        (span.high, span.high_open, -1, "negative", "nonpositive"),
    )
    for end, is_open, side, strict, weak in ends:
        if end is not None and end.rational is not None and side * end.rational >= 0:
            facts[strict if is_open or end.rational else weak] = True
    return sympy.Symbol(name, **{fact: True for fact, known in facts.items() if known})


def to_sympy(expr: Expr, domain: Domain) -> sympy.Expr:
    """An expanded tree in sympy, which evaluates as it builds. Symbols keep their signs, and whether they are whole.

    Raises Unsettled for a root, an extremum or a derivative of symbolic order.
    """

    @cache
    def visit(node: Expr) -> Any:
        if node.rational is not None:
            return sympy.Rational(node.rational.numerator, node.rational.denominator)
        if node.op == "symbol":
            return _sympy_symbol(node.name, domain.get(node.name, COMPLEX))
        if node.op in BINDERS:
            return _sympy_binder(node, domain)
        args = [visit(arg) for arg in node.args]
        if node.op in ("neg", "div"):
            return -args[0] if node.op == "neg" else args[0] / args[1]
        name = _SYMPY_NAMES.get(node.op, node.op)
        known = getattr(sympy, name) if hasattr(sympy, name) else sympy.Function(name)
        return known(*args) if args else known

    return visit(expr)


def _sympy_binder(node: Expr, domain: Domain) -> Any:
    if node.op != "limit" and node.op not in _OVER_RANGES:
        raise Unsettled(f"sympy cannot express {node}")
    inner = {**domain, node.args[1].name: Span(integer=node.op in ("summation", "product"))}
    body, variable = (to_sympy(arg, inner) for arg in node.args[:2])
    ends = [to_sympy(end, domain) for end in node.args[2:]]
    if node.op == "limit":
        return sympy.Limit(body, variable, *ends, node.value or "+-")
    return _OVER_RANGES[node.op](body, (variable, *ends))
