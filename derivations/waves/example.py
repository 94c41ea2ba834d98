"""Exact integrals for the waves n = m = 1. A misprint is refuted only by a field for which the integrals differ.

The field is c times an outgoing wave, and the waves are scaled as g √(3/2) P_1^1(cos θ) exp(jφ).
"""

from functools import cache

import sympy as sp

from emproof.derivations.energy import Field, current_sheets, sheet_sources
from emproof.derivations.steps import Derivation, Step
from emproof.derivations.vectors import phi, r, theta
from emproof.derivations.waves.potential import DZ, Y_PHI, Y_THETA, Z, a, b, working_forms
from emproof.derivations.waves.products import wave_field, wave_products

c, inside = sp.symbols("c d")
g = sp.Symbol("g", positive=True)
_WHERE = ("r, k, eta, g: positive", "theta: (0, pi)", "phi: real")
_SLOPES = sp.symbols("B_theta B_phi")
_TURN = sp.exp(sp.I * phi)
_GRADIENT = dict(zip(_SLOPES, (-sp.cos(theta) * _TURN, -sp.I * _TURN), strict=True))


def _waves(regular: sp.Expr, singular: sp.Expr) -> list[sp.Matrix]:
    """The tangential parts of M and N, in the components of the harmonic's gradient B."""
    scale = g * sp.sqrt(sp.Rational(3, 2))
    values = {part: scale * sp.Function(f"{part}_of")(1, regular, singular) for part in (Z, DZ)}
    values |= {Y_THETA: _SLOPES[0], Y_PHI: _SLOPES[1] * sp.sin(theta)}
    return [sp.Matrix([0, *form[1:]]).xreplace(values) for form in working_forms().values()]


def _angular_products() -> dict[str, sp.Expr]:
    return {
        f"{name}_{axis}": slope * other(slope)
        for axis, slope in zip(("theta", "phi"), _SLOPES, strict=True)
        for name, other in (("modulus", sp.conjugate), ("square", sp.Id))
    }


def _over_sphere(integrand: sp.Expr) -> sp.Expr:
    """Each term is constant but for one of the angular products, whose integral has that product's name."""
    terms = sp.expand(integrand)
    parts = {name: terms.coeff(product) for name, product in _angular_products().items()}
    if sp.expand(terms - sum(parts[name] * product for name, product in _angular_products().items())) != 0:
        raise ValueError(f"{integrand} holds another angular product")
    return sp.factor(r**2 * sum(part * sp.Symbol(name) for name, part in parts.items()))


@cache
def lowest_harmonic() -> Derivation:
    by_theta, by_phi = sp.Function("Y_theta_of")(1, 1), sp.Function("Y_phi_of")(1, 1)
    results = {slope.name: value for slope, value in _GRADIENT.items()}
    steps = [
        Step("The gradient B of the harmonic, along theta", by_theta, _SLOPES[0]),
        Step("The same along phi", by_phi / sp.sin(theta), _SLOPES[1]),
    ]
    cosine = sp.Dummy(real=True)
    for name, product in _angular_products().items():
        polar, around = product.xreplace(_GRADIENT).subs(sp.cos(theta), cosine).as_independent(phi, as_Add=False)
        along_phi = phi if around == 1 else around / sp.cancel(around.diff(phi) / around)
        primitive = sp.Function(f"up_to_{name}")
        along_theta = -sp.Poly(polar, cosine).integrate().as_expr().subs(cosine, sp.cos(theta))
        results[f"up_to_{name}(theta, phi)"] = along_theta * along_phi
        results[name] = sum(
            sign * (primitive(sp.pi, end) - primitive(0, end)) for sign, end in ((1, 2 * sp.pi), (-1, 0))
        )
        both = sp.Derivative(primitive(theta, phi), theta, phi)
        steps.append(Step(f"An antiderivative in both angles for {name}", both, product * sp.sin(theta)))
    title = "Integrals of the harmonic n = m = 1"
    return Derivation(title, _WHERE, results, tuple(steps), builds_on=(wave_products,))


@cache
def tangential_example() -> Derivation:
    """Et_Np is the integral of E_θ N_φ*, and so on, with regular M and N: for a TE field, and the rest for a TM one."""
    tested = dict(zip("MN", _waves(1, 0), strict=True))
    results = {}
    for kind, partners in (("TE", "NM"), ("TM", "MN")):
        for letter, part, partner in zip("EH", wave_field(kind, *_waves(c, c)), partners, strict=True):
            for own, other in ((1, 2), (2, 1)):
                name = f"{letter}{'rtp'[own]}_{partner}{'rtp'[other]}"
                results[name] = _over_sphere(part[own] * sp.conjugate(tested[partner][other]))
    return Derivation("Example: integrals of tangential fields", _WHERE, results, builds_on=(lowest_harmonic,))


@cache
def current_example() -> Derivation:
    """A sheet J of radius r sends out the TE field, and leaves d times the regular wave within.

    In a name, c marks the conjugate: Ec_J is the integral of E*·J.
    """
    outer, inner = wave_field("TE", *_waves(c, c)), wave_field("TE", *_waves(inside, 0))
    current, magnetic = sheet_sources(Field(outer.e - inner.e, outer.h - inner.h))
    sheets, tested = sheet_sources(wave_field("TE", *_waves(0, 1))), wave_field("TE", *_waves(a, b))
    z_of = sp.Function("z_of")
    results = {
        "d": z_of(1, c, c) / z_of(1, 1, 0),
        "d_at(r)": inside,
        "source_E(r, a, b)": _over_sphere(tested.e.dot(current)),
        "source_Ec(r, a, b)": _over_sphere(tested.e.conjugate().dot(current)),
    }
    for field_letter, sheet_letter, part, sheet in zip("EH", "JK", outer, sheets, strict=True):
        results[f"{field_letter}c_{sheet_letter}"] = _over_sphere(part.conjugate().dot(sheet))
        results[f"{field_letter}_{sheet_letter}c"] = _over_sphere(part.dot(sheet.conjugate()))
    reason = "With this d, E has no jump, and the source is an electric current alone"
    step = Step(reason, magnetic.dot(magnetic.conjugate()), sp.S.Zero)
    title = "Example: a sheet of current, and the sheets of the wave (0, 1) around it"
    return Derivation(title, _WHERE, results, (step,), builds_on=(lowest_harmonic, current_sheets))
