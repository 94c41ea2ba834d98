"""Trees to text that the parser reads back to the same value."""

from decimal import Decimal, localcontext
from fractions import Fraction

from emproof.verify.language.tree import Expr

_SUM, _PRODUCT, _SIGNED, _POWER, _ATOM = range(5)
_PRECEDENCE = {"add": _SUM, "mul": _PRODUCT, "div": _PRODUCT, "neg": _SIGNED, "pow": _POWER}


def number_text(value: Fraction) -> str:
    """A number node's value, which is whole or came from a decimal."""
    with localcontext(prec=value.numerator.bit_length() + value.denominator.bit_length()):
        return f"{Decimal(value.numerator) / value.denominator:f}"


def _operand(expr: Expr, least: int) -> str:
    return to_text(expr) if _PRECEDENCE.get(expr.op, _ATOM) >= least else f"({to_text(expr)})"


def _term(expr: Expr) -> str:
    if expr.op == "neg":
        return f" - {_operand(expr.args[0], _PRODUCT)}"
    return f" + {_operand(expr, _PRODUCT)}"


def to_text(expr: Expr) -> str:
    match expr.op, expr.args:
        case "number", _:
            assert expr.rational is not None
            return number_text(expr.rational)
        case "symbol", _:
            return expr.name
        case constant, ():
            return constant
        case "add", (first, *rest):
            return _operand(first, _PRODUCT) + "".join(map(_term, rest))
        case "mul", (first, *rest):
            return "*".join([_operand(first, _PRODUCT), *(_operand(factor, _POWER) for factor in rest)])
        case "div", (top, bottom):
            return f"{_operand(top, _PRODUCT)}/{_operand(bottom, _POWER)}"
        case "neg", (operand,):
            return f"-{_operand(operand, _POWER if operand.op == 'neg' else _PRODUCT)}"
        case "pow", (base, exponent):
            return f"{_operand(base, _ATOM)}^{_operand(exponent, _ATOM)}"
        case "integrate" | "summation", (body, variable, low, high):
            return f"{expr.op}({body}, ({variable}, {low}, {high}))"
        case "limit", (body, variable, point) if expr.value:
            return f"limit({body}, {variable}, {point}, '{expr.name}')"
        case "diff", (body, variable, order) if order.integer == 1:
            return f"diff({body}, {variable})"
    return f"{expr.name if expr.op == 'call' else expr.op}({', '.join(map(to_text, expr.args))})"
