"""Two scattering matrices in cascade, for any number N of waves between them, and the impedance at a feeder.

A unit wave enters element A, and element B around it has its port shorted.
"""

from functools import cache

import sympy as sp

from emproof.derivations.steps import Derivation, Step

N = sp.Symbol("N")
# S_oi and G_out of element B appear as one row and one entry, which stand for any one of the outer waves.
BLOCKS = ("S_A, S_B: matrix(N, N)", "G_A, G_B, p: matrix(N, 1)", "R_A, R_B, S_oi: matrix(1, N)")
S_A, S_B, G_A, G_B, p, R_A, R_B, S_oi = sp.symbols("S_A S_B G_A G_B p R_A R_B S_oi", commutative=False)
Gamma_A, Gamma_B, G_out, u = sp.symbols("Gamma_A Gamma_B G_out u")


def _to_a(outward: sp.Expr) -> sp.Expr:
    """The waves that B sends inward, for the wave u into its port."""
    return G_B * u + S_B * outward


def _imbalance(outward: sp.Expr) -> sp.Expr:
    """Zero if A does send these waves outward."""
    return outward - (G_A + S_A * _to_a(outward))


@cache
def cascade() -> Derivation:
    resolvent, outward = sp.Symbol("resolvent", commutative=False), sp.Function("outward", commutative=False)
    port, gamma, radiated = map(sp.Function, ("port_B", "reflected", "radiated"))
    slope, shorted = sp.symbols("slope u_short")
    rest, eye = _imbalance(sp.S.Zero), sp.Function("eye", commutative=False)
    results = {
        "resolvent": (eye(N) + (sp.expand(_imbalance(p) - rest) - p).subs(p, 1)) ** -1,
        "outward(u)": resolvent * -rest,
        "port_B(u)": u + Gamma_B * u + R_B * outward(u),
        "reflected(u)": Gamma_A + R_A * _to_a(outward(u)),
        "radiated(u)": G_out * u + S_oi * outward(u),
        "slope": port(1) - port(0),
        "u_short": -port(0) / slope,
        "Gamma_1": gamma(shorted),
        "c_out": radiated(shorted),
    }
    steps = (
        Step("These outward waves satisfy both elements", _imbalance(outward(u)), sp.S.Zero),
        Step("No other waves p do", resolvent * _imbalance(p), p - outward(u)),
        Step("The two waves at the port of B have a sum that one u makes zero", port(u), slope * (u - shorted)),
    )
    return Derivation("The cascade of two elements", BLOCKS, results, steps)


@cache
def feeder() -> Derivation:
    """On a line of impedance W, with s the phase along it towards the load."""
    s, w, gamma = sp.symbols("s W Gamma")
    voltage, current = sp.Function("voltage"), sp.Function("current")
    waves = sp.exp(-sp.I * s) + gamma * sp.exp(sp.I * s)
    results = {
        "voltage(s)": waves,
        "current(s)": sp.factor_terms(-waves.diff(s) / (sp.I * w)),
        "Z_in": voltage(0) / current(0),
        "Gamma_short": sp.solve(waves.subs(s, 0), gamma)[0],
    }
    steps = (
        Step("The first telegrapher's equation", sp.Derivative(voltage(s), s), -sp.I * w * current(s)),
        Step("The second", sp.Derivative(current(s), s), -sp.I * voltage(s) / w),
    )
    return Derivation("A unit wave on a feeder, and its reflection Γ", ("W: positive", "s: real"), results, steps)
