import mpmath
import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from emproof.numerics.wires.phases import sine_and_versine


@given(st.floats(-1e4, 1e4))
@example(0.5)
@example(-2.5)
@example(0.25)
def test_against_mpmath(turns):
    expected = float(mpmath.sinpi(2 * turns)), float(2 * mpmath.sinpi(turns) ** 2)
    assert sine_and_versine(np.array([turns]))[:, 0] == pytest.approx(expected, rel=0, abs=2e-15)


@pytest.mark.parametrize("turns", [1e-5, -1e-12, 1e-100])
def test_a_small_phase_keeps_its_digits(turns):
    expected = np.sin(2 * np.pi * turns), 2 * np.sin(np.pi * turns) ** 2
    assert sine_and_versine(np.array([turns]))[:, 0] == pytest.approx(expected, rel=2e-15, abs=0)
