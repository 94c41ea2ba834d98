"""Replaces a symbol whose bounds hold other symbols by a new one with a fixed span."""

from dataclasses import replace

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.signs import ABOVE_ZERO, AT_LEAST_ZERO
from emproof.verify.language.domain import Span
from emproof.verify.language.tree import (
    ONE,
    ZERO,
    symbol,
)
from emproof.verify.prover.goal import Condition
from emproof.verify.prover.hypotheses.reduction import Bound, bound_of
from emproof.verify.prover.hypotheses.regions import Cover, Region


def between_bounds(region: Region, name: str) -> Cover | None:
    """Writes the symbol as low + t or high - t, or with two bounds as low + (high - low)*t."""
    linking = [bound for condition in region.conditions if (bound := bound_of(condition, name, region))]
    if not linking:
        return None
    bounds = [*linking, *(bound for end in region.ends_of(name) if (bound := bound_of(end, name, region)))]
    tightest: dict[int, Bound] = {}
    for side in (1, -1):
        rivals = [bound for bound in bounds if bound.side == side]
        best = next((one for one in rivals if all(_implies(one, other, region.algebra) for other in rivals)), None)
        if rivals and best is None:
            return _by_tighter_bound(region, *rivals[:2])
        tightest |= {side: best} if best else {}
    rest = region.exchanged([bound.source for bound in linking])
    if region.domain[name].integer:
        return _from_whole_bound(rest, name, list(tightest.values()))
    new, x = region.fresh(), symbol(name)
    if len(tightest) == 1:
        (only,) = tightest.values()
        span = Span(low=ZERO, low_open=only.is_open)
        return [rest.changed(name, only.at + only.side * new, {new.name: span}, {new.name: only.side * (x - only.at)})]
    low, high = tightest[1], tightest[-1]
    width, span = high.at - low.at, Span(low=ZERO, high=ONE, low_open=low.is_open, high_open=high.is_open)
    rest = rest.exchanged([], Condition(">" if low.is_open or high.is_open else ">=", width))
    return [rest.changed(name, low.at + width * new, {new.name: span}, {new.name: (x - low.at) / width})]


def _implies(one: Bound, other: Bound, algebra: Algebra) -> bool:
    needed = ABOVE_ZERO if other.is_open and not one.is_open else AT_LEAST_ZERO
    return one is other or algebra.holds(one.side * (one.at - other.at), needed)


def _by_tighter_bound(region: Region, *pair: Bound) -> Cover:
    """Splits by which of two bounds on one side is the tighter. Each region keeps only that one."""
    strict, other = sorted(pair, key=lambda bound: not bound.is_open)
    gap = strict.side * (strict.at - other.at)
    cases = ((Condition(">=", gap), other), (Condition(">", -gap), strict))
    return [_without_bound(region.exchanged([], condition), looser) for condition, looser in cases]


def _without_bound(region: Region, bound: Bound) -> Region:
    if bound.source in region.conditions:
        return region.exchanged([bound.source])
    (name,) = bound.source.expr.symbols
    span = region.domain[name]
    wider = replace(span, low=None, low_open=True) if bound.side > 0 else replace(span, high=None, high_open=True)
    return replace(region, domain={**region.domain, name: wider})


def _from_whole_bound(region: Region, name: str, bounds: list[Bound]) -> Cover | None:
    """Writes a whole symbol as its distance from one bound. The other bound stays a condition."""
    whole = next((bound for bound in bounds if bound.at.symbols and region.algebra.span(bound.at).integer), None)
    if whole is None:
        return None
    new, rest = region.fresh("k"), region.exchanged([], *(bound.source for bound in bounds if bound is not whole))
    span = Span(integer=True, low=ONE if whole.is_open else ZERO, low_open=False)
    meaning = whole.side * (symbol(name) - whole.at)
    return [rest.changed(name, whole.at + whole.side * new, {new.name: span}, {new.name: meaning})]
