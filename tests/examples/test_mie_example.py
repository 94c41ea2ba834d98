import shutil
import subprocess
import sys
from pathlib import Path

EXAMPLE = Path(__file__).parents[2] / "examples" / "mie"


def python(*args, folder):
    return subprocess.run([sys.executable, "-B", *args], cwd=folder, capture_output=True, text=True, check=True).stdout


def test_the_table_is_what_the_example_code_prints():
    assert python("textbook_mie.py", folder=EXAMPLE) == (EXAMPLE / "spheres.csv").read_text()


def test_the_example_test_finds_just_the_missed_resonance(tmp_path):
    assert "5 passed, 1 xfailed" in python("-m", "pytest", folder=shutil.copytree(EXAMPLE, tmp_path / "mie"))
