from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor
from fractions import Fraction
from itertools import count, islice

import pytest
from hypothesis import given
from hypothesis import strategies as st

from emproof.verify.compare import Comparison, Summary, compare
from emproof.verify.deadline import Crash
from emproof.verify.errors import InputError, Unsettled


def judge(statement, x, y, **tolerances):
    (row,) = compare([(2, {"x": x, "y": y})], Comparison(statement, **tolerances))
    return row


@pytest.mark.parametrize(
    ("statement", "x", "y", "tolerances", "verdict"),
    [
        ("y = sqrt(x)", "2", "1.414213562", {}, "proved"),
        ("y = sqrt(x)", "2", "1.41421356", {}, "refuted"),
        ("y = sqrt(x)", "2", "1.414213562", {"atol": 1e-12}, "refuted"),
        ("y = sqrt(x)", "-2", "1.414j", {"atol": "1e-3"}, "proved"),
        ("y = x", "1e-30", "0", {}, "refuted"),
        ("y = x", "0.1", "0.11", {"rtol": 0.1}, "proved"),
        ("y = x", "0.1", "0.11" + "0" * 60 + "1", {"rtol": 0.1}, "refuted"),
        ("y = 3*x", "0.1", "0.3", {"rtol": 0}, "proved"),
        ("2*x = y", "1", "1", {"rtol": 0.5}, "proved"),
        ("y = 2*x", "1", "4", {"rtol": 0.5}, "refuted"),
        ("y ~ sqrt(x)", "2", "1.414", {}, "proved"),
        ("y ~ sqrt(x)", "2", "1.4140", {}, "refuted"),
        ("sqrt(x) ~ y", "2e10", "1.41e5", {}, "proved"),
        ("y ~ exp(I*x)", "1", "0.5403+0.84j", {}, "proved"),
        ("y ~ exp(I*x)", "1", "0.5403-0.84j", {}, "refuted"),
        ("y ~ exp(I*x)", "1", "0.5403", {}, "refuted"),
        ("y ~ x/8", "1", "0.12", {}, "undecided"),
        ("y = sin(pi*x)", "3", "0", {}, "proved"),
        ("y = sin(pi*x)", "3", "3.7e-16", {}, "refuted"),
        ("y = sin(pi*x) + exp(-1000)", "3", "0", {}, "refuted"),
        ("y = sqrt(x)", "0.01", "0.1", {"rtol": 0}, "proved"),
        ("y = sqrt(x)", "0.01", "0.11", {"rtol": 0.1}, "proved"),
        ("y > sqrt(x)", "0.01", "0.1", {}, "refuted"),
        ("y/x ~ 0.33", "3", "1", {}, "proved"),
        ("y <= 3*x", "0.1", "0.3", {}, "proved"),
        ("y < 3*x", "0.1", "0.3", {}, "refuted"),
        ("3*x > y", "0.1", "0.2", {}, "proved"),
        ("3*x >= y", "0.1", "0.301", {}, "refuted"),
        ("3*x >= y", "0.1", "0.301", {"rtol": 0.01}, "proved"),
        ("y != x", "0.1", "0.10", {}, "refuted"),
        ("y < x", "2+1j", "1", {}, "undecided"),
        ("y = 1/x", "0", "1", {}, "undecided"),
        ("y = 0*(1/x)", "0", "0", {}, "undecided"),
        ("y = x", "1", "nan", {}, "refuted"),
    ],
)
def test_verdicts(statement, x, y, tolerances, verdict):
    assert judge(statement, x, y, **tolerances).verdict == verdict


@given(st.integers(-50, 50), st.integers(-3, 3), st.integers(0, 3), st.integers(0, 3))
def test_verdicts_agree_with_exact_arithmetic(x, offset, rtol, atol):
    y = 3 * x + offset
    holds = abs(Fraction(offset, 10)) <= Fraction(atol, 10) + Fraction(rtol, 100) * abs(Fraction(3 * x, 10))
    row = judge("y = 3*x", f"{x}e-1", f"{y}e-1", rtol=f"{rtol}e-2", atol=f"{atol}e-1")
    assert row.verdict == ("proved" if holds else "refuted")
    assert row.absolute_error == abs(offset) / 10


def test_a_crash_of_the_prover_leaves_its_row_undecided(monkeypatch):
    def crash(*_):
        raise Crash("out of memory")

    monkeypatch.setattr("emproof.verify.statements.decide_within", crash)
    assert Comparison("y = sin(pi*x)").judge(2, {"x": "3", "y": "0"}).verdict == "undecided"


@pytest.mark.parametrize(("statement", "message"), [("1 = 1", "no column"), ("2*y ~ x + 1", "column or a number")])
def test_statements_that_suit_no_table(statement, message):
    with pytest.raises(InputError, match=message):
        Comparison(statement)


def test_the_worst_errors_may_lie_in_different_rows():
    summary = Summary()
    for row in compare([(2, {"x": "1", "y": "2"}), (3, {"x": "100", "y": "105"})], Comparison("y = x")):
        summary.add(row)
    assert (summary.worst_relative.row, summary.worst_absolute.row, summary.counts["refuted"]) == (2, 3, 2)


def endless_rows():
    return ((line, {"x": str(line), "y": "2"}) for line in count(1))


def test_threads_stream_the_serial_verdicts():
    comparison = Comparison("y = sqrt(x)")
    with ThreadPoolExecutor(3) as threads:
        parallel = list(islice(compare(endless_rows(), comparison, threads), 200))
    assert parallel == list(islice(compare(endless_rows(), comparison), 200))


class StopsAtSecondJob(Executor):
    def __init__(self, error):
        self.error, self.jobs = error, count(1)

    def submit(self, fn, /, *args):
        future, job = Future(), next(self.jobs)
        if job == 5:
            raise self.error
        if job != 2:
            future.set_result(fn(*args))
        return future


@pytest.mark.parametrize(("error", "raised"), [(KeyboardInterrupt, KeyboardInterrupt), (BrokenExecutor, Unsettled)])
def test_verdicts_that_finished_out_of_turn_are_not_lost(error, raised):
    lines = []
    with pytest.raises(raised):
        for row in compare(endless_rows(), Comparison("y = x"), StopsAtSecondJob(error)):
            lines.append(row.row)
    assert lines == [1, 3, 4]


@pytest.mark.parametrize(
    ("x", "y", "verdict"),
    [
        ("1234", "1230", "proved"),
        ("1236", "1230", "refuted"),
        ("9.996", "10", "proved"),
        ("9.96", "10.0", "refuted"),
        ("0.1", "0.1", "proved"),
        ("0", "1e-30", "refuted"),
        ("1e-30", "0", "refuted"),
        ("1.235", "1.24", "undecided"),
        ("100+0.01234j", "100+0.0124j", "refuted"),
    ],
)
def test_significant_figures(x, y, verdict):
    assert Comparison("y = x", figures=3).judge(2, {"x": x, "y": y}).verdict == verdict


def test_a_zero_that_takes_algebra_has_its_figures():
    assert Comparison("y ~ exp(I*pi*x/3)^3", figures=3).judge(2, {"x": "1", "y": "-1.00"})


def test_definitions_and_assumptions():
    comparison = Comparison("E = k*I", where=["E, I: positive"], definitions={"k": "2"})
    verdicts = [comparison.judge(2, {"E": e, "I": i}).verdict for e, i in (("2", "1"), ("3", "1"), ("-2", "-1"))]
    assert verdicts == ["proved", "refuted", "undecided"]


def test_a_column_is_judged_in_its_own_unit():
    comparison = Comparison("lam ~ speed_of_light/f", where=["f: positive in GHz", "lam: positive in mm"])
    assert [comparison.judge(2, {"f": "2", "lam": lam}).verdict for lam in ("150", "149")] == ["proved", "refuted"]
    with pytest.raises(InputError, match="units"):
        Comparison("lam = speed_of_light/f", where=["f: positive in GHz"])
