"""Shuang-ren Zhao on the mutual energy theorem and spherical waves, claim by claim and as transcribed."""

from emproof.papers.zhao import currents, inner_product, measured, orthogonality, theorem
from emproof.verify.claims import ClaimSet

_SECTIONS = (inner_product, orthogonality, theorem, currents, measured)

CLAIMS = ClaimSet(
    name="zhao",
    title="Zhao: the mutual energy theorem and spherical waves",
    source="Shuang-ren Zhao, The Application of Mutual Energy Theorem in Expansion of Radiation Field in Spherical "
    "Waves, Acta Electronica Sinica 15(3), 1987, in English translation",
    claims=tuple(claim for section in _SECTIONS for claim in section.CLAIMS),
    conventions=(
        ("Phasors", "Peak values, with the time factor exp(+jωt). A star is the complex conjugate."),
        ("Medium", "For the waves, and from eq. 23 on: homogeneous, isotropic and lossless, with k = ω√(εμ)."),
        ("η", "By itself the wave impedance √(μ/ε); with indices the TM wave."),
        ("ξ, η, ζ_λ", "The TE wave with the coefficient a, the TM wave with b, and either one with c."),
        ("(a, b)", "The wave a ζ⁽¹⁾ + b ζ⁽²⁾, where ⁽¹⁾ holds j_n and ⁽²⁾ holds −j y_n. So (1, 1) is outgoing."),
        ("inner", "The inner product of the TE or TM waves (a1, b1) and (a2, b2), for every n and m."),
        ("delta", "δ_nt δ_ms. Where it is 1, the other waves of a series have dropped out."),
        (
            "Integrands",
            "flux is that of the inner product, and div_flow its divergence. Equal ones give equal integrals.",
        ),
        ("Vectors", "A vector stands for its part along any direction p. The normal of a surface is r̂."),
        ("Slips", "Each counts once: apart from eq. 9, 11 and 12, a claim is read with n ≥ 1 and the corrected g_n."),
    ),
)
