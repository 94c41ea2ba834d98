"""The dielectric sphere: eq. 10 and 11."""

from emproof.derivations.sphere import sphere_reflection
from emproof.verify.claims import Claim, Setting

_DET_E, _TOP_E = "-h*Dj1 + sqrt(eps)*j1*Dh", "j*Dj1 - sqrt(eps)*j1*Dj"
_DET_H, _TOP_H = "-1/sqrt(eps)*Dh*j1 + Dj1*h", "1/sqrt(eps)*j1*Dj - j*Dj1"
_SPHERE = Setting(("n: natural", "x, eps: complex")).using(sphere_reflection)

_ROWS = (
    ("eq10.e-electric", "t Dj₁ − SS^E Dh = Dj", "t_E*Dj1 - SS_E*Dh = Dj", "Tangential E is continuous."),
    (
        "eq10.e-magnetic",
        "t √ε j₁ − SS^E h = j",
        "t_E*sqrt(eps)*j1 - SS_E*h = j",
        "Tangential H is continuous, and the sphere is not magnetic.",
    ),
    ("eq10.e-det", "Δ = −h Dj₁ + √ε j₁ Dh", f"Delta_E = {_DET_E}", "The determinant for the unknowns t and SS."),
    ("eq10.e-numerator", "Δ_n^E = j Dj₁ − √ε j₁ Dj", f"top_E = {_TOP_E}", ""),
    (
        "eq10.h-electric",
        "t j₁/√ε − SS^H h = j",
        "t_H/sqrt(eps)*j1 - SS_H*h = j",
        "Tangential E is continuous. Here t is √ε times the amplitude of E inside.",
    ),
    ("eq10.h-magnetic", "t Dj₁ − SS^H Dh = Dj", "t_H*Dj1 - SS_H*Dh = Dj", "Tangential H is continuous."),
    ("eq10.h-det", "Δ = −Dh j₁/√ε + Dj₁ h", f"Delta_H = {_DET_H}", "A second determinant under the same letter."),
    ("eq10.h-numerator", "Δ_n^H = j₁ Dj/√ε − j Dj₁", f"top_H = {_TOP_H}", ""),
    ("eq11.e", "SS^E = Δ_n^E/Δ", f"SS_E = ({_TOP_E})/({_DET_E})", "See foundations.sphere.mie-a for Mie's a_n."),
    ("eq11.h", "SS^H = Δ_n^H/Δ", f"SS_H = ({_TOP_H})/({_DET_H})", "See foundations.sphere.mie-b for Mie's b_n."),
)

CLAIMS = tuple(
    Claim(f"kuzikova.{name}", printed, _SPHERE.says(statement), note=note) for name, printed, statement, note in _ROWS
)
