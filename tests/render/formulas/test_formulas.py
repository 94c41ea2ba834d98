import re
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from emproof.render.formulas.formula import of_assumption, of_chain, of_declarations
from emproof.verify.functions.reading import parse_domain
from emproof.verify.functions.table import VOCABULARY
from emproof.verify.language.parser import read_chain
from emproof.verify.language.statement import Statement
from emproof.verify.language.tree import Expr, substitute, symbol, wrap
from emproof.verify.prover.question import pose


def parse_chain(text):
    return read_chain(text, VOCABULARY)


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


WHERE = ["r, theta, phi: spherical", "F: vector field", "f: function", "S: real matrix(N, N)", "a: positive in um"]


def written(text):
    return of_chain(pose(text, WHERE).statements)


@pytest.mark.parametrize(
    ("text", "tex"),
    [
        ("curl(curl(F)) = grad(div(F))", r"\nabla \times \nabla \times F = \nabla (\nabla \cdot F)"),
        ("cross(hat(r), cross(F, 2*F)) = 0", r"\hat{r} \times (F \times (2F)) = 0"),
        ("dot(F, F)*laplacian(f(r)) = norm(F)", r"(F \cdot F)\,\nabla^{2}f(r) = \Vert F\Vert"),
        ("1j*F*dot(F, F) = 0", r"\mathrm{i}\,F\,(F \cdot F) = 0"),
        ("adjoint(S)*S[1, 2] = eye(N)", r"S^{\mathrm{H}}\,S_{1{,}2} = \mathrm{I}_{N}"),
        ("[[1, a], [0, 1]] = 0", r"\begin{pmatrix} {1} & {a} \\ {0} & {1} \end{pmatrix} = 0"),
        ("speed_of_light/a ~ 6.50[GHz]", r"\frac{c_{0}}{a} \approx 6.50\,\mathrm{GHz}"),
        ("2[uW/m^2] = sin(30°)", r"2\,\mathrm{\mu W}/\mathrm{m}^{2} = \mathrm{sin}(30{}^{\circ})"),
        ("a = r + O(r^2) as r -> 0+", r"a = r + O(r^{2})\quad \mathrm{as}\ {}r \to 0^{{+}}"),
        ("a ~ r when r >> 1", r"a \approx r\quad \mathrm{when}\ {}r \gg 1"),
        ("a ~ r within 2%", r"a \approx r\quad \mathrm{within}\ {}2\,\%"),
        ("product(k, (k, 1, N)) = rounded(1.50)", r"\prod_{k{=}1}^{N}k = \mathrm{rounded}(1.50)"),
        ("jacobi(2, a, 1, r) = log(r, 2)", r"\mathrm{P}_{2}^{(a{,}1)}(r) = \mathrm{log}_{2}(r)"),
    ],
)
def test_latex_of_the_other_sorts(text, tex):
    assert written(text).tex == tex


def test_every_kind_of_node_is_set_as_well_formed_mathml():
    formula = written(
        "Piecewise((KroneckerDelta(1, N), r < 1 and (a = 1 or a = 2)), (Min(a, r) + Max(a, r) + Mod(a, r), True))"
        " + det(transpose(S)) + trace(S) + root(r, (r, 0, 1)) + maximum(r, (r, 0, 1)) + minimum(r, (r, 0, 1))"
        " = hyper([], [1], r) + vacuum_impedance*1[<b>&] + diff(f(r), r, N)"
    )
    assert all(len(node) == ARITY[node.tag] for node in parsed(formula).iter() if node.tag in ARITY)


def test_declarations_read_back():
    declared = pose("1 = 1", WHERE).declared
    assert pose("1 = 1", [formula.text for formula in of_declarations(declared)]).declared == declared
