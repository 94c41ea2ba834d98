"""The far field of the dipole, and the power, gain and resistances that follow from it."""

from functools import cache

import sympy as sp

from emproof.derivations.dipole.field import BETA, SOURCES, Z0, H_phi, R, l, line_field, rho, source_wave
from emproof.derivations.steps import Derivation, Step

r, t = sp.symbols("r t", positive=True)
x, theta = sp.symbols("x theta", real=True)
Cin = sp.Function("Cin")


@cache
def _array_factor() -> sp.Expr:
    """2 pi rho H far away, less j exp(-jβr), where x is the direction's cosine: each distance tends to r - s x."""
    waves = (source_wave("H_phi", source).subs(R, -place * x) for source, place in SOURCES.items())
    return sp.expand(sp.expand(2 * sp.pi * rho * sp.Add(*waves) / sp.I).rewrite(sp.cos))


@cache
def far_field() -> Derivation:
    lobe, pattern = sp.Function("lobe"), sp.Symbol("F")
    at_distance = r * sp.exp(sp.I * BETA * r) * sp.Function("H_at")(r * sp.sin(theta), r * sp.cos(theta))
    return Derivation(
        "The far field",
        ("l, r: positive", "theta: (0, pi)"),
        {"H_at(rho, z)": H_phi, "lobe(x)": _array_factor(), "F": lobe(sp.cos(theta)) / sp.sin(theta)},
        (
            Step(
                "Far away H is one spherical wave with the pattern F",
                sp.Limit(at_distance, r, sp.oo),
                sp.I * pattern / BETA,
            ),
        ),
        builds_on=(line_field,),
    )


def _over_t_integrated(numerator: sp.Expr) -> sp.Expr:
    """An entire antiderivative of numerator/t, for a trigonometric polynomial in βlt that is zero at t = 0."""
    turn = sp.Dummy()
    waves = sp.expand(numerator.rewrite(sp.exp)).subs(sp.exp(sp.I * BETA * l * t), turn)
    total = sp.S.Zero
    for k in (-2, -1, 1, 2):  # (exp(jy) - 1)/y integrates to j Si(y) - Cin(y)
        total += sp.expand(waves).coeff(turn, k) * (sp.I * sp.Si(k * BETA * l * t) - Cin(abs(k) * BETA * l * t))
    return sp.collect(sp.expand(total.rewrite(sp.cos)), [sp.cos(2 * BETA * l), sp.sin(2 * BETA * l)])


@cache
def radiated_power() -> Derivation:
    lobe, half, primitive = map(sp.Function, ("lobe", "W", "Q_up_to"))
    Q, R_s = sp.symbols("Q R_s")
    flux = lobe(x) ** 2 / (1 - x**2)
    results = {
        "W(t)": _over_t_integrated(_array_factor().subs(x, t - 1) ** 2),
        "Q_up_to(x)": (half(1 + x) - half(1 - x)) / 2,
        "Q": primitive(1) - primitive(-1),
        "R_s": Z0 * Q / (2 * sp.pi),
        "G": 2 * lobe(0) ** 2 / Q,
        "R_f": R_s / sp.Function("current")(0) ** 2,
    }
    density = Z0 * (sp.Symbol("F") / BETA) ** 2
    steps = (
        Step(
            "The power Z0 |rH|² through a ring of the far sphere, with x the cosine of its angle",
            2 * sp.pi * density,
            Z0 * flux.subs(x, sp.cos(theta)) / (2 * sp.pi),
        ),
        Step("An antiderivative in sine and cosine integrals", sp.Derivative(half(t), t), lobe(t - 1) ** 2 / t),
        Step(
            "Partial fractions give one of the flux; it is entire, so Q is its integral",
            sp.Derivative(primitive(x), x),
            flux,
        ),
        Step(
            "The gain is the broadside power density over its mean",
            sp.Symbol("G"),
            4 * sp.pi * Z0 * (lobe(0) / BETA) ** 2 / R_s,
        ),
    )
    where = ("l, t, Z0: positive", "x: (-1, 1)", "theta: (0, pi)")
    return Derivation("Power, gain and resistances", where, results, steps, builds_on=(far_field,))
