import pytest
import sympy

from emproof.verify.errors import Unsettled
from emproof.verify.functions.bridge import from_sympy, to_sympy
from emproof.verify.functions.reading import parse_domain, parse_expression

x, k = sympy.symbols("x k")


@pytest.mark.parametrize(
    "text",
    ["-3*x/(2*sqrt(1 + x**2))", "Abs(x)**(-S(2)/3)*exp(I*pi*x) + EulerGamma", "jn(k, x)*Cin(x)/atan2(x, k)", "2**(-x)"],
)
def test_round_trip(text):
    expr = sympy.sympify(text)
    assert to_sympy(from_sympy(expr), {}) == expr


@pytest.mark.parametrize(
    ("expr", "text"),
    [
        (sympy.Derivative(sympy.sin(x), x, 2), "diff(sin(x), x, 2)"),
        (sympy.Integral(x, (x, 0, k), (k, 0, 1)), "integrate(integrate(x, (x, 0, k)), (k, 0, 1))"),
        (sympy.Sum(k, (k, 1, sympy.oo)), "summation(k, (k, 1, oo))"),
        (sympy.Limit(x, x, 0, "-"), "limit(x, x, 0, '-')"),
        (sympy.Limit(x, x, 0, "+-"), "limit(x, x, 0)"),
    ],
)
def test_calculus(expr, text):
    assert from_sympy(expr) is parse_expression(text)


def test_a_product_is_no_sum():
    assert to_sympy(parse_expression("product(k, (k, 1, 4))"), {}).doit() == 24


def test_a_binder_that_sympy_lacks_is_refused():
    with pytest.raises(Unsettled):
        to_sympy(parse_expression("maximum(x, (x, 1, 4))"), {})


def test_an_undefined_function_calls_a_definition():
    assert from_sympy(sympy.Function("f")(x)) is parse_expression("f(x)", {"f": 1})


@pytest.mark.parametrize("expr", [x + 0.5, sympy.polylog(2, x), sympy.Integral(x, x), sympy.zoo])
def test_refuses_what_the_language_lacks(expr):
    with pytest.raises(Unsettled):
        from_sympy(expr)


def test_symbols_keep_their_signs():
    domain = parse_domain(["a: [0, 1]", "n: natural", "b: [-2, -1]"])
    a, n, b = (to_sympy(parse_expression(name), domain) for name in "anb")
    assert all([a.is_nonnegative, n.is_integer, n.is_positive, b.is_negative])
    assert a.is_positive is None
