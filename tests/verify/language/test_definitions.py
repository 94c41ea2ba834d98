import pytest
from flint import acb, ctx

from emproof.verify import prove
from emproof.verify.balls.evaluate import evaluate
from emproof.verify.errors import InputError, Unsettled
from emproof.verify.expressions import lower
from emproof.verify.functions.expand import expand
from emproof.verify.functions.reading import parse_definitions, parse_expression, parse_scope
from emproof.verify.language.definitions import MAX_CHAIN, operand_counts
from emproof.verify.language.parser import read_expression
from emproof.verify.language.tree import symbol


def expanded(text, texts):
    definitions = parse_definitions(texts)
    return expand(parse_expression(text, operand_counts(definitions)), definitions)


def test_definitions_may_come_in_any_order():
    assert expanded("f(3)", {"f(x)": "k*g(x)", "g(y)": "y^2", "k": "2"}).rational == 18


def test_a_derivative_is_taken_before_its_argument_goes_in():
    assert expanded("slope(3)", {"slope(x)": "diff(x^2, x)"}).rational == 6


OPERATORS = {
    "D(u)": "diff(u, x)",
    "twice(u)": "D(D(u))",
    "along(u, v)": "diff(u, v)",
    "slope": "diff(w, x)",
    "through(w)": "slope",
    "mean(u)": "integrate(u*x, (x, 0, 1))",
    "partial(a, t)": "diff(sin(a*t), t)",
    "square": "x^2",
}


@pytest.mark.parametrize(
    "text",
    ["D(x^2)", "D(square)", "twice(x)", "along(y^2, y)", "through(x)"],
)
def test_a_call_that_may_mean_an_operator_is_refused(text):
    with pytest.raises(InputError, match="may or may not act"):
        lower(text, [], OPERATORS)


@pytest.mark.parametrize("text", ["D(y)", "along(x, y)", "partial(x, x)", "D([x, 1, 0])"])
def test_a_call_with_one_reading_is_accepted(text):
    assert lower(text, [], OPERATORS).entries


def test_an_argument_is_not_captured_by_a_bound_variable():
    assert prove("mean(x) = x/2", definitions={"mean(u)": OPERATORS["mean(u)"]}, doubles=False)


@pytest.mark.parametrize(("head", "body"), [("g(n)", "diff(x^n, x, n)"), ("g(order)", "diff(x^3, x, order)")])
def test_a_parameter_that_may_be_an_order_is_refused(head, body):
    with pytest.raises(InputError, match="for an order"):
        parse_definitions({head: body})


@pytest.mark.parametrize(
    ("texts", "word"),
    [({"a": "b", "b": "a"}, "circle"), ({"a": "1", "sin(x)": "x"}, "already"), ({"a": "1 +"}, "definition of a")],
)
def test_bad_definitions_are_refused(texts, word):
    with pytest.raises(InputError, match=word):
        expanded("a", texts)


def test_a_modulus_has_no_derivative_in_a_complex_symbol():
    with pytest.raises(Unsettled, match="complex"):
        expanded("diff(abs(z), z)", {})


OF_ONE = "exp log sqrt sin cos tan cot sinc sinh cosh tanh asin acos atan asinh acosh atanh erf erfc Si Ci Cin Ei"
OF_ORDER = "besselj bessely besseli besselk hankel1 hankel2 jn yn hn1 hn2 legendre"


@pytest.mark.parametrize(
    "text",
    [
        *(f"{name}(x^2)" for name in f"{OF_ONE} LambertW elliptic_k elliptic_e".split()),
        *(f"{name}({order}, x)" for name in OF_ORDER.split() for order in ("0", "3", "1.3")),
        "assoc_legendre(3, 1, x)",
        "LambertW(x, -1)",
        "x^x/(1 + x)",
        "abs(x + I) + arg(x + I) + conjugate(x)*re(x)*im(x) + atan2(re(x), 2)",
    ],
)
@pytest.mark.parametrize("x", [acb(0.6, 0.3), acb(-1.2, 0.7)], ids=["right", "left"])
def test_derivatives_match_difference_quotients(text, x):
    function, slope = (expand(parse_expression(form), real=["x"]) for form in (text, f"diff({text}, x)"))
    with ctx.workprec(300):
        step = acb(2) ** -60
        quotient = (evaluate(function, {"x": x + step}, 300) - evaluate(function, {"x": x - step}, 300)) / (2 * step)
        assert abs(quotient - evaluate(slope, {"x": x}, 300)) < 1e-25


def test_a_long_chain_of_definitions():
    def chain(length):
        scope = parse_scope([], {"a0": "0"} | {f"a{index + 1}": f"a{index} + 1" for index in range(length - 1)})
        return expand(symbol(f"a{length - 1}"), scope.definitions)

    assert chain(MAX_CHAIN).rational == MAX_CHAIN - 1
    with pytest.raises(InputError, match=f"limit of {MAX_CHAIN}"):
        chain(MAX_CHAIN + 1)


def test_a_whole_symbol_that_is_variable_and_order_is_read():
    vocabulary = parse_scope(["n: natural"], {}).vocabulary
    assert [str(operand) for operand in read_expression("diff(x*n, n, n)", vocabulary).args] == ["x*n", "n", "n"]
