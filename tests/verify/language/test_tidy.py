from hypothesis import given
from hypothesis import strategies as st

from emproof.verify.functions.reading import parse_expression
from emproof.verify.language.tidy import tidy
from emproof.verify.language.tree import Expr, substitute, symbol, wrap

TREES = st.recursive(
    st.sampled_from([symbol("x"), symbol("y"), wrap(2), wrap(3), wrap(17)]),
    lambda inner: st.one_of(
        st.builds(Expr, st.sampled_from(["add", "mul"]), st.lists(inner, min_size=2, max_size=4).map(tuple)),
        st.builds(Expr, st.just("div"), st.tuples(inner, inner)),
        st.builds(Expr, st.just("neg"), st.tuples(inner)),
        st.builds(Expr, st.just("pow"), st.tuples(inner, st.sampled_from([wrap(2), wrap(-1)]))),
    ),
    max_leaves=60,
)


def value(expr):
    return substitute(expr, {"x": wrap(101) / 7, "y": wrap(-53) / 11}).rational


@given(TREES.filter(lambda tree: value(tree) is not None))
def test_tidying_keeps_the_value(tree):
    assert value(tidy(tree)) == value(tree)


def test_tidying():
    assert str(tidy(parse_expression("(-1/4*x)/pi + y"))) == "y - x/(4*pi)"
