"""Turns conditions on symbols into ranges of new symbols, one step at a time.

A step gives regions that together hold every point of the one before. So a proof on each of them is a proof.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import combinations

from emproof.verify.algebra import spans
from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.points import ball_at, generic_points
from emproof.verify.algebra.ring import ABOVE_ZERO, AT_LEAST_ZERO
from emproof.verify.errors import InputError, Unsettled
from emproof.verify.expressions import checked_spans
from emproof.verify.functions.record import Function
from emproof.verify.functions.table import RECORDS
from emproof.verify.language.domain import REAL, WORDS, Span
from emproof.verify.language.tree import (
    BINDERS,
    ONE,
    PI,
    ZERO,
    Expr,
    I,
    call,
    contains,
    multiply,
    substitute,
    symbol,
    walk,
)
from emproof.verify.prover.goal import Condition, Goal
from emproof.verify.prover.hypotheses.regions import Region
from emproof.verify.prover.polynomials import coefficients_by_atom, factored
from emproof.verify.prover.subgoals import Prover

Cover = list[Region]
_CHEAP = 40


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
            if (bound := _bound(condition, name, region)) is not None and not contains(bound.at, BINDERS):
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
    """Whether it holds everywhere, or nowhere."""
    if not condition.is_inequality:
        is_zero = False if algebra.is_nonzero(condition.expr) else algebra.is_zero(condition.expr) or None
        return None if is_zero is None else is_zero == (condition.relation == "=")
    signs = algebra.signs(condition.expr)
    if signs is not None and signs <= condition.allowed_signs:
        return True
    return False if signs is not None and signs.isdisjoint(condition.allowed_signs) else None


@dataclass(frozen=True)
class _Bound:
    side: int  # 1 for a lower bound
    at: Expr
    is_open: bool
    source: Condition


def _bound(condition: Condition, name: str, region: Region) -> _Bound | None:
    """What an inequality that is linear in a real symbol says of it."""
    parts = _coefficients(condition.expr, symbol(name))
    if not (condition.is_inequality and region.domain[name].real and len(parts) == 2):
        return None
    side = next((side for side in (1, -1) if region.algebra.is_positive(side * parts[1])), None)
    if side is None or not region.algebra.is_real(parts[0]):
        return None
    return _Bound(side, -parts[0] / parts[1], condition.relation == ">", condition)


def _coefficients(expr: Expr, atom: Expr) -> list[Expr]:
    """Of the powers of `atom`, if they are free of its symbols."""
    with suppress(Unsettled):
        parts = coefficients_by_atom(expr).get(atom, [])
        return parts if all(part.symbols.isdisjoint(atom.symbols) for part in parts) else []
    return []


def _clipped(span: Span, bound: _Bound) -> Span | None:
    """None if nothing is left. Raises Unsettled."""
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


def steps(region: Region, prover: Prover) -> Iterator[Cover]:
    """The ways to go on, the most promising first. Equations come before inequalities."""
    equations = [condition for condition in region.conditions if condition.relation == "="]
    yield from _by_factors(region, equations)
    yield from _fewest_conditions([cover for equation in equations for cover in _solutions(region, equation, degree=1)])
    yield from _in_parts(region)
    yield from _fewest_conditions([cover for name in _symbols(region) if (cover := _between_bounds(region, name))])
    yield from _by_inversion(region, prover)
    for equation in equations:
        yield from _solutions(region, equation, degree=2)
    yield from _by_factors(region, [condition for condition in region.conditions if condition.is_inequality])
    yield from _by_coefficient(region)
    yield from _by_roots(region)
    for condition in region.conditions:
        if condition.relation == "!=" and region.algebra.is_real(condition.expr):
            yield [region.exchanged([condition], Condition(">", side * condition.expr)) for side in (1, -1)]


def _symbols(region: Region) -> list[str]:
    return sorted({name for condition in region.conditions for name in condition.expr.symbols})


def _fewest_conditions(covers: list[Cover]) -> list[Cover]:
    covers = [[part for part in map(reduced, cover) if part] for cover in covers]
    return sorted(covers, key=lambda cover: (sum(len(part.conditions) for part in cover), len(cover)))


def _by_factors(region: Region, conditions: list[Condition]) -> Iterator[Cover]:
    """A product is zero where a factor is, and its sign follows from those of a factor and of the rest."""
    for condition in conditions:
        with suppress(Unsettled):
            content, powers = factored(condition.expr)
            if condition.relation == "=" and len(powers) > 1:
                yield [region.exchanged([condition], Condition("=", base)) for base, power in powers if power > 0]
            elif len(powers) > 1 and powers[0][1] == 1 and region.algebra.is_real(first := powers[0][0]):
                rest = multiply(content, *(base**power for base, power in powers[1:]))
                cases = [(Condition(">", side * first), replace(condition, expr=side * rest)) for side in (1, -1)]
                zero = [region.exchanged([condition], Condition("=", first))] if condition.relation == ">=" else []
                yield [*(region.exchanged([condition], *case) for case in cases), *zero]


def _solutions(region: Region, equation: Condition, degree: int) -> Iterator[Cover]:
    """Of an equation that is linear or quadratic in a symbol."""
    rest = region.exchanged([equation])
    for name in sorted(equation.expr.symbols, key=lambda name: region.domain[name].integer):
        parts = _coefficients(equation.expr, symbol(name))
        if len(parts) != degree + 1 or not rest.algebra.is_nonzero(parts[-1]):
            continue
        if degree == 1:
            yield [rest.solved(name, -parts[0] / parts[1])]
            continue
        centre = -parts[1] / (2 * parts[2])
        square = centre**2 - parts[0] / parts[2]
        solvable = rest
        if region.domain[name].real and all(map(rest.algebra.is_real, parts)):
            solvable = rest.exchanged([], Condition(">=", square))
            square = square if rest.algebra.holds(square, AT_LEAST_ZERO) else call("abs", square)  # a real root
        yield [solvable.solved(name, centre + side * call("sqrt", square)) for side in (1, -1)]


def _between_bounds(region: Region, name: str) -> Cover | None:
    """A symbol as its distance from a bound, or as its share of the way between two."""
    linking = [bound for condition in region.conditions if (bound := _bound(condition, name, region))]
    if not linking:
        return None
    bounds = [*linking, *(bound for end in region.ends_of(name) if (bound := _bound(end, name, region)))]
    tightest: dict[int, _Bound] = {}
    for side in (1, -1):
        rivals = [bound for bound in bounds if bound.side == side]
        best = next((one for one in rivals if all(_implies(one, other, region.algebra) for other in rivals)), None)
        if rivals and best is None:
            return _by_order(region, rivals)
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


def _implies(one: _Bound, other: _Bound, algebra: Algebra) -> bool:
    needed = ABOVE_ZERO if other.is_open and not one.is_open else AT_LEAST_ZERO
    return one is other or algebra.holds(one.side * (one.at - other.at), needed)


def _by_order(region: Region, rivals: list[_Bound]) -> Cover | None:
    """By which of two bounds on one side is the tighter. A region keeps only that one, or drops the span's end."""
    for pair in combinations(rivals, 2):
        strict, other = sorted(pair, key=lambda bound: not bound.is_open)
        gap = strict.side * (strict.at - other.at)
        cases = ((Condition(">=", gap), other), (Condition(">", -gap), strict))
        return [_without_bound(region.exchanged([], condition), looser) for condition, looser in cases]
    return None


def _without_bound(region: Region, bound: _Bound) -> Region:
    if bound.source in region.conditions:
        return region.exchanged([bound.source])
    (name,) = bound.source.expr.symbols
    span = region.domain[name]
    wider = replace(span, low=None, low_open=True) if bound.side > 0 else replace(span, high=None, high_open=True)
    return replace(region, domain={**region.domain, name: wider})


def _from_whole_bound(region: Region, name: str, bounds: list[_Bound]) -> Cover | None:
    """A whole symbol has no share of a way, so its other bound stays a condition."""
    whole = next((bound for bound in bounds if bound.at.symbols and region.algebra.span(bound.at).integer), None)
    if whole is None:
        return None
    new, rest = region.fresh("k"), region.exchanged([], *(bound.source for bound in bounds if bound is not whole))
    span = Span(integer=True, low=ONE if whole.is_open else ZERO, low_open=False)
    meaning = whole.side * (symbol(name) - whole.at)
    return [rest.changed(name, whole.at + whole.side * new, {new.name: span}, {new.name: meaning})]


def _in_parts(region: Region) -> Iterator[Cover]:
    """A complex symbol by its real and imaginary part, or by its modulus and angle, if a condition holds those."""
    nodes = walk(*(condition.expr for condition in region.conditions))
    parts = [node for node in nodes if node.op in ("re", "im", "abs", "arg", "conjugate")]
    for name in sorted(
        {name for node in parts for name in node.symbols if name in region.domain and not region.domain[name].real}
    ):
        z, first, second = symbol(name), region.fresh("u"), region.fresh("v")
        if call("abs", z) in parts or call("arg", z) in parts:
            polar = {first.name: WORDS["nonnegative"], second.name: Span(low=-PI, high=PI, high_open=False)}
            meanings = {first.name: call("abs", z), second.name: call("arg", z)}
            yield [region.changed(name, first * call("exp", I * second), polar, meanings)]
        else:
            meanings = {first.name: call("re", z), second.name: call("im", z)}
            yield [region.changed(name, first + I * second, dict.fromkeys(meanings, REAL), meanings)]
        return


def _by_inversion(region: Region, prover: Prover) -> Iterator[Cover]:
    """A symbol x through f(x), where a condition is a polynomial in f(x) and an inverse is proved to give x back."""
    for condition in region.conditions:
        for atom in (node for node in walk(condition.expr) if len(node.args) == 1 and node.op != "neg"):
            (x,), span, new = atom.args, region.algebra.span(atom), region.fresh()
            if x.op != "symbol" or not _coefficients(condition.expr, atom) or region.domain[x.name].integer:
                continue
            for inverse in _likely_inverses(atom, new, region.domain[x.name]) if span.real else ():
                if prover.establish(Goal("=", substitute(inverse, {new.name: atom}), x, region.domain)):
                    yield [region.changed(x.name, inverse, {new.name: span}, {new.name: atom})]
                    break


def _likely_inverses(atom: Expr, new: Expr, span: Span) -> Iterator[Expr]:
    """The cheap functions that undo this one at two points."""
    (name,) = atom.symbols
    cheap = (
        call(f.name, new) for f in RECORDS if isinstance(f, Function) and f.operands == ("x",) and f.cost <= _CHEAP
    )
    points = generic_points({name: span}, 2)
    for inverse in (new**2, *cheap):
        balls = (ball_at(substitute(inverse, {new.name: atom}) - symbol(name), point, 64) for point in points)
        if all(ball.is_finite() and ball.contains(0) for ball in balls):
            yield inverse


def _by_coefficient(region: Region) -> Iterator[Cover]:
    """By whether the coefficient of a symbol is zero, or by its sign."""
    for condition in region.conditions:
        for name in sorted(condition.expr.symbols) if condition.relation != "!=" else ():
            parts = _coefficients(condition.expr, symbol(name))
            if len(parts) != 2 or region.algebra.is_nonzero(parts[1]):
                continue
            zero = region.exchanged([condition], Condition("=", parts[1]), replace(condition, expr=parts[0]))
            if not condition.is_inequality:
                yield [region.exchanged([], Condition("!=", parts[1])), zero]
            elif region.algebra.is_real(parts[1]):
                yield [*(region.exchanged([], Condition(">", side * parts[1])) for side in (1, -1)), zero]


def _by_roots(region: Region) -> Iterator[Cover]:
    """An inequality a x² + c > 0, or one with |x| for x², as bounds on x."""
    for condition in region.conditions:
        for name in sorted(condition.expr.symbols) if condition.is_inequality else ():
            x = symbol(name)
            squared, modulus = _coefficients(condition.expr, x), _coefficients(condition.expr, call("abs", x))
            if region.domain[name].real and len(modulus) == 2:
                halves = [
                    (Condition(sign, side * x), replace(condition, expr=modulus[0] + side * x * modulus[1]))
                    for sign, side in ((">=", 1), (">", -1))
                ]
                yield [region.exchanged([condition], *half) for half in halves]
            elif region.domain[name].real and len(squared) == 3 and all(map(region.algebra.is_real, squared)):
                side = next((side for side in (1, -1) if region.algebra.is_positive(side * squared[2])), None)
                centre = -squared[1] / (2 * squared[2])
                if side and region.algebra.holds(square := centre**2 - squared[0] / squared[2], AT_LEAST_ZERO):
                    root = region.algebra.simplify(call("sqrt", square))
                    ends = [replace(condition, expr=side * (way * (x - centre) - root)) for way in (1, -1)]
                    yield (
                        [region.exchanged([condition], *ends)]
                        if side < 0
                        else [region.exchanged([condition], end) for end in ends]
                    )
