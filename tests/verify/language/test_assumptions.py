import pytest

from emproof.verify.errors import InputError
from emproof.verify.functions.reading import overriding, parse_domain, parse_scope
from emproof.verify.language.tree import I, symbol, walk


def test_a_declared_current_reaches_into_definitions():
    scope = parse_scope(["I: real"], {"P": "I^2*1j"})
    assert {symbol("I"), I} <= set(walk(scope.definitions["P"].body))


def test_ends_with_symbols_are_hypotheses_and_make_them_real():
    assumed = parse_scope(["z: (0, l]", "0 <= m < 3 and a != 0"]).assumptions
    assert list(map(str, assumed.hypotheses)) == ["z <= l", "0 <= m", "m < 3", "a != 0"]
    assert (str(assumed.domain["z"]), assumed.assumed_real) == ("positive", ("l", "m"))


def test_own_assumptions_replace_shared_ones_by_name():
    shared = ["a, b: positive", "b < a", "r, theta, phi: spherical"]
    assert overriding(shared, ["a: real", "r: (1, 2)"]) == ("b: positive", *shared[1:], "a: real", "r: (1, 2)")


def test_the_sizes_of_matrices_keep_their_order():
    """The reports list them, and must not change from run to run."""
    scope = parse_scope(["A: matrix(N, L)", "B: matrix(K, N)", "C: matrix(Q, P)"])
    assert list(scope.assumptions.domain) == ["N", "L", "K", "Q", "P"]


def test_assumptions_on_one_symbol_hold_together():
    domain = parse_domain(["n: Integer", "n: non-negative", "x, θ: [0, pi)", "y: positive", "y: [-1, 2]"])
    assert {name: str(span) for name, span in domain.items()} == {
        "n": "integer [0, oo)",
        "x": "[0, pi)",
        "theta": "[0, pi)",
        "y": "(0, 2]",
    }


@pytest.mark.parametrize(
    ("text", "word"),
    [
        ("x: postive", "did you mean positive"),
        ("x", "x: positive"),
        ("x: [0, y]", "constant ends"),
        ("pi: real", "constant"),
    ],
)
def test_bad_assumptions_are_refused(text, word):
    with pytest.raises(InputError, match=word):
        parse_domain([text])


@pytest.mark.parametrize(("unit", "expected"), [("mm", {"t": "mm"}), ("deg", {}), ("degree", {})])
def test_an_end_gives_the_symbol_its_unit_unless_it_is_an_angle(unit, expected):
    assert parse_scope([f"t: [1, 90[{unit}]]"]).assumptions.declared.units == expected
