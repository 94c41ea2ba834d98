"""What the paper says in words: of the size of its matrices, and of a loop beside a dielectric sphere."""

from collections.abc import Callable
from functools import partial

from emproof.derivations.geometry import loop_clearance
from emproof.papers.kuzikova import experiments
from emproof.verify.claims import Claim, Setting
from emproof.verify.verdict import Decision, Verdict

_GEOMETRY = Setting().using(loop_clearance)


def _experiment(name: str, printed: str, run: Callable[[], Decision], note: str, case: experiments.Case) -> Claim:
    check = partial(experiments.compare_routes, case)
    return Claim(f"kuzikova.text.{name}", printed, (), Verdict.SUPPORTED, note=note, computation=run, cross_check=check)


CLAIMS = (
    Claim(
        "kuzikova.text.plane-wave-size",
        "With 100 plane waves along each of two axes, the matrix has the order 10⁴ × 10⁴.",
        Setting().says("100^2 = 10^4"),
        note="For one polarisation.",
    ),
    _experiment(
        "resonance",
        "The radius of 0.263 m makes the loop resonant.",
        experiments.resonance,
        "The paper prints no frequency.",
        experiments.FAR,
    ),
    _experiment(
        "far-oscillation",
        "At a large distance both parts of the impedance oscillate slightly with R (ε = 5).",
        experiments.far_oscillation,
        "The text has R_c once for Rs.",
        experiments.FAR,
    ),
    Claim(
        "kuzikova.text.inside-condition",
        "R < Rs means that the sphere has entered the loop.",
        _GEOMETRY.given("Rs: (0, 1/4]", "share: [0, 1)", r="0.263", a="0.001", R="share*Rs").says("nearest > Rs + a"),
        Verdict.REFUTED,
        note="At the witness R = 0.15 m, and the sphere cuts the wire. With the paper's Rs = 0.1 m the condition is "
        "sufficient, but not necessary.",
        witness={"Rs": "1/5", "share": "3/4"},
        corrected="The sphere lies inside the loop, clear of its wire, exactly when R + Rs < r − a.",
        correction=_GEOMETRY.given("r, Rs, a: positive", "share: [0, 1)", R="share*r").says(
            "nearest - (Rs + a) = (r - a) - (R + Rs)"
        ),
    ),
    _experiment(
        "inside-reactance",
        "Inside the loop the sphere changes the reactance strongly, most of all if it is large or has a large ε.",
        experiments.inside_reactance,
        "Below the sphere's own resonances. The paper's sphere changes it by a few ohms, and the resistance by more.",
        experiments.INSIDE,
    ),
    _experiment(
        "low-frequency-pattern",
        "At low frequency the pattern is a magnetic dipole's: E_φ is round in the loop's plane, and goes as sin θ.",
        experiments.low_frequency_pattern,
        "In the limit kr → 0. At the 19 MHz of fig. 8, the null on the axis is filled to a fifth of the peak.",
        experiments.LOW,
    ),
    _experiment(
        "low-frequency-reactive",
        "At low frequency the impedance is reactive.",
        experiments.low_frequency_reactive,
        "",
        experiments.LOW,
    ),
    _experiment(
        "inductance",
        "The inductance from that impedance is within 0.1 % of a handbook's.",
        experiments.inductance,
        "The paper names neither formula nor frequency. A perfect conductor has L = μ0 r (ln(8r/a) − 2).",
        experiments.LOW,
    ),
    _experiment(
        "few-harmonics",
        "Spherical harmonics give small matrices at little cost in accuracy.",
        experiments.few_harmonics,
        "If the sphere keeps clear of the wire: the terms fall as (Rs/d)^(2n), with d from its centre to the wire.",
        experiments.INSIDE,
    ),
)
