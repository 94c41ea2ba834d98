import os
import shutil
import subprocess
import sys
from pathlib import Path

EXAMPLES = Path(__file__).parents[2] / "examples"


def pytest_in(folder):
    command = [sys.executable, "-B", "-m", "pytest", "-p", "emproof.cli.pytest_plugin", "-v"]
    environment = os.environ | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    run = subprocess.run(
        [*command, "--continue-on-collection-errors"], cwd=folder, env=environment, capture_output=True
    )
    return run.stdout.decode()


def test_a_project_with_claims(tmp_path):
    for name in ("dipoles.claims.toml", "test_dipole_code.py"):
        shutil.copy(EXAMPLES / name, tmp_path)
    (tmp_path / "false.claims.toml").write_text("[[claim]]\nid = 'root'\nstatement = 'sqrt(x^2) = x'")
    (tmp_path / "broken.claims.toml").write_text("[[claim]]\nidd = 'a'")
    (tmp_path / "other.toml").write_text("not = 'ours'")
    (tmp_path / "test_fixtures.py").write_text(
        "def test(assert_proved, assert_encloses):\n    assert_proved('1 < 2')\n    assert_encloses('1/2', 0.5)"
    )
    out = pytest_in(tmp_path)
    assert "1 failed, 9 passed, 1 error" in out
    assert "dipoles.claims.toml::feed-current PASSED" in out
    assert "witness: x = -" in out
    assert "broken.claims.toml, line 2: unknown key idd" in out
    assert "Traceback" not in out


def test_it_imports_nothing_in_a_project_without_claims(tmp_path):
    (tmp_path / "test_modules.py").write_text(
        "import sys\n"
        "def test():\n"
        "    assert not {'emproof.verify', 'flint', 'lark', 'numpy', 'rich', 'sympy', 'typer'} & set(sys.modules)"
    )
    assert "1 passed" in pytest_in(tmp_path)
