"""The harmonics of an elementary dipole: eq. 9, and the cases that the paper leaves out."""

from emproof.derivations.geometry import local_frame
from emproof.derivations.waves.products import dipole_harmonics
from emproof.papers.kuzikova.potentials import WAVE
from emproof.verify.claims import Assertion, Claim, Setting
from emproof.verify.verdict import Verdict

_ANYWHERE = WAVE.using(dipole_harmonics).given(
    "dz, I0: positive",
    eta="120*pi",
    moment="I0*dz*2*pi/k",
    overlap="Y_norm(n, m)",
    K="60*pi*k*dz*I0",
    F="factorial(n - m)/factorial(n + m)",
    w="(2*n + 1)/(n*(n + 1))",
    x="k*r",
    Pnm="P(n, m)",
    dP="diff(P(n, m), theta)",
    **{"dxj(x)": "diff(x*jn(n, x), x)", "dxh(x)": "diff(x*hn2(n, x), x)"},
)
_IN_PLANE = _ANYWHERE.given(phi="0")
_WITNESS = {"k": "1", "r": "pi", "theta": "pi/3", "dz": "1", "I0": "1"}
_SIGNS = (
    "The signs (−1)^n are a convention and no further slip: they put the dipole at the opposite point. "
    "At the witness they agree with the derived ones."
)
_FACTORS = "with K = 60πk Δz I and F = (n−m)!/(n+m)!"


def _for_every_wave(setting: Setting, *statements: str) -> tuple[Assertion, ...]:
    """Every n ≥ 1, with -n ≤ m < 0, with 0 ≤ m < n, and with m = n."""
    orders = (("p + q", "-p"), ("p + q", "q"), ("p", "p"))
    cases = (setting.given("p: natural", "q: integer [0, oo)", n=n, m=m) for n, m in orders)
    return tuple(assertion for case in cases for assertion in case.says(*statements))


CLAIMS = (
    Claim(
        "kuzikova.eq9.radial",
        f"α^rad = K (−1)^(n+1) (2m+1) F j_n(kr₀)/(kr₀) P_n^m(cos θ₀), {_FACTORS}",
        _IN_PLANE.says("alpha(moment, 0, 0) = K*(-1)^(n + 1)*(2*m + 1)*F*jn(n, x)/x*Pnm"),
        Verdict.REFUTED,
        note=f"The moduli differ by (2n+1)/(2m+1), which no constant repairs. {_SIGNS}",
        witness=_WITNESS | {"n": "2", "m": "0"},
        corrected="α^rad = −K (2n+1) F j_n(kr₀)/(kr₀) P_n^m(cos θ₀)",
        correction=_for_every_wave(_IN_PLANE, "alpha(moment, 0, 0) = -K*(2*n + 1)*F*jn(n, x)/x*Pnm"),
    ),
    Claim(
        "kuzikova.eq9.radial-beta",
        "β^rad = 0",
        _IN_PLANE.given("overlap: positive").says("beta(moment, 0, 0) = 0"),
        note="An H wave has no radial E.",
    ),
    Claim(
        "kuzikova.eq9.meridional-alpha",
        f"α^mer = K (−1)^n (2n+1)/(n(n+1)) F d(kr j_n(kr))/d(kr) dP_n^m(cos θ)/dθ at (r₀, θ₀), {_FACTORS}",
        _IN_PLANE.says("alpha(0, moment, 0) = K*(-1)^n*(2*n + 1)/(n*(n + 1))*F*dxj(x)*dP"),
        Verdict.REFUTED,
        note=f"A factor 1/(kr₀) is missing: as printed, a dipole at the origin would not radiate. {_SIGNS}",
        witness=_WITNESS | {"n": "1", "m": "1"},
        corrected="α^mer = −K (2n+1)/(n(n+1)) F (1/kr) d(kr j_n(kr))/d(kr) dP_n^m(cos θ)/dθ at (r₀, θ₀)",
        correction=_for_every_wave(_IN_PLANE, "alpha(0, moment, 0) = -K*(2*n + 1)/(n*(n + 1))*F*dxj(x)/x*dP"),
    ),
    Claim(
        "kuzikova.eq9.meridional-beta",
        f"β^mer = K (−1)^(n+1) (2n+1)/(n(n+1)) F j_n(kr₀) P_n^m(cos θ₀)/sin θ₀, {_FACTORS}",
        _IN_PLANE.says("beta(0, moment, 0) = K*(-1)^(n + 1)*(2*n + 1)/(n*(n + 1))*F*jn(n, x)*Pnm/sin(theta)"),
        Verdict.REFUTED,
        note="A factor m is missing, so at m = 0 no sign or scale of β repairs it. The factor j depends on that scale.",
        witness=_WITNESS | {"n": "1", "m": "0"},
        corrected="β^mer = jm K (2n+1)/(n(n+1)) F j_n(kr₀) P_n^m(cos θ₀)/sin θ₀",
        correction=_for_every_wave(
            _IN_PLANE, "beta(0, moment, 0) = I*m*K*(2*n + 1)/(n*(n + 1))*F*jn(n, x)*Pnm/sin(theta)"
        ),
    ),
    Claim(
        "kuzikova.added.azimuthal",
        "Not in the paper: an azimuthal dipole has α = jm K w F Dj_n(kr₀) P_n^m/sin θ₀ and β = K w F j_n(kr₀) "
        "dP_n^m/dθ, with w = (2n+1)/(n(n+1)).",
        _for_every_wave(
            _IN_PLANE,
            "alpha(0, 0, moment) = I*m*K*w*F*dxj(x)/x*Pnm/sin(theta)",
            "beta(0, 0, moment) = K*w*F*jn(n, x)*dP",
        ),
    ),
    Claim(
        "kuzikova.added.position",
        "Not in the paper: a dipole at the azimuth φ₀ has the amplitudes of one at 0, times exp(−jmφ₀).",
        _ANYWHERE.given(
            "overlap: positive",
            **{f"{name}_at(phi)": f"{name}(p_r, p_theta, p_phi)" for name in ("alpha", "beta")},
        ).says("alpha_at(phi) = exp(-I*m*phi)*alpha_at(0)", "beta_at(phi) = exp(-I*m*phi)*beta_at(0)"),
    ),
    Claim(
        "kuzikova.text.planar-antenna",
        "A plane antenna can have φ₀ = 0, and needs no azimuthal dipoles.",
        Setting(("half_turns: integer", "t_x, t_z: real"))
        .using(local_frame)
        .given(phi="half_turns*pi")
        .says("along_phi(t_x, 0, t_z) = 0"),
        note="Its plane must hold the polar axis, and wire beyond that axis has φ₀ = π. The paper's own plane xoy "
        "needs the axes renamed.",
    ),
    Claim(
        "kuzikova.text.inner-expansion",
        "For r < r₀, put h_n for j_n in eq. 9.",
        _for_every_wave(
            _IN_PLANE,
            "alpha_inner(u*moment, v*moment, 0) = -K*F*(u*(2*n + 1)*hn2(n, x)*Pnm + v*w*dxh(x)*dP)/x",
            "beta_inner(u*moment, v*moment, 0) = v*I*m*K*w*F*hn2(n, x)*Pnm/sin(theta)",
        ),
        note="With eq. 9 corrected, and with j_n for h_n in eq. 1. The dipole is u radial and v meridional ones.",
    ),
)
