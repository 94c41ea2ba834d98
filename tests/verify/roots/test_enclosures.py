"""Every series and every bound of the search, against the plain evaluator at high precision."""

from fractions import Fraction

import mpmath as mp
import pytest
from flint import acb, arb, ctx
from hypothesis import given, settings
from hypothesis import strategies as st

from emproof.verify.balls.evaluate import evaluate
from emproof.verify.functions.reading import parse_expression
from emproof.verify.language.tree import ZERO
from emproof.verify.recheck.symbolic.form import form_of
from emproof.verify.recheck.symbolic.reading import read_function
from emproof.verify.recheck.symbolic.sphere import permittivity, sphere_form
from emproof.verify.roots.evaluation.expression import Program
from emproof.verify.roots.evaluation.functions import in_primitives
from emproof.verify.roots.evaluation.models import remainder
from emproof.verify.roots.evaluation.sphere import sphere_function
from emproof.verify.series.equations import disc_ball
from emproof.verify.series.taylor import Singular

EXPRESSIONS = [
    *(f"{name}(z)" for name in ("exp", "log", "sqrt", "sin", "cos", "tan", "cot", "sinh", "cosh", "tanh", "sinc")),
    *(f"{name}(z/8)" for name in ("asin", "acos", "atan", "asinh", "acosh", "atanh", "elliptic_k", "elliptic_e")),
    *(f"{name}(z)" for name in ("gamma", "factorial", "erf", "erfc", "Si", "Ci", "Cin", "Ei", "LambertW")),
    *(f"{name}({order}, z)" for name in ("jn", "yn", "hn1", "hn2") for order in (-3, 0, 2, 13, "1/3")),
    *(f"{name}({order}, 2*z)" for name in ("besselj", "besseli") for order in (-3, 0, "5/2", "-1/3", "1 + I")),
    *(f"{name}({order}, z)" for name in ("bessely", "besselk", "hankel1", "hankel2") for order in (0, "7/2")),
    *(f"{name}(z, 3 + I)" for name in ("besselj", "besseli", "bessely", "besselk", "hankel1", "hankel2")),
    *("z^7 - 1/z^3", "z^(2/3)", "z^(-3/2)", "2^z", "binomial(z, 3)", "binomial(5/2, z)", "sin(z^2)*jn(4, z^2/3)"),
    *("legendre(5, z)", "legendre(1/2, z)", "assoc_legendre(5, 2, z)", "assoc_legendre(4, 1, z/8)"),
    *("cos(3*sqrt(z))", "sinh(sqrt(z))/sqrt(z)", "sin(1 + sqrt(z))*sin(1 - sqrt(z))", "exp(sqrt(z))*(1 + sqrt(z))^3"),
    *("1/(2 + sqrt(z)) + 1/(2 - sqrt(z))", "sphere_reflection_e(2, 5, z)", "sphere_det_h(3, z, 2)", "mie_a(2, 1.5, z)"),
    *("mie_b(1, z, 2)", "coth(z)", "airyai(z)", "digamma(z)", "hermite(4, z)", "acot(z)", "fresnels(z/4)"),
    *(f"besselj({n}, z)*bessely({n}, 3*z) - besselj({n}, 3*z)*bessely({n}, z)" for n in (0, 1, -3)),
    "besseli(2, z)*besselk(1, 2*z) + besseli(1, 2*z)*besselk(2, z)",
    "hankel1(1, z)*hankel2(0, 2*z) - hankel2(1, z)*hankel1(0, 2*z)",
]
POINTS = st.builds(complex, st.integers(-60, 60), st.integers(-40, 40)).map(lambda z: (z + 0.5 + 0.5j) / 8)
TURNS = st.integers(0, 15).map(lambda k: Fraction(k, 8))


def rewritten(text):
    return form_of(in_primitives(read_function(text)), cancel_logarithms=True).function


def agrees(local, truth, centre, radius, turn):
    """The value, the bound, and the series with its remainder all hold the truth on the circle."""
    direction = (acb(turn.numerator) / turn.denominator).exp_pi_i()
    far, near = (truth(centre + direction * radius * share) for share in (arb(0.999), arb(0.25)))
    assert local.value().overlaps(truth(centre))
    assert not abs(far) > local.bound(radius)
    series = local.series(acb(radius / 4), 12)
    assert series[0].rel_accuracy_bits() > 40
    total = sum(coefficient * direction**k for k, coefficient in enumerate(series))
    assert near.rel_accuracy_bits() > 60
    assert not abs(total - near) > remainder(local, radius / 4, arb(4), 12)


@pytest.mark.parametrize("text", EXPRESSIONS)
@settings(max_examples=5)
@given(point=POINTS, size=st.integers(-6, 1), turn=TURNS)
def test_a_compiled_form_agrees_with_the_plain_evaluator(text, point, size, turn):
    source = read_function(text)

    def truth(z):
        with ctx.workprec(400):
            return evaluate(source, {"z": z}, 400)

    with ctx.workprec(256):
        local, radius = Program(rewritten(text)).near(acb(point)), arb(2) ** size
        while True:
            try:
                local.program.ball(disc_ball(acb(point), radius))
                break
            except Singular:
                radius /= 4
                assert radius > 1e-9
        agrees(local, truth, acb(point), radius, turn)


@given(
    eps=st.sampled_from(["5", "12 - I/10", "-3", "1/4"]),
    order=st.sampled_from([1, 2, 5, 30, 200]),
    wave=st.sampled_from("EH"),
    point=POINTS,
    scale=st.sampled_from([1, 16]),
    size=st.integers(-4, 2),
    turn=TURNS,
)
def test_the_fast_sphere_is_a_constant_times_the_printed_determinant(eps, order, wave, point, scale, size, turn):
    printed = read_function(f"z^2*sphere_det_{wave.lower()}({order}, {eps}, z)")
    with ctx.workprec(3000):
        compiled = Program(sphere_form(permittivity(eps), order, wave))
        factor = compiled.ball(acb(1)) / evaluate(printed, {"z": acb(1)}, 3000)
    with ctx.workprec(256):
        local = sphere_function(permittivity(eps), order, wave, None).near(acb(point * scale))
        agrees(local, lambda z: factor * evaluate(printed, {"z": z.mid()}, 3000), local.centre, arb(2) ** size, turn)


@pytest.mark.parametrize("point", [0, 1e-30, 0.01j, 0.2 - 0.1j])
def test_a_quotient_is_enclosed_at_and_round_its_removable_point(point):
    quotient = rewritten("(1 - cos(z))/(z*(exp(z) - 1))")
    with ctx.workprec(128), mp.workdps(150):
        ball = Program(quotient, {quotient: [(ZERO, 2)]}).ball(acb(arb(0, 0.25), arb(0, 0.125)))
        z = mp.mpc(point or 1e-60)
        assert ball.contains(acb(complex((1 - mp.cos(z)) / (z * mp.expm1(z)))))
        assert ball.rad() < 2


@pytest.mark.parametrize("text", ["sqrt(z)", "log(z)", "Ci(z)", "bessely(0, z)", "LambertW(z)", "besselj(1/2, z)"])
def test_a_ball_or_series_across_a_cut_is_refused(text):
    program, ball = Program(rewritten(text)), acb(-2, arb(0, 0.01))
    with pytest.raises(Singular):
        program.ball(ball)
    with pytest.raises(Singular):
        program.series(ball, acb(1), 4)
    assert evaluate(parse_expression(text), {"z": acb(-2)}, 64).is_finite()


@pytest.mark.parametrize("side", [1, -1])
def test_a_bound_continues_across_a_cut_from_the_side_of_its_centre(side):
    local = Program(rewritten("exp(I*log(z)) + exp(I*sqrt(z))")).near(acb(-4, side * 1e-9))
    assert abs(local.value()) < local.bound(arb(0.01)) < abs(local.value()) * 1.1
    local.require_uncut(acb(arb(-4, 0.01), side * 1e-9))
    with pytest.raises(Singular):
        local.require_uncut(acb(-4, arb(0, 0.01)))
