"""High derivatives by Leibniz's rule, which shares all lower ones. The plain rules, repeated, grow exponentially."""

from functools import cache
from math import comb

from emproof.verify.functions.derivative import differentiate
from emproof.verify.language.tree import ZERO, Expr, add, multiply

_PLAIN_ORDERS = 3  # up to here the plain rules give the shorter tree


def nth_derivative(expr: Expr, name: str, order: int, *, real: bool = True) -> Expr:
    """As `differentiate`, `order` times."""
    if order <= _PLAIN_ORDERS:
        for _ in range(order):
            expr = differentiate(expr, name, real=real)
        return expr

    def product(first: Expr, second: Expr, k: int, start: int = 0) -> Expr:
        lefts = ((j, derivative(first, j)) for j in range(start, k + 1))
        return add(*(comb(k, j) * left * derivative(second, k - j) for j, left in lefts if left is not ZERO))

    @cache
    def derivative(node: Expr, k: int) -> Expr:
        if not k or name not in node.symbols:
            return ZERO if k else node
        match node.op, node.args:
            case "add", terms:
                return add(*(derivative(term, k) for term in terms))
            case "neg", (operand,):
                return -derivative(operand, k)
            case "mul", factors if len(factors) > 1:
                half = len(factors) // 2
                return product(multiply(*factors[:half]), multiply(*factors[half:]), k)
            case "div", (top, bottom):
                return (derivative(top, k) - product(bottom, node, k, start=1)) / bottom
        return derivative(differentiate(node, name, real=real), k - 1)

    return [derivative(expr, k) for k in range(order + 1)][-1]  # in turn, so that the recursion stays shallow
