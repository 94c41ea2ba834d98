"""The committed reports are those that the claims give today, and every claim has its expected verdict."""

import subprocess
import sys
from pathlib import Path

from emproof import papers
from emproof.render.report.markdown import cost

REPORTS = Path(__file__).parents[2] / "reports"


def test_the_committed_reports_are_current():
    """In a new process, as `make check` runs: other tests interrupt the prover in this one."""
    command = [sys.executable, "-P", "-c", "import sys; from emproof.cli.app import main; sys.exit(main())"]
    run = subprocess.run([*command, "report", "--check", "--out", REPORTS], capture_output=True, encoding="utf-8")
    assert run.returncode == 0, run.stdout[-3000:] + run.stderr


def test_github_can_typeset_every_page():
    costs = {path.relative_to(REPORTS).as_posix(): cost(path.read_text("utf-8")) for path in REPORTS.rglob("*.md")}
    assert all(costs[f"{name}.md"] for name in papers.NAMES)
    assert {path: spent for path, spent in costs.items() if spent >= 2000} == {}
