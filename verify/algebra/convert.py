"""From an expanded tree to its normal form."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache
from math import floor

from emproof.verify.algebra.constants import constant_floor
from emproof.verify.algebra.field import Field
from emproof.verify.algebra.functions import families, gammas, radicals
from emproof.verify.algebra.functions.exponentials import exponential
from emproof.verify.algebra.polysigns import ratio_signs
from emproof.verify.algebra.ring import ABOVE_ZERO, AT_LEAST_ZERO, Generator, Ratio
from emproof.verify.algebra.zeros import is_nowhere_zero
from emproof.verify.errors import Unsettled
from emproof.verify.functions.reading import parse_expression
from emproof.verify.language.tree import BINDERS, ONE, PI, Expr, I, call, substitute


def _mie_coefficient(weight: str) -> str:
    def cross(outer: str) -> str:
        inner_slope, outer_slope = "m*x*jn(n - 1, m*x) - n*jn(n, m*x)", f"x*{outer}(n - 1, x) - n*{outer}(n, x)"
        return f"({weight}*jn(n, m*x)*({outer_slope}) - {outer}(n, x)*({inner_slope}))"

    return f"{cross('jn')}/{cross('hn1')}"


# Identities that hold on the cuts too, for the branches that the evaluator takes. The last operand is x.
_REWRITES = {
    "sin": "(exp(I*x) - exp(-I*x))/(2*I)",
    "cos": "(exp(I*x) + exp(-I*x))/2",
    "tan": "sin(x)/cos(x)",
    "cot": "cos(x)/sin(x)",
    "sinh": "(exp(x) - exp(-x))/2",
    "cosh": "(exp(x) + exp(-x))/2",
    "tanh": "sinh(x)/cosh(x)",
    "sinc": "jn(0, x)",
    "sqrt": "x^(1/2)",
    "asin": "-I*log(I*x + sqrt(1 - x^2))",
    "acos": "pi/2 - asin(x)",
    "atan": "I*(log(1 - I*x) - log(1 + I*x))/2",
    "atan2": "arg(x + I*n)",
    "asinh": "log(x + sqrt(x^2 + 1))",
    "acosh": "log(x + sqrt(x + 1)*sqrt(x - 1))",
    "atanh": "(log(1 + x) - log(1 - x))/2",
    "re": "(x + conjugate(x))/2",
    "im": "(x - conjugate(x))/(2*I)",
    "factorial": "gamma(x + 1)",
    "erfc": "1 - erf(x)",
    "Ci": "EulerGamma + log(x) - Cin(x)",
    "hankel1": "besselj(n, x) + I*bessely(n, x)",
    "hankel2": "besselj(n, x) - I*bessely(n, x)",
    "hn1": "jn(n, x) + I*yn(n, x)",
    "hn2": "jn(n, x) - I*yn(n, x)",
    "legendre": "assoc_legendre(n, 0, x)",
    "mie_a": _mie_coefficient("m^2"),
    "mie_b": _mie_coefficient("1"),
}
_OPTICAL_THEOREM = "a lossless sphere scatters all that it takes from the incident wave"
_PARITY = {"erf": -1, "Si": -1, "Cin": 1}  # each is zero at zero
_KNOWN_VALUES = {("elliptic_k", 0): PI / 2, ("elliptic_e", 0): PI / 2, ("elliptic_e", 1): ONE}
# f(conjugate z) = conjugate f(z) everywhere; for the second group, if the order is whole.
_MIRRORED = frozenset({"exp", "sin", "cos", "gamma", *_PARITY})
_MIRRORED_FOR_WHOLE_ORDER = frozenset({"jn", "yn", "besselj", "besseli", "legendre"})


@cache
def _template(function: str) -> Expr:
    return parse_expression(_REWRITES[function])


def rewritten(node: Expr) -> Expr | None:
    """The node in terms of more basic functions, if it has such a form."""
    if node.op not in _REWRITES:
        return None
    return substitute(_template(node.op), dict(zip("nm", node.args, strict=False)) | {"x": node.args[-1]})


def convert(field: Field, expr: Expr) -> Ratio:
    """Raises ZeroDivisionError if `expr` is defined nowhere, and Unsettled if it is too large."""
    if expr not in field.converted:
        field.converted[expr] = field.number(expr.rational) if expr.rational is not None else _convert(field, expr)
    return field.converted[expr]


def _convert(field: Field, expr: Expr) -> Ratio:
    if expr.op == "cos" and (signed := _without_moduli(field, expr.args[0])) is not expr.args[0]:
        return convert(field, call("cos", signed))
    if plain := rewritten(expr):
        return convert(field, plain)
    if expr.op == "pow":
        return _power(field, *expr.args)
    if expr.op == "symbol" and field.split and not field.algebra.span(expr).real:
        real, imaginary = (field.adjoin(Generator(call(part, expr), real=True)) for part in ("re", "im"))
        return real + field.i * imaginary
    if expr.op == "oo":
        raise Unsettled("oo is no number")
    if expr.op in BINDERS or not expr.args:
        span = field.algebra.span(expr)
        return field.adjoin(Generator(expr, span.real, integer=span.integer))
    operands = [convert(field, arg) for arg in expr.args]
    if expr.op in _OPERATIONS:
        return _OPERATIONS[expr.op](field, *operands)
    if expr.op in ("besselj", "bessely", "besseli", "besselk", "jn", "yn"):
        return families.bessel(field, expr.op, operands[0], operands[1])
    if expr.op == "mie_qext" and field.algebra.is_positive(expr.args[0]):
        field.lemmas.add(_OPTICAL_THEOREM)
        return field.opaque("mie_qsca", tuple(operands))
    if expr.op in _PARITY and (operands[0].leads_negative or operands[0].rational == 0):
        return field.opaque(expr.op, (-operands[0],)) * _PARITY[expr.op] if operands[0].rational != 0 else operands[0]
    known = next((v for (op, at), v in _KNOWN_VALUES.items() if op == expr.op and operands[0].rational == at), None)
    return field.opaque(expr.op, tuple(operands)) if known is None else convert(field, known)


def _without_moduli(field: Field, expr: Expr) -> Expr:
    """`expr` up to its sign, which an even function ignores."""
    if expr.op == "abs" and field.algebra.span(expr.args[0]).real:
        return expr.args[0]
    return expr.with_args(_without_moduli(field, arg) for arg in expr.args) if expr.op in ("mul", "div") else expr


def _power(field: Field, base: Expr, exponent: Expr) -> Ratio:
    power = convert(field, exponent)
    if power.rational is not None:
        if base.op in ("sqrt", "abs") and power.rational % 2 == 0:  # spares a generator and a factorisation
            inner = convert(field, base.args[0])
            return (inner if base.op == "sqrt" else inner * conjugate(field, inner)) ** int(power.rational / 2)
        value = convert(field, base)
        return radicals.rational_power(field, value, power.rational, lambda: field.algebra.holds(base, AT_LEAST_ZERO))
    if base.op == "exp" and power.is_integer:
        return exponential(field, convert(field, base.args[0]) * power)
    value = convert(field, base)
    if value.top.is_zero():
        return value if field.algebra.is_positive(exponent) else field.opaque("pow", (value, power))
    logarithm = radicals.any_logarithm if power.is_integer else radicals.logarithm
    return exponential(field, power * logarithm(field, field.assume_nonzero(value)))


def conjugate(field: Field, value: Ratio) -> Ratio:
    used = sorted({*field.used(value.top), *field.used(value.bottom)})
    mirrors = {index: _conjugate_generator(field, index) for index in used if not field.generators[index].real}
    return field.replace(value.top, mirrors) / field.replace(value.bottom, mirrors)


def _conjugate_generator(field: Field, index: int) -> Ratio:
    generator, variable = field.generators[index], field.variable(index)
    expr = generator.expr
    if expr is I:
        return -variable
    if expr.op == "conjugate":
        return next(operands[0] for operands, value in field.atoms("conjugate") if value.equals(variable))
    core = expr
    while core.op in ("mul", "neg"):  # a generator may be a scale times a function
        core = core.args[-1]
    whole_order = core.op in _MIRRORED_FOR_WHOLE_ORDER and field.algebra.span(core.args[0]).integer
    if generator.kind != "root" and (core.op in _MIRRORED or whole_order):
        mirrored = convert(field, core.with_args(call("conjugate", arg) for arg in core.args))
        return mirrored if core is expr else mirrored * conjugate(field, variable / convert(field, core))
    base = generator.operand
    if generator.kind == "root" and base and base.parts() and is_nowhere_zero(field, base.top):
        size = radicals.rational_power(
            field, radicals.modulus(field, base), Fraction(2, generator.degree), lambda: True
        )
        return size * field.ratio(base.bottom) ** 2 / variable

    def make() -> Ratio:
        partner = Generator(call("conjugate", expr), real=False)
        if generator.kind != "root":
            return field.adjoin(partner)
        power = conjugate(field, variable**generator.degree)
        if not power.bottom.is_one():
            return field.adjoin(partner)
        return field.adjoin(partner, lambda g: g**generator.degree - power.top)

    return field.atom("conjugate", (variable,), make)


def _modulus(field: Field, value: Ratio) -> Ratio:
    if value.parts():
        return radicals.modulus(field, value)
    square = value * conjugate(field, value)
    if square.is_real:
        return radicals.rational_power(field, square, Fraction(1, 2), lambda: True)
    bottom = field.ratio(square.bottom)
    generator = Generator(bottom.to_expr() * call("abs", value.to_expr()), bottom.is_real)
    return (
        field.atom("size", (square,), lambda: field.adjoin(generator, lambda g: g * g - square.top * bottom.top))
        / bottom
    )


def _argument(field: Field, value: Ratio) -> Ratio:
    return radicals.angle(field, value) if value.parts() else field.opaque("arg", (value,))


def _sign(field: Field, value: Ratio) -> Ratio:
    signs = ratio_signs(field, value)
    if signs is not None and len(signs) == 1:
        return field.number(min(signs))
    return field.assume_nonzero(value) / _modulus(field, value)


def _floor(field: Field, value: Ratio) -> Ratio:
    if value.is_integer:
        return value
    expr = value.to_expr()
    span = field.algebra.span(expr)
    if span.low is not None and span.high is not None:
        low = constant_floor(span.low)
        if low is not None and field.algebra.holds(low + 1 - expr, ABOVE_ZERO):
            return field.number(low)
    polynomial = field.ratio(value.top // value.bottom)
    whole = field.number(floor(polynomial.constant_term))
    for amount, monomial in field.terms(polynomial.top):
        if not monomial.is_one() and (term := field.ratio(monomial) * amount).is_integer:
            whole += term
    return field.opaque("floor", (value,)) if whole.top.is_zero() else whole + _floor(field, value - whole)


def _lambert(field: Field, x: Ratio, branch: Ratio | None = None) -> Ratio:
    if branch is not None and branch.rational != 0:
        return field.opaque("LambertW", (x, branch))
    if x.rational == 0:
        return x
    for guess in _lambert_guesses(field, x):
        if (guess * exponential(field, guess)).equals(x) and field.algebra.holds(guess.to_expr() + 1, AT_LEAST_ZERO):
            return guess
    value = field.opaque("LambertW", (x,))
    generator = field.sole_generator(value.top)
    assert generator is not None
    generator.kind, generator.operand = "lambert", x  # so that exp(W) becomes x/W
    return value


def _lambert_guesses(field: Field, x: Ratio) -> list[Ratio]:
    """The w for which x looks like w*exp(w): the exponent of its exponentials, or a small multiple of a logarithm."""
    exponent, guesses = field.number(0), []
    for poly, side in ((x.top, 1), (x.bottom, -1)):
        for index in field.used(poly):
            generator = field.generators[index]
            if generator.kind == "exp" and generator.operand:
                exponent += generator.operand * (side * int(poly.degrees()[index]))
            elif generator.kind == "log":
                guesses += [field.variable(index) * k for k in (1, -1, 2, -2, 3)]
    return [exponent, *guesses]


def _sum(field: Field, first: Ratio, *rest: Ratio) -> Ratio:
    return sum(rest, first)


def _product(field: Field, product: Ratio, *rest: Ratio) -> Ratio:
    for factor in rest:
        product *= factor
    return product


_OPERATIONS: dict[str, Callable[..., Ratio]] = {
    "add": _sum,
    "mul": _product,
    "neg": lambda _, value: -value,
    "div": lambda _, top, bottom: top / bottom,
    "exp": exponential,
    "log": radicals.logarithm,
    "gamma": gammas.gamma,
    "conjugate": conjugate,
    "abs": _modulus,
    "arg": _argument,
    "sign": _sign,
    "floor": _floor,
    "binomial": gammas.binomial,
    "LambertW": _lambert,
    "assoc_legendre": families.legendre,
}
