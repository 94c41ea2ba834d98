"""Differentiation of expanded trees, by the rules in the records."""

from functools import cache

from emproof.verify.errors import Unsettled
from emproof.verify.functions.formulas import template
from emproof.verify.functions.table import NOT_ANALYTIC, record_of
from emproof.verify.language.tree import (
    BINDERS,
    ONE,
    ZERO,
    Expr,
    add,
    call,
    infinite_sign,
    multiply,
    rewrite,
    substitute,
    walk,
)

_STEPS = ("sign", "floor")


def differentiate(expr: Expr, name: str, *, real: bool = True) -> Expr:
    """The derivative of an expanded tree, wherever that is differentiable.

    `real` says that the variable is real, so that abs, re, im, arg and conjugate have derivatives too. Raises
    Unsettled where no rule applies. The result may be defined at more points than `expr`, and at fewer.
    """

    @cache
    def derivative(node: Expr) -> Expr:
        if name not in node.symbols:
            return ZERO
        if node.op in NOT_ANALYTIC and not real:
            raise Unsettled(f"{node} has no derivative in the complex symbol {name}; declare it real")
        if node.args and node.op not in BINDERS and all(derivative(arg) is ZERO for arg in node.args):
            return ZERO
        match node.op, node.args:
            case "symbol", _:
                return ONE
            case "add", terms:
                return add(*map(derivative, terms))
            case "mul", factors:
                return add(*(multiply(*factors[:i], derivative(f), *factors[i + 1 :]) for i, f in enumerate(factors)))
            case "neg", (operand,):
                return -derivative(operand)
            case "div", (top, bottom):
                return derivative(top) / bottom - top * derivative(bottom) / bottom**2
            case "pow", (base, power) if base.rational == 0:
                # Zero, but undefined where 0^0 = 1 makes a jump. A plain 0/power would be folded away.
                return (node - node) / power
            case "pow", (base, power) if name not in power.symbols:
                return power * base ** (power - 1) * derivative(base)
            case "pow", (base, power):
                return node * (derivative(power) * call("log", base) + power * derivative(base) / base)
            case "re" | "im" | "conjugate", (operand,):
                return call(node.op, derivative(operand))
            case "abs", (operand,):
                return call("re", call("conjugate", operand) * derivative(operand)) / node
            case "arg", (operand,):
                return call("im", derivative(operand) / operand)
            case "integrate", (body, variable, low, high) if name not in body.symbols - variable.symbols:
                if any(part.op in _STEPS and variable.name in part.symbols for part in walk(body)):
                    raise Unsettled(f"no rule gives the derivative of {node}, whose integrand may jump")
                ends = [(end, sign) for end, sign in ((high, 1), (low, -1)) if not infinite_sign(end)]
                return add(*(sign * substitute(body, {variable.name: end}) * derivative(end) for end, sign in ends))
            case "summation", (body, _, low, high) if _is_finite_range(low, high, name):
                return node.with_args((derivative(body), *node.args[1:]))
            case _ if node.op not in BINDERS and (total := by_chain_rule(node)) is not None:
                return total
        raise Unsettled(f"no rule gives the derivative of {node} in {name}")

    def by_chain_rule(node: Expr) -> Expr | None:
        total = ZERO
        for index, arg in enumerate(node.args):
            if derivative(arg) is not ZERO:
                if (outer := partial_derivative(node, index)) is None:
                    return None
                total += outer * derivative(arg)
        return total

    return derivative(expr)


def _is_finite_range(low: Expr, high: Expr, name: str) -> bool:
    return not any(infinite_sign(end) or name in end.symbols for end in (low, high))


def partial_derivative(node: Expr, index: int) -> Expr | None:
    """The derivative in one operand, by the rule in the function's record; None if there is none."""
    if node.op == "partial":  # an undefined function, whose orders follow its arguments
        order = index + len(node.args) // 2
        return node.with_operand(order, node.args[order] + 1)
    function = record_of(node)
    rule = function.derivatives.get(function.operands[index]) if function.derivatives else None
    if not isinstance(rule, str):
        return rule and rule(*node.args)
    operands = dict(zip(function.operands, node.args, strict=True))
    numbers = {
        name: arg for name, arg in operands.items() if arg.rational is not None and name != function.operands[index]
    }
    return substitute(rewrite(substitute(template(rule), numbers), _tidy), operands)


def _tidy(node: Expr) -> Expr:
    """Fold orders such as 0 - 1, and drop terms such as 0*jn(-1, x), which would bring a pole."""
    combine = {"add": add, "mul": multiply}.get(node.op)
    return combine(*node.args) if combine else node
