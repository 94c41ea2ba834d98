"""The normal form of every function with a record has the function's own value."""

from itertools import product
from random import Random

import pytest

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.field import Undefined
from emproof.verify.algebra.points import ball_at, generic_points
from emproof.verify.errors import Unsettled
from emproof.verify.functions.reading import parse_domain, parse_expression
from emproof.verify.functions.table import FUNCTIONS
from emproof.verify.language.tree import call, multiply

PARAMETERS = "n, n + 2, 1 - n, n - 2, n + 1/2, a, a + 1, -a - 1, 0, 1, 3, -2, 1/2, -3/2, 2/3".split(", ")
ARGUMENTS = ["x", "-x", "I*x", "-I*x", "x + 2", "1 - x", "x - 3", "2*x", "cos(x)", "0", "1", "5/2", "-1/3"]
SPANS = {
    "n": ["natural", "integer", "integer [0, oo)", "integer (-oo, -1]"],
    "a": ["positive", "real", "complex"],
    "x": ["positive", "negative", "real", "complex", "(-1, 1)"],
}
CHOSEN = [f for f in FUNCTIONS.values() if len(f.operands) < 5 and not f.name.startswith(("mie_", "hyp3"))]


def where_it_holds(field, value):
    """The normal form, made undefined where a rewriting has divided by zero."""
    divisor = multiply(*map(field.to_expr, field.assumed))
    return value.to_expr() * divisor / divisor


@pytest.mark.parametrize("function", CHOSEN, ids=lambda function: function.call)
def test_the_normal_form_keeps_the_value(function):
    random = Random(function.call)
    for _ in range(6 * len(function.operands) ** 2 if function.cost < 300 else 20):
        texts = (random.choice(ARGUMENTS if name == "x" else PARAMETERS) for name in function.operands)
        node = call(function.name, *map(parse_expression, texts))
        domain = parse_domain(f"{name}: {random.choice(spans)}" for name, spans in SPANS.items())
        try:
            form = Algebra(domain).in_normal_form(node, where_it_holds)
        except ZeroDivisionError:
            form = None
        except Unsettled:
            continue
        for point in generic_points(domain, 2):
            ball = ball_at(node, point, 64)
            assert not ball.is_finite() if form is None else ball.overlaps(ball_at(form, point, 64)), (node, domain)


@pytest.mark.parametrize(
    "function", [f for f in CHOSEN if f.recurrence and len(f.operands) < 4], ids=lambda function: function.call
)
def test_a_recurrence_through_a_pole_does_not_make_a_value_undefined(function):
    choices = ["0 1 -1" if name == "x" else "-3 -2 -1 0 2 -3/2 5/2" for name in function.operands]
    for texts in product(*map(str.split, choices)):
        node = call(function.name, *map(parse_expression, texts))
        try:
            form = Algebra({}).in_normal_form(node, where_it_holds)
        except Undefined:
            assert not ball_at(node, {}, 64).is_finite(), node
        except Unsettled:
            continue
        else:
            assert ball_at(node, {}, 64).overlaps(ball_at(form, {}, 64)), node
