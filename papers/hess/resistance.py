"""The far-field distance, and the resistances: eq. 26 to 28."""

from emproof.papers.hess import experiments
from emproof.papers.hess.settings import NUMBERS, PLANE, POWER, RESONANT_PLANE
from emproof.verify.claims import Claim, remark
from emproof.verify.verdict import Verdict

_FIT = POWER.given(Z0="120*pi", fit="2/3*(1 - 1.675*l^2.15)", R_fit="80*(1 - 1.675*l^2.15)*tan(pi*l)^2")
_CLOSE_FIT = _FIT.given("l: (0, 1/2]").says("G = dipole_gain(l)", "abs(dipole_gain(l)*fit - 1) < 0.002")
_HALF_WAVE_PLANE = RESONANT_PLANE.given(m="1", Z0="120*pi")
_MONOPOLE = POWER.given(R_mono="Z0*(Q_up_to(1) - Q_up_to(0))/(2*pi)", z="0")

CLAIMS = (
    Claim("hess.eq26", "G R_s = (Z0/π)(1 − cos βl)²", POWER.says("G*R_s = Z0/pi*(1 - cos(beta*l))^2")),
    Claim("hess.eq27", "G R_f = (Z0/π) tan²(πl/λ)", POWER.says("G*R_f = Z0/pi*tan(pi*l)^2")),
    Claim(
        "hess.eq28",
        "R_f = 80 (1 − 1.675 (l/λ)^2.15) tan²(πl/λ) Ω",
        _FIT.given("l: (0, 1/2)").says("R_fit/R_f = G*fit") + _CLOSE_FIT,
        note="An approximation: its relative error is below 0.2 % for 0 < l < λ/2.",
    ),
    Claim(
        "hess.text.far-field-distance",
        "A phase error of π/8 = 22.5° leads to r ≥ 2D²/λ.",
        PLANE.given("D: positive", l="D/2").says("limit(rho*beta*(r1 - rho), rho, oo)/(2*D^2) = pi/8")
        + PLANE.given("D: (1/8, oo)", l="D/2", rho="2*D^2 - 1/32").says("beta*(r1 - rho) = pi/8 = 22.5*pi/180"),
        note="To second order in D/r; exactly, the distance is shorter by λ/32.",
    ),
    Claim(
        "hess.text.ne-at-pi-over-8",
        "For m = 1, N_E is only 0.72 where the phase error is π/8.",
        _HALF_WAVE_PLANE.given("rho: [15/32, 15/32]").says("N_E ~ 0.72"),
        Verdict.REFUTED,
        witness={"rho": "15/32"},
        corrected="There N_E = 15/17 = 0.882.",
        correction=_HALF_WAVE_PLANE.says("diff(r1 - rho, rho) < 0")
        + _HALF_WAVE_PLANE.given(rho="15/32").says("beta*(r1 - rho) = pi/8", "N_E = 15/17 ~ 0.882"),
        note="The phase error falls with ρ, so ρ = 15λ/32 is the only such place.",
    ),
    Claim(
        "hess.text.phase-criterion-short",
        "The phase criterion fails for short antennas.",
        RESONANT_PLANE.given(rho="8*l^2 - 1/32").says("beta*(r1 - rho) = pi/8", "N_E = 1 - 2/(256*l^2 + 1)"),
        note="Read as: at that distance, the shorter the dipole, the further N_E lies below 1.",
    ),
    Claim(
        "hess.text.rs-half-wave",
        "R_s = 120/1.64 Ω = 73.17 Ω",
        _FIT.given(l="1/4").says("R_s = 120/G", "120/1.64 ~ 73.17", "R_s ~ 73.13"),
        note="Right as arithmetic with the rounded gain; the exact gain gives 73.13 Ω.",
    ),
    Claim(
        "hess.text.feed-current",
        "I_f = I_max sin βl, so for L < λ/2 the current never reaches I_max.",
        POWER.says("current(0) = sin(beta*l)")
        + POWER.given("l: (0, 1/4)", "s: [0, 1]").says("current(l*s) = sin(beta*l*(1 - s)) < 1"),
    ),
    Claim("hess.text.gain-fit", "1/G ≈ (2/3)(1 − 1.675 (l/λ)^2.15) is a close fit.", _CLOSE_FIT),
    Claim(
        "hess.text.fit-fails",
        "Eq. 28 fails near the largest gain.",
        _FIT.given(l="5/8").says("1 - R_fit/R_f ~ 0.146"),
    ),
    Claim(
        "hess.text.monopole",
        "Over a perfect ground plane the gain doubles and the resistance halves.",
        _MONOPOLE.says("E_rho = 0", "R_mono = R_s/2", "Z0*lobe(0)^2/(pi*R_mono) = 2*G"),
        rests_on=("the uniqueness theorem, by which the dipole's field in z > 0 is the monopole's",),
    ),
    remark(
        "hess.text.other-formulas", "Two approximations from the literature give too little.", "They are not printed."
    ),
    Claim(
        "hess.text.shortening",
        "A 20 m dipole resonates 2.6 %, 0.35 % and 0.29 % short at diameters of 1, 1e-30 and 1e-40 mm.",
        expected=Verdict.SUPPORTED,
        computation=experiments.shortening,
        note="The paper's figures are EZNEC's.",
    ),
    Claim(
        "hess.text.shortening-extrapolation",
        "Extrapolated linearly, the shortening would vanish near 1e-90 mm.",
        NUMBERS.given(exponent="-30 - 10*0.35/(0.35 - 0.29)").says("exponent ~ -9e1"),
        note="Right as arithmetic in the exponent. The shortening itself falls like 1/log and never vanishes.",
    ),
)
