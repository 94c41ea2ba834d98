"""The committed reports are those that the claims give today, and every claim has its expected verdict."""

from pathlib import Path

from emproof import papers
from emproof.render.report.markdown import cost

REPORTS = Path(__file__).parents[2] / "reports"


def test_the_committed_reports_are_current(emproof):
    run = emproof("report", "--check", "--out", REPORTS)
    assert run.code == 0, run.out[-3000:] + run.err


def test_github_can_typeset_every_page():
    costs = {path.relative_to(REPORTS).as_posix(): cost(path.read_text("utf-8")) for path in REPORTS.rglob("*.md")}
    assert all(costs[f"{name}.md"] for name in papers.NAMES)
    assert {path: spent for path, spent in costs.items() if spent >= 2000} == {}
