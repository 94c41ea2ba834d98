import cmath
import math
import signal
import time
from contextlib import suppress
from functools import partial

import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

from emproof import verify
from emproof.verify import InputError, assert_encloses
from emproof.verify.accuracy import Options, measure
from emproof.verify.accuracy.axes import Axis
from emproof.verify.accuracy.calling import InThisProcess
from emproof.verify.inputs import Texts

assert_accurate = partial(verify.assert_accurate, points=600)


def search(function, formula, *where, **options):
    return measure(InThisProcess(function, 60), Texts(formula, where), Options(**{"points": 600} | options))


@pytest.mark.parametrize(
    ("function", "formula", "where"),
    [
        (lambda x: math.sin(3 * x), "sin(3*x)", "x: real"),  # zeros, and periods below the spacing of the doubles
        (lambda x: math.tan(3 * x), "tan(3*x)", "x: real"),
        (lambda x: np.float64(1) / (x - math.pi), "1/(x - pi)", "x: [3, 4]"),  # infinite at the double nearest to pi
        (lambda x: math.exp(x), "exp(x)", "x: real"),  # it overflows and underflows where the true value does
        (lambda x: math.floor(10 * x), "floor(10*x)", "x: [0, 1]"),
        (lambda x: math.sqrt(x), "sqrt(x)", "x: nonnegative"),
        (lambda z: cmath.asin(z), "asin(z)", "z: complex"),  # on its cuts it takes the other side
        (lambda x: math.sin(x) / x, "sin(x)/x", "x: [0, 1]"),  # the formula has no value at 0 either
        (math.log, "log(x)", "x: positive"),
    ],
)
def test_what_the_inputs_last_places_explain_is_no_failure(function, formula, where):
    found = assert_accurate(function, formula, where, rtol=1e-13)
    assert "no proof" in repr(found)


@pytest.mark.parametrize(
    ("function", "formula", "where", "is_near"),
    [
        (lambda x: math.sin(x) / x, "sinc(x)", "x: [-1, 2]", lambda x: x == 0),
        (lambda x: math.log(1 + x), "log(1 + x)", "x: (0, 1]", lambda x: x < 1e-15),
        (lambda x: math.sqrt(x * x + 1), "sqrt(x^2 + 1)", "x: positive", lambda x: x > 1e150),
        (lambda x: (x**3 - 50.653) / (x - 3.7), "(x^3 - 3.7^3)/(x - 3.7)", "x: [1, 9]", lambda x: abs(x - 3.7) < 1e-9),
        (lambda x: 1 - math.cos(x), "1 - cos(x)", "x: [1, 10]", lambda x: abs(x - math.tau) < 1e-6),
        (lambda x: math.nan if x == 7.3 else x, "x", "x: [1, 7.3]", lambda x: x == 7.3),
        (lambda x: 17 if x == 3 else math.floor(x), "floor(x)", "x: [0, 9]", lambda x: x == 3),
        (lambda x: math.inf if x == 1 else abs(x - 1), "abs(x - 1)", "x: [0, 2]", lambda x: x == 1),
        (lambda n: n + (n == 37), "n", "n: integer [0, 50]", lambda n: n == 37),
        (
            lambda z: 0 if z.imag == 0.25 and z.real < 0 else cmath.log(z - 0.25j),
            "log(z - I/4)",
            "z: complex",
            lambda z: z.imag == 0.25,
        ),
    ],
)
def test_a_failure_at_an_odd_point_is_found(function, formula, where, is_near):
    found = search(function, formula, where, rtol=1e-6, points=1500)
    assert not found
    assert is_near(*found.worst.at.values())


def test_the_worst_input_of_a_sound_function_has_its_largest_rounding_error():
    assert 5e-17 < search(math.sqrt, "sqrt(x)", "x: [1, 3]").worst.relative < 1.2e-16


def test_the_message_has_a_line_that_fails_again():
    def versine(x):
        return (1 - math.cos(x)) / x**2

    x = sp.Symbol("x")
    with pytest.raises(AssertionError, match="worst input: x = ") as failure:
        assert_accurate(versine, (1 - sp.cos(x)) / x**2, ["x: [1e-9, 1]"])
    with pytest.raises(AssertionError, match="is not"):
        eval(str(failure.value).partition("again: ")[2], {"versine": versine, "assert_encloses": assert_encloses})


def test_the_search_is_seeded_and_keeps_to_the_domain():
    def tried(seed):
        found = search(lambda lambda_, b: b - lambda_, "b - lambda", "lambda, b: (0, 5]", "lambda < b", seed=seed)
        return [tuple(trial.at.values()) for trial in found.trials]

    first = tried(0)
    assert all(0 < a < b <= 5 for a, b in first)
    assert first == tried(0) != tried(1)


@pytest.mark.parametrize(
    ("function", "formula", "where", "message"),
    [
        (lambda t: t, "x", ["x: real"], r"parameters \(t\) must be named"),
        (lambda x: x, "x", [], "say where x lives"),
        (lambda x: (x, x), "x", ["x: real"], "one number"),
        (lambda: 1, "pi", [], "no symbol"),
    ],
)
def test_refusals(function, formula, where, message):
    with pytest.raises(InputError, match=message):
        assert_accurate(function, formula, where)


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs the alarm signal")
def test_a_call_that_hangs_is_cut_short():
    def stubborn(x):
        while x > 1:
            with suppress(Exception):
                time.sleep(1)
        return x

    assert list(InThisProcess(stubborn, 0.2).answers(["x"], [(2.0,), (1.0,)])) == ["no answer in 0.2 s", 1]
    assert signal.getsignal(signal.SIGALRM) is signal.SIG_DFL


def test_a_formula_without_values_passes_nothing():
    with pytest.raises(AssertionError, match="undecided"):
        assert_accurate(lambda x: x, "exp(x)", "x: [1000, 2000]")


@given(st.floats(allow_nan=False), st.floats(allow_nan=False), st.randoms())
def test_every_draw_lies_on_its_axis(one, other, rng):
    axis = Axis("x", float, min(one, other, 1.7e308), max(one, other, -1.7e308))
    drawn = axis.spread(20, rng)
    for value in (*drawn, *axis.notable_values(), *axis.around(drawn[0]), axis.nudged(drawn[0], rng)):
        assert math.isfinite(value)
        assert axis.low <= value <= axis.high
