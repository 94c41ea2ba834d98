"""Trees to text that the parser reads back to the same value."""

from collections.abc import Callable, Collection, Iterable
from decimal import Decimal, localcontext
from fractions import Fraction

from emproof.verify.language import nodes
from emproof.verify.language.tree import ONE, Expr, call, rewrite, symbol

_OR, _AND, _SUM, _PRODUCT, _SIGNED, _POWER, _ATOM = range(7)
_PRECEDENCE = {"or": _OR, "and": _AND, "add": _SUM, "mul": _PRODUCT, "div": _PRODUCT, "neg": _SIGNED, "pow": _POWER}

REGROUP: dict[str, Callable[[tuple[Expr, ...]], tuple[Expr, ...]]] = {}
"""For a function whose lists `expand` flattens: what puts its operands back in lists. Its record registers it."""


def number_text(value: Fraction) -> str:
    """The exact decimal of a number node's value, which is whole or came from a decimal."""
    with localcontext(prec=value.numerator.bit_length() + value.denominator.bit_length()):
        return f"{Decimal(value.numerator) / value.denominator:f}"


def to_text(expr: Expr, taken: Collection[str] = ()) -> str:
    """The text of a tree, for the parser. `taken` has the user's names, among which I and E hide the constants."""
    if "diff" in expr.ops:
        expr = rewrite(expr, _with_explicit_order)
    return to_message(expr, taken)


def to_message(expr: Expr, taken: Collection[str] = ()) -> str:
    """As `to_text`, but with the usual `diff(f, x, n)`, which reads back only where n is declared whole."""
    spellings = {"I": symbol("1j"), "E": call("exp", ONE)}
    hidden = {name for name in spellings if name in expr.ops and (name in expr.symbols or name in taken)}
    return _text(rewrite(expr, lambda node: spellings[node.op] if node.op in hidden else node) if hidden else expr)


def _with_explicit_order(node: Expr) -> Expr:
    """`diff(f, (x, n))`, which cannot be taken for a derivative in x and in n."""
    if node.op != "diff" or node.args[2].op != "symbol":
        return node
    return node.with_args((node.args[0], symbol(f"({_listed(node.args[1:])})"), ONE))


def _operand(expr: Expr, least: int) -> str:
    return _text(expr) if _PRECEDENCE.get(expr.op, _ATOM) >= least else f"({_text(expr)})"


def _term(expr: Expr) -> str:
    if expr.op == "neg":
        return f" - {_operand(expr.args[0], _PRODUCT)}"
    return f" + {_operand(expr, _PRODUCT)}"


def _listed(exprs: Iterable[Expr]) -> str:
    return ", ".join(map(_text, exprs))


def _text(expr: Expr) -> str:
    match expr.op, expr.args:
        case "number", _:
            assert expr.rational is not None
            return number_text(expr.rational)
        case "symbol", _:
            return expr.name
        case "list" | "matrix", items:
            return f"[{_listed(items)}]"
        case constant, ():
            return nodes.SPELLED.get(constant, constant)
        case "add", (first, *rest):
            return _operand(first, _PRODUCT) + "".join(map(_term, rest))
        case "mul", (Expr(op="number") as number, Expr(value="1j")):
            return f"{_text(number)}j"
        case "mul", (first, *rest):
            return "*".join([_operand(first, _PRODUCT), *(_operand(factor, _POWER) for factor in rest)])
        case "div", (top, bottom):
            return f"{_operand(top, _PRODUCT)}/{_operand(bottom, _POWER)}"
        case "neg", (operand,):
            return f"-{_operand(operand, _POWER if operand.op == 'neg' else _PRODUCT)}"
        case "pow", (base, exponent):
            return f"{_operand(base, _ATOM)}^{_operand(exponent, _ATOM)}"
        case binder, (body, variable, low, high) if binder in nodes.BINDING:
            return f"{binder}({_text(body)}, ({_listed((variable, low, high))}))"
        case "limit", operands if expr.value:
            return f"limit({_listed(operands)}, '{expr.name}')"
        case "derivative", (body, variable, point, order):
            written = Expr("diff", (body, variable, order))
            return _text(written if point is variable else Expr("limit", (written, variable, point)))
        case "diff", (body, variable, order) if order.integer == 1:
            return f"diff({_listed((body, variable))})"
        case name, operands if name in REGROUP:
            return f"{name}({_listed(REGROUP[name](operands))})"
    return _text_of_other(expr)


def _text_of_other(expr: Expr) -> str:
    match expr.op, expr.args:
        case "quantity", (magnitude,):
            return f"{_operand(magnitude, _ATOM)}[{expr.name}]"
        case "rounded", _:
            return f"rounded({expr.name})"
        case "entry", (base, *indices):
            return f"{_operand(base, _ATOM)}[{_listed(indices)}]"
        case "relation", (left, right):
            return f"{_text(left)} {expr.name} {_text(right)}"
        case "and" | "or", conditions:
            return f" {expr.op} ".join(_operand(condition, _AND) for condition in conditions)
        case "Piecewise", args:
            pairs = (f"({_listed(pair)})" for pair in zip(args[::2], args[1::2], strict=True))
            return f"Piecewise({', '.join(pairs)})"
        case "partial", args:
            arguments, orders = args[: len(args) // 2], [order.integer or 0 for order in args[len(args) // 2 :]]
            if len(orders) > 1 and any(orders):
                return f"{expr.name}^({', '.join(map(str, orders))})({_listed(arguments)})"
            return expr.name + "'" * orders[0] + f"({_listed(arguments)})"
    name = expr.name if expr.op in ("call", "apply") else nodes.SPELLED.get(expr.op, expr.op)
    return f"{name}({_listed(expr.args)})"
