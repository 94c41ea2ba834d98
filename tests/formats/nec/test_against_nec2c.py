"""Each card means what it does in NEC-2.

The comments of each deck give its name, and the impedances and the peak gain that nec2c 1.3 finds for it.
"""

from pathlib import Path

import pytest

from emproof.numerics.scattering import analyse

DECKS = Path(__file__).with_name("nec2c_decks.txt").read_text(encoding="utf-8").split("\n\n")


@pytest.mark.parametrize("text", DECKS, ids=lambda text: text.splitlines()[0].removeprefix("CM "))
def test_agrees_with_nec2c(text, read):
    impedances, (gain,) = (line.split()[2:] for line in text.splitlines()[1:3])
    (run,) = read(text).runs
    result = next(analyse(run.antenna, run.frequencies))
    # The methods differ at the source and at wire ends, by about what NEC-2 itself moves on a finer mesh.
    assert list(result.solution.impedances) == pytest.approx(list(map(complex, impedances)), rel=0.025)
    assert result.solution.peak.gain_dbi == pytest.approx(float(gain), abs=0.05)
