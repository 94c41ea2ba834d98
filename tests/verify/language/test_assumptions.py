import re
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from emproof.verify.errors import InputError
from emproof.verify.functions.expand import expand
from emproof.verify.functions.reading import overriding, parse_scope
from emproof.verify.functions.table import OPERAND_COUNTS
from emproof.verify.language import nodes
from emproof.verify.language.definitions import MAX_CHAIN
from emproof.verify.language.parser import read_chain, read_expression
from emproof.verify.language.printer import to_text
from emproof.verify.language.statement import MuchLess, Tends, Within
from emproof.verify.language.tree import I, symbol, walk, wrap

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
def test_any_text_of_the_new_signs_is_read_or_refused(text):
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


def test_new_words_still_name_symbols_and_definitions():
    scope = parse_scope([], {"dot(a, b)": "a*b", "O(t)": "t", "product": "2"})
    (statement,) = read_chain("2 as when within and or = dot(O(norm), product)*beta*True", scope.vocabulary)
    assert statement.left.symbols == {"as", "when", "within", "and", "or"}
    assert expand(statement.right, scope.definitions).symbols == {"norm", "beta", "True"}


def test_a_declared_current_reaches_into_definitions():
    scope = parse_scope(["I: real"], {"P": "I^2*1j"})
    assert {symbol("I"), I} <= set(walk(scope.definitions["P"].body))


def test_ends_with_symbols_are_hypotheses_and_make_them_real():
    assumed = parse_scope(["z: (0, l]", "0 <= m < 3 and a != 0"]).assumptions
    assert list(map(str, assumed.hypotheses)) == ["z <= l", "0 <= m", "m < 3", "a != 0"]
    assert (str(assumed.domain["z"]), assumed.assumed_real) == ("positive", ("l", "m"))


def test_the_order_of_a_derivative_is_a_whole_symbol():
    orders = [
        read_expression(text, SCOPE.vocabulary)
        for text in ("diff(x, x, n)", "diff(x, x, y)", "summation(diff(x, x, k), (k, 0, 2))")
    ]
    assert list(map(str, orders)) == ["diff(x, x, n)", "diff(diff(x, x), y)", "summation(diff(x, x, k), (k, 0, 2))"]


def test_own_assumptions_replace_shared_ones_by_name():
    shared = ["a, b: positive", "b < a", "r, theta, phi: spherical"]
    assert overriding(shared, ["a: real", "r: (1, 2)"]) == ("b: positive", *shared[1:], "a: real", "r: (1, 2)")


def test_a_long_chain_of_definitions():
    def chain(length):
        scope = parse_scope([], {"a0": "0"} | {f"a{index + 1}": f"a{index} + 1" for index in range(length - 1)})
        return expand(symbol(f"a{length - 1}"), scope.definitions)

    assert chain(MAX_CHAIN).rational == MAX_CHAIN - 1
    with pytest.raises(InputError, match=f"limit of {MAX_CHAIN}"):
        chain(MAX_CHAIN + 1)


def test_the_sizes_of_matrices_keep_their_order():
    """The reports list them, and must not change from run to run."""
    scope = parse_scope(["A: matrix(N, L)", "B: matrix(K, N)", "C: matrix(Q, P)"])
    assert list(scope.assumptions.domain) == ["N", "L", "K", "Q", "P"]
