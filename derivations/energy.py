"""The inner product of two fields, and the mutual energy theorem in any medium, as identities at one point.

The time factor is exp(+jωt), and phasors are peak values. A vector stands for its part along any direction p.
"""

from functools import cache
from typing import NamedTuple

import sympy as sp

from emproof.derivations.jets import jets
from emproof.derivations.steps import Derivation, Step
from emproof.derivations.vectors import CARTESIAN, SPHERICAL, Axes, curl, divergence, r, vector

GAUSS = "Gauss's divergence theorem"
SHEETS = "a jump of the tangential fields is a sheet of current, and an outgoing field is fixed by its sources"

omega = sp.Symbol("omega", positive=True)
alpha, beta = sp.symbols("alpha beta")


class Field(NamedTuple):
    e: sp.Matrix
    h: sp.Matrix


class Sources(NamedTuple):
    """The electric current J and the magnetic current K."""

    j: sp.Matrix
    k: sp.Matrix


def _field(index: int, axes: Axes, *arguments: sp.Expr) -> Field:
    return Field(vector(f"E{index}", axes, *arguments), vector(f"H{index}", axes, *arguments))


def _mixed(first: Field, second: Field, weights: tuple[sp.Expr, sp.Expr] = (alpha, beta)) -> Field:
    return Field(*(weights[0] * one + weights[1] * other for one, other in zip(first, second, strict=True)))


def mutual_flow(first: Field, second: Field) -> sp.Matrix:
    """The vector whose flux through a closed surface is the inner product."""
    return first.e.cross(second.h.conjugate()) + second.e.conjugate().cross(first.h)


@cache
def inner_product() -> Derivation:
    """On a surface, in a frame (r, theta, phi) whose first vector is the normal."""
    fields = {str(index): _field(index, SPHERICAL) for index in (1, 2, 3)}
    fields["s"] = _mixed(fields["1"], fields["2"])
    pairs = ("11", "12", "21", "13", "23", "s3")
    results = {f"flux_{pair}": mutual_flow(fields[pair[0]], fields[pair[1]])[0] for pair in pairs}
    angle, at_angle = sp.Symbol("tau", real=True), sp.Function("flow")
    e, h = (part.applyfunc(lambda c: sp.re(c * sp.exp(sp.I * angle), evaluate=False)) for part in fields["1"])
    results["flow(tau)"] = e.cross(h)[0]
    results["mean_flow"] = (at_angle(0) + at_angle(sp.pi / 2)) / 2
    reason = "Poynting's vector of field 1 has the same mean at any two times a quarter period apart"
    step = Step(reason, (at_angle(angle) + at_angle(angle + sp.pi / 2)) / 2, sp.Symbol("mean_flow"))
    return Derivation("The inner product of fields 1, 2, 3 and s = α·1 + β·2", ("tau: real",), results, (step,))


def _medium(index: int) -> tuple[sp.Matrix, ...]:
    """The tensors ε and μ at one point. They may vary from point to point, since nothing differentiates them."""
    return tuple(
        sp.Matrix([[sp.Symbol(f"{name}{index}_{i}{j}") for j in "xyz"] for i in "xyz"]) for name in ("eps", "mu")
    )


def _sources(field: Field, medium: tuple[sp.Matrix, ...], axes: Axes = CARTESIAN) -> Sources:
    """Maxwell's equations: curl H = jωεE + J and curl E = -jωμH - K."""
    eps, mu = medium
    electric = curl(field.h, axes, flat=True) - sp.I * omega * eps * field.e
    magnetic = -curl(field.e, axes, flat=True) - sp.I * omega * mu * field.h
    return Sources(electric.applyfunc(jets), magnetic.applyfunc(jets))


def _given_sources(index: int) -> Sources:
    return Sources(vector(f"J{index}", CARTESIAN), vector(f"K{index}", CARTESIAN))


def _maxwell(index: int) -> dict[str, sp.Expr]:
    """Each of the six equations fixes one derivative; the other derivatives are free."""
    fixed = {}
    found = _sources(_field(index, CARTESIAN, *CARTESIAN), _medium(index))
    for letter, computed, given in zip("HE", found, _given_sources(index), strict=True):
        for equation, name in zip(computed - given, ("z_y", "x_z", "y_x"), strict=True):
            unknown = sp.Symbol(f"{letter}{index}_{name}")
            fixed[unknown.name] = -equation.subs(unknown, 0) / equation.diff(unknown)
    return fixed


def _conjugated(field: Field) -> Field:
    return Field(field.e.conjugate(), -field.h.conjugate())


@cache
def maxwell_fields() -> Derivation:
    """Two fields with their sources, each in a medium of its own."""
    first, second = (_field(index, CARTESIAN, *CARTESIAN) for index in (1, 2))
    along = vector("p", CARTESIAN).dot
    mixed = _sources(_mixed(first, second), _medium(1))
    mirrored = _sources(_conjugated(first), tuple(tensor.conjugate() for tensor in _medium(1)))
    results, steps = _maxwell(1) | _maxwell(2), []
    for index, field in ((1, first), (2, second)):
        for letter, given, found in zip("JK", _given_sources(index), _sources(field, _medium(index)), strict=True):
            results[f"{letter}{index}"] = along(given)
            steps.append(Step(f"Field {index} has the source {letter}{index}", along(found), along(given)))
    for letter, of_sum, of_transform in zip("JK", mixed, mirrored, strict=True):
        results[f"{letter}_in_1(alpha, beta)"] = along(of_sum)
        results[f"{letter}_transformed"] = along(of_transform)
    return Derivation("Maxwell's equations with tensor media", ("omega: positive",), results, tuple(steps))


@cache
def mutual_energy() -> Derivation:
    first, second = (_field(index, CARTESIAN, *CARTESIAN) for index in (1, 2))
    (e1, h1), (e2, h2) = _field(1, CARTESIAN), (part.conjugate() for part in _field(2, CARTESIAN))
    (j1, k1), (j2, k2) = _given_sources(1), (part.conjugate() for part in _given_sources(2))
    work = {"J1_E2": j1.dot(e2), "K1_H2": k1.dot(h2), "J2_E1": j2.dot(e1), "K2_H1": k2.dot(h1)}
    (eps1, mu1), (eps2, mu2) = _medium(1), _medium(2)
    results = {
        "div_flow": jets(divergence(mutual_flow(first, second), CARTESIAN)),
        **work,
        "mismatch": e2.dot((eps1 - eps2.H) * e1) + h2.dot((mu1 - mu2.H) * h1),
    }
    step = Step(
        "The divergence of the inner product's integrand is the sources' work, and a term in ε₁ − ε₂† and μ₁ − μ₂†",
        sp.Symbol("div_flow"),
        -sp.Add(*map(sp.Symbol, work)) - sp.I * omega * sp.Symbol("mismatch"),
    )
    title = "The mutual energy theorem"
    return Derivation(title, ("omega: positive",), results, (step,), builds_on=(maxwell_fields,), rests_on=(GAUSS,))


@cache
def reciprocity() -> Derivation:
    """Both sides of Lorentz's theorem, for field 2 and for its conjugate transform."""
    first, second = (_field(index, CARTESIAN, *CARTESIAN) for index in (1, 2))
    (e1, h1), (j1, k1) = _field(1, CARTESIAN), _given_sources(1)
    plain = _given_sources(2)
    cases = {
        "": (second, plain),
        "_transformed": (_conjugated(second), Sources(-plain.j.conjugate(), plain.k.conjugate())),
    }
    results = {}
    for suffix, ((e2, h2), (j2, k2)) in cases.items():
        results[f"div_reaction{suffix}"] = jets(divergence(first.e.cross(h2) - e2.cross(first.h), CARTESIAN))
        results[f"reaction{suffix}"] = jets(j1.dot(e2) - k1.dot(h2) - j2.dot(e1) + k2.dot(h1))
    return Derivation("Reciprocity", ("omega: positive",), results, builds_on=(mutual_energy,))


@cache
def dissipation() -> Derivation:
    """By the theorem for field 1 with itself, a medium takes power in proportion to Im(v*·εv)."""
    v, (eps, _) = vector("v", CARTESIAN), _medium(1)
    return Derivation(
        "Loss in a medium", (), {"loss(v_x, v_y, v_z)": sp.im(v.conjugate().dot(eps * v), evaluate=False)}
    )


def sheet_sources(jump: Field) -> Sources:
    """The sheets for a jump across a surface: what the slope of a step along the normal adds to the sources."""
    step, (e, h) = sp.Function("step")(r), _field(0, SPHERICAL)
    stepped = _sources(Field(step * e, step * h), (sp.eye(3), sp.eye(3)), SPHERICAL)
    values = dict(zip([*e, *h], [*jump.e, *jump.h], strict=True))
    return Sources(*(part.diff(sp.Symbol("step_r")).xreplace(values) for part in stepped))


@cache
def current_sheets() -> Derivation:
    sheets = sheet_sources(_mixed(_field(2, SPHERICAL), _field(3, SPHERICAL), (1, -1)))
    results = {
        f"{letter}_{axis}": part
        for letter, sheet in zip("JK", sheets, strict=True)
        for axis, part in zip(SPHERICAL[1:], sheet[1:], strict=True)
    }
    title = "The sheets of current between field 3 inside and field 2 outside"
    return Derivation(title, (), results, builds_on=(inner_product,), rests_on=(SHEETS,))
