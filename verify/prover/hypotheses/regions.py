"""A part of a domain in new symbols, with the conditions that those do not yet meet by themselves."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.points import Point
from emproof.verify.algebra.poles import is_defined
from emproof.verify.calculus.forms.punctured import Punctured
from emproof.verify.errors import Unsettled
from emproof.verify.language.domain import Domain
from emproof.verify.language.tree import BINDERS, Expr, call, contains, fresh_symbol, substitute, symbol, walk
from emproof.verify.prover.abbreviation import abbreviate
from emproof.verify.prover.goal import Condition, Goal, known_nonzero
from emproof.verify.prover.polynomials import cancelled
from emproof.verify.prover.witness.candidates import simplest_point


@dataclass(frozen=True)
class Region:
    """The points that `values` reach as their symbols run through `domain` and meet the conditions."""

    domain: Domain
    conditions: tuple[Condition, ...]
    values: Point = field(default_factory=dict)
    """The value, in the new symbols, of each of the user's symbols that is replaced."""
    meanings: Point = field(default_factory=dict)
    """For each new symbol, what it is in the user's."""

    @cached_property
    def algebra(self) -> Algebra:
        return Punctured(self.domain, known_nonzero(self.conditions))

    def fresh(self, stem: str = "t") -> Expr:
        names = map(symbol, (*self.domain, *self.values, *self.meanings))
        return fresh_symbol(stem, *names, *(condition.expr for condition in self.conditions))

    def exchanged(self, old: list[Condition], *new: Condition) -> "Region":
        return replace(self, conditions=(*new, *(each for each in self.conditions if each not in old)))

    def ends_of(self, name: str, value: Expr | None = None) -> list[Condition]:
        """The ends of the symbol's span as conditions on it, or on a value in its place."""
        span, value = self.domain[name], value or symbol(name)
        ends = ((span.low, span.low_open, 1), (span.high, span.high_open, -1))
        return [Condition(">" if is_open else ">=", side * (value - end)) for end, is_open, side in ends if end]

    def changed(self, name: str, value: Expr, spans: Domain | None = None, meanings: Point | None = None) -> "Region":
        """With `value` for the symbol. The caller sees to it that the ends of its span are met, or are conditions."""
        domain = {**self.domain, **(spans or {})}
        algebra, put = Punctured(domain), {name: value}
        conditions = tuple(replace(each, expr=put_in(each.expr, put, algebra)) for each in self.conditions)
        values = {other: put_in(old, put, algebra) for other, old in self.values.items()}
        if name not in self.meanings:
            values[name] = value
        new_meanings = {new: substitute(meaning, self.meanings) for new, meaning in (meanings or {}).items()}
        return Region(domain, conditions, values, self.meanings | new_meanings)

    def solved(self, name: str, value: Expr) -> "Region":
        """With a symbol that an equation gives, and with the conditions that keep its value in its span."""
        span, algebra = self.domain[name], self.algebra
        kept = self.ends_of(name, value)
        if span.real and not algebra.is_real(value):
            kept.append(Condition("=", call("im", value)))
        if span.integer and not algebra.span(value).integer:
            kept.append(Condition("=", value - call("floor", value)))
        return self.exchanged([], *kept).changed(name, value)

    def origin(self, point: Point, names: list[str]) -> Point:
        """The values of the user's symbols at a point of the region."""
        point = simplest_point(self.domain) | point
        return {name: _short(substitute(self.values.get(name, symbol(name)), point)) for name in names}


Cover = list[Region]
"""Regions that together hold every point of another."""


def _short(constant: Expr) -> Expr:
    simple = Algebra({}).simplify(constant)
    with suppress(Unsettled):
        constant = cancelled(constant)
    return min(constant, simple, key=_size)


def _size(expr: Expr) -> int:
    return sum(1 for _ in walk(expr))


def put_in(expr: Expr, values: Point, algebra: Algebra, done: dict[Expr, Expr] | None = None) -> Expr:
    """`substitute`, which also cancels what it can without losing a pole. `done` gets the outcome for each node."""
    done = {} if done is None else done
    if expr not in done:
        if expr.symbols.isdisjoint(values) or not expr.args or expr.op in BINDERS:
            done[expr] = substitute(expr, values)
        else:
            node = expr.with_args(put_in(arg, values, algebra, done) for arg in expr.args)
            is_plain = not contains(node, BINDERS) and all(part.value != "derivative" for part in walk(node))
            simple = _simplified(node, algebra) if is_plain else node
            keeps_poles = simple is not node and is_defined(algebra, node) and is_defined(algebra, simple)
            done[expr] = simple if keeps_poles else node
    return done[expr]


def _simplified(node: Expr, algebra: Algebra) -> Expr:
    """Sines stay sines, since their exponentials would hide signs and bounds."""
    if node.op in ("add", "mul", "div"):
        with suppress(Unsettled):
            return min(cancelled(node), node, key=_size)
    elif any(arg.args for arg in node.args):
        simple = algebra.simplify(node)
        return node if contains(simple, {"exp", "log", "I"} - node.ops) else min(node, simple, key=_size)
    return node


def in_region(goal: Goal, region: Region) -> Goal:
    """The goal in the region's symbols, with the region's conditions as its hypotheses."""
    done: dict[Expr, Expr] = {}
    plain = goal.algebra.on(region.domain)
    left, right, guard, avoided = (
        expr and put_in(expr, region.values, plain, done) for expr in (goal.left, goal.right, goal.guard, goal.avoided)
    )
    assert left and right
    return Goal(
        goal.relation,
        left,
        right,
        region.domain,
        guard,
        goal.rounding,
        as_written=partial(_in_users_symbols, goal, region, done),
        avoided=avoided,
        at_values=None if region.values else goal.at_values,
        hypotheses=region.conditions,
    )


def _in_users_symbols(goal: Goal, region: Region, done: dict[Expr, Expr], exprs: list[Expr]) -> list[Expr]:
    originals = {new: old for old, new in reversed(done.items()) if new.symbols}
    return goal.as_written([substitute(abbreviate(expr, originals), region.meanings) for expr in exprs])
