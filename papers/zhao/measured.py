"""Sections V.B and V.C: the coefficients from tangential fields, alone or beside an interferer."""

from emproof.derivations.waves.products import EXPANSION
from emproof.papers.zhao import experiments
from emproof.papers.zhao.experiments import by
from emproof.papers.zhao.settings import SAME_WAVE, SOURCE_FREE, SURFACE, TANGENTIAL_EXAMPLE, each_kind
from emproof.verify.claims import Claim, Setting
from emproof.verify.verdict import Verdict

_AXES = {"t": "theta", "p": "phi"}
_WITNESS = {"k": "1", "eta": "1", "r": "pi", "c": "1"}
_INTERFERER = "The field of sources outside is a series of regular waves, here d ζ_λ⁽¹⁾."


def _against(electric: str, turned: str) -> Setting:
    """Field 2 is the wave with this E. Et_Np is E_θ N_φ*, and so on."""
    return SURFACE.given(
        "eta: positive",
        **{f"E2_{axis}": f"{electric}_{axis}" for axis in _AXES.values()},
        **{f"H2_{axis}": f"I/eta*{turned}_{axis}" for axis in _AXES.values()},
        **{
            f"{field}{own}_{wave}{other}": f"{field}1_{_AXES[own]}*conjugate({wave}_{_AXES[other]})"
            for field, wave in (("E", turned), ("H", electric))
            for own, other in ("tp", "pt")
        },
    )


_XI, _ETA = _against("M", "N"), _against("N", "M")
_CORRECT_A = "2*(-I/eta*(Et_Np - Ep_Nt) - Ht_Mp + Hp_Mt)"
_CORRECT_B = "2*(-I/eta*(Et_Mp - Ep_Mt) - Ht_Np + Hp_Nt)"

CLAIMS = (
    Claim(
        "zhao.eq30.a",
        "a_nm = ∮ [−(j/η)(E_θ N_φ* − E_φ N_θ*) − H_θ M_φ* + H_φ M_θ*] ds",
        (*SAME_WAVE.says("a = inner_TE_TE(a, a, 1, 1)"), *_XI.says("flux_12 = -I/eta*(Et_Np - Ep_Nt) - Ht_Mp + Hp_Mt")),
        note="Every source lies inside Γ.",
        rests_on=(EXPANSION,),
        cross_check=by(experiments.from_current),
    ),
    Claim(
        "zhao.eq30.b",
        "b_nm = ∮ [−(j/η)(E_θ M_φ* − E_φ M_θ*) − H_θ N_φ* + H_φ N_θ*] ds",
        (
            *SAME_WAVE.says("b = inner_TM_TM(b, b, 1, 1)"),
            *_ETA.says("flux_12 = -I/eta*(Et_Mp - Ep_Mt) - Ht_Np + Hp_Nt"),
        ),
        rests_on=(EXPANSION,),
        cross_check=by(experiments.from_current),
    ),
    Claim(
        "zhao.eq31",
        "(ζ, ζ_λ⁽¹⁾) = ½ c_λ",
        each_kind(SAME_WAVE, "product(c, c, 1, 0) = c/2"),
        rests_on=(EXPANSION,),
        cross_check=by(experiments.from_current),
    ),
    Claim(
        "zhao.eq32",
        "(ζ, ζ_λ⁽¹⁾) = (ζ′, ζ_λ⁽¹⁾) − (ζ_g, ζ_λ⁽¹⁾), where ζ′ = ζ + ζ_g includes an interferer.",
        SURFACE.given(alpha="1", beta="1").says("flux_13 = flux_s3 - flux_23"),
        cross_check=by(experiments.interferer),
    ),
    Claim(
        "zhao.eq33",
        "(ζ_g, ζ_λ⁽¹⁾) = 0",
        (*SOURCE_FREE.says("div_flow = 0"), *each_kind(SAME_WAVE, "product(d, 0, 1, 0) = 0")),
        note="Neither field has a source inside Γ. The position of Γ_λ plays no part.",
        cross_check=by(experiments.interferer),
    ),
    Claim(
        "zhao.eq34",
        "c_λ = 2 (ζ′, ζ_λ⁽¹⁾)",
        each_kind(SAME_WAVE, "c = 2*product(c + d, c, 1, 0)"),
        note=_INTERFERER,
        rests_on=(EXPANSION,),
        cross_check=by(experiments.interferer),
    ),
    Claim(
        "zhao.eq35.a",
        "a_nm = 2 ∮ [−(j/η)(−E′_θ N_φ⁽¹⁾* − E′_φ N_θ⁽¹⁾*) − H′_θ M_φ⁽¹⁾* + H′_φ M_θ⁽¹⁾*] ds",
        TANGENTIAL_EXAMPLE.says("c = 2*(-I/eta*(-Et_Np - Ep_Nt) - Ht_Mp + Hp_Mt)"),
        Verdict.REFUTED,
        note="The witness is ζ′ = ξ_11 at kR = π. With m = 0, N_φ is zero and hides the slip.",
        witness=_WITNESS,
        corrected="a_nm = 2 ∮ [−(j/η)(E′_θ N_φ⁽¹⁾* − E′_φ N_θ⁽¹⁾*) − H′_θ M_φ⁽¹⁾* + H′_φ M_θ⁽¹⁾*] ds",
        correction=(
            *SAME_WAVE.says("c = 2*inner_TE_TE(c + d, c, 1, 0)"),
            *_XI.says(f"2*flux_12 = {_CORRECT_A}"),
            *TANGENTIAL_EXAMPLE.says(f"c = {_CORRECT_A}"),
        ),
        cross_check=by(experiments.interferer),
    ),
    Claim(
        "zhao.eq35.b",
        "b_nm = 2 ∮ [−(j/η)(−E′_θ M_φ⁽¹⁾* − E′_φ M_θ⁽¹⁾*) − H′_θ N_φ⁽¹⁾* + H′_φ N_θ⁽¹⁾*] ds",
        TANGENTIAL_EXAMPLE.says("c = 2*(-I/eta*(-Et_Mp - Ep_Mt) - Ht_Np + Hp_Nt)"),
        Verdict.REFUTED,
        note="The witness is ζ′ = η_11 at kR = π.",
        witness=_WITNESS,
        corrected="b_nm = 2 ∮ [−(j/η)(E′_θ M_φ⁽¹⁾* − E′_φ M_θ⁽¹⁾*) − H′_θ N_φ⁽¹⁾* + H′_φ N_θ⁽¹⁾*] ds",
        correction=(
            *SAME_WAVE.says("c = 2*inner_TM_TM(c + d, c, 1, 0)"),
            *_ETA.says(f"2*flux_12 = {_CORRECT_B}"),
            *TANGENTIAL_EXAMPLE.says(f"c = {_CORRECT_B}"),
        ),
        cross_check=by(experiments.interferer),
    ),
    Claim(
        "zhao.text.interference-immunity",
        "Unlike eq. 30, eq. 35 is not affected by sources outside Γ.",
        each_kind(SAME_WAVE, "product(c + d, c, 1, 1) = c + d/2", "2*product(c + d, c, 1, 0) = c"),
        note=f"With eq. 35 corrected. {_INTERFERER} Currents that it induces inside Γ count as part of J.",
        rests_on=(EXPANSION,),
        cross_check=by(experiments.interferer),
    ),
    Claim(
        "zhao.text.scattering",
        "Applied to the incident and the scattered field together, eq. 35 gives the scattered field outside Γ.",
        each_kind(SAME_WAVE, "2*product(incident + scattered, scattered, 1, 0) = scattered"),
        note="With eq. 35 corrected, the scatterer inside Γ, and the source of the incident field outside.",
        rests_on=(EXPANSION,),
        cross_check=by(experiments.scatterer),
    ),
)
