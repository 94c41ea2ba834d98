"""The scalar potential Ψ, and the vector waves M and N that two curls make of it."""

from functools import cache

import sympy as sp

from emproof.derivations.jets import jets
from emproof.derivations.steps import Derivation, Step
from emproof.derivations.vectors import CARTESIAN, SPHERICAL, curl, divergence, gradient, phi, r, theta, vector

n, m = sp.symbols("n m", integer=True)
k, a, b = sp.symbols("k a b")
Z, DZ, Y, Y_THETA, Y_PHI = sp.symbols("z Dz Y Y_theta Y_phi")
EVERY_WAVE = ("n: integer [0, oo)", "m: integer", "r: positive", "theta: (0, pi)", "phi: real")


def _laplacian(scalar: sp.Expr, axes: tuple[sp.Symbol, ...] = SPHERICAL) -> sp.Expr:
    return divergence(gradient(scalar, axes), axes)


@cache
def point_source() -> Derivation:
    rate, psi, psi_at = sp.Dummy(), sp.Symbol("Psi"), sp.Function("Psi_at")
    trial = sp.exp(rate * r) / r
    rates = sp.roots(sp.cancel((_laplacian(trial).doit() + k**2 * trial) / trial), rate)
    (outgoing,) = (root for root in rates if (root / (sp.I * k)).is_negative)
    anywhere = psi_at(sp.sqrt(sum(axis**2 for axis in CARTESIAN)))
    slope = sp.Derivative(psi, r)
    steps = (
        Step("It solves Helmholtz's equation off the origin", _laplacian(anywhere, CARTESIAN), -(k**2) * anywhere),
        Step("It obeys Sommerfeld's radiation condition", sp.Limit(r * (slope + sp.I * k * psi), r, sp.oo), sp.S.Zero),
        Step("Its source is -4π times a point", sp.Limit(4 * sp.pi * r**2 * slope, r, 0, "+"), -4 * sp.pi),
    )
    results = {"Psi": trial.subs(rate, outgoing), "Psi_at(r)": psi}
    return Derivation("The spherical wave of a point source", ("k, r: positive", "x, y, z: real"), results, steps)


def radial_slope(function: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """D z = (x z)'/x, which sympy writes with the degree below."""
    return sp.expand((x * function).diff(x) / x)


@cache
def working_forms() -> dict[str, sp.Matrix]:
    """M and N, in the symbols z, Dz = (kr z)'/kr, Y, Y_theta and Y_phi."""
    potential = sp.Function("z")(r) * sp.Function("Y")(theta, phi)
    magnetic = curl(sp.Matrix([r * potential, 0, 0]), SPHERICAL).doit()
    legendre = -n * (n + 1) * Y - sp.cos(theta) * Y_THETA / sp.sin(theta) - sp.Symbol("Y_phiphi") / sp.sin(theta) ** 2
    relations = {sp.Symbol("z_r"): k * DZ - Z / r, sp.Symbol("Y_thetatheta"): legendre}
    waves = {"M": magnetic, "N": curl(magnetic, SPHERICAL) / k}
    return {
        name: wave.applyfunc(lambda part: sp.factor(jets(part).xreplace(relations))) for name, wave in waves.items()
    }


def named_wave(name: str, regular: sp.Expr, singular: sp.Expr) -> sp.Matrix:
    """M or N by the names that `debye_waves` gives their components."""
    components = zip(working_forms()[name], vector(name, SPHERICAL, regular, singular), strict=True)
    return sp.Matrix([0 if form == 0 else named for form, named in components])


@cache
def debye_waves() -> Derivation:
    z, dz, psi = (sp.Function(name)(a, b) for name in ("z", "Dz", "Psi"))
    along, x = vector("p", SPHERICAL).dot, sp.Dummy()
    radial = a * sp.jn(n, x) - sp.I * b * sp.yn(n, x)
    results = {
        "z(a, b)": radial.subs(x, k * r),
        "Dz(a, b)": sp.collect(radial_slope(radial, x), [a, -sp.I * b]).subs(x, k * r),
        "Y": sp.assoc_legendre(n, m, sp.cos(theta)) * sp.exp(sp.I * m * phi),
        "Y_theta": sp.Derivative(Y, theta),
        "Y_phi": sp.I * m * Y,
        "Psi(a, b)": z * Y,
        "laplacian(a, b)": _laplacian(psi),
    }
    for name, form in working_forms().items():
        parts = zip(SPHERICAL, form.xreplace({Z: z, DZ: dz}), strict=True)
        results |= {f"{name}_{axis}(a, b)": part for axis, part in parts if part != 0}
        wave = named_wave(name, a, b)
        results[f"{name}(a, b)"] = along(wave)
        results[f"curl_{name}(a, b)"] = along(curl(wave, SPHERICAL))
        results[f"div_{name}(a, b)"] = divergence(wave, SPHERICAL)
    big_m, big_n, curl_m, curl_n = (sp.Function(name)(a, b) for name in ("M", "N", "curl_M", "curl_N"))
    steps = (
        Step("Dz is the derivative of kr z, over kr", sp.Derivative(r * z, r) / (k * r), dz),
        Step(
            "M is the curl of r Ψ r̂, along any direction p", along(curl(sp.Matrix([r * psi, 0, 0]), SPHERICAL)), big_m
        ),
        Step("N is the curl of M, over k", curl_m / k, big_n),
        Step("Another curl leads back to M", curl_n / k, big_m),
    )
    return Derivation("The vector waves of the potential Ψ", EVERY_WAVE, results, steps)
