import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from emproof.verify import InputError, assert_encloses, assert_proved


def test_a_proof_passes_and_a_refutation_shows_its_witness():
    assert assert_proved("sqrt(x^2) = x", where=["x: positive"]).verdict == "proved"
    with pytest.raises(AssertionError, match=r"refuted: sqrt\(x\^2\) = x\n  witness: x = -"):
        assert_proved("sqrt(x^2) = x", where=["x: real"])


def test_no_verdict_is_no_pass():
    with pytest.raises(AssertionError, match="undecided"):
        assert_proved("sin(x)^2 + cos(x)^2 = 1", timeout=1e-6)


@pytest.mark.parametrize(
    ("expression", "value", "tolerances"),
    [
        ("pi", math.pi, {"rtol": 1e-16}),
        ("pi", np.float32(math.pi), {"rtol": 1e-7}),
        ("exp(I)", complex(math.cos(1), math.sin(1)), {}),
        ("sin(pi)", math.sin(math.pi), {"atol": 1e-15}),
        ("1/4", 0.25, {"rtol": 0}),
        ("1/3", Fraction(1, 3), {"rtol": 1e-100}),
        ("1/10", Decimal("0.1"), {"rtol": 1e-40}),
    ],
)
def test_values_within_the_tolerance(expression, value, tolerances):
    assert assert_encloses(expression, value, **tolerances) is None


@pytest.mark.parametrize(
    ("expression", "value"),
    [("pi", math.pi), ("sin(pi)", math.sin(math.pi)), ("1", math.nan), ("1", math.inf), ("I", -1j), ("1/10", 0.1)],
)
def test_values_outside_it(expression, value):
    with pytest.raises(AssertionError, match=r"is not .*\n  error"):
        assert_encloses(expression, value, rtol=1e-17)


@pytest.mark.parametrize("rtol", [-1, math.nan, math.inf])
def test_a_tolerance_that_means_nothing(rtol):
    with pytest.raises(InputError, match="rtol"):
        assert_encloses("1", 1, rtol=rtol)
