from math import pi

import pytest

from emproof.numerics.mutual_energy import inner_product, radiated_by, sphere, spherical_wave, work
from emproof.numerics.waves import Dipole

K = 2 * pi
FIRST = Dipole((0.1, -0.2, 0.15), (1, 2j, -1))
SECOND = Dipole((-0.2, 0.1, 0.05), (1j, 0.5, 2))


def test_the_product_of_two_dipoles():
    product = inner_product(radiated_by(FIRST, K), radiated_by(SECOND, K), sphere(1))
    assert product == pytest.approx(-604.00993840 - 316.25008492j, abs=1e-7)


def test_a_coefficient_from_the_field_and_from_the_current():
    expected = pytest.approx(21.1888914275 + 7.6323657759j, abs=1e-9)
    assert inner_product(radiated_by(FIRST, K), spherical_wave("TM", 1, 0, K), sphere(1)) == expected
    assert -2 * work(spherical_wave("TM", 1, 0, K, (1, 0)), FIRST) == expected
