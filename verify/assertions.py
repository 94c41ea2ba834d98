"""Assertions for ordinary tests. They need no test framework, and a failure shows the witness."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import SupportsComplex, SupportsFloat

from flint import acb, ctx

from emproof.verify import values
from emproof.verify.balls.decimals import ball_text
from emproof.verify.balls.evaluate import rational_ball
from emproof.verify.errors import InputError, Unsettled
from emproof.verify.statements import DEFAULT_SECONDS, prove
from emproof.verify.threads import one_at_a_time
from emproof.verify.verdict import Decision, Verdict

__all__ = ["assert_encloses", "assert_proved"]

_DIGITS = (30, 120, 1000)


def assert_proved(
    statement: str,
    where: Iterable[str] = (),
    *,
    definitions: Mapping[str, str] | None = None,
    timeout: float = DEFAULT_SECONDS,
) -> Decision:
    """As `prove`, but raises AssertionError unless the verdict is proved. Samples that agree are not enough."""
    __tracebackhide__ = True
    decision = prove(statement, where, definitions=definitions, timeout=timeout)
    if decision.verdict is Verdict.PROVED:
        return decision
    facts = {
        "witness": ", ".join(f"{name} = {value}" for name, value in (decision.witness or {}).items()),
        "detail": decision.detail,
        "taken as complex": ", ".join(decision.assumed_complex),
        "true is": decision.suggestion,
    }
    lines = (f"\n  {label}: {text}" for label, text in facts.items() if text)
    raise AssertionError(f"{decision.verdict}: {statement}{''.join(lines)}")


def assert_encloses(
    expression: str,
    value: SupportsComplex | SupportsFloat,
    rtol: float = 1e-9,
    atol: float = 0.0,
    *,
    timeout: float | None = values.DEFAULT_SECONDS,
) -> None:
    """Raise AssertionError unless it is certain that |value - expression| <= atol + rtol |expression|.

    `value` is your code's result, taken exactly. A NaN or an infinity fails, and so does a value that is not
    certified within `timeout` seconds.
    """
    __tracebackhide__ = True
    if not (0 <= rtol < float("inf") and 0 <= atol < float("inf")):
        raise InputError(f"rtol and atol must be finite and not negative, unlike {rtol} and {atol}")
    for digits in _DIGITS:
        try:
            certified = values.enclose(expression, digits, timeout=timeout)
        except Unsettled as error:
            raise AssertionError(f"undecided: {error}") from None
        with one_at_a_time(), ctx.workprec(4 * digits):
            given = _exactly(value)
            distance, allowed = abs(given - certified), atol + rtol * abs(certified)
            if given.is_finite() and distance <= allowed:
                return
            if not given.is_finite() or distance > allowed:
                relative = "" if certified.contains(0) else f", relative {float(distance / abs(certified)):.2e}"
                raise AssertionError(
                    f"{value} is not {expression} = {ball_text(certified, 17)}\n"
                    f"  error: {float(distance):.2e}{relative}; allowed are rtol = {rtol:g} and atol = {atol:g}"
                )
    raise AssertionError(f"undecided: to {_DIGITS[-1]} digits, {value} lies on the edge of the tolerance")


def _exactly(value: SupportsComplex | SupportsFloat) -> acb:
    if isinstance(value, int | Fraction) or (isinstance(value, Decimal) and value.is_finite()):
        return acb(rational_ball(Fraction(value)))
    return acb(complex(value))
