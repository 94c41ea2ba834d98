"""Proofs by differential equations and recurrences, with the witness search off: only the method stands guard."""

from dataclasses import replace
from random import Random

import pytest

from emproof.render.decisions import decision_facts, decision_json
from emproof.verify.algebra.points import generic_points
from emproof.verify.budget import Budget
from emproof.verify.calculus.forms.walks import replaced
from emproof.verify.calculus.holonomic import telescoping
from emproof.verify.functions.expand import expand
from emproof.verify.language.domain import COMPLEX
from emproof.verify.language.tree import walk
from emproof.verify.prover import witness
from emproof.verify.prover.decide import decide
from emproof.verify.prover.goal import Goal
from emproof.verify.prover.methods import METHODS, holonomic
from emproof.verify.prover.question import pose
from emproof.verify.prover.subgoals import Prover

COUNT = "integer [0, oo)"
JACOBI_ANGER = "exp(I*x*cos(p)) = besselj(0, x) + 2*summation(I^n*besselj(n, x)*cos(n*p), (n, 1, oo)) | x, p: real"

TRUE = [
    JACOBI_ANGER,
    "integrate((sin(N*pi*u/2)/sin(pi*u/2))^2, (u, 0, 1)) = N | N: natural",
    "integrate((1 - s^2)*besselj(0, u*s)*s, (s, 0, 1)) = 2*besselj(2, u)/u^2 | u: positive",
    "integrate(t*exp(-t^2)*besselj(0, a*t), (t, 0, oo)) = exp(-a^2/4)/2 | a: complex",
    "integrate(exp(-2*t)*besselj(0, a*t), (t, 0, oo)) = 1/sqrt(4 + a^2) | a: real",
    "integrate(cos(x*t)/sqrt(1 - t^2), (t, -1, 1)) = pi*besselj(0, x) | x: complex",
    "integrate((sin(N*p/2)/sin(p/2))^2, (p, -pi, pi)) = 2*pi*N | N: natural",
    "summation(n^2*besselj(n, x)^2, (n, 1, oo)) = x^2/4 | x: real",
    "summation(binomial(a, k)*binomial(b, n - k), (k, 0, n)) = binomial(a + b, n) | a, b, n: natural",
    "erf(z) = 2*z/sqrt(pi)*hyper([1/2], [3/2], -z^2) | z: complex",
    "atan(z) = z*hyper([1, 1/2], [3/2], -z^2) | z: complex",
    "hyper([a, b], [c], z) = (1 - z)^(-a)*hyper([a, c - b], [c], z/(z - 1)) | a, b, c: complex; z: (-oo, 1)",
    "b*hyper([a], [b], z) - b*hyper([a - 1], [b], z) = z*hyper([a], [b + 1], z) | a, b, z: complex",
    "summation(chebyshevt(n, x)*z^n, (n, 0, oo)) = (1 - x*z)/(1 - 2*x*z + z^2) | x: [-1, 1]; z: (-1, 1)",
    "summation(hermite(n, x)*z^n/factorial(n), (n, 0, oo)) = exp(2*x*z - z^2) | x, z: complex",
    f"legendre(n, z) = summation(binomial(n, k)*binomial(n + k, k)*((z - 1)/2)^k, (k, 0, n)) | n: {COUNT}",
    f"digamma(z + n) = digamma(z) + summation(1/(z + k), (k, 0, n - 1)) | n: {COUNT}",
    f"diff(sin(z), z, r) = sin(z + pi*r/2) | r: {COUNT}",
    f"diff(z*exp(2*z), z, r) = 2^(r - 1)*(2*z + r)*exp(2*z) | r: {COUNT}",
]

# Each is false, and its difference solves an equation with the initial values that a careless proof would ask for.
TRAPS = {
    "the leading coefficient vanishes at an order": [
        f"binomial(n, 9)*2^n = 0 | n: {COUNT}",
        "summation((-1)^k*binomial(n, k)*binomial(k, 15), (k, 0, n)) = 0 | n: natural",
        "integrate(cos(n*t)*cos(11*t), (t, 0, pi)) = 0 | n: natural",
        "integrate(cos(n*t)*cos(m*t), (t, 0, pi)) = 0 | n, m: natural",
    ],
    "the leading coefficient vanishes at a point": [
        "x^3 + abs(x)^3 = 0 | x: real",
        "integrate(t*sqrt(x^2), (t, 0, 1)) = x/2 | x: real",
    ],
    "an exponent at a singular point is large, or depends on a parameter": [
        "besselj(12, x) = 0 | x: real",
        "besselj(5, x) = 2*besselj(5, x) | x: complex",
        "besselj(n + 2, x) = 0 | x: real; n: natural",
        "x^a*exp(x) = 0 | x: nonnegative; a: [3, 4]",
        "summation(x^(k + 6)/factorial(k), (k, 0, oo)) = 0 | x: real",
    ],
    "the certificate has a pole in the range, or at its end": [
        f"summation((-1)^k*binomial(n, k), (k, 0, n)) = 0 | n: {COUNT}",
        "integrate(x/t^2, (t, -1, 1)) = -2*x | x: real",
        "integrate(x*t^(-3/2), (t, 0, 1)) = -2*x | x: real",
        "integrate(x/(2 + cos(t)), (t, 0, 2*pi)) = 0 | x: real",
        "summation(1/((k - 20)*(k - 19)), (k, 0, n)) = -1/20 - 1/(n - 19) | n: integer [30, oo)",
    ],
    "the convergence is not uniform": [
        "integrate(sin(x*t)/t, (t, 0, oo)) = 0 | x: real",
        "integrate(x*exp(-x*t), (t, 0, oo)) = 0 | x: nonnegative",
        "integrate(x^3*exp(-x^2*t), (t, 0, oo))*x = x^2 + integrate(x/(1 + x^2*t^2), (t, 0, oo)) | x: real",
        "summation((1 - x)*x^k, (k, 0, oo)) = 1 | x: [0, 1]",
        "summation(x^k, (k, 0, oo)) = 1/(1 - x) | x: (-2, 1)",
        "summation(factorial(k)*x^k*(1 - (k + 1)*x), (k, 0, oo)) = 1 | x: (0, 1)",
        "summation(legendre(k, u)*x^k, (k, 0, oo)) = 1/sqrt(1 - 2*u*x + x^2) | u: [-3, -2]; x: (0, 1)",
    ],
    "equality does not spread across a cut": [
        "sqrt((1 - z)^2) = 1 - z | z: complex",
        "log(exp(z)) = z | z: complex",
        "atan(z) = I*log((1 - I*z)/(1 + I*z))/2 | z: complex",
        "sqrt(1/(1 - z)) = 1/sqrt(1 - z) | z: complex",
        "asin(sin(x)) = x | x: real",
        "atan(2*x/(1 - x^2)) = 2*atan(x) | x: real",
        "hyper([1/2, 1], [1], z) = sqrt(1/(1 - z)) | z: real",
    ],
    "the statement jumps at an exceptional parameter": [
        "summation(sign(a)^2*x^k/factorial(k), (k, 0, oo)) = exp(x) | a, x: real",
        "summation(sign(a)^2, (k, 1, n)) = n | a: real; n: natural",
    ],
}


def question_of(line):
    statement, assumptions = line.split(" | ")
    return pose(statement, assumptions.split("; "), {})


def goal_of(line):
    question = question_of(line)
    (statement,) = question.statements
    left, right = expand(statement.left), expand(statement.right)
    return Goal("=", left, right, dict.fromkeys(left.symbols | right.symbols, COMPLEX) | dict(question.domain))


def by_the_method(goal, work=200_000):
    (own,) = (method for method in METHODS if method.module is holonomic)
    return holonomic.attempt(goal, Prover(METHODS, Budget(work), (own,)))


@pytest.mark.parametrize("line", TRUE)
def test_proves(line):
    assert by_the_method(goal_of(line))


@pytest.mark.parametrize("line", [line for lines in TRAPS.values() for line in lines])
@pytest.mark.usefixtures("without_witnesses")
def test_steps_into_no_trap(line):
    assert by_the_method(goal_of(line), work=30_000) is None


@pytest.mark.parametrize("line", TRUE)
def test_proves_no_false_mutant(line, monkeypatch):
    goal, random = goal_of(line), Random(line)
    nodes = [node for node in walk(goal.right) if node.symbols <= goal.domain.keys() and node.op != "oo"]
    mutants = [replace(goal, right=replaced(goal.right, {node: node + 1})) for node in random.sample(nodes, 1)]
    false = [each for each in mutants if witness.find(each, generic_points(goal.domain, 3)) is not None]
    monkeypatch.setattr(witness, "find", lambda *_, **__: None)
    assert [each for each in false if by_the_method(each, work=20_000)] == []


def test_does_not_trust_the_search(monkeypatch):
    search = telescoping.telescoper

    def misled(*args):
        found = search(*args)
        return replace(found, certificate=found.certificate + goal.left.args[0].args[0])

    goal = goal_of("integrate(sin(pi*t)*exp(x*t), (t, 0, 1)) = pi*(1 + exp(x))/(x^2 + pi^2) | x: real")
    assert by_the_method(goal)
    monkeypatch.setattr(telescoping, "telescoper", misled)  # what it adds is 0 at both ends
    assert by_the_method(goal) is None


def test_gives_up_by_its_budget():
    assert by_the_method(goal_of(JACOBI_ANGER), work=500) is None


def test_prints_the_proof():
    decision = decide(question_of(JACOBI_ANGER))
    facts = dict(decision_facts(decision))
    assert "y'(x) - I*cos(p)*y(x) = 0" in facts["equation"]
    assert "G(n + 1) - G(n)" in facts["certificate"]
    assert facts["initial values"] == "y(0) = 0"
    assert [step["kind"] for step in decision_json(decision)["proof"]] == ["certificate", "equation", "initial values"]


def test_names_the_poles_of_the_terms():
    decision = decide(question_of(f"digamma(z + n) = digamma(z) + summation(1/(z + k), (k, 0, n - 1)) | n: {COUNT}"))
    assert decision
    assert "z + k = 0" in decision.poles


def test_names_a_pole_in_the_symbol_as_it_was_before_the_induction_renumbered_it():
    text = "summation(binomial(-n, k)^2/(a + n), (k, 0, -n))*(a + n) = binomial(-2*n, -n) | n: integer nonpositive"
    decision = decide(question_of(text))
    assert decision
    assert set(decision.poles) <= {"a + n = 0", "n + a = 0"}
