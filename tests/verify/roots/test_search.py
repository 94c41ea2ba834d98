import re
from contextlib import suppress
from fractions import Fraction
from itertools import combinations
from random import Random

import mpmath as mp
import pytest
from flint import acb, arb, ctx

from emproof.verify.errors import InputError, Unsettled
from emproof.verify.recheck.certificate import Box
from emproof.verify.roots import certify_roots
from emproof.verify.roots.boxes import read_box

SQUARE = Box(*map(Fraction, (-1, 1, -1, 1)))
ZERO_FREE = ["1", "exp(3*z)", "exp(-z^2)", "(3 + sin(z))", "1/(z - 2)", "sqrt(z + 3)", "1e-300*exp(40*I*z)"]


def known_product(seed):
    """A product of linear factors and a zero-free function, with zeros near edges, near each other and repeated."""
    rng, zeros = Random(seed), []

    def coordinate():
        if rng.random() < 0.2:
            return rng.choice((-1, 1)) + rng.choice((-1, 1, 1, -1, 0)) * Fraction(1, 10 ** rng.randint(1, 30))
        return Fraction(rng.randint(-1300, 1300), 1001)

    for _ in range(rng.randint(0, 6)):
        place = coordinate(), coordinate()
        if zeros and rng.random() < 0.35:
            place = tuple(part + Fraction(rng.randint(-9, 9), 10 ** rng.randint(2, 22)) for part in rng.choice(zeros))
        zeros += [place] * rng.choice((1, 1, 1, 2, 3))
    return "*".join([f"exp(0*z)*{rng.choice(ZERO_FREE)}", *(f"(z - ({x}) - ({y})*I)" for x, y in zeros)]), zeros


def assert_right(certificate, zeros):
    assert all(max(map(abs, zero)) != 1 for zero in zeros)
    assert certificate.count == sum(max(map(abs, zero)) < 1 for zero in zeros)
    assert certificate.count == sum(disc.multiplicity for disc in certificate.discs if SQUARE.holds(disc))
    assert not any(one.meets(other) for one, other in combinations(certificate.discs, 2))
    for x, y, radius, multiplicity in certificate.discs:
        assert sum((x - a) ** 2 + (y - b) ** 2 < radius**2 for a, b in zeros) == multiplicity


def assert_right_or_on_the_edge(text, zeros):
    if any(max(map(abs, zero)) == 1 for zero in zeros):
        with pytest.raises(InputError, match="on the edge"):
            certify_roots(text, SQUARE)
    else:
        assert_right(certify_roots(text, SQUARE).certificate, zeros)


@pytest.mark.parametrize("seed", range(60))
def test_known_zeros_are_all_found_unless_one_is_on_the_edge(seed):
    assert_right_or_on_the_edge(*known_product(seed))


@pytest.mark.parametrize("seed", range(200, 240))
def test_a_real_function_in_a_symmetric_box(seed):
    """Here the search does the lower half, and mirrors it."""
    pairs = known_product(seed)[1]
    zeros = [*pairs, *((x, -y) for x, y in pairs), (Fraction(1, 3), 0)]
    text = "*".join([f"{ZERO_FREE[seed % 6]}*(z - 1/3)", *(f"((z - ({x}))^2 + ({y})^2)" for x, y in pairs)])
    assert_right_or_on_the_edge(text, zeros)


def test_a_starved_search_is_right_or_refuses():
    answers = 0
    for seed in range(100, 160):
        (text, zeros), rng = known_product(seed), Random(seed)
        starved = {"budget": rng.choice((3, 10, 30, 100, 1000)), "digits": rng.randint(1, 18)}
        with suppress(InputError, Unsettled):
            assert_right(certify_roots(text, SQUARE, **starved).certificate, zeros)
            answers += 1
    assert 5 < answers < 55


def holds(root, value):
    with ctx.workprec(200):
        parts = (arb(mp.nstr(part, 40)) * arb(1, 1e-35) for part in (value.real, value.imag))
        return acb(root.re, root.im).overlaps(acb(*parts))


@pytest.mark.parametrize(
    ("text", "box", "count", "function"),
    [
        ("exp(3*z) + 2*z*cos(z) - 1", "-2 -0.1 -2 3", 1, lambda z: mp.exp(3 * z) + 2 * z * mp.cos(z) - 1),
        ("exp(z) - z", "-10 10 -70 70", 22, lambda z: mp.exp(z) - z),
        ("sin(z)/z", "0 10 -1 1", 3, mp.sin),
        ("sin(2*z)/sin(z)", "-2 5 -1 1", 3, mp.cos),
        ("z*cot(z) - 1/2", "-2 2 -1 1", 2, lambda z: z * mp.cot(z) - 0.5),
        ("exp(sin(z)/z) - 2", "-3 3 -1 1", 2, lambda z: mp.sinc(z) - mp.log(2)),
        ("exp(sqrt(z)) + exp(-sqrt(z))", "-100 10 -1 1", 3, lambda z: mp.cosh(mp.sqrt(z))),
        ("sqrt(z) - 1", "1e-9 2 -1 1", 1, lambda z: z - 1),
        ("sqrt(z) - I - 1e-9", "-2 2 1e-12 1", 1, lambda z: z - (1j + mp.mpf("1e-9")) ** 2),
        ("sqrt(z) - I + 1e-9", "-2 2 1e-12 1", 0, None),
        ("log(z^2 - 1) + 3*I", "0.1 2 -1 -1e-9", 1, lambda z: z**2 - 1 - mp.exp(-3j)),
        ("z^20 - 1e-40", "-1 1 -1 1", 20, lambda z: (100 * z) ** 20 - 1),
        ("besselj(100, x)", "90 120 -1 1", 2, lambda z: mp.besselj(100, z)),
        ("hankel2(4, z)", "0.1 6 0.1 5", 2, lambda z: mp.hankel2(4, z)),
        ("besselj(z, 5)", "-1 5 -1 1", 2, lambda z: mp.besselj(z, 5)),
        ("erf(z)", "1 3 1 3", 2, mp.erf),
        ("gamma(z) - 2", "0.2 4 -1 1", 2, lambda z: mp.gamma(z) - 2),
        ("exp(-z^2)", "27 28 -1 1", 0, None),
    ],
)
def test_enclosures_hold_what_mpmath_finds(text, box, count, function):
    result = certify_roots(text, box.split())
    assert result.count == len(result.roots) == count
    with mp.workdps(50):
        for root in result.roots:
            zero = mp.findroot(function, (start := mp.mpc(float(root.re), float(root.im)), start + 1e-12))
            assert holds(root, mp.mpc(mp.chop(zero, 1e-30)))
            assert max(root.re.rad(), root.im.rad()) < 1e-15 * float(max(1, abs(zero)))


def test_hundreds_of_zeros_and_each_is_proved_real():
    roots = certify_roots("sin(pi*z)", (0.5, 300.5, -1, 1)).roots
    assert [root.re.unique_fmpz() for root in roots] == list(range(1, 301))
    assert all(root.im.is_zero() for root in roots)


def test_a_cluster_splits_where_the_digits_allow():
    text, box = "(z - 1)*(z - 1 - 1e-12)*(z - 1 - 1e-30)", (0, 2, -1, 1)
    assert [root.multiplicity for root in certify_roots(text, box, digits=5).roots] == [3]
    assert [root.multiplicity for root in certify_roots(text, box).roots] == [2, 1]
    assert [root.multiplicity for root in certify_roots(text, box, digits=40).roots] == [1, 1, 1]


@pytest.mark.parametrize(
    ("text", "box", "words"),
    [
        ("3 - 3*cos(z)^2", "0 7 -1 1", "a zero lies on the edge of the box, at 0"),
        ("z - 1/3", "1/3 2 -1 1", "on the edge of the box, at 0.333333"),
        ("sin(z)", "1 pi -1 1", "on the edge of the box, at 3.14159"),
        ("exp(1/z) - 2", "-1 2 -1 1", "a pole of an operand lies at 0, inside"),
        ("Ci(z)", "-2 2 -2 2", "the branch cut of Ci(z) meets the box at -2"),
    ],
)
def test_a_refusal_names_the_place_and_a_box_that_works(text, box, words):
    with pytest.raises(InputError, match=re.escape(words)) as refusal:
        certify_roots(text, box.split())
    suggested = re.search("--box (.*) would work", str(refusal.value))[1].split()
    larger = certify_roots(text, suggested).certificate.box.contains(read_box(box.split()).box)
    assert larger == ("zero" in words or "edge" in words) != ("drops whatever zeros" in str(refusal.value))


@pytest.mark.parametrize(
    ("text", "box", "words"),
    [
        ("abs(z) - 1", SQUARE, "abs(z) is not analytic"),
        ("z + 0*re(z)", SQUARE, "re(z) is not analytic"),
        ("z", (1, 1, 0, 1), "empty"),
        ("z", (0, "I", 0, 1), "no real number"),
        ("z < 1", SQUARE, "an equation A = B"),
        ("[[z, 1], [1, z]]", SQUARE, "such as det(M)"),
        ("[[z, 1], [1, z]][1]", SQUARE, "no such entry"),
        ("det([[z, 1]])", SQUARE, "square matrix"),
        ("det([[z, 1], [1, z]]*[[1, 2, 3]])", SQUARE, "cannot multiply"),
        ("mie_qext(1.5, z)", SQUARE, "not analytic"),
        ("z", (0, 1, 0), "four numbers"),
        ("x*y", SQUARE, "it has x, y"),
        ("2", SQUARE, "it has none"),
        ("sin(z)^2 + cos(z)^2 - 1", SQUARE, "zero everywhere"),
        ("z + (z - z)/(z - z)", SQUARE, "divides by"),
        ("z + 0*(1/0)", SQUARE, "no finite value"),
        ("z^1000000000", SQUARE, "limit"),
        ("integrate(exp(z*t), (t, 0, 1))", SQUARE, "closed form"),
    ],
)
def test_bad_input(text, box, words):
    with pytest.raises(InputError, match=re.escape(words)):
        certify_roots(text, box)


def test_what_cannot_be_settled_says_why():
    with pytest.raises(Unsettled, match="budget of 50"):
        certify_roots("sin(1000*z)", (0.1, 1, -1, 1), budget=50)
    with pytest.raises(Unsettled, match="timeout"):
        certify_roots("sin(1000*z)", (0.1, 1, -1, 1), timeout=0)
    with pytest.raises(Unsettled, match=r"0/0 at 1\.414214"):
        certify_roots("sin((z^2 - 2)/(z - sqrt(2)))", (1, 2, -1, 1))
