import pytest

from emproof.verify.functions.reading import parse_expression
from emproof.verify.recheck.symbolic.exact import is_zero, vanishing_order
from emproof.verify.recheck.symbolic.form import form_of
from emproof.verify.recheck.symbolic.primitives import to_primitives
from emproof.verify.recheck.symbolic.reading import read_function


@pytest.mark.parametrize(
    ("text", "point", "order"),
    [
        ("exp(z/10) - 1 - z/10", "0", 2),
        ("sin(z) - z", "0", 3),
        ("1 + cos(z)", "-3*pi", 2),
        ("exp(z) + 1", "I*pi", 1),
        ("exp(z) + 1", "2*I*pi", 0),
        ("log(z) - z + 1", "1", 2),
        ("sqrt(z) - 2 - (z - 4)/4", "4", 2),
        ("sinc(z) - 1", "0", 2),
        ("z^300*sin(z)", "0", 301),
        ("sin(z) - sin(1) - cos(1)*(z - 1)", "1", 2),
        ("sin(z) + 1e-999", "0", 0),
        ("z^2 + 1", "I", 1),
    ],
)
def test_the_exact_order_of_a_zero(text, point, order):
    function = form_of(to_primitives(read_function(text))).function
    assert vanishing_order(function, parse_expression(point)) == order


@pytest.mark.parametrize(
    ("text", "zero"),
    [
        ("(z + I)*(z - I) - z^2 - 1", True),
        ("1/(1 + I) - (1 - I)/2", True),
        ("sqrt(z^2) - z", False),
        ("0/0", False),
        ("sqrt(2)^2 - 2", True),
        ("sqrt(-2)^2 - 2", False),
    ],
)
def test_only_a_zero_is_proved_zero(text, zero):
    assert is_zero(parse_expression(text)) is zero
