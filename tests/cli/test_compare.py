import tracemalloc
from contextlib import nullcontext, redirect_stdout

import pytest

from emproof.cli.app import main
from emproof.cli.commands import compare as command

MIE = "qext = mie_qext(m, x)"
SPHERES = """Run 7

m;x;qext
1,33+0,00001i;1;0,09395198375
1,5;51,32048724276662;2,058220
0,2+3,5j;2;3,559134412
"""


@pytest.fixture
def table(tmp_path):
    def write(text, encoding="utf-8"):
        (tmp_path / "t.csv").write_text(text, encoding)
        return tmp_path / "t.csv"

    return write


def test_failing_rows_and_the_worst_error_are_named_by_line(emproof, table):
    run = emproof("compare", table(SPHERES, "utf-16"), MIE, "--rtol", "1e-9")
    assert run.code == 1
    assert run.out.splitlines()[1:] == [
        "line 5: refuted: 2.058220 against 2.1652894807277315, relative error 4.94e-02",
        "3 rows: 2 proved, 1 refuted",
        "worst error: 4.94e-02 relative (line 5), 1.07e-01 absolute (line 5)",
    ]


def test_json(emproof, table):
    report = emproof("compare", table(SPHERES), "qext ~ mie_qext(m, x)", "--json").json
    assert [(row["row"], row["verdict"]) for row in report["rows"]] == [(4, "proved"), (5, "refuted"), (6, "proved")]
    assert report["counts"] == {"proved": 2, "refuted": 1, "undecided": 0}
    assert (report["format"], report["complete"], report["worst"]["relative"]["row"]) == (1, True, 5)


@pytest.mark.parametrize(("rows", "code"), [("2,0.5", 0), ("2,0.5\n0,1", 3), ("2,NaN\n0,1", 1)])
def test_exit_codes(emproof, table, rows, code):
    assert emproof("compare", table(f"θ,y\n{rows}\n"), "y = 1/θ").code == code


@pytest.mark.parametrize(
    ("text", "args", "message"),
    [
        ("x,y\n1,1\n2,two\n", ["y = x"], "t.csv, line 3, column y: 'two' is not a number"),
        ("x,y\n", ["y = x"], "no rows"),
        ("x,y\n1,1\n", ["z = x"], "line 1: the header has no column z"),
        ("x,E\n1,1\n", ["E = x"], "E is a constant"),
        ("x,y\n1,1\n", ["y = x", "--rtol", "-1"], "rtol -1"),
        ("x,y\n1,1\n", ["y ~ x", "--rtol", "1e-3"], "takes no tolerance"),
    ],
)
def test_bad_input_prints_no_verdict(emproof, table, text, args, message):
    run = emproof("compare", table(text), *args, "--json")
    assert (run.code, run.out) == (2, "")
    assert message in run.err


def test_workers_and_a_cluster_give_the_serial_result(emproof, table, cluster):
    rows = "".join(f"1.5+0.01j,{n / 20},{n / 100}\n" for n in range(60))
    args = ("compare", table("m,x,qext\n" + rows), MIE, "--rtol", "0.5", "--json")
    serial = emproof(*args)
    assert all(serial.json["counts"].values())
    assert emproof(*args, "--jobs", 2) == serial
    assert emproof(*args, "--scheduler", cluster) == serial


def test_ctrl_c_leaves_whole_json_with_the_finished_rows(emproof, table, monkeypatch):
    steps = iter(range(2))

    def advance():
        if next(steps):
            raise KeyboardInterrupt

    monkeypatch.setattr(command, "progress", lambda *_: nullcontext(advance))
    run = emproof("compare", table("x,y\n" + "1,1\n" * 5), "y = x", "--json")
    assert (run.code, run.json["complete"], [row["row"] for row in run.json["rows"]]) == (3, False, [2, 3])
    assert "interrupted" in run.err


def test_memory_does_not_grow_with_the_rows(table, tmp_path):
    def peak(count):
        path = table("x,y\n" + "".join(f"{n}.5,{n}\n" for n in range(count)))
        with open(tmp_path / "out.json", "w") as out, redirect_stdout(out):
            tracemalloc.start()
            assert main(["compare", str(path), "y = x", "--json"]) == 1
            _, most = tracemalloc.get_traced_memory()
            tracemalloc.stop()
        return most

    main(["compare", str(table("x,y\n1,1\n")), "y = x"])  # the worker starts untraced, and stays
    assert peak(3000) < peak(1000) + 100_000
