import tomllib
from fnmatch import fnmatch
from pathlib import Path

ROOT = Path(__file__).parent.parent
SETUPTOOLS = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]
FOLDERS = [marker.parent for marker in ROOT.glob("*/py.typed")]
FILES = [
    path for folder in FOLDERS for path in folder.rglob("*") if path.is_file() and path.parent.name != "__pycache__"
]


def test_every_source_file_is_in_a_package():
    assert len(FOLDERS) == 7
    assert [path for path in FILES if not path.with_name("__init__.py").exists()] == []


def test_every_data_file_is_listed():
    patterns = ["*.py", *SETUPTOOLS["package-data"]["*"]]
    assert [path for path in FILES if not any(fnmatch(path.name, pattern) for pattern in patterns)] == []
