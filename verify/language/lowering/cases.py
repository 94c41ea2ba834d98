"""Conditions, as the signs that a difference may take: either chosen case by case, or written with `sign`."""

from collections.abc import Callable, Mapping
from functools import cache

from emproof.verify.language.lowering.scalars import is_smooth, times
from emproof.verify.language.statement import Statement
from emproof.verify.language.tree import BINDERS, ONE, ZERO, Expr, add, call, multiply, symbol

Signs = frozenset[int]
Choices = Mapping[tuple[Expr, Expr], Signs]
"""The signs that the difference of two lowered trees has in one case. If it is complex, -1 and 1 go together."""

ALL_SIGNS = frozenset({-1, 0, 1})
SIGNS = {
    relation: frozenset(signs)
    for relation, signs in {"=": [0], "!=": [-1, 1], "<": [-1], "<=": [-1, 0], ">": [1], ">=": [0, 1]}.items()
}
_RELATIONS = {signs: relation for relation, signs in SIGNS.items()}
_WITHOUT_POLES = frozenset({"abs", "sign", "floor", "sqrt"})


class Split(Exception):
    """The lowering has met a condition that the case so far leaves open. Each of `choices` settles it."""

    def __init__(self, choices: list[Choices]) -> None:
        self.choices = choices


class NoBranch(Exception):
    """No one branch of a Piecewise gives the statement in this case."""


class Uncovered(NoBranch):
    """No condition of a Piecewise holds in this case, so the statement is undefined."""


def conditions(choices: Choices) -> tuple[Statement, ...]:
    return tuple(Statement(_RELATIONS[signs], *pair) for pair, signs in choices.items())


def as_piecewise(node: Expr) -> Expr:
    """KroneckerDelta, and Min or Max, in the form that they abbreviate."""
    first, *rest = node.args
    if node.op == "KroneckerDelta":
        return Expr("Piecewise", (ONE, Expr("relation", node.args, "="), ZERO, Expr("true")))
    other = node.with_args(rest) if len(rest) > 1 else rest[0]
    wins = Expr("relation", (first, other), "<=" if node.op == "Min" else ">=")
    return Expr("Piecewise", (first, wins, other, Expr("true")))


def extreme(op: str, first: Expr, second: Expr) -> Expr:
    gap = call("abs", first - second)
    return (first + second + (gap if op == "Max" else -gap)) / 2


def indicator(relation: str, difference: Expr) -> Expr:
    """1 where `difference relation 0` holds, and otherwise 0."""
    if relation in ("=", "!="):
        unequal = call("abs", call("sign", difference))
        return 1 - unequal if relation == "=" else unequal
    sign = call("sign", difference if relation in (">", "<=") else -difference)
    strict = (call("abs", sign) + sign) / 2
    return strict if relation in ("<", ">") else 1 - strict


def joined(op: str, indicators: list[Expr]) -> Expr:
    return multiply(*indicators) if op == "and" else 1 - multiply(*(1 - each for each in indicators))


def guarded(branch: Expr, active: Expr, is_safe: Callable[[Expr, Expr], bool]) -> Expr:
    """The branch where `active` is 1. Where it is 0, each operand that could meet a pole is 1/2 instead.

    A node stays as it is if `is_safe(node, operand)`.
    """

    @cache
    def visit(node: Expr) -> Expr:
        if is_smooth(node) or node.op in ("diff", "call", "list", *BINDERS):
            return node
        args = list(map(visit, node.args))
        place = 0 if node.op == "pow" else -1
        shape = node.with_args(arg if arg.rational is not None else symbol("x") for arg in args)
        if args and node.op not in _WITHOUT_POLES and not is_smooth(shape) and not is_safe(node, node.args[place]):
            args[place] = add(times(active, args[place]), (1 - active) / 2)
        return node.with_args(args)

    return visit(branch)
