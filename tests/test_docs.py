"""Every command and code sample of the manual runs, and prints what the page shows.

In a console block, `...` stands for any text. A block whose first line is `# FILE` is saved, and a diff is applied.
"""

import json
import re
import shlex
import shutil
import subprocess
import sys
from collections import Counter
from glob import glob
from pathlib import Path

import pytest

from emproof.cli.app import COMMANDS

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(console|python|diff|toml)\n(.*?)^```", re.MULTILINE | re.DOTALL)
FILE_NAME = re.compile(r"# (\S+\.(?:py|toml))\n")


def folded(text):
    return " ".join(text.split())


def run_command(command, emproof):
    """The exit code and all output."""
    program, *words = shlex.split(command)
    if program == "pytest":
        run = subprocess.run([sys.executable, "-m", "pytest", *words], capture_output=True, text=True)
        return run.returncode, run.stdout + run.stderr
    assert program == "emproof", f"only emproof and pytest belong in a console block: {command}"
    run = emproof(*(name for word in words for name in sorted(glob(word)) or [word]))
    return run.code, run.out + run.err


def run_console(block, emproof):
    for sample in re.split(r"^\$ ", block.replace("\\\n", ""), flags=re.MULTILINE)[1:]:
        command, *shown = sample.splitlines()
        command, _, expected = command.partition("# exit ")
        code, output = run_command(command, emproof)
        assert code == int(expected or 0), f"{command}\n{output}"
        for line in filter(None, map(folded, shown)):
            pattern = ".*".join(re.escape(part.strip()) for part in line.split("..."))
            assert re.search(pattern, folded(output)), f"{command}\nlacks: {line}\n{output}"


def apply_diff(block):
    header, _, hunks = block.partition("\n")
    path = Path(header.removeprefix("--- "))
    for hunk in hunks.split("@@\n"):
        lines = hunk.splitlines(keepends=True)
        before, after = ("".join(line[1:] for line in lines if line[0] != other) for other in "+-")
        assert path.read_text().count(before) == 1, hunk
        path.write_text(path.read_text().replace(before, after))


@pytest.mark.parametrize("page", [page for page in PAGES if BLOCK.search(page.read_text())], ids=lambda page: page.name)
def test_samples(page, tmp_path, monkeypatch, emproof, capsys):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    shutil.copy(ROOT / "examples" / "loop.tex", tmp_path)
    monkeypatch.setenv("PYTEST_ADDOPTS", "--ignore examples")  # the tutorial's folder has none
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "__main__"}
    for language, block in BLOCK.findall(page.read_text()):
        if language == "console":
            run_console(block, emproof)
        elif language == "diff":
            apply_diff(block)
        elif named := FILE_NAME.match(block):
            Path(named[1]).write_text(block)
        elif language == "python":
            exec(compile(block, page.name, "exec"), names)
            capsys.readouterr()


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(), flags=re.DOTALL | re.MULTILINE)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), flags=re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", re.sub(r"`[^`]*`", "", prose(page))):
        path = page.parent / target if target else page
        assert path.exists(), target
        assert not anchor or anchor in anchors(path), f"{target}#{anchor}"


def test_the_readme_lists_every_page_and_command():
    readme = PAGES[0].read_text()
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []
    assert [command for command in COMMANDS if f"`{command}`" not in readme] == []


def test_the_readme_counts_the_verdicts_of_the_reports():
    for paper, verdicts in json.loads((ROOT / "reports" / "baseline.json").read_text())["verdicts"].items():
        counts = Counter(verdicts.values())
        cells = " | ".join(str(counts[verdict]) for verdict in ("proved", "refuted", "supported", "noted"))
        (row,) = (line for line in PAGES[0].read_text().splitlines() if f"(reports/{paper}.md)" in line)
        assert row.endswith(f"| {cells} |")


def test_the_help_lists_every_command(emproof):
    modules = {path.stem for path in (ROOT / "cli" / "commands").glob("[!_]*.py")}
    assert set(re.findall(r"^  (\w+)  ", emproof("--help").out, flags=re.MULTILINE)) == modules
