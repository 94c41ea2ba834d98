import json
import subprocess
import sys
import time
from contextlib import contextmanager

import pytest

START_SECONDS = 120


def _dask(*args, folder):
    command = [sys.executable, "-m", "dask", *args, "--host", "127.0.0.1", "--no-dashboard"]
    command += ["--dashboard-address", "127.0.0.1:0", "--scheduler-file", "scheduler.json"]
    return subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)


def _address(path):
    deadline = time.monotonic() + START_SECONDS
    while time.monotonic() < deadline:
        try:
            return json.loads(path.read_text())["address"]
        except (OSError, ValueError):
            time.sleep(0.05)
    raise TimeoutError("the Dask scheduler did not start")


@contextmanager
def _started(folder, workers):
    """A Dask cluster on loopback, started as a user would. A killed worker is replaced."""
    distributed = pytest.importorskip("distributed")
    processes = [_dask("scheduler", "--port", "0", folder=folder)]
    try:
        address = _address(folder / "scheduler.json")
        processes.append(_dask("worker", "--nworkers", str(workers), "--nthreads", "2", folder=folder))
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(workers, timeout=START_SECONDS)
        yield address, processes[0]
    finally:
        for process in reversed(processes):
            process.terminate()
            process.wait(START_SECONDS)


@pytest.fixture(scope="session")
def cluster(tmp_path_factory):
    """Its address."""
    with _started(tmp_path_factory.mktemp("cluster"), 2) as (address, _):
        yield address


@pytest.fixture
def own_cluster(tmp_path):
    """Its address and its scheduler's process, for a test that breaks it."""
    with _started(tmp_path, 1) as started:
        yield started
