"""Limits, read off asymptotic series whose coefficients are exact and whose signs are proved."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache, partial
from typing import NamedTuple

from emproof.verify.algebra.constants import constant_sign
from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.poles import is_defined
from emproof.verify.algebra.regularity import is_continuous
from emproof.verify.calculus import resolve
from emproof.verify.calculus.forms.integral_series import expanded_integrals
from emproof.verify.calculus.forms.walks import varying_calls
from emproof.verify.errors import Unsettled
from emproof.verify.language.domain import COMPLEX, REAL, Span
from emproof.verify.language.tree import (
    BINDERS,
    INFINITY,
    ONE,
    ZERO,
    Expr,
    I,
    call,
    contains,
    fresh_symbol,
    infinite_sign,
    substitute,
    symbol,
    walk,
    wrap,
)
from emproof.verify.series.analyticity import is_analytic_near
from emproof.verify.series.asymptotic.expander import SeriesExpander
from emproof.verify.series.asymptotic.growth import is_of_order, largest_term
from emproof.verify.series.asymptotic.scales import UNIT, key_scale
from emproof.verify.series.asymptotic.series import Arithmetic, Series, TooShort, oscillates

_LENGTHS = (2, 3, 5, 8, 13)
_LENGTHS_WITH_INTEGRALS = (2, 3, 5)
_FAR = 2**30  # the algebra may take the variable to be this far out, or within its reciprocal of the point
_NEAR_ZERO = Span(low=wrap(Fraction(-1, _FAR)), high=wrap(Fraction(1, _FAR)))
_ALL_DIRECTIONS = 0
_POLYNOMIAL = ("symbol", "number", "add", "mul", "neg", "pow")

Reader = Callable[[Arithmetic, Series, Expr], Expr]
"""Reads a result off a series. The last argument is the quantity, tending to oo, in which it is expanded."""


class Limit(NamedTuple):
    value: Expr
    """`oo`, `-oo`, or an expression that is the limit wherever it is defined.

    Its poles may be those of the body, or divisors that the expansion brought. There the limit must be taken anew.
    """
    lemmas: frozenset[str]


def closed_form(node: Expr, algebra: Algebra) -> Limit | None:
    try:
        return _of_high_derivative(node, algebra) or limit_value(node, algebra)
    except Unsettled:
        return _by_continuity(node, algebra)


def _by_continuity(node: Expr, algebra: Algebra) -> Limit | None:
    """The value at a real point, if the body is continuous around it. It may lie on a cut, where it has no series."""
    body, variable, point = node.args
    span = algebra.domain.get(variable.name, REAL)
    if point.rational is None or span.integer or not span.real or contains(body, (*BINDERS, "order", "oo")):
        return None
    step = fresh_symbol(variable.name, body, *map(symbol, algebra.domain))
    near, moved = algebra.with_symbol(step.name, _NEAR_ZERO), substitute(body, {variable.name: point + step})
    if is_defined(near, moved) and is_continuous(near, moved):
        return Limit(substitute(body, {variable.name: point}), frozenset())
    return None


def _of_high_derivative(node: Expr, algebra: Algebra) -> Limit | None:
    """A derivative of symbolic order is continuous where its function is analytic."""
    body, variable, point = node.args
    if body.op != "derivative" or body.args[2] is not variable or contains(point, (*BINDERS, "oo")):
        return None
    function, own, _, order = body.args
    if variable.name in (order.symbols | function.symbols - own.symbols) or contains(function, BINDERS):
        return None
    if not all(is_analytic_near(algebra, part, own.name, point) for part in varying_calls(function, own.name)):
        return None
    return Limit(*resolve.closed_form(body.with_args((function, own, point, order)), algebra))


def limit_value(node: Expr, algebra: Algebra) -> Limit:
    """The limit, from every direction if its point is not shown to be real. Raises Unsettled with the reason.

    The limit of a body `order(f)` is 0 if f is O(1), or o(1) as the node's value says, and oo if it is not.
    """
    read_off = partial(_read_order, node.args[0]) if node.args[0].op == "order" else _read_limit
    sides = _from_each_side(node, algebra, read_off)
    (above, first), (below, last) = sides[0], sides[-1]
    if node.args[0].op == "order" and INFINITY in (above, below):
        above = below = INFINITY
    if above is not below and (infinite_sign(above) or infinite_sign(below) or not algebra.is_zero(above - below)):
        raise Unsettled(f"it is {above} from above and {below} from below")
    assumed = list(first.assumed | last.assumed)
    if below is not above and not is_defined(algebra, below):
        assumed.append(below)
    if assumed and (infinite_sign(above) or any(map(oscillates, assumed))):
        raise Unsettled(f"it is not shown that {assumed[0]} is defined")
    # Times an unfolded 0, they make the value undefined wherever they are.
    value = Expr("add", (above, Expr("mul", (ZERO, *assumed)))) if assumed else above
    return Limit(value, frozenset(first.lemmas | last.lemmas))


def leading_term(node: Expr, algebra: Algebra) -> Expr:
    """The leading term of a limit's body, on the first of its sides. Raises Unsettled."""
    return _from_each_side(node, algebra, largest_term)[0][0]


def _from_each_side(node: Expr, algebra: Algebra, read_off: Reader) -> list[tuple[Expr, SeriesExpander]]:
    body, variable, point = node.args
    body = body.args[0] if body.op == "order" else body
    point, cited = resolve.closed_form(point, algebra)
    if contains(point, ("oo",)) and not infinite_sign(point):
        raise Unsettled(f"{point} is no point")
    span = algebra.domain.get(variable.name, REAL)
    if _counts_terms(variable.name, body):
        span = replace(span, integer=True)
    elif not (infinite_sign(point) or algebra.is_real(point)):
        span = COMPLEX
    sides = [_one_sided(body, variable, point, side, span, algebra, read_off) for side in _sides(node, point, span)]
    sides[0][1].lemmas |= cited
    return sides


@lru_cache(maxsize=1024)
def _counts_terms(name: str, expr: Expr) -> bool:
    """Whether the symbol must be whole, since an end of a sum is a polynomial in it: floor(x) asks nothing of x."""
    if name not in expr.symbols:
        return False
    ends = [end for end in expr.args[2:] if name in end.symbols] if expr.op == "summation" else []
    if any(all(node.op in _POLYNOMIAL for node in walk(end)) for end in ends):
        return True
    is_shadowed = expr.op in BINDERS and expr.args[1].name == name
    return any(_counts_terms(name, arg) for arg in (expr.args[2:] if is_shadowed else expr.args))


def _sides(node: Expr, point: Expr, span: Span) -> tuple[int, ...]:
    """1 for an approach from above, -1 for one from below, or `_ALL_DIRECTIONS`."""
    if infinite_sign(point):
        return (-infinite_sign(point),)
    if span.integer:
        raise Unsettled(f"a whole variable cannot tend to {point}")
    if node.value:
        return (1 if node.value == "+" else -1,)
    if not span.real:
        return (_ALL_DIRECTIONS,)
    for side, end in ((1, span.low), (-1, span.high)):
        if end is not None and not point.symbols and Algebra({}).span(point).real and constant_sign(point - end) == 0:
            return (side,)
    return (1, -1)


def _one_sided(
    body: Expr, variable: Expr, point: Expr, side: int, span: Span, algebra: Algebra, read_off: Reader
) -> tuple[Expr, SeriesExpander]:
    """The result of `read_off` on ever longer series of the body, and the expander that gave the last one."""
    step = fresh_symbol(variable.name, body, point, *map(symbol, algebra.domain))
    ring = Arithmetic(algebra)
    scale = key_scale(0)
    if infinite_sign(point):
        ring.domain[step.name] = Span(integer=span.integer, low=wrap(_FAR), low_open=False)
        ring.phase(scale, Span(integer=span.integer))
        moving, large = -side * step, -side * variable
    else:
        ring.domain[step.name] = Span(low=ZERO, high=wrap(Fraction(1, _FAR)))
        scale = ring.power(scale, -ONE)
        moving = Expr("add", (point, step * (side or call("exp", I * ring.phase("direction")))))
        large = 1 / ((side or 1) * (variable - point))
    near, cited = resolve.closed_form(substitute(body, {variable.name: moving}), ring.algebra)
    if contains(near, ("oo",)) and not is_defined(ring.algebra, near):
        raise Unsettled("its body is not shown to be finite")
    has_integral = not infinite_sign(point) and any(n.op == "integrate" and step.name in n.symbols for n in walk(near))
    for length in _LENGTHS_WITH_INTEGRALS if has_integral else _LENGTHS:
        ring.length = length
        if has_integral:
            expanded = expanded_integrals(body, variable.name, point, length, algebra)
            near, cited = resolve.closed_form(substitute(expanded, {variable.name: moving}), ring.algebra)
        expander = SeriesExpander(ring, step.name, Series({scale: ONE}, real=True))
        expander.lemmas |= cited
        with suppress(TooShort):
            return read_off(ring, expander(near), large), expander
    raise Unsettled(f"{ring.length} terms of its series do not settle it")


def _read_order(order: Expr, ring: Arithmetic, series: Series, large: Expr) -> Expr:
    is_whole = any(ring.domain[name].integer for name in large.symbols & ring.domain.keys())
    continuous = not is_whole and not contains(order, ("floor", "sign", "arg", *BINDERS))
    return ZERO if is_of_order(ring, series, little_o=order.value == "o", continuous=continuous) else INFINITY


def _read_limit(ring: Arithmetic, series: Series, _: Expr) -> Expr:
    if any(ring.compare(scale, UNIT) == 1 for scale in series.terms):
        scale, coefficient, _rest = ring.leading(series)
        if ring.compare(scale, UNIT) == 1:
            sign = ring.sign_off_zero(coefficient)
            if sign is None:
                raise Unsettled("it may grow, but is not shown to tend to oo or -oo")
            return INFINITY if sign > 0 else -INFINITY
    large, value, _small = ring.split(series)
    if large or oscillates(value):
        raise Unsettled("it may oscillate for ever")
    return value
