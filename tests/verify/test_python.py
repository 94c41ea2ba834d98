"""sympy objects and arrays going in, and results that suit Python and notebooks coming out."""

import math
import pickle
from decimal import Decimal
from fractions import Fraction
from xml.etree import ElementTree

import mpmath
import numpy as np
import pytest
import sympy as sp

from emproof.verify import InputError, assert_encloses, check, derive, enclose, prove

x, y, k = sp.symbols("x y k")
positive, whole = sp.Symbol("x", positive=True), sp.Symbol("n", integer=True, nonnegative=True)


@pytest.mark.parametrize(
    "expr",
    [
        sp.exp(sp.I * x) / (1 - x) ** sp.Rational(-2, 3) + sp.E ** (2**-x),
        (-x) ** y * sp.Abs(y) / (x * sp.GoldenRatio) - sp.EulerGamma,
        sp.Derivative(sp.sin(x * y), x, 2, y),
        sp.Integral(k**2 * x, (k, 0, 2)) + sp.Sum(x**k, (k, 1, 4)),
        sp.Limit(sp.sin(k) / k, k, 0),
        sp.besselj(2, x) * sp.elliptic_k(x) * sp.hyper([1, 2], [3], x),
        sp.Mul(
            -2, sp.Add(x, y, evaluate=False), sp.Pow(sp.Mul(2, x, evaluate=False), -1, evaluate=False), evaluate=False
        ),
    ],
    ids=str,
)
def test_a_sympy_expression_means_what_it_means_to_sympy(expr):
    values = {x: sp.Rational(1, 3), y: sp.Rational(5, 7)}
    assert_encloses(expr, complex(expr.doit().subs(values).evalf(30)), rtol=1e-14, values=values)


def test_sympy_symbols_bring_their_assumptions():
    assert prove(sp.Eq(sp.log(sp.exp(x)), x)).verdict == "refuted"
    assert prove(sp.Eq(sp.sqrt(positive**2 + 2 * positive + 1), positive + 1))
    assert prove(sp.Ge(whole**2, whole))
    assert prove(sp.Eq(sp.Symbol("I") ** 2, -1)).verdict == "refuted"
    assert prove(sp.Eq(10 * sp.Symbol("a"), 1), definitions={sp.Symbol("a"): sp.Float(0.1)})


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        (x == y, "Python has compared"),
        (sp.Eq(x, x), "decided this"),
        (sp.Eq(x, positive), "two different symbols"),
        (sp.Eq(sp.Symbol("pi"), sp.pi), "cannot be the name"),
        (sp.Eq(sp.Symbol("x + y"), x + y), "cannot be the name"),
        (sp.Eq(sp.cos(sp.Symbol("m", even=True)), 1), "even=True"),
        (sp.Eq(x, sp.Catalan), "cannot express"),
        (sp.Eq(sp.Derivative(sp.exp(x), (x, k)), 0), "cannot express"),
    ],
    ids=str,
)
def test_what_would_change_its_meaning_is_refused(statement, message):
    with pytest.raises(InputError, match=message):
        prove(statement)


def test_arrays_are_broadcast():
    a, b = np.array([[1.0], [2.0]]), np.arange(3)
    balls = enclose("diff(a^2, a) + b", values={"a": a, "b": b})
    assert np.array_equal(balls.astype(float), 2 * a + b)
    assert_encloses("sin(a*b)", np.sin(a * b), values={"a": a, "b": b})
    with pytest.raises(AssertionError, match=r"(?s)1 of 3 values fail.*at b = 0\.2"):
        assert_encloses("b", [0.1, 0.3, 0.3], values={"b": [0.1, 0.2, 0.3]})
    with pytest.raises(InputError, match="shape"):
        assert_encloses("b", [0, 1], values={"b": b})


def test_a_statement_must_hold_at_every_value():
    assert prove("sin(x) < c*x", ["x: positive", "c: real"], values={"c": [1, 2]})
    assert prove("x^2 >= x", values={"x": [0, "1/2", 2]}).witness == {"x": "1/2"}


@pytest.mark.parametrize("value", [-0.375, np.float32(-0.375), Fraction(-3, 8), Decimal("-0.375"), mpmath.mpf(-0.375)])
def test_numbers_are_taken_exactly(value):
    assert enclose("8*x + 3", values={"x": value}).is_zero()


@pytest.mark.parametrize("values", [{"x": math.nan}, {"x": None}, {"x": []}, {"x": [1, 2], "y": [1, 2, 3]}, {"x": -1}])
def test_bad_values(values):
    with pytest.raises(InputError):
        enclose("x", values=values, where="x: positive")


def test_results_convert_and_print_briefly():
    ball = enclose("pi", 20)
    assert (float(ball), complex(ball), f"{ball:.2f}") == (math.pi, math.pi, "3.14")
    assert repr(pickle.loads(pickle.dumps(ball))) == "3.1415926535897932385"
    with pytest.raises(TypeError, match="not real"):
        float(enclose("1 + I"))


def test_derive_takes_sympy_and_values_and_its_constants_convert():
    found = derive(sp.Integral(sp.exp(-k * x), (x, 0, sp.oo)), values={k: [2, 4]})
    assert list(found.astype(float)) == [0.5, 0.25]
    assert "<math>" in found[0]._repr_html_()


def test_audits_print_briefly(tmp_path):
    (tmp_path / "a.toml").write_text("[[claim]]\nid = 'a'\nstatement = '2 < 1'\n")
    audits = check(tmp_path / "a.toml")
    assert repr(audits) == "a: 1 refuted; 1 not as expected\n  a: refuted, but proved was expected"
    assert "<math>" in audits._repr_html_()


def test_a_notebook_gets_typeset_formulas():
    decision = prove("sin(2*x) < 1/2", ["x: real"])
    assert repr(decision).startswith("refuted: sin(2*x) < 1/2\n")
    page = ElementTree.fromstring(decision._repr_html_().replace("<wbr>", "").replace("&ensp;", ""))
    assert page.find(".//math") is not None


def test_a_derivative_has_no_value_where_its_function_has_none():
    with pytest.raises(InputError, match=r"undefined|divides by zero"):
        enclose("diff(log(x) - log(x), x)", values={"x": 0})
