"""Every function of the language in doubles against its ball, on the cuts too."""

import re
from itertools import product
from random import Random

import numpy as np
import pytest

from emproof.numerics.statements.evaluation import Evaluator, Scope
from emproof.numerics.statements.problem import Context
from emproof.verify.calculus.enclosures import ball_at
from emproof.verify.errors import InputError, Unsettled
from emproof.verify.expressions import lower
from emproof.verify.functions.table import OPERAND_COUNTS, VOCABULARY

ON_CUTS = ["-5/2", "-1/4", "0", "3/8", "1", "7/4", "2*I", "-2*I", "I/2", "-I/2"]
LAST = [*ON_CUTS, "-3", "6", "19/2", "3/4 + I/2", "-5/4 + 3*I/4", "-3/2 - 5*I/4", "20*I"]
EARLIER = ["0", "1", "2", "3", "-1", "-2", "1/2", "-3/2", "3/8", "5/4 + I/2"]
WITH_LISTS = [
    *(
        f"hyper({lists}, {z})"
        for z in LAST
        for lists in ("[], [3/2]", "[1/2], [5/4]", "[1/2, 3/4], [7/4]", "[-3, 2], [1/2]")
    ),
    "hyper([1, 1/2], [3/2, 2, 5/2], -3)",
    *(f"mie_{name}([3/2 + I/8, 5/4], [1, 3])" for name in ("qext", "qsca", "qback", "g")),
    *(f"mie_{name}(2, [3/2 + I/8, 2, 5/4], [1, 2, 3])" for name in "ab"),
]


def calls(name):
    if re.fullmatch(r"hyp\df\d", name):  # the series ends, so that each of them has a value
        parameters = ["-2", "3/8", "1/2", "5/4"][: int(name[3])] + ["7/4"] * int(name[5])
        yield from (f"{name}({', '.join([*parameters, last])})" for last in LAST)
        return
    for count in OPERAND_COUNTS[name] if name != "hyper" else ():
        earlier = list(product(EARLIER, repeat=count - 1))
        chosen = earlier if count < 3 else Random(name).sample(earlier, 8)
        likely = [("2", "3/8", "1/2")[: count - 1], ("3", "1", "2")[: count - 1]]
        yield from (
            f"{name}({', '.join((*first, last))})" for first in dict.fromkeys([*chosen, *likely]) for last in LAST
        )
    yield from (text for text in WITH_LISTS if text.startswith(f"{name}("))


def both_values(text):
    try:
        lowered = lower(text)
        ball = ball_at(lowered.scalar, {}, 160)
    except (InputError, Unsettled):
        return None
    with np.errstate(all="ignore"):
        double = Evaluator(Context(), None).value(lowered.written, Scope())
    usable = ball.is_finite() and ball.rad() < 1e-20 and double.known.all()
    return (complex(ball), complex(double.value.item())) if usable else None


@pytest.mark.parametrize("name", sorted(VOCABULARY.functions))
def test_agrees_with_the_balls(name):
    found = {text: values for text in calls(name) if (values := both_values(text))}
    wrong = {text: pair for text, pair in found.items() if abs(pair[0] - pair[1]) > 1e-10 * abs(pair[0]) + 1e-13}
    assert not dict(list(wrong.items())[:6])
    assert len(found) >= 4


@pytest.mark.parametrize(
    "text", ["jn(1/2, 2)", "Cin(2*I)", "asin(2)", "acos(2)", "Ci(-2)", "hn1(3, 20*I)", "atan(-2*I)"]
)
def test_keeps_its_digits_on_cuts_and_where_terms_would_cancel(text):
    true, double = both_values(text)
    assert double == pytest.approx(true, rel=1e-12, abs=0)


def test_the_quadrature_of_the_current_gives_no_value_where_its_panels_end_too_soon():
    assert both_values("near_field_h(1/3, 10^-30, 1/5)") is None
