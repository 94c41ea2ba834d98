"""The far field of the dipole, and the power, gain and resistances that follow from it."""

from functools import cache

import sympy as sp

from emproof.derivations.dipole.field import SOURCES, Z0, H_phi, R, beta, l, line_field, rho, source_wave
from emproof.derivations.steps import Derivation, Step, let, result

r, t = sp.symbols("r t", positive=True)
x, theta = sp.symbols("x theta", real=True)
Cin, f, H_p = map(sp.Function, ("Cin", "f", "H_p"))


@cache
def _array_factor() -> sp.Expr:
    """2 pi rho H/(j exp(-jβr)) far away, where x is the direction's cosine: each distance tends to r - s x."""
    waves = (source_wave("H_phi", source).subs(R, -place * x) for source, place in SOURCES.items())
    return sp.expand(sp.expand(2 * sp.pi * rho * sp.Add(*waves) / sp.I).rewrite(sp.cos))


@cache
def far_field() -> Derivation:
    at_distance = r * sp.exp(sp.I * beta * r) * H_p(r * sp.sin(theta), r * sp.cos(theta))
    steps = (
        let("We write the magnetic field as a function of the point", {"H_p(rho, z)": H_phi}),
        result(
            "Far away the three waves merge into one, with the pattern $F$",
            {"f(x)": _array_factor(), "F": f(sp.cos(theta)) / sp.sin(theta)},
            Step("Along a ray", sp.Limit(at_distance, r, sp.oo), sp.I * sp.Symbol("F") / (2 * sp.pi)),
        ),
    )
    return Derivation("The far field", ("l, r: positive", "theta: (0, pi)"), steps=steps, builds_on=(line_field,))


def _over_t_integrated(numerator: sp.Expr) -> sp.Expr:
    """An entire antiderivative of numerator/t, for a trigonometric polynomial in βlt that is zero at t = 0."""
    turn = sp.Dummy()
    waves = sp.expand(numerator.rewrite(sp.exp)).subs(sp.exp(sp.I * beta * l * t), turn)
    total = sp.S.Zero
    for k in (-2, -1, 1, 2):  # (exp(jy) - 1)/y integrates to j Si(y) - Cin(y)
        total += sp.expand(waves).coeff(turn, k) * (sp.I * sp.Si(k * beta * l * t) - Cin(abs(k) * beta * l * t))
    return sp.collect(sp.expand(total.rewrite(sp.cos)), [sp.cos(2 * beta * l), sp.sin(2 * beta * l)])


@cache
def radiated_power() -> Derivation:
    half, primitive, flux = map(sp.Function, ("W", "Y", "y"))
    Q, R_s = sp.symbols("Q R_s")
    steps = (
        result(
            r"The far field carries the power density $Z_0 |H|^2$. With $x = \cos\theta$, a ring of the far sphere "
            r"takes $Z_0\, y(x)\, dx/2\pi$",
            {"y(x)": f(x) ** 2 / (1 - x**2)},
            Step(
                "The density times the ring's circumference",
                2 * sp.pi * Z0 * sp.Abs(sp.Symbol("F") / (2 * sp.pi)) ** 2,
                Z0 * flux(sp.cos(theta)) / (2 * sp.pi),
            ),
        ),
        result(
            "Partial fractions split $y$ into two terms of one form, which sine and cosine integrals integrate",
            {"W(t)": _over_t_integrated(_array_factor().subs(x, t - 1) ** 2)},
            Step("Its derivative", sp.Derivative(half(t), t), f(t - 1) ** 2 / t),
        ),
        result(
            "Together they give an antiderivative of $y$",
            {"Y(x)": (half(1 + x) - half(1 - x)) / 2},
            Step("Its derivative", sp.Derivative(primitive(x), x), flux(x)),
        ),
        let("Its ends give the integral of $y$ over all directions", {"Q": primitive(1) - primitive(-1)}),
        let("The radiation resistance is the power at a current maximum of 1", {"R_s": Z0 * Q / (2 * sp.pi)}),
        result(
            "The gain is the broadside power density over its mean",
            {"G": 2 * f(0) ** 2 / Q},
            Step("By definition", sp.Symbol("G"), 4 * sp.pi * Z0 * (f(0) / (2 * sp.pi)) ** 2 / R_s),
        ),
        let(
            "The feed resistance refers the same power to the current at the feed",
            {"R_f": R_s / sp.Function("I_z")(0) ** 2},
        ),
    )
    where = ("l, t, Z0: positive", "x: (-1, 1)", "theta: (0, pi)")
    return Derivation(
        "Power, gain and resistances", where, steps=steps, builds_on=(far_field,), rests_on=("Poynting's theorem",)
    )
