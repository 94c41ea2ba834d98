"""What the verdicts on the spherical waves and the cascade rest on, and that their cross-checks can fail."""

import pickle
from dataclasses import replace

import pytest

from emproof import papers
from emproof.derivations.waves.riccati import raising_step
from emproof.verify import Decision, Verdict
from emproof.verify.claims import Assertion
from emproof.verify.claims.running import check_claim, check_derivation
from emproof.verify.claims.settings import question
from emproof.verify.claims.steps import in_doubles
from emproof.verify.functions.expand import expand
from emproof.verify.language.statement import Statement


def claim(claim_id):
    return papers.load(claim_id.partition(".")[0]).select(claim_id).claims[0]


def edited(claim_id, old, new):
    original = claim(claim_id)
    return replace(
        original, statements=tuple(replace(one, text=one.text.replace(old, new)) for one in original.statements)
    )


@pytest.mark.parametrize(
    ("claim_id", "values"),
    [
        ("zhao.eq11", "201.06193, the right side is 100.53096"),  # 64π and 32π
        ("zhao.eq12", "is 2, the right side is 1"),
        ("zhao.eq23.a", "is 1, the right side is 2"),
        ("zhao.eq26", "is 1, the right side is 0.5"),
        ("zhao.eq35.a", "0.84801822 - 0.47746483j"),  # 1 - 3/(2π²) - 3j/(2π)
    ],
)
def test_the_integrals_differ_at_the_witness(claim_id, values):
    assert values in check_claim(replace(claim(claim_id), correction=(), cross_check=None)).decision.detail


def test_the_wronskian_is_not_taken_from_the_prover():
    decisions = (check_claim(claim("foundations.psi.wronskian")).decision, *check_derivation(raising_step))
    assert {decision.verdict for decision in decisions} == {Verdict.PROVED}
    assert not any("Wronskian" in lemma for decision in decisions for lemma in decision.rests_on)


def test_a_wrong_order_in_the_cascade_fails_both_views():
    result = check_claim(edited("kuzikova.eq8.sr", "S_A*S_B", "S_B*S_A"))
    assert result.decision.verdict is Verdict.REFUTED
    assert result.decision.doubles.gap > 0.05


@pytest.mark.parametrize(
    ("claim_id", "name", "wrong"),
    [
        ("zhao.eq28", "radial_TE(t)", "1"),
        ("zhao.eq7", "Y_phi", "m*Y"),
        ("kuzikova.added.azimuthal", "work_M(a, b)", "1"),
        ("kuzikova.eq11.e", "top_E", "j"),
    ],
)
def test_the_cross_check_notices_a_wrong_derivation(claim_id, name, wrong):
    sound = claim(claim_id)
    # As a wrong derivation would give it, and a prover that follows it: the routes must not go along.
    for assertion in sound.statements:
        posed = question(Assertion(assertion.text, assertion.setting.given(**{name: wrong})))
        for link in posed.statements:
            for side in (link.left, link.right):
                tautology = replace(posed, statements=(Statement("=", side, expand(side, posed.definitions)),))
                if not in_doubles(assertion.setting, tautology, Decision(Verdict.PROVED, "a wrong derivation")):
                    return
    pytest.fail("no route disagrees")


@pytest.mark.parametrize("name", ["zhao", "kuzikova"])
def test_claims_can_be_sent_to_a_worker(name):
    assert pickle.loads(pickle.dumps(papers.load(name))).ids == papers.load(name).ids
