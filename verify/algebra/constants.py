"""Signs of constant expressions: a ball shows one that is not zero, and only exact algebra shows a zero."""

from functools import lru_cache

from flint import acb, arb

from emproof.verify.balls.evaluate import evaluate, exact_fraction
from emproof.verify.language.tree import Expr, call

_QUICK_BITS, _LAST_BITS = (64, 256), (1024, 8192)
_MAX_FLOOR = 10**300
_MAX_REMEMBERED = 20_000
_zeros: dict[Expr, bool] = {}


@lru_cache(maxsize=_MAX_REMEMBERED)
def constant_ball(expr: Expr, prec: int = 64) -> acb:
    return evaluate(expr, {}, prec)


def ball_sign(ball: arb) -> int | None:
    return 1 if ball > 0 else -1 if ball < 0 else 0 if ball.is_zero() else None


def _is_zero(expr: Expr) -> bool:
    from emproof.verify.algebra.facts import Algebra  # which itself compares constants

    if expr not in _zeros:
        if len(_zeros) > _MAX_REMEMBERED:
            _zeros.clear()
        _zeros[expr] = False  # a recursive call gets this answer: the normal form itself asks what is real
        try:
            answer = Algebra({}).is_zero(expr)
        finally:
            _zeros.pop(expr, None)
        _zeros[expr] = answer
    return _zeros[expr]


@lru_cache(maxsize=_MAX_REMEMBERED)
def constant_is_real(expr: Expr) -> bool:
    if expr.rational is not None:
        return True
    ball = next((ball for bits in _QUICK_BITS if (ball := constant_ball(expr, bits)).is_finite()), None)
    return ball is not None and ball.imag.contains(0) and (ball.imag.is_zero() or _is_zero(call("im", expr)))


@lru_cache(maxsize=_MAX_REMEMBERED)
def constant_sign(expr: Expr) -> int | None:
    """-1, 0 or 1 for the real part of a constant; None if that cannot be settled."""
    if expr.rational is not None:
        return (expr.rational > 0) - (expr.rational < 0)
    for bits in (*_QUICK_BITS, *_LAST_BITS):
        if bits == _LAST_BITS[0] and _is_zero(expr):
            return 0
        if (sign := ball_sign(constant_ball(expr, bits).real)) is not None:
            return sign
    return None


def constant_floor(expr: Expr) -> int | None:
    """The floor of a real constant, also of one like sqrt(2)^2 whose ball never settles it; None if not shown."""
    for bits in (*_QUICK_BITS, *_LAST_BITS):
        ball = constant_ball(expr, bits).real
        if ball.rad() < 0.25 and abs(ball) < _MAX_FLOOR:
            nearest = 0 if abs(ball) < 0.5 else round(exact_fraction(ball))
            side = constant_sign(expr - nearest)
            return None if side is None else nearest - (side < 0)
    return None
