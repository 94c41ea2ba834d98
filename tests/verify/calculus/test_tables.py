"""Every entry of the tables against the enclosure of its own left side, at seeded values that meet its conditions."""

from random import Random

import pytest

from emproof.verify.calculus.enclosures import Calculus, ball_at
from emproof.verify.calculus.forms.tables import conditions, meets, parsed
from emproof.verify.calculus.integrals import table as integrals
from emproof.verify.calculus.sums import table as sums
from emproof.verify.language.tree import Expr, substitute, symbol

POOL = [parsed(text) for text in "0 1 2 3 4 -1 -2 1/2 3/2 1/5 -1/5 -1/3 5/2 7/3 -3/4 I -I 1+I/2".split()]
ENTRIES = [("integrate", entry) for entry in integrals.ENTRIES]
ENTRIES += [("summation", entry) for entry in sums.POWER_SERIES + sums.CENTRAL_BINOMIAL_SERIES + sums.OTHERS]
SAMPLES, BITS = 2, 46


def allowed_values(entry, names):
    random, algebra = Random(entry.body), Calculus({})
    for _ in range(5000):
        values = {name: random.choice(POOL) for name in sorted(names)}
        for text in conditions(entry):
            name, _, definition = text.partition(" = ")
            if name in values:
                values[name] = substitute(parsed(definition), values)
        finite = all(ball_at(value, {}, BITS).is_finite() for value in values.values())
        real_ends = all(algebra.span(values[name]).real for name in parsed(entry.high).symbols)
        if finite and real_ends and all(meets(text, values, algebra) for text in conditions(entry)):
            yield values


@pytest.mark.parametrize(("op", "entry"), ENTRIES, ids=[entry.body for _, entry in ENTRIES])
def test_entry(op, entry):
    binder = Expr(op, (parsed(entry.body), symbol("x"), parsed(entry.low), parsed(entry.high)))
    confirmed = 0
    for values in allowed_values(entry, binder.symbols):
        found, value = (ball_at(substitute(side, values), {}, BITS) for side in (binder, parsed(entry.value)))
        assert found.overlaps(value), values
        confirmed += bool(found.rad() < 1e-4 and value.rad() < 1e-4)
        if confirmed == SAMPLES:
            break
    assert confirmed == SAMPLES
