"""From an expanded tree to its normal form."""

from collections.abc import Callable
from fractions import Fraction
from functools import reduce
from math import floor
from operator import add, mul

from emproof.verify.algebra.constants import constant_floor
from emproof.verify.algebra.field import Field
from emproof.verify.algebra.functions import gammas, radicals
from emproof.verify.algebra.functions.exponentials import exponential
from emproof.verify.algebra.functions.special import SpecialFunction
from emproof.verify.algebra.polysigns import ratio_signs
from emproof.verify.algebra.regularity import complex_cuts, is_off_cut
from emproof.verify.algebra.ring import Generator, Ratio
from emproof.verify.algebra.signs import ABOVE_ZERO, AT_LEAST_ZERO
from emproof.verify.algebra.zeros import is_nowhere_zero
from emproof.verify.errors import Unsettled
from emproof.verify.functions.formulas import basic_form
from emproof.verify.functions.table import record_of
from emproof.verify.language.tree import BINDERS, Expr, I, call


def convert(field: Field, expr: Expr) -> Ratio:
    """The normal form of `expr`, which holds where no polynomial in `field.assumed` is zero.

    Raises ZeroDivisionError if it divides by zero there, and Unsettled if it is too large.
    """
    if expr not in field.converted:
        field.converted[expr] = field.number(expr.rational) if expr.rational is not None else _convert(field, expr)
    return field.converted[expr]


def _is_elementary(node: Expr) -> bool:
    """Whether the function has just one form, so that its values and symmetries need not be searched."""
    function = record_of(node)
    return len(function.forms) == 1 and not function.lemmas


def _convert(field: Field, expr: Expr) -> Ratio:
    if expr.op == "cos" and (signed := _without_moduli(field, expr.args[0])) is not expr.args[0]:
        return convert(field, call("cos", signed))
    if _is_elementary(expr) and (plain := basic_form(expr)):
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
    return SpecialFunction(field, expr, operands, convert).value()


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
            return (inner if base.op == "sqrt" else inner * _conjugate(field, inner)) ** int(power.rational / 2)
        value = convert(field, base)
        return radicals.rational_power(field, value, power.rational, lambda: field.algebra.holds(base, AT_LEAST_ZERO))
    if base.op == "exp" and power.is_integer:
        return exponential(field, convert(field, base.args[0]) * power)
    value = convert(field, base)
    if value.top.is_zero():
        return value if field.algebra.is_positive(exponent) else field.opaque("pow", (value, power))
    logarithm = radicals.any_logarithm if power.is_integer else radicals.logarithm
    return exponential(field, power * logarithm(field, field.assume_nonzero(value)))


def _conjugate(field: Field, value: Ratio) -> Ratio:
    used = sorted({*field.used(value.top), *field.used(value.bottom)})
    mirrors = {index: _conjugate_generator(field, index) for index in used if not field.generators[index].real}
    return field.replace(value.top, mirrors) / field.replace(value.bottom, mirrors)


def _commutes_with_conjugation(field: Field, node: Expr) -> bool:
    found = complex_cuts(field.algebra, node) if node.op not in ("add", "div", "pow", "sqrt", "log") else None
    return found is not None and all(is_off_cut(field.algebra, z) for z in found)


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
    partner = record_of(core).conjugate
    if generator.kind != "root" and partner and _commutes_with_conjugation(field, core):
        mirrored = convert(field, call(partner, *(call("conjugate", arg) for arg in core.args)))
        return mirrored if core is expr else mirrored * _conjugate(field, variable / convert(field, core))
    base = generator.operand
    if generator.kind == "root" and base and base.parts() and is_nowhere_zero(field, base.top):
        size = radicals.modulus(field, base)
        squared_root = radicals.rational_power(field, size, Fraction(2, generator.degree), lambda: True)
        return squared_root * field.ratio(base.bottom) ** 2 / variable

    def make() -> Ratio:
        image = Generator(call("conjugate", expr), real=False)
        if generator.kind != "root":
            return field.adjoin(image)
        power = _conjugate(field, variable**generator.degree)
        if not power.bottom.is_one():
            return field.adjoin(image)
        return field.adjoin(image, lambda g: g**generator.degree - power.top)

    return field.atom("conjugate", (variable,), make)


def _modulus(field: Field, value: Ratio) -> Ratio:
    if value.parts():
        return radicals.modulus(field, value)
    square = value * _conjugate(field, value)
    if square.is_real:
        return radicals.rational_power(field, square, Fraction(1, 2), lambda: True)
    bottom = field.ratio(square.bottom)
    generator = Generator(bottom.to_expr() * call("abs", value.to_expr()), bottom.is_real)
    scaled = field.atom("size", (square,), lambda: field.adjoin(generator, lambda g: g * g - square.top * bottom.top))
    return scaled / bottom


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


_OPERATIONS: dict[str, Callable[..., Ratio]] = {
    "add": lambda _, *terms: reduce(add, terms),
    "mul": lambda _, *factors: reduce(mul, factors),
    "neg": lambda _, value: -value,
    "div": lambda _, top, bottom: top / bottom,
    "exp": exponential,
    "log": radicals.logarithm,
    "gamma": gammas.gamma,
    "conjugate": _conjugate,
    "abs": _modulus,
    "arg": _argument,
    "sign": _sign,
    "floor": _floor,
}
