"""The exact points at which a goal is attacked: small ones, extreme ones, and those that its own text points to."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import chain, islice, product
from random import Random

from emproof.verify.algebra.points import Point, contains_value, first_integers, generic_points
from emproof.verify.balls.evaluate import exact_fraction
from emproof.verify.calculus.enclosures import ball_at
from emproof.verify.calculus.forms.polynomials import partial_fractions
from emproof.verify.errors import Unsettled
from emproof.verify.functions.formulas import basic_form
from emproof.verify.functions.reading import parse_expression
from emproof.verify.functions.table import record_of
from emproof.verify.language.domain import Domain, Span
from emproof.verify.language.tree import (
    BINDERS,
    PI,
    Expr,
    call,
    contains,
    substitute,
    symbol,
    walk,
    wrap,
)
from emproof.verify.prover.goal import Goal

_PLAIN = [parse_expression(text) for text in "1 0 -1 I -I 2 1/2 -2 -1/2 pi/2 pi -pi/2 -pi 3 4 2*I -2*I".split()]
_FURTHER = [
    parse_expression(text)
    for text in (
        "1/4 3/4 1/3 3/2 pi/4 3*pi/2 2*pi -2*pi 5 -4 7 10 -10 1+I -1+I -1-I 1-I pi*I -pi*I pi*I/2 4*I 7*I -7*I"
    ).split()
]
_SCALES = (1, 2, 3, 4, 6, 8, 10, 12, 15, 20, 30, 50, 100)
_COSTLY, _VERY_COSTLY = 20, 1000  # the cost grows with an order; a whole series is summed
_MANY_COSTLY = 600
_MAX_COSTLY_SCALE = 2
# For logarithms and tiny powers, which no power of ten moves far enough.
_EXPONENTIALS = [
    sign * call("exp", side * 10**power) for power in (3, 7, 12, 50) for side in (1, -1) for sign in (1, -1)
]
_LONG_SUMS = [wrap(10**power) for power in (3, 6, 12, 50)]
_MAX_TEXT_VALUES = 12
_ALONG_CUTS = [parse_expression(text) for text in "-2 2 2*I -2*I".split()]
_SLOPE_AT, _SLOPE_BITS, _MAX_CONVERGENT = 10**60, 1024, 10**30


def is_slow(expr: Expr) -> bool:
    """Whether one ball takes milliseconds or more."""
    return contains(expr, BINDERS) or any(record_of(node).cost >= _VERY_COSTLY for node in walk(expr))


def costly_operands(node: Expr) -> list[Expr]:
    """The operands whose size decides how long a ball of the node takes, such as an order."""
    function = record_of(node)
    if function.cost < _COSTLY or not node.args:
        return []
    return [arg for index, arg in enumerate(node.args) if function.cost >= _VERY_COSTLY or index != function.argument]


def _inside(span: Span, values: Iterable[Expr]) -> list[Expr]:
    return [value for value in dict.fromkeys(values) if contains_value(span, value)]


def _ends(span: Span) -> list[Expr]:
    return [end for end in (span.low, span.high) if end is not None]


def _plain_values(span: Span) -> list[Expr]:
    if span.integer:
        return first_integers(span, 6)
    middle = [(span.low + span.high) / 2] if span.low and span.high else []
    return _inside(span, [*_PLAIN, *_ends(span), *middle])


def _extreme_values(span: Span, costly: bool) -> list[Expr]:
    """Values far out, close to zero and close to each end."""
    scales = [10**power for power in _SCALES if not costly or power <= _MAX_COSTLY_SCALE]
    parities = (0, 1) if span.integer else (0,)
    far = [wrap(sign * (scale + odd)) for scale in scales for sign in (1, -1) for odd in parities]
    near = (end + Fraction(sign, 10**power) for power in _SCALES for end in (wrap(0), *_ends(span)) for sign in (1, -1))
    whole = first_integers(span, 16 if costly else 64) if span.integer else []
    return _inside(span, [*whole, *_FURTHER, *far, *([] if span.integer else near), *([] if costly else _ends(span))])


def _combinations(values: dict[str, list[Expr]], count: int) -> Iterator[Point]:
    """All combinations of the values if they are few, and else the first ones and seeded others."""
    random = Random(0)
    lists = list(values.values())
    first = islice(product(*(options[:3] for options in lists)), count // 3)
    if len(everything := list(islice(product(*lists), count + 1))) <= count:
        rest: Iterable[Sequence[Expr]] = everything
    else:
        rest = ([random.choice(options) for options in lists] for _ in range(count))
    for chosen in islice(dict.fromkeys(map(tuple, chain(first, rest))), count):
        yield dict(zip(values, chosen, strict=True))


def simplest_point(domain: Domain) -> Point:
    (generic,) = generic_points(domain, 1)
    return {name: next(iter(_plain_values(span)), generic[name]) for name, span in domain.items()}


def plain_points(goal: Goal) -> list[Point]:
    """Small numbers, ends, points on the cuts, and seeded ones."""
    domain = goal.used_domain
    if not domain:
        return [{}]
    slow = contains(goal.difference, BINDERS)
    generic = generic_points(domain, 2 if slow else 6)
    values = {name: _plain_values(span) or [generic[0][name]] for name, span in domain.items()}
    return [*_combinations(values, 6 if slow else 40), *generic]


def further_points(goal: Goal) -> Iterator[Point]:
    """A wider search, with one symbol after another at its extremes."""
    domain = goal.used_domain
    if not domain:
        return
    slow = contains(goal.difference, BINDERS)
    # With many symbols in costly functions, the combinations take half a minute and add little to the plain ones.
    cost = sum(record_of(node).cost for node in walk(goal.difference) if costly_operands(node))
    few = slow or (len(domain) > 3 and cost >= _MANY_COSTLY)
    generic = generic_points(domain, 6 if few else 60, seed=1)
    orders = [order for node in walk(goal.difference) for order in costly_operands(node)]
    costly = {name for name in domain if slow or any(name in order.symbols for order in orders)}
    plain = {name: _plain_values(span) or [generic[0][name]] for name, span in domain.items()}
    extreme = {name: _extreme_values(span, name in costly) for name, span in domain.items()}
    yield from _combinations(plain, 20 if few else 400)
    yield from generic
    for name in domain:
        near_ends = [end + Fraction(sign, 1000) for end in _ends(domain[name]) for sign in (1, -1)]
        near_ends += [end / 2 for end in _ends(domain[name]) if end.rational and abs(end.rational) < Fraction(1, 1000)]
        for value in [*extreme[name][:12], *_inside(domain[name], near_ends)] if few else extreme[name]:
            yield generic[0] | {name: value}
    if len(domain) > 1 and not few:
        yield from _combinations({name: plain[name] + extreme[name] for name in domain}, 300)
    for name, span in domain.items():
        special = _inside(span, _values_in_text(goal, name))[:_MAX_TEXT_VALUES]
        if not span.real and not slow:  # a cut that starts at such a value runs parallel to an axis
            special += [place + step for place in special for step in _ALONG_CUTS]
        if name not in costly:
            special += _inside(span, _near_misses(goal.difference, generic[0], name) if span.integer else _EXPONENTIALS)
        elif not any(name in order.symbols for order in orders) and _only_ends_sums(goal.difference, name):
            special += _inside(span, _LONG_SUMS)
        yield from (generic[0] | {name: value} for value in special)


def _values_in_text(goal: Goal, name: str) -> Iterator[Expr]:
    """The zeros of the polynomials in this symbol alone, and for a whole one, the other whole numbers in the text."""
    for node in walk(goal.difference):
        if node.op == "add" and node.symbols == {name}:
            with suppress(Unsettled):
                yield from (pole.root for pole in partial_fractions(1 / node, name, goal.algebra).poles)
    if goal.domain[name].integer:
        numbers = (node for node in walk(goal.difference) if node.op == "number" and 3 < (node.integer or 0) <= 1000)
        yield from (number + step for number in numbers for step in (0, -1, 1))


def _only_ends_sums(expr: Expr, name: str) -> bool:
    binders = [node for node in walk(expr) if node.op in BINDERS and name in node.symbols]
    return bool(binders) and all(node.op == "summation" and name not in node.args[0].symbols for node in binders)


def _near_misses(expr: Expr, point: Point, name: str) -> Iterator[Expr]:
    """The whole n that bring the operand of a floor closest to an integer, or that of a sine to a quarter turn.

    They are the denominators of the convergents of its slope in n.
    """
    forms = (form for node in walk(expr) if node.args and (form := basic_form(node)))
    for node in walk(expr, *(form for form in forms if form.op == "div")):
        if node.op in ("floor", "sin", "cos") and name in node.symbols:
            operand = node.args[0] / (1 if node.op == "floor" else PI / 2)
            step = substitute(operand, {name: symbol(name) + 1}) - operand
            slope = ball_at(step, point | {name: wrap(_SLOPE_AT)}, _SLOPE_BITS).real
            if not abs(slope) < _MAX_CONVERGENT or not abs(slope) * _MAX_CONVERGENT > 1:
                continue
            rest, before, denominator = exact_fraction(slope) % 1, 0, 1
            while rest and denominator < _MAX_CONVERGENT:
                whole, rest = divmod(1 / rest, 1)
                before, denominator = denominator, whole * denominator + before
                yield from map(wrap, (denominator, -denominator) if denominator < _MAX_CONVERGENT else ())
