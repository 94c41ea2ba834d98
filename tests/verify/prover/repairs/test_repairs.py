import pytest

from emproof.verify import prove, statements
from emproof.verify.functions.reading import parse_expression
from emproof.verify.prover.decide import decide
from emproof.verify.prover.question import pose
from emproof.verify.prover.repairs import guesses, repaired
from emproof.verify.prover.repairs.edits import KINDS, single_edits
from emproof.verify.verdict import Decision, Verdict


@pytest.fixture(autouse=True)
def time_for_every_guess(monkeypatch):
    """Which repairs are found must not depend on the machine."""
    monkeypatch.setattr(guesses, "_SECONDS", 60)


def repair(statement, *where):
    question = pose(statement, where)
    return repaired(question, decide(question))


@pytest.mark.parametrize(
    ("wrong", "where", "right"),
    [
        ("diff(besselj(0, x), x) = besselj(1, x)", [], "-besselj(1, x)"),
        ("cos(x + y) = cos(x)*cos(y) + sin(x)*sin(y)", [], "cos(x)*cos(y) - sin(x)*sin(y)"),
        ("sin(2*x) = sin(x)*cos(x)", [], "2*sin(x)*cos(x)"),
        ("diff(1/x, x) = -1/x^3", [], "-1/x^2"),
        ("(x + y)^2 = x^2 + 2*x*y + x^2", [], "y^2 + 2*x*y + x^2"),
        ("exp(x) + exp(-x) = 2*cos(x)", [], "2*cosh(x)"),
        ("x + y = y + x - 1", [], "y + x"),
        ("2*re(z) - z = z", [], "conjugate(z)"),
        ("sqrt(x^2) = x", ["x: real"], "abs(x)"),
        ("Si(pi) ~ 1.8519370", [], "1.8519371"),
        ("erfc(10) ~ 2.089e-45", [], "2.088e-45"),
        ("exp(-100) ~ 0.12", [], "3.7e-44"),
        ("1 - exp(-100) ~ 0.999", [], "1.000"),
        ("hankel2(0, 1) ~ 0.7652", [], "0.7652-0.0883j"),
    ],
)
def test_suggests(wrong, where, right):
    relation = " ~ " if "~" in wrong else " = "
    suggestion = repair(wrong, *where).suggestion
    assert suggestion == wrong.partition(relation)[0] + relation + right
    assert decide(pose(suggestion, where)).verdict == "proved"


def test_a_wrong_power_of_pi_is_repaired_in_its_exponent():
    repairs = repair("20*pi^2*(2*pi*x)^2 = 80*pi^3*x^2").repairs
    assert repairs[0].statement == "20*pi^2*(2*pi*x)^2 = 80*pi^4*x^2"
    assert not any("pi^1" in each.statement or "pi*pi" in each.statement for each in repairs)


def test_a_strict_inequality_may_only_need_its_equality():
    assert repair("x^2 > 0", "x: real").suggestion == "x^2 >= 0"


def test_a_narrower_domain_is_no_suggestion_since_that_must_hold_on_the_whole():
    decision = repair("asin(sin(x)) = x", "x: [0, 1.5708]")
    assert decision.suggestion is None
    assert decision.detail.endswith("It is proved for x: [0, pi/2].")


def test_a_guess_that_only_agrees_is_not_offered(monkeypatch):
    monkeypatch.setattr("emproof.verify.prover.repairs.decide", lambda _: Decision(Verdict.SUPPORTED, "samples"))
    assert repair("sin(2*x) = sin(x)*cos(x)").suggestion is None


def test_prove_repairs_with_the_users_own_names(monkeypatch):
    monkeypatch.setattr(statements, "REPAIR_SECONDS", 60)
    assert prove("diff(g(r), r) = k*g(r)", definitions={"g(r)": "exp(-k*r)"}).suggestion == "diff(g(r), r) = -k*g(r)"


def test_a_repair_that_fails_costs_no_verdict(monkeypatch):
    monkeypatch.setattr(statements, "repaired", lambda *_: 1 / 0)
    decision = prove("sin(2*x) = sin(x)*cos(x)")
    assert (decision.verdict, decision.suggestion) == ("refuted", None)


def test_edits_are_distinct_of_every_kind_and_can_be_read_back():
    expr = parse_expression("2*diff(abs(x)^3, x, 2) - integrate(sin(t*y), (t, 0, x))/sqrt(pi)")
    edits = single_edits(expr)
    assert {edit.kind for edit in edits} == set(KINDS)
    assert len({expr, *(edit.expr for edit in edits)}) == len(edits) + 1
    assert all(parse_expression(str(edit.expr)).symbols <= {"x", "y"} for edit in edits)


def test_up_to_three_repairs_come_with_the_smallest_edit_first():
    decision = repair("2*sin(x)^2 = 1 - cos(3*x)")
    assert decision.suggestion == decision.repairs[0].statement == "2*sin(x)^2 = 1 - cos(2*x)"
    texts = [each.statement for each in repair("sin(2*x) = sin(x)*cos(x)").repairs]
    assert texts == ["sin(2*x) = 2*sin(x)*cos(x)", "sin(2*x)/2 = sin(x)*cos(x)"]


@pytest.mark.parametrize(
    ("wrong", "where"),
    [
        ("sign(x)^2 = 1", "x: real"),
        ("integrate(cos(2*pi*(n - 37)*t), (t, 0, 1)) = 0", "n: natural"),
        ("summation(k*x, (k, 1, 1)) = 0", "x: positive"),
    ],
)
def test_a_repair_neither_makes_the_witness_a_pole_nor_empties_a_range(wrong, where):
    for each in repair(wrong, where).repairs:
        assert not any(
            escape in each.statement for escape in ("^(-2)", "1/sign", "t, 1, 1)", "t, 0, 0)", "1, 0)", "2, 1)")
        )


def test_a_repair_shows_its_exceptions():
    assert repair("tan(x) = -sin(x)/cos(x)").repairs[0].poles == ("cos(x) = 0",)
