import socket
import sys
import time
from concurrent.futures import BrokenExecutor
from types import ModuleType

import pytest

from emproof.cli import executors
from emproof.cli.executors import executor
from emproof.verify.deadline import within_batch
from emproof.verify.errors import InputError

# Workers cannot import a test module, so the job is source text.
DIE_ONCE = "import os\nif not os.path.exists(mark):\n    open(mark, 'w').close()\n    os._exit(9)"


def test_one_job_needs_no_executor():
    with executor(None, None) as default, executor(1, None) as single:
        assert default is single is None


def test_leaving_the_block_abandons_running_and_waiting_jobs():
    with executor(2, None) as pool:
        assert pool.submit(within_batch, 60, pow, 2, 10).result(120) == 1024
        jobs = [pool.submit(within_batch, 600, time.sleep, 600) for _ in range(4)]
    assert all(job.cancelled() or str(job.exception(0)) == "interrupted" for job in jobs)


def test_a_cluster_survives_a_lost_worker(cluster, tmp_path):
    with executor(None, cluster) as pool:
        victim = pool.submit(exec, DIE_ONCE, {"mark": str(tmp_path / "died")})
        after = [pool.submit(pow, 2, n) for n in range(5)]
        assert victim.result(120) is None
        assert (tmp_path / "died").exists()
        assert [future.result(120) for future in after] == [1, 2, 4, 8, 16]


def test_jobs_fail_when_the_scheduler_is_killed(own_cluster):
    address, scheduler = own_cluster
    with executor(None, address) as pool:
        assert pool.submit(pow, 2, 3).result(120) == 8
        jobs = [pool.submit(time.sleep, 2) for _ in range(20)]
        scheduler.kill()
        with pytest.raises(BrokenExecutor, match="scheduler was lost"):
            jobs[-1].result(120)
        with pytest.raises(BrokenExecutor):
            pool.submit(pow, 2, 3)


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
