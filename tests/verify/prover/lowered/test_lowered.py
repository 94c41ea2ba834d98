"""Statements about vectors, fields, matrices, cases and units, and how their verdicts are told."""

from pathlib import Path

import pytest

from emproof.verify.errors import InputError
from emproof.verify.language.definitions import split_definitions
from emproof.verify.prover.decide import decide
from emproof.verify.prover.question import pose
from emproof.verify.prover.repairs import repaired

LINES = (Path(__file__).parent / "lowered.txt").read_text(encoding="utf-8").splitlines()


def posed(line):
    statement, where, let, *_ = [*line.split("|"), "", ""]
    return pose(
        statement.strip(), filter(str.strip, where.split(";")), split_definitions(filter(str.strip, let.split(";")))
    )


@pytest.mark.parametrize(
    "line", [line for line in LINES if line and not line.startswith("#")], ids=lambda line: line[:60]
)
def test_verdict(line):
    expected, _, rest = line.partition(" | ")
    assert decide(posed(rest)).verdict == expected


@pytest.mark.parametrize(
    ("line", "poles"),
    [
        ("dot(hat(x)/a, hat(y)) = 0 | x, y, z: cartesian", ("a = 0",)),
        ("A^-1*A = eye(2) | A: matrix(2, 2)", ("det(A) = 0",)),
        ("p/dot(p, p) = p*dot(p, p)^-1 | p: vector", ("dot(p, p) = 0",)),
        ("A/c - A/c = 0 | A: matrix(N, N)", ("c = 0",)),
        ("diff(f(x), x)/f(x) = -f(x)*diff(1/f(x), x) | f: function; x: real", ("f(x) = 0",)),
        ("diff(log(f(x)), x) = diff(f(x), x)/f(x) | f: function; x: real", ("f(x) = 0", "arg(f(x)) = pi")),
        ("diff(log(f(x)), x) = diff(f(x), x)/f(x) | f: real function; x: real", ("f(x) = 0",)),
        ("f(x)*diff(f(x), x) > -abs(f(x)) | f: real function; x: real; diff(abs(f(x)), x) > -1", ("f(x) = 0",)),
        ("Piecewise((1, x > 0), (-1, x < 0)) = sign(x) | x: real", ("x = 0",)),
        ("Piecewise((1, x = 0), (sin(x)/x, True)) = sinc(x) | x: real", ()),
    ],
)
def test_exceptions_are_those_of_the_text(line, poles):
    decision = decide(posed(line))
    assert (decision.verdict, decision.poles) == ("proved", poles)


def test_a_witness_lies_where_every_component_is_defined():
    decision = decide(posed("[x, 1/(x - 1), 0] = [0, 1/(x - 1), 0] | x: integer [1, 2]"))
    assert decision.witness == {"x": "2"}


def test_a_witness_is_told_in_its_unit():
    assert decide(posed("speed_of_light/f < 299[mm] | f: [1, 2] in GHz")).witness == {"f": "1[GHz]"}


def test_a_given_witness_may_hold_vectors():
    assert decide(posed("dot(p, p) = norm(p)^2 | p: vector"), {"p": "[7, I, 0]"}).witness == {"p": "[7, I, 0]"}


def test_a_repair_edits_what_was_written():
    question = posed("cross(hat(r), hat(phi)) = hat(theta) | r, theta, phi: spherical")
    assert repaired(question, decide(question)).suggestion == "cross(hat(r), hat(phi)) = -hat(theta)"


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("[[1, 2], [3, 4]] + 1 = 0", ["[[1, 2], [3, 4]] + 1", "eye(2)"]),
        ("[[1, 2], [3]] = 0", ["one length", "character 1"]),
        ("A*C = C | A: matrix(N, N); C: matrix(K, N)", ["in A*C", "cannot multiply"]),
        ("A[3, 1] = 0 | A: matrix(2, 2)", ["A[3, 1]", "count from 1"]),
        ("hat(x) = 0", ["hat(x)", "x, y, z: cartesian"]),
        ("A*B = 0 | A, B: vector", ["dot(A, B)"]),
        ("A < B | A, B: vector", ["norm(v)"]),
        ("curl(E) = -diff(B, t) | E, B: vector field; t: real", ["B(t)"]),
        ("f(x) = f(x, 1) | f: function", ["number of arguments"]),
        ("f(z) = 0 | f: function; z: complex", ["real arguments"]),
        ("Max(z, 1) = 1 | z: complex", ["real numbers"]),
        ("1[Ghz] = 1", ["unknown unit Ghz", "did you mean GHz"]),
        ("3[dBm] = 1", ["log10"]),
        ("1[W/m*K] = 1", ["ambiguous"]),
        ("1[m^9^9^9] = 1", ["no unit"]),
        ("a = 1[m] | a: positive in m; a < 1[s]", ["hypothesis"]),
        ("sin(x) ~ x within 1[mm] | x: (0, 1/100)", ["clause"]),
        ("x ~ 1[m] as x -> 1[s] | x: positive in m", ["clause"]),
        ("sin(30 deg) = 1/2", ["30[deg]"]),
        ("eye(1000) = 0", ["limit of 64"]),
        ("det(A) = 0 | A: matrix(13, 13)", ["limit of 12"]),
        ("x = 1 + O(x)", ["as x -> 0"]),
        ("1 = 1 | r, theta: spherical", ["three coordinates"]),
        ("1 = 1 | x, y, z: cartesian; x, theta, phi: spherical", ["share only"]),
    ],
    ids=lambda value: str(value)[:30],
)
def test_refusals_name_the_place_and_what_to_write(line, words):
    with pytest.raises(InputError) as refusal:
        decide(posed(line))
    assert all(word in str(refusal.value) for word in words)


@pytest.mark.parametrize("written", ["KroneckerDelta(x, 1)", "Mod(x, 1)", "Piecewise((1, x > 1), (0, True))"])
def test_a_message_shows_cases_as_they_were_written(written):
    maximum = f"maximum(sin(x) + {written}, (x, 0, pi))"
    assert maximum in decide(posed(f"{maximum} = 1")).detail


def test_a_case_inside_a_definition_is_not_shown_with_its_parameters():
    decision = decide(posed("maximum(f(y, x), (x, 1, 2)) = y | y: positive | f(x, y) = Mod(x, y)"))
    assert "Mod(x, y)" not in decision.detail


def test_a_branch_that_divides_by_zero_is_no_input_error():
    decision = decide(posed("1/Max(x, 0) = 1/Max(x, 0) | x: real"))
    assert (decision.verdict, decision.detail[:21]) == ("undecided", "It is undefined where")


def test_the_numbers_that_a_branch_leaves_in_a_pole_are_added_up():
    divisor = "(x^2 - 1 + KroneckerDelta(n, 1))"
    assert set(decide(posed(f"{divisor}/{divisor} = 1 | x: real; n: integer")).poles) == {"x^2 = 0", "x^2 - 1 = 0"}
