import html
import json
import os
import re
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path
from urllib.parse import unquote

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
from emproof.render.report.markdown import cost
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


def dead_links(folder):
    pages = {path: MarkdownIt().render(path.read_text()) for path in folder.rglob("*.md")}
    dead = []
    for path, page in pages.items():
        for target in re.findall(r'(?:href|src)="([^"]*)"', page):
            file, _, anchor = map(unquote, target.partition("#"))
            place = Path(os.path.normpath(path.parent / file)) if file else path
            dead += [] if place.exists() and (not anchor or f'id="{anchor}"' in pages[place]) else [target]
    return dead


def written(folder, *claims, name="notes"):
    results = tuple(Result(claim, Decision(Verdict.PROVED, "")) for claim in claims)
    return write_reports([Audit(ClaimSet(name, name, claims), results)], folder)


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"{program} is not installed")


def draw_noise(path):
    Image.frombytes("L", (800, 8), os.urandom(6400)).save(path)


def draw_other_noise(path):
    draw_noise(path)


@pytest.fixture(scope="module")
def audit():
    """A claim with a derivation, a refuted one, and one with the whole language and awkward text."""
    audits = check(
        papers.load("foundations").select("foundations.psi.spherical-wave"), read_claims(EXAMPLE).select("feed-current")
    )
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


def test_the_report_on_a_manuscript_shows_a_failure_and_no_last_digits(tmp_path):
    (tmp_path / "a.md").write_text(r"$$\sin^2 x + \cos^2 x = 1$$")
    (audit,) = check(tmp_path / "a.md")
    (result,) = audit.results
    write_reports([audit], tmp_path, ALL)
    noisy = replace(result.decision, doubles=replace(result.decision.doubles, gap=3.3e-11))
    assert stale(replace(audit, results=(replace(result, decision=noisy),)), tmp_path) == []
    off = replace(result, cross_check=replace(result.cross_check, residual=0.5))
    write_reports([replace(audit, results=(off,))], tmp_path)
    assert "**Not as expected:** double precision disagrees" in (tmp_path / "a.md.md").read_text()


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
    assert [entry.formula.text for entry in document.claims[0].statements[0].introduced] == ["k = 2*pi", "g = sin(k*x)"]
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
    assert re.findall("<h2>.*</a>(.*)</h2>", page)[:3] == ["Contents", "Errata", "Conventions"]
    assert all(pole in page for pole in ("{sin}(x) = 0", "the determinant is 0", "a denominator that"))
    assert dead_links(folder) == []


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


def test_a_long_report_is_split_into_pages_that_github_typesets(tmp_path):
    setting = Setting().given(k="2*pi*sin(x)/cos(y)")
    claims = [Claim(f"c{n}", statements=setting.says(" + ".join(["k/x^2"] * 20) + f" = {n}")) for n in range(60)]
    written(tmp_path, *claims, name="my (notes)")
    pages = [path.read_text() for path in tmp_path.rglob("*.md")]
    assert len(pages) > 2
    assert max(map(cost, pages)) < 2000
    assert all(sum(f'<a id="c{n}">' in page for page in pages) == 1 for n in range(60))
    assert dead_links(tmp_path) == []

    (own := tmp_path / "my (notes)" / "own.md").write_text("Not a page of the report.")
    written(tmp_path, claims[0], name="my (notes)")
    assert sorted(tmp_path.rglob("*.md")) == sorted([tmp_path / "my (notes).md", own])


def test_the_cost_counts_formulas_and_their_opening_braces():
    assert cost("{ } $`a^{2}`$ and $`b`$\n\n```math\n\\frac{a}{b}\n```\n") == 2 + 1 + 3


def test_the_printed_formula_is_the_statement(tmp_path):
    for power in (2, 3):
        written(tmp_path, Claim("c", statements=Setting(("v: [1/2, 1/2]",)).says(f"v^{power} > 0"), note=r"So $a\,b$."))
        page = (tmp_path / "notes.md").read_text()
        assert all(part in page for part in (f"v^{{{power}}} > 0", "$`v = 1/2`$", r"So $`a\,b`$."))


def test_witnesses_repairs_and_poles_are_typeset(tmp_path):
    (tmp_path / "a.toml").write_text(
        'where = ["theta: (0, pi)"]\n'
        '[[claim]]\nid = "a"\nstatement = "cos(2*theta) = 1 + 2*sin(theta)^2"\nwitness = { theta = "pi/4" }\n'
        '[[claim]]\nid = "b"\nstatement = "sin(2*theta)/cos(theta) = 2*sin(theta)"\n'
    )
    write_reports(check(tmp_path / "a.toml"), tmp_path)
    page = (tmp_path / "a.md").read_text()
    assert r"**Witness:** $`\theta = \frac{\pi }{4}`$" in page
    assert re.search(r"meant\): \$`.*= 1 - 2", page)
    assert re.search(r"except where \$`.*cos.* = 0`\$", page)
