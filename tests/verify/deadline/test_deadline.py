import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from operator import truediv

import psutil
import pytest
from flint import acb, arb, ctx

from emproof.verify import InputError, Unsettled, assert_encloses, certify_roots, enclose, prove
from emproof.verify.deadline import Crash, Killed, OutOfTime, cancel_jobs, within, within_batch
from emproof.verify.recheck import recheck

# A new interpreter cannot import a test module, so these jobs are source text.
DIE_ONCE = "import os\nif not os.path.exists(mark):\n    open(mark, 'w').close()\n    os._exit(9)"
NESTED = "from emproof.verify.deadline import within\nimport time\nwithin(60, time.sleep, seconds)"
STOPPED_CLOCK = "from emproof.verify.deadline import uncounted\nimport time\nwith uncounted(): time.sleep(1)"


@pytest.fixture(params=["fork", "spawn"])
def start_method(request, monkeypatch):
    monkeypatch.setenv("EMPROOF_START_METHOD", request.param)


def test_results_refusals_and_crashes_come_back(start_method):
    assert within(60, Fraction, 1, 3) == Fraction(1, 3)
    with pytest.raises(InputError, match="limit"):
        within(60, within, 0, abs, 1)
    with pytest.raises(Crash, match="ZeroDivisionError"):
        within(60, truediv, 1, 0)
    with pytest.raises(Killed):
        within(60, os._exit, 9)


def test_a_refusal_comes_back_whatever_clings_to_it(start_method):
    job = "from emproof.verify import InputError\nerror = InputError('no')\nerror.held = lambda: 0\nraise error"
    with pytest.raises(InputError, match=r"^no$"):
        within(60, exec, job, {})


def test_a_worker_is_reused_until_it_runs_out_of_time(start_method):
    first = within(60, os.getpid, reuse=True)
    assert within(60, os.getpid, reuse=True) == first != os.getpid()
    with pytest.raises(OutOfTime):
        within(0.1, time.sleep, 60, reuse=True)
    assert not psutil.pid_exists(first)


def test_the_job_of_a_killed_worker_runs_again_but_not_for_ever(start_method, tmp_path):
    assert within_batch(60, exec, DIE_ONCE, {"mark": str(tmp_path / "died")}) is None
    assert (tmp_path / "died").exists()
    with pytest.raises(Killed):
        within_batch(60, os._exit, 9)


def test_a_stopped_clock_counts_against_no_limit_but_nested_work_does(start_method):
    within(0.9, exec, STOPPED_CLOCK)
    with pytest.raises(OutOfTime):
        within(0.3, exec, NESTED, {"seconds": 60})


def test_start_up_counts_against_no_limit(monkeypatch, tmp_path):
    (tmp_path / "sitecustomize.py").write_text("import time; time.sleep(1)")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    monkeypatch.setenv("EMPROOF_START_METHOD", "spawn")
    with pytest.raises(Killed):
        within(60, os._exit, 9)  # so that the next worker is new
    within(0.9, exec, NESTED, {"seconds": 0})


def test_another_thread_can_cancel_a_job(start_method):
    with ThreadPoolExecutor(1) as pool:
        job = pool.submit(within_batch, 60, time.sleep, 60)
        while not job.done():
            cancel_jobs()
            time.sleep(0.01)
    assert str(job.exception()) == "interrupted"


def test_balls_cross_to_a_worker_and_back():
    with ctx.workprec(500):
        ball = acb(arb.pi() * arb(10) ** -9000, 3)
    (back, unbounded) = within(60, tuple, [ball, arb(1) / 0], reuse=True)
    assert back.real.mid() == ball.real.mid()
    assert back.contains(ball)
    assert back.real.rad() < 1.001 * ball.real.rad()
    assert back.imag.is_exact()
    assert not unbounded.is_finite()


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_a_killed_parent_leaves_no_worker(start_method):
    script = "from emproof.verify.deadline import within\nimport os, time\n"
    script += "print(within(99, os.getpid, reuse=True), flush=True)\nwithin(99, time.sleep, 99, reuse=True)"
    with subprocess.Popen([sys.executable, "-P", "-c", script], stdout=subprocess.PIPE) as parent:
        worker = psutil.Process(int(parent.stdout.readline()))
        parent.send_signal(signal.SIGKILL)
    end = time.monotonic() + 30
    while not is_gone(worker):
        assert time.monotonic() < end
        time.sleep(0.02)


def test_a_script_without_a_main_guard_runs_once(tmp_path, monkeypatch):
    monkeypatch.setenv("EMPROOF_START_METHOD", "spawn")
    script = tmp_path / "script.py"
    script.write_text("from emproof.verify import prove\nprint('start')\nprint(prove('pi ~ 3.15').suggestion)")
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True)
    assert (done.stdout.splitlines(), done.stderr) == (["start", "pi ~ 3.14"], "")


def test_every_entry_has_a_time_limit():
    with pytest.raises(Unsettled, match="timeout"):
        certify_roots("diff(exp(sin(z))/cos(z), z, 14)", (-1, 1, -1, 1), timeout=1e-3)
    with pytest.raises(Unsettled, match="time limit"):
        enclose("Si(3)", 50_000, timeout=1e-3)
    with pytest.raises(AssertionError, match="undecided: the time limit"):
        assert_encloses("Si(3)", 1.8, timeout=1e-9)
    with pytest.raises(Unsettled, match="time limit"):
        recheck(certify_roots("sin(z)", (3, 4, -1, 1)).certificate, timeout=1e-6)


def test_a_limit_that_is_no_number_is_refused():
    with pytest.raises(InputError, match="number of seconds, not None"):
        prove("1 = 1", timeout=None)


def test_only_a_proof_is_true():
    assert prove("1 = 1")
    assert not prove("1 = 2")
    assert not prove("sin(x)^2 + cos(x)^2 = 1", timeout=1e-9)
