import numpy as np
import pytest

from emproof.numerics.errors import ModelError
from emproof.numerics.sphere import determinant, reflection


@pytest.mark.parametrize("wave", "EH")
@pytest.mark.parametrize("order", [1, 2, 7, 40])
def test_a_lossless_sphere_conserves_power(order, wave):
    x = np.linspace(0.5, 60, 50)
    assert np.abs(1 + 2 * reflection(order, 5, x, wave)) == pytest.approx(1, abs=1e-11)


def test_a_small_sphere_scatters_as_rayleigh_found():
    x, eps = 1e-2, 4 - 1j
    assert reflection(1, eps, x, "E") == pytest.approx(-2j / 3 * x**3 * (eps - 1) / (eps + 2), rel=1e-3, abs=0)
    assert reflection(1, eps, x, "H") == pytest.approx(-1j * x**5 * (eps - 1) / 45, rel=1e-3, abs=0)


@pytest.mark.parametrize("x", [2.0, -2.0, 1 - 30j, -3 + 1j])
def test_the_determinant_of_a_vacuum_is_the_wronskian(x):
    assert determinant(3, 1, x, "E") == pytest.approx(-1j / x**2)
    assert determinant(3, 1, x, "H") == pytest.approx(1j / x**2)


@pytest.mark.parametrize("args", [(1, 5, 0, "E"), (0, 5, 1, "E"), (1, 5, 1, "TE"), (900, 5, 1, "H"), (1, 0, 1, "H")])
def test_what_doubles_cannot_hold_is_refused(args):
    with pytest.raises(ModelError):
        reflection(*args)
