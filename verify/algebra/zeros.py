"""Where a normal form is zero: everywhere, nowhere, or on a set without interior."""

from __future__ import annotations

from math import gcd, prod

from emproof.verify.algebra.constants import constant_ball
from emproof.verify.algebra.field import Facts, Field, Undefined
from emproof.verify.algebra.points import contains_value, generic_points, integer_choices, is_nonzero_at, open_part
from emproof.verify.algebra.polysigns import poly_signs, vanishes
from emproof.verify.algebra.regularity import is_analytic_inside, is_continuous
from emproof.verify.algebra.ring import Generator, Poly, Ratio, factorised, to_fraction
from emproof.verify.algebra.signs import ANY_SIGN, NOT_ZERO
from emproof.verify.balls.evaluate import rational_ball
from emproof.verify.functions.table import record_of
from emproof.verify.language.domain import Domain
from emproof.verify.language.tree import Expr, I, substitute, walk

_MAX_NORM_TERMS, _MAX_FIELD_DEGREE = 3000, 1024


def is_nowhere_zero(field: Field, poly: Poly) -> bool:
    return not poly.is_zero() and not doubtful_factors(field, poly)


def doubtful_factors(field: Field, poly: Poly) -> list[Poly]:
    """The irreducible factors that may be zero somewhere."""
    return [factor for factor, _ in factorised(poly)[1] if not _factor_is_nowhere_zero(field, factor)]


def _factor_is_nowhere_zero(field: Field, factor: Poly) -> bool:
    sole = field.sole_generator(factor)
    if sole and (sole.kind in ("exp", "unit") or sole.expr is I or record_of(sole.expr).zeros == "1"):
        return True
    if sole and sole.kind == "root" and sole.operand:
        return is_nowhere_zero(field, sole.operand.top)
    if not (expr := field.to_expr(factor)).symbols:
        return is_nonzero_at(expr, {}, field.algebra.enclose_binder)
    if _is_nonzero_modulo_an_integer(field, factor):
        return True
    parts = field.ratio(factor).parts()
    if parts is None:
        return False
    real, imaginary = (part.top for part in parts)
    candidates = [real] if imaginary.is_zero() else [real, imaginary, field.reduce(real**2 + imaginary**2)]
    return any((poly_signs(field, candidate) or ANY_SIGN) <= NOT_ZERO for candidate in candidates)


def _is_nonzero_modulo_an_integer(field: Field, factor: Poly) -> bool:
    """Whether a polynomial in whole generators always leaves a remainder, as 2*k + 1 does modulo 2."""
    value = field.ratio(factor)
    if not value.is_integer:
        return False
    step = gcd(*(int(coefficient) for coefficient in (value - value.constant_term).top.coeffs()))
    return step > 1 and value.constant_term % step != 0


def _assumed_factors(field: Field) -> list[Poly]:
    distinct = {str(poly): poly for poly in field.assumed}.values()
    return list({str(factor): factor for poly in distinct for factor in doubtful_factors(field, poly)}.values())


def holds_everywhere(field: Field) -> bool:
    """Whether the normal form holds everywhere, because nothing that a rewriting divided by can be zero."""
    return not _assumed_factors(field)


def is_zero_everywhere(field: Field, expr: Expr, value: Ratio) -> bool:
    if not (vanishes(field, value.top) or _is_algebraic_zero(field, value.top)):
        return False
    return all(_is_zero_where_factor_is(field, expr, factor) for factor in _assumed_factors(field))


def _is_zero_where_factor_is(field: Field, expr: Expr, factor: Poly) -> bool:
    """Cover the points that a rewriting left out: by continuity, or as a case of their own."""
    algebra = field.algebra
    has_whole_symbol = any(algebra.domain[name].integer for name in field.to_expr(factor).symbols)
    if not has_whole_symbol and is_continuous(algebra, expr) and has_thin_zeros(field, factor):
        return True
    for index in field.used(factor):
        symbol, coefficients = field.generators[index].expr, field.coefficients(factor, index)
        if symbol.op == "symbol" and len(coefficients) == 2 and is_nowhere_zero(field, coefficients[1]):
            root = field.ratio(-coefficients[0], coefficients[1]).to_expr()
            if symbol.name not in root.symbols:
                return _is_zero_at(algebra, expr, symbol.name, root)
    return False


def _is_zero_at(algebra: Facts, expr: Expr, name: str, root: Expr) -> bool:
    if not root.symbols and contains_value(algebra.domain[name], root) is False:
        return True
    case = substitute(expr, {name: root})
    try:
        return algebra.in_normal_form(case, lambda field, value: is_zero_everywhere(field, case, value))
    except Undefined:
        return True


def _norm(field: Field, poly: Poly, indices: list[int]) -> Poly | None:
    """A polynomial free of these algebraic generators, which is zero wherever `poly` is; None if it grows large."""
    for index in sorted(indices):
        relation = field.generators[index].relation
        if relation is not None and poly.degrees()[index] > 0:
            if len(poly) ** 2 * field.generators[index].degree > _MAX_NORM_TERMS**2:
                return None
            poly = field.reduce(poly.resultant(relation, index))
    return poly


def _algebraic_closure(field: Field, poly: Poly) -> list[int] | None:
    """The generators of `poly` and of their relations, if all are algebraic and of a modest degree together."""
    found = set(field.used(poly))
    for index in sorted(field.generators):  # a relation holds only older generators
        if index in found:
            if (relation := field.generators[index].relation) is None:
                return None
            found.update(field.used(relation))
    return sorted(found) if prod(field.generators[index].degree for index in found) <= _MAX_FIELD_DEGREE else None


def _is_algebraic_zero(field: Field, poly: Poly) -> bool:
    """An algebraic number is zero if it is smaller than any other root of a polynomial that it solves."""
    expr = field.to_expr(poly) if len(poly) <= _MAX_NORM_TERMS else None
    if expr is None or expr.symbols or not constant_ball(expr, 256).contains(0):
        return False
    algebraic = _algebraic_closure(field, poly)
    if algebraic is None:
        return False
    unknown = field.adjoin(Generator(expr, real=False))
    (index,) = field.used(unknown.top)
    equation = _norm(field, unknown.top - poly, algebraic)
    if equation is None or field.used(equation) != [index]:
        return False
    lowest, *higher = (abs(to_fraction(coefficient)) for coefficient in reversed(equation.coeffs()))
    gap = lowest / (lowest + max(higher, default=0))  # Cauchy's bound for the roots that are not zero
    bits = 256 + 2 * gap.denominator.bit_length()
    return bool(abs(constant_ball(expr, bits)) < rational_ball(gap))


def _is_of_whole_symbols(expr: Expr, domain: Domain) -> bool:
    return bool(expr.symbols) and all(domain[name].integer for name in expr.symbols)


def _may_vanish_on_a_run(node: Expr) -> bool:
    """Whether it may be zero on a long run of whole numbers, as binomial(3, k) is."""
    function = record_of(node)
    has_zero_form = any(form.formula == "0" and "=" not in form.where for form in (*function.values, *function.forms))
    return bool(node.args) and (has_zero_form or not function.cuts) and function.real_cuts != ""


def has_thin_zeros(field: Field, factor: Poly) -> bool:
    """Whether the zeros fill no open part of the domain, as those of an analytic function that is not zero."""
    inside = field.algebra.on(open_part(field.algebra.domain))
    branching = [
        index
        for index, generator in field.generators.items()
        if generator.kind == "root" and not is_analytic_inside(inside, generator.expr)
    ]
    smooth = _norm(field, factor, branching)
    if smooth is None or smooth.is_zero():
        return False
    expr = field.to_expr(smooth)
    if not is_analytic_inside(inside, expr):
        sole = field.sole_generator(factor)
        if sole is None or sole.kind != "log" or sole.operand is None:
            return False
        return all(has_thin_zeros(field, part) for part, _ in factorised((sole.operand - 1).top)[1])
    domain = {name: inside.domain[name] for name in sorted(expr.symbols)}
    points = generic_points(domain, 3)
    if all(field.generators[index].expr.op == "symbol" for index in field.used(smooth)):
        return any(is_nonzero_at(expr, point) for point in points)
    # Whole symbols have no open sets, so the function must be seen not to be zero at their small and large values.
    if any(_may_vanish_on_a_run(node) and _is_of_whole_symbols(node, domain) for node in walk(expr)):
        return False
    return all(any(is_nonzero_at(expr, point | whole) for point in points) for whole in integer_choices(domain))
