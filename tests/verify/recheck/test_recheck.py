import inspect
import re
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial
from pathlib import Path
from random import Random

import pytest

from emproof.verify.errors import Unsettled
from emproof.verify.recheck import recheck as in_a_worker
from emproof.verify.recheck.certificate import Disc, RemovablePoint, SphereMode
from emproof.verify.roots import certify_roots, sphere_resonances

recheck = partial(in_a_worker, timeout=None)
CASES = {
    "(z - 1/3)^2*(exp(z) - 2)*(z + I/2)": "-1 1 -1 1",
    "exp(sin(z)/z) - 2": "-1 3 -1 1",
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


def of_the_contour(pieces, rng):
    return {
        "piece dropped": {"pieces": without(pieces, rng.randrange(len(pieces)))},
        "contour twice": {"pieces": pieces * 2},
        "contour backwards": {"pieces": tuple((end, start) for start, end in reversed(pieces))},
    }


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
        **(of_the_contour(pieces, rng) if pieces else {}),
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
    certificate = certify_roots("sin(z)/z", (-1, 4, -1, 1)).certificate
    origin = RemovablePoint(Fraction(0), Fraction(0), False)
    assert certificate.removable == (origin,)
    assert "0/0" in recheck(replace(certificate, removable=())).reason
    assert "poles" in recheck(replace(certificate, function="sin(z)/z^2")).reason
    inner = honest("exp(sin(z)/z) - 2")
    assert recheck(inner).valid
    assert "denominator" in recheck(replace(inner, removable=())).reason
    assert "pole" in recheck(replace(inner, function="exp(sin(z)/z^2) - 2")).reason
    twice = (origin, origin._replace(times_pi=True))
    assert "twice" in recheck(replace(inner, function="exp(sin(z)/z/(z - 1/2)) - 2", removable=twice)).reason


@pytest.mark.parametrize("text", ["erf(z)/z - 1/2", "airyai(z - 2)", "chebyshevt(5, z/3)"])
def test_a_special_function_is_valid_and_no_other_is(text):
    certificate = certify_roots(text, (-3, 1, -1, 1)).certificate
    assert certificate.count and recheck(certificate).valid
    assert not recheck(replace(certificate, function=f"{text} + 1e-9")).valid


@pytest.mark.parametrize("text", ["struveh(0, z)", "hermite(1/2, z)"])
def test_a_function_that_the_checker_lacks_is_named(text):
    with pytest.raises(Unsettled, match=f"uses {text.partition('(')[0]}"):
        recheck(certify_roots(text, (-0.1, 0.1, -0.1, 0.1)).certificate)


def test_the_checker_imports_no_other_arithmetic():
    sources = "".join(path.read_text() for path in Path(inspect.getfile(in_a_worker)).parent.rglob("*.py"))
    assert not re.search(
        r"(?m)^\s*(import|from) (flint|sympy|numpy|emproof\.verify\.(balls|series|algebra|roots))\b", sources
    )
