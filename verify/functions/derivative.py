"""Differentiation of expanded trees, by a table of rules."""

from functools import cache

from emproof.verify.errors import Unsettled
from emproof.verify.functions.reading import parse_expression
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
    symbol,
    walk,
)
from emproof.verify.language.vocabulary import NOT_ANALYTIC

# The derivative in the last operand x; n and m are the operands before it. Where there is a choice, the rule is the
# one without a spurious pole at x = 0.
_RULES = {
    "exp": "exp(x)",
    "log": "1/x",
    "sqrt": "1/(2*sqrt(x))",
    "sin": "cos(x)",
    "cos": "-sin(x)",
    "tan": "1/cos(x)^2",
    "cot": "-1/sin(x)^2",
    "sinc": "-jn(1, x)",
    "sinh": "cosh(x)",
    "cosh": "sinh(x)",
    "tanh": "1/cosh(x)^2",
    "asin": "1/sqrt(1 - x^2)",
    "acos": "-1/sqrt(1 - x^2)",
    "atan": "1/(1 + x^2)",
    "asinh": "1/sqrt(1 + x^2)",
    "acosh": "1/(sqrt(x - 1)*sqrt(x + 1))",
    "atanh": "1/(1 - x^2)",
    "erf": "2*exp(-x^2)/sqrt(pi)",
    "erfc": "-2*exp(-x^2)/sqrt(pi)",
    "Si": "sinc(x)",
    "Ci": "cos(x)/x",
    "Cin": "sin(x/2)*sinc(x/2)",
    "Ei": "exp(x)/x",
    "LambertW": "exp(-LambertW(x))/(1 + LambertW(x))",
    "elliptic_k": "(elliptic_e(x) - (1 - x)*elliptic_k(x))/(2*x*(1 - x))",
    "elliptic_e": "(elliptic_e(x) - elliptic_k(x))/(2*x)",
    "besseli": "(besseli(n - 1, x) + besseli(n + 1, x))/2",
    "besselk": "-(besselk(n - 1, x) + besselk(n + 1, x))/2",
    "legendre": "n*(x*legendre(n, x) - legendre(n - 1, x))/(x^2 - 1)",
    "assoc_legendre": "(n*x*assoc_legendre(n, m, x) - (n + m)*assoc_legendre(n - 1, m, x))/(x^2 - 1)",
    **{f: f"({f}(n - 1, x) - {f}(n + 1, x))/2" for f in ("besselj", "bessely", "hankel1", "hankel2")},
    **{f: f"(n*{f}(n - 1, x) - (n + 1)*{f}(n + 1, x))/(2*n + 1)" for f in ("jn", "yn", "hn1", "hn2")},
}
_STEPS = ("sign", "floor")


@cache
def _rule(function: str) -> Expr:
    return parse_expression(_RULES[function])


def differentiate(expr: Expr, name: str, *, real: bool = True) -> Expr:
    """The derivative of an expanded tree, wherever that is differentiable.

    `real` says that the variable is real, so that abs, re, im, arg and conjugate have derivatives too. Raises
    Unsettled where no rule applies. The result may be defined at more points than `expr`, and at fewer.
    """

    @cache
    def slope(node: Expr) -> Expr:
        if name not in node.symbols:
            return ZERO
        if node.op in NOT_ANALYTIC and not real:
            raise Unsettled(f"{node} has no derivative in the complex symbol {name}; declare it real")
        if node.args and node.op not in BINDERS and all(slope(arg) is ZERO for arg in node.args):
            return ZERO
        match node.op, node.args:
            case "pow", (base, _) if base.rational == 0:
                return ZERO
            case "symbol", _:
                return ONE
            case "add", terms:
                return add(*map(slope, terms))
            case "mul", factors:
                return add(*(multiply(*factors[:i], slope(f), *factors[i + 1 :]) for i, f in enumerate(factors)))
            case "neg", (operand,):
                return -slope(operand)
            case "div", (top, bottom):
                return slope(top) / bottom - top * slope(bottom) / bottom**2
            case "pow", (base, power) if name not in power.symbols:
                return power * base ** (power - 1) * slope(base)
            case "pow", (base, power):
                return node * (slope(power) * call("log", base) + power * slope(base) / base)
            case "re" | "im" | "conjugate", (operand,):
                return call(node.op, slope(operand))
            case "abs", (operand,):
                return call("re", call("conjugate", operand) * slope(operand)) / node
            case "arg", (operand,):
                return call("im", slope(operand) / operand)
            case "atan2", (y, x):
                return (x * slope(y) - y * slope(x)) / (x**2 + y**2)
            case "integrate", (body, variable, low, high) if name not in body.symbols - variable.symbols:
                if any(part.op in _STEPS and variable.name in part.symbols for part in walk(body)):
                    raise Unsettled(f"no rule gives the derivative of {node}, whose integrand may jump")
                ends = [(end, sign) for end, sign in ((high, 1), (low, -1)) if not infinite_sign(end)]
                return add(*(sign * substitute(body, {variable.name: end}) * slope(end) for end, sign in ends))
            case "summation", (body, _, low, high) if _is_finite_range(low, high, name):
                return node.with_args((slope(body), *node.args[1:]))
            case "LambertW", (x, branch) if name not in branch.symbols:
                return node / (x * (1 + node)) * slope(x)
            case function, (*orders, x) if function in _RULES and not any(name in n.symbols for n in orders):
                return _outer_derivative(function, orders, x) * slope(x)
        raise Unsettled(f"no rule gives the derivative of {node} in {name}")

    return slope(expr)


def _is_finite_range(low: Expr, high: Expr, name: str) -> bool:
    return not any(infinite_sign(end) or name in end.symbols for end in (low, high))


def _outer_derivative(function: str, orders: list[Expr], x: Expr) -> Expr:
    degree = orders[0].integer if orders else None
    if function == "legendre" and degree is not None and degree >= 0:
        return add(*((2 * k + 1) * call("legendre", k, x) for k in range(degree - 1, -1, -2)))
    at_orders = rewrite(substitute(_rule(function), dict(zip("nm", map(_held, "nm", orders), strict=False))), _tidy)
    return substitute(at_orders, {"x": x, **{f"_{key}": n for key, n in zip("nm", orders, strict=False)}})


def _held(key: str, order: Expr) -> Expr:
    """A numerical order goes in at once, to be folded; any other waits, since it may hold a symbol named x."""
    return order if order.rational is not None else symbol(f"_{key}")


def _tidy(node: Expr) -> Expr:
    """Fold orders such as 0 - 1, and drop terms such as 0*jn(-1, x), which would bring a pole."""
    combine = {"add": add, "mul": multiply}.get(node.op)
    return combine(*node.args) if combine else node
