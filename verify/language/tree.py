"""Expressions as unevaluated trees, because sympy's constructors can already evaluate wrongly.

`Expr(op, args)` builds exactly that node. The operators `+ - * / **` also fold rationals, zeros and ones, so they
suit formulas that we build, but not users' text: `0 * (1/0)` would lose its undefined factor.
"""

from __future__ import annotations

import operator
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from functools import lru_cache, reduce
from itertools import count
from typing import TypeAlias
from weakref import WeakValueDictionary

from emproof.verify.language import nodes

BINDERS = frozenset(nodes.BINDING)
_MAX_FOLDED_BITS = 100_000

Operand: TypeAlias = "Expr | int | Fraction"
_interned: WeakValueDictionary[object, Expr] = WeakValueDictionary()
_recent: deque[Expr] = deque(maxlen=50_000)  # keeps short-lived nodes interned: the algebra rebuilds them often


class Expr:
    """One node. Equal trees are the same object, so they compare and hash in constant time.

    `op` is one of the kinds that `nodes` lists, with their operands and values, or the name of a function.
    """

    __slots__ = ("__weakref__", "args", "depth", "op", "ops", "rational", "symbols", "value")
    op: str
    args: tuple[Expr, ...]
    value: Fraction | str | None
    depth: int
    ops: frozenset[str]  # the ops of all nodes of the tree
    symbols: frozenset[str]  # the names of its free symbols
    rational: Fraction | None  # the value, if arithmetic on numbers alone gives it

    def __new__(cls, op: str, args: tuple[Expr, ...] = (), value: Fraction | str | None = None) -> Expr:
        # A pair of integers is quicker to hash than a fraction.
        key = op, args, value if value is None or isinstance(value, str) else value.as_integer_ratio()
        node = _interned.get(key)
        if node is None:
            node = super().__new__(cls)
            node.op, node.args, node.value = op, args, value
            node.depth = 1 + max([arg.depth for arg in args]) if args else 1
            node.ops = _union(frozenset((op,)), [arg.ops for arg in args])
            node.symbols = _free_symbols(node)
            node.rational = _fold(op, args) if value is None or isinstance(value, str) else value
            node = _interned.setdefault(key, node)  # only now, so that no other thread finds it half built
            _recent.append(node)
        return node

    def __reduce__(self) -> tuple[type[Expr], tuple[object, ...]]:
        return Expr, (self.op, self.args, self.value)

    def __repr__(self) -> str:
        from emproof.verify.language.printer import to_message  # late, since the printer builds trees

        return to_message(self)

    @property
    def name(self) -> str:
        assert isinstance(self.value, str)
        return self.value

    @property
    def integer(self) -> int | None:
        return self.rational.numerator if self.rational is not None and self.rational.denominator == 1 else None

    def with_args(self, args: Iterable[Expr]) -> Expr:
        return Expr(self.op, tuple(args), self.value)

    def with_operand(self, index: int, operand: Expr) -> Expr:
        return self.with_args((*self.args[:index], operand, *self.args[index + 1 :]))

    def __add__(self, other: Operand) -> Expr:
        return add(self, other)

    def __radd__(self, other: Operand) -> Expr:
        return add(other, self)

    def __sub__(self, other: Operand) -> Expr:
        return add(self, -wrap(other))

    def __rsub__(self, other: Operand) -> Expr:
        return add(other, -self)

    def __mul__(self, other: Operand) -> Expr:
        return multiply(self, other)

    def __rmul__(self, other: Operand) -> Expr:
        return multiply(other, self)

    def __neg__(self) -> Expr:
        if (value := self.rational) is not None:
            return _rational(-value.numerator, value.denominator)
        return self.args[0] if self.op == "neg" else Expr("neg", (self,))

    def __truediv__(self, other: Operand) -> Expr:
        other = wrap(other)
        if other.rational == 1 or (self.rational == 0 and other.rational != 0):
            return self
        return _folded(Expr("div", (self, other)))

    def __rtruediv__(self, other: Operand) -> Expr:
        return wrap(other) / self

    def __pow__(self, other: Operand) -> Expr:
        if type(other) is int and other == 1:
            return self
        other = wrap(other)
        if other.integer in (0, 1):
            return self if other.integer else ONE
        return _folded(Expr("pow", (self, other)))


def _free_symbols(node: Expr) -> frozenset[str]:
    if node.op == "symbol":
        return frozenset({node.name})
    if node.op in BINDERS:
        body, variable, *ends = node.args
        return (body.symbols - variable.symbols).union(*(end.symbols for end in ends))
    return _union(frozenset(), [arg.symbols for arg in node.args])


def _union(found: frozenset[str], others: list[frozenset[str]]) -> frozenset[str]:
    """The union of all the sets. Mostly one of them holds the rest, and is then reused."""
    for other in others:
        if not other <= found:
            found = other if found <= other else found | other
    return found


def _fold(op: str, args: tuple[Expr, ...]) -> Fraction | None:
    values = [arg.rational for arg in args if arg.rational is not None]
    if not args or len(values) < len(args):
        return None
    sizes = [max(value.numerator.bit_length(), value.denominator.bit_length()) for value in values]
    if sum(sizes) > _MAX_FOLDED_BITS:
        return None
    match op, values:
        case "add", _:
            return sum(values, Fraction(0))
        case "mul", _:
            return reduce(operator.mul, values)
        case "neg", [value]:
            return -value
        case "div", [top, bottom] if bottom:
            return top / bottom
        case "pow", [base, power] if power.denominator == 1 and (base or power >= 0):
            return base ** int(power) if sizes[0] * abs(power) <= _MAX_FOLDED_BITS else None
    return None


def _folded(node: Expr) -> Expr:
    return node if node.rational is None else wrap(node.rational)


def wrap(operand: Operand) -> Expr:
    """A tree unchanged, or a rational as a tree of whole numbers."""
    return operand if isinstance(operand, Expr) else _rational(operand.numerator, operand.denominator)


@lru_cache(maxsize=4096)
def _rational(top: int, bottom: int) -> Expr:
    if top < 0:
        return Expr("neg", (_rational(-top, bottom),))
    if bottom == 1:
        return Expr("number", value=Fraction(top))
    return Expr("div", (_rational(top, 1), _rational(bottom, 1)))


def symbol(name: str) -> Expr:
    return Expr("symbol", value=name)


def call(function: str, *args: Operand) -> Expr:
    return Expr(function, tuple(map(wrap, args)))


def _flatten(op: str, operands: Iterable[Operand]) -> tuple[list[Fraction | int], list[Expr]]:
    numbers, others = [], []
    for operand in operands:  # in one pass, since every engine spends a tenth of its time here
        if not isinstance(operand, Expr):
            numbers.append(operand)
            continue
        for part in operand.args if operand.op == op else (operand,):
            if part.rational is None:
                others.append(part)
            else:
                numbers.append(part.rational)
    return numbers, others


@lru_cache(maxsize=20_000)
def add(*operands: Operand) -> Expr:
    numbers, terms = _flatten("add", operands)
    constant = reduce(operator.add, numbers) if numbers else 0
    if constant or not terms:
        terms.append(wrap(constant))
    return terms[0] if len(terms) == 1 else Expr("add", tuple(terms))


@lru_cache(maxsize=20_000)
def multiply(*operands: Operand) -> Expr:
    numbers, factors = _flatten("mul", operands)
    top, bottom = reduce(operator.mul, numbers).as_integer_ratio() if numbers else (1, 1)
    if not top or not factors:
        return _rational(top, bottom)
    if abs(top) != bottom:
        factors.insert(0, _rational(abs(top), bottom))
    product = factors[0] if len(factors) == 1 else Expr("mul", tuple(factors))
    return product if top > 0 else -product


ZERO, ONE = wrap(0), wrap(1)
PI, I, INFINITY = Expr("pi"), Expr("I"), Expr("oo")


def infinite_sign(expr: Expr) -> int:
    """1 for `oo`, -1 for `-oo`, and 0 for anything else."""
    return -infinite_sign(expr.args[0]) if expr.op == "neg" else int(expr is INFINITY)


def walk(*roots: Expr) -> Iterator[Expr]:
    """Each distinct node once, operands before the nodes that use them."""
    seen: set[Expr] = set()
    stack = [(root, False) for root in reversed(roots)]
    while stack:
        node, operands_done = stack.pop()
        if operands_done:
            yield node
        elif node not in seen:
            seen.add(node)
            stack.append((node, True))
            stack.extend((arg, False) for arg in reversed(node.args))


def contains(expr: Expr, ops: Iterable[str]) -> bool:
    return not expr.ops.isdisjoint(ops)


def outermost_binders(*exprs: Expr) -> list[Expr]:
    """The binders (integrals, sums, limits and so on) that lie inside no other, from left to right."""
    found: dict[Expr, None] = {}
    pending = list(reversed(exprs))
    while pending:
        node = pending.pop()
        if node not in found and contains(node, BINDERS):
            found[node] = None
            pending += () if node.op in BINDERS else reversed(node.args)
    return [node for node in found if node.op in BINDERS]


def rewrite(expr: Expr, rule: Callable[[Expr], Expr]) -> Expr:
    """Apply `rule` to every node, from the leaves up."""
    done: dict[Expr, Expr] = {}
    for node in walk(expr):
        done[node] = rule(node.with_args(done[arg] for arg in node.args))
    return done[expr]


def fresh_symbol(stem: str, *exprs: Expr) -> Expr:
    """A symbol that none of `exprs` uses, free or bound."""
    used = {node.value for node in walk(*exprs)}
    return symbol(next(name for index in count(1) if (name := f"{stem}_{index}") not in used))


def substitute(expr: Expr, values: Mapping[str, Expr]) -> Expr:
    """Replace free symbols, all at once and without folding. `expr` must hold no `diff`: expand it first."""
    done: dict[Expr, Expr] = {}

    def visit(node: Expr) -> Expr:
        if node.symbols.isdisjoint(values):
            return node
        if node not in done:
            if node.op == "symbol":
                done[node] = values[node.name]
            elif node.op in BINDERS:
                body, variable = _substitute_in_body(node, values)
                done[node] = node.with_args((body, variable, *map(visit, node.args[2:])))
            else:
                done[node] = node.with_args(map(visit, node.args))
        return done[node]

    return visit(expr)


def with_other_variable(binder: Expr, taken: Iterable[str]) -> Expr:
    """The same binder, with its variable renamed if it has one of the `taken` names."""
    body, variable, *ends = binder.args
    if variable.name not in (taken := set(taken)):
        return binder
    renamed = fresh_symbol(variable.name, binder, *map(symbol, taken))
    return binder.with_args((substitute(body, {variable.name: renamed}), renamed, *ends))


def _substitute_in_body(binder: Expr, values: Mapping[str, Expr]) -> tuple[Expr, Expr]:
    body, variable = binder.args[:2]
    inner = {name: value for name, value in values.items() if name in body.symbols and name != variable.name}
    if any(variable.name in value.symbols for value in inner.values()):
        renamed = fresh_symbol(variable.name, body, *inner.values())
        return substitute(body, inner | {variable.name: renamed}), renamed
    return substitute(body, inner), variable
