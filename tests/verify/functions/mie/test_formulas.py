from fractions import Fraction

import pytest
from flint import acb, arb, ctx

from emproof.verify import InputError, enclose, prove
from emproof.verify.balls.evaluate import evaluate
from emproof.verify.functions import mie
from emproof.verify.functions.expansions.fields import BOUNDED
from emproof.verify.functions.mie.formulas import coefficient_formula, resonance_formula, small_sphere
from emproof.verify.functions.reading import parse_expression
from emproof.verify.language.tree import symbol, wrap

BITS = 1200


def trees(*texts):
    return [parse_expression(text) for text in texts]


def ball(expr, **values):
    return evaluate(expr, values, BITS)


@pytest.mark.parametrize("sphere", [("2 + I", "3"), ("1.5", "0.1 + 3*I", "2", "1", "1.2", "3")])
@pytest.mark.parametrize(("function", "electric"), [(mie.mie_a, True), (mie.mie_b, False)])
def test_the_formula_of_a_coefficient_is_its_value(sphere, function, electric):
    operands = trees("2", *sphere)
    with ctx.workprec(200):
        assert abs(ball(coefficient_formula(*operands, electric=electric)) / function(*map(ball, operands)) - 1) < 1e-50


@pytest.mark.parametrize(("function", "electric"), [(mie.mie_a, True), (mie.mie_b, False)])
def test_a_resonance_is_a_pole_of_the_coefficient(function, electric):
    eps, radii = trees("-9 - I", "4", "12 - 0.1*I"), [wrap(Fraction(k, 4)) for k in (1, 3, 4)]
    formula, parts = resonance_formula(2, eps, radii, electric=electric)

    def value(x):
        values = {"x": x}
        for name, part in parts.items():
            values[name] = ball(part, **values)
        return ball(formula, **values)

    with ctx.workprec(200):
        old, x = acb(1.7, 0.1), acb(1.8, 0.1)
        while abs(x - old) > 1e-25:
            old, x = x, (x - value(x) * (x - old) / (value(x) - value(old))).mid()
        sphere = [*(ball(each).sqrt() for each in eps), *(ball(radius) * x for radius in radii)]
        assert x.imag > 0
        assert abs(function(acb(2), *(each.conjugate() for each in sphere))) > 1e20
        assert abs(value(acb(1e-20)) / value(acb(0, 1e-25)) - 1) < 1e-15  # neither a pole nor a zero at x = 0


@pytest.mark.parametrize("orders", [1, 2, 3])
@pytest.mark.parametrize("m", ["1.5", "2 + I", "2 - I", "I", "I*sqrt(2)", "I*sqrt(3/2)", "I*sqrt(4/3)", "I*sqrt(5/4)"])
@pytest.mark.parametrize("name", ["mie_qext", "mie_qsca", "mie_qback", "mie_g"])
def test_the_o_terms_hold_what_a_small_sphere_leaves_out(name, m, orders):
    (m,), x = trees(m), acb(arb(2) ** -20)
    formula = small_sphere(name, m, symbol("x"), orders)
    with ctx.workprec(BITS):
        truth = getattr(mie, name)(ball(m), x)
        assert truth.rel_accuracy_bits() > 300
        assert ball(formula, x=x, **{BOUNDED.name: acb(arb(0, 100), arb(0, 100))}).contains(truth)
        assert orders < 3 or abs(ball(formula, x=x, **{BOUNDED.name: acb(0)}) / truth - 1) < 1e-5


@pytest.mark.parametrize(
    ("statement", "verdict"),
    [
        ("mie_a(n, [m, m], [x, 2*x]) = mie_a(n, m, 2*x)", "proved"),
        ("mie_b(n, [m, 1], [x, 2*x]) = mie_b(n, m, x)", "proved"),
        ("mie_qext([m, 2], [x, 2*x]) = mie_qsca([m, 2], [x, 2*x])", "proved"),
        ("mie_qext([m], [x]) = mie_qext(m, x)", "proved"),
        ("mie_a(n, [m, 1], [x, 2*x]) = mie_a(n, m, 2*x)", "refuted"),
        ("mie_qext([m, 2 + I], [x, 2*x]) = mie_qsca([m, 2 + I], [x, 2*x])", "refuted"),
        ("mie_b(1, [m, m], [2*x, x]) = mie_b(1, m, x)", "undecided"),  # the formula holds, but this is no sphere
        ("mie_qext(m, x) = 2/x^2*summation((2*k + 1)*re(mie_a(k, m, x) + mie_b(k, m, x)), (k, 1, oo))", "proved"),
        ("mie_qext(m, x) = 2/x^2*summation((2*k - 1)*re(mie_a(k, m, x) + mie_b(k, m, x)), (k, 1, oo))", "refuted"),
        (
            "mie_qsca(2, 3) = 2/9*summation((2*k + 1)*(abs(mie_a(k, 2, 3))^2 + abs(mie_b(k, 2, 3))^2), (k, 1, oo))",
            "proved",
        ),
        ("mie_qext(2, 3) = 2/9*summation((2*k + 1)*re(mie_a(k, 2, 3) + mie_b(k, 2, 4)), (k, 1, oo))", "refuted"),
        ("limit(mie_qsca(m, x)/x^4, x, 0) = 8/3*((m^2 - 1)/(m^2 + 2))^2", "proved"),
        ("limit(mie_qback(2, x)/x^4, x, 0) = 1/4", "refuted"),
        ("limit(mie_qsca(I*sqrt(2), x), x, 0) = 25/6", "proved"),  # at the plasmon
        ("limit(mie_a(1, 2 - I, z)/z^3, z, 0) = -2*I/3*(2 - 4*I)/(5 - 4*I)", "proved"),  # with gain, from any side
        ("limit(mie_a(1/2, m, x), x, 0) = 0", "undecided"),
        ("limit(mie_a(1, [m, m], [2*x, x]), x, 0) = 0", "undecided"),
    ],
)
def test_statements_about_layers_series_and_small_spheres(statement, verdict):
    assert prove(statement, where=["m, x: positive", "n: natural"]).verdict == verdict


@pytest.mark.parametrize(
    "call", ["mie_g([1.5, 2], [2])", "mie_g([1.5, 2], 2)", "mie_a([1], [2], [2])", "mie_g([], [])"]
)
def test_lists_that_are_no_layers_are_refused(call):
    with pytest.raises(InputError, match="for each layer"):
        enclose(call)


@pytest.mark.parametrize("sphere", ["1.5, 25", "2 + I, 0.01", "[3*I, 1.5], [1, 3]"])
def test_a_series_of_coefficients_has_a_proved_tail(sphere):
    series = f"summation((2*n + 1)*(mie_a(n, {sphere}) - mie_b(n, {sphere}))*WEIGHT, (n, 1, oo))"
    size = sphere.split(", ")[-1].rstrip("]")
    with ctx.workprec(150):
        truth = enclose(f"mie_qback({sphere})", digits=30, timeout=None)
        for weight in ("(-1)^n", "2*mie_tau(n, -1)/(n*(n + 1))"):
            assert enclose(f"abs({series.replace('WEIGHT', weight)}/{size})^2", digits=25, timeout=None).overlaps(truth)
