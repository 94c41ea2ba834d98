"""Taylor coefficients of one function of the language, as balls or as exact constants.

The function is given as a `shape`, such as besselj(1, X) or X^(1/3): one node, with X for one of its operands.
"""

from collections.abc import Callable
from functools import cache, lru_cache
from math import factorial
from typing import Generic, TypeVar

from flint import acb, acb_series, arb, ctx

from emproof.verify.algebra.constants import constant_ball
from emproof.verify.balls.functions import FUNCTIONS, is_analytic
from emproof.verify.balls.special import NAN
from emproof.verify.bounds.exact import BITS, Exact
from emproof.verify.errors import InputError, Unsettled
from emproof.verify.language.derivative import differentiate
from emproof.verify.language.tree import Expr, substitute, symbol, wrap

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


@lru_cache(maxsize=256)
def exact_coefficients(shape: Expr, at: Expr, count: int) -> list[Exact]:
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


def ball_coefficients(shape: Expr, at: acb, count: int) -> list[acb]:
    """For every point of the ball `at`. They are finite only if the function is analytic on all of it."""
    try:
        operands = [at if arg is X else _constant(arg) for arg in shape.args]
        if not at.is_finite() or not is_analytic(shape.op, operands):
            return [NAN] * count
        if _is_power(shape) and not at.contains(0):
            value, inverse = FUNCTIONS["pow"](*operands), 1 / at
            return [binomial * value * inverse**k for k, binomial in enumerate(_binomials(shape.args[1], count))]
        if shape.op in _ARB_SERIES and not (shape.op in _DIVIDING and at.contains(0)):
            return _by_arb(shape, at, count)
        series = _Series(_constant, _apply_to_balls, at)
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
    is_monotone = shape.op == "exp" or (low > 0 and (shape.op == "log" or _is_real_power(shape)))
    if is_monotone or (high < 0 and shape is RECIPROCAL):  # a wide ball would be much looser, or reach the pole
        first, last = (ball_coefficients(shape, acb(end), order + 1)[order] for end in (low, high))
        return acb(first.real.union(last.real))
    return ball_coefficients(shape, acb(low.union(high)), order + 1)[order]


def _is_real_power(shape: Expr) -> bool:
    return _is_power(shape) and bool(_constant(shape.args[1]).imag.is_zero())
