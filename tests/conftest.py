import gc
import json
from dataclasses import dataclass

import pytest
from hypothesis import HealthCheck, settings

from emproof.cli.app import main
from emproof.verify.deadline import close_idle_forks

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=50, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_collection_finish():
    """Python's own settings would search the loaded modules and the caches for garbage over and over."""
    gc.freeze()
    gc.set_threshold(100_000)


@dataclass(frozen=True)
class Run:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture(autouse=True)
def new_forks():
    """A worker that an earlier test forked would keep that test's patches, and miss those of this one."""
    close_idle_forks()


@pytest.fixture
def emproof(capsys):
    """Run the command in this process: `emproof("value", "pi").out`."""

    def run(*args):
        code = main([str(arg) for arg in args])
        return Run(code, *capsys.readouterr())

    return run
