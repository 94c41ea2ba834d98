"""Case II, dipoles of any length: eq. 17 and 18, the gain and the lobes."""

from emproof.papers.hess import experiments
from emproof.papers.hess.settings import ANYWHERE, PLANE, POLAR, POWER, RESONANT_PLANE, prolate
from emproof.verify.claims import Claim
from emproof.verify.verdict import Verdict

_TERMS = PLANE.given(a_E="rho/r1", a_H="1", c="cos(beta*(r1 - rho))")
_ALONG_WIRE = PLANE.given("t: (0, 1)", z="l*t")
_FIVE_EIGHTHS = prolate(PLANE).given(l="5/8", v="1/5")
_SLOPES = POLAR.given(
    **{"slope(theta)": "diff(lobe(cos(theta))/sin(theta), theta)", "slope_H(theta)": "diff(lobe(cos(theta)), theta)"}
)
_CURRENT_PEAK = _SLOPES.given("m: integer [2, oo)", l="(2*m - 1)/4", peak="acos(2/(2*m - 1))")
_RISING = POWER.given("l: (0, 0.634]").says("G = dipole_gain(l)", "diff(dipole_gain(l), l) > 0")
_FEED_H = PLANE.given("l: (0, 1/2]").says("limit(N_H, rho, 0) = sin(beta*l)/(1 - cos(beta*l)) = cot(pi*l)")
_FEED_H += PLANE.says("limit(N_H, rho, 0) = abs(cot(pi*l))")

CLAIMS = (
    Claim(
        "hess.eq17a",
        "N(z = 0) = √(a² + b² − 2abc)/(1 − b)",
        _TERMS.says("N_E = sqrt(a_E^2 + b^2 - 2*a_E*b*c)/(1 - b)", "N_H = sqrt(a_H^2 + b^2 - 2*a_H*b*c)/(1 - b)"),
    ),
    Claim("hess.eq17b", "a_E = sin ϑ1 = ρ/r1", PLANE.says("rho*abs(E_z1 + E_z2)/(2*K) = sin(theta1) = rho/r1")),
    Claim("hess.eq17c", "a_H = 1", PLANE.says("rho*Z0*abs(H_phi1 + H_phi2)/(2*K) = 1")),
    Claim("hess.eq17d", "b = cos βl", PLANE.says("E_z3/(2*I*K*g3) = -Z0*H_phi3/(2*I*K*g3) = cos(beta*l)")),
    Claim(
        "hess.eq17e",
        "c = cos Φ = cos β(r1 − ρ)",
        PLANE.says("re(H_phi1/abs(H_phi1)/(I*rho*g3)) = cos(beta*(r1 - rho))"),
        note="This Φ, between an end and the feed, is not the Φ of eq. 4.",
    ),
    Claim(
        "hess.eq18a",
        "N_E0 = cos βl/(1 − cos βl)",
        PLANE.given("l: (0, 1/4]").says("limit(N_E, rho, 0) = cos(beta*l)/(1 - cos(beta*l))")
        + PLANE.says("limit(N_E, rho, 0) = abs(b)/(1 - b)"),
        note="As printed it needs cos βl ≥ 0; with a modulus it holds for any length.",
    ),
    Claim(
        "hess.eq18b",
        "N_E0 = sin βl/(1 − cos βl) = cot(πl/λ)",
        PLANE.given("l: (0, 1/2]").says("limit(N_E, rho, 0) = sin(beta*l)/(1 - cos(beta*l)) = cot(pi*l)"),
        Verdict.REFUTED,
        witness={"l": "1/4", "Z0": "120*pi"},
        corrected="N_H0 = sin βl/(1 − cos βl) = cot(πl/λ)",
        correction=_FEED_H,
        note="The label should be N_H0, as the next lines of the paper assume.",
    ),
    Claim(
        "hess.eq18b.corrected",
        "N_H0 = sin βl/(1 − cos βl) = cot(πl/λ)",
        _FEED_H,
        note="Beyond l = λ/2 it needs a modulus.",
    ),
    Claim(
        "hess.text.ends",
        "Along the wire N_H and N_E are sinusoidal; at its ends N_H is zero and N_E has a maximum.",
        _ALONG_WIRE.says(
            "limit(N_H, rho, 0) = abs(sin(beta*(l - z)))/(1 - b)", "limit(N_E, rho, 0) = abs(cos(beta*(l - z)))/(1 - b)"
        ),
    ),
    Claim(
        "hess.text.kink",
        "Off resonance the current has a kink at the feed.",
        ANYWHERE.given("s: real").says(
            "limit(diff(current(s), s), s, 0, '+') - limit(diff(current(s), s), s, 0, '-') = -2*beta*b"
        ),
    ),
    Claim("hess.text.gain-short", "G = 1.5 for a very short dipole.", POWER.says("limit(G, l, 0) = 1.5")),
    Claim("hess.text.gain-half-wave", "G = 1.64 for L = λ/2.", POWER.given(l="1/4").says("G ~ 1.64")),
    Claim("hess.text.gain-full-wave", "G = 2.41 for L = λ.", POWER.given(l="1/2").says("G ~ 2.41")),
    Claim("hess.text.gain-rises", "G rises steadily with frequency up to its maximum.", _RISING),
    Claim(
        "hess.text.new-lobes",
        "Above L = λ the current reverses at the feed, and two lobes appear next to the axis.",
        POLAR.given("l: (1/2, 1)", "t: (0, 1)", null="1/l - 1").says(
            "current(0) < 0 < null < 1",
            "lobe(null) = lobe(-null) = 0",
            "lobe(null + t*(1 - null)) = -2*sin(pi*t*(2*l - 1))*sin(pi*(1 - t)*(2*l - 1)) < 0",
        )
        + POLAR.given("l: (0, 1/2]", "x: (-1, 1)").says("lobe(x) = 2*sin(pi*l*(1 + x))*sin(pi*l*(1 - x)) > 0"),
        note="Up to L = λ the pattern has no null off the axis.",
    ),
    Claim(
        "hess.text.gain-maximum-place",
        "The gain is largest a little above l = 5λ/8, and then falls quickly.",
        _RISING
        + POWER.given("l: [0.635, 1)").says("G = dipole_gain(l)", "diff(dipole_gain(l), l) < 0")
        + POWER.given(l="3/4").says("G ~ 1.1375"),
    ),
    Claim(
        "hess.text.gain-maximum",
        "The largest gain is about 3.2.",
        POWER.given("l: (0, 1)").says("G <= 3.25"),
        Verdict.REFUTED,
        witness={"l": "5/8"},
        corrected="The largest gain is about 3.3: it lies between 3.295 and 3.296.",
        correction=POWER.given("l: (0, 1]").says("G = dipole_gain(l) < 3.296")
        + POWER.given(l="0.6345").says("G > 3.295"),
        note="A maximum that rounds to 3.2 could not pass 3.25.",
    ),
    Claim(
        "hess.text.side-lobes",
        "With more length the side lobes grow, widen and turn towards broadside.",
        POLAR.says("F = 2*sin(pi*l*(1 + cos(theta)))*sin(pi*l*(1 - cos(theta)))/sin(theta)"),
        Verdict.SUPPORTED,
        computation=experiments.side_lobes,
        note="For λ/2 < l < λ, with sizes relative to the broadside lobe.",
    ),
    Claim(
        "hess.text.main-lobe-vanishes",
        "There is no main lobe when L is a multiple of 2λ.",
        POLAR.given("n: natural", l="n", theta="pi/2").says("F = 0"),
    ),
    Claim(
        "hess.text.lobe-angles",
        "For resonant dipoles the maxima of the pattern lie at the angles that eq. 8 and 10 give.",
        _CURRENT_PEAK.says("slope(peak) = 0"),
        Verdict.REFUTED,
        witness={"m": "2"},
        corrected="Those angles are the maxima of N_H = |C| sin ϑ. For m = 2 the lobe peaks at 42.56°, not at 48.19°.",
        correction=_CURRENT_PEAK.says("slope_H(peak) = 0", "abs(lobe(cos(peak))) = 1")
        + _SLOPES.given(l="3/4").says("slope(42.555*pi/180) < 0 < slope(42.565*pi/180)", "acos(2/3)*180/pi ~ 48.19"),
        note="The factor 1/sin ϑ moves every peak but the broadside one.",
    ),
    Claim(
        "hess.text.null-angles",
        "The nulls of the pattern lie at the angles that eq. 8 and 10 give, and only for resonant dipoles.",
        POLAR.given("m: natural", "v: [0, 1)", l="(2*m - 1)/4").says("abs(lobe(v)) = abs(current(l*v))")
        + POLAR.given("l: (1/2, oo)").says("current(l - 1/2) = 0", "lobe(1 - 1/(2*l)) = -2*b"),
        note="The first inner zero of the current meets a null only if cos βl = 0.",
    ),
    Claim(
        "hess.text.nulls-fill",
        "Off resonance the zeros of N_H on the wire fill in with distance.",
        prolate(PLANE)
        .given("l: (1/2, 1)", v="1 - 1/(2*l)")
        .says("limit(N_H, u, 1) = 0", "limit(N_H, u, oo) = 2*abs(b)/(1 - b)")
        + _FIVE_EIGHTHS.given(u="1.1").says("N_H ~ 0.317")
        + _FIVE_EIGHTHS.given(u="1.5").says("N_H ~ 0.625"),
    ),
    Claim(
        "hess.text.hyperbolic-only-resonant",
        "Only resonant dipoles carry the shape of the current along hyperbolas.",
        PLANE.says("limit(N_H, rho, 0)^2 - limit(N_H, rho, oo)^2 = 2*b/(1 - b)"),
        note="Already in the feed plane N_H changes, unless cos βl = 0.",
    ),
    Claim("hess.text.plane-e-rho", "In the plane z = 0, E_ρ = 0.", PLANE.says("E_rho1 = -E_rho2", "E_rho = 0")),
    Claim(
        "hess.text.plane-resonant",
        "With b = 0, eq. 17a gives N_E = a_E and N_H = 1.",
        RESONANT_PLANE.says("N_E = rho/r1", "N_H = 1"),
    ),
    Claim(
        "hess.text.plane-far-limit",
        "In the plane z = 0, N_E and N_H tend to 1 far away.",
        PLANE.says("limit(N_E, rho, oo) = limit(N_H, rho, oo) = 1"),
    ),
    Claim(
        "hess.text.threshold-quarter",
        "For l < λ/4, N_H0 > 1.",
        PLANE.given("l: (0, 1/4)").says("limit(N_H, rho, 0) = cot(pi*l) > 1"),
    ),
    Claim(
        "hess.text.threshold-sixth",
        "For l < λ/6, N_E0 > 1.",
        PLANE.given("l: (0, 1/6)").says("limit(N_E, rho, 0) = b/(1 - b) > 1"),
    ),
    Claim(
        "hess.text.threshold-eighth",
        "For l < λ/8, N_E0 > N_H0.",
        PLANE.given("l: (0, 1/8)").says("limit(N_E, rho, 0) - limit(N_H, rho, 0) = (b - sin(beta*l))/(1 - b) > 0"),
    ),
    Claim(
        "hess.text.mirror",
        "N_E0 and N_H0 are symmetric about l = λ/2.",
        PLANE.given("l: (0, 1)").says(
            "limit(N_E_at(1 - l, rho, 0), rho, 0) = limit(N_E, rho, 0)",
            "limit(N_H_at(1 - l, rho, 0), rho, 0) = limit(N_H, rho, 0)",
        ),
    ),
    Claim(
        "hess.text.short-h-underestimated",
        "For L < λ/2 the far-field formula gives too small an H.",
        PLANE.given("l: (0, 1/4)", "t: (0, 1)", rho="l*(1 - t^2)/(2*t)").says(
            "N_H^2 - 1 = 2*b*(1 - cos(beta*l*t))/(1 - b)^2 > 0"
        ),
        note="In the feed plane. As t = (r1 − ρ)/l falls from 1 to 0, ρ takes every positive value.",
    ),
)
