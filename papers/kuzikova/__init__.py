"""N. I. Kuzikova on generalized scattering matrices, a loop and a sphere, claim by claim and as transcribed."""

from emproof.papers.kuzikova import cascade, dipoles, loop, potentials, sphere
from emproof.verify.claims import ClaimSet

_SECTIONS = (potentials, cascade, dipoles, sphere, loop)

CLAIMS = ClaimSet(
    name="kuzikova",
    title="Kuzikova: generalized scattering matrices, a loop and a dielectric sphere",
    source="N. I. Kuzikova, Calculation of the generalized scattering matrices in the spherical system of coordinates "
    "and its application for the analysis of the interaction of a loop antenna and a dielectric sphere, "
    "2011, in Russian",
    claims=tuple(claim for section in _SECTIONS for claim in section.CLAIMS),
    conventions=(
        ("Time factor", "exp(+jωt). Outgoing waves are h_n = j_n − j y_n, and a lossy sphere has Im ε < 0."),
        ("Waves", "E = Σ (α N + β M), built on P_n^m(cos θ) exp(jmφ). N is an E wave, and M an H wave."),
        ("(a, b)", "The wave with the radial function a j_n − j b y_n. D z_n(x) is (x z_n(x))′/x."),
        (
            "Eq. 8",
            "S_A, S_B are S_oo^A, S_ii^B; G_A, G_B the columns G_out^A, G_in^B; R_A, R_B the rows R_out^AT, R_in^BT.",
        ),
        ("Eq. 9", "The dipole is at (r, θ, φ). Its factor 60πk Δz I is right with Δz in wavelengths and Z0 = 120π Ω."),
        ("Eq. 10", "j, Dj, h and Dh are taken at x = k0 R, and j₁ and Dj₁ at √ε x, with the principal root."),
        ("R, r, Rs, a", "The distance between the centres, and the radii of the loop, the sphere and the wire."),
        (
            "Experiments",
            "r = 0.263 m and Rs = 0.1 m. The paper prints no a, gap or frequency: here 1 mm, 20 mm, 190 MHz.",
        ),
    ),
)
