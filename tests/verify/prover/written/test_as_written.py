"""A verdict is about the statement as written: what a rewriting brings or loses changes nothing."""

from contextlib import suppress
from random import Random

import pytest

from emproof.verify.calculus.forms.cited import Cited
from emproof.verify.errors import Unsettled
from emproof.verify.functions.reading import parse_expression
from emproof.verify.language.tree import ZERO
from emproof.verify.prover import closed_forms, witness
from emproof.verify.prover.decide import decide
from emproof.verify.prover.question import pose
from emproof.verify.prover.written.jumps import off_jumps

# True unless U is zero. There they are defined and false, and only a rewriting has a pole.
FALSE_WHERE_U_IS_ZERO = [
    "limit(sinc(U*t), t, oo) = 0",
    "limit(U^2/(U^2 + t^2), t, 0) = 1",
    "limit(exp(-U^2*t), t, oo) < 1/2",
    "limit(atan(U^2*t), t, oo) = pi/2",
    "limit((U*t + 1)/(U*t + 2), t, oo) = 1",
    "limit(jn(0, U*t), t, oo) + 1 != 2",
    "limit(sin(U*t)^2/t^2, t, 0) > 0",
    "limit(integrate(cos(U*t), (t, 0, T))/T, T, oo) = 0",
    "diff(sqrt(U^2*x), x) > 0",
    "diff(abs(U*x), x) != 0",
    "diff(abs(U*x), x) + 1 - sign(U)^2 = abs(U)",
    "diff(abs(U*x), x) + 0^(U^2) = abs(U)",
    "diff((U^2*x)^(1/3), x) > 0",
    "diff(sqrt(U^2*x), x, 2) < 0",
    "diff(asin(1 - U^2/(1 + U^2)/x), x) > 0",
    "integrate(exp(U*t), (t, 0, 1)) != 1",
    "integrate(diff(sqrt(U^2*t), t), (t, 1, 2)) > 0",
    "limit(diff(sqrt(U^2*t), t), t, 1) > 0",
    "summation(diff(sqrt(U^2*k*x), x), (k, 1, 3)) > 0",
    "U^2/(U^2 + 1 - sign(U)^2) > 0",
    "U^2/(U^2 + floor(1/(1 + U^2))) = 1",
]
SMOOTH = "integrate(exp(sin(x*t)), (t, 0, 1))"  # in x, and without a closed form
# Each is zero somewhere in its domain.
HIDDEN_ZEROS = [
    ("n - 37", ["n: natural"]),
    ("n", ["n: integer [0, 5]"]),
    ("a", ["a: real"]),
    ("a", ["a: [0, 1]"]),
    ("3*a - 41/7", ["a: positive"]),
    ("a^2 - 5", ["a: positive"]),
    ("a - b", ["a, b: positive"]),
    ("n - 37*m", ["n, m: natural"]),
    ("a*b - 3", ["a, b: real"]),
    ("cos(a) - 1/3", ["a: [0, pi]"]),
    ("sin(a)", ["a: [1, 9]"]),
    ("a - n", ["a: [30, 40]", "n: natural"]),
]


def decided(statement, *where):
    return decide(pose(statement, where))


@pytest.mark.parametrize("form", FALSE_WHERE_U_IS_ZERO)
def test_a_failure_at_a_pole_of_a_rewriting_stops_the_proof_without_any_witness(form, without_witnesses):
    zero, where = Random(form).choice(HIDDEN_ZEROS)
    with suppress(Unsettled):
        assert decided(form.replace("U", f"({zero})"), "x: [1, 2]", *where).verdict != "proved", zero


@pytest.mark.parametrize(
    ("statement", "where", "at"),
    [
        ("limit(sinc((n - 37)*x)^2, x, oo) < 1/2", ["n: natural"], {"n": "37"}),
        ("limit(sinc(d*(cos(t) - 1/2)), d, oo) = 0", ["t: [0, pi]"], {"t": "1/3*pi"}),
        ("diff(n^x, x) >= (1 - n)/2", ["n: integer [0, oo)", "x: [1, 2]"], {"n": "0"}),
        ("diff(abs((a - 37)*x), x) > 0", ["a: real", "x: positive"], {"a": "37"}),
        ("n/(n + 1 - sign(x - 37)^2) > 0", ["n: integer [0, 5]", "x: real"], {"n": "0", "x": "37"}),
        ("a*summation(1/a, (k, 1, n)) + limit(sinc(a*t), t, oo) = n", ["a: real", "n: integer [0, 9]"], {"n": "0"}),
    ],
)
def test_a_pole_of_a_rewriting_is_attacked(statement, where, at):
    decision = decided(statement, *where)
    assert decision.verdict == "refuted"
    assert at.items() <= decision.witness.items()
    assert "nan" not in decision.detail


@pytest.mark.parametrize(
    ("statement", "where", "poles"),
    [
        ("diff(legendre(n + 1, x) - legendre(n - 1, x), x) = (2*n + 1)*legendre(n, x)", ["n: natural", "x: real"], ()),
        ("diff(abs(n*x), x) = n", ["n: integer [0, oo)", "x: positive"], ()),
        ("limit(a*sinc(a*x), x, oo) = 0", ["a: real"], ()),
        ("diff(abs(x), x)^2 = 1", ["x: real"], ("x = 0",)),
        ("diff(abs(x - a), x)^2 > 0", ["a, x: real"], ("x = a",)),
        ("diff(abs(x), x) = sign(x)", ["x: real"], ("x = 0",)),
        ("diff(sqrt(x), x) > 0", ["x: nonnegative"], ("x = 0",)),
        ("diff(tan(x), x) > 0", ["x: real"], ("cos(x) = 0",)),
        ("diff(arg(exp(I*t)), t) > 0", ["t: real"], ("arg(exp(I*t)) = pi",)),
        ("diff(log(z), z) = 1/z", [], ("z = 0", "arg(z) = pi")),
        ("diff(atan2(y, -1), y) > -1", ["y: real"], ("y = 0",)),
        ("limit(diff(t*log(z), z), t, 1) = 1/z", [], ("z = 0", "arg(z) = pi")),
        ("limit(diff(log(z + I*t), t), t, oo) = 0", [], ()),
        ("diff(summation(log(k*z), (k, 1, 3)), z) = 3/z", [], ("z = 0", "arg(k*z) = pi for some k")),
        ("diff(log(z), z, r) = (-1)^(r - 1)*factorial(r - 1)/z^r", ["r: natural"], ("z = 0", "arg(z) = pi")),
        ("a*limit(1/(a + x), x, 0) = 1", ["a: real"], ("a = 0",)),
        ("summation(diff(log(k*z), z), (k, 1, 0)) = 0", [], ("arg(k*z) = pi for some k",)),
        ("a*summation(1/a, (k, 1, m*n)) = m*n", ["a: real", "m, n: integer [0, oo)"], ("a = 0",)),
        ("summation(1/a, (k, 1, floor(x))) = floor(x)/a", ["a: real", "x: positive"], ("a = 0",)),
        (f"diff(x*abs(x), x) + {SMOOTH} = 2*abs(x) + {SMOOTH}", ["x: real"], ("x = 0",)),
    ],
)
def test_the_exceptions_are_those_of_the_text(statement, where, poles):
    decision = decided(statement, *where)
    assert (decision.verdict, decision.poles) == ("proved", poles)


@pytest.mark.parametrize("right", ["a^2", "a^2/2"])
def test_balls_expose_a_wrong_closed_form(right, monkeypatch):
    monkeypatch.setattr(closed_forms, "closed_form", lambda *_: Cited(parse_expression("a^2")))
    decision = decided(f"integrate(t, (t, 0, a)) = {right}", "a: positive")
    assert decision.verdict == ("refuted" if right == "a^2" else "undecided")


@pytest.mark.parametrize(("centre", "poles"), [("-t", ("arg(-t + I*x) = pi for some t",)), ("t", ())])
def test_a_jump_of_a_function_that_is_differentiated_under_an_integral_is_named(centre, poles):
    statement = f"integrate(diff(log({centre} + I*x), x) - I/({centre} + I*x), (t, 1, 2)) = 0"
    decision = decide(pose(statement, ["x: real"]))
    assert decision.verdict == "proved"
    assert decision.poles == poles


def test_such_a_jump_is_no_witness():
    decision = decide(pose("integrate(diff(log(-t + I*x), x), (t, 1, 2))*x = 1", ["x: real"]), {"x": "0"})
    assert decision.verdict == "refuted"
    assert decision.witness != {"x": "0"}


@pytest.mark.parametrize("integrand", ["0^(t^2)", "acot(t)", "atan2(t, -1)", "log(-1 + I*t)", "abs(t)", "sqrt(t)"])
def test_an_integrand_is_the_derivative_of_its_integral_only_where_it_is_continuous(integrand):
    (goal,) = pose(f"diff(integrate({integrand}, (t, 0, x)), x) = 7", ["x: real"]).goals()
    is_witness = witness.find(off_jumps(goal), [{"x": ZERO}]) is not None
    assert is_witness == (integrand in ("abs(t)", "sqrt(t)"))


def test_a_case_is_not_put_in_before_a_derivative_that_would_reach_it():
    assert decided("diff((a - x - 37)*abs(a - x - 37) + a, x) < 1/2", "a, x: real").verdict != "refuted"


def test_the_value_of_a_case_does_not_replace_a_bound_variable_of_its_name():
    statement = "limit(sinc((a - 37)*t), t, oo)*(integrate(g, (a, 0, 1)) - 1/2) + diff(a*x, x) = a"
    assert decide(pose(statement, ["a: real"], {"g": "a"})).verdict == "proved"


def test_a_modulus_has_no_derivative_at_the_complex_point_of_a_limit():
    with pytest.raises(Unsettled, match="no derivative"):
        decided("limit(diff(abs(x)^2, x), x, I) = 0")


@pytest.mark.parametrize("right", ["0", "1 - sign(x)^2"])
def test_a_limit_in_an_integrand_may_jump_too(right):
    with pytest.raises(Unsettled, match="may jump"):
        decided(f"diff(integrate(limit(1/(1 + n*t^2), n, oo), (t, -1, x)), x) = {right}", "x: real")


@pytest.mark.parametrize(
    ("statement", "where"),
    [
        ("diff(x*abs(x), x) + sign(x)^2 - 1 = 2*abs(x)", "x: real"),
        ("diff(x*abs(x), x) > 0", "x: real"),
        ("diff((a - x - 37)*abs(a - x - 37) + a, x) != 0", "a, x: real"),
        ("diff(x*abs(x), x) = 2*abs(x) + acot(x) + acot(-x)", "x: real"),
        ("diff(x*abs(x), x) = 2*abs(x) + 1 - sign(x*integrate(exp(sin(t)), (t, 0, 1)))^2", "x: real"),
        ("floor(7/n)/floor(7/n) = 1", "n: natural"),
        ("binomial(70, n)/binomial(70, n) = 1", "n: natural"),
        ("assoc_legendre(9, n, 1/3)/assoc_legendre(9, n, 1/3) = 1", "n: natural"),
        ("(abs(x) - x)/(abs(x) - x) = 1", "x: real"),
        ("integrate(exp(-a*x), (x, 0, oo)) = 2/(a + abs(a))", "a: real"),
        ("product(k, (k, 1, n)) = factorial(n)", "n: integer"),
    ],
)
def test_leaving_out_poles_hides_no_failure_and_no_gap_in_the_domain(statement, where):
    assert decided(statement, where).verdict != "proved"


def test_poles_are_named_as_the_statement_names_them():
    decision = decide(pose("b/(1 - b) + 1 = 1/(1 - b)", ["l: real"], {"k": "2*pi", "b": "cos(k*l)"}))
    assert (decision.verdict, decision.poles) == ("proved", ("1 - b = 0",))


@pytest.mark.parametrize(
    ("statement", "shown"),
    [
        ("integrate(diff(t*log(z), z), (t, 0, 1)) = 1/(2*z)", "integrate(diff(t*log(z), z), (t, 0, 1))"),
        ("diff(t*diff(log(z), z), t, r + 1) = 0", "diff(t*diff(log(z), z), t, r + 1)"),
    ],
)
def test_a_message_shows_a_derivative_as_it_was_written(statement, shown):
    assert shown in decided(statement, "r: natural").detail
