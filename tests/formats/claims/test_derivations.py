"""Claim files of format 2."""

from pathlib import Path

import pytest

from emproof.formats.claims import read_claims
from emproof.papers.catalogue import EXPERIMENTS
from emproof.verify import InputError, check

FROZEN = Path(__file__).parents[1] / "frozen" / "format2.claims.toml"


def written(folder, text):
    (path := folder / "notes.claims.toml").write_text(f"format = 2\n{text}", encoding="utf-8")
    return path


def derivation(*steps, name="d", more=""):
    return (
        f"[[derivation]]\nid = '{name}'\n{more}\nsteps = [\n"
        + "".join(f"{{ why = 'so', {step} }},\n" for step in steps)
        + "]\n"
    )


def claim(statement, more="uses = ['d']", name="c"):
    return f"[[claim]]\nid = '{name}'\nstatement = '{statement}'\n{more}\n"


def only_result(folder, text):
    (result,) = check(written(folder, text))[0].results
    return result


def test_format_2_opens_whole():
    (audit,) = check(FROZEN)
    reflection, transmission, _, remark = audit.results
    assert [each.decision.verdict for each in audit.results] == ["proved", "refuted", "proved", "noted"]
    assert audit
    assert {"a lossless line", "the telegrapher's equations"} <= set(reflection.decision.rests_on)
    assert transmission.decision.witness == {"RL": "7", "Z0": "3"}
    assert reflection.cross_check.residual < 1e-12
    assert (transmission.claim.section, remark.claim.section) == ("The load", "From a derivation in Python")


def test_show_and_report_print_the_steps(emproof, tmp_path):
    shown = emproof("show", f"{FROZEN}::reflection", "--json").json["derivations"][0]["steps"]
    assert [step["kind"] for step in shown] == ["solve", "let", "statement", "derive"]
    assert shown[3]["statement"] == "mean = integrate(U, (s, 0, 2*pi)) = 0"
    assert emproof("report", str(FROZEN), "--out", str(tmp_path), "--format", "md,html,tex").code == 0
    assert all(
        "Voltage and current are continuous" in (tmp_path / f"format2.{kind}").read_text()
        for kind in ("md", "html", "tex")
    )


@pytest.mark.parametrize("rest", ["", claim("1 + 1 = 2"), claim("x = 1", "uses = ['d']\nexpect = 'undecided'")])
def test_a_false_step_fails_the_run_and_is_named(tmp_path, emproof, rest):
    run = emproof("check", str(written(tmp_path, derivation("statement = 'x^2 = x'") + rest)))
    assert run.code == 1
    assert "step 1 'so' is refuted" in run.out


@pytest.mark.parametrize(
    ("where", "equations", "unknowns", "statement", "verdict"),
    [
        ("'a: positive', 'u: positive'", "'u^2 = a'", "'u'", "u = sqrt(a)", "proved"),
        ("'Z: positive'", "'Z = (1 + G)/(1 - G)'", "'G'", "G = (Z - 1)/(Z + 1)", "proved"),
        ("", "'u + v = 3', 'u - v = 1', '2*u = 4'", "'u', 'v'", "u*v = 2", "proved"),
        ("'x, y, z: cartesian'", "'u*hat(x) + v*hat(y) = [2, 3, 0]'", "'u', 'v'", "u*v = 6", "proved"),
        ("'a: positive'", "'u^2 = a'", "'u'", "u^2 = a", "undecided"),  # two solutions
        ("'u: real'", "'sin(u) = 0'", "'u'", "u*(u - pi) = 0", "undecided"),
        ("", "'u + v = 1', '2*u + 2*v = 2'", "'u', 'v'", "u + v = 1", "undecided"),
        ("", "'u = 1', 'u = 2'", "'u'", "u = 1", "undecided"),
        ("'a: real', 'u: positive'", "'u = a - 37'", "'u'", "u = a - 37", "undecided"),  # it leaves its span
        ("'l: positive', 'u: (0, l)'", "'u = 2*l'", "'u'", "u = 2*l", "undecided"),
        ("'l: positive', 'u: (0, l)'", "'2*u = l'", "'u'", "u = l/2", "proved"),
        ("'a: real'", "'(abs(a) - a)*u = abs(a) - a'", "'u'", "u = 1", "undecided"),  # not unique for a > 0
    ],
)
def test_a_solution_counts_only_if_it_is_the_only_one(tmp_path, where, equations, unknowns, statement, verdict):
    text = f"where = [{where}]\n" + derivation(f"solve = [{equations}], for = [{unknowns}]") + claim(statement)
    assert only_result(tmp_path, text).decision.verdict == verdict


def test_where_a_solution_is_not_unique_is_named(tmp_path):
    result = only_result(tmp_path, derivation("solve = ['a*u = a'], for = ['u']") + claim("u + 1 = 2"))
    assert (result.decision.verdict, result.decision.poles) == ("proved", ("a = 0",))


@pytest.mark.parametrize("more", ["definitions = { a = '0' }", "where = ['a = 0']", "where = ['a: [0, 0]']"])
def test_a_claim_that_lies_on_a_pole_of_the_solution_is_not_proved(tmp_path, more):
    solved = derivation("solve = ['a*u = a'], for = ['u']")
    assert only_result(tmp_path, solved + claim("u = 1", f"uses = ['d']\n{more}")).decision.verdict == "undecided"
    assert only_result(tmp_path, solved + claim("u = 1", f"uses = ['d']\n{more.replace('0', '2')}"))


def test_a_wider_claim_cannot_lean_on_a_narrower_step(tmp_path):
    solved = derivation("solve = ['u*a = abs(a)'], for = ['u']", more="where = ['a: positive', 'u: positive']")
    assert not only_result(tmp_path, solved + claim("u^2 = 1", "uses = ['d']\nwhere = ['a: real']")).decision
    derived = derivation("derive = 'g = diff(abs(a), a)'", more="where = ['a: positive']")
    assert (
        only_result(tmp_path, derived + claim("g = 1", "uses = ['d']\nwhere = ['a: real']")).decision.verdict
        == "refuted"
    )


def test_a_false_step_is_named_whole(tmp_path):
    result = only_result(tmp_path, derivation("statement = '1 = 2'", more="title = 'Eq. 5'"))
    assert result.failure == "in the derivation 'Eq. 5', step 1 'so' is refuted"


def test_the_assumptions_of_unrelated_derivations_hold_together(tmp_path):
    text = derivation(more="where = ['x: positive']") + derivation(name="e", more="where = ['x: (-1, 1)']")
    assert only_result(tmp_path, text + claim("x^2 < x", "uses = ['d', 'e']"))


def test_one_run_names_every_fault(tmp_path):
    text = (
        derivation("statement = 'sin(x = 1'", "statement = 'x = 1/0'")
        + claim("1 +", name="a")
        + claim("foo(x) = 1", name="b")
    )
    with pytest.raises(InputError) as refusal:
        read_claims(written(tmp_path, text))
    assert [f"line {line}:" in str(refusal.value) for line in (6, 7, 11, 15)] == [True] * 4


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (claim("x = x", "uses = ['line_feild']"), "did you mean line_field"),
        (claim("x = x", "uses = ['os.system']"), "no derivation os.system"),
        (claim("x = x", "experiment = 'os.getcwd'"), "no experiment"),
        (derivation(more="uses = ['e']") + derivation(name="e", more="uses = ['d']"), "circle: d -> e -> d"),
        (derivation("let = 'a = 1'", "let = 'a = 2'"), "a is defined already"),
        (
            derivation("let = 'a = 1'") + derivation("let = 'a = 2'", name="e") + claim("a = 1", "uses = ['d', 'e']"),
            "both define a",
        ),
        (
            derivation("let = 'a = 1'") + claim("a = 2", "uses = ['d']\ndefinitions = { a = '2' }"),
            "d defines a already",
        ),
        (derivation("let = 'a = 1', statement = 'a = 1'"), "exactly one of"),
        (derivation("statement = '1 = 1'") + "[[claim]]\nid = 'c'\nuses = ['d']\nstatement = ['']", "no statement"),
        (derivation("statement = '1 = 1'") + "[[claim]]\nid = 'c'\nuses = ['d']\nlatex = ' '", "no statement"),
        (derivation("solve = ['u = 1']"), "names its unknowns"),
        (derivation("solve = ['u < 1'], for = ['u']"), "takes equations"),
        ("[[derivation]]\nid = 'd'\nsteps = [{ let = 'a = 1' }]", "no reason"),
        (claim("x = 1", "expect = 'refuted'\nwitness = { x = 'y' }"), "a constant"),
    ],
)
def test_refusals(tmp_path, text, cause):
    with pytest.raises(InputError, match=rf"line \d+: .*{cause}"):
        read_claims(written(tmp_path, text))


def test_format_1_has_none_of_the_new_keys(tmp_path):
    (path := tmp_path / "old.toml").write_text("format = 1\n" + derivation())
    with pytest.raises(InputError, match="needs format = 2"):
        read_claims(path)


def test_experiments_are_named(tmp_path):
    text = "[[claim]]\nid = 'a'\nexperiment = 'hess.side_lobes'\ncross_check = 'zhao.dark_origin'\nexpect = 'supported'"
    result = only_result(tmp_path, text)
    assert (result.decision.verdict, result.failure) == ("supported", None)
    assert result.cross_check.reason.startswith("An experiment beside the statement")
    assert "kuzikova.far" in EXPERIMENTS.cross_checks
