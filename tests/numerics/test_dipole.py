import math

import pytest

from emproof.numerics import dipole


@pytest.mark.parametrize(
    ("function", "args", "value"),
    [
        (dipole.gain, (0.25,), 1.64092237698458518),
        (dipole.gain, (0.001,), 1.50000197392486936),
        (dipole.gain, (7.3,), 0.906252998856376031),
        (dipole.radiation_resistance, (0.25, 120 * math.pi), 73.1296017917167324),
        (dipole.feed_resistance, (0.1, 120 * math.pi), 8.33389756505078399),
        (dipole.near_field_e, (0.75, 0.3, -0.4), 0.734961493996869788),
        (dipole.near_field_h, (0.3, 1e-5, -0.2), 0.449027976579585381),
    ],
)
def test_quadrature_meets_certified_values(function, args, value):
    # The last point lies 1e-5 from the wire, and its reference value on it.
    assert function(*args) == pytest.approx(value, rel=1e-7 if args[1:2] == (1e-5,) else 1e-13)
