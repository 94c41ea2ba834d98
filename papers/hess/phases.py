"""The phase between E and H of resonant dipoles: eq. 21 to 25."""

from emproof.papers.hess import experiments
from emproof.papers.hess.settings import (
    CIRCLE,
    HALF_WAVE,
    HALF_WAVE_SADDLE,
    NUMBERS,
    POLAR,
    PROLATE,
    RESONANT,
    RESONANT_PLANE,
    SADDLE_HYPERBOLAS,
    in_each,
)
from emproof.verify.claims import Claim, remark
from emproof.verify.verdict import Verdict

_MEAN_PHASE = "abs(arg(-E_z/H_phi) + arg(E_rho/H_phi))/2"
_COEFFICIENTS = RESONANT_PLANE.given(
    C_z1="E_z1/(-I*K*g1)", C_z2="E_z2/(-I*K*g2)", C_phi1="Z0*H_phi1/(I*K*g1)", C_phi2="Z0*H_phi2/(I*K*g2)"
)
_RATIOS_ON_CIRCLE = CIRCLE.says("-E_z/(Z0*H_phi) = (u + I*v*tan(Phi/2))/2", "E_rho/(Z0*H_phi) = (v - I*u*tan(Phi/2))/2")
_NEAR_WIRE = HALF_WAVE.given(
    "v: (-1, 1)",
    axial="-rho/l*(u + I*v*tan(pi*v/2))/(u^2 - v^2)",
    radial="v*w - I*u*(1 - w)*tan(pi*v/2)",
)
_BOTH_TURNS = tuple(CIRCLE.given("v: (0, 1)", m="1", sigma=sign) for sign in ("1", "-1"))
_CUBIC = POLAR.given("L: positive", **{"cubic(s)": "diff(R(s), s, 3)/6"}, r_reak="sqrt(2/(3*sqrt(3)))*sqrt(L^3)")

CLAIMS = (
    Claim(
        "hess.eq21",
        "At a saddle Φ_EH = ϑ2 = ½ arctan(ρ_s/z_s) = ½ arcsin(ρ_s/l)",
        _RATIOS_ON_CIRCLE
        + in_each(SADDLE_HYPERBOLAS, "tan(Phi/2) = (-1)^(k + 1)")
        + in_each(_BOTH_TURNS, "(arg(u + I*sigma*v) + arg(v - I*sigma*u))/2 = -sigma*theta2")
        + CIRCLE.given("v: (0, 1)").says("theta2 = atan(rho/z)/2 = asin(rho/l)/2"),
        note="Φ_EH is the modulus of the mean of the phases of −E_z and E_ρ against H_φ. The angles depend on v alone.",
    ),
    Claim(
        "hess.eq22",
        "The saddles lie at ζ = (2k − 1)/(2(2m − 1)), k = 1 … 2m − 1",
        in_each(SADDLE_HYPERBOLAS, "0 < zeta < 1", "cos(Phi) = 0")
        + NUMBERS.given("m: natural", "k: integer", "t: (0, 1)", zeta="(2*k - 1 + 2*t)/(2*(2*m - 1))").says(
            "cos(pi*(2*m - 1)*zeta) != 0"
        )
        + NUMBERS.given("m: natural", k="2*m").says("(2*k - 1)/(2*(2*m - 1)) > 1"),
        note="Between these places cos Φ has no zero, and the next one lies beyond the wire.",
    ),
    Claim("hess.eq23a", "ρ_s/l = 1 − ζ²", CIRCLE.says("rho/l = 1 - zeta^2")),
    Claim("hess.eq23b", "z_s/l = ζ √(2 − ζ²)", CIRCLE.says("z/l = zeta*sqrt(2 - zeta^2)")),
    Claim(
        "hess.eq24",
        "r_reak ≤ 0.62 √(L³/λ)",
        _CUBIC.says(
            "cubic(0) = cos(theta)*sin(theta)^2/(2*r^2)",
            "2/(3*sqrt(3)) - cos(theta)*sin(theta)^2 = (cos(theta) - 1/sqrt(3))^2*(cos(theta) + 2/sqrt(3)) >= 0",
        )
        + _CUBIC.given(r="r_reak", theta="acos(1/sqrt(3))").says(
            "beta*cubic(0)*(L/2)^3 = pi/8", "r_reak/sqrt(L^3) ~ 0.62"
        ),
        note="At this distance the cubic term of the path from an end reaches the phase π/8, in the worst direction.",
    ),
    Claim("hess.eq25", "r_reak/l = 0.88 √(2m − 1)", RESONANT.says("0.62*sqrt((2*l)^3)/l/sqrt(2*m - 1) ~ 0.88")),
    Claim(
        "hess.text.phase-h",
        "Φ_H = β(r1 + r2)/2 is constant on ellipsoids, with jumps of π for m > 1.",
        PROLATE.says("Z0*H_phi = 2*I*K*exp(-I*beta*(r1 + r2)/2)*cos(Phi/2)/rho", "(r1 + r2)/2 = l*u"),
        note="A lag, up to a constant π/2. The jumps are the changes of sign of cos(Φ/2).",
    ),
    Claim(
        "hess.text.orthogonal",
        "The ellipsoids are orthogonal to the hyperboloids.",
        PROLATE.says("diff(z, u)*diff(z, v) = -diff(rho, u)*diff(rho, v)"),
    ),
    Claim(
        "hess.text.plane-coefficients",
        "In the plane z = 0, C_z1 = C_z2 = C_φ1 = C_φ2 = 1.",
        _COEFFICIENTS.says("C_z1 = C_z2 = C_phi1 = C_phi2 = 1"),
        Verdict.REFUTED,
        witness={"m": "1", "rho": "1/4", "Z0": "120*pi"},
        corrected="C_z1 = C_z2 = 1, and C_φ1 = C_φ2 = r1/ρ > 1.",
        correction=_COEFFICIENTS.says("C_z1 = C_z2 = 1", "C_phi1 = C_phi2 = r1/rho > 1"),
        note="They are real and positive, which is all that the argument needs.",
    ),
    Claim(
        "hess.text.plane-in-phase",
        "In the plane z = 0, Φ_E = Φ_H = βr1, so Φ_EH = 0.",
        RESONANT_PLANE.says("Z0*H_phi = 2*I*K*exp(-I*beta*r1)/rho", "-E_z/(Z0*H_phi) = rho/r1 > 0"),
        note="For E_ϑ = −E_z.",
    ),
    Claim(
        "hess.text.wire-quadrature",
        "Next to the wire only E_ρ remains; for z > 0 it lags H_φ by 90°, and it changes sign with z.",
        _NEAR_WIRE.says(
            "E_z/(Z0*H_phi) = axial",
            "limit(axial, u, 1) = 0",
            "E_rho/(Z0*H_phi) = radial",
            "limit(radial, u, 1) = -I*tan(pi*v/2)",
        ),
        note="For m = 1. For higher m, lag and lead alternate.",
    ),
    Claim(
        "hess.text.saddle-geometry",
        "At the saddle of m = 1, |r2 − r1| = λ/4, r1 is perpendicular to r2, and ϑ1 = ϑ2 + 90°.",
        HALF_WAVE_SADDLE.says("abs(r2 - r1) = 1/4", "r1^2 + r2^2 = (2*l)^2", "theta1 = theta2 + pi/2"),
    ),
    Claim(
        "hess.text.equal-components",
        "On the circle |E_ρ| = |E_z| at the saddles only; between them they dominate in turn, E_z first.",
        CIRCLE.says("abs(E_z)^2 - abs(E_rho)^2 = 2*K^2/(l*rho)*cos(Phi)", "2*K^2/(l*rho) > 0"),
    ),
    remark(
        "hess.text.mean-phase",
        "At a saddle the resulting phase is the mean of the two phases.",
        "A definition: the components are 90° apart, so E is circularly polarised and has no single phase.",
    ),
    Claim(
        "hess.text.equilateral",
        "At the saddle, r2 and r span an equilateral triangle.",
        CIRCLE.given("v: [1/2, 1/2]", m="1").says("r2 = r = l"),
        Verdict.REFUTED,
        witness={"v": "1/2"},
        corrected="The triangle is isosceles, with the sides l, l and (1 + √7) l/2.",
        correction=HALF_WAVE_SADDLE.says("r = l", "r2 = (1 + sqrt(7))*l/2"),
        note="Its third side is the lower arm.",
    ),
    Claim("hess.text.half-angle", "On the circle ϑ2 = ϑ/2.", CIRCLE.says("theta2 = theta/2")),
    Claim(
        "hess.text.saddle-angles",
        "For m = 1 the saddle lies at ϑ = 48.6°, with Φ_EH = 24.3°.",
        HALF_WAVE_SADDLE.given(Z0="120*pi").says("theta*180/pi ~ 48.6", f"{_MEAN_PHASE}*180/pi ~ 24.3"),
    ),
    Claim(
        "hess.text.first-saddle",
        "As m grows, the first saddle nears the plane z = 0, and ϑ and Φ_EH grow.",
        CIRCLE.given(v="1/(2*(2*m - 1))").says(
            "cos(theta) > 0",
            "sin(theta) = 1 - 1/(4*(2*m - 1)^2) < 1 - 1/(4*(2*m + 1)^2)",
            "limit(1 - 1/(4*(2*m - 1)^2), m, oo) = 1",
        ),
        note="By eq. 21, Φ_EH = ϑ/2.",
    ),
    Claim(
        "hess.text.phase-along-circle",
        "Along the circle Φ_EH rises to the first saddle and then swings, high where E_ρ dominates and highest near "
        "the first null.",
        _RATIOS_ON_CIRCLE,
        Verdict.SUPPORTED,
        computation=experiments.phase_along_circle,
        note="The paper defines Φ_EH only at the saddles. Here it is the mean of both phases, weighted by power.",
    ),
    Claim(
        "hess.text.reactive-radii",
        "For L = λ/2, r_reak = 0.88 l, against 0.64 l for the Hertzian dipole.",
        NUMBERS.given(l="1/4").says("0.62*sqrt((2*l)^3)/l ~ 0.88", "1/(2*pi)/l ~ 0.64"),
    ),
    remark(
        "hess.text.hull",
        "Between resonances too there may be a closed −3 dB surface, as a flattened or swollen sphere.",
        "A conjecture.",
    ),
)
