"""Polynomials and rational functions of one symbol, whose coefficients may hold others."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import comb
from typing import TypeVar

from emproof.verify.algebra.convert import convert
from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.field import Field
from emproof.verify.algebra.ring import Poly, Ratio, factorised
from emproof.verify.algebra.zeros import holds_everywhere
from emproof.verify.errors import Unsettled
from emproof.verify.language.tree import PI, ZERO, Expr, I, add, call, multiply, symbol

Result = TypeVar("Result")
_MAX_DEGREE = 80
_MAX_BINOMIAL_DEGREE = 8


@dataclass(frozen=True)
class Pole:
    """coefficient / (x - root)^order."""

    root: Expr
    order: int
    coefficient: Expr


@dataclass(frozen=True)
class PartialFractions:
    """A polynomial, from its constant up, plus poles."""

    polynomial: list[Expr]
    poles: list[Pole]
    root_gaps: list[Expr]
    """The differences of roots that may be zero. The decomposition holds where none is."""


def polynomial_at(coefficients: Sequence[Expr], x: Expr) -> Expr:
    return add(*(coefficient * x**power for power, coefficient in enumerate(coefficients)))


def antiderivative(coefficients: Sequence[Expr]) -> list[Expr]:
    return [ZERO, *(coefficient / (power + 1) for power, coefficient in enumerate(coefficients))]


def _as_rational(expr: Expr, name: str, algebra: Algebra, use: Callable[[Field, Ratio, int], Result]) -> Result:
    """Apply `use` to the normal form and the symbol's index. Raises Unsettled if `expr` is not rational in it."""

    def checked(field: Field, value: Ratio) -> Result:
        used = {*field.used(value.top), *field.used(value.bottom)}
        varying = [index for index in used if name in field.generators[index].expr.symbols]
        if any(field.generators[index].expr.op != "symbol" for index in varying) or not holds_everywhere(field):
            raise Unsettled(f"{expr} is no rational function of {name}")
        index, *others = field.used(convert(field, symbol(name)).top)
        if others or max(value.top.degrees()[index], value.bottom.degrees()[index]) > _MAX_DEGREE:
            raise Unsettled(f"{expr} is too hard a function of {name}")
        return use(field, value, index)

    try:
        return algebra.in_normal_form(expr, checked)
    except ZeroDivisionError:
        raise Unsettled(f"{expr} divides by zero") from None


def coefficients(expr: Expr, name: str, algebra: Algebra, max_degree: int = _MAX_DEGREE) -> list[Expr]:
    """A polynomial's coefficients, from the constant to the last that is not plainly zero. Raises Unsettled."""

    def read(field: Field, value: Ratio, index: int) -> list[Expr]:
        if value.bottom.degrees()[index] > 0 or value.top.degrees()[index] > max_degree:
            raise Unsettled(f"{expr} is no polynomial of a degree up to {max_degree}")
        return [field.ratio(part, value.bottom).to_expr() for part in field.coefficients(value.top, index)]

    return _as_rational(expr, name, algebra, read)


def padded(expr: Expr, name: str, algebra: Algebra, degree: int) -> list[Expr]:
    """The coefficients up to `degree`, zeros included."""
    found = coefficients(expr, name, algebra, degree)
    return found + [ZERO] * (degree + 1 - len(found))


def linear(expr: Expr, name: str, algebra: Algebra) -> tuple[Expr, Expr] | None:
    """The constant and the slope, if `expr` is linear in the symbol."""
    try:
        constant, slope = padded(expr, name, algebra, 1)
    except Unsettled:
        return None
    return constant, slope


def partial_fractions(expr: Expr, name: str, algebra: Algebra) -> PartialFractions:
    """Raises Unsettled unless the denominator has factors of the first or second degree, or like x^4 + c."""

    def split(field: Field, value: Ratio, index: int) -> PartialFractions:
        top, bottom = (_ratios(field, poly, index) for poly in (value.top, value.bottom))
        roots = [
            (root, int(power))
            for factor, power in factorised(value.bottom)[1]
            for root in _roots(field, _ratios(field, factor, index))
        ]
        differences = [first - second for i, (first, _) in enumerate(roots) for second, _ in roots[:i]]
        poles = [
            Pole(root.to_expr(), order, coefficient.to_expr())
            for i, (root, power) in enumerate(roots)
            for order, coefficient in _principal_part(top, bottom[-1], root, power, roots[:i] + roots[i + 1 :])
        ]
        root_gaps = [ratio.to_expr() for ratio in differences]
        polynomial = [ratio.to_expr() for ratio in _quotient(top, bottom)]
        if not (holds_everywhere(field) and algebra.is_nonzero(bottom[-1].to_expr())):
            raise Unsettled(f"the roots of {expr} are too hard")
        return PartialFractions(polynomial, poles, [gap for gap in root_gaps if not algebra.is_nonzero(gap)])

    return _as_rational(expr, name, algebra, split)


def _ratios(field: Field, poly: Poly, index: int) -> list[Ratio]:
    return [field.ratio(part) for part in field.coefficients(poly, index)]


def _roots(field: Field, factor: list[Ratio]) -> list[Ratio]:
    degree = len(factor) - 1
    if degree < 2:
        return [-factor[0] / factor[1]] if degree else []
    if degree == 2:
        c, b, a = factor
        root = convert(field, call("sqrt", (b * b - a * c * 4).to_expr()))
        return [(root * side - b) / a / 2 for side in (1, -1)]
    if degree > _MAX_BINOMIAL_DEGREE or any(middle.rational != 0 for middle in factor[1:-1]):
        raise Unsettled("a denominator has no simple roots")
    power = (-factor[0] / factor[-1]).to_expr()
    is_negative = field.algebra.is_positive(-power)
    size = (-power if is_negative else power) ** Fraction(1, degree)
    half_turns = range(1 if is_negative else 0, 2 * degree, 2)
    return [convert(field, size * call("exp", I * PI * Fraction(k, degree))) for k in half_turns]


def _principal_part(
    top: list[Ratio], lead: Ratio, root: Ratio, power: int, others: list[tuple[Ratio, int]]
) -> list[tuple[int, Ratio]]:
    """The order and the coefficient of each pole at the root, from the Taylor series of the other factors there."""
    zero = root * 0
    series = [
        sum((c * root ** (k - j) * comb(k, j) for k, c in enumerate(top) if k >= j), zero) / lead for j in range(power)
    ]
    for other, times in others:
        for _ in range(times):
            for j in range(power):
                series[j] = (series[j] - (series[j - 1] if j else zero)) / (root - other)
    return [(power - j, coefficient) for j, coefficient in enumerate(series) if coefficient.rational != 0]


def _quotient(top: list[Ratio], bottom: list[Ratio]) -> list[Ratio]:
    rest, quotient = list(top), []
    for shift in range(len(top) - len(bottom), -1, -1):
        quotient.append(rest[shift + len(bottom) - 1] / bottom[-1])
        for j, coefficient in enumerate(bottom):
            rest[shift + j] -= quotient[-1] * coefficient
    return quotient[::-1]


def any_square_root(expr: Expr, algebra: Algebra) -> Expr:
    """One of the two square roots, with squares taken out whatever their sign: x for x^2."""

    def root(field: Field, value: Ratio) -> Expr:
        if value.rational is not None or not holds_everywhere(field):
            return call("sqrt", expr)
        content, factors = value.factors()
        parts = [(field.to_expr(poly), power, int(power / 2)) for poly, power in factors]  # halved towards 0
        rest = multiply(content, *(base ** (power - 2 * half) for base, power, half in parts))
        return multiply(call("sqrt", rest), *(base**half for base, _, half in parts))

    try:
        return algebra.simplify(algebra.in_normal_form(expr, root))
    except ZeroDivisionError:
        raise Unsettled(f"{expr} divides by zero") from None
