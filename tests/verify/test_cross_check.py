"""The double-precision view tells true from false by itself, and raises no false alarm."""

from dataclasses import replace
from pathlib import Path

import pytest

from emproof.verify import Decision, Verdict
from emproof.verify.calculus import limits
from emproof.verify.calculus.integrals import table
from emproof.verify.cross_check import cross_checked
from emproof.verify.deadline import close_idle_forks
from emproof.verify.functions import derivative
from emproof.verify.language.definitions import split_definitions
from emproof.verify.prover import witness
from emproof.verify.prover.closed_forms import Resolved
from emproof.verify.prover.question import pose

KNOWN = Path(__file__).with_name("prover").joinpath("statements.txt").read_text(encoding="utf-8").splitlines()
SPACE = "r, theta, phi: spherical; x, y, z: cartesian; k: positive"


def as_if_proved(statement, where="", let=()):
    posed = pose(statement, filter(str.strip, where.split(";")), split_definitions(let))
    return cross_checked(posed, Decision(Verdict.PROVED, "a stand-in"))


@pytest.mark.parametrize(
    ("statement", "right", "wrong", "where"),
    [
        ("diff(besselj(0, x), x, 2) = {}*besselj(1, x)/x - besselj(0, x)", "1", "-1", "x: positive"),
        ("diff(x*exp(x), x, n) = (x + {})*exp(x)", "n", "1", "n: integer [2, 4]"),
        ("integrate(log(x)/sqrt(x), (x, 0, 1)) = {}", "-4", "-4.001", ""),
        ("integrate(sin(a*x)/x, (x, 0, oo)) = {}", "pi/2", "pi/2*a", "a: positive"),
        ("integrate(integrate(x - y, (x, y, 1)), (y, 0, 1)) = {}", "1/6", "1/2", ""),
        ("summation(1/k^2, (k, 1, oo)) = {}", "pi^2/6", "1.645", ""),
        ("summation(sin(k*t)/k, (k, 1, oo)) = {}", "(pi - t)/2", "pi/2 - t", "t: (1, 5)"),
        ("product(1 - 1/k^2, (k, 2, oo)) = {}", "1/2", "1/3", ""),
        ("limit((1 - cos(x))/x^2, x, 0) = {}", "1/2", "1", ""),
        ("limit(x*log(x) + sign(x), x, 0) = {}", "1", "0", "x: positive"),
        (
            "curl(curl(exp(-I*k*r)/r*hat(z))) = grad(diff(exp(-I*k*r)/r, z)) + {}*exp(-I*k*r)/r*hat(z)",
            "k^2",
            "k",
            SPACE,
        ),
        ("div(u*F) = u*div(F) + {}*dot(F, grad(u))", "1", "2", "u: field; F: vector field"),
        ("laplacian(E) = {}*k^2*E", "-1", "1", "E, H: vector field; k: positive; curl(E) = -I*k*H; curl(H) = I*k*E"),
        ("(A*B)^-1 = {}", "B^-1*A^-1", "A^-1*B^-1", "A, B: matrix(N, N)"),
        ("cos(b)^2 = 1 - {}*sin(a)^2", "n^2", "n", "a, b: (0, pi/2); n: positive; n*sin(a) = sin(b)"),
        ("sqrt((a - b)^2) = {}", "a - b", "b - a", "b < a"),
        ("Piecewise((1, m = n), (0, True)) = {}", "KroneckerDelta(m, n)", "0", "m, n: integer [0, 1]"),
        ("speed_of_light/(2*22.86[mm]) ~ {}[GHz]", "6.557", "6.556", ""),
        ("sqrt(x^2 + 1) ~ {}*x as x -> oo", "1", "2", "x: positive"),
        ("cos(x) = 1 - {}*x^2 + O(x^3) as x -> 0", "1/2", "1", "x: positive"),
        ("sqrt(a + b) ~ {} when a << b", "sqrt(b)", "2*sqrt(b)", "a, b: positive"),
        ("60*log(x) = rounded({})*log10(x)", "138", "136", "x: (2, 9)"),
        ("root(cos(x), (x, 1, 2)) = {}", "pi/2", "1.57", ""),
        ("sin(x) {} x", "<", ">", "x: positive"),
        ("dipole_gain(1/4) = {}/Cin(2*pi)", "4", "2", ""),
    ],
)
def test_tells_true_from_false(statement, right, wrong, where):
    sound, false = (as_if_proved(statement.format(part), where) for part in (right, wrong))
    assert (sound.verdict, sound.doubles.residual < 1e-6) == ("proved", True)
    assert (false.verdict, false.doubles.contradicts) == ("undecided", True)


@pytest.mark.parametrize(
    ("statement", "where"),
    [
        ("(1 + 1/10^30 - 1)*10^30 = 1", ""),
        ("floor(log(1000)/log(10)) = 3", ""),
        ("exp(-800)*exp(400)*exp(400) = 1", ""),
        ("sqrt(exp(I*pi)) = I", ""),
        ("limit(tanh(x - 10^200), x, oo) = 1", ""),
        ("limit(x/(x + exp(300)), x, oo) = 1", ""),
        ("limit(diff(abs(x - 1), x), x, 1, '+') = 1", "x: real"),
        ("limit(diff(sin(k*x), x)/(k*cos(k*x)), k, oo) = 1", "x, k: positive"),
        ("limit(1/log(log(x)), x, oo) = 0", ""),
        ("integrate(1 + 10^7*exp(-10^14*(x - 1/3)^2), (x, -9, 9)) ~ 19.77", ""),
        ("integrate(exp(-(x - 90)^2) + exp(-x^2), (x, -oo, oo)) = 2*sqrt(pi)", ""),
        ("integrate(x^(-99/100), (x, 0, 1)) = 100", ""),
        ("summation(KroneckerDelta(k, 70) + 2^(-k), (k, 1, oo)) = 2", ""),
        ("summation(1/(k*log(k)^2), (k, 2, oo)) > 2.1", ""),
        ("diff(sin(10^9*x), x) = 10^9*cos(10^9*x)", "x: real"),
        ("sphere_reflection_h(n, 1, x) = 0", "n: natural; x: positive"),
        ("f(2*x) = 4*x^2", "f: function; x: real; f(x) = x^2"),
        ("x = 1", "x: real; x^2 - 2*x + 1 = 0"),
    ],
)
def test_what_doubles_cannot_see_is_no_alarm(statement, where):
    assert as_if_proved(statement, where).verdict == "proved"


def test_no_known_truth_is_withdrawn():
    lines = [[part.strip() for part in f"{line}|".split("|")] for line in KNOWN if line.lstrip("? ").startswith("true")]
    decisions = {statement: as_if_proved(statement, where) for _, statement, where, *_ in lines}
    assert [statement for statement, decision in decisions.items() if not decision] == []
    assert sum(decision.doubles is not None for decision in decisions.values()) > 0.9 * len(decisions)


def test_a_self_comparison_is_no_check():
    decision = as_if_proved("2*f(t) = 2*sin(t)", let=["f(x) = sin(x)"])
    assert (decision.doubles, "same expression" in decision.doubles_reason) == (None, True)


def test_the_witness_is_among_the_points(emproof):
    found = emproof("prove", "sign(x)^2 = 1", "--where", "x: real", "--json").json
    assert (found["witness"], found["doubles"]["gap"]) == ({"x": "0"}, 1)
    assert emproof("prove", "x + x = 2*x", "--no-doubles", "--json").json["doubles"] is None


def test_the_route_is_named():
    assert "quadrature of the current" in as_if_proved("dipole_gain(1/4) ~ 1.641").doubles.route


def break_a_derivative_rule(monkeypatch):
    sound = derivative.partial_derivative
    monkeypatch.setattr(
        derivative, "partial_derivative", lambda node, index: sound(node, index) * (2 if node.op == "erf" else 1)
    )
    return "diff(erf(7*y), y) = 28*exp(-49*y^2)/sqrt(pi)", "y: (0, 1/5)"


def break_a_table_entry(monkeypatch):
    wrong = [replace(entry, value=f"2*{entry.value}") if "- b/x^2" in entry.body else entry for entry in table.ENTRIES]
    monkeypatch.setattr(table, "ENTRIES", wrong)
    return "integrate(exp(-x^2 - y^2/x^2), (x, 0, oo)) = sqrt(pi)*exp(-2*y)", "y: positive"


def break_a_limit_rule(monkeypatch):
    sound = limits._read_limit
    monkeypatch.setattr(limits, "_read_limit", lambda *operands: sound(*operands) + 1)
    return "limit(sin(7*y*t)/t, t, 0) = 7*y + 1", "y: positive"


@pytest.mark.parametrize("fault", [break_a_derivative_rule, break_a_table_entry, break_a_limit_rule])
def test_a_fault_of_the_prover_costs_the_proof(fault, monkeypatch, emproof, tmp_path, request):
    request.addfinalizer(close_idle_forks)  # they keep the fault
    statement, where = fault(monkeypatch)
    # Balls would see the fault first.
    monkeypatch.setattr(witness, "_judge", lambda goal, difference: True)
    monkeypatch.setattr(Resolved, "wrong_form", lambda self, point: None)
    assert emproof("prove", statement, "--where", where, "--no-doubles").code == 0
    run = emproof("prove", statement, "--where", where)
    assert (run.code, run.out.split()[0], "please report it" in " ".join(run.out.split())) == (1, "undecided", True)
    (path := tmp_path / "a.claims.toml").write_text(
        f'[[claim]]\nid = "a"\nstatement = "{statement}"\nwhere = "{where}"'
    )
    run = emproof("check", str(path), "--json")
    (claim,) = run.json["claims"]
    assert (run.code, claim["verdict"], claim["cross_check"] > claim["tolerance"]) == (1, "undecided", True)
