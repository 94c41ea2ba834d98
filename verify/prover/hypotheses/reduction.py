"""Simplifies the conditions of a region, and turns those that bound one symbol into its span."""

from contextlib import suppress
from dataclasses import dataclass, replace

from emproof.verify.algebra import spans
from emproof.verify.algebra.facts import Algebra
from emproof.verify.errors import InputError, Unsettled
from emproof.verify.expressions import checked_spans
from emproof.verify.language.domain import Span
from emproof.verify.language.tree import (
    BINDERS,
    ZERO,
    Expr,
    contains,
    multiply,
    symbol,
)
from emproof.verify.prover.goal import Condition
from emproof.verify.prover.hypotheses.regions import Region
from emproof.verify.prover.polynomials import coefficients_by_atom, factored


def reduced(region: Region) -> Region | None:
    """Without the conditions and factors that always hold, and with bounds as spans; None if it is shown empty."""
    conditions: list[Condition] = []
    for index, condition in enumerate(region.conditions):
        others = replace(region, conditions=(*conditions, *region.conditions[index + 1 :]))
        condition = _essential(condition, others.algebra)
        truth = _truth(condition, others.algebra)
        if truth is False:
            return None
        if truth is None and condition not in conditions:
            conditions.append(condition)
    region = replace(region, conditions=tuple(conditions))
    for condition in conditions:
        for name in condition.expr.symbols if len(condition.expr.symbols) == 1 else ():
            if (bound := bound_of(condition, name, region)) is not None and not contains(bound.at, BINDERS):
                with suppress(Unsettled):
                    span = _clipped(region.domain[name], bound)
                    if span is None:
                        return None
                    return reduced(replace(region, domain={**region.domain, name: span}).exchanged([condition]))
    return region


def _essential(condition: Condition, algebra: Algebra) -> Condition:
    """The product of the factors whose sign, or whose being zero, is in doubt."""
    try:
        content, powers = factored(condition.expr)
    except Unsettled:
        return condition
    if not condition.is_inequality:
        doubtful = [base for base, power in powers if power > 0 and not algebra.is_nonzero(base)]
        return replace(condition, expr=multiply(*doubtful) if content else ZERO)
    kept, sign = [], (content > 0) - (content < 0)
    for base, power in powers:
        signs = algebra.signs(base)
        if signs is None:
            return condition
        if power < 0 or algebra.is_nonzero(base):
            signs -= {0}
        if len({each ** abs(power) for each in signs}) == 1 and 0 not in signs:
            sign *= min(signs) ** abs(power)
        else:
            kept.append(base if power % 2 else base**2)
    return replace(condition, expr=multiply(sign, *kept))


def _truth(condition: Condition, algebra: Algebra) -> bool | None:
    """True if it holds everywhere, False if nowhere, and None if neither is shown."""
    if not condition.is_inequality:
        if algebra.is_nonzero(condition.expr):
            return condition.relation == "!="
        return condition.relation == "=" if algebra.is_zero(condition.expr) else None
    signs = algebra.signs(condition.expr)
    if signs is not None and signs <= condition.allowed_signs:
        return True
    return False if signs is not None and signs.isdisjoint(condition.allowed_signs) else None


@dataclass(frozen=True)
class Bound:
    side: int  # 1 for a lower bound
    at: Expr
    is_open: bool
    source: Condition


def bound_of(condition: Condition, name: str, region: Region) -> Bound | None:
    """The bound that an inequality puts on a real symbol, if it is linear in that."""
    parts = coefficients(condition.expr, symbol(name))
    if not (condition.is_inequality and region.domain[name].real and len(parts) == 2):
        return None
    side = next((side for side in (1, -1) if region.algebra.is_positive(side * parts[1])), None)
    if side is None or not region.algebra.is_real(parts[0]):
        return None
    return Bound(side, -parts[0] / parts[1], condition.relation == ">", condition)


def coefficients(expr: Expr, atom: Expr) -> list[Expr]:
    """The coefficients of the powers of `atom`; none unless all are free of its symbols."""
    with suppress(Unsettled):
        parts = coefficients_by_atom(expr).get(atom, [])
        return parts if all(part.symbols.isdisjoint(atom.symbols) for part in parts) else []
    return []


def _clipped(span: Span, bound: Bound) -> Span | None:
    """The part of the span that meets the bound; None if that is empty. Raises Unsettled."""
    half = (
        Span(low=bound.at, low_open=bound.is_open) if bound.side > 0 else Span(high=bound.at, high_open=bound.is_open)
    )
    span = spans.clip(span, half)
    if span.low and span.high and spans.compare(span.high, span.low) < (1 if span.low_open or span.high_open else 0):
        return None
    try:
        return checked_spans({"x": span})["x"]
    except InputError as error:
        if span.integer and "no value" in str(error):
            return None
        raise Unsettled(str(error)) from None
