"""Section III: the norm of the waves, their two parts, and their orthogonality."""

from emproof.papers.zhao import experiments
from emproof.papers.zhao.experiments import by
from emproof.papers.zhao.settings import (
    ANY_SCALE,
    IN_MEDIUM,
    SOURCE_FREE,
    SURFACE,
    TWO_WAVES,
    UNIT_G,
    WAVE,
    each_kind,
)
from emproof.verify.claims import Claim, remark
from emproof.verify.verdict import Verdict

_UNSCALED = ANY_SCALE.given(overlap="4*pi")
_UPWARD = TWO_WAVES.given("m: integer [0, oo)")

CLAIMS = (
    Claim(
        "zhao.text.norm-power",
        "The norm is the power that flows out through Γ.",
        SURFACE.says("flux_11 = 4*mean_flow"),
        note="Read as: it depends on that power alone. ‖ζ‖² is four times the power, or twice with r.m.s. phasors.",
        cross_check=by(experiments.power),
    ),
    Claim(
        "zhao.text.surface-independence",
        "In a lossless medium that power is the same for every Γ.",
        SOURCE_FREE.says("div_flow = 0"),
        note="If no source lies between the surfaces. It holds for the product of any two fields.",
        cross_check=by(experiments.power),
    ),
    Claim(
        "zhao.eq11",
        "‖ξ_nm‖² = ‖η_nm‖² = 8π n(n+1) g_n/(ηk²)",
        each_kind(ANY_SCALE, "product(1, 1, 1, 1) = 8*pi/(eta*k^2)*n*(n + 1)*g"),
        Verdict.REFUTED,
        witness={"n": "1", "k": "1", "eta": "1", "r": "1", "g": "2"},
        corrected="‖ξ_nm‖² = ‖η_nm‖² = 8π n(n+1) g_n²/(ηk²)",
        correction=each_kind(ANY_SCALE, "product(1, 1, 1, 1) = 8*pi/(eta*k^2)*n*(n + 1)*g^2"),
    ),
    Claim(
        "zhao.eq12",
        "g_n = k √(η/(8π(n+1))) gives the waves the norm 1.",
        each_kind(_UNSCALED, "(k*sqrt(eta/(8*pi*(n + 1))))^2*product(1, 1, 1, 1) = 1"),
        Verdict.REFUTED,
        note="It makes the squared norm n, so the slip hides at n = 1.",
        witness={"n": "2", "k": "1", "eta": "1", "r": "1"},
        corrected="g_n = k √(η/(8π n(n+1)))",
        correction=each_kind(_UNSCALED, f"({UNIT_G})^2*product(1, 1, 1, 1) = 1"),
    ),
    Claim(
        "zhao.eq13",
        "ξ = ξ⁽¹⁾ + ξ⁽²⁾ and η = η⁽¹⁾ + η⁽²⁾, since h_n = j_n − j n_n.",
        WAVE.says("z(1, 1) = hn2(n, k*r)", "M(1, 1) = M(1, 0) + M(0, 1)", "N(1, 1) = N(1, 0) + N(0, 1)"),
    ),
    Claim(
        "zhao.eq14",
        "ξ⁽ⁱ⁾ = {M⁽ⁱ⁾, (j/η) N⁽ⁱ⁾} and η⁽ⁱ⁾ = {N⁽ⁱ⁾, (j/η) M⁽ⁱ⁾}",
        IN_MEDIUM.says(
            "curl_M(a, b) = -I*omega*mu*(I/eta*N(a, b))",
            "I/eta*curl_N(a, b) = I*omega*eps*M(a, b)",
            "curl_N(a, b) = -I*omega*mu*(I/eta*M(a, b))",
            "I/eta*curl_M(a, b) = I*omega*eps*N(a, b)",
        ),
        note="A definition. What can be checked is that each part solves Maxwell's equations by itself.",
    ),
    remark(
        "zhao.eq15",
        "M⁽¹⁾ has j_n in place of h_n, M⁽²⁾ has −j n_n, and N⁽ⁱ⁾ = ∇×M⁽ⁱ⁾/k.",
        "A definition, with two brackets left open. The superscripts do not mean the two Hankel functions.",
    ),
    Claim(
        "zhao.eq16",
        "(ξ_nm, ξ_ts) = δ_nt δ_ms",
        each_kind(TWO_WAVES, "product(1, 1, 1, 1) = delta"),
        note="The paper uses the same of the η waves without stating it.",
        cross_check=by(experiments.orthogonality),
    ),
    Claim(
        "zhao.eq17.a",
        "(ξ_nm, ξ_ts⁽ⁱ⁾) = ½ δ_nt δ_ms for i = 1, 2",
        TWO_WAVES.says("inner_TE_TE(1, 1, 1, 0) = inner_TE_TE(1, 1, 0, 1) = delta/2"),
        cross_check=by(experiments.orthogonality),
    ),
    Claim(
        "zhao.eq17.b",
        "The middle member of eq. 17 has that value too.",
        TWO_WAVES.says("inner_TM_TM(1, 1, 1, 0) = inner_TM_TM(1, 1, 0, 1) = delta/2"),
        note="It repeats the first member, and is read as (η_nm, η_ts⁽ⁱ⁾).",
        cross_check=by(experiments.orthogonality),
    ),
    Claim(
        "zhao.eq18",
        "(ξ_nm⁽ⁱ⁾, η_ts⁽ʲ⁾) = 0, where each superscript is 1, 2 or absent.",
        TWO_WAVES.says(
            "flux_TE_TM(a1, b1, a2, b2)*sin(theta)"
            " = radial_TE_TM(a1, b1, a2, b2)*(diff(turn_phi(theta), theta) - diff(turn_theta(phi), phi))",
            "turn_theta(phi + 2*pi) = turn_theta(phi)",
        )
        + _UPWARD.given("s: natural").says("turn_phi(0) = 0", "turn_phi(pi) = 0")
        + _UPWARD.given(s="0").says("turn_phi(theta) = 0"),
        rests_on=("a Legendre function of the order -m is a constant multiple of that of the order m",),
        note="The integrand is a factor without angles times a derivative in θ and one in φ. "
        "The first integrates to its values at the poles, which are zero, and the second over a period.",
        cross_check=by(experiments.orthogonality),
    ),
)
