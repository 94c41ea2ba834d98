"""The Riccati-Bessel functions by induction: one step takes any solution of order n to a solution of order n + 1."""

from functools import cache

import sympy as sp

from emproof.derivations.jets import jets
from emproof.derivations.steps import Derivation, Step

x, n = sp.symbols("x n")
RAYLEIGH = "Rayleigh's formulas, which build x j_n and x y_n from sin x and -cos x by the raising step"


def _curvature(function: sp.Expr, order: sp.Expr) -> sp.Expr:
    """What the equation of that order makes the second derivative."""
    return (order * (order + 1) / x**2 - 1) * function


def _raised(function: sp.Expr, order: sp.Expr) -> sp.Expr:
    return (order + 1) * function / x - function.diff(x)


def _wronskian(first: sp.Expr, second: sp.Expr) -> sp.Expr:
    return first * second.diff(x) - first.diff(x) * second


@cache
def raising_step() -> Derivation:
    u, v = sp.Function("u")(x), sp.Function("v")(x)
    up = _raised(u, n)
    formulas = {
        "u_xx": _curvature(u, n),
        "v_xx": _curvature(v, n),
        "u_xxx": _curvature(u, n).diff(x),
        "U": up,
        "U_x": up.diff(x),
        "U_xx": up.diff(x, 2),
        "U_next": _raised(up, n + 1),
        "W": _wronskian(u, v),
        "W_raised": _wronskian(up, _raised(v, n)),
        "W_0": _wronskian(sp.sin(x), -sp.cos(x)),
    }
    steps = (
        *(
            Step(f"{name} solves the equation of order 0", sp.Derivative(start, x, 2), _curvature(start, sp.S.Zero))
            for name, start in (("ψ_0 = sin x", sp.sin(x)), ("χ_0 = -cos x", -sp.cos(x)))
        ),
        Step("If u solves that of order n, U solves the next", sp.Symbol("U_xx"), _curvature(sp.Symbol("U"), n + 1)),
    )
    return Derivation(
        "Raising the order of two solutions u and v",
        ("n: integer [0, oo)",),
        {name: jets(formula) for name, formula in formulas.items()},
        steps,
        rests_on=(RAYLEIGH,),
    )
