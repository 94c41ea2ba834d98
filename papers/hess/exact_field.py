"""The exact solution, eq. 1, and what the paper says of it in general."""

from emproof.papers.hess.settings import ANYWHERE, POLAR, RESONANT
from emproof.verify.claims import Claim, remark

_MIRRORED = ANYWHERE.given(**{"E_z_at(z)": "E_z", "E_rho_at(z)": "E_rho", "H_phi_at(z)": "H_phi"})
_FAR = POLAR.given(
    E_r="E_rho*sin(theta) + E_z*cos(theta)", E_theta="E_rho*cos(theta) - E_z*sin(theta)", undo="r*exp(I*beta*r)"
)

CLAIMS = (
    Claim(
        "hess.eq1a",
        "E_z = −j (Z0/4π) I_max Σ C_zn exp(−jβr_n)/r_n",
        ANYWHERE.says("E_z = -I*K*(g1 + g2 - 2*b*g3)"),
    ),
    Claim(
        "hess.eq1b",
        "E_ρ = j (Z0/4π) I_max Σ C_ρn exp(−jβr_n)/r_n",
        ANYWHERE.says("E_rho = I*K*(g1*cot(theta1) + g2*cot(theta2) - 2*b*g3*cot(theta))"),
        note="1/tan is read as cot, which has a value at 90°.",
    ),
    Claim(
        "hess.eq1c",
        "Z0 H_φ = j (Z0/4π) I_max Σ C_φn exp(−jβr_n)/r_n",
        ANYWHERE.says("Z0*H_phi = I*K*(g1/sin(theta1) + g2/sin(theta2) - 2*b*g3/sin(theta))"),
    ),
    Claim("hess.eq1d", "C_zn = 1", ANYWHERE.says("E_z1/(-I*K*g1) = E_z2/(-I*K*g2) = 1")),
    Claim(
        "hess.eq1e",
        "C_ρn = 1/tan ϑ_n",
        ANYWHERE.says("E_rho1/(I*K*g1) = cot(theta1)", "E_rho2/(I*K*g2) = cot(theta2)"),
    ),
    Claim(
        "hess.eq1f",
        "C_φn = 1/sin ϑ_n",
        ANYWHERE.says("Z0*H_phi1/(I*K*g1) = 1/sin(theta1)", "Z0*H_phi2/(I*K*g2) = 1/sin(theta2)"),
    ),
    Claim("hess.eq1g", "C_z3 = −2 cos βl", ANYWHERE.says("E_z3/(-I*K*g3) = -2*cos(beta*l)")),
    Claim("hess.eq1h", "C_ρ3 = −2 cos βl/tan ϑ", ANYWHERE.says("E_rho3/(I*K*g3) = -2*cos(beta*l)*cot(theta)")),
    Claim("hess.eq1i", "C_φ3 = −2 cos βl/sin ϑ", ANYWHERE.says("Z0*H_phi3/(I*K*g3) = -2*cos(beta*l)/sin(theta)")),
    Claim("hess.eq1j", "r1² = (z − l)² + ρ²", ANYWHERE.says("r1^2 = (z - l)^2 + rho^2")),
    Claim("hess.eq1k", "r2² = (z + l)² + ρ²", ANYWHERE.says("r2^2 = (z + l)^2 + rho^2")),
    Claim("hess.eq1l", "r3² = r² = z² + ρ²", ANYWHERE.says("r3^2 = z^2 + rho^2")),
    Claim(
        "hess.text.far-field",
        "Far away E and H are transverse, perpendicular and in phase, have the ratio Z0, and fall as 1/r in a fixed "
        "pattern.",
        _FAR.says(
            "limit(undo*E_theta, r, oo) = 2*I*K*F",
            "limit(undo*Z0*H_phi, r, oo) = 2*I*K*F",
            "limit(undo*E_r, r, oo) = 0",
        ),
    ),
    remark("hess.text.z0", "Z0 = 120π Ω", "A convention, 0.069 % above the SI value of 376.730313412 Ω."),
    Claim(
        "hess.text.symmetry",
        "The field does not depend on φ, and is mirrored in the plane z = 0.",
        _MIRRORED.says("E_z_at(-z) = E_z", "E_rho_at(-z) = -E_rho", "H_phi_at(-z) = H_phi"),
        note="The derived field holds no φ.",
    ),
    remark(
        "hess.text.two-waves",
        "Only where two waves remain can the field be evaluated exactly.",
        "Eq. 1 and its modulus are exact for three waves too, and merely longer.",
    ),
    Claim(
        "hess.text.third-source",
        "The source at the feed vanishes when L is an odd multiple of λ/2.",
        RESONANT.says("E_z3 = E_rho3 = H_phi3 = 0"),
    ),
    Claim(
        "hess.text.broadside-maximum",
        "The radiation is strongest in the plane z = 0.",
        POLAR.given(l="1/4").says(
            "F*sin(theta) = cos(pi/2*cos(theta))", "0 <= cos(pi/2*cos(theta)) <= lobe(0)*sin(theta)"
        ),
        note="For m = 1. For m = 2 a side lobe is stronger, which the paper later allows for.",
    ),
)
