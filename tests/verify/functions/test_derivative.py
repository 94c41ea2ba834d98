import pytest

from emproof.verify import prove


@pytest.mark.parametrize(
    ("statement", "where", "poles"),
    [
        ("diff(0^(x^2), x) = 0", "x: real", ("x = 0",)),
        ("diff(0^(x^2), x, 2) = 0", "x: real", ("x = 0",)),
        ("diff(0^x, x) = 0", "x: positive", ()),
        ("diff(acot(x), x) = -1/(1 + x^2)", "x: real", ("x = 0",)),
        ("diff(acot(x), x) = -1/(1 + x^2)", "x: positive", ()),
        ("diff(acoth(x), x) = 1/(1 - x^2)", "x: (-1, 1)", ("x = 0",)),
    ],
)
def test_a_jump_is_named_where_the_usual_rule_has_no_pole(statement, where, poles):
    decision = prove(statement, [where])
    assert (decision.verdict, decision.poles) == ("proved", poles)
