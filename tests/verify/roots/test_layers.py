import pytest
from flint import acb, ctx

from emproof.verify import InputError, sphere_resonances
from emproof.verify.functions.mie import mie_a, mie_b
from emproof.verify.recheck import recheck
from emproof.verify.roots.layers import layered_resonances

BOX = ("-1", "4", "-1/2", "1")


@pytest.mark.parametrize("wave", "EH")
def test_layers_of_one_material_resonate_as_one_sphere(wave):
    layered, whole = layered_resonances(["10", "10"], ["1", "2"], 1, wave, BOX), sphere_resonances("10", 1, wave, BOX)
    assert layered.count == whole.count > 3
    assert all(a.re.overlaps(b.re) and a.im.overlaps(b.im) for a, b in zip(layered.roots, whole.roots, strict=True))


@pytest.mark.parametrize(("wave", "coefficient"), [("E", mie_a), ("H", mie_b)])
def test_each_resonance_is_a_pole_of_the_mie_coefficient(wave, coefficient):
    found = layered_resonances(["12-0.125j", "2.25"], ["3", "4"], 2, wave, ("1/2", "4", "0", "1"))
    assert found.count > 1
    assert recheck(found.certificate).valid
    with ctx.workprec(150):
        for root in found.roots:
            x = acb(root.re.mid(), -root.im.mid())
            assert abs(coefficient(acb(2), acb(12, 0.125).sqrt(), acb(1.5), x * 0.75, x)) > 1e12


@pytest.mark.parametrize(
    ("eps", "radii", "message"),
    [
        (["2", "3"], ["1"], "each layer"),
        (["2", "3"], ["2", "1"], "rise"),
        (["2", "3"], ["-1", "1"], "positive"),
        (["2", "0"], ["1", "2"], "eps = 0"),
        (["2", "3"], ["a", "2"], "no number"),
        (["-2", "-2"], ["1", "2"], "static plasmon"),
    ],
)
def test_refusals(eps, radii, message):
    with pytest.raises(InputError, match=message):
        layered_resonances(eps, radii, 1, "E", BOX)
