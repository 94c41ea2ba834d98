import pytest
from flint import arb

from emproof.verify.algebra.points import ball_at, contains_value
from emproof.verify.bounds.boxes import supremum
from emproof.verify.errors import Unsettled
from emproof.verify.language.definitions import expand
from emproof.verify.language.domain import parse_domain
from emproof.verify.language.parser import parse_expression


def read(text):
    return expand(parse_expression(text))


@pytest.mark.parametrize(
    ("text", "where", "exact"),
    [
        ("x*exp(-x)", ["x: [0, 5]"], "exp(-1)"),
        ("-x^2 - 2", ["x: [1/3, 1]"], "-19/9"),
        ("x + y", ["x, y: (0, pi)"], "2*pi"),
        ("sin(x)*sin(y)*sin(x + y)", ["x, y: [0, pi]"], "3*sqrt(3)/8"),
        ("abs(exp(I*x) + y*exp(2*I*x))", ["x: [-1, 2]", "y: [0, 1/3]"], "4/3"),
        ("sin(n)", ["n: integer [1, 20]"], "sin(14)"),
        ("1/(1 + (x - 3)^2)", ["x: real"], "1"),
    ],
)
def test_holds_the_supremum_within_the_tolerance(text, where, exact):
    domain = parse_domain(where)
    found = supremum(read(text), domain, 1e-6)
    assert found.ball.overlaps(ball_at(read(exact), {}, 200).real)
    assert 2 * found.ball.rad() < arb(1.001e-6) * abs(found.ball)
    assert found.ball.overlaps(ball_at(read(text), found.point, 200).real)
    assert all(contains_value(domain[name], value) for name, value in found.point.items())


def test_a_supremum_of_zero_needs_an_absolute_tolerance():
    found = supremum(read("cos(x) - 1"), parse_domain(["x: [-1, 2]"]), 1e-6, atol=1e-9)
    assert found.ball.contains(0)
    assert found.ball.rad() < 1e-9


def test_a_pole_is_unsettled():
    with pytest.raises(Unsettled):
        supremum(read("1/x"), parse_domain(["x: (0, 1]"]), 1e-3, work=5000)
