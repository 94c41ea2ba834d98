import json
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import pytest

from emproof import papers, verify
from emproof.papers.targets import resolve
from emproof.verify import Verdict
from emproof.verify.claims import Claim, ClaimSet, CrossCheck, Setting, running

EXAMPLE = Path(__file__).parents[2] / "examples" / "dipoles.claims.toml"


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(name="notes.toml", **statements):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text("".join(f"[[claim]]\nid = '{key}'\nstatement = {text}\n" for key, text in statements.items()))
    return name


def ids(*targets):
    return [claim.id for subject in resolve(targets) for claim in subject.claims]


def test_targets_keep_their_order_and_come_once():
    write(b="'1 = 1'", a="'2 = 2'")
    assert ids("hess.eq5", "notes.toml", "hess.eq4", "hess.eq5", "./notes.toml::a") == [
        "hess.eq5",
        "b",
        "a",
        "hess.eq4",
    ]
    assert ids("notes.toml::a") == ids("notes.toml", "a") == ["a"]
    assert ids("hess.eq18b") == ["hess.eq18b"]
    assert ids("hess.eq2") == ["hess.eq2a", "hess.eq2b"]
    assert ids("hess.text") == [key for key in ids("hess") if key.startswith("hess.text.")]


def test_files_of_one_name_stay_apart():
    for name in ("a/n.claims.toml", "b/n.claims.toml", ".venv/m.claims.toml"):
        write(name, x="'1 = 1'")
    assert [subject.name for subject in resolve(["."])] == ["a/n.claims.toml", "b/n.claims.toml"]


@pytest.mark.parametrize(
    ("args", "message"),
    [
        (["hess.eq999"], "hess.eq999; did you mean hess.eq9"),
        (["hes"], "did you mean hess"),
        (["absent.toml"], "absent.toml"),
        (["."], "holds no"),
        ([f"{EXAMPLE}::feed-curent"], "did you mean feed-current"),
        ([EXAMPLE, "--timeout", 0], "time limit"),
        ([EXAMPLE, "--update-baseline"], "needs --baseline"),
        ([EXAMPLE, "--baseline", "b.json"], "add --update-baseline"),
    ],
)
def test_refusals(emproof, args, message):
    run = emproof("check", *args)
    assert (run.code, run.out) == (2, "")
    assert message in run.err


def test_a_misprint_comes_with_its_correction(emproof, monkeypatch):
    false, true = Setting().given("x: real").says("cos(2*x) = 1 - sin(x)^2", "cos(2*x) = 1 - 2*sin(x)^2")
    slip = Claim(
        "hess.slip", "cos 2x = cos² x", (false,), Verdict.REFUTED, corrected="1 − 2 sin² x", correction=(true,)
    )
    monkeypatch.setattr(papers, "load", lambda name: ClaimSet(name, name, (slip,)))
    (claim,) = emproof("check", "hess", "--json").json["claims"]
    assert (claim["verdict"], claim["expected"], claim["failure"]) == ("refuted", "refuted", None)
    assert claim["witness"]
    assert claim["cross_check"] <= claim["tolerance"]
    run = emproof("check", "hess")
    assert run.code == 0
    assert "hess.slip is false as transcribed" in run.out
    assert claim["correction"] in run.out


def test_a_users_false_claim_fails_with_a_repair(emproof):
    run = emproof("check", write(good="'1 < 2'", bad="'pi ~ 3.15'"), "--json", "--junit", "junit.xml")
    assert run.code == 1
    assert [(claim["id"], claim.get("correction")) for claim in run.json["claims"]] == [
        ("good", None),
        ("bad", "pi ~ 3.14"),
    ]
    suite = ElementTree.parse("junit.xml").find("testsuite")
    assert (suite.get("tests"), suite.get("failures")) == ("2", "1")
    assert "pi ~ 3.14" in suite.find("testcase[@name='bad']/failure").text


def test_out_of_time_is_unsettled(emproof):
    run = emproof("check", write(a="'sin(x)^2 + cos(x)^2 = 1'"), "--timeout", 1e-6)
    assert run.code == 3
    assert "time limit" in run.out


def test_a_crash_and_a_disagreement_fail_and_stop_nothing(emproof, monkeypatch):
    true = Claim("zhao.true", statements=Setting().says("1 = 1"))
    claims = (
        Claim("zhao.crash", computation=lambda: 1 / 0),
        replace(true, id="zhao.off", cross_check=lambda: CrossCheck(float("nan"), 1e-9, "")),
        true,
    )
    monkeypatch.setattr(papers, "load", lambda name: ClaimSet(name, name, claims))
    run = emproof("check", "zhao", "--json", "--junit", "junit.xml")
    assert [bool(claim["failure"]) for claim in run.json["claims"]] == [True, True, False]
    assert [len(ElementTree.parse("junit.xml").findall(f".//{tag}")) for tag in ("error", "failure")] == [1, 1]
    assert (emproof("check", "zhao.crash").code, emproof("check", "zhao.off").code) == (3, 1)
    assert emproof("report", "zhao.crash", "zhao.off").code == 1


def test_a_baseline(emproof):
    def check(*more):
        return emproof("check", "--baseline", "b.json", *more)

    assert check(write(a="'1 = 1'", b="'2 = 2'"), "--update-baseline").code == 0
    assert check("notes.toml::a").code == 0
    assert check(write(a="'1 = 1'", b="'2 = 2'", new="'3 = 3'")).code == 0
    changed = check(write(a="'1 = 1'", b="'2 < 1'\nexpect = 'refuted'"))
    assert changed.code == 1
    assert "refuted, but proved in the baseline" in changed.out
    assert check(write("other.toml", a="'1 = 1'", b="'2 = 2'")).code == 1
    assert check(write(a="'1 = 1'"), "--junit", "junit.xml").code == 1
    assert "vanished" in ElementTree.parse("junit.xml").find(".//testcase[@name='b']/failure").get("message")
    assert check("notes.toml", "--update-baseline").code == check("notes.toml").code == 0
    assert json.loads(Path("b.json").read_text())["verdicts"] == {"notes": {"a": "proved"}}


def test_another_file_is_never_overwritten_as_a_baseline(emproof):
    text = Path(write(a="'1 = 1'")).read_text()
    assert emproof("check", "notes.toml", "--baseline", "notes.toml", "--update-baseline").code == 2
    assert Path("notes.toml").read_text() == text


def test_ctrl_c_keeps_the_finished_verdicts(emproof, monkeypatch):
    def interrupted(claim, seconds, check_claim=running.check_claim):
        if claim.id == "b":
            raise KeyboardInterrupt
        return check_claim(claim, seconds)

    monkeypatch.setattr(running, "check_claim", interrupted)
    name = write(a="'1 = 1'", b="'2 = 2'")
    run = emproof("check", name, "--json", "--junit", "junit.xml", "--baseline", "b.json", "--update-baseline")
    assert (run.code, run.json["complete"], [claim["id"] for claim in run.json["claims"]]) == (3, False, ["a"])
    assert ElementTree.parse("junit.xml").find("testsuite").get("skipped") == "1"
    assert emproof("report", name).code == 3
    assert sorted(path.name for path in Path().iterdir()) == ["junit.xml", name]


def test_workers_and_a_cluster_give_the_serial_results(emproof, cluster):
    args = ("check", EXAMPLE, write(bad="'pi ~ 3.15'"), "hess.eq19a", "--json")
    serial = emproof(*args, "--jobs", 1)
    assert len(serial.json["claims"]) == 6
    assert emproof(*args, "--jobs", 2) == serial
    assert emproof(*args, "--scheduler", cluster) == serial


def test_a_dask_client_is_an_executor(cluster):
    from distributed import Client

    with Client(cluster, set_as_default=False) as client:
        assert verify.check(write(a="'1 = 1'", b="'2 < 3'"), executor=client)
