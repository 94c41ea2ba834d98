"""Assertions for ordinary tests. They need no test framework, and a failure shows the witness."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from fractions import Fraction
from itertools import chain
from math import prod
from typing import Any

from flint import acb, ctx

from emproof.verify.balls.decimals import ball_text
from emproof.verify.balls.evaluate import rational_ball
from emproof.verify.errors import InputError, Unsettled
from emproof.verify.inputs import (
    Formula,
    Named,
    broadcast,
    exact_parts,
    grid_of,
    is_array,
    require_tolerances,
    texts_of,
)
from emproof.verify.statements import DEFAULT_SECONDS, prove
from emproof.verify.threads import one_at_a_time
from emproof.verify.values import DEFAULT_SECONDS as VALUE_SECONDS
from emproof.verify.values import evaluations
from emproof.verify.verdict import Decision, Verdict

__all__ = ["assert_encloses", "assert_proved"]

_DIGITS = (30, 120, 1000)


def assert_proved(
    statement: Formula,
    where: Iterable[Formula] = (),
    *,
    definitions: Named | None = None,
    values: Named | None = None,
    timeout: float = DEFAULT_SECONDS,
) -> Decision:
    """As `prove`, but raises AssertionError unless the verdict is proved. Samples that agree are not enough."""
    __tracebackhide__ = True
    decision = prove(statement, where, definitions=definitions, values=values, timeout=timeout)
    if decision.verdict is Verdict.PROVED:
        return decision
    facts = {
        "witness": ", ".join(f"{name} = {value}" for name, value in (decision.witness or {}).items()),
        "detail": decision.detail,
        "taken as complex": ", ".join(decision.assumed_complex),
        "repair": decision.suggestion,
    }
    lines = (f"\n  {label}: {text}" for label, text in facts.items() if text)
    raise AssertionError(f"{decision.verdict}: {statement}{''.join(lines)}")


def assert_encloses(
    expression: Formula,
    value: Any,
    rtol: float = 1e-9,
    atol: float = 0.0,
    *,
    values: Named | None = None,
    where: Iterable[Formula] = (),
    definitions: Named | None = None,
    timeout: float | None = VALUE_SECONDS,
) -> None:
    """Raise AssertionError unless it is certain that |value - expression| <= atol + rtol |expression|.

    `value` is your code's result, taken exactly. A NaN or an infinity fails, and so does an expression that is not
    certified within `timeout` seconds. The other arguments are those of `enclose`. Where that gives an array, `value`
    has the same shape, or is one number for all; the message counts the failures and shows the first.
    """
    __tracebackhide__ = True
    require_tolerances(rtol, atol)
    texts, grid = texts_of(expression, where, definitions), grid_of(values)
    failures: dict[int, str] = {}
    try:
        first = list(evaluations(texts, grid.points, _DIGITS[0], timeout))
        width = len(first[0].balls)
        given = _flattened(value, grid.shape + first[0].shape)
        for index, number in enumerate(given):
            point, entry = grid.points[index // width], index % width
            closer = (next(evaluations(texts, [point], digits, timeout)) for digits in _DIGITS[1:])
            balls = (each.balls[entry] for each in chain([first[index // width]], closer))
            name = f"{texts.formula} {first[0].labels[entry]}".rstrip()
            if failure := _failure(number, name, balls, rtol, atol):
                failures[index] = failure + _place(point)
    except Unsettled as error:
        raise AssertionError(f"undecided: {error}") from None
    if failures:
        count = f"{len(failures)} of {len(given)} values fail, first item {min(failures)}: " if len(given) > 1 else ""
        raise AssertionError(count + failures[min(failures)])


def _flattened(value: Any, shape: tuple[int, ...]) -> list[Any]:
    if not is_array(value):
        return [value] * prod(shape)
    found, items = broadcast({"value": value})
    if shape and found != shape:
        raise InputError(f"the value has the shape {found}, but the expression has {shape}")
    if not shape and prod(found) > 1:
        raise InputError(f"the value has the shape {found}, but the expression is one number; give arrays as `values`")
    return [item["value"] for item in items]


def _place(point: Mapping[str, str]) -> str:
    return "".join(f"\n  at {name} = {_short(text)}" for name, text in point.items())


def _short(text: str) -> str:
    """A ratio that is exactly a float, printed as that float."""
    with suppress(ValueError, OverflowError, ZeroDivisionError):
        if "/" in text and Fraction(double := float(Fraction(text))) == Fraction(text):
            return repr(double)
    return text


def _failure(value: Any, name: str, balls: Iterable[acb], rtol: float, atol: float) -> str | None:
    """The message if `value` misses the tolerance, else None. `balls` enclose the true value ever more tightly."""
    for digits, certified in zip(_DIGITS, balls, strict=True):
        with one_at_a_time(), ctx.workprec(4 * digits):
            given = _exactly(value)
            distance, allowed = abs(given - certified), atol + rtol * abs(certified)
            if given.is_finite() and distance <= allowed:
                return None
            if not given.is_finite() or distance > allowed:
                relative = "" if certified.contains(0) else f", relative {float(distance / abs(certified)):.2e}"
                return (
                    f"{value} is not {name} = {ball_text(certified, 17)}\n"
                    f"  error: {float(distance):.2e}{relative}; allowed are rtol = {rtol:g} and atol = {atol:g}"
                )
    return f"undecided: to {_DIGITS[-1]} digits, {value} lies on the edge of the tolerance"


def _exactly(value: Any) -> acb:
    try:
        return acb(*map(rational_ball, exact_parts(value)))
    except InputError:  # a NaN, an infinity, or anything else that complex() takes
        return acb(complex(value))
