"""The exact field of a sinusoidal line current: three spherical waves, from the two ends and the feed."""

from functools import cache

import sympy as sp

from emproof.derivations.steps import Derivation, Naming, Step, let, premise, result

l, rho, Z0, R, beta = sp.symbols("l rho Z0 R beta", positive=True)
z, s = sp.symbols("z s", real=True)
E_rho, E_z, H_phi = sp.symbols("E_rho E_z H_phi")
OFF_THE_AXIS = ("l, rho, Z0: positive", "z: real")
WAVE_NUMBER = let("Lengths are in wavelengths, which fixes the wave number", {"beta": 2 * sp.pi})
POTENTIAL = "the retarded vector potential of a current"

DISTANCE = sp.sqrt(rho**2 + (z - s) ** 2)
SOURCES = {1: l, 2: -l, 3: sp.S.Zero}  # where each wave starts
_ARMS = {"upper": sp.sin(beta * (l - s)), "lower": sp.sin(beta * (l + s))}
_TEX = {"H_phi": r"$H_\phi$", "E_rho": r"$E_\rho$", "E_z": "$E_z$"}


def _with_electric_field(h_phi: sp.Expr) -> dict[str, sp.Expr]:
    """Ampère's law off the wire, E = Z0 curl H/(jβ), for a field that does not depend on the azimuth."""
    scale = Z0 / (sp.I * beta)
    return {"E_rho": -scale * h_phi.diff(z), "E_z": scale * (rho * h_phi).diff(rho) / rho, "H_phi": h_phi}


def _in_distance(expr: sp.Expr, current: sp.Expr) -> sp.Expr:
    """Tidy a formula that is linear in the current and its slope; the distance from the element becomes R."""
    height = sp.Dummy()
    wave = sp.exp(-sp.I * beta * R)
    shapes = {shape: sp.Dummy() for shape in (current, *current.diff(s).atoms(sp.cos))}
    amplitude = sp.expand((expr.subs(DISTANCE, R) / wave).xreplace(shapes).subs(z, s + height))
    parts = (shape * sp.factor(amplitude.coeff(dummy)).subs(height, z - s) for shape, dummy in shapes.items())
    return sp.Add(*parts) * wave


@cache
def _antiderivatives(arm: str) -> dict[str, sp.Expr]:
    """An antiderivative of each component along one arm. That for H is an ansatz; Ampère's law gives the others."""
    current = _ARMS[arm]
    bracket = sp.I * current.diff(s) / beta - current * (s - z) / DISTANCE
    fields = _with_electric_field(-sp.exp(-sp.I * beta * DISTANCE) * bracket / (4 * sp.pi * rho))
    return {name: _in_distance(field, current) for name, field in fields.items()}


@cache
def source_wave(component: str, source: int) -> sp.Expr:
    """What the antiderivatives leave at one end of the wire or at the feed, in terms of its distance R."""
    upper, lower = (_antiderivatives(arm)[component].subs(s, SOURCES[source]) for arm in _ARMS)
    return sp.factor({1: upper, 2: -lower, 3: lower - upper}[source])


def _element() -> tuple[Naming | Step, ...]:
    """The field of the current element at s, for a unit moment."""
    d, distance, potential = sp.Derivative, sp.Function("R")(s), sp.Function("A")(s)
    magnetic, scale = sp.Function("h_phi")(s), Z0 / (sp.I * beta)
    return (
        let("The element at the height $s$ lies at this distance from the observer", {"R(s)": DISTANCE}),
        premise(
            "An element of unit moment has a retarded vector potential along $z$",
            {"A(s)": sp.exp(-sp.I * beta * distance) / (4 * sp.pi * distance)},
        ),
        Step(
            "Off the wire this potential solves Helmholtz's equation, as it must",
            d(rho * d(potential, rho), rho) / rho + d(potential, z, 2),
            -(beta**2) * potential,
        ),
        premise("The element's magnetic field is the curl of its potential", {"h_phi(s)": -d(potential, rho)}),
        premise(
            "Ampère's law gives its electric field",
            {"e_rho(s)": -scale * d(magnetic, z), "e_z(s)": scale * d(rho * magnetic, rho) / rho},
        ),
    )


def _integrated(name: str) -> tuple[Naming, ...]:
    """The steps for one component, from the element's field to the three waves."""
    distance, index = sp.Function("R")(s), name.partition("_")[2]
    integrand = sp.Function("I_z")(s) * sp.Function(name.lower())(s)
    upper, lower = sp.Function(f"U_{index}"), sp.Function(f"V_{index}")
    waves = {f"{name}{n}": source_wave(name, n).subs(R, sp.Symbol(f"r{n}")) for n in SOURCES}
    first, second, third = map(sp.Symbol, waves)
    return (
        result(
            f"The elements' contributions to {_TEX[name]} have an antiderivative on each arm",
            {
                f"{primitive}(s)": _antiderivatives(arm)[name].subs(R, distance)
                for primitive, arm in zip((upper, lower), _ARMS, strict=True)
            },
            Step("On the upper arm", sp.Derivative(upper(s), s), integrand, where=("s: nonnegative",)),
            Step("On the lower arm", sp.Derivative(lower(s), s), integrand, where=("s: nonpositive",)),
        ),
        result(
            "So the integral over the wire leaves one spherical wave from each end, and one from the feed",
            waves,
            Step("The upper end", first, upper(l)),
            Step("The lower end", second, -lower(-l)),
            Step("The feed, where the arms meet", third, lower(0) - upper(0)),
        ),
        let(f"{_TEX[name]} is their sum", {name: first + second + third}),
    )


@cache
def line_field() -> Derivation:
    steps = (
        WAVE_NUMBER,
        premise(
            "The current is sinusoidal, vanishes at both ends, and has the maximum 1",
            {"I_z(s)": sp.sin(beta * (l - sp.Abs(s)))},
        ),
        *_element(),
        let(
            "Only three distances will remain: those from the upper end, the lower end and the feed",
            {f"r{source}": DISTANCE.subs(s, place) for source, place in SOURCES.items()},
        ),
        *(step for name in _TEX for step in _integrated(name)),
    )
    return Derivation(
        "The field of a sinusoidal line current",
        (*OFF_THE_AXIS, "s: real"),
        steps=steps,
        rests_on=(POTENTIAL, "the fundamental theorem of calculus"),
    )
