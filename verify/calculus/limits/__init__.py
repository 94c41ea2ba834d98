"""Limits, read off asymptotic series whose coefficients are exact and whose signs are proved."""

from dataclasses import replace
from fractions import Fraction
from functools import lru_cache

from emproof.verify.algebra.constants import constant_sign
from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.poles import is_defined
from emproof.verify.calculus.enclosures import Calculus
from emproof.verify.calculus.limits.expansion import Expansion
from emproof.verify.calculus.limits.scales import UNIT, key_scale
from emproof.verify.calculus.limits.series import Arithmetic, Series, TooShort, oscillates
from emproof.verify.calculus.resolve import resolve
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
    walk,
    wrap,
)

_LENGTHS = (2, 3, 5, 8, 13)
_FAR = 2**30
_ALL_DIRECTIONS = 0
_POLYNOMIAL = ("symbol", "number", "add", "mul", "neg", "pow")


def closed_form(node: Expr, algebra: Algebra) -> Expr | None:
    """The limit at every point of the domain, perhaps `oo` or `-oo`; undefined only where the limit's body is."""
    try:
        return limit_value(node, algebra)
    except Unsettled:
        return None


def limit_value(node: Expr, algebra: Algebra) -> Expr:
    """As `closed_form`, but raises Unsettled with the reason."""
    body, variable, point = node.args
    point = resolve(point, algebra)
    if contains(point, ("oo",)) and not infinite_sign(point):
        raise Unsettled(f"{point} is no point")
    span = algebra.domain.get(variable.name, REAL)
    if _counts_terms(variable.name, body):
        span = replace(span, integer=True)
    elif not (infinite_sign(point) or point.symbols or algebra.is_real(point)):
        span = COMPLEX
    first, *others = (_one_sided(body, variable, point, side, span, algebra) for side in _sides(node, point, span))
    for other in others:
        if other is not first and (infinite_sign(first) or infinite_sign(other) or not algebra.is_zero(first - other)):
            raise Unsettled(f"it is {first} from above and {other} from below")
    return first


@lru_cache(maxsize=1024)
def _counts_terms(name: str, expr: Expr) -> bool:
    """Whether the symbol must be whole, since an end of a sum is a polynomial in it: floor(x) asks nothing of x."""
    if name not in expr.symbols:
        return False
    ends = [end for end in expr.args[2:] if name in end.symbols] if expr.op == "summation" else []
    if any(all(node.op in _POLYNOMIAL for node in walk(end)) for end in ends):
        return True
    shadowed = expr.op in BINDERS and expr.args[1].name == name
    return any(_counts_terms(name, arg) for arg in expr.args[2 * shadowed :])


def _sides(node: Expr, point: Expr, span: Span) -> tuple[int, ...]:
    if infinite_sign(point):
        return (-infinite_sign(point),)
    if span.integer:
        raise Unsettled(f"a whole variable cannot tend to {point}")
    if node.value:
        return (1 if node.value == "+" else -1,)
    if not span.real:
        return (_ALL_DIRECTIONS,)
    for side, end in ((1, span.low), (-1, span.high)):
        if end is not None and not point.symbols and Calculus({}).span(point).real and constant_sign(point - end) == 0:
            return (side,)
    return (1, -1)


def _one_sided(body: Expr, variable: Expr, point: Expr, side: int, span: Span, algebra: Algebra) -> Expr:
    step = fresh_symbol(variable.name, body, point, *(Expr("symbol", value=name) for name in algebra.domain))
    ring = Arithmetic(algebra.domain)
    scale = key_scale(0)
    if infinite_sign(point):
        ring.domain[step.name] = Span(integer=span.integer, low=wrap(_FAR), low_open=False)
        ring.phase(scale, Span(integer=span.integer))
        moving = -side * step
    else:
        ring.domain[step.name] = Span(low=ZERO, high=wrap(Fraction(1, _FAR)))
        scale = ring.power(scale, -ONE)
        moving = Expr("add", (point, step * (side or call("exp", I * ring.phase("direction")))))
    near = resolve(substitute(body, {variable.name: moving}), ring.algebra)
    if contains(near, ("oo",)) and not is_defined(ring.algebra, near):
        raise Unsettled("its body is not shown to be finite")
    for ring.length in _LENGTHS:
        expansion = Expansion(ring, step.name, Series({scale: ONE}, real=True))
        try:
            value = _read_off(ring, expansion(near))
        except TooShort:
            continue
        algebra.lemmas |= ring.algebra.lemmas
        return _guarded(value, list(expansion.guards))
    raise Unsettled(f"{_LENGTHS[-1]} terms of its series do not settle it")


def _read_off(ring: Arithmetic, series: Series) -> Expr:
    if any(ring.compare(scale, UNIT) == 1 for scale in series.terms):
        scale, coefficient, _ = ring.leading(series)
        if ring.compare(scale, UNIT) == 1:
            sign = ring.firm_sign(coefficient)
            if sign is None:
                raise Unsettled("it may grow, but is not shown to tend to oo or -oo")
            return INFINITY if sign > 0 else -INFINITY
    large, value, _ = ring.split(series)
    if large or oscillates(value):
        raise Unsettled("it may oscillate for ever")
    return value


def _guarded(value: Expr, guards: list[Expr]) -> Expr:
    """The series may have cancelled a factor that leaves the body undefined for some parameters."""
    if guards and (infinite_sign(value) or any(map(oscillates, guards))):
        raise Unsettled(f"it is not shown that {guards[0]} is defined")
    return Expr("add", (value, Expr("mul", (ZERO, *guards)))) if guards else value
