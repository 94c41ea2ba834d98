"""What the papers stand on, and none of them prints."""

from emproof.papers.foundations import dipole, roots, sphere, waves
from emproof.verify.claims import ClaimSet

CLAIMS = ClaimSet(
    name="foundations",
    title="Foundations: the dipole, the potential Ψ and the sphere",
    claims=tuple(claim for section in (dipole, waves, sphere, roots) for claim in section.CLAIMS),
    conventions=(
        ("Time factor", "exp(+jωt). Outgoing waves are h_n = j_n − j y_n, and a lossy sphere has Im ε < 0."),
        ("Dipole", "Lengths are in wavelengths, l is the half length, and the current maximum is 1 A r.m.s."),
        (
            "Ψ",
            "No paper prints this symbol. Here it covers the spherical wave exp(−jkr)/r, the Debye potential "
            "z_n(kr) Y_nm, and the Riccati-Bessel function ψ_n = x j_n.",
        ),
        ("Sphere", "x = k0 R, and √ε is the principal root. SS and Δ are those of Kuzikova's eq. 10 and 11."),
    ),
)
