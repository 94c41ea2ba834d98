"""Arithmetic for lowered trees, which folds zeros and ones but never loses a point where a factor is undefined."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Protocol

from emproof.verify.language.definitions import Definitions
from emproof.verify.language.domain import Domain, Span
from emproof.verify.language.tree import ONE, ZERO, Expr, add, multiply, symbol, walk

_SMOOTH_EVERYWHERE = frozenset(
    "number symbol pi I E EulerGamma add mul neg exp sin cos re im conjugate partial diff order rounded".split()
)


class Facts(Protocol):
    """What exact algebra shows about expanded trees on one domain. False and None mean "not shown"."""

    def simplify(self, expr: Expr) -> Expr: ...
    def is_zero(self, expr: Expr) -> bool: ...
    def is_nonzero(self, expr: Expr) -> bool: ...
    def is_real(self, expr: Expr) -> bool: ...
    def signs(self, expr: Expr) -> frozenset[int] | None: ...
    def span(self, expr: Expr) -> Span: ...


@dataclass(frozen=True)
class Tools:
    """What the lowering needs from the layers above it."""

    expand: Callable[[Expr, Definitions, Domain], Expr]
    differentiate: Callable[[Expr, str, bool], Expr]
    """It takes a tree, the name of a variable, and whether that is real."""
    facts: Callable[[Domain], Facts]
    take_lists: frozenset[str]


@lru_cache(maxsize=1 << 14)
def is_smooth(expr: Expr) -> bool:
    """Whether its form alone shows it to be defined, with all its derivatives, for all values of its symbols."""
    if expr.rational is not None:
        return True
    if expr.op == "div":
        return bool(expr.args[1].rational) and is_smooth(expr.args[0])
    if expr.op == "pow":
        power = expr.args[1].integer
        return (expr.args[0].op == "E" or (power is not None and power >= 0)) and all(map(is_smooth, expr.args))
    return expr.op in _SMOOTH_EVERYWHERE and all(map(is_smooth, expr.args))


def is_smooth_in(expr: Expr, name: str) -> bool:
    """Whether the form shows it to be smooth in one symbol, wherever the parts without that symbol are defined."""

    def simplified(arg: Expr) -> Expr:
        if name in arg.symbols:
            return symbol(name)
        return ONE if arg.rational is None else arg

    def is_smooth_step(node: Expr) -> bool:
        is_whole_power = node.op != "pow" or node.args[1].integer is not None
        return is_whole_power and is_smooth(node.with_args(map(simplified, node.args)))

    return all(is_smooth_step(node) for node in walk(expr) if name in node.symbols)


def times(first: Expr, second: Expr) -> Expr:
    if first.rational == 0 or second.rational == 0:
        return with_poles_of(ZERO, (first, second))
    if first.rational is not None or second.rational is not None:
        other, number = (second, first) if first.rational is not None else (first, second)
        if _is_zero_multiple(other):
            return other
        return multiply(number, other) if other.op != "mul" else _product(number, other)
    return Expr("mul", (first, second))


def _is_zero_multiple(expr: Expr) -> bool:
    return expr.op == "mul" and expr.args[0] is ZERO


def _product(number: Expr, other: Expr) -> Expr:
    """The product without flattening, which would fold away a written zero factor and all beside it."""
    if number is ONE:
        return other
    return -other if number.rational == -1 else Expr("mul", (number, other))


def with_poles_of(value: Expr, dropped: Iterable[Expr]) -> Expr:
    """`value` plus zero times each of `dropped`, so that it is undefined wherever one of them is."""
    doubtful = [part for part in dict.fromkeys(dropped) if not is_smooth(part) and part is not value]
    return add(value, *(part if _is_zero_multiple(part) else Expr("mul", (ZERO, part)) for part in doubtful))


def squared_modulus(value: Expr) -> Expr:
    return value**2 if value.rational is not None else Expr("pow", (Expr("abs", (value,)), ONE + ONE))


def derivative(value: Expr, variable: Expr, order: Expr = ONE) -> Expr:
    """A `diff` node. `expand` writes it out later, so that the verdict is about the derivative as it is written."""
    if variable.name not in value.symbols and order.integer:
        return with_poles_of(ZERO, (value,))
    return Expr("diff", (value, variable, order))
