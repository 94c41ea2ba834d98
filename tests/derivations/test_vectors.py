import pytest
import sympy as sp

from emproof.derivations.jets import jets
from emproof.derivations.vectors import CARTESIAN, SPHERICAL, curl, divergence, gradient, r, theta, vector

x, y, _ = CARTESIAN


def test_jets_name_each_derivative_once():
    f = sp.Function("f")(x, y)
    plain, by_x, by_y, by_both = sp.symbols("f f_x f_y f_xy")
    assert jets(sp.Derivative(f**2, y, x)).expand() == 2 * plain * by_both + 2 * by_x * by_y
    assert jets(sp.Derivative(sp.conjugate(f), x)) == sp.conjugate(by_x)


@pytest.mark.parametrize("axes", [CARTESIAN, SPHERICAL])
def test_no_curl_of_a_gradient_and_no_divergence_of_a_curl(axes):
    assert curl(gradient(sp.Function("f")(*axes), axes), axes).applyfunc(jets).expand().is_zero_matrix
    assert jets(divergence(curl(vector("A", axes, *axes), axes), axes)).expand() == 0


def test_a_rigid_rotation_has_twice_its_axis_as_curl():
    assert list(curl(sp.Matrix([-y, x, 0]), CARTESIAN).doit()) == [0, 0, 2]
    assert list(curl(sp.Matrix([0, 0, r * sp.sin(theta)]), SPHERICAL).doit()) == [
        2 * sp.cos(theta),
        -2 * sp.sin(theta),
        0,
    ]
