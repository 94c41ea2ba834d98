"""A dielectric sphere that is not magnetic: what it returns of a regular wave, from the boundary conditions.

The time factor is exp(+jωt), x = k0 R, and lengths are in radii. The unknowns are SS, the outgoing amplitude, and t,
the amplitude inside: that of E for an E wave, and that of Z0 H for an H wave.
"""

from functools import cache

import sympy as sp

from emproof.derivations.steps import Derivation, Naming, Step, let, premise, result

n, x, eps, r, t, S = sp.symbols("n x eps r t S")
_INDEX = sp.sqrt(eps)
_RADIAL = {"j": (sp.jn, x), "h": (sp.hn2, x), "j1": (sp.jn, _INDEX * x)}
_WAVE, _PARTNER = sp.Function("u"), sp.Function("v")
_INNER_WAVE, _INNER_PARTNER = sp.Function("u1"), sp.Function("v1")


def _abbreviations() -> Naming:
    """Names the radial functions and their derivatives, which sympy writes with the function of degree n - 1."""
    formulas, checks = {}, []
    for name, (function, at) in _RADIAL.items():
        formulas[name] = function(n, at)
        formulas[f"D{name}"] = sp.expand((r * function(n, r)).diff(r) / r).subs(r, at)
        checks.append(Step("", sp.Derivative(x * sp.Symbol(name), x) / at, sp.Symbol(f"D{name}")))
    return result(r"On the surface the radial functions and their derivatives $Dz = (xz)'/x$ are", formulas, *checks)


def _solution(kind: str, scale: sp.Expr, medium: sp.Expr, reason: str) -> Naming:
    """Inside, the field without a radial part has the amplitude `scale` t, and its curl is divided by `medium`."""
    j, dj, h, dh, j1, dj1 = (sp.Symbol(prefix + name) for name in _RADIAL for prefix in ("", "D"))
    jumps = [scale * t * j1 - j - S * h, scale * _INDEX / medium * t * dj1 - dj - S * dh]
    matrix, incident = sp.linear_eq_to_matrix(jumps[::-1] if kind == "E" else jumps, [t, S])  # tangential E first
    determinant, top, amplitude, outgoing = sp.symbols(f"Delta_{kind} top_{kind} t_{kind} SS_{kind}")
    formulas = {
        determinant.name: sp.expand(matrix.det()),
        top.name: sp.expand(matrix[:, 0].row_join(incident).det()),
        amplitude.name: sp.expand(incident.row_join(matrix[:, 1]).det()) / determinant,
        outgoing.name: top / determinant,
    }
    own, other = ("H", "E") if kind == "E" else ("E", "H")
    return result(
        reason,
        formulas,
        Step(f"Tangential ${own}$ is continuous", _WAVE(1, outgoing), _INNER_WAVE(1, scale * amplitude)),
        Step(f"So is tangential ${other}$", _PARTNER(1, outgoing), _INNER_PARTNER(1, scale * amplitude) / medium),
    )


@cache
def sphere_reflection() -> Derivation:
    waves = premise(
        r"One field of each wave has no radial part: $H$ in an E wave, and $E$ in an H wave. Lengths are in radii. "
        r"Apart from its angular factor, that field is the incident wave and $S$ times an outgoing one outside, and "
        r"$t$ times a regular one inside",
        {"u(r, S)": sp.jn(n, x * r) + S * sp.hn2(n, x * r), "u1(r, t)": t * sp.jn(n, _INDEX * x * r)},
    )
    partners = let(
        r"The other field is its curl over $k_0$, and Ampère's law also divides that by $\varepsilon$. "
        r"Without a radial part, the tangential part of a curl is",
        {
            "v(r, S)": sp.Derivative(r * _WAVE(r, S), r) / (x * r),
            "v1(r, t)": sp.Derivative(r * _INNER_WAVE(r, t), r) / (x * r),
        },
    )
    return Derivation(
        "The dielectric sphere",
        ("n: natural",),
        steps=(
            waves,
            partners,
            _abbreviations(),
            _solution("E", _INDEX, eps, r"For an E wave, with $t_E$ the amplitude of $E$ inside, Cramer's rule gives"),
            _solution("H", 1 / _INDEX, sp.S.One, r"For an H wave, with $t_H$ that of $Z_0 H$, it gives"),
        ),
        rests_on=("tangential $E$ and $H$ are continuous across a surface without current",),
    )
