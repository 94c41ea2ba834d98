"""Section V.A: the coefficients from the current.

By Gauss's theorem a product on Γ is the integral of div_flow over a shell, plus that of flux_12 on its inner surface.
"""

from emproof.derivations.energy import current_sheets
from emproof.derivations.waves.products import EXPANSION
from emproof.papers.zhao import experiments
from emproof.papers.zhao.experiments import by
from emproof.papers.zhao.settings import CURRENT_EXAMPLE, DRIVEN, SAME_WAVE, SHEETS, WAVE, each_kind, without
from emproof.verify.claims import Claim, remark
from emproof.verify.verdict import Verdict

_AXES = ("theta", "phi")
_SHEET_WORK = {
    f"{field}_{sheet}c": " + ".join(f"{field}1_{axis}*conjugate({sheet}_{axis})" for axis in _AXES)
    for field, sheet in ("EJ", "HK")
}
_ON_SHEET = without(SHEETS, "E3 H3", _AXES).given(**_SHEET_WORK)
_SHELL = without(DRIVEN.using(current_sheets), "E3 H3", _AXES).given(**_SHEET_WORK)
_INNER_SOURCE = CURRENT_EXAMPLE.given(r0="r/2")
_UNIT = {"k": "1", "eta": "1", "r": "2", "c": "1"}

# Any mixture of the TE and the TM wave, outgoing outside the sheets and regular inside them.
_ANY_KIND = WAVE.using(current_sheets).given(
    **{f"E_{axis}(a, b)": f"te*M_{axis}(a, b) + tm*N_{axis}(a, b)" for axis in _AXES},
    **{f"H_{axis}(a, b)": f"I/eta*(te*N_{axis}(a, b) + tm*M_{axis}(a, b))" for axis in _AXES},
    **{
        f"{name}{side}_{axis}": f"{name}_{axis}(1, {b})"
        for name in "EH"
        for side, b in ((2, 1), (3, 0))
        for axis in _AXES
    },
)

CLAIMS = (
    Claim(
        "zhao.eq23.a",
        "c_λ = ∮_Γ (E×H_λ* + E_λ*×H)·n̂ ds − ∫ E_λ*·J dv − ∮_Γδ (E·J_λ* + H·K_λ*) ds",
        _INNER_SOURCE.says("c = inner_TE_TE(c, c, 1, 1) - source_Ec(r0, 1, 1) + inner_TE_TE(d_at(r0), 0, 1, 1)"),
        Verdict.REFUTED,
        note="Editorial: an equals sign is missing between the two lines, so that literally it says c = 2c. "
        "The last term is written as the product on Γ_δ, which it equals by zhao.eq27.",
        witness=_UNIT,
        corrected="c_λ = ∮_Γ (E×H_λ* + E_λ*×H)·n̂ ds = −∫ E_λ*·J dv − ∮_Γδ (E·J_λ* + H·K_λ*) ds",
        correction=(
            *_INNER_SOURCE.says("c = inner_TE_TE(c, c, 1, 1) = -source_Ec(r0, 1, 1) + inner_TE_TE(d_at(r0), 0, 1, 1)"),
            *_SHELL.says("div_flow + flux_12 = -J1_E2 - (E_Jc + H_Kc)"),
        ),
        cross_check=by(experiments.across_shell),
    ),
    Claim(
        "zhao.eq23.b",
        "c_λ = −∫ E_λ*·J dv − ∮_Γδ (E·J_λ* + H·K_λ*) ds",
        (
            *each_kind(SAME_WAVE, "c = product(c, c, 1, 1)"),
            *_SHELL.says("div_flow + flux_12 = -J1_E2 - (E_Jc + H_Kc)"),
        ),
        note="Field 2 is ζ_λ outside Γ_δ and zero within, and J lies outside Γ_δ. The product on Γ is the integral "
        "of div_flow over the shell, plus that of flux_12 over Γ_δ.",
        rests_on=(EXPANSION,),
        cross_check=by(experiments.across_shell),
    ),
    Claim(
        "zhao.eq24",
        "c_λ = −∫ E_λ*·J dv, with E_λ = M_nm for a_nm and N_nm for b_nm, if the field vanishes near the origin.",
        (
            *each_kind(SAME_WAVE, "c = product(c, c, 1, 1)"),
            *without(_SHELL, "E1 H1", _AXES).says("div_flow + flux_12 = -J1_E2"),
        ),
        note="J must then include the currents induced on the conductor; for a lone dipole the formula fails.",
        rests_on=(EXPANSION,),
        cross_check=by(experiments.dark_origin),
    ),
    remark(
        "zhao.text.divergence",
        "If the field does not vanish near the origin, eq. 23 can diverge.",
        "The integrands are unbounded there. While J keeps clear of the origin, the integral over Γ_δ is finite.",
    ),
    Claim(
        "zhao.eq25.a",
        "J_λ = n̂×(H_λ − H_λ⁽¹⁾) = n̂×H⁽²⁾",
        _ANY_KIND.says(
            "J_theta = -(H_phi(1, 1) - H_phi(1, 0)) = -H_phi(0, 1)",
            "J_phi = H_theta(1, 1) - H_theta(1, 0) = H_theta(0, 1)",
        ),
        note="The last H lacks its subscript λ.",
        cross_check=by(experiments.sheets),
    ),
    Claim(
        "zhao.eq25.b",
        "K_λ = −n̂×(E_λ − E_λ⁽¹⁾) = −n̂×E_λ⁽²⁾",
        _ANY_KIND.says(
            "K_theta = E_phi(1, 1) - E_phi(1, 0) = E_phi(0, 1)",
            "K_phi = -(E_theta(1, 1) - E_theta(1, 0)) = -E_theta(0, 1)",
        ),
        cross_check=by(experiments.sheets),
    ),
    Claim(
        "zhao.text.travelling-standing",
        "These sheets make a travelling wave outside Γ_λ, and a standing wave inside.",
        each_kind(SAME_WAVE.using(current_sheets), "product(1, 1, 1, 1) = 1", "product(1, 0, 1, 0) = 0"),
        note="The wave outside carries power, and the one inside carries none.",
        cross_check=by(experiments.sheets),
    ),
    Claim(
        "zhao.eq26",
        "c_λ = −∫ E_λ⁽¹⁾·J dv − ∮_Γλ (E·J_λ* + H·K_λ*) ds",
        _INNER_SOURCE.says("c = -source_E(r0, 1, 0) - (E_Jc + H_Kc)"),
        Verdict.REFUTED,
        note="The witness is a sheet of current, half as wide as Γ_λ, that sends out ξ_11. A real E⁽¹⁾ hides the slip.",
        witness=_UNIT,
        corrected="c_λ = −∫ E_λ⁽¹⁾*·J dv − ∮_Γλ (E·J_λ* + H·K_λ*) ds, with J inside Γ_λ and Γ_λ inside Γ",
        correction=(
            *_INNER_SOURCE.says("c = -source_Ec(r0, 1, 0) - (E_Jc + H_Kc)"),
            *each_kind(SAME_WAVE, "c = product(c, c, 1, 0) + product(c, c, 0, 1)"),
            *_SHELL.says("div_flow + flux_12 = -J1_E2 - (E_Jc + H_Kc)"),
        ),
        cross_check=by(experiments.from_current),
    ),
    Claim(
        "zhao.note.eq26",
        "The translator calls the fields ⁽¹⁾ travelling waves, and the fields ⁽²⁾ standing waves.",
        SAME_WAVE.says("inner_TE_TE(1, 0, 1, 0) != 0"),
        Verdict.REFUTED,
        note="A travelling wave carries power. Exchanging the two labels does not mend the note.",
        witness={"n": "1", "k": "1", "eta": "1", "r": "1"},
        corrected="Both parts are standing waves, and their sum travels.",
        correction=each_kind(
            SAME_WAVE, "product(1, 0, 1, 0) = 0", "product(0, 1, 0, 1) = 0", "product(1, 1, 1, 1) = 1"
        ),
    ),
    Claim(
        "zhao.eq27",
        "−∮_Γλ (E*·J_λ + H*·K_λ) ds = (ζ, ζ_λ⁽²⁾)",
        CURRENT_EXAMPLE.says("-(Ec_J + Hc_K) = inner_TE_TE(c, c, 0, 1)"),
        Verdict.REFUTED,
        note="The sides are each other's conjugates. The witness is ζ = j ξ_11; a real coefficient hides the slip.",
        witness=_UNIT | {"c": "I"},
        corrected="−∮_Γλ (E·J_λ* + H·K_λ*) ds = (ζ, ζ_λ⁽²⁾)",
        correction=(
            *_ON_SHEET.says("-(E_Jc + H_Kc) = flux_12"),
            *CURRENT_EXAMPLE.says("-(E_Jc + H_Kc) = inner_TE_TE(c, c, 0, 1)"),
        ),
        cross_check=by(experiments.from_current),
    ),
    Claim(
        "zhao.eq28",
        "(ζ, ζ_λ⁽²⁾) = ½ c_λ",
        each_kind(SAME_WAVE, "product(c, c, 0, 1) = c/2"),
        rests_on=(EXPANSION,),
        cross_check=by(experiments.from_current),
    ),
    Claim(
        "zhao.eq29",
        "c_λ = −2 ∫ E_λ⁽¹⁾*·J dv, with M_nm⁽¹⁾ for a_nm and N_nm⁽¹⁾ for b_nm",
        (
            *each_kind(SAME_WAVE, "c = 2*product(c, c, 1, 0)"),
            *DRIVEN.says("2*div_flow = -2*J1_E2"),
            *CURRENT_EXAMPLE.says("c = -2*source_Ec(r, 1, 0)"),
        ),
        note="Field 2 is ζ_λ⁽¹⁾, which has no source anywhere, so the slips of eq. 26 and 27 do not reach here.",
        rests_on=(EXPANSION,),
        cross_check=by(experiments.from_current),
    ),
)
