import numpy as np
import pytest

from emproof.numerics.errors import ModelError
from emproof.numerics.roots import find_roots, newton
from emproof.numerics.sphere import determinant


def test_many_zeros():
    assert find_roots(np.sin, (0.5, 100, -1, 1)) == pytest.approx(np.pi * np.arange(1, 32), abs=1e-13)


def test_a_multiple_zero_is_repeated():
    zeros = find_roots(lambda z: (z - 1j) ** 3 * (z - 1) * np.exp(z), (-2, 2, -2, 2))
    assert zeros == pytest.approx([1j, 1j, 1j, 1], abs=1e-6)


def test_the_resonances_of_a_sphere():
    zeros = find_roots(lambda x: determinant(3, 10, x, "E"), (0.2, 8, -0.5, 3))
    assert len(zeros) == 8
    assert zeros[1] == pytest.approx(2.1033776161514825 + 0.014002354752097637j, abs=1e-13)


def test_no_zeros():
    assert find_roots(np.exp, (-5, 5, -20, 20)) == []


@pytest.mark.parametrize(("function", "word"), [(lambda z: z - 1, "contour"), (lambda z: 1 / z, "pole")])
def test_refusals(function, word):
    with pytest.raises(ModelError, match=word):
        find_roots(function, (-1, 1, -1, 1))


def test_newton_says_when_it_fails():
    assert newton(lambda z: z**2 - 2, 1) == pytest.approx(2**0.5, abs=1e-15)
    with pytest.raises(ModelError, match="converge"):
        newton(np.exp, 0)
