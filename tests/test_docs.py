"""Every command and code sample of the manual runs, and prints what the page shows."""

import re
import shlex
import shutil
from glob import glob
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(console|python)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def folded(text):
    return " ".join(text.split())


def run_console(block, emproof):
    for sample in re.split(r"^\$ ", block.replace("\\\n", ""), flags=re.MULTILINE)[1:]:
        command, *shown = sample.splitlines()
        command, _, code = command.partition("# exit ")
        program, *words = shlex.split(command)
        assert program == "emproof", f"only emproof belongs in a console block: {command}"
        run = emproof(*(name for word in words for name in sorted(glob(word)) or [word]))
        assert run.code == int(code or 0), f"{command}\n{run.err}"
        for line in filter(None, map(folded, shown)):
            pattern = ".*".join(re.escape(part.strip()) for part in line.split("..."))
            assert re.search(pattern, folded(run.out + run.err)), f"{command}\nlacks: {line}\n{run.out}{run.err}"


@pytest.mark.parametrize("page", [page for page in PAGES if BLOCK.search(page.read_text())], ids=lambda page: page.name)
def test_samples(page, tmp_path, monkeypatch, emproof, capsys):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "__main__"}
    for language, block in BLOCK.findall(page.read_text()):
        if language == "console":
            run_console(block, emproof)
        else:
            exec(compile(block, page.name, "exec"), names)
            capsys.readouterr()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`]*`", "", page.read_text(), flags=re.DOTALL)
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []
