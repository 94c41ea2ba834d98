"""LaTeX and manuscripts through the commands."""

import json
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

from emproof.cli.app import main

LOOP = Path(__file__).parents[2] / "examples" / "loop.tex"
NOTE = "$$k = 2a$$\n\n$$k^2 = 4a^2 \\tag{good}$$\n\n$$k^2 = 2a^2 \\tag{bad}$$\n\n$$u v = w \\tag{premise}$$\n"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("note.md").write_text(NOTE)
    return lambda *words: (main(list(map(str, words))), capsys.readouterr().out)


def verdicts(out):
    return {claim["id"]: claim["verdict"] for claim in json.loads(out)["claims"]}


def test_prove_and_value_show_their_reading(run):
    code, out = run("prove", "--latex", r"\sin 2x = 2\sin x\cos x", "--json")
    assert (code, json.loads(out)["reading"]) == (0, "sin(2*x) = 2*sin(x)*cos(x)")
    assert run("value", "--latex", r"\frac{\pi}{2}", "--digits", "5") == (0, "pi/2 = 1.5708\n")
    assert run("prove", "--latex", r"1/2\pi = 1")[0] == 2


def test_the_key_latex(run):
    Path("a.toml").write_text("[[claim]]\nid = 'a'\nwhere = 'x: positive'\nlatex = '''J_0'(2x) = -J_1(2x)'''")
    assert verdicts(run("check", "a.toml", "--json")[1]) == {"a": "proved"}


def test_the_example_has_one_misprint(run):
    code, out = run("check", LOOP, "--jobs", "1")
    assert code == 1
    assert "loop.tex:25: refuted eq:resistance.3" in out
    assert "4 proved, 1 refuted, 0 not judged" in out


@pytest.mark.parametrize(("text", "code"), [("", 3), ("$$a = 1$$", 3), ("$$1 + 1 = 2$$ $$a b = c$$", 0)])
def test_exit_code(run, text, code):
    Path("a.md").write_text(text)
    assert run("check", "a.md")[0] == code


def test_junit_and_baseline(run):
    run("check", "note.md", "--junit", "out.xml", "--baseline", "base.json", "--update-baseline")
    cases = {case.get("name"): case for case in ElementTree.parse("out.xml").iter("testcase")}
    assert (cases["bad"].get("line"), cases["bad"][0].tag, cases["premise"][0].tag) == ("5", "failure", "skipped")
    Path("note.md").write_text(NOTE.replace("2a^2", "4a^2").replace("k^2 = 4a^2 \\tag{good}", "k^2 = ? \\tag{good}"))
    code, out = run("check", "note.md", "--baseline", "base.json")
    assert code == 1
    assert "noted, but proved in the baseline" in out


def test_read_writes_a_claim_file_with_the_same_verdicts(run):
    assert run("read", "note.md", "--out", "note.claims.toml")[0] == 0
    assert verdicts(run("check", "note.claims.toml", "--json")[1]) == verdicts(run("check", "note.md", "--json")[1])
    Path("note.claims.toml").write_text("edited")
    assert run("read", "note.md", "--out", "note.claims.toml")[0] == 2
    assert Path("note.claims.toml").read_text() == "edited"


def test_text_stays_text(run):
    Path("a.md").write_text("$$ \\text{<script>} \x1b[2J <img src=x> \\input{secret} \\tag{<u>} $$")
    assert "\x1b" not in run("show", "a.md")[1]
    run("report", "a.md", "--format", "html,md,tex")
    for name, marks in (("html", ("<script", "<img", "<u>")), ("md", ("<script", "<img")), ("tex", ("\\input",))):
        page = Path(f"reports/a.md.{name}").read_text()
        assert "script" in page
        assert not any(mark in page for mark in marks)


def test_a_long_report_beside_its_manuscript_is_split_into_pages(run, monkeypatch):
    monkeypatch.setattr("emproof.render.report.markdown.MAX_COST", 5)
    assert run("report", "note.md", "--out", ".")[0] == 1
    assert "[note.md:5](note.md-pages/displays" in Path("note.md.md").read_text()
    assert any("k^{2} = 2" in page.read_text() for page in Path("note.md-pages").iterdir())


def test_pytest_collects_documents_on_request(run):
    def summary(*options):
        command = [sys.executable, "-B", "-m", "pytest", "-q", "-p", "no:cacheprovider", *options]
        return subprocess.run(command, capture_output=True, text=True).stdout

    assert "no tests ran" in summary()
    assert "1 failed, 1 passed, 1 skipped" in summary("--emproof-documents")
