import pickle
import re
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from emproof.verify.calculus.enclosures import evaluate
from emproof.verify.errors import InputError
from emproof.verify.functions.expand import expand
from emproof.verify.functions.reading import parse_expression, parse_scope
from emproof.verify.functions.table import OPERAND_COUNTS, VOCABULARY
from emproof.verify.language import nodes
from emproof.verify.language.parser import read_chain, read_expression, read_statement
from emproof.verify.language.printer import to_text
from emproof.verify.language.statement import MuchLess, Tends, Within
from emproof.verify.language.tree import Expr, substitute, symbol, walk, wrap


def parse_chain(text):
    return read_chain(text, VOCABULARY)


def parse_statement(text):
    return read_statement(text, VOCABULARY)


numbers = st.integers(0, 99).map(wrap) | st.sampled_from(["0.5", "1.25e-3", "1e30"]).map(parse_expression)


def arithmetic(operands):
    pairs = st.tuples(operands, operands)
    return st.one_of(
        st.builds(Expr, st.sampled_from(["add", "mul", "div"]), pairs),
        st.builds(Expr, st.just("neg"), st.tuples(operands)),
        st.builds(Expr, st.just("pow"), st.tuples(operands, st.integers(-2, 3).map(wrap))),
    )


def with_functions(operands):
    return arithmetic(operands) | st.builds(Expr, st.sampled_from(["sin", "sqrt", "abs"]), st.tuples(operands))


@settings(max_examples=300)
@given(st.recursive(numbers, arithmetic, max_leaves=10))
def test_printed_arithmetic_reads_back_to_the_same_value(expr):
    assert parse_expression(to_text(expr)).rational == expr.rational


@settings(max_examples=200)
@given(st.recursive(numbers | st.sampled_from(["x", "theta_1", "pi", "I"]).map(parse_expression), with_functions))
def test_printing_is_stable_and_trees_survive_pickling(expr):
    once = parse_expression(to_text(expr))
    assert parse_expression(to_text(once)) is once
    assert once.symbols == expr.symbols
    assert pickle.loads(pickle.dumps(expr)) is expr


@settings(max_examples=500)
@given(
    st.text(max_size=12)
    | st.lists(st.sampled_from("( ) , + - * / ^ = < ~ ! ² √ x 2 .5 j e sin( diff( '+' π".split())).map("".join)
)
def test_any_text_is_parsed_or_refused_with_its_place(text):
    try:
        assert parse_chain(text)
    except InputError as error:
        assert "character" in str(error)


@pytest.mark.parametrize(
    ("typed", "plain"),
    [
        ("ln(x) + arctan(x) + Abs(x)", "log(x) + atan(x) + abs(x)"),
        ("x**2", "x^2"),
        ("2πx² − θ", "2*pi*x^2 - theta"),
        ("1.5+0.01j", "1.5 + 0.01*I"),
        ("1.5+0.01i", "1.5 + 0.01*I"),
        ("3·x×y", "3*x*y"),
        ("√2", "sqrt(2)"),
        ("n!", "factorial(n)"),
        ("2(x + 1)", "2*(x + 1)"),
        ("-x^2", "-(x^2)"),
        ("2^3^2", "2^(3^2)"),
        ("x⁻¹", "x^(-1)"),
        ("Γ(λ)", "gamma(lambda)"),
    ],
)
def test_what_people_type_means_the_same(typed, plain):
    assert parse_expression(typed) is parse_expression(plain)


def test_a_decimal_is_the_rational_that_it_spells():
    assert parse_expression("0.1 + 0.2").rational == Fraction(3, 10)


def test_relations_keep_their_printed_text():
    assert [link.relation for link in parse_chain("0 ≤ x == y ≠ 2")] == ["<=", "=", "!="]
    assert parse_statement("pi ~ 3.140").right_text == "3.140"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1/2x = 0", [".../(2*x)", ".../2*x"]),
        ("x^2y = 0", ["x^(2*y)", "x^2*y"]),
        ("√x² = x", ["sqrt(x^2)", "sqrt(x)^2"]),
        ("βl = 0", ["beta*l", "beta_l"]),
        ("x = 1,5", ["decimal mark"]),
        ("sin(x = 1", ["bracket", "character 7"]),
        ("sine(x) = x", ["sine", "did you mean sin?"]),
        ("sin^2(x) = 1", ["sin(x)^2"]),
        ("besselj(x) = 1", ["2 arguments"]),
        ("integrate(x, x) = 1", ["(x, a, b)"]),
        ("x + 1", ["needs one of"]),
        ("x ~ x + 1 within a", ["tolerance is a number", "character 11"]),
        ("__import__('os') = 0", ["character 1"]),
        ("(" * 101 + "1" + ")" * 101 + " = 1", ["limit of 100"]),
        ("-" * 5000 + "1 = 1", ["limit"]),
        ("1e999999999 = 1", ["limit"]),
        ("diff(x, x, 1000) = 0", ["limit of 50"]),
    ],
    ids=lambda value: str(value)[:20],
)
def test_refusals_name_the_cause(text, words):
    with pytest.raises(InputError) as refusal:
        parse_statement(text)
    assert all(word in str(refusal.value) for word in words)


def test_substitution_does_not_capture_a_bound_symbol():
    total = substitute(parse_expression("summation(k*a, (k, 1, 3))"), {"a": symbol("k")})
    assert total.symbols == {"k"}
    assert evaluate(substitute(total, {"k": wrap(10)}), {}, 64) == 60


@pytest.mark.parametrize("text", ["mie_qext([a, 2], [1, x])", "mie_b(n, [a, b, c], [1, 2, 3])", "mie_a(n, m, x)"])
def test_the_layers_of_a_sphere_print_as_they_are_read(text):
    assert str(expand(parse_expression(text))) == text


SCOPE = parse_scope(["f: function", "F: vector field", "n: natural", "I: real"])
LEAVES = "x 2 1.50 I 1j E F F(x) hat(x) 22.86[mm] 30° (1+2j)[ohm] speed_of_light rounded(1.50) eye(n) M[1,2]".split()
FORMS = [
    *"({}+{}) ({}*{}) ({}/{}) ({})^({}) f({},{}) dot({},{}) [{},{}] [[x,{}],[{},1]] Max({},{}) Mod({},{})".split(),
    *"div({})*curl({}) diff({},x,n)-O({}) product({},(k,1,{})) root({},(x,0,{})) transpose({})*norm({})".split(),
    "Piecewise(({}, 0 < x <= 1 or x = 2 and (n != 1 or n > 3)), ({}, True))",
]
TEXTS = st.recursive(
    st.sampled_from(LEAVES), lambda inner: st.builds(str.format, st.sampled_from(FORMS), inner, inner), max_leaves=8
)


@settings(max_examples=200)
@given(TEXTS)
def test_every_construct_prints_as_it_reads(text):
    try:
        tree = read_expression(text, SCOPE.vocabulary)
    except InputError as error:
        assert "rows of a matrix" in str(error)
        return
    once = read_expression(to_text(tree, ["I"]), SCOPE.vocabulary)
    assert read_expression(to_text(once, ["I"]), SCOPE.vocabulary) is once
    assert (once.symbols, once.ops - {"mul", "number"}) == (tree.symbols, tree.ops - {"mul", "number"})
    assert all(node.op in nodes.KINDS or node.op in OPERAND_COUNTS for node in walk(tree))


@settings(max_examples=400)
@given(
    st.lists(st.sampled_from("( ) [ ] , - = < ~ x 2 ° % -> << as when within and Piecewise( O( f( True".split())).map(
        " ".join
    )
)
def test_any_text_of_clauses_and_brackets_is_read_or_refused(text):
    for read in (
        lambda: read_chain(text, SCOPE.vocabulary),
        lambda: parse_scope([text]),
        lambda: parse_scope([f"x: {text}"]),
    ):
        try:
            assert read()
        except InputError as error:
            assert "character" in str(error) or "in the assumption" in str(error)


@pytest.mark.parametrize(
    ("text", "clause"),
    [
        ("a ~ 2.10 as x → 0+", Tends(symbol("x"), wrap(0), "+")),
        ("a ~ 2.10 when (x) >> 1", MuchLess(wrap(1), symbol("x"), mirrored=True)),
        ("a ~ 2.10 within 2%", Within(wrap(2), percent=True)),
    ],
)
def test_clauses(text, clause):
    (statement,) = read_chain(text, SCOPE.vocabulary)
    assert (statement.clause, statement.right_text) == (clause, "2.10")


def test_every_kind_of_node_that_the_source_builds_is_listed():
    sources = (path.read_text(encoding="utf-8") for path in Path(nodes.__file__).parent.parent.rglob("*.py"))
    built = {op for source in sources for op in re.findall(r'Expr\(\s*"(\w+)"', source)}
    assert "add" in built
    assert built - nodes.KINDS - set(OPERAND_COUNTS) == set()


def test_keywords_may_name_symbols_and_definitions():
    scope = parse_scope([], {"dot(a, b)": "a*b", "O(t)": "t", "product": "2"})
    (statement,) = read_chain("2 as when within and or = dot(O(norm), product)*beta*True", scope.vocabulary)
    assert statement.left.symbols == {"as", "when", "within", "and", "or"}
    assert expand(statement.right, scope.definitions).symbols == {"norm", "beta", "True"}


def test_the_order_of_a_derivative_is_a_whole_symbol():
    orders = [
        read_expression(text, SCOPE.vocabulary)
        for text in ("diff(x, x, n)", "diff(x, x, y)", "summation(diff(x, x, k), (k, 0, 2))")
    ]
    assert list(map(str, orders)) == ["diff(x, x, n)", "diff(diff(x, x), y)", "summation(diff(x, x, k), (k, 0, 2))"]


def test_an_order_prints_so_that_it_reads_back_without_its_declaration():
    tree = parse_expression("diff(x^2, (x, n))")
    assert parse_expression(to_text(tree)) is tree
