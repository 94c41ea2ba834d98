"""Removal of a square root in which a function is even, so that its cut is no obstacle.

With s = sqrt(w), each part of the function is written as A + B s, where A and B are free of s. Where B is 0, the
part is A, and where A is 0, the root is a mere factor. Each part is tested by itself, so the cost is linear in the
layers of a stack.
"""

from fractions import Fraction
from functools import reduce

from emproof.verify.language.tree import ONE, ZERO, Expr, add, call, multiply
from emproof.verify.recheck.symbolic.exact import ZeroTest
from emproof.verify.recheck.symbolic.trees import rebuilt, varying_nodes

Pair = tuple[Expr, Expr]  # A and B


def _times(left: Expr, right: Expr) -> Expr:
    if left is ZERO or right is ZERO:
        return ZERO
    return right if left is ONE else left if right is ONE else left * right


def _product(left: Pair, right: Pair, w: Expr) -> Pair:
    (a, b), (c, d) = left, right
    if b is ZERO or d is ZERO:
        return _times(a, c), _times(a, d) if b is ZERO else _times(b, c)
    return _times(a, c) + multiply(b, d, w), _times(a, d) + _times(b, c)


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
    """A and B for exp, sin or cos of a + b s."""
    a, b = operand
    quarter_square = (1 if function == "exp" else -1) * b**2 * w / 4
    even, odd = call("hyp0f1", Fraction(1, 2), quarter_square), b * call("hyp0f1", Fraction(3, 2), quarter_square)
    exp, sin, cos = (ONE, ZERO, ONE) if a is ZERO else (call(name, a) for name in ("exp", "sin", "cos"))
    value, slope = {"exp": (exp, exp), "sin": (sin, cos), "cos": (cos, -sin)}[function]
    return value * even, slope * odd


def _split(node: Expr, args: list[Pair], w: Expr) -> Pair | None:
    """A and B of a node from those of its operands, or None for a function without a rule."""
    if all(b is ZERO for _, b in args):
        return node.with_args(a for a, _ in args), ZERO
    match node.op, args:
        case "add", _:
            return add(*(a for a, _ in args)), add(*(b for _, b in args))
        case "mul", _:
            return reduce(lambda left, right: _product(left, right, w), args)
        case "neg", [(a, b)]:
            return -a, -b
        case "div", [(a, b), (c, d)] if d is ZERO:
            return a / c, b / c
        case "div", [top, bottom]:
            return _product(top, _power(bottom, -1, w), w)
        case "pow", [base, (exponent, _)] if exponent.integer is not None:
            return _power(base, exponent.integer, w)
        case "exp" | "sin" | "cos", [operand]:
            return _addition_theorem(node.op, operand, w)
    return None


def _without_root(expr: Expr, root: Expr, is_zero: ZeroTest) -> Expr:
    pairs: dict[Expr, Pair | None] = {root: (ZERO, ONE)}

    def rule(node: Expr, copy: Expr) -> Expr:
        if node is root or not any(arg in pairs for arg in node.args):
            is_zero.keep_whole(node)
            return node
        args = [pair for arg in node.args if (pair := pairs.get(arg, (arg, ZERO)))]
        pairs[node] = pair = _split(node, args, root.args[0]) if len(args) == len(node.args) else None
        if pair is None:
            return copy
        even, odd = pair
        if odd is ZERO or (even is not ZERO and is_zero(odd)):
            pairs[node] = even, ZERO
            is_zero.keep_whole(even)
            return even
        if even is ZERO or is_zero(even):
            pairs[node] = ZERO, odd
            is_zero.keep_whole(odd)
            return odd * root
        return copy

    return rebuilt(expr, rule)


def without_even_roots(expr: Expr) -> Expr:
    """The same function, with each square root removed from its even parts and factored out of its odd parts."""
    is_zero, treated = ZeroTest(), set[Expr]()
    while roots := [node for node in varying_nodes(expr) if node.op == "sqrt" and node not in treated]:
        treated.add(roots[-1])
        expr = _without_root(expr, roots[-1], is_zero)
    return expr
