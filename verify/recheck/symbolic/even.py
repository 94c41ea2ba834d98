"""Removal of a square root in which a function is even, so that its cut is no obstacle.

With s = sqrt(w), each part of the function is written as A + B s, where A and B are free of s. If B is 0 for the
whole, the function is A.
"""

from fractions import Fraction
from functools import reduce

from emproof.verify.language.tree import ONE, ZERO, Expr, add, call
from emproof.verify.recheck.symbolic.exact import is_zero
from emproof.verify.recheck.symbolic.primitives import varying_nodes

Pair = tuple[Expr, Expr]


def _product(left: Pair, right: Pair, w: Expr) -> Pair:
    (a, b), (c, d) = left, right
    return a * c + b * d * w, a * d + b * c


def _power(base: Pair, exponent: int, w: Expr) -> Pair:
    a, b = base
    if b is ZERO:
        return a**exponent, ZERO
    if a is ZERO:
        whole = b**exponent * w ** (exponent // 2)
        return (ZERO, whole) if exponent % 2 else (whole, ZERO)
    if exponent < 0:
        norm = a**2 - b**2 * w
        return _power((a / norm, -b / norm), -exponent, w)
    if exponent <= 1:
        return base if exponent else (ONE, ZERO)
    square = _power(_product(base, base, w), exponent // 2, w)
    return _product(square, base, w) if exponent % 2 else square


def _addition_theorem(function: str, operand: Pair, w: Expr) -> Pair:
    a, b = operand
    quarter_square = (1 if function == "exp" else -1) * b**2 * w / 4
    even, odd = call("hyp0f1", Fraction(1, 2), quarter_square), b * call("hyp0f1", Fraction(3, 2), quarter_square)
    exp, sin, cos = (ONE, ZERO, ONE) if a is ZERO else (call(name, a) for name in ("exp", "sin", "cos"))
    value, slope = {"exp": (exp, exp), "sin": (sin, cos), "cos": (cos, -sin)}[function]
    return value * even, slope * odd


def _split(node: Expr, args: list[Pair], w: Expr) -> Pair | None:
    if all(b is ZERO for _, b in args):
        return node.with_args(a for a, _ in args), ZERO
    match node.op, args:
        case "add", _:
            return add(*(a for a, _ in args)), add(*(b for _, b in args))
        case "mul", _:
            return reduce(lambda left, right: _product(left, right, w), args)
        case "neg", [(a, b)]:
            return -a, -b
        case "div", [top, bottom]:
            return _product(top, _power(bottom, -1, w), w)
        case "pow", [base, (exponent, _)] if exponent.integer is not None:
            return _power(base, exponent.integer, w)
        case "exp" | "sin" | "cos", [operand]:
            return _addition_theorem(node.op, operand, w)
    return (node.with_args(a for a, _ in args), ZERO) if all(is_zero(b) for _, b in args) else None


def _without(expr: Expr, root: Expr) -> Expr | None:
    done: dict[Expr, Pair] = {root: (ZERO, ONE)}
    for node in varying_nodes(expr):
        if node is not root:
            pair = _split(node, [done.get(arg, (arg, ZERO)) for arg in node.args], root.args[0])
            if pair is None:
                return None
            done[node] = pair
    even, odd = done.get(expr, (expr, ZERO))
    return even if is_zero(odd) else None


def without_even_roots(expr: Expr) -> Expr:
    """The same function of primitives, less each square root whose sign provably does not matter."""
    for root in reversed([node for node in varying_nodes(expr) if node.op == "sqrt"]):
        expr = _without(expr, root) or expr
    return expr
