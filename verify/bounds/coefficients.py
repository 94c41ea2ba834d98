"""Taylor coefficients of one function of the language, as balls or as exact constants.

The function is given as a `shape`, such as besselj(1, X) or X^(1/3): one node, with X for one of its operands.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import cache, lru_cache
from math import factorial, prod
from typing import Generic, TypeVar

from flint import acb, acb_series, arb, ctx

from emproof.verify.algebra.constants import constant_ball
from emproof.verify.balls.functions import FUNCTIONS, is_analytic
from emproof.verify.bounds.exact import BITS, Exact
from emproof.verify.errors import InputError, Unsettled
from emproof.verify.functions.derivative import differentiate
from emproof.verify.functions.special import NAN
from emproof.verify.language.tree import PI, Expr, substitute, symbol, walk, wrap

X = symbol("X")
RECIPROCAL = Expr("pow", (X, wrap(-1)))
Number = TypeVar("Number", acb, Exact)


@lru_cache(maxsize=4096)
def shape_of(node: Expr) -> tuple[Expr, Expr] | None:
    """The shape of a node and the operand that X stands for, if only that one varies."""
    varying = [index for index, arg in enumerate(node.args) if arg.symbols]
    if len(varying) != 1:
        return None
    if node.op == "sqrt":
        return Expr("pow", (X, wrap(1) / 2)), node.args[0]
    return node.with_args(X if arg.symbols else arg for arg in node.args), node.args[varying[0]]


@lru_cache(maxsize=4096)
def _outer_derivative(node: Expr) -> tuple[Expr, Expr]:
    if (found := shape_of(node)) is None:
        raise Unsettled(f"{node} has no Taylor series here")
    return substitute(differentiate(found[0], X.name, real=False), {X.name: found[1]}), found[1]


class _Series(Generic[Number]):
    """Coefficients by recurrences: f(u)' = f'(u) u', where the table of derivatives gives f'."""

    def __init__(self, lift: Callable[[Expr], Number], apply: Callable[[Expr, list[Number]], Number], at: Number):
        self._lift: Callable[[Expr], Number] = lift
        self._apply: Callable[[Expr, list[Number]], Number] = apply
        self._zero: Number = lift(wrap(0))
        self._known: dict[tuple[Expr, int], Number] = {(X, 0): at, (X, 1): lift(wrap(1))}

    def __call__(self, node: Expr, k: int) -> Number:
        if (node, k) not in self._known:
            if node.symbols and node is not X:
                self._known[node, k] = self._compute(node, k)
            else:
                self._known[node, k] = self._zero if k else self._lift(node)
        return self._known[node, k]

    def _product(self, first: Expr, second: Expr, k: int, start: int = 0) -> Number:
        last = k if first.symbols else 0
        return sum((self(first, j) * self(second, k - j) for j in range(start, last + 1)), self._zero)

    def _compute(self, node: Expr, k: int) -> Number:
        match node.op, node.args:
            case "add", terms:
                return sum((self(term, k) for term in terms), self._zero)
            case "neg", (operand,):
                return -self(operand, k)
            case "mul", (first, *rest):
                return self._product(first, rest[0] if len(rest) == 1 else Expr("mul", tuple(rest)), k)
            case "div", (top, bottom):
                return (self(top, k) + -self._product(bottom, node, k, start=1)) / self(bottom, 0)
        if k == 0:
            return self._apply(node, [self(arg, 0) for arg in node.args])
        slope, inner = _outer_derivative(node)
        steps = range(1, 2 if inner is X else k + 1)
        return sum((self(inner, j) * self(slope, k - j) * j for j in steps), self._zero) / k


def _apply_to_balls(node: Expr, operands: list[acb]) -> acb:
    usable = all(map(acb.is_finite, operands)) and is_analytic(node.op, operands)
    return FUNCTIONS[node.op](*operands) if usable else NAN


def _apply_exactly(node: Expr, operands: list[Exact]) -> Exact:
    ball = _apply_to_balls(node, [operand.ball for operand in operands])
    return Exact(ball, lambda: node.with_args(operand.expr for operand in operands))


def _constant(expr: Expr) -> acb:
    return constant_ball(expr, BITS)


# Each is pi/2 2F1(a, 1/2; 1; m). Its rule of differentiation divides by m, so it does not serve near 0.
_ELLIPTIC = {"elliptic_k": Fraction(1, 2), "elliptic_e": Fraction(-1, 2)}


def _elliptic_factor(function: str, k: int) -> Fraction:
    """The coefficient of pi m^k."""
    steps = ((_ELLIPTIC[function] + j) * Fraction(2 * j + 1, 2 * (j + 1) ** 2) for j in range(k))
    return prod(steps, start=Fraction(1, 2))


def _elliptic_coefficient(function: str, at: acb, k: int) -> acb:
    series = at.hypgeom_2f1(float(_ELLIPTIC[function]) + k, k + 0.5, k + 1)
    return _constant(PI * _elliptic_factor(function, k)) * series


@lru_cache(maxsize=256)
def exact_coefficients(shape: Expr, at: Expr, count: int) -> list[Exact]:
    if shape.op in _ELLIPTIC and at.rational == 0:
        return [Exact.of(PI * _elliptic_factor(shape.op, k)) for k in range(count)]
    series = _Series(Exact.of, _apply_exactly, Exact.of(at))
    try:
        return [series(shape, k) for k in range(count)]
    except Unsettled:  # the language cannot name the derivatives of gamma, but a ball shows that one is not zero
        higher = ball_coefficients(shape, _constant(at), count)[1:]
        return [series(shape, 0), *(Exact(ball, _nameless) for ball in higher)]


def _nameless() -> Expr:
    raise Unsettled("a Taylor coefficient has no exact form")


def _sinc(x: acb_series) -> acb_series:
    return x.sin() / x


# Arb's own series, which are quicker than the recurrences.
_ARB_SERIES: dict[str, Callable[[acb_series], acb_series]] = {
    **{name: getattr(acb_series, name) for name in "exp log sin cos tan atan erf erfc gamma elliptic_k".split()},
    "sinh": lambda x: (x.exp() - (-x).exp()) / 2,
    "cosh": lambda x: (x.exp() + (-x).exp()) / 2,
    "factorial": lambda x: (x + 1).gamma(),
    "sinc": _sinc,
    "Si": lambda x: _sinc(x).integral(),
    "Cin": lambda x: ((1 - x.cos()) / x).integral(),
}
_DIVIDING = ("sinc", "Si", "Cin")
_CYLINDERS = {"besselj": 1, "bessely": 1, "hankel1": 1, "hankel2": 1, "besseli": -1, "besselk": -1}
_NEAR_ZERO = 2**-8
_FALL_OF_K = "K falls with x and grows with the order (DLMF 10.32.9)"
_FALL_OF_H = "J^2 + Y^2 falls with x and grows with the order (Nicholson's integral, DLMF 10.9.30)"


def _by_arb(shape: Expr, at: acb, count: int) -> list[acb]:
    cap, ctx.cap = ctx.cap, count
    try:
        found: list[acb] = _ARB_SERIES[shape.op](acb_series([at, 1], prec=count)).coeffs()
    finally:
        ctx.cap = cap
    return [FUNCTIONS[shape.op](at), *found[1:], *[acb(0)] * count][:count]


@cache
def _binomials(power: Expr, count: int) -> list[acb]:
    found = [acb(1)]
    for k in range(count - 1):
        found.append(found[-1] * (_constant(power) - k) / (k + 1))
    return found


def _is_power(shape: Expr) -> bool:
    return shape.op == "pow" and shape.args[0] is X


def _is_cylinder(shape: Expr) -> bool:
    return shape.op in _CYLINDERS and shape.args[1] is X


def _by_bessel_equation(shape: Expr, at: acb, value: acb, slope: acb, count: int) -> list[acb]:
    """From x^2 y'' + x y' + (sign x^2 - order^2) y = 0, since each further value of y would be costly."""
    sign, order = _CYLINDERS[shape.op], _constant(shape.args[0])
    found = [acb(0), acb(0), value, slope]
    for k in range(count - 2):
        fourth, third, second, last = found[-4:]
        total = at * (k + 1) * (2 * k + 1) * last + (k * k + sign * at * at - order * order) * second
        found.append(-(total + sign * (2 * at * third + fourth)) / (at * at * (k + 1) * (k + 2)))
    return found[2 : 2 + count]


def ball_coefficients(shape: Expr, at: acb, count: int) -> list[acb]:
    """For every point of the ball `at`. They are finite only if the function is analytic on all of it."""
    try:
        operands = [at if arg is X else _constant(arg) for arg in shape.args]
        if not at.is_finite() or not is_analytic(shape.op, operands):
            return [NAN] * count
        if _is_power(shape) and not at.contains(0):
            value, inverse = FUNCTIONS["pow"](*operands), 1 / at
            return [binomial * value * inverse**k for k, binomial in enumerate(_binomials(shape.args[1], count))]
        if shape.op in _ELLIPTIC and abs(at) < 0.5:
            return [_elliptic_coefficient(shape.op, at, k) for k in range(count)]
        if shape.op in _ARB_SERIES and not (shape.op in _DIVIDING and at.contains(0)):
            return _by_arb(shape, at, count)
        series = _Series(_constant, _apply_to_balls, at)
        if _is_cylinder(shape) and at.is_exact() and (abs(at) > _NEAR_ZERO or shape.op not in ("besselj", "besseli")):
            return _by_bessel_equation(shape, at, series(shape, 0), series(shape, 1), count)
        return [series(shape, k) for k in range(count)]
    except (InputError, Unsettled):
        return [NAN] * count


def _has_unit_derivatives(shape: Expr) -> bool:
    """An average of waves exp(I*s*x) with |s| <= 1, or the integral of one: no derivative exceeds 1 for real x."""
    if shape.op in ("besselj", "jn"):
        order = shape.args[0].integer
        return order is not None and (order >= 0 or shape.op == "besselj")
    return shape.op in ("sin", "cos", *_DIVIDING)


def remainder(shape: Expr, low: arb, high: arb, order: int) -> acb:
    """The coefficient of this order, at least 1, for every point between two real ends."""
    if _has_unit_derivatives(shape):
        return acb(arb(0, 1) / factorial(order))
    if _is_cylinder(shape) and (bound := _cylinder_bound(shape, low, high, order)) is not None:
        return acb(arb(0, 1), arb(0, int(shape.op.startswith("hankel")))) * bound / factorial(order)
    if _has_monotone_derivatives(shape, low, high):  # a wide ball would be much looser, or reach the pole
        first, last = (ball_coefficients(shape, acb(end), order + 1)[order] for end in (low, high))
        return acb(first.real.union(last.real))
    return ball_coefficients(shape, acb(low.union(high)), order + 1)[order]


def remainder_lemmas(expr: Expr) -> set[str]:
    """The classical results that `remainder` draws on for the functions in `expr`."""
    shapes = (found[0] for node in walk(expr) if node.op in _CYLINDERS and (found := shape_of(node)))
    bounded = {shape.op for shape in shapes if _is_cylinder(shape) and not _has_unit_derivatives(shape)} - {"besseli"}
    return {_FALL_OF_K if function == "besselk" else _FALL_OF_H for function in bounded}


def _cylinder_bound(shape: Expr, low: arb, high: arb, steps: int) -> arb | None:
    """On a derivative, which is a mean of the functions whose orders are at most `steps` away."""
    order = shape.args[0].rational
    if shape.op == "besseli":  # no whole order exceeds order 0, which grows with |x|
        return None if shape.args[0].integer is None else max(-low, high).bessel_i(0)
    if order is None or not low > 0:
        return None
    highest = _constant(wrap(abs(order) + steps))
    return abs(FUNCTIONS["besselk" if shape.op == "besselk" else "hankel1"](highest, acb(low)))


def _has_monotone_derivatives(shape: Expr, low: arb, high: arb) -> bool:
    if _is_power(shape):
        return bool((low > 0 and _constant(shape.args[1]).imag.is_zero()) or (high < 0 and shape is RECIPROCAL))
    return bool(shape.op == "exp" or (shape.op == "log" and low > 0) or (shape.op in _ELLIPTIC and high < 1))
