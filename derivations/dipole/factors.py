"""The near-field factors: for any length, for resonant lengths, and in the feed plane."""

from functools import cache

import sympy as sp

from emproof.derivations.dipole.field import (
    BETA,
    COMPONENTS,
    OFF_THE_AXIS,
    Z0,
    E_rho,
    E_z,
    H_phi,
    R,
    l,
    rho,
    source_wave,
    z,
)
from emproof.derivations.dipole.radiation import far_field
from emproof.derivations.steps import Derivation, Step

r1, r2 = sp.symbols("r1 r2", positive=True)
m, u, v = sp.symbols("m u v", real=True)
N_E_at, N_H_at = sp.Function("N_E_at"), sp.Function("N_H_at")
RESONANT_LENGTH = (2 * m - 1) / 4


@cache
def near_field_factors() -> Derivation:
    e_abs, e_far, n_e, n_h = sp.symbols("E_abs E_far N_E N_H")
    results = {
        "E_abs": sp.sqrt(sp.Abs(E_z) ** 2 + sp.Abs(E_rho) ** 2),
        "E_far": Z0 * sp.Function("lobe")(0) / BETA,
        "N_E": rho * e_abs / e_far,
        "N_H": rho * Z0 * sp.Abs(H_phi) / e_far,
        "Z_nf": e_abs / sp.Abs(H_phi),
        "N_E_at(l, rho, z)": n_e,
        "N_H_at(l, rho, z)": n_h,
    }
    steps = tuple(
        Step(f"{name} tends to 1 far out in the feed plane", sp.Limit(factor(l, rho, 0), rho, sp.oo), sp.S.One)
        for name, factor in (("N_E", N_E_at), ("N_H", N_H_at))
    )
    return Derivation("The near-field factors", OFF_THE_AXIS, results, steps, builds_on=(far_field,))


def _amplitudes(source: int, distance: sp.Expr) -> list[sp.Expr]:
    """The real amplitudes of one wave's E_rho, E_z and Z0 H_phi, scaled to be 1 for H at either end."""
    unit = sp.I * Z0 * sp.exp(-sp.I * BETA * R) / (4 * sp.pi * rho)
    waves = (source_wave(name, source) * (Z0 if name == "H_phi" else 1) for name in COMPONENTS)
    return [sp.cancel(wave / unit).subs(R, distance) for wave in waves]


@cache
def two_waves() -> Derivation:
    first, second = _amplitudes(1, r1), _amplitudes(2, r2)
    a_e, a_h, phase = sp.symbols("A_E A_H Phi")
    results = {
        "A_E": sp.factor(first[0] * second[0] + first[1] * second[1]),
        "A_H": first[2] * second[2],
        "Phi": BETA * sp.Abs(r2 - r1),
        "interference(l, A)": (1 + sp.Symbol("A") * sp.cos(phase)) / 2,
        "N_E_squared(l)": sp.Function("interference")(l, a_e),
        "N_H_squared(l)": sp.Function("interference")(l, a_h),
    }
    steps = (
        Step("The E of the wave from the upper end has the length 1", first[0] ** 2 + first[1] ** 2, sp.S.One),
        Step("So has that from the lower end", second[0] ** 2 + second[1] ** 2, sp.S.One),
        *(
            Step(
                f"At resonance the feed sends no wave; the other two meet at the phase Φ, with the inner product A_{f}",
                factor(RESONANT_LENGTH, rho, z) ** 2,
                sp.Function(f"N_{f}_squared")(RESONANT_LENGTH),
            )
            for f, factor in (("E", N_E_at), ("H", N_H_at))
        ),
    )
    where = (*OFF_THE_AXIS, "m: natural")
    return Derivation("Resonant lengths: two waves", where, results, steps, builds_on=(near_field_factors,))


@cache
def prolate_coordinates() -> Derivation:
    u_of, v_of, rho_of, z_of = sp.Symbol("u_of"), sp.Symbol("v_of"), sp.Function("rho_of"), sp.Function("z_of")
    results = {
        "u_of": (r1 + r2) / (2 * l),
        "v_of": (r2 - r1) / (2 * l),
        "rho_of(u, v)": l * sp.sqrt((u**2 - 1) * (1 - v**2)),
        "z_of(u, v)": l * u * v,
    }
    steps = (
        Step("Every point off the axis has u > 1", u_of, sp.S.One, ">"),
        Step("It has |v| < 1", v_of**2, sp.S.One, "<"),
        Step("These coordinates give back its height", z_of(u_of, v_of), z),
        Step("They give back its distance from the axis", rho_of(u_of, v_of), rho),
    )
    return Derivation("Prolate spheroidal coordinates", OFF_THE_AXIS, results, steps, builds_on=(near_field_factors,))


@cache
def feed_plane() -> Derivation:
    ends, feed = _amplitudes(1, r1), _amplitudes(3, rho)
    a = sp.Symbol("a")
    plane = sp.Function("N_plane")
    lag = sp.cos(BETA * (sp.sqrt(rho**2 + l**2) - rho))
    centre = feed[2] / 2
    results = {"N_plane(a)": sp.sqrt(a**2 + centre**2 + 2 * a * centre * lag) / sp.Function("lobe")(0)}
    end_amplitude = -ends[1].subs(r1, sp.sqrt(rho**2 + l**2))
    steps = (
        Step("The ends send equal waves, which meet that of the feed", N_H_at(l, rho, 0), plane(ends[2])),
        Step("Of their E, only the part along z remains", N_E_at(l, rho, 0), plane(end_amplitude)),
    )
    return Derivation("Any length, in the feed plane", OFF_THE_AXIS, results, steps, builds_on=(near_field_factors,))
