"""Case I, dipoles of an odd number of half waves: eq. 2 to 16."""

from emproof.derivations.dipole.radiation import radiated_power
from emproof.papers.hess.settings import (
    ACROSS_SPHERE,
    CIRCLE,
    HALF_WAVE,
    POLAR,
    PROLATE,
    RESONANT,
    RESONANT_PLANE,
    SADDLE_HYPERBOLAS,
    in_each,
)
from emproof.verify.claims import Assertion, Claim, remark

_FED = RESONANT.using(radiated_power).given(P="R_s")
_FED_PROLATE = PROLATE.using(radiated_power).given(P="R_s", theta_inf="acos(zeta)")
_SHAPES = PROLATE.given(C="cos(pi/2*(2*m - 1)*v)", S="sin(pi/2*(2*m - 1)*v)", blend="sqrt(w*C^2 + (1 - w)*S^2)")
_INSIDE, _OUTSIDE = "t: (0, 1]", "t: [1, oo)"
_BETWEEN_SHEETS, _BEYOND_SHEETS = "v: [0, 1/2)", "v: (1/2, 1)"
_HEIGHT = HALF_WAVE.given(
    f="(1 + (2*w - 1)*cos(pi*v))/2",
    **{
        "slope_u(a, c)": "diff(f_at(a, c), a)",
        "slope_v(a, c)": "diff(f_at(a, c), c)",
        "hessian(a, c)": "diff(f_at(a, c), a, 2)*diff(f_at(a, c), c, 2) - diff(f_at(a, c), a, c)^2",
        "f_at(u, v)": "f",
    },
)


def _region(side: str, sheets: str, bound: str) -> tuple[Assertion, ...]:
    return HALF_WAVE.given(side, sheets, u=ACROSS_SPHERE).says(f"(2*w - 1)*cos(pi*v) {bound}")


def _impedance(sheets: str, relation: str) -> tuple[Assertion, ...]:
    excess = "-2*(1 - v^2)/(u^2 - v^2)*cos(pi*v)/(1 + cos(pi*v))"
    return HALF_WAVE.given(sheets).says(f"(Z_nf/Z0)^2 - 1 = {excess} {relation} 0")


CLAIMS = (
    Claim(
        "hess.eq2a",
        "|E| = √((1 + A_E cos Φ)/2) · (1/ρ) √(Z0 P G/4π)",
        _FED.says("E_abs = sqrt((1 + A_E*cos(Phi))/2)/rho*sqrt(Z0*P*G/(4*pi))"),
    ),
    Claim(
        "hess.eq2b",
        "Z0 |H| = √((1 + A_H cos Φ)/2) · (1/ρ) √(Z0 P G/4π)",
        _FED.says("Z0*abs(H_phi) = sqrt((1 + A_H*cos(Phi))/2)/rho*sqrt(Z0*P*G/(4*pi))"),
    ),
    Claim("hess.eq3a", "A_E = (r² − l²)/(r1 r2)", RESONANT.says("A_E = (r^2 - l^2)/(r1*r2) = cos(theta1 - theta2)")),
    Claim("hess.eq3b", "A_H = 1", RESONANT.says("A_H = 1")),
    Claim(
        "hess.eq4",
        "Φ = β |r2 − r1| = (π/2l)(2m − 1) |r2 − r1|",
        RESONANT.says("Phi = beta*abs(r2 - r1) = pi/(2*l)*(2*m - 1)*abs(r2 - r1)", "cos(Phi) = re(H_phi1/H_phi2)"),
    ),
    Claim("hess.eq5", "N_H = |cos(Φ/2)|", RESONANT.says("N_H = abs(cos(Phi/2))")),
    Claim("hess.eq6", "z_s = ±|r2 − r1|/2", PROLATE.says("limit(z, u, 1) = z_s = abs(r2 - r1)/2")),
    Claim("hess.eq7", "Φ = π(2m − 1)ζ", PROLATE.says("Phi = pi*(2*m - 1)*zeta")),
    Claim(
        "hess.eq8",
        "N_H(ρ = 0) = |cos(π/2 (2m − 1)ζ)|, the shape of the current",
        PROLATE.says("limit(N_H, u, 1) = abs(cos(pi/2*(2*m - 1)*zeta)) = abs(current(z_s))"),
    ),
    Claim(
        "hess.eq9",
        "(z/z_s)² − ρ²/(l² − z_s²) = 1",
        PROLATE.given("v: (0, 1)").says("(z/z_s)^2 - rho^2/(l^2 - z_s^2) = 1"),
    ),
    Claim("hess.eq10", "ϑ_∞ = arccos ζ", PROLATE.says("acos(limit(cos(theta), u, oo)) = acos(zeta)")),
    Claim(
        "hess.eq11",
        "H_ff = √(PG/(4πZ0)) (1/ρ) |cos(π/2 (2m − 1) cos ϑ_∞)|",
        _FED_PROLATE.says("abs(H_phi) = sqrt(P*G/(Z0*4*pi))/rho*abs(cos(pi/2*(2*m - 1)*cos(theta_inf)))"),
        note="It is exact along the whole hyperboloid.",
    ),
    Claim(
        "hess.eq12",
        "C = cos(π/2 (2m − 1) cos ϑ_∞)/sin ϑ_∞",
        POLAR.given("m: natural", l="(2*m - 1)/4").says("F/lobe(0) = cos(pi/2*(2*m - 1)*cos(theta))/sin(theta)"),
        note="Normalised to broadside, so |C| exceeds 1 for m ≥ 2.",
    ),
    Claim(
        "hess.eq13",
        "N_E(ρ = 0) = |sin(π/2 (2m − 1)ζ)|, the shape of the voltage",
        _SHAPES.says("N_E = blend", "limit(blend, u, 1) = abs(sin(pi/2*(2*m - 1)*zeta))"),
    ),
    Claim(
        "hess.eq14",
        "N_E(z = 0) = ρ/r1 = ρ/√(ρ² + l²) = sin ϑ1",
        RESONANT_PLANE.says("N_E = rho/r1 = rho/sqrt(rho^2 + l^2) = sin(theta1)"),
    ),
    Claim(
        "hess.eq15",
        "Z_nf = Z0 √((1 + A_E cos Φ)/(1 + cos Φ))",
        RESONANT.says("Z_nf = Z0*sqrt((1 + A_E*cos(Phi))/(1 + cos(Phi)))"),
    ),
    Claim(
        "hess.eq16",
        "Z_nf(ρ = 0) = Z0 |tan(π/2 (2m − 1)ξ)|",
        _SHAPES.says("Z_nf = Z0*blend/abs(C)", "limit(Z0*blend/abs(C), u, 1) = Z0*abs(tan(pi/2*(2*m - 1)*zeta))"),
        note="ξ is read as ζ.",
    ),
    Claim(
        "hess.text.nh-bound",
        "N_H ≤ 1, so the far-field formula never gives too small an H.",
        RESONANT.says("N_H = abs(cos(Phi/2)) <= 1"),
    ),
    Claim(
        "hess.text.hyperboloids",
        "N_H is constant on confocal hyperboloids, which carry the shape of the current to the far field.",
        PROLATE.says("r2 - r1 = 2*z_s", "N_H = abs(current(z_s))"),
    ),
    Claim(
        "hess.text.sphere",
        "On the sphere r = l, A_E = 0 and N_E = 1/√2 = 0.707.",
        CIRCLE.says("r = l", "A_E = 0", "N_E = 1/sqrt(2) ~ 0.707"),
    ),
    Claim(
        "hess.text.cos-phi-zero",
        "Where cos Φ = 0, N_E = N_H = 1/√2; for m = 1 that is at ζ = 1/2.",
        in_each((*SADDLE_HYPERBOLAS, HALF_WAVE.given(v="1/2")), "cos(Phi) = 0", "N_E = N_H = 1/sqrt(2)"),
        note="Eq. 22 shows that these are all such places.",
    ),
    Claim(
        "hess.text.ae-on-wire",
        "On the wire A_E = −1.",
        PROLATE.says("limit(A_E, u, 1) = -1"),
        note="On the axis beyond the ends it is +1.",
    ),
    Claim("hess.text.cos-phi-in-plane", "In the plane z = 0, cos Φ = 1.", RESONANT_PLANE.says("cos(Phi) = 1")),
    Claim(
        "hess.text.ae-range",
        "−1 ≤ A_E ≤ 0 inside the sphere r = l, and 0 ≤ A_E ≤ 1 outside.",
        PROLATE.given(_INSIDE, u=ACROSS_SPHERE).says("r^2 <= l^2", "-1 <= A_E <= 0")
        + PROLATE.given(_OUTSIDE, u=ACROSS_SPHERE).says("r^2 >= l^2", "0 <= A_E <= 1"),
    ),
    Claim(
        "hess.text.ne-bound",
        "N_E ≤ 1, so the far-field formula never gives too small an E.",
        _SHAPES.says("N_E^2 = 1 - (w*S^2 + (1 - w)*C^2)", "w*S^2 + (1 - w)*C^2 >= 0"),
    ),
    Claim(
        "hess.text.four-regions",
        "For m = 1, N_E ≤ 0.707 in the regions I and IV, and 0.707 ≤ N_E ≤ 1 in II and III.",
        _region(_INSIDE, _BETWEEN_SHEETS, "<= 0")
        + _region(_INSIDE, _BEYOND_SHEETS, ">= 0")
        + _region(_OUTSIDE, _BETWEEN_SHEETS, ">= 0")
        + _region(_OUTSIDE, _BEYOND_SHEETS, "<= 0")
        + HALF_WAVE.says("N_E^2 = (1 + (2*w - 1)*cos(pi*v))/2 <= 1"),
        note="0.707 is read as 1/√2. The regions are I to IV in this order.",
    ),
    Claim(
        "hess.text.saddle",
        "The circle and the hyperbola cross in a saddle point of N_E.",
        _HEIGHT.says(
            "N_E^2 = f", "slope_u(sqrt(7)/2, 1/2) = slope_v(sqrt(7)/2, 1/2) = 0", "hessian(sqrt(7)/2, 1/2) < 0"
        ),
    ),
    Claim(
        "hess.text.sine-to-cosine",
        "Along a hyperbola N_E goes from the sine on the wire to the cosine far away, where it equals N_H.",
        _SHAPES.says("N_E = blend", "diff(w, u) > 0", "limit(w, u, 1) = 0", "limit(blend, u, oo) = abs(C) = N_H"),
    ),
    Claim(
        "hess.text.tip",
        "At the end of the wire, the run of N_E from 1 to 0 shrinks to a point.",
        RESONANT.given("d: positive", "t: (0, pi)", rho="d*sin(t)", z="l + d*cos(t)").says(
            "limit(N_E, d, 0) = sin(t/2)"
        ),
        note="The limit depends on the direction t from which the end is approached.",
    ),
    Claim(
        "hess.text.impedance-z0",
        "Z_nf = Z0 where cos Φ = 0 or A_E = 1.",
        in_each(SADDLE_HYPERBOLAS, "Z_nf = Z0")
        + _SHAPES.says("limit(A_E, u, oo) = 1", "Z_nf = Z0*blend/abs(C)", "limit(blend/abs(C), u, oo) = 1"),
        note="Off the axis, A_E reaches 1 only far away.",
    ),
    Claim(
        "hess.text.impedance-regions",
        "For m = 1, Z_nf < Z0 between the sheets ζ = 1/2; outside it is larger, and unbounded towards the ends.",
        _impedance(_BETWEEN_SHEETS, "<")
        + _impedance(_BEYOND_SHEETS, ">")
        + HALF_WAVE.given("v: (0, 1)").says("limit(Z0/Z_nf, u, 1) = cot(pi*v/2)", "limit(cot(pi*v/2), v, 1) = 0"),
    ),
    remark(
        "hess.text.pacemaker",
        "Limits for pacemakers vary as the sine and cosine of arctan(Z_nf/1000 Ω).",
        "Taken from a draft standard.",
    ),
)
