import subprocess
import sys
from dataclasses import replace
from fractions import Fraction
from functools import cache
from random import Random

import pytest

from emproof.verify.errors import Unsettled
from emproof.verify.recheck import recheck
from emproof.verify.recheck.certificate import Box, Disc, RemovablePoint, SphereMode
from emproof.verify.roots import certify_roots, sphere_resonances

CASES = {
    "(z - 1/3)^2*(exp(z) - 2)*(z + I/2)": "-1 1 -1 1",
    "sin(z)/z": "-1 4 -1 1",
    "(z - 1e-30*I)*(z + 1e-30*I - 1/2)*cos(sqrt(z + 2 - I/9))": "-1 1 0 1",
    "log(z - 3 + 1.000000001*I) - 1.2 - 2.8*I": "-1 1 -1 1",
}


@cache
def honest(text):
    return certify_roots(text, CASES[text].split()).certificate


@pytest.mark.parametrize("text", CASES)
def test_an_honest_certificate_is_valid(text):
    assert recheck(honest(text)).valid


@pytest.mark.parametrize(
    ("sphere", "box"),
    [(("10", 20, "E"), "8 8.3 0 0.1"), (("-2", 1, "E"), "-0.2 0.2 -0.2 0.2"), (("5-1j", 1, "H"), "1 1.5 0 0.5")],
)
def test_a_sphere_is_valid_and_no_other_sphere_is(sphere, box):
    certificate = sphere_resonances(*sphere, box.split()).certificate
    assert recheck(certificate).valid
    assert not recheck(replace(certificate, function=SphereMode(f"{sphere[0]} + 1e-9", *sphere[1:]))).valid


def without(items, index):
    return items[:index] + items[index + 1 :]


def forgeries(certificate, rng):
    discs, pieces, box = certificate.discs, certificate.pieces, certificate.box
    index = rng.choice([index for index, disc in enumerate(discs) if box.holds(disc)])
    disc, others = discs[index], without(discs, index)
    fewer, more = certificate.count - disc.multiplicity, certificate.count + 1
    shift = disc.radius * rng.choice((3, -(10**6)))
    return {
        "count": {"count": certificate.count + rng.choice((-1, 1))},
        "disc dropped": {"discs": others, "count": fewer},
        "disc moved": {"discs": (*others, disc._replace(re=disc.re + shift))},
        "disc twice": {"discs": (*discs, disc), "count": certificate.count + disc.multiplicity},
        "disc invented": {"discs": (*discs, Disc(Fraction(7, 8), Fraction(7, 8), disc.radius, 1)), "count": more},
        "multiplicity": {"discs": (*others, disc._replace(multiplicity=disc.multiplicity + 1)), "count": more},
        "negative radius": {"discs": (*others, disc._replace(radius=-disc.radius))},
        "piece dropped": {"pieces": without(pieces, rng.randrange(len(pieces)))},
        "contour twice": {"pieces": pieces * 2},
        "contour backwards": {"pieces": tuple((end, start) for start, end in reversed(pieces))},
        "box shrunk": {"box": box._replace(re_min=disc.re + 2 * disc.radius)},
        "box through a zero": {"box": box._replace(re_min=disc.re)},
        "box grown": {"box": box._replace(re_max=box.re_max + 100)},
        "function moved": {"function": f"{certificate.function} + 1e-9"},
        "zero added": {"function": f"({certificate.function})*(z - 0.7 - 0.6*I)"},
        "zero and pole added": {"function": f"({certificate.function})*(z - 0.7 - 0.6*I)/(z - 0.7 - 0.61*I)"},
        "short cut added": {"function": f"({certificate.function})*sqrt((z - 0.7 - 0.6*I)/(z - 0.71 - 0.6*I))"},
        "cut added": {"function": f"({certificate.function})*exp(sqrt(z - 0.7 - 0.6*I))"},
        "cut alone": {"function": f"({certificate.function})*(9 + sqrt(z - 5 - 0.6*I)/1e9)"},
        "not analytic": {"function": f"({certificate.function})*abs(z + 9)"},
        "undefined": {"function": f"{certificate.function} + 0*(1/0)"},
    }


@pytest.mark.parametrize("seed", range(4))
def test_every_forgery_is_invalid(seed):
    certificate = honest(list(CASES)[seed])
    for name, changes in forgeries(certificate, Random(seed)).items():
        verdict = recheck(replace(certificate, **changes))
        assert not verdict.valid, name
        assert verdict.reason


def test_a_pole_cannot_pass_as_removable():
    certificate, origin = honest("sin(z)/z"), RemovablePoint(Fraction(0), Fraction(0), False)
    assert certificate.removable == (origin,)
    assert "denominator" in recheck(replace(certificate, removable=())).reason
    assert "pole" in recheck(replace(certificate, function="sin(z)/z^2")).reason
    twice = (origin, origin._replace(times_pi=True))
    assert "twice" in recheck(replace(certificate, function="sin(z)/z/(z - 1/2)", removable=twice)).reason


def test_a_function_that_is_not_elementary_is_named():
    with pytest.raises(Unsettled, match="uses erf"):
        recheck(certify_roots("erf(z)", Box(*map(Fraction, (-1, 1, -1, 1)))).certificate)


def test_the_checker_imports_no_other_arithmetic(tmp_path):
    from emproof.formats.certificate import write_certificate

    write_certificate(tmp_path / "sinc.json", honest("sin(z)/z"))
    program = (
        "import sys; from emproof.cli.app import main; code = main(['recheck', sys.argv[1]]);"
        "sys.exit(code or bool({'flint', 'sympy', 'numpy'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", program, tmp_path / "sinc.json"], check=False).returncode == 0
