"""Every analytic function of the language in terms of a few that have no poles.

Beside arithmetic, exp, log, sqrt, sin, cos and the special functions that stay as they are, these are:

- `hyp0f1(b, w)`, the sum of w^k / ((b)_k k!), which holds the Bessel functions that are regular at 0;
- `outgoing(n, x)`, the entire function x^(n+1) hn2(n, x);
- `neumann(n, w)`, the entire function that is left of Y and K of whole order without their logarithm;
- `rgamma(x)`, the reciprocal of gamma;
- `determinant(a11, a12, ...)`, of the entries row by row.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import cache
from math import comb, factorial, perm, prod

from emproof.verify.errors import InputError
from emproof.verify.functions.expand import expand
from emproof.verify.functions.reading import parse_expression
from emproof.verify.functions.table import NOT_ANALYTIC
from emproof.verify.language.tree import BINDERS, ONE, PI, Expr, I, add, call, multiply, substitute, wrap
from emproof.verify.recheck.symbolic.trees import quoted

MAX_POWER = 10_000
MAX_ORDER = 2000  # also the most terms of a sum
CYLINDER = frozenset({"besselj", "besseli", "bessely", "besselk", "hankel1", "hankel2"})
_HALF = Fraction(1, 2)
ARITHMETIC = frozenset({"symbol", "add", "mul", "neg", "div", "pow", "determinant"})
PRIMITIVES = ARITHMETIC | CYLINDER | {"exp", "log", "sqrt", "sin", "cos", "hyp0f1", "outgoing", "neumann", "rgamma"}
Definer = Callable[[Expr], Expr | None]  # a function in terms of simpler ones, or None for one that stays
_SPHERICAL = {"jn": "besselj", "yn": "bessely", "hn1": "hankel1", "hn2": "hankel2"}
# The derivatives of jn and hn1 at x, and of jn at m x.
_DJ, _DH, _DJ_INSIDE = (
    "(jn(n-1, x) - n*jn(n, x)/x)",
    "(hn1(n-1, x) - n*hn1(n, x)/x)",
    "(jn(n-1, m*x) - n*jn(n, m*x)/m/x)",
)

# Each formula has exactly the cuts of the principal branch. Its operand is x, unless `_OPERANDS` names several.
_FORMULAS = {
    "tan": "sin(x)/cos(x)",
    "cot": "cos(x)/sin(x)",
    "sinh": "(exp(x) - exp(-x))/2",
    "cosh": "(exp(x) + exp(-x))/2",
    "tanh": "sinh(x)/cosh(x)",
    "coth": "cosh(x)/sinh(x)",
    "sinc": "jn(0, x)",
    "asin": "-I*log(I*x + sqrt(1 - x^2))",
    "acos": "pi/2 - asin(x)",
    "atan": "I*(log(1 - I*x) - log(1 + I*x))/2",
    "asinh": "log(x + sqrt(1 + x^2))",
    "acosh": "log(x + sqrt(x + 1)*sqrt(x - 1))",
    "atanh": "(log(1 + x) - log(1 - x))/2",
    "acot": "atan(1/x)",
    "acoth": "atanh(1/x)",
    "factorial": "gamma(x + 1)",
    "binomial": "gamma(n + 1)/gamma(x + 1)/gamma(n - x + 1)",
    "mie_a": f"(m*jn(n, m*x)*{_DJ} - jn(n, x)*{_DJ_INSIDE})/(m*jn(n, m*x)*{_DH} - hn1(n, x)*{_DJ_INSIDE})",
    "mie_b": f"(jn(n, m*x)*{_DJ} - m*jn(n, x)*{_DJ_INSIDE})/(jn(n, m*x)*{_DH} - m*hn1(n, x)*{_DJ_INSIDE})",
}
_OPERANDS = {"binomial": "nx", "mie_a": "nmx", "mie_b": "nmx"}  # the Mie coefficients of layers have more


@cache
def _formula(name: str) -> Expr:
    return expand(parse_expression(_FORMULAS[name]))


def _integer_up_to(operand: Expr, limit: int, what: str) -> int | None:
    """The operand as an integer, or None if it is none. Refuses one past the limit."""
    if operand.integer is not None and abs(operand.integer) > limit:
        raise InputError(f"the {what} {operand} is past the limit of {limit}")
    return operand.integer


def _power(base: Expr, exponent: Expr) -> Expr | None:
    """A power in terms of positive whole powers, sqrt, exp and log; None if it is a positive whole power."""
    if (whole := _integer_up_to(exponent, MAX_POWER, "exponent")) is not None:
        if whole == 0:
            return Expr("div", (base, base))
        if whole < 0:
            return Expr("div", (ONE, base**-whole))
        return base if whole == 1 else None
    if exponent.rational is not None and exponent.rational.denominator == 2:
        return call("sqrt", base) ** (2 * exponent.rational)
    return call("exp", exponent * call("log", base))


def _spherical(name: str, order: Expr, x: Expr) -> Expr:
    n = _integer_up_to(order, MAX_ORDER, "order")
    if n is None:
        return call("sqrt", PI / 2) * call(_SPHERICAL[name], order + _HALF, x) / call("sqrt", x)
    sign = sign_of(n)
    if name == "yn":
        return I * (call("hn2", n, x) - call("jn", n, x)) if n >= 0 else -sign * call("jn", -n - 1, x)
    if name == "hn1":
        return sign * call("hn2", n, -x)
    if n < 0:
        return sign * call("yn", -n - 1, x) if name == "jn" else sign * I * call("hn2", -n - 1, x)
    if name == "jn":
        return x**n * call("hyp0f1", n + 3 * _HALF, -(x**2) / 4) / prod(range(1, 2 * n + 2, 2))
    return call("outgoing", n, x) / x ** (n + 1)


def _regular_bessel(sign: int, order: Expr, x: Expr) -> Expr:
    """J for a sign of -1, and I for +1."""
    n = _integer_up_to(order, MAX_ORDER, "order")
    if n is None:
        return x**order * call("hyp0f1", order + 1, sign * x**2 / 4) / (wrap(2) ** order * call("gamma", order + 1))
    mirror = sign if n < 0 and n % 2 else 1
    return mirror * (x / 2) ** abs(n) * call("hyp0f1", abs(n) + 1, sign * x**2 / 4) / factorial(abs(n))


def sign_of(exponent: int) -> int:
    """(-1)^exponent."""
    return -1 if exponent % 2 else 1


def neumann_coefficient(n: int, k: int) -> Fraction:
    """The coefficient of w^k in `neumann(n, w)`: DLMF 10.8.1 and 10.31.1, with harmonic numbers for digammas."""
    if k < n:
        return Fraction((-1) ** k * factorial(n - k - 1), factorial(k))
    return sign_of(n) * (_harmonic(k) + _harmonic(k - n)) / (factorial(k) * factorial(k - n))


@cache
def _harmonic(k: int) -> Fraction:
    return sum((Fraction(1, j) for j in range(1, k + 1)), Fraction(0))


def with_logarithm(name: str, order: int, x: Expr, logarithm: Expr) -> Expr:
    """Y, K or a Hankel function of whole order, in terms of entire functions and `logarithm`, which is log(x/2)."""
    n, sign = abs(order), 1 if name == "besselk" else -1
    regular = _regular_bessel(sign, wrap(n), x)
    singular = (logarithm + Expr("EulerGamma")) * regular
    rest = call("neumann", n, sign * x**2 / 4) / (x / 2) ** n
    if name == "besselk":
        return rest / 2 + sign_of(n + 1) * singular
    y = (2 * singular - rest) / PI
    value = y if name == "bessely" else regular + (I if name == "hankel1" else -I) * y
    return sign_of(min(order, 0)) * value


def _legendre(degree: Expr, order: Expr, x: Expr) -> Expr | None:
    n, m = _integer_up_to(degree, MAX_ORDER, "degree"), order.integer
    if n is None or m is None or not 0 <= m <= n:
        return None
    terms = (
        Fraction((-1) ** (k + m) * comb(n, k) * comb(2 * n - 2 * k, n) * perm(n - 2 * k, m), 2**n)
        * x ** (n - 2 * k - m)
        for k in range((n - m) // 2 + 1)
    )
    return add(*terms) * (call("sqrt", 1 - x**2) ** m if m % 2 else (1 - x**2) ** (m // 2))


def definition(node: Expr) -> Expr | None:
    """The node's function in terms of simpler ones, or None if there is no such formula."""
    match node.op, node.args:
        case "pow", (base, exponent):
            return _power(base, exponent)
        case "gamma", (x,):
            return 1 / call("rgamma", x)
        case "binomial", (top, bottom) if (k := _integer_up_to(bottom, MAX_ORDER, "index")) is not None and k >= 0:
            return multiply(*(top - j for j in range(k))) / factorial(k)
        case name, (order, x) if name in _SPHERICAL:
            return _spherical(name, order, x)
        case "besselj" | "besseli", (order, x) if not order.symbols:
            return _regular_bessel(-1 if node.op == "besselj" else 1, order, x)
        case "legendre", (degree, x):
            return _legendre(degree, wrap(0), x)
        case "assoc_legendre", (degree, order, x):
            return _legendre(degree, order, x)
        case "summation" | "product", (body, index, low, high) if low.integer is not None and high.integer is not None:
            terms = range(low.integer, high.integer + 1)
            if not 0 <= high.integer - low.integer < MAX_ORDER:
                raise InputError(f"{quoted(node)} needs from 1 term up to the limit of {MAX_ORDER}")
            parts = tuple(substitute(body, {index.name: wrap(k)}) for k in terms)
            return Expr("add" if node.op == "summation" else "mul", parts)
        case name, operands if name in _FORMULAS and len(operands) == len(names := _OPERANDS.get(name, "x")):
            return substitute(_formula(name), dict(zip(names, operands, strict=True)))
    return None


def _simpler(node: Expr, others: Definer) -> Expr | None:
    """The node in terms of simpler functions, or None if it stays. Refuses a node whose zeros cannot be counted."""
    variable = min(node.symbols)
    if node.op in NOT_ANALYTIC:
        raise InputError(f"{quoted(node)} is not analytic in {variable}, so its zeros cannot be counted")
    if simpler := definition(node):
        return simpler
    if node.op in BINDERS:
        raise InputError(f"{quoted(node)}: roots cannot be certified through {node.op}; write it in closed form")
    if node.op not in PRIMITIVES and (simpler := others(node)):
        return simpler
    if node.op not in ARITHMETIC and sum(bool(arg.symbols) for arg in node.args) > 1:
        raise InputError(f"{quoted(node)}: only one operand of {node.op} may depend on {variable}")
    return None


def to_primitives(expr: Expr, others: Definer = lambda _: None) -> Expr:
    """Rewrite all that depends on the one variable of an expanded tree. Constants stay as they are.

    `others` is asked about each function that is not known here, and may refuse it.
    """
    done: dict[Expr, Expr] = {}

    def visit(node: Expr) -> Expr:
        if not node.symbols:
            return node
        if node not in done:
            simpler = _simpler(node, others)
            done[node] = node.with_args([visit(arg) for arg in node.args]) if simpler is None else visit(simpler)
        return done[node]

    try:
        return visit(expr)
    except RecursionError:
        raise InputError("the expression is nested past the limit of the root finder") from None
