from fractions import Fraction

import pytest
from flint import arb

from emproof.numerics.roots import find_roots
from emproof.numerics.sphere import determinant
from emproof.verify.balls.evaluate import exact_fraction
from emproof.verify.errors import InputError, Unsettled
from emproof.verify.roots import certify_roots, frequency, quality_factor, sphere_resonances

SQUARE = (-1, 1, -1, 1)


@pytest.mark.parametrize(
    ("eps", "order", "wave", "box", "count", "first"),
    [
        ("5", 1, "E", "0.2 10 -0.5 2", 7, ("1.105141415710246777597", "0.5763204911035605909797")),
        ("12-0.1j", 5, "H", "1 8 -0.5 1", 6, ("2.336543869256850885118", "0.009745027949431822852234")),
        ("10", 40, "E", "14 18 0 1", 2, ("14.87751235436410399354", "9.161635167685795413071e-28")),
        ("2.1", 500, "H", "352 372 -1 1", 3, ("354.6634223950752169948", "7.126773475182172090332e-76")),
    ],
)
def test_each_part_of_a_resonance_keeps_its_digits(eps, order, wave, box, count, first):
    result = sphere_resonances(eps, order, wave, box.split())
    assert result.count == count
    for part, text in zip((result.roots[0].re, result.roots[0].im), first, strict=True):
        assert abs(exact_fraction(part) / Fraction(text) - 1) < 1e-15
        assert part.rad() < abs(part) * 1e-15


@pytest.mark.parametrize(("eps", "order", "wave"), [(-2.5 - 0.1j, 2, "E"), (-10, 3, "H"), (0.5, 3, "E"), (5, 2, "H")])
def test_resonances_round_the_origin_agree_with_doubles(eps, order, wave):
    box = (-3.1, 4, -1, 3.1)
    certified = [complex(r.re, r.im) for r in sphere_resonances(str(eps), order, wave, box).roots]
    doubles = find_roots(lambda x: x * x * determinant(order, eps, x, wave), box)
    assert len(certified) == len(doubles) > 0
    assert all(min(abs(x - zero) for x in certified) < 1e-11 for zero in doubles)


def test_the_static_plasmon_is_no_resonance_at_the_origin():
    (root,) = sphere_resonances("-2", 1, "E", (-3, 3, 0, 3)).roots
    assert root.re.is_zero()
    assert abs(determinant(1, -2, complex(0, root.im), "E")) < 1e-13


def test_a_contour_may_pass_through_the_origin():
    assert sphere_resonances("5", 1, "H", (-2, 2, 0, 1)).count == 2


@pytest.mark.parametrize("width", ["0.4", "0.8", "1.6", "12.8"])
def test_a_model_may_be_centred_a_rounding_error_from_the_origin(width):
    side = Fraction(width)
    for left in (-side * share / 32 for share in (1, 3, 5, 16)):
        box = (left, left + side, 0, Fraction(1, 1000))
        assert sphere_resonances("34.3 - 0.003j", 1, "H", box).count == 0
        assert certify_roots("(exp(z/4) - 1)/z", box).count == 0


def test_quality_factor_and_frequency():
    (root,) = sphere_resonances("10", 1, "H", (0.5, 1.5, 0, 1)).roots
    assert quality_factor(root).overlaps(arb("0.9397844313 +/- 1e-10") / arb("0.1027121766 +/- 2e-10"))
    assert frequency(root, Fraction(1, 10)).rel_accuracy_bits() > 50
    assert float(frequency(root, Fraction(1, 10))) == pytest.approx(448.40359e6)


@pytest.mark.parametrize("args", [("0", 1, "E"), ("x", 1, "E"), ("5", 0, "E"), ("5", 10**6, "E"), ("5", 1, "X")])
def test_a_bad_sphere(args):
    with pytest.raises(InputError):
        sphere_resonances(*args, SQUARE)


def test_a_hidden_static_plasmon_is_not_counted_at_the_origin():
    with pytest.raises(Unsettled, match="cannot be told from -2"):
        sphere_resonances("-2*(sin(1)^2 + cos(1)^2)", 1, "E", SQUARE)
    assert sphere_resonances("-2*(sin(1)^2 + cos(1)^2)", 1, "E", (-3, 3, 0.1, 3)).count == 1
