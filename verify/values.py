"""Certified values: the evaluator, at a precision that rises until the digits asked for are certain."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache, partial
from typing import Any, NamedTuple

from flint import acb, arb

from emproof.verify.algebra.constants import constant_is_real
from emproof.verify.algebra.points import contains_value
from emproof.verify.algebra.undefined import refuse_if_undefined
from emproof.verify.balls.evaluate import precisions
from emproof.verify.calculus.enclosures import Calculus, evaluate
from emproof.verify.calculus.resolve import resolve
from emproof.verify.deadline import within
from emproof.verify.deadline.batches import each_within
from emproof.verify.enclosure import Enclosure, enclosure_of
from emproof.verify.errors import InputError, Unsettled
from emproof.verify.expressions import Lowered, checked_spans, lower
from emproof.verify.functions.table import VOCABULARY
from emproof.verify.inputs import Formula, Named, Texts, arranged, grid_of, texts_of
from emproof.verify.language.assumptions import declaring
from emproof.verify.language.parser import read_name
from emproof.verify.language.tree import BINDERS, Expr, call, contains, infinite_sign, substitute, walk, wrap
from emproof.verify.threads import one_at_a_time

__all__ = ["Enclosure", "enclose"]

DEFAULT_SECONDS = 100.0
MAX_DIGITS = 100_000
_GUARD_BITS = 40
_CANCELLED_BITS = 100_000  # how much cancellation the precision is raised for
_ROUNDS_BEFORE_ALGEBRA = 3
_SMALL_TREE = 60
_RATIO = re.compile(r"-?\d{1,400}(/[1-9]\d{0,400})?")  # read directly, as parsing costs more than most values
_MISSPELT_CONSTANTS = {"e": "E", "i": "I", "j": "I"}
_ANY_NAME = replace(VOCABULARY, symbols=frozenset(("I", "E")))


def enclose(
    expression: Formula,
    digits: int = 15,
    *,
    values: Named | None = None,
    where: Iterable[Formula] = (),
    definitions: Named | None = None,
    timeout: float | None = DEFAULT_SECONDS,
) -> Any:
    """A ball that contains the value of an expression, with a radius of at most 10^-digits of its modulus.

    `expression` is text or a sympy object. `values` gives each symbol a number, a text such as "pi/4", or an array of
    them; a float counts as the binary number that it is. The result is an `Enclosure`, in SI units. For arrays, which
    are broadcast together, and for a vector or a matrix, it is a numpy array of them.

    Raises InputError if the expression is malformed, undefined or past a limit, and Unsettled if no precision
    within the limit gives the digits, or after `timeout` seconds for one value. With None there is no limit, and the
    work runs in this process.
    """
    grid = grid_of(values)
    found = list(evaluations(texts_of(expression, where, definitions), grid.points, digits, timeout))
    balls = (enclosure_of(ball, digits) for each in found for ball in each.balls)
    return arranged(balls, grid.shape + found[0].shape)


class Evaluation(NamedTuple):
    """A number, or the entries of a vector or a matrix."""

    balls: tuple[acb, ...]
    shape: tuple[int, ...]
    labels: tuple[str, ...]
    unit: str


def evaluations(
    texts: Texts, points: Sequence[Mapping[str, str]], digits: int, timeout: float | None
) -> Iterator[Evaluation]:
    if not 1 <= digits <= MAX_DIGITS:
        raise InputError(f"the number of digits must be from 1 up to the limit of {MAX_DIGITS}, not {digits}")
    work = partial(_evaluation, texts, digits)
    if timeout is None:
        yield from map(work, points)
    elif len(points) == 1:
        yield within(timeout, work, points[0], reuse=True)
    else:
        for outcome in each_within(timeout, work, points):
            if isinstance(outcome, Exception):
                raise outcome
            yield outcome


@one_at_a_time()
def _evaluation(texts: Texts, digits: int, point: Mapping[str, str]) -> Evaluation:
    lowered, entries = _constants(texts, point)
    place = texts.formula.strip()
    if symbols := frozenset().union(*(entry.symbols for entry in entries)):
        hint = "".join(f"; the constant is {right}" for wrong, right in _MISSPELT_CONSTANTS.items() if wrong in symbols)
        raise InputError(f"{place} has no single value: it holds the symbol {min(symbols)}{hint}")
    try:
        balls = tuple(_enclose_constant(entry, digits) for entry in entries)
    except InputError as error:
        if point:
            place += ", at " + ", ".join(f"{name} = {text}" for name, text in point.items())
        raise InputError(f"{place}: {error}" if place not in str(error) else error) from None
    return Evaluation(balls, lowered.shape, lowered.labels, lowered.unit)


def _constants(texts: Texts, point: Mapping[str, str]) -> tuple[Lowered, tuple[Expr, ...]]:
    """Values go in after derivatives are taken, so that `diff(f, x)` can be had at a value of x."""
    values = {read_name(name, _ANY_NAME): _value(text) for name, text in point.items()}
    declared = declaring(texts.where, VOCABULARY).symbols if values else frozenset()
    kinds = (f"{name}: {_kind(value)}" for name, value in values.items() if name not in declared)
    lowered = _lowered(texts.formula, (*texts.where, *kinds), tuple((texts.definitions or {}).items()))
    for name, span in checked_spans(lowered.scope.assumptions.domain).items():
        if name in values and name in declared and not contains_value(span, values[name]):
            raise InputError(f"{name} = {values[name]} is not shown to be within the assumption {name}: {span}")
    return lowered, tuple(substitute(entry, values) for entry in lowered.entries) if values else lowered.entries


def _value(text: str) -> Expr:
    return wrap(Fraction(text)) if _RATIO.fullmatch(text) else lower(text, keep_operands=True).scalar


def _kind(value: Expr) -> str:
    return "integer" if value.integer is not None else "real" if constant_is_real(value) else "complex"


@lru_cache(maxsize=16)
def _lowered(formula: str, where: tuple[str, ...], definitions: tuple[tuple[str, str], ...]) -> Lowered:
    return lower(formula, where, dict(definitions), keep_operands=True)


def _is_tight(ball: acb, digits: int) -> bool:
    # A digit to spare covers the rounding to decimals.
    return ball.is_finite() and bool(ball.rad() * arb(10) ** (digits + 1) <= abs(ball).lower())


def _enclose_constant(expr: Expr, digits: int) -> acb:
    """As `enclose`, for an expanded tree."""
    algebra = Calculus({})
    if contains(expr, ("limit",)):
        expr = resolve(expr, algebra)
    if infinite_sign(expr):
        raise InputError(f"the value is {expr}, which is no number")
    if contains(expr, BINDERS):  # their balls cost much, so look at the other parts first
        refuse_if_undefined(expr)
    first = int(digits * 3.33) + _GUARD_BITS
    for round_, prec in enumerate(precisions(first, first + _CANCELLED_BITS)):
        ball = evaluate(expr, {}, prec)
        if round_ == 0 and not abs(ball) < 2**1000:  # a finite ball of modest size shows that all is well
            refuse_if_undefined(expr)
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
