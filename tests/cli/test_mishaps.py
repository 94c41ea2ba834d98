"""Accidents round a run: each ends soon, with the right exit code, and loses nothing."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from emproof.cli import audits
from emproof.cli.commands import check

CLAIMS = "[[claim]]\nid = 'a'\nstatement = '1 = 1'\n"
SLOW = "integrate(sin(x*t^2)/(2 + cos(t)), (t, 0, 3000))"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in "ab":
        Path(f"{name}.claims.toml").write_text(CLAIMS)


def start(*args, **streams):
    script = "import sys; from emproof.cli.app import main; sys.exit(main())"
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    return subprocess.Popen([sys.executable, "-P", "-c", script, *args], text=True, **streams)


def workers_of(run):
    end = time.monotonic() + 120
    while not (workers := psutil.Process(run.pid).children()):
        assert time.monotonic() < end
        assert run.poll() is None
        time.sleep(0.02)
    return workers


@pytest.mark.parametrize(
    "args",
    [
        "check a.claims.toml --junit a.claims.toml",
        "check a.claims.toml::a --junit ./a.claims.toml",
        "check . --baseline a.claims.toml --update-baseline",
        "check --junit a.claims.toml b.claims.toml",
        "check a.claims.toml --junit same --baseline same --update-baseline",
        "roots z --box -1 1 -1 1 --certificate same.png --plot same.png",
        "check a.claims.toml --junit a.claims.toml/below",
        "antenna absent.nec --near same.png --map same.png",
        "antenna absent.nec --near a.claims.toml",
    ],
)
def test_an_output_onto_an_input_or_another_output_is_refused_before_the_work(emproof, args):
    run = emproof(*args.split())
    assert (run.code, run.out, "absent" in run.err) == (2, "", False)
    assert [path.read_text() for path in Path().iterdir()] == [CLAIMS] * 2


def test_a_closed_pipe_costs_neither_the_files_nor_the_exit_code():
    reader, writer = os.pipe()
    os.close(reader)
    with start("check", "a.claims.toml", "--junit=j", "--baseline=b", "--update-baseline", stdout=writer) as run:
        os.close(writer)
        assert (run.communicate()[1], run.returncode) == ("", 0)
    assert "testcase" in Path("j").read_text()
    assert "proved" in Path("b").read_text()


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="it stands for a full disk")
def test_a_full_disk(emproof):
    with open("/dev/full", "w") as full, start("--version", stdout=full) as run:
        assert "No space left" in run.communicate()[1]
        assert run.returncode == 2
    run = emproof("check", "a.claims.toml", "--junit=/dev/full", "--baseline=b", "--update-baseline")
    assert (run.code, "As expected" in run.out, Path("b").exists()) == (2, True, True)


def test_a_run_that_updates_the_baseline_meanwhile_keeps_its_verdicts(emproof, monkeypatch):
    def beside_another_run(*args):
        monkeypatch.setattr(check, "run_checks", audits.run_checks)
        emproof("check", "b.claims.toml", "--baseline=base", "--update-baseline")
        return audits.run_checks(*args)

    monkeypatch.setattr(check, "run_checks", beside_another_run)
    emproof("check", "a.claims.toml", "--baseline=base", "--update-baseline")
    assert list(json.loads(Path("base").read_text())["verdicts"]) == ["a", "b"]
    assert "no longer holds b" in emproof("check", "a.claims.toml", "--baseline=base", "--update-baseline").err


def test_sigterm_acts_as_ctrl_c_and_leaves_no_worker():
    Path("t.csv").write_text("x,y\n" + "7,1\n" * 9)
    with start("compare", "t.csv", f"y = {SLOW}", "--json", "-j2") as run:
        workers = workers_of(run)
        run.send_signal(signal.SIGTERM)
        out, err = run.communicate(timeout=120)
    assert (run.returncode, json.loads(out)["complete"], "interrupted" in err) == (3, False, True)
    assert not any(worker.is_running() for worker in workers)


def test_a_killed_worker_is_unsettled():
    with start("value", SLOW.replace("x", "7"), "--digits=500") as run:
        workers_of(run)[0].kill()
        assert run.communicate(timeout=120)[1].startswith("emproof: unsettled: the computation ended")
    assert run.returncode == 3


def test_a_slow_row_is_undecided_and_costs_no_other(emproof):
    Path("t.csv").write_text("x,y\n" + "0,0\n" * 40 + "7,1\n" + "0,0\n" * 3)
    rows = emproof("compare", "t.csv", "y = mie_qext(1.5, 1 + 14000*x) - x", "--timeout=0.05", "--json").json["rows"]
    assert len(rows) == 44
    assert "time limit" in rows[40]["reason"]
    assert rows[-1]["verdict"] == "refuted"


@pytest.mark.parametrize(
    ("error", "code"),
    [(PermissionError(13, "Permission denied", "f"), 2), (MemoryError(), 3), (KeyError(1), 3), (EOFError(), 3)],
)
def test_no_error_ends_in_exit_1(emproof, monkeypatch, error, code):
    def fail(*_):
        raise error

    monkeypatch.setattr(check, "run_checks", fail)
    run = emproof("check", "a.claims.toml")
    assert (run.code, run.err.count("\n")) == (code, 1)


def test_tables_have_no_trailing_blanks(emproof):
    Path("a.claims.toml").write_text(CLAIMS.replace("1 = 1", "pi ~ 3.15"))
    assert " \n" not in emproof("check", ".").out
