from fractions import Fraction

import pytest

from emproof.verify import enclose

# From the closed forms at 2000 bits, confirmed by quadrature and by mpmath.
KNOWN = {
    "near_field_e(1/4, 0.15, 0.2)": "0.707106781186547524400844362105",
    "near_field_h(0.625, 0.00001, 2)": "2.36077923248460276661905494658e-11",
    "near_field_e(0.001, 0.002, 0.001)": "5176.96689634167484844084223847",
    "dipole_gain(0.001)": "1.50000197392486935936016131504",
    "radiation_resistance(1/4, 120*pi)": "73.1296017917167323543213102431",
    "feed_resistance(0.499, 376.730313412)": "5052249.16968291704430133951537",
    "im(sphere_reflection_e(100, 10, 0.4))": "-9.53956265446179640467509448935e-457",
    "re(sphere_reflection_h(1, 10, 0.0001))": "-4.00000005714285810884355068783e-42",
    "re(sphere_det_h(2, -4, 1.5))": "-2.63632988393734684714045667990",
    "riccati_psi(100, 2.5)": "1.14333455566806430441520049273e-149",
}


@pytest.mark.parametrize("expression", KNOWN)
def test_known_values_get_their_digits(emproof, expression):
    (value,) = emproof("value", expression, "--digits", 25, "--json").json["values"]
    mid, rad, known = Fraction(value["re"]["mid"]), Fraction(value["re"]["rad"]), Fraction(KNOWN[expression])
    assert rad <= abs(known) / 10**25
    assert abs(mid - known) <= rad + abs(known) / 10**28


@pytest.mark.parametrize(
    ("expression", "value"),
    [("sin(pi)", 0), ("dipole_gain(1)", 0), ("floor(sqrt(2)^2)", 2), ("sqrt(exp(I*pi))", 1j), ("mie_b(1, 2, 3*pi)", 0)],
)
def test_what_no_ball_settles_is_settled_exactly(expression, value):
    assert enclose(expression) == value


def test_text_for_a_person(emproof):
    assert emproof("value", "pi", "exp(I*pi/2)", "--digits", 5).out == "pi          = 3.1416\nexp(I*pi/2) = 1.0000j\n"


@pytest.mark.parametrize(
    ("args", "words"),
    [
        (["1/0"], ["1/0", "divides by zero"]),
        (["1/sin(pi)"], ["undefined"]),
        (["2 + gamma(-3)"], ["gamma(-3)", "undefined"]),
        (["feed_resistance(1/2, 377)"], ["feed_resistance", "undefined"]),
        (["diff(1/0, x)"], ["symbol x"]),
        (["9^9^9^9^9"], ["limit"]),
        (["pi", "--digits", 10**12], ["limit"]),
        (["exp(i)"], ["symbol i", "the constant is I"]),
    ],
)
def test_refusals(emproof, args, words):
    run = emproof("value", *args)
    assert (run.code, run.out) == (2, "")
    assert all(word in run.err for word in words)


def test_a_leading_minus_sign_is_no_option(emproof):
    assert emproof("value", "-1/4", "-pi", "--digits", 3).out == "-1/4 = -0.25\n-pi  = -3.14\n"


def test_definitions(emproof):
    assert emproof("value", "g(2)", "--let", "k = 3", "--let", "g(r) = k*r").out == "g(2) = 6\n"
