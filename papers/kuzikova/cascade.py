"""The scattering matrix in blocks, and the cascade of two: eq. 3 to 8."""

from emproof.derivations.cascade import BLOCKS, cascade, feeder
from emproof.verify.claims import Claim, Setting, remark

_SR = "(eye(N) - S_A*S_B)^(-1)"
_S0 = "R_A*S_B*SR*G_A"
_S1 = "R_A*G_B + R_A*S_B*SR*S_A*G_B"
_S2 = "1 + Gamma + R_B*SR*S_A*G_B"
_PAIR = Setting(BLOCKS).using(cascade).given(Gamma_A="Gamma", Gamma_B="Gamma", SR=_SR, S0=_S0, S1=_S1, S2=_S2)
_FEEDER = Setting(("W: positive",)).using(feeder)


def _of_blocks(name: str, printed: str, statement: str, note: str) -> Claim:
    return Claim(f"kuzikova.eq8.{name}", printed, _PAIR.says(statement), note=note)


CLAIMS = (
    remark(
        "kuzikova.eq3",
        "c⁻ = SG c⁺, with the blocks Γ, R, G and S for the feeders and for free space.",
        "A definition. Entry (m, n) is the wave m that a unit wave n gives.",
    ),
    remark("kuzikova.eq4", "The same in 3 × 3 blocks, for the feeder, the inner and the outer waves.", "A definition."),
    remark(
        "kuzikova.eq5a",
        "Element A has no inner waves, and 2 × 2 blocks.",
        "Eq. 4 less its second row and column. With eq. 5b to 7 it is the premise of eq. 8.",
    ),
    remark(
        "kuzikova.eq5b",
        "Element B has 3 × 2 blocks, which multiply a column of three.",
        "Editorial: the shapes do not fit. The third entry, c_out^(B+) = 0, should have gone with its column.",
    ),
    remark(
        "kuzikova.eq6",
        "c_out^(A+) = c_in^(B−) and c_out^(A−) = c_in^(B+)",
        "This defines the connection. A sphere about the origin must separate A from B.",
    ),
    Claim(
        "kuzikova.eq7",
        "c_0^(B−) = −c_0^(B+)",
        _FEEDER.says("Gamma_short = -1"),
        note="It is what a shorted port does. A dielectric sphere has no port, so for it the equation is idle.",
    ),
    Claim(
        "kuzikova.eq8.zin",
        "Z_IN = W (1 + Γ₁)/(1 − Γ₁)",
        _FEEDER.given(Gamma="Gamma_1").says("Z_in = W*(1 + Gamma_1)/(1 - Gamma_1)"),
    ),
    _of_blocks(
        "sr",
        "SR = (I − S_oo^A S_ii^B)⁻¹",
        f"outward(u) = {_SR}*(G_A + S_A*G_B*u)",
        "It takes what A would send out at first to what it sends after all reflections; u is the wave into port B.",
    ),
    _of_blocks(
        "s2",
        "S₂ = 1 + Γ + R_in^BT SR S_oo^A G_in^B, with Γ^A = Γ^B = Γ",
        f"port_B(u) = ({_S2})*u + R_B*SR*G_A",
        "It is the factor of u in eq. 7. The two Γ need not be equal: this one is Γ^B.",
    ),
    _of_blocks(
        "s0",
        "S₀ = R_out^AT S_ii^B SR G_out^A",
        f"reflected(0) = Gamma + {_S0}",
        "It is the part of Γ₁ − Γ^A that is free of u.",
    ),
    _of_blocks(
        "s1",
        "S₁ = R_out^AT G_in^B + R_out^AT S_ii^B SR S_oo^A G_in^B",
        f"reflected(u) = reflected(0) + ({_S1})*u",
        "It is the factor of u in Γ₁.",
    ),
    _of_blocks(
        "gamma1",
        "Γ₁ = Γ + S₀ − S₁ R_in^BT SR G_out^A S₂⁻¹",
        "Gamma_1 = Gamma + S0 - S1*R_B*SR*G_A*S2^(-1)",
        "This Γ is Γ^A.",
    ),
    _of_blocks(
        "cout",
        "c_out = S_oi^B SR G_out^A − S₂⁻¹ (R_in^BT SR G_out^A)(G_out^B + S_oi^B SR S_oo^A G_in^B)",
        "c_out = S_oi*SR*G_A - S2^(-1)*(R_B*SR*G_A)*(G_out + S_oi*SR*S_A*G_B)",
        "For each outer wave. S_oi^B includes the wave that passes straight through.",
    ),
)
