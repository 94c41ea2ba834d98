import shlex
from pathlib import Path

import pytest

CODE = """
import math, os, time
from helper import ONE

def versine(x):
    print("chatter")
    return (ONE - math.cos(x)) / x**2

def stuck(x):
    return time.sleep(600) if x == 1 else x

def deadly(x):
    return os._exit(11) if x == 1 else x

if __name__ == "__main__":
    raise SystemExit("run as a script")
"""


@pytest.fixture(autouse=True)
def code(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("mine.py").write_text(CODE)
    Path("helper.py").write_text("ONE = 1")
    Path("broken.py").write_text("def f(x:")


def test_the_worst_input_can_be_tried_again(emproof):
    args = ("mine.py:versine", "(1 - cos(x))/x^2", "--where=x: [1e-9, 1]", "--points=300")
    run = emproof("accuracy", *args, "--json", "--plot=error.png")
    worst = run.json["worst"]
    assert (run.code, worst["relative"] > 0.5, worst["at"]["x"] < 1e-7) == (1, True, True)
    assert Path("error.png").stat().st_size > 5000
    again = emproof(*shlex.split(worst["reproduce"])[1:], "--json")
    assert (again.code, again.json["worst"], again.json["inputs"]) == (1, worst, 1)


def test_a_pass_says_that_it_is_no_proof(emproof):
    run = emproof("accuracy", "math:atan2", "atan2(y, x)", "--where=y, x: [1, 2]", "--points=200")
    assert (run.code, "no proof" in run.out, "error by y" in run.out) == (0, True, True)


@pytest.mark.parametrize(("name", "said"), [("stuck", "no answer in 0.2 s"), ("deadly", "the interpreter crashed")])
def test_a_hang_or_a_crash_is_a_failure(emproof, name, said):
    run = emproof("accuracy", f"mine.py:{name}", "x", "--where=x: [0, 1]", "--at=x=1", "--timeout=1.2")
    assert (run.code, said in run.out) == (1, True)


@pytest.mark.parametrize(
    ("args", "message"),
    [
        ("mine.py:versin", "did you mean versine"),
        ("mine.py", "FILE.py:NAME"),
        ("absent.py:f", "no such file"),
        ("broken.py:f", "SyntaxError"),
        ("mine.py:stuck --at=x=2", "outside"),
        ("mine.py:stuck --plot=mine.py", "input of this run"),
    ],
)
def test_refusals(emproof, args, message):
    run = emproof("accuracy", *args.split(), "x", "--where=x: [0, 1]")
    assert (run.code, message in run.err) == (2, True)
