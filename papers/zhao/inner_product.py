"""Section II: the inner product, and the waves in which a field is expanded."""

from emproof.derivations.energy import maxwell_fields
from emproof.derivations.waves.harmonics import harmonic_integrals
from emproof.derivations.waves.products import EXPANSION
from emproof.papers.zhao import experiments
from emproof.papers.zhao.experiments import by
from emproof.papers.zhao.settings import ANY_SCALE, IN_MEDIUM, SAME_WAVE, SURFACE, each_kind, with_medium_2
from emproof.verify.claims import Claim, Setting, remark
from emproof.verify.verdict import Verdict

_ONE_MEDIUM = with_medium_2(Setting(("omega: positive",)).using(maxwell_fields), "{name}1_{i}{j}")
_WITH_ITSELF = SURFACE.given(**{f"{name}3_{axis}": f"{name}1_{axis}" for name in "EH" for axis in ("theta", "phi")})
_HARMONICS = Setting(("p, q: integer [0, oo)",)).using(harmonic_integrals)
_EVERY_HARMONIC = tuple(_HARMONICS.given(n="p + q", m=order) for order in ("p", "-p"))
_ONE_TERM = "One term of the series; by eq. 16 and 18 the terms add up without cross terms."

CLAIMS = (
    remark("zhao.eq1", "A field is the pair ζ = {E, H}.", "A definition."),
    remark(
        "zhao.eq2",
        "Q holds the solutions of ∇×E = −jωμH − K and ∇×H = jωεE + J.",
        "A definition, which fixes the time factor. The translator allows complex ε and μ; eq. 11 to 19 do not.",
    ),
    Claim(
        "zhao.text.linear-space",
        "Q is a linear space.",
        _ONE_MEDIUM.says("J_in_1(alpha, beta) = alpha*J1 + beta*J2", "K_in_1(alpha, beta) = alpha*K1 + beta*K2"),
        note="αζ₁ + βζ₂ solves the equations with the sources combined alike.",
    ),
    remark(
        "zhao.eq3",
        "(ζ₁, ζ₂) = ∮ (E₁×H₂* + E₂*×H₁)·n̂ ds, on the set G of fields whose sources lie inside Γ.",
        "A definition. The dot before n̂ is missing here and in eq. 19, 22 and 23.",
    ),
    Claim(
        "zhao.law1.a",
        "(ζ, ζ) ≥ 0 on G",
        each_kind(SAME_WAVE, "product(c, c, c, c) = abs(c)^2 >= 0"),
        note=f"For outgoing fields in a lossless medium. {_ONE_TERM}",
        rests_on=(EXPANSION,),
        cross_check=by(experiments.power),
    ),
    Claim(
        "zhao.law1.b",
        "(ζ, ζ) = 0 only for ζ = 0",
        each_kind(
            SAME_WAVE.given("size: positive", "angle: real", c="size*exp(I*angle)"), "product(c, c, c, c) = size^2 > 0"
        ),
        note=f"Zero means zero outside Γ, since there are currents that radiate nothing. {_ONE_TERM}",
        rests_on=(EXPANSION,),
    ),
    Claim("zhao.law2", "(ζ₁, ζ₂) = (ζ₂, ζ₁)*", SURFACE.says("flux_12 = conjugate(flux_21)")),
    Claim(
        "zhao.law3",
        "(αζ₁ + βζ₂, ζ₃) = α(ζ₁, ζ₃) + β(ζ₂, ζ₃)",
        SURFACE.says("flux_s3 = alpha*flux_13 + beta*flux_23"),
    ),
    Claim(
        "zhao.text.law1-fails-on-q",
        "Law I does not hold on all of Q.",
        each_kind(SAME_WAVE, "product(1, -1, 1, -1) = -1", "product(1, 0, 1, 0) = 0"),
        note="An incoming wave has a negative square, and a regular one has none.",
    ),
    Claim(
        "zhao.eq4",
        "‖ζ‖ = √(ζ, ζ) = (2 Re ∮ E×H*·n̂ ds)^½",
        SURFACE.says("flux_11 = 2*re(E1_theta*conjugate(H1_phi) - E1_phi*conjugate(H1_theta))"),
        cross_check=by(experiments.power),
    ),
    remark("zhao.eq5", "There is a complete set with (ζ_μ, ζ_ν) = δ_μν.", "A hypothesis; eq. 10, 16 and 18 supply it."),
    Claim(
        "zhao.eq6",
        "ζ = Σ c_λ ζ_λ has c_λ = (ζ, ζ_λ)",
        _WITH_ITSELF.given(alpha="c", beta="1").says("flux_s3 - flux_21 = c*flux_11"),
        note="Field 1 is ζ_λ, and field 2 the rest of the series. By eq. 5, flux_11 integrates to 1 and flux_21 to 0.",
        rests_on=("the hypothesis of eq. 5, and that the series converges in the norm",),
        cross_check=by(experiments.from_current),
    ),
    Claim(
        "zhao.eq7",
        "ξ_nm = {M_nm, (j/η) N_nm} is a field, with M = ∇×[g_n r r̂ h_n(kr) Y_n^m] and N = ∇×M/k.",
        IN_MEDIUM.says("curl_M(g, g) = -I*omega*mu*(I/eta*N(g, g))", "I/eta*curl_N(g, g) = I*omega*eps*M(g, g)"),
        note="The text has a capital K for k, and leaves a bracket open.",
    ),
    Claim(
        "zhao.eq8",
        "η_nm = {N_nm, (j/η) M_nm} is a field.",
        IN_MEDIUM.says("curl_N(g, g) = -I*omega*mu*(I/eta*M(g, g))", "I/eta*curl_M(g, g) = I*omega*eps*N(g, g)"),
    ),
    Claim(
        "zhao.eq9.a",
        "Y_n^m = [(2n+1)(n−m)!/(n+m)!]^½ P_n^m(cos θ) exp(jmφ)",
        tuple(
            assertion
            for setting in _EVERY_HARMONIC
            for assertion in setting.says("(2*n + 1)*factorial(n - m)/factorial(n + m)*Y_norm(n, m) = 4*pi")
        ),
        note="A definition. What can be checked is that |Y|² integrates to 4π, and not to 1.",
    ),
    Claim(
        "zhao.eq9.b",
        "The waves have n = 0, 1, … and m = 0, ±1, …, ±n.",
        ANY_SCALE.given("n: integer [0, oo)").says("inner_TE_TE(1, 1, 1, 1) != 0"),
        Verdict.REFUTED,
        note="Y_0^0 is constant, so M and N vanish and no g_0 gives them the norm 1. For Y alone it is harmless.",
        witness={"n": "0", "k": "1", "eta": "1", "r": "1", "g": "1"},
        corrected="n = 1, 2, …",
        correction=each_kind(ANY_SCALE, "product(1, 1, 1, 1) != 0"),
    ),
    Claim(
        "zhao.eq10.a",
        "Every ζ in G is Σ (a_nm ξ_nm + b_nm η_nm).",
        expected=Verdict.SUPPORTED,
        note="Outside the smallest sphere about the origin that holds the sources. This is the classical expansion "
        "theorem, which other claims cite; a citation is no proof of it.",
        computation=experiments.series,
        cross_check=by(experiments.from_current),
    ),
    Claim(
        "zhao.eq10.b",
        "a_nm = (ζ, ξ_nm) and b_nm = (ζ, η_nm)",
        SAME_WAVE.says("a = inner_TE_TE(a, a, 1, 1)", "b = inner_TM_TM(b, b, 1, 1)"),
        note="By eq. 16 and 18 the other terms of the series add nothing.",
        rests_on=(EXPANSION,),
        cross_check=by(experiments.from_current),
    ),
)
