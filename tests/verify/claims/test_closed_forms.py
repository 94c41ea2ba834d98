import pytest

from emproof.verify import InputError, derive
from emproof.verify.claims import proposals
from emproof.verify.language.tree import wrap


@pytest.mark.parametrize(
    ("expression", "where", "result"),
    [
        ("integrate(exp(I*q*x), (x, -a, a))", ["q, a: positive"], "2*sin(a*q)/q"),
        (
            "summation(exp(I*n*u), (n, 0, N - 1))",
            ["N: natural", "u: (0, 2*pi)"],
            "exp(I*u*(N - 1)/2)*sin(N*u/2)/sin(u/2)",
        ),
        ("limit(sin(N*u)/sin(u), u, 0)", ["N: natural", "u: real"], "N"),
        ("det([[a, b], [b, a]])", [], "a^2 - b^2"),
        ("grad(cos(theta)/r^2)", ["r, theta, phi: spherical"], "-2*cos(theta)/r^3*hat(r) - sin(theta)/r^3*hat(theta)"),
        ("integrate(E0*exp(-x/d), (x, 0, oo))", ["E0: positive in V/m", "d, x: positive in m"], "E0*d"),
    ],
)
def test_is_spelled_as_a_person_would(expression, where, result):
    assert derive(expression, where).result == result


@pytest.mark.parametrize(
    ("expression", "series", "result"),
    [
        ("cot(x)", ("x", 0, 4), "1/x - x/3 - x^3/45"),
        ("sqrt(x^2 + 1)", ("x", "oo", 3), "x + 1/(2*x)"),
        ("jn(1, x)", ("x", 0, 4), "x/3 - x^3/30"),
    ],
)
def test_series(expression, series, result):
    assert derive(expression, ["x: positive"], series=series).result == result


def test_a_wrong_proposal_is_never_shown(monkeypatch):
    monkeypatch.setattr(proposals, "evaluated", lambda tree, domain: wrap(1))
    derived = derive("integrate(x^x, (x, 0, 1))")
    assert (derived.result, bool(derived), derived.decision.verdict) == (None, False, "undecided")


def test_the_command(emproof):
    run = emproof("derive", "integrate(g(x), (x, 0, a))", "--let", "g(x) = x^2", "--where", "a: positive", "--json")
    assert (run.code, run.json["result"], run.json["latex"]) == (0, "a^3/3", r"\frac{a^{3}}{3}")
    assert emproof("derive", "limit(sin(x), x, oo)").code == 3
    assert emproof("derive", "sin(x").code == 2


def test_refusals():
    with pytest.raises(InputError, match="order of a series"):
        derive("exp(x)", series=("x", 0, 1000))
    with pytest.raises(InputError, match="free variable"):
        derive("exp(x)", series=("x", "x + 1", 2))
