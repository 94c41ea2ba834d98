from fractions import Fraction

import pytest

from emproof.cli.units import quantity
from emproof.verify import InputError


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [("190e6", "Hz", 190_000_000), ("190 mhz", "Hz", 190_000_000), ("26.3cm", "m", "0.263"), ("1.5kW", "W", 1500)],
)
def test_values_are_exact(text, unit, value):
    assert quantity(text, unit, "--x") == Fraction(value)


@pytest.mark.parametrize(
    ("text", "unit", "word"),
    [
        ("7MHz", "m", "unit"),
        ("7mHz", "Hz", "unit"),
        ("1mw", "W", "unit"),
        ("-1", "m", "positive"),
        ("1,5", "m", "point"),
        ("nan", "m", "number"),
    ],
)
def test_refusals_name_the_option(text, unit, word):
    with pytest.raises(InputError, match=f"--x.*{word}"):
        quantity(text, unit, "--x")
