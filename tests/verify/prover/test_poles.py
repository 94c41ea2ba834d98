"""Leaving out the poles must hide no point where a statement has a meaning and is false, nor a gap in its domain."""

import pytest

from emproof.verify import prove
from emproof.verify.balls.evaluate import evaluate
from emproof.verify.functions.formulas import formula_at
from emproof.verify.functions.reading import parse_expression
from emproof.verify.functions.table import record_of


@pytest.mark.parametrize(
    ("statement", "where"),
    [
        ("diff(x*abs(x), x) + sign(x)^2 - 1 = 2*abs(x)", "x: real"),
        ("diff(x*abs(x), x) > 0", "x: real"),
        ("floor(7/n)/floor(7/n) = 1", "n: natural"),
        ("binomial(70, n)/binomial(70, n) = 1", "n: natural"),
        ("assoc_legendre(9, n, 1/3)/assoc_legendre(9, n, 1/3) = 1", "n: natural"),
        ("(abs(x) - x)/(abs(x) - x) = 1", "x: real"),
    ],
)
def test_is_not_proved(statement, where):
    assert prove(statement, [where]).verdict != "proved"


def test_poles_are_named_as_the_statement_names_them():
    decision = prove("b/(1 - b) + 1 = 1/(1 - b)", ["l: real"], definitions={"k": "2*pi", "b": "cos(k*l)"})
    assert (decision.verdict, decision.poles) == ("proved", ("1 - b = 0",))


def test_a_refuted_chain_names_its_false_link():
    assert prove("0 < x < x^2", ["x: (0, 1)"]).detail.startswith("In x < x^2, the left side is 0.5")


@pytest.mark.parametrize("coefficient", ["a", "b"])
def test_the_closed_forms_of_mie_coefficients_meet_their_balls(coefficient):
    node = parse_expression(f"mie_{coefficient}(3, 1.5 + 0.2j, 2.5)")
    assert abs(evaluate(node, {}, 128) - evaluate(formula_at(node, record_of(node).forms[-1].formula), {}, 128)) < 1e-25
