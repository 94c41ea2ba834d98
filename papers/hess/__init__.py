"""Hartmut Hess on the near field of a line radiator, claim by claim and as transcribed."""

from emproof.papers.hess import any_length, exact_field, hertzian, phases, resistance, resonant, slips
from emproof.verify.claims import ClaimSet

_SECTIONS = (exact_field, resonant, any_length, hertzian, phases, resistance, slips)

CLAIMS = ClaimSet(
    name="hess",
    title="Hess: the near field of the line radiator",
    source="Hartmut Hess (DJ1AT), Das Nahfeld des Linienstrahlers – eine mathematische Analyse",
    claims=tuple(claim for section in _SECTIONS for claim in section.CLAIMS),
    conventions=(
        ("Units", "Lengths are in wavelengths, so β = 2π. The time factor is exp(+jωt). Amplitudes are r.m.s."),
        ("Current", "sin β(l − |s|) on −l ≤ s ≤ l. Its maximum is 1 A, so the power P equals R_s."),
        ("l, L", "The half length and the whole length. A resonant dipole has l = (2m − 1)/4."),
        (
            "r1, r2, r",
            "The distances from the upper end, the lower end and the feed; θ1, θ2, θ are their angles to +z.",
        ),
        ("N_E, N_H", "ρ|E| and ρZ0|H| over their far limit in the feed plane; undefined where l is whole."),
        ("G", "The gain in the feed plane, even where another lobe is stronger."),
        ("u, v", "Prolate spheroidal coordinates (r1 + r2)/2l and (r2 − r1)/2l. The paper's ζ is |v|."),
        (
            "z ≥ 0",
            "Claims in terms of ζ are stated for the upper half, as in the paper; hess.text.symmetry gives the other.",
        ),
        ("On the wire", "The limit ρ → 0 or u → 1. The fields diverge there, and the factors N do not."),
    ),
)
