"""Certified values: the evaluator, at a precision that rises until the digits asked for are certain."""

from flint import acb, arb

from emproof.verify.algebra.undefined import refuse_if_undefined
from emproof.verify.balls.evaluate import precisions
from emproof.verify.calculus.enclosures import Calculus, evaluate
from emproof.verify.calculus.resolve import resolve
from emproof.verify.deadline import within
from emproof.verify.errors import InputError, Unsettled
from emproof.verify.functions.expand import expand
from emproof.verify.functions.reading import parse_expression
from emproof.verify.language.tree import BINDERS, Expr, call, contains, infinite_sign, walk
from emproof.verify.threads import one_at_a_time

__all__ = ["enclose"]

DEFAULT_SECONDS = 100.0
MAX_DIGITS = 100_000
_GUARD_BITS = 40
_CANCELLED_BITS = 100_000  # how much cancellation the precision is raised for
_ROUNDS_BEFORE_ALGEBRA = 3
_SMALL_TREE = 60


def enclose(expression: str, digits: int = 15, *, timeout: float | None = DEFAULT_SECONDS) -> acb:
    """A ball that contains the value of a constant expression, with a radius of at most 10^-digits of its modulus.

    Raises InputError if the expression is malformed, undefined or past a limit, and Unsettled if no precision
    within the limit gives the digits, or after `timeout` seconds. With None there is no limit, and the work runs in
    this process.
    """
    if timeout is None:
        return _enclose(expression, digits)
    return within(timeout, _enclose, expression, digits, reuse=True)


@one_at_a_time()
def _enclose(expression: str, digits: int) -> acb:
    if not 1 <= digits <= MAX_DIGITS:
        raise InputError(f"the number of digits must be from 1 up to the limit of {MAX_DIGITS}, not {digits}")
    expr = expand(parse_expression(expression), keep_operands=True)
    if expr.symbols:
        hint = "".join(f"; the constant is {right}" for wrong, right in ("eE", "iI", "jI") if wrong in expr.symbols)
        raise InputError(f"{expression} has no single value: it holds the symbol {min(expr.symbols)}{hint}")
    try:
        return enclose_constant(expr, digits)
    except InputError as error:
        raise InputError(f"{expression.strip()}: {error}" if expression.strip() not in str(error) else error) from None


def _is_tight(ball: acb, digits: int) -> bool:
    # A digit to spare covers the rounding to decimals.
    return ball.is_finite() and bool(ball.rad() * arb(10) ** (digits + 1) <= abs(ball).lower())


def enclose_constant(expr: Expr, digits: int) -> acb:
    """As `enclose`, for an expanded tree."""
    algebra = Calculus({})
    if contains(expr, ("limit",)):
        expr = resolve(expr, algebra)
    if infinite_sign(expr):
        raise InputError(f"the value is {expr}, which is no number")
    refuse_if_undefined(expr)
    first = int(digits * 3.33) + _GUARD_BITS
    for round_, prec in enumerate(precisions(first, first + _CANCELLED_BITS)):
        ball = evaluate(expr, {}, prec)
        if _is_tight(ball, digits):
            return _with_exact_zeros(expr, ball)
        if contains(expr, BINDERS):  # more precision seldom helps an integral or a sum, and it costs much
            if round_ == 0:
                expr = resolve(expr, algebra)
            elif round_ == _ROUNDS_BEFORE_ALGEBRA:
                raise Unsettled(f"{expr} could not be enclosed to {digits} digits; it may have no value")
        elif round_ == _ROUNDS_BEFORE_ALGEBRA and ball.is_finite():
            # No ball shows an exact zero, nor on which side of a cut or a step an exact value lies.
            if ball.contains(0) and algebra.is_zero(expr):
                return acb(0)
            expr = algebra.simplify(expr)
    raise Unsettled(f"{prec} bits do not give {digits} digits; the value may be zero, undefined or on a cut")


def _with_exact_zeros(expr: Expr, ball: acb) -> acb:
    """Make a real or imaginary part exactly zero where that is quick to prove, as for exp(I*pi)."""
    if sum(1 for _ in walk(expr)) > _SMALL_TREE or contains(expr, BINDERS):
        return ball
    real, imaginary = (
        arb(0) if part.contains(0) and (part.is_zero() or Calculus({}).is_zero(call(name, expr))) else part
        for name, part in (("re", ball.real), ("im", ball.imag))
    )
    return acb(real, imaginary)
