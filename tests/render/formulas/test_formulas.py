import re
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from emproof.render.formulas.formula import of_assumption, of_chain
from emproof.render.formulas.tidy import tidy
from emproof.verify.functions.reading import parse_chain, parse_domain, parse_expression
from emproof.verify.language.parser import Statement
from emproof.verify.language.tree import Expr, substitute, symbol, wrap

ARITY = {"mfrac": 2, "msub": 2, "msup": 2, "munder": 2, "msubsup": 3, "munderover": 3}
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


def read_back(element):
    """The text that a reader sees in the MathML, with nothing known about the tree."""
    parts = list(map(read_back, element))
    if element.tag == "mfrac":
        return f" (({parts[0]})/({parts[1]}))"
    if element.tag == "msup":
        return f"{parts[0]}^({parts[1]})"
    return " " * (element.tag == "mi") + (element.text or "") + "".join(parts)


def parsed(formula):
    return ElementTree.fromstring(f"<p>{formula.mathml.replace('<wbr>', '')}</p>")


@given(TREES)
def test_what_is_shown_has_the_value_of_the_tree(tree):
    shown = parsed(of_chain([Statement("=", tree, wrap(0))]))
    assert all(len(node) == ARITY[node.tag] for node in shown.iter() if node.tag in ARITY)
    text = re.sub(r"(?<=[xy\d)]) *(?=[xy(])", "*", read_back(shown))
    assert value(parse_chain(text)[0].left) == value(tree)


@given(TREES.filter(lambda tree: value(tree) is not None))
def test_tidying_keeps_the_value(tree):
    assert value(tidy(tree)) == value(tree)


def test_tidying():
    assert str(tidy(parse_expression("(-1/4*x)/pi + y"))) == "y - x/(4*pi)"


@pytest.mark.parametrize(
    ("text", "tex"),
    [
        ("a - (b - c) = (-a)^2", "a - (b - c) = ({-}a)^{2}"),
        ("(a^b)^c < a^(b^c)", "(a^{b})^{c} < a^{b^{c}}"),
        ("2*3*x*(1/2) >= 2*(1/3)", r"2 \cdot 3x\,\frac{1}{2} \ge 2 \cdot \frac{1}{3}"),
        ("x^(a/b*c) != x^(a/(b*c))", r"x^{(a/b)\,c} \ne x^{a/(b\,c)}"),
        ("sin(x)^2 = sin(x)^-1", r"\mathrm{sin}^{2}(x) = \mathrm{sin}(x)^{{-}1}"),
        ("E_rho1 = hn2(n, theta1)", r"E_{\rho 1} = h_{n}^{(2)}(\theta_{1})"),
        ("limit(x, x, 0) + y = 0", r"\left(\lim_{x{\to}0}\,x\right) + y = 0"),
        ("x ~ 2.10", r"x \approx 2.10"),
        ("x ~ 1.50e-03 - 2.0j", r"x \approx 1.50 \times 10^{{-}3} - 2.0\mathrm{i}"),
        ("summation(k + 1, (k, 0, n))*y = 0", r"\left(\sum_{k{=}0}^{n}(k + 1)\right)\,y = 0"),
    ],
)
def test_latex(text, tex):
    assert of_chain(parse_chain(text)).tex == tex


@pytest.mark.parametrize(
    ("text", "tex"),
    [("x: (0, pi]", r"0 < x \le \pi"), ("x: negative", "x < 0"), ("x: natural", r"x \in \mathbb{Z}, \,x \ge 1")],
)
def test_assumptions(text, tex):
    assert of_assumption(["x"], parse_domain([text])["x"]).tex == tex


def test_a_long_formula_comes_in_pieces_that_fit_a_page():
    long = " + ".join(f"a{n}*sin({n}*x)" for n in range(40))
    formula = of_chain(parse_chain(f"sqrt({long})/abs({long})^2 = exp({long}) + 2^({long})"))
    assert max(piece.width for piece in formula.pieces) < 40
    assert formula.lined_tex.count("\\\\\n") > 10
