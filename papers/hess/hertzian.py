"""The comparison with the Hertzian dipole: eq. 19 and 20."""

from emproof.derivations.dipole.hertzian import hertzian_field
from emproof.papers.hess.settings import NUMBERS, PLANE
from emproof.verify.claims import Claim

_HERTZ = NUMBERS.using(hertzian_field).given(
    "r, Z0: positive",
    "theta: (0, pi)",
    beta="2*pi",
    U="1/(I*beta*r)",
    E_HD="I*Z0/2*sin(theta)*exp(-I*beta*r)/r",
    Phi_EH="arg(E_theta/H_phi)",
)
_SHORT = PLANE.given(U="1/(I*beta*rho)")

CLAIMS = (
    Claim(
        "hess.eq19a",
        "E_r tan ϑ/2 = E_HD (u + u²), with u = 1/(jβr)",
        _HERTZ.says("E_r*tan(theta)/2 = E_HD*(U + U^2)"),
    ),
    Claim("hess.eq19b", "E_ϑ = E_HD (1 + u + u²)", _HERTZ.says("E_theta = E_HD*(1 + U + U^2)")),
    Claim("hess.eq19c", "Z0 H_φ = E_HD (1 + u)", _HERTZ.says("H_phi*Z0 = E_HD*(1 + U)")),
    Claim(
        "hess.eq20",
        "E_HD = j Z0 I (Δl/2λ) sin ϑ exp(−jβr)/r is the far field",
        _HERTZ.says("limit(r*exp(I*beta*r)*E_theta, r, oo) = I*Z0/2*sin(theta)"),
        note="The moment I Δl is 1.",
    ),
    Claim(
        "hess.text.short-like-hertz",
        "For l < 0.05 λ the factors near the antenna resemble the Hertzian ones.",
        _SHORT.says("limit(N_E, l, 0) = abs(1 + U + U^2)", "limit(N_H, l, 0) = abs(1 + U)"),
        note="Read as the limit l → 0 at a fixed ρ. At the wire the factors stay finite, and the Hertzian ones do not.",
    ),
    Claim(
        "hess.text.hertz-overlap",
        "For l = 0.01 λ the curves nearly coincide from ρ = 0.03 λ on.",
        _SHORT.given("t: (0, 100/3]", l="1/100", rho="1/t").says(
            "N_E = near_field_e(l, rho, 0)",
            "abs(near_field_e(l, rho, 0)/abs(1 + U + U^2) - 1) < 0.08",
            "N_H = near_field_h(l, rho, 0)",
            "abs(near_field_h(l, rho, 0)/abs(1 + U) - 1) < 0.03",
        ),
    ),
    Claim("hess.text.hertz-boundary", "|u| = 1 at ρ = λ/2π.", _HERTZ.given(r="1/(2*pi)").says("abs(U) = 1")),
    Claim(
        "hess.text.hertz-power",
        "N_E N_H cos Φ_EH = 1 at every distance.",
        _HERTZ.says("abs(E_theta/E_HD)*abs(Z0*H_phi/E_HD)*cos(Phi_EH) = 1"),
    ),
    Claim(
        "hess.text.hertz-45-degrees",
        "Φ_EH = 45° at ρ = λ/2π.",
        _HERTZ.given(r="1/(2*pi)").says("Phi_EH = -pi/4"),
        note="E lags.",
    ),
)
