"""A dielectric sphere that is not magnetic: what it returns of a regular wave, from the boundary conditions.

The time factor is exp(+jωt), x = k0 R, and lengths are in radii. The unknowns are SS, the outgoing amplitude, and t,
the amplitude inside: that of E for an E wave, and that of Z0 H for an H wave.
"""

from functools import cache

import sympy as sp

from emproof.derivations.steps import Derivation, Step
from emproof.derivations.waves.potential import DZ, Z, a, b, debye_waves, n, radial_slope, working_forms

x, eps, t, ss = sp.symbols("x eps t SS")
_INDEX = sp.sqrt(eps)
_RADIAL = {
    side: sp.symbols(f"{name} D{name}") for side, name in (("incident", "j"), ("outgoing", "h"), ("inside", "j1"))
}
# The waves of E and of Z0 H/j, each with its factor inside. By Faraday's law the second is curl E/k0.
_FIELDS = {"E": {"E": ("N", 1), "H": ("M", _INDEX)}, "H": {"E": ("M", 1 / _INDEX), "H": ("N", 1)}}


def _radial(wave: str) -> sp.Expr:
    """z or Dz: a tangential component less its angular factor, which is the same on both sides of the surface."""
    (radial,) = {part.as_independent(Z, DZ, as_Add=False)[1] for part in working_forms()[wave][1:]}
    return radial


def _jump(wave: str, inside: sp.Expr) -> sp.Expr:
    on = {side: _radial(wave).subs(dict(zip((Z, DZ), values, strict=True))) for side, values in _RADIAL.items()}
    return t * inside * on["inside"] - on["incident"] - ss * on["outgoing"]


def _abbreviations() -> dict[str, sp.Expr]:
    functions = ((sp.jn(n, x), x), (sp.hn2(n, x), x), (sp.jn(n, x), _INDEX * x))
    results = {f"{radial}_at(k, r, a, b)": sp.Function(radial.name)(a, b) for radial in (Z, DZ)}
    for (value, slope), (function, at) in zip(_RADIAL.values(), functions, strict=True):
        results |= {value.name: function.subs(x, at), slope.name: radial_slope(function, x).subs(x, at)}
    return results


@cache
def sphere_reflection() -> Derivation:
    results, steps = _abbreviations(), []
    for kind, fields in _FIELDS.items():
        matrix, incident = sp.linear_eq_to_matrix([_jump(*field) for field in fields.values()], [t, ss])
        determinant, amplitude, reflection = sp.symbols(f"Delta_{kind} t_{kind} SS_{kind}")
        results[determinant.name] = sp.expand(matrix.det())
        results[f"top_{kind}"] = sp.expand(matrix[:, 0].row_join(incident).det())
        results[amplitude.name] = sp.expand(incident.row_join(matrix[:, 1]).det()) / determinant
        results[reflection.name] = sp.Symbol(f"top_{kind}") / determinant
        for field, (wave, inside) in fields.items():
            tangential = sp.Function(f"{_radial(wave)}_at")
            steps.append(
                Step(
                    f"With Cramer's solution, the {kind} wave has the same tangential {field} on both sides",
                    tangential(x, 1, 1 + reflection, reflection),
                    inside * tangential(_INDEX * x, 1, amplitude, 0),
                )
            )
    return Derivation(
        "The dielectric sphere",
        ("n: natural",),
        results,
        tuple(steps),
        builds_on=(debye_waves,),
        rests_on=("tangential E and H are continuous across a surface without current",),
    )
