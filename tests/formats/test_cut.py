from math import pi, sqrt

import numpy as np
import pytest
from numpy.testing import assert_allclose

from emproof.formats.cut import write_cut
from emproof.numerics.waves import Z0, Dipole, dipole_waves
from emproof.verify.errors import InputError

BROADSIDE = Z0 / 2 / sqrt(2 * Z0)  # of 1 A·m at a wavelength of 1 m, in √(W/sr)


def cuts(tmp_path, moment, **options):
    waves = dipole_waves([Dipole((0, 0, 0), moment)], 299792458, 1)
    write_cut(tmp_path / "a.cut", [waves], phi_deg=(0, 60), step_deg=30, **options)
    lines = (tmp_path / "a.cut").read_text().splitlines()
    assert len(lines) == 30
    return [(np.loadtxt(lines[at + 1 : at + 2]), np.loadtxt(lines[at + 2 : at + 15]).view(complex)) for at in (0, 15)]


def test_a_z_dipole_has_the_textbook_field_on_both_sides(tmp_path):
    _, (numbers, field) = cuts(tmp_path, (0, 0, 1))
    assert numbers.tolist() == [-180, 30, 13, 60, 1, 1, 2]
    assert_allclose(field, np.outer(np.sin(np.linspace(-pi, pi, 13)), [1j * BROADSIDE, 0]), atol=1e-10)


@pytest.mark.parametrize(
    ("components", "code", "moment", "on_axis"),
    [("ludwig3", 3, (1, 0, 0), [1, 0]), ("ludwig3", 3, (0, 1, 0), [0, 1]), ("circular", 2, (1, -1j, 0), [sqrt(2), 0])],
)
def test_polarisation_on_the_axis(tmp_path, components, code, moment, on_axis):
    for numbers, field in cuts(tmp_path, moment, components=components):
        assert numbers[4] == code
        assert_allclose(field[6], -1j * BROADSIDE * np.array(on_axis), atol=1e-10)


@pytest.mark.parametrize("options", [{"components": "slant"}, {"step_deg": 1e-9}, {"phi_deg": ()}])
def test_a_refusal_writes_nothing(tmp_path, options):
    with pytest.raises(InputError):
        write_cut(tmp_path / "a.cut", [], **options)
    assert not list(tmp_path.iterdir())
