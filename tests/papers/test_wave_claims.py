"""What the verdicts on the spherical waves and the cascade rest on, and that they can fail."""

import shutil
from dataclasses import replace
from math import factorial, pi, sqrt
from pathlib import Path

import numpy as np
import pytest

from emproof import papers
from emproof.formats.claims import claims_in
from emproof.numerics import mutual_energy as fields
from emproof.numerics.geometry import spherical_frame
from emproof.numerics.waves import Dipole
from emproof.papers.catalogue import EXPERIMENTS
from emproof.verify import Verdict, prove
from emproof.verify.claims import Assertion
from emproof.verify.claims.running import check_claim
from emproof.verify.claims.settings import decide_assertion, with_dependencies


def claim(claim_id):
    return papers.load(claim_id.partition(".")[0]).select(claim_id).claims[0]


def edited(claim_id, old, new):
    original = claim(claim_id)
    assert old in original.statements[0].text
    return replace(
        original, statements=tuple(replace(one, text=one.text.replace(old, new)) for one in original.statements)
    )


@pytest.mark.parametrize(
    ("claim_id", "values"),
    [
        ("zhao.eq11", "201.06193, the right side is 100.53096"),  # 64π and 32π
        ("zhao.eq23.a", "is 1, the right side is 2"),
        ("zhao.eq26", "is 1, the right side is 0.5"),
        ("zhao.eq35.a", "0.84801822 - 0.47746483j"),  # 1 - 3/(2π²) - 3j/(2π)
    ],
)
def test_the_integrals_differ_at_the_witness(claim_id, values):
    assert values in check_claim(replace(claim(claim_id), correction=(), cross_check=None)).decision.detail


def test_a_wrong_order_in_the_cascade_fails_both_views():
    result = check_claim(edited("kuzikova.eq8.s0", "S_B*SR", "SR*S_B"))
    assert result.decision.verdict is Verdict.REFUTED
    assert result.decision.doubles.gap > 0.01


@pytest.mark.parametrize(("flux", "factor"), [("F_M", "(1 + cos(theta)^2)"), ("F_x", "cos(theta)")])
def test_orthogonality_is_lost_with_another_integrand(flux, factor, tmp_path):
    """A step that defined its right side from its left one would hold for any integrand."""
    folder = shutil.copytree(Path(papers.__file__).parent / "zhao", tmp_path / "zhao")
    text = (folder / "waves.toml").read_text(encoding="utf-8")
    (folder / "waves.toml").write_text(text.replace(f'"{flux} = r^2', f'"{flux} = {factor}*r^2'), encoding="utf-8")
    (mutated,) = claims_in(folder / "zhao.claims.toml", EXPERIMENTS, is_tested=True).select("zhao.eq16").claims
    steps = (step for derivation in with_dependencies(mutated.derivations) for step in derivation.steps)
    (step,) = (step for step in steps if step.statements and step.statements[0].startswith(flux))
    assert decide_assertion(Assertion(step.statements[0], step.setting)).verdict is Verdict.REFUTED


def test_hypotheses_are_solved_beside_a_conjugate():
    where = ["F, G: vector field", "c: complex", "curl(F) = conjugate(c)*G"]
    assert prove("dot(conjugate(curl(F)), F) = c*dot(conjugate(G), F)", where, doubles=False)
    assert not prove("dot(conjugate(curl(F)), F) = conjugate(c)*dot(conjugate(G), F)", where, doubles=False)


@pytest.mark.parametrize(("name", "kind"), [("alpha", "TM"), ("beta", "TE"), ("alpha_in", "TM"), ("beta_in", "TE")])
def test_the_amplitudes_are_those_of_a_dipoles_exact_field(name, kind):
    """By projecting its electric field on one wave, which uses neither the theorem nor the products of the waves."""
    n, m, r, theta, phi, moment = 2, -1, 3, 1, 2, (1, 2, -3)
    is_inner, ratio = name.endswith("_in"), factorial(n - m) // factorial(n + m)
    frame, surface = spherical_frame(theta, phi), fields.sphere(r / 2 if is_inner else 2 * r)
    field = fields.radiated_by(Dipole(r * frame[0], moment @ frame), 1, 1)(surface.points)[0]
    wave = fields.spherical_wave(kind, n, m, 1, (1, 0 if is_inner else 1), 1)(surface.points)[0]
    tangential = (wave - np.sum(wave * surface.frame[0], axis=-1, keepdims=True) * surface.frame[0]).conj()
    scale = sqrt((2 * n + 1) * ratio / (8 * pi * n * (n + 1)))  # of Zhao's wave over Kuzikova's
    projected = scale * fields.integral(surface, field, tangential) / fields.integral(surface, wave, tangential)

    setting = claim("kuzikova.added.position").statements[0].setting
    at_dipole = setting.given(f"r = {r}", f"theta = {theta}", n=str(n), m=str(m), F=str(ratio), k="1", eta="1")
    number = f"({projected.real:.12f} + ({projected.imag:.12f})*I)"
    assert decide_assertion(Assertion(f"abs({name}(1, 2, -3, {phi})/{number} - 1) < 1e-6", at_dipole))
