from fractions import Fraction

import pytest
from flint import acb, arb
from hypothesis import given
from hypothesis import strategies as st

from emproof.verify.balls.decimals import ball_json, parse_printed, rounds_to
from emproof.verify.balls.evaluate import exact_fraction


@given(st.floats(allow_nan=False, allow_infinity=False), st.floats(0, 1e10), st.integers(1, 30))
def test_the_decimal_ball_contains_the_binary_one(mid, rad, digits):
    ball = arb(mid, rad)
    written = ball_json(ball, digits)
    assert abs(Fraction(written["mid"]) - Fraction(mid)) + exact_fraction(ball.rad()) <= Fraction(written["rad"])


@pytest.mark.parametrize(
    ("value", "text", "answer"),
    [
        (1.2345, "1.23", True),
        (1.2345, "1.230", False),
        (1234, "1.2e3", True),
        (-0.004, "−0.00", True),
        (1.5, "2", None),
        (1 + 0.25j, "1.0 + 0.25j", True),
        (1 + 0.25j, "1.0", False),
    ],
)
def test_rounding_counts_the_printed_digits(value, text, answer):
    assert rounds_to(acb(value), parse_printed(text), 64) is answer


@pytest.mark.parametrize("text", ["", "x", "1/3", "1.2.3", "2*pi"])
def test_only_a_decimal_is_a_printed_number(text):
    assert parse_printed(text) is None
