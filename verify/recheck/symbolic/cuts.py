"""Continuation across the cuts of square roots, logarithms and cylinder functions, by exact formulas.

All these cuts lie where an operand is negative. Operands that are positive multiples of each other count as one.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from emproof.verify.language.tree import ONE, PI, ZERO, Expr, I, add, call, multiply, wrap
from emproof.verify.recheck.symbolic.exact import ZeroTest
from emproof.verify.recheck.symbolic.primitives import MAX_ORDER, sign_of, to_primitives, with_logarithm
from emproof.verify.recheck.symbolic.symmetry import POSITIVE, phase
from emproof.verify.recheck.symbolic.trees import rebuilt, varying_nodes

WITH_CUT = frozenset({"sqrt", "log", "bessely", "besselk", "hankel1", "hankel2"})
_FOLDING = {"add": add, "mul": multiply}  # these drop a term or a product that has become 0


class Continuation(NamedTuple):
    function: Expr
    operands: list[Expr]  # those of `cut_operands`, continued likewise


def _has_cut(node: Expr) -> bool:
    return node.op in WITH_CUT and bool(node.args[-1].symbols)


@lru_cache(maxsize=256)
def split_scale(operand: Expr) -> tuple[Expr, Expr]:
    """Write the operand as a positive constant times the rest, and return both."""
    if not operand.symbols:
        return (operand, ONE) if phase(operand) == POSITIVE else (ONE, operand)
    if operand.op == "mul":
        scales, rests = zip(*map(split_scale, operand.args), strict=True)
        return multiply(*scales), multiply(*rests)
    if operand.op == "neg":
        scale, rest = split_scale(operand.args[0])
        return scale, -rest
    if operand.op == "div" and not operand.args[1].symbols and phase(operand.args[1]) == POSITIVE:
        scale, rest = split_scale(operand.args[0])
        return scale / operand.args[1], rest
    return ONE, operand


def cut_operands(function: Expr) -> dict[Expr, list[Expr]]:
    """The operands with a cut, less their scales and inner ones first, each with the nodes that take it."""
    operands: dict[Expr, list[Expr]] = {}
    if not function.ops.isdisjoint(WITH_CUT):
        for node in filter(_has_cut, varying_nodes(function)):
            operands.setdefault(split_scale(node.args[-1])[1], []).append(node)
    return operands


def _sine_ratio(m: int, order: Expr) -> Expr:
    """sin(m pi order)/sin(pi order), which is a polynomial in the cosine."""
    if m < 0:
        return -_sine_ratio(-m, order)
    return m * ONE if m < 2 else 2 * call("cos", PI * order) * _sine_ratio(m - 1, order) - _sine_ratio(m - 2, order)


def _turned(node: Expr, x: Expr, m: int) -> Expr:
    """The node's function at x exp(m pi j), by principal values at x (DLMF 10.11 and 10.34)."""
    if node.op == "sqrt":
        return (ONE, I, -ONE, -I)[m % 4] * call("sqrt", x)
    if node.op == "log":
        return call("log", x) + m * PI * I
    order = node.args[0]

    def rotation(turns: int) -> Expr:
        """exp(j pi turns order)."""
        return call("exp", turns * PI * I * order) if order.integer is None else wrap(sign_of(turns * order.integer))

    def of(name: str) -> Expr:
        return call(name, order, x)

    ratio = _sine_ratio(m, order)
    if node.op == "besselk":
        return to_primitives(rotation(-m) * of("besselk") - PI * I * ratio * of("besseli"))
    if node.op == "bessely":
        return to_primitives(rotation(-m) * of("bessely") + I * (rotation(1) + rotation(-1)) * ratio * of("besselj"))
    if node.op == "hankel1":
        return -_sine_ratio(m - 1, order) * of("hankel1") - rotation(-1) * ratio * of("hankel2")
    return _sine_ratio(m + 1, order) * of("hankel2") + rotation(1) * ratio * of("hankel1")


def continuation(function: Expr, half_turns: Sequence[int]) -> Continuation:
    """The function after its first operands with a cut have made so many half turns round 0.

    One half turn moves the cut to where the operand is positive, so it picks a side of the old cut: 1 keeps the values
    where the operand has Im >= 0, and -1 those where Im < 0.
    """
    groups = cut_operands(function)
    if not any(half_turns):
        return Continuation(function, list(groups))
    turns = {node: m for nodes, m in zip(groups.values(), half_turns, strict=False) for node in nodes}

    def rule(node: Expr, copy: Expr) -> Expr:
        m = turns.get(node)
        return _turned(copy, -copy.args[-1] if m % 2 else copy.args[-1], m) if m else copy

    function, *operands = rebuilt(Expr("list", (function, *groups)), rule).args
    return Continuation(function, operands)


def on_sheet(function: Expr, turns: Sequence[int]) -> Expr:
    """The function after each operand has gone round 0 so many times. One turn changes the sign of a square root."""
    return continuation(function, [2 * turn for turn in turns]).function


def _with_logarithm_shown(node: Expr, logarithm: Expr) -> Expr | None:
    """The node written with `logarithm`, that of its operand less the scale, as its only part with a cut.

    None if its order is no whole number.
    """
    x = node.args[-1]
    scale = split_scale(x)[0]
    if node.op == "log":
        return logarithm if scale is ONE else logarithm + call("log", scale)
    order = node.args[0].integer
    if order is None or abs(order) > MAX_ORDER:
        return None
    return to_primitives(with_logarithm(node.op, order, x, logarithm + call("log", scale / 2)))


def _without_logarithm(expr: Expr, operand: Expr, nodes: list[Expr]) -> Expr:
    """The expression without the logarithm of `operand` if that cancels among `nodes`, and otherwise unchanged."""
    logarithm, is_zero = call("log", operand), ZeroTest()
    shown = {node: _with_logarithm_shown(node, logarithm) or node for node in nodes if node.op != "sqrt"}
    at_zero = {logarithm: ZERO}  # for each node that still holds the logarithm: the same with 0 in its place
    related = {part for part in (operand.args if operand.op == "mul" else (operand,)) if part.symbols}

    def rule(node: Expr, copy: Expr) -> Expr:
        if node in related or not related.isdisjoint(node.args):
            related.add(node)
        else:
            is_zero.keep_whole(node)
        if copy is logarithm or not any(arg in at_zero for arg in copy.args):
            return copy
        args = [at_zero.get(arg, arg) for arg in copy.args]
        plain = _FOLDING[copy.op](*args) if copy.op in _FOLDING else copy.with_args(args)
        if copy.op == "add" and is_zero(Expr("add", (copy, -plain))):
            is_zero.keep_whole(plain)
            return plain
        at_zero[copy] = plain
        return copy

    result = rebuilt(rebuilt(expr, lambda node, copy: shown.get(node, copy)), rule)
    return expr if result in at_zero else result


def without_cancelled_logarithms(expr: Expr) -> Expr:
    """The same function, less each logarithm that provably cancels, as in J(a x) Y(b x) - J(b x) Y(a x)."""
    for operand in reversed(cut_operands(expr)):
        nodes = cut_operands(expr).get(operand, [])
        if sum(node.op != "sqrt" for node in nodes) > 1:
            expr = _without_logarithm(expr, operand, nodes)
    return expr
