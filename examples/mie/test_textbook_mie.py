"""How the author of a Mie code tests it against certified values. Run `python -m pytest` in this folder."""

import pytest
from textbook_mie import SPHERES, qext

from emproof.verify import assert_encloses

*ORDINARY, RESONANT = SPHERES
MISSES_THE_RESONANCE = pytest.mark.xfail(reason="Wiscombe's rule cuts off b_70", raises=AssertionError, strict=True)


@pytest.mark.parametrize(("m", "x"), [*ORDINARY, pytest.param(*RESONANT, marks=MISSES_THE_RESONANCE)])
def test_extinction(m: complex, x: float) -> None:
    # emproof reads Im m > 0 as absorption. If your code writes n - ik, give it the conjugate here.
    # A float counts as the double that your code gets. On a sharp resonance, the typed decimal has another answer.
    assert_encloses("mie_qext(m, x)", qext(m, x), rtol=1e-8, values={"m": m, "x": x})
