import os
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest
import sympy as sp

from emproof import verify
from emproof.derivations.steps import Derivation, Step, let
from emproof.verify.claims import Claim, Setting
from emproof.verify.claims.running import check_claims
from emproof.verify.verdict import Decision, Verdict

x = sp.Symbol("x")
REAL = Setting(("x: real",))
TRUE = Claim("true", statements=REAL.says("x^2 >= 0"))


def sound():
    steps = (let("name", {"f": x**2}), Step("square", sp.Symbol("f"), x * x))
    return Derivation("sound", ("x: real",), steps, rests_on=("a lemma",))


def faulty():
    return Derivation("faulty", ("x: real",), (Step("slip", sp.Abs(x), x), let("name", {"g": x})), builds_on=(sound,))


def worker_id():
    return Decision(Verdict.PROVED, "none", str(os.getpid()))


def check(*claims, **options):
    return {result.claim.id: result for result in check_claims(claims, **options)}


def test_a_claim_inherits_the_lemmas_of_its_derivations():
    result = check(Claim("a", statements=REAL.using(sound).says("f >= 0")))["a"]
    assert (result.decision.verdict, result.decision.rests_on, result.failure) == ("proved", ("a lemma",), None)


@pytest.mark.parametrize("statement", ["g = x", "g = 2*x"])
def test_no_verdict_stands_on_a_false_step(statement):
    decision = check(Claim("a", statements=REAL.using(faulty).says(statement)))["a"].decision
    assert decision.verdict == "undecided"
    assert "'slip' is refuted" in decision.detail


@pytest.mark.parametrize("computation", [lambda: 1 / 0, lambda: os._exit(9)], ids=["exception", "exit"])
def test_a_crash_fails_that_claim_alone(computation):
    results = check(Claim("crash", computation=computation, expected=Verdict.UNDECIDED), TRUE)
    assert results["crash"].failure.startswith("crashed")
    assert results["true"].failure is None


def test_past_its_time_limit_a_claim_is_undecided():
    decision = check(Claim("slow", computation=lambda: time.sleep(60)), seconds=0.2)["slow"].decision
    assert decision.verdict == "undecided"
    assert "time limit" in decision.detail


def test_neither_the_expected_verdict_nor_a_given_witness_decides():
    claims = (
        replace(TRUE, expected=Verdict.REFUTED, witness={"x": "1"}),
        Claim("outside", statements=Setting(("x: positive",)).says("abs(x) = x"), witness={"x": "-1"}),
    )
    results = check(*claims)
    assert [result.decision.verdict for result in results.values()] == ["proved", "proved"]
    assert "refuted was expected" in results["true"].failure


def test_a_correction_must_be_proved():
    claim = Claim("a", "", REAL.says("x = 1"), Verdict.REFUTED, correction=REAL.says("x = 2"))
    assert check(claim)["a"].failure == "its correction is refuted"


def test_results_do_not_depend_on_the_executor():
    claims = (TRUE, Claim("b", expected=Verdict.NOTED), Claim("c", statements=REAL.using(sound).says("f = x")))
    with ThreadPoolExecutor(1) as executor:
        assert check(*claims, executor=executor) == check(*claims)


def test_a_change_of_variables_reaches_into_every_formula():
    setting = REAL.using(sound).given("t: positive", x="sqrt(t)")
    assert check(Claim("a", statements=setting.says("f = t")))["a"].decision.verdict == "proved"


def test_check_takes_paths_and_ids_and_is_true_only_if_all_is_as_expected(tmp_path):
    path = tmp_path / "notes.claims.toml"
    path.write_text("[[claim]]\nid = 'good'\nstatement = '1 < 2'\n[[claim]]\nid = 'bad'\nstatement = '2 < 1'\n")
    audits = verify.check(path)
    assert not audits
    assert [bool(result) for result in audits[0].results] == [True, False]
    assert verify.check(f"{path}::good")


def test_one_worker_serves_many_claims():
    claims = [Claim(name, computation=worker_id) for name in "abc"]
    assert len({result.decision.detail for result in check_claims(claims)}) == 1
