import os
import signal
import socket
import sys
from concurrent.futures import BrokenExecutor
from types import ModuleType

import pytest

from emproof.cli import executors
from emproof.cli.executors import executor
from emproof.verify.errors import InputError

# Workers cannot import a test module, so the job is source text.
DIE_ONCE = "import os\nif not os.path.exists(mark):\n    open(mark, 'w').close()\n    os._exit(9)"


def survives_a_lost_worker(pool, mark):
    before = pool.submit(pow, 2, 10)
    victim = pool.submit(exec, DIE_ONCE, {"mark": str(mark)})
    after = [pool.submit(pow, 2, n) for n in range(5)]
    assert victim.result(120) is None
    assert mark.exists()
    assert [future.result(120) for future in (before, *after)] == [1024, 1, 2, 4, 8, 16]


def test_one_job_runs_in_this_process():
    with executor(None, None) as default, executor(1, None) as single:
        assert default is single is None


def test_local_workers_survive_a_lost_one_and_give_up_on_a_deadly_job(tmp_path):
    with executor(2, None) as pool:
        survives_a_lost_worker(pool, tmp_path / "died")
        with pytest.raises(ZeroDivisionError):
            pool.submit(divmod, 1, 0).result(120)
        with pytest.raises(BrokenExecutor, match="3 times"):
            pool.submit(os._exit, signal.SIGTERM).result(120)


def test_a_cluster_survives_a_lost_worker(cluster, tmp_path):
    with executor(None, cluster) as pool:
        survives_a_lost_worker(pool, tmp_path / "died")


@pytest.mark.parametrize(
    ("jobs", "scheduler", "message"), [(0, None, "from 1"), (999, None, "limit"), (2, "a", "both")]
)
def test_bad_options(jobs, scheduler, message):
    with pytest.raises(InputError, match=message), executor(jobs, scheduler):
        pass


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"emproof\[cluster\]"), executor(None, "unused"):
        pass


@pytest.mark.parametrize("listens", [False, True])
def test_a_scheduler_that_does_not_answer(monkeypatch, listens):
    pytest.importorskip("distributed")
    monkeypatch.setattr(executors, "CONNECT_SECONDS", 0.3)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        if listens:
            silent.listen()
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        with pytest.raises(InputError, match="no Dask scheduler answers"), executor(None, address):
            pass


@pytest.mark.parametrize("address", ["", "foo://127.0.0.1:1", "tcp://127.0.0.1", "127.0.0.1:port"])
def test_a_malformed_address(address):
    pytest.importorskip("distributed")
    with pytest.raises(InputError, match="expected an address"), executor(None, address):
        pass


def test_a_cluster_that_cannot_import_emproof(cluster, monkeypatch):
    module = ModuleType("only_in_this_process")
    exec("def probe(): pass", vars(module))
    monkeypatch.setitem(sys.modules, module.__name__, module)
    monkeypatch.setattr(executors, "_has_emproof", module.probe)
    with pytest.raises(InputError, match="every worker need emproof"), executor(None, cluster):
        pass
