"""How the author of a Mie code tests it against certified values. Run `python -m pytest` in this folder."""

import pytest
from textbook_mie import SPHERES, qext

from emproof.verify import enclose

*ORDINARY, RESONANT = SPHERES
MISSES_THE_RESONANCE = pytest.mark.xfail(reason="Wiscombe's rule cuts off b_70", raises=AssertionError, strict=True)


def exactly(number: float) -> str:
    """The double that the code was given. On a sharp resonance, the decimal that was typed has another answer."""
    numerator, denominator = number.as_integer_ratio()
    return f"({numerator}/{denominator})"


@pytest.mark.parametrize(("m", "x"), [*ORDINARY, pytest.param(*RESONANT, marks=MISSES_THE_RESONANCE)])
def test_extinction(m: complex, x: float) -> None:
    # emproof reads Im m > 0 as absorption. If your code writes n - ik, give it the conjugate here.
    certified = enclose(f"mie_qext({exactly(m.real)} + {exactly(m.imag)}*I, {exactly(x)})", digits=16)
    assert qext(m, x) == pytest.approx(float(certified.real), rel=1e-8, abs=0)
