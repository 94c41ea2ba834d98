"""The inner products of any two spherical waves in a lossless medium, and the waves that a point current sends out."""

from functools import cache

import sympy as sp

from emproof.derivations.energy import Field, mutual_energy, mutual_flow
from emproof.derivations.steps import Derivation, Step
from emproof.derivations.vectors import SPHERICAL, phi, r, theta, vector
from emproof.derivations.waves.harmonics import harmonic_integrals
from emproof.derivations.waves.potential import (
    DZ,
    EVERY_WAVE,
    Y_PHI,
    Y_THETA,
    Y,
    Z,
    a,
    b,
    debye_waves,
    n,
    named_wave,
    working_forms,
)

EXPANSION = (
    "between two spheres without sources, a field is a series of spherical waves that may be integrated term by term; "
    "they are outgoing beyond all sources, and regular where none lies within"
)
LOSSLESS = (*EVERY_WAVE, "k, eta: positive")
eta = sp.Symbol("eta", positive=True)
t, s = sp.symbols("t s", integer=True)
a1, b1, a2, b2 = sp.symbols("a1 b1 a2 b2")


def wave_field(kind: str, big_m: sp.Matrix, big_n: sp.Matrix) -> Field:
    """The TE wave has E = M, and the TM wave E = N. Faraday's law gives H, since each is the other's curl over k."""
    electric, turned = (big_m, big_n) if kind == "TE" else (big_n, big_m)
    return Field(electric, sp.I * turned / eta)


def _numbered(index: int) -> dict[sp.Symbol, sp.Symbol]:
    return {part: sp.Symbol(f"{part}{index}") for part in (Z, DZ, Y, Y_THETA, Y_PHI)}


def _flux(first: str, second: str) -> sp.Expr:
    """Per unit solid angle, for wave 1 of one kind and wave 2 of another."""
    fields = (
        wave_field(kind, *(form.xreplace(_numbered(index)) for form in working_forms().values()))
        for index, kind in ((1, first), (2, second))
    )
    return (r**2 * mutual_flow(*fields)[0]).xreplace({sp.conjugate(sp.sin(theta)): sp.sin(theta)})


def _radial_factor(flux: sp.Expr, *unit_parts: sp.Symbol) -> sp.Expr:
    """The flux at the equator, with these derivatives of the harmonics as 1 and all else of them as 0.

    It holds no angle, so a flux with any other angular part is no multiple of it.
    """
    harmonics = {_numbered(index)[part]: sp.S.Zero for index in (1, 2) for part in (Y, Y_THETA, Y_PHI)}
    return sp.factor(flux.xreplace(harmonics | dict.fromkeys(unit_parts, sp.S.One) | {theta: sp.pi / 2, phi: 0}))


def _two_waves() -> dict[str, sp.Expr]:
    """Wave 1 has the degree n and the order m, and wave 2 has t and s."""
    results = {}
    for part in (Z, DZ):
        results[f"{part}_of(n, a, b)"] = sp.Function(part.name)(a, b)
        of = sp.Function(f"{part}_of")
        results |= {f"{part}1": of(n, a1, b1), f"{part}2": of(t, a2, b2)}
    for part in (Y, Y_THETA, Y_PHI):
        results |= {f"{part}_of(n, m)": part, f"{part}1": part, f"{part}2": sp.Function(f"{part}_of")(t, s)}
    return results


@cache
def wave_products() -> Derivation:
    y1, by_theta1, by_phi1 = (_numbered(1)[part] for part in (Y, Y_THETA, Y_PHI))
    y2, by_theta2, by_phi2 = (sp.conjugate(_numbered(2)[part]) for part in (Y, Y_THETA, Y_PHI))
    sine, d = sp.sin(theta), sp.Derivative
    dot = by_theta1 * by_theta2 + by_phi1 * by_phi2 / sine**2
    results = _two_waves() | {"dot": dot}
    steps = [
        Step(
            "The harmonics' gradients meet as n(n + 1) Y₁Y₂*, up to derivatives that integrate to zero",
            sine * (sp.Symbol("dot") - n * (n + 1) * y1 * y2),
            d(sine * y2 * by_theta1, theta) + d(y2 * by_phi1 / sine, phi),
        )
    ]
    for kind in ("TE", "TM"):
        flux, radial = _flux(kind, kind), sp.Function(f"radial_{kind}")
        results[f"radial_{kind}(t)"] = _radial_factor(flux, by_theta1, _numbered(2)[Y_THETA])
        # `overlap` is the integral of Y₁Y₂*. Unless t = n it is zero, so t = n may stand in the other factor.
        results[f"inner_{kind}_{kind}(a1, b1, a2, b2)"] = n * (n + 1) * sp.Symbol("overlap") * radial(n)
        steps.append(Step(f"The integrand for two {kind} waves", flux, radial(t) * sp.Symbol("dot")))
    mixed = _flux("TE", "TM")
    results["flux_TE_TM(a1, b1, a2, b2)"] = mixed
    results["radial_TE_TM(a1, b1, a2, b2)"] = _radial_factor(mixed, by_theta1, _numbered(2)[Y_PHI])
    results |= {"turn_phi(theta)": y1 * by_phi2, "turn_theta(phi)": y1 * by_theta2}
    return Derivation(
        "The inner product of two waves, with overlap = ∮ Y₁Y₂* dΩ",
        (*LOSSLESS, "t: integer [0, oo)", "s: integer"),
        results,
        tuple(steps),
        builds_on=(debye_waves, harmonic_integrals),
    )


@cache
def dipole_harmonics() -> Derivation:
    """A current moment p at (r, θ, φ) makes E = Σ (α N + β M): outgoing waves beyond it, and regular ones within."""
    moment = vector("p", SPHERICAL)
    results, steps = {}, []
    for name, wave, kind in (("alpha", "N", "TM"), ("beta", "M", "TE")):
        work, product = sp.Function(f"work_{wave}"), sp.Function(f"inner_{kind}_{kind}")
        outer, inner = (sp.Function(part)(*moment) for part in (name, f"{name}_inner"))
        results[f"work_{wave}(a, b)"] = -named_wave(wave, a, b).conjugate().dot(moment)
        # An outgoing wave has no product with an incoming one, and a regular wave has none with itself.
        results[str(outer)] = work(1, 0) / product(1, 1, 1, 0)
        results[str(inner)] = -work(1, -1) / product(1, 0, 1, -1)
        reason = f"The mutual energy theorem holds with every {kind} wave, in a shell around the dipole"
        steps.append(Step(reason, product(outer, outer, a, b) - product(inner, 0, a, b), work(a, b)))
    return Derivation(
        "The harmonics of an elementary dipole",
        (*LOSSLESS[1:], "n: natural", "overlap: positive"),
        results,
        tuple(steps),
        builds_on=(wave_products, mutual_energy),
        rests_on=(EXPANSION,),
    )
