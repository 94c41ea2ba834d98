"""The reference is current, and the manual and the examples import only what is public."""

import re
import runpy
from importlib import import_module
from pathlib import Path

ROOT = Path(__file__).parent.parent
IMPORT = re.compile(r"^\s*from (emproof\.[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


def test_the_reference_is_current():
    script = runpy.run_path(str(ROOT / "docs" / "make_api.py"))
    is_current = script["page"]() == script["PAGE"].read_text(encoding="utf-8")
    assert is_current, "run: python docs/make_api.py"


def test_what_the_manual_imports_is_public():
    pages = [ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("examples/**/*.py")]
    imported = {
        (module, name.split()[0])
        for page in pages
        for module, names in IMPORT.findall(page.read_text(encoding="utf-8"))
        for name in names.partition("#")[0].strip("()").split(",")
        if name.strip()
    }
    assert len(imported) > 10
    assert [pair for pair in sorted(imported) if pair[1] not in getattr(import_module(pair[0]), "__all__", ())] == []
