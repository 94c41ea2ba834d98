"""The formulas for the other sheets, against the power series, whose sheets are plain."""

import mpmath as mp
import pytest
from flint import acb, ctx

from emproof.verify.recheck.symbolic.cuts import continuation, on_sheet
from emproof.verify.recheck.symbolic.reading import read_function
from emproof.verify.roots.evaluation.expression import Program


def turned(name, order, x, half_turns):
    """At x exp(j pi half_turns), from the two functions of the first kind."""
    first = mp.besseli if name == "besselk" else mp.besselj
    own, mirrored = (mp.expjpi(half_turns * nu) * first(nu, x) for nu in (order, -order))
    if name == "besselk":
        return mp.pi / 2 * (mirrored - own) / mp.sinpi(order)
    y = (own * mp.cospi(order) - mirrored) / mp.sinpi(order)
    return {"bessely": y, "hankel1": own + 1j * y, "hankel2": own - 1j * y}[name]


@pytest.mark.parametrize("name", ["bessely", "besselk", "hankel1", "hankel2"])
@pytest.mark.parametrize("order", [0, 1, -3, 0.375])
@pytest.mark.parametrize("half_turns", [-2, -1, 1, 2])
def test_a_cylinder_function_beyond_its_cut(name, order, half_turns):
    function, x, odd = read_function(f"{name}({order}, z)"), 1.5 + 0.75j, half_turns % 2
    beyond = continuation(function, [half_turns]).function if odd else on_sheet(function, [half_turns // 2])
    with mp.workdps(50), ctx.workprec(128):
        truth = complex(turned(name, order + mp.mpf("1e-25"), x, half_turns))
        assert complex(Program(beyond).ball(acb(-x if odd else x))) == pytest.approx(truth, rel=1e-13)
