"""How to test your own formulas and code against emproof. Run `python -m pytest` in this folder."""

import numpy as np
import pytest

from emproof.verify import assert_encloses, assert_proved


def radiation_resistance(half_length: float) -> float:
    """The code under test: the far field's power by Gauss quadrature, for Z0 = 120π Ω."""
    cosine, weights = np.polynomial.legendre.leggauss(40)
    phase = 2 * np.pi * half_length
    return float(60 * weights @ ((np.cos(phase * cosine) - np.cos(phase)) ** 2 / (1 - cosine**2)))


@pytest.mark.parametrize("half_length", [0.05, 0.25, 0.625])
def test_radiation_resistance(half_length: float) -> None:
    assert_encloses(f"radiation_resistance({half_length}, 120*pi)", radiation_resistance(half_length), rtol=1e-11)


def test_the_rewrite_that_would_avoid_the_cancellation() -> None:
    assert_proved("cos(a*u) - cos(a) = 2*sin(a*(1 + u)/2)*sin(a*(1 - u)/2)", where=["a, u: real"])
