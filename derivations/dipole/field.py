"""The exact field of a sinusoidal line current: three spherical waves, from the two ends and the feed."""

from functools import cache

import sympy as sp

from emproof.derivations.steps import Derivation, Step

l, rho, Z0, R = sp.symbols("l rho Z0 R", positive=True)
z, s = sp.symbols("z s", real=True)
BETA = 2 * sp.pi
COMPONENTS = ("E_rho", "E_z", "H_phi")
E_rho, E_z, H_phi = sp.symbols(COMPONENTS)
OFF_THE_AXIS = ("l, rho, Z0: positive", "z: real")

DISTANCE = sp.sqrt(rho**2 + (z - s) ** 2)
SOURCES = {1: l, 2: -l, 3: sp.S.Zero}  # where each wave starts
_ARMS = {"upper": sp.sin(BETA * (l - s)), "lower": sp.sin(BETA * (l + s))}


def _with_electric_field(h_phi: sp.Expr) -> dict[str, sp.Expr]:
    """Ampère's law off the wire, E = Z0 curl H/(jβ), for a field that does not depend on the azimuth."""
    scale = Z0 / (sp.I * BETA)
    return {"E_rho": -scale * h_phi.diff(z), "E_z": scale * (rho * h_phi).diff(rho) / rho, "H_phi": h_phi}


def _in_distance(expr: sp.Expr, current: sp.Expr) -> sp.Expr:
    """Tidy a formula that is linear in the current and its slope; the distance from the element becomes R."""
    height = sp.Dummy()
    wave = sp.exp(-sp.I * BETA * R)
    shapes = {shape: sp.Dummy() for shape in (current, *current.diff(s).atoms(sp.cos))}
    amplitude = sp.expand((expr.subs(DISTANCE, R) / wave).xreplace(shapes).subs(z, s + height))
    parts = (shape * sp.factor(amplitude.coeff(dummy)).subs(height, z - s) for shape, dummy in shapes.items())
    return sp.Add(*parts) * wave


@cache
def _antiderivatives(arm: str) -> dict[str, sp.Expr]:
    """Of each component's integrand along one arm. That for H is an ansatz; Ampère's law gives the others."""
    current = _ARMS[arm]
    bracket = sp.I * current.diff(s) / BETA - current * (s - z) / DISTANCE
    fields = _with_electric_field(-sp.exp(-sp.I * BETA * DISTANCE) * bracket / (4 * sp.pi * rho))
    return {name: _in_distance(field, current) for name, field in fields.items()}


@cache
def source_wave(component: str, source: int) -> sp.Expr:
    """What the antiderivatives leave at one end of the wire or at the feed, in terms of its distance R."""
    upper, lower = (_antiderivatives(arm)[component].subs(s, SOURCES[source]) for arm in _ARMS)
    return sp.factor({1: upper, 2: -lower, 3: lower - upper}[source])


@cache
def line_field() -> Derivation:
    distance, g = sp.Function("R")(s), sp.Symbol("g")
    scale = Z0 / (sp.I * BETA)
    element = {
        "E_rho": scale * sp.Derivative(g, rho, z),
        "E_z": scale * (sp.Derivative(g, z, 2) + BETA**2 * g),
        "H_phi": -sp.Derivative(g, rho),
    }
    results = {
        "R(s)": DISTANCE,
        "g": sp.exp(-sp.I * BETA * distance) / (4 * sp.pi * distance),
        "current(s)": sp.sin(BETA * (l - sp.Abs(s))),
        **{f"r{source}": distance.subs(s, place) for source, place in SOURCES.items()},
    }
    laplacian = sp.Derivative(rho * sp.Derivative(g, rho), rho) / rho + sp.Derivative(g, z, 2)
    steps = [Step("The vector potential g of an element at s solves Helmholtz's equation", laplacian, -(BETA**2) * g)]
    for name in COMPONENTS:
        upper, lower = (sp.Function(f"{name}_{arm}") for arm in _ARMS)
        for arm, primitive, half in zip(_ARMS, (upper, lower), ("s: nonnegative", "s: nonpositive"), strict=True):
            results[f"{name}_{arm}(s)"] = _antiderivatives(arm)[name].subs(R, distance)
            integrand = sp.Function("current")(s) * element[name]
            reason = f"An antiderivative of the elements' {name} along the {arm} arm"
            steps.append(Step(reason, sp.Derivative(primitive(s), s), integrand, where=(half,)))
        waves = {f"{name}{n}": source_wave(name, n).subs(R, sp.Symbol(f"r{n}")) for n in SOURCES}
        results |= waves | {name: sp.Add(*map(sp.Symbol, waves))}
        ends = upper(l) - upper(0) + lower(0) - lower(-l)
        steps.append(Step(f"{name} is the integral over both arms, so only their ends remain", ends, sp.Symbol(name)))
    return Derivation(
        "The field of a sinusoidal line current",
        (*OFF_THE_AXIS, "s: real"),
        results,
        (*steps, *_maxwell_steps()),
        rests_on=("the retarded vector potential of a current",),
    )


def _maxwell_steps() -> tuple[Step, ...]:
    """Both curl equations; the divergence equations follow from them."""
    d = sp.Derivative
    return (
        Step("Ampère's law, along rho", -Z0 * d(H_phi, z), sp.I * BETA * E_rho),
        Step("Ampère's law, along z", Z0 * d(rho * H_phi, rho) / rho, sp.I * BETA * E_z),
        Step("Faraday's law", d(E_rho, z) - d(E_z, rho), -sp.I * BETA * Z0 * H_phi),
    )
