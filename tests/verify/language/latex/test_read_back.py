"""Whatever the reports typeset reads back as itself, and no text makes the reader crash."""

from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from emproof.render.formulas.formula import of_chain
from emproof.verify.errors import InputError
from emproof.verify.functions.reading import parse_scope
from emproof.verify.functions.record import WithLists
from emproof.verify.functions.table import RECORDS
from emproof.verify.functions.typeset import SIGNS
from emproof.verify.language.latex.formula import read_statements
from emproof.verify.language.parser import read_chain
from emproof.verify.language.statement import Statement
from emproof.verify.language.tree import ONE, Expr, rewrite, symbol

NAMES = ("x", "a", "k", "theta", "omega", "Z_0", "R_rad", "epsilon_r", "n", "d", "gain")
WHERE = [f"{', '.join(NAMES)}, t: real", "m: natural", "f: function", "A, W: vector field", "M: matrix(2, 2)"]
SCOPE = parse_scope(WHERE, {"g(u)": "u"})
FUNCTIONS = sorted(
    {(each.name, len(each.operands)) for each in RECORDS if not isinstance(each, WithLists)} - {("hyper", 3)}
)


def parsed(text):
    return read_chain(f"{text} = 0", SCOPE.vocabulary)[0].left


def node(op, *operands, value=None):
    return st.tuples(*operands).map(lambda args: Expr(op, args, value))


def with_variable(name):
    return lambda body: Expr("mul", (body, symbol(name)))


def extended(inner):
    t, m = st.just(symbol("t")), st.just(symbol("m"))
    in_t, in_m = inner.map(with_variable("t")), inner.map(with_variable("m"))
    order = st.sampled_from([parsed("n"), parsed("2"), parsed("n + 1/2")])
    special = st.sampled_from(FUNCTIONS).flatmap(lambda each: node(each[0], *[order] * (each[1] - 1), inner))
    vector = st.sampled_from([parsed(text) for text in ("A", "W", "curl(A)", "cross(A, W)", "grad(div(W))")])
    return st.one_of(
        *(node(op, inner, inner) for op in ("add", "mul", "div", "pow", "Max", "Mod")),
        *(node(op, inner) for op in ("neg", "sqrt", "exp", "abs", "conjugate", "sin", "log", "factorial")),
        special,
        node("call", inner, value="g"),
        node("apply", inner, inner, value="f"),
        node("diff", in_t, t, st.sampled_from([ONE, parsed("2")])),
        *(node(op, in_t, t, inner, inner) for op in ("integrate", "maximum")),
        *(node(op, in_m, m, inner, inner) for op in ("summation", "product")),
        node("limit", in_t, t, inner),
        node("dot", vector, vector),
        node("norm", vector),
        node("det", node("matrix", *[node("list", inner, inner)] * 2)),
        node("Piecewise", inner, node("relation", inner, inner, value="<="), inner, st.just(Expr("true"))),
    )


LEAVES = [*NAMES, "0", "1", "2", "17", "0.25", "pi", "I", "EulerGamma", "M[1, 2]", "trace(M)", "KroneckerDelta(n, m)"]
TREES = st.recursive(st.sampled_from(list(map(parsed, LEAVES))), extended, max_leaves=8)


def canonical(tree):
    """Print shows neither how sums and products nest, nor to which factor a minus belongs."""

    def rule(node):
        args, negative = list(node.args), False
        if node.op in ("mul", "div", "neg"):
            negative = (node.op == "neg") != (sum(arg.op == "neg" for arg in args) % 2 == 1)
            args = [arg.args[0] if arg.op == "neg" else arg for arg in args]
        if node.op in ("add", "mul"):
            args = [part for arg in args for part in (arg.args if arg.op == node.op else (arg,))]
        if node.op == "log" and args[1:] == [parsed("10")]:
            return Expr("log10", (args[0],))
        plain = args[0] if node.op == "neg" else node.with_args(args)
        return Expr("neg", (plain,)) if negative else plain

    return rewrite(tree, rule)


def assert_reads_back(tree):
    tex = of_chain([Statement("=", tree, symbol("x"))]).tex
    (reading,) = read_statements(tex, SCOPE, SIGNS)
    assert canonical(read_chain(reading.text, SCOPE.vocabulary)[0].left) is canonical(tree), tex


@settings(max_examples=300, derandomize=True, deadline=None)
@given(TREES)
def test_a_typeset_tree_reads_back_as_itself(tree):
    assert_reads_back(tree)


@pytest.mark.parametrize("text", ["integrate(d*t, (t, 0, d))", "R_rad^I", "maximum(t, (t, x, M[1, 2]))", "log(x)^2"])
def test_trees_that_a_long_random_search_found(text):
    assert_reads_back(parsed(text))


@pytest.mark.parametrize("power", [False, True])
def test_every_function_reads_back(power):
    for name, count in FUNCTIONS:
        call = Expr(name, tuple(map(symbol, ("n", "k", "a", "x", "t", "d", "theta", "omega", "Z_0")[:count])))
        assert_reads_back(Expr("pow", (call, parsed("2"))) if power else call)


PIECES = r"""
    x y d e i j n 1 2 0.5 + - = < / ( ) [ ] { } ^ _ ' | ! , . & \\ * \, \quad \frac \sqrt \sin \ln \log \int \sum
    \lim \to \left \right \over \mathrm \mathbf \hat \bar \cdot \times \partial \nabla \pi \infty \approx \ll \pm
    \circ \Omega \SI \text{for} \text{mm} \rm J_0 H_n^{(2)} P_n^m \Gamma \delta_{mn} \Delta O f g A M \in \mathbb{Z}
    \dots {,} $ \prime \begin{cases} \end{cases} \begin{pmatrix} \end{pmatrix} \begin{aligned} \end{aligned}
    \int_0^1 dx \frac{d}{dx} _{n=0}^{N}
""".split()


@settings(max_examples=500, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from(PIECES), max_size=12))
def test_any_text_is_read_or_refused(pieces):
    readings = ()
    with suppress(InputError):
        readings = read_statements("x = " + " ".join(pieces), SCOPE, SIGNS)
    assert all(reading.text for reading in readings)
