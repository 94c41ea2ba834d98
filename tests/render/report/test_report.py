import html
import json
import os
import re
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from markdown_it import MarkdownIt
from PIL import Image

from emproof import papers
from emproof.formats.claims import read_claims
from emproof.render.report import figures, write_reports
from emproof.render.report.document import document_of
from emproof.render.report.escapes import markdown_text
from emproof.render.report.pages import page as page_of
from emproof.verify import Audit, ClaimSet, Decision, Result, Verdict, check
from emproof.verify.claims import Claim, Setting
from emproof.verify.functions.table import OPERAND_COUNTS

EXAMPLE = Path(__file__).parents[3] / "examples" / "dipoles.claims.toml"
TITLE = r"<b>&_%$ #{}~^\input [x](y) *z* Ж é r̂ α ≤ ² 中"
ALL = ("md", "html", "tex")
PROBE = """<script>onload = () => {
  const page = frames[0].document, shown = () => [...page.querySelectorAll("article")].filter(a => a.offsetHeight);
  const facts = {title: page.querySelector("h1").textContent, all: shown().length,
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    dead: [...page.links].filter(a => !page.getElementById(a.getAttribute("href").slice(1))).length,
    pictures: [...page.images].map(image => image.naturalWidth),
    stacked: [...page.querySelectorAll("mfrac")].every(f =>
      f.firstChild.getBoundingClientRect().bottom <= f.lastChild.getBoundingClientRect().top)};
  page.querySelector("[value=refuted]").click();
  document.body.textContent = JSON.stringify({...facts, refuted: shown().map(a => a.id)});
}</script><iframe width="360" src="notes.html"></iframe>"""


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"{program} is not installed")


def draw_noise(path):
    Image.frombytes("L", (800, 8), os.urandom(6400)).save(path)


def draw_other_noise(path):
    draw_noise(path)


@pytest.fixture(scope="module")
def audit():
    """A claim with a derivation, a refuted one, and one with the whole language and awkward text."""
    audits = check(papers.load("hess").select("hess.eq19a"), read_claims(EXAMPLE).select("feed-current"))
    results = audits[0].results + audits[1].results
    long = " + ".join(f"a{n}*sin({n}*x)" for n in range(30))
    statements = Setting().says(
        *(
            f"{name}({', '.join('xyzuvwpqs'[:count])})^2 = 0"
            for name, counts in OPERAND_COUNTS.items()
            for count in counts
        ),
        "limit(x^2, x, -1, '-') + diff(x^2*Alpha_b_2, x, 2) = integrate(summation(1/k, (k, 1, oo)), (x, 0, E))",
        f"sqrt({long})/abs({long})^2 = exp({long})*EulerGamma + {'7' * 200}",
    )
    claim = Claim(TITLE, TITLE, statements, source=TITLE, note=f"{TITLE} {'x' * 300}")
    results += (
        Result(claim, Decision(Verdict.UNDECIDED, "none", poles=("sin(x) = 0", "the determinant is 0", f"{long} = 0"))),
    )
    return Audit(ClaimSet("notes", TITLE, tuple(each.claim for each in results), TITLE, ((TITLE, TITLE),)), results)


@pytest.fixture
def folder(audit, tmp_path, monkeypatch):
    monkeypatch.setattr(figures, "catalogue", lambda name: [("noise", TITLE, draw_noise)])
    write_reports([audit], tmp_path, ALL)
    return tmp_path


def stale(audit, folder, **options):
    return [file.path.name for file in write_reports([audit], folder, ALL, **options) if file.stale]


def test_other_pixels_and_last_digits_change_nothing(audit, folder):
    first, *rest = audit.results
    noisy = replace(first, cross_check=replace(first.cross_check, residual=3.3e-11))
    assert stale(replace(audit, results=(noisy, *rest)), folder) == []


def test_a_figure_is_redrawn_when_its_code_changes_or_it_is_damaged(audit, folder, monkeypatch):
    (folder / "figures" / "notes-noise.png").write_bytes(b"no picture")
    assert "notes-noise.png" in stale(audit, folder, dry_run=True)
    assert stale(audit, folder) == ["notes.html", "notes-noise.png"]
    monkeypatch.setattr(figures, "catalogue", lambda name: [("noise", TITLE, draw_other_noise)])
    assert "notes-noise.png" in stale(audit, folder)


def test_check_finds_what_is_stale_and_writes_nothing(emproof, tmp_path):
    args = ("report", EXAMPLE, "--out", tmp_path / "out", "--format", "md,html", "--json")
    assert emproof(*args, "--check").code == 1
    assert not (tmp_path / "out").exists()
    assert [Path(file).name for file in emproof(*args).json["files"]] == ["dipoles.md", "dipoles.html", "baseline.json"]
    page = tmp_path / "out" / "dipoles.md"
    page.write_bytes(page.read_bytes().replace(b"\n", b"\r\n"))
    assert emproof(*args, "--check").code == 0
    assert emproof("check", EXAMPLE, "--baseline", tmp_path / "out" / "baseline.json").code == 0
    page.write_text("edited")
    run = emproof(*args, "--check")
    assert (run.code, run.json["stale"], page.read_text()) == (1, [str(page)], "edited")
    assert emproof(*args, "--format", "pdf").code == 2


def test_a_selection_leaves_the_whole_report_alone(emproof, tmp_path):
    emproof("report", EXAMPLE, "--out", tmp_path)
    run = emproof("report", f"{EXAMPLE}::feed-current", "--out", tmp_path, "--json")
    assert run.json["stale"] == [str(tmp_path / "dipoles-selection.md")]


def test_each_name_is_defined_once_and_a_change_of_variables_is_repeated():
    base = Setting().given("x, unused: real", k="2*pi", g="sin(k*x)")
    settings = (base, base.given("t: real", x="t^2"), base.given("t: real", x="t^2"))
    claims = tuple(Claim(str(n), statements=setting.says("g <= 1")) for n, setting in enumerate(settings))
    results = tuple(Result(claim, Decision(Verdict.PROVED, "")) for claim in claims)
    document = document_of(Audit(ClaimSet("", "", claims), results))
    assert [entry.formula.text for entry in document.definitions] == ["k = 2*pi", "g = sin(k*x)"]
    (passage,) = document.claims[2].statements
    assert [formula.text for formula in (*passage.where, *passage.local)] == ["t: real", "x = t^2"]
    assert [entry.number for entry in passage.cited] == [2]


@example("1. a")
@example("_a_ __b__ a_b &amp; ![x](y) ~~z~~")
@given(st.text("ab1 .)-+=_*`<>&;#[]()!|~$\\", min_size=1).filter(str.strip))
def test_text_stays_text_in_markdown(text):
    rendered = MarkdownIt("commonmark").enable(["table", "strikethrough"]).render(markdown_text(text))
    assert rendered == f"<p>{html.escape(' '.join(text.split()))}</p>\n"


def test_the_markdown_starts_with_the_errata_and_has_no_dead_link(folder):
    page = MarkdownIt().render((folder / "notes.md").read_text())
    assert page.startswith(f"<h1>{html.escape(TITLE)}</h1>")
    parts = [part for part in re.findall("<h2>(.*)</h2>", page) if part != "Definitions"]
    assert parts[:5] == ["Errata", "Conventions", "Derivations", "Figures", "Claims"]
    assert all(pole in page for pole in ("{sin}(x) = 0", "the determinant is 0", "the zeros of a denominator"))
    assert set(re.findall(r'href="#([^"]*)"', page)) <= set(re.findall(r'id="([^"]*)"', page))


def test_the_page_asks_for_nothing(folder):
    page = (folder / "notes.html").read_text()
    assert {target[:5] for target in re.findall(r'(?:src|href)="([^#"][^"]*)', page)} == {"data:"}
    assert not re.search(r"<script|<b>|url\(|@import", page)


@needs("chromium")
def test_the_page_on_a_phone(folder):
    (folder / "probe.html").write_text(PROBE)
    flags = "--headless --no-sandbox --disable-gpu --disable-background-networking --allow-file-access-from-files"
    command = ["chromium", *flags.split(), f"--user-data-dir={folder}/profile", "--dump-dom"]
    dom = subprocess.run([*command, (folder / "probe.html").as_uri()], capture_output=True, timeout=120).stdout.decode()
    assert json.loads(html.unescape(re.search("<body>(.*)</body>", dom)[1])) == {
        "title": TITLE,
        "all": 3,
        "overflow": 0,
        "dead": 0,
        "pictures": [800],
        "stacked": True,
        "refuted": ["feed-current"],
    }


@needs("pdflatex")
@needs("pdftotext")
def test_the_latex_compiles_and_nothing_runs_off_the_page(folder):
    run = subprocess.run(
        ["pdflatex", "-interaction=nonstopmode", "notes"], cwd=folder, capture_output=True, timeout=120
    )
    log = run.stdout.decode(errors="replace")
    if missing := re.search(r"File `(\S+\.sty)' not found", log):
        pytest.skip(f"{missing[1]} is not installed")
    assert run.returncode == 0, log
    assert "Overfull" not in log
    text = subprocess.run(["pdftotext", "notes.pdf", "-"], cwd=folder, capture_output=True).stdout.decode()
    assert text.startswith(r"<b>&_%$ #{}~^\input [x](y) *z* [U+0416]")


@pytest.mark.parametrize("paper", papers.NAMES)
def test_every_paper_has_figures_with_names_of_their_own(paper, tmp_path):
    paths = [picture.path for picture in figures.pictures(paper, tmp_path, draw=False)]
    assert len(set(paths)) == len(paths) > 0


@pytest.mark.parametrize(("name", "shown"), [("zhao", "E<sub>ρ</sub> = x<sup>n+1</sup>"), ("notes", "E_rho = x^(n+1)")])
def test_only_a_papers_prose_gets_scripts(name, shown):
    assert shown in page_of(document_of(Audit(ClaimSet(name, "E_rho = x^(n+1)", ()), ())), [], "md")
