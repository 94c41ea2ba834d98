import pytest

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.points import ball_at, open_part
from emproof.verify.algebra.poles import poles
from emproof.verify.algebra.regularity import is_continuous
from emproof.verify.errors import Unsettled
from emproof.verify.functions.reading import parse_expression as parse
from emproof.verify.prover.question import checked_domain


def on(*where):
    return Algebra(checked_domain(where))


@pytest.mark.parametrize(
    ("text", "where", "signs"),
    [
        ("sin(x)", "x: (0, pi)", {1}),
        ("sin(x)", "x: [0, pi)", {0, 1}),
        ("sqrt(x^2 + 1) - x", "x: real", {1}),
        ("atan2(x, -1)", "x: negative", {-1}),
        ("re(acos(x))", "x: complex", {0, 1}),
        ("atan(x) - atan(x + 1) + atan(1/(x^2 + x + 1)) + 1", "x: natural", {1}),  # ends that are equal in disguise
    ],
)
def test_shows_signs(text, where, signs):
    assert on(where).signs(parse(text)) == signs


@pytest.mark.parametrize(
    "text", ["exp(z^2/(z + I))", "exp(z^3/(z - 2*I))", "sqrt(2)*exp(I*pi*x^3/(x + sqrt(2)))", "cos(z^4/(z + I))"]
)
def test_long_division_in_an_exponent_keeps_the_value(text):
    expr, point = parse(text), {"z": parse("1 + I/3"), "x": parse("2/7")}
    assert abs(ball_at(on("x: positive", "z: complex").simplify(expr) - expr, point, 128)) < 1e-20


def test_the_scale_of_a_wronskian_is_not_taken_for_a_pole():
    expr = parse("yn(n, x)")
    assert on("n: integer", "x: real").simplify(expr) is expr


def test_a_root_of_a_real_number_is_not_taken_for_real():
    assert on("x: real").signs(parse("sqrt(x)")) is None


@pytest.mark.parametrize(
    ("text", "where", "continuous"),
    [
        ("log(x + I*x^2)", "x: real", True),
        ("log(x - I*(x + 1)^2)", "x: real", False),
        ("atan2(x, -1)", "x: nonnegative", True),
        ("atan2(x, -1)", "x: nonpositive", False),
        ("0^x", "x: nonnegative", False),
    ],
)
def test_a_cut_belongs_to_its_upper_side(text, where, continuous):
    assert is_continuous(on(where), parse(text)) is continuous


def test_names_thin_poles_and_refuses_a_stretch_of_them():
    algebra = on("x: real")
    assert poles(algebra, parse("1/(x - 1) + 1/(x^2 + 1)")) == [parse("x - 1")]
    with pytest.raises(Unsettled):
        poles(algebra, parse("1/(abs(x) - x)"))


def test_a_span_of_one_point_keeps_it():
    inside = open_part(checked_domain(["x: [2, 2]", "y: [0, 1]"]))
    assert [str(span) for span in inside.values()] == ["[2, 2]", "(0, 1)"]


@pytest.mark.parametrize("turn", ["1", "-1", "I", "-I"])
@pytest.mark.parametrize("order", ["1/3", "-1/3", "2/3", "-2", "-5/2"])
@pytest.mark.parametrize("function", ["besselj", "bessely", "besseli", "besselk", "jn", "yn"])
def test_the_connection_formulas_agree_with_balls(function, order, turn):
    expr, point = parse(f"{function}({order}, {turn}*x)"), {"x": parse("7/5")}
    assert abs(ball_at(on("x: positive").simplify(expr) - expr, point, 128)) < 1e-20


@pytest.mark.parametrize("text", ["conjugate(bessely(1, z))", "conjugate(yn(n, z))", "besselk(1, log(sqrt(I)))"])
def test_a_generator_that_refers_to_itself_ends(text):
    expr, point = parse(text), {"z": parse("1 + I"), "n": parse("2")}
    assert abs(ball_at(on("n: natural").simplify(expr) - expr, point, 128)) < 1e-20


@pytest.mark.parametrize(
    ("turns", "where", "nonzero"),
    [
        ("s/(s + j) + q", ["s, j: natural", "q: integer"], True),
        ("s/(s + j) + q/2", ["s, j: natural", "q: integer"], False),
        ("s/(s + j)", ["s: natural", "j: integer [0, oo)"], False),
        ("2*s/(s + j)", ["s, j: natural"], False),
    ],
)
def test_a_sine_is_not_zero_between_whole_half_turns(turns, where, nonzero):
    assert Algebra(checked_domain(where)).is_nonzero(parse(f"sin(pi*({turns}))")) is nonzero
