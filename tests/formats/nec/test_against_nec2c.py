"""Each card means what it does in NEC-2. The impedances and peak gains are those of nec2c 1.3 for these decks."""

import pytest

from emproof.formats.nec import read_deck
from emproof.numerics.scattering import analyse

DECKS = {
    "helix above a ground": (
        """
        GW 1 5 0.05 0 0 0.05 0 0.02 0.0005
        GH 2 200 0.07 0.35 0.05 0.05 0.05 0.05 0.0005
        GM 0 0 0 0 0 0 0 0.02 2
        GE 1
        GN 1
        EX 0 1 1 0 1 0
        FR 0 1 0 0 950
        """,
        [240.81 - 67.595j],
        8.8,
    ),
    "left-handed conical helix": (
        """
        GH 1 121 0.1 -0.3 0.05 0.04 0.08 0 0.0005
        GW 2 21 0.15 0 0 0.15 0 0.4 0.0005
        GE 0
        EX 0 1 61 0 1 0
        FR 0 1 0 0 400
        """,
        [65.1 + 325.27j],
        2.62,
    ),
    "cylindrical helix ignores its last y radius": (
        """
        GH 1 121 -0.1 0.3 0.05 0 0.05 0.09 0.0005
        GW 2 21 0.1 0.1 0 0.15 0 0.4 0.0005
        GE 0
        EX 0 1 61 0 1 0
        FR 0 1 0 0 200
        """,
        [22.138 + 278.29j],
        1.96,
    ),
    "moves and copies": (
        """
        GW 1 41 0 0 -0.5 0 0 0.5 0.0005
        GW 5 31 0 0 -0.45 0 0 0.45 0.0005
        GM 1 0 20 30 40 0.3 0.1 0 5.0
        GM 2 2 10 0 25 0.3 0 0.1 6
        GE 0
        EX 0 1 21 0 1 0
        LD 4 8 16 16 50 20
        FR 0 1 0 0 145 0
        """,
        [62.448 + 17.924j],
        3.82,
    ),
    "radials": (
        """
        GW 2 25 0 0 0 0.5 0 -0.2 0.0005
        GR 1 4
        GW 1 25 0 0 0 0 0 0.5 0.0005
        GE 0
        EX 0 1 2 0 1 0
        LD 4 4 5 5 100
        FR 0 1 0 0 145 0
        """,
        [39.73 + 10.543j],
        1.77,
    ),
    "GR repeats the load of the original": (
        """
        GW 1 41 0.4 0 -0.5 0.4 0 0.5 0.0005
        GR 1 3
        GE 0
        LD 4 1 21 21 50 0
        EX 0 2 21 0 1 0
        FR 0 1 0 0 145 0
        """,
        [133.75 + 29.14j],
        3.39,
    ),
    "GR drops the load of a copy": (
        """
        GW 1 41 0.4 0 -0.5 0.4 0 0.5 0.0005
        GR 1 3
        GE 0
        LD 4 2 21 21 50 0
        EX 0 2 21 0 1 0
        FR 0 1 0 0 145 0
        """,
        [86.293 + 41.966j],
        6.72,
    ),
    "a tilt above a ground ends the symmetry": (
        """
        GW 1 41 0.4 0 -0.5 0.4 0 0.5 0.0005
        GR 1 3
        GM 0 0 30 0 0 0 0 2
        GE 1
        GN 1
        LD 4 1 21 21 50 0
        EX 0 2 21 0 1 0
        FR 0 1 0 0 145 0
        """,
        [86.208 + 35.01j],
        10.35,
    ),
    "mirror images with four sources": (
        """
        GW 1 41 0.3 0.2 0.1 0.4 0.5 1.0 0.0005
        GX 10 111
        GE 0
        EX 0 1 21 0 1 0
        EX 0 11 21 0 0 1
        EX 0 21 21 0 2 0
        EX 0 61 21 0 -1 1
        FR 0 1 0 0 145 0
        """,
        [-56.501 - 72.242j, 71.395 - 28.762j, 59.509 - 11.102j, 34.292 - 22.617j],
        6.97,
    ),
    "crossed line of unstated length": (
        """
        GW 1 41 0 0 -0.5 0 0 0.5 0.0005
        GW 2 41 0.4 0 -0.5 0.4 0 0.5 0.0005
        GE 0
        TL 1 21 2 21 -300 0
        EX 0 1 21 0 1 0
        FR 0 1 0 0 145 0
        """,
        [63.73 + 38.121j],
        4.27,
    ),
    "line with shunts": (
        """
        GW 1 41 0 0 -0.5 0 0 0.5 0.0005
        GW 2 41 0.4 0 0.5 0.4 0 -0.5 0.0005
        GE 0
        TL 1 21 2 21 75 0.7 0.002 0.003 0.01 -0.004
        EX 0 1 21 0 1 0
        FR 0 1 0 0 145 0
        """,
        [67.749 + 5.1251j],
        6.01,
    ),
    "half-wave line from a remote source": (
        """
        GW 1 41 0 0 -0.5 0 0 0.5 0.0005
        GW 2 1 900 0 900 900 0 900.01 0.0001
        GE 0
        TL 2 1 1 21 50 1.0337671
        EX 0 2 1 0 1 0
        FR 0 1 0 0 145 0
        """,
        [73.244 + 6.5473j],
        2.14,
    ),
    "shorted stub": (
        """
        GW 1 41 0 0 -0.5 0 0 0.5 0.0005
        GW 2 1 900 0 900 900 0 900.01 0.0001
        GE 0
        TL 1 21 2 1 50 0.3 0 0 1e10 0
        EX 0 1 21 0 1 0
        FR 0 1 0 0 145 0
        """,
        [29.249 + 36.11j],
        2.14,
    ),
    "log-periodic array": (
        """
        GW 1 21 0 -.55 0 0 .55 0 .001
        GW 2 21 .2 -.49 0 .2 .49 0 .001
        GW 3 21 .38 -.44 0 .38 .44 0 .001
        GW 4 21 .54 -.39 0 .54 .39 0 .001
        GE 0
        TL 1 11 2 11 -100
        TL 2 11 3 11 -100
        TL 3 11 4 11 -100
        EX 0 4 11 0 1
        FR 1 2 0 0 150 1.1
        """,
        [79.649 - 6.3732j],
        7.12,
    ),
    "parallel load": (
        """
        GW 1 41 0 0 -0.5 0 0 0.5 0.0005
        GE 0
        LD 1 1 12 12 2000 1e-7 5e-12
        EX 0 1 21 0 1 0
        FR 0 1 0 0 145 0
        """,
        [100.99 + 130.19j],
        1.57,
    ),
    "series loads per metre": (
        """
        GW 1 41 0 0 -0.5 0 0 0.5 0.0005
        GE 0
        LD 2 1 0 0 30 1e-7 0
        LD 2 1 8 8 0 0 5e-10
        EX 0 1 21 0 1 0
        FR 0 1 0 0 145 0
        """,
        [88.676 + 25.211j],
        1.29,
    ),
    "parallel load per metre": (
        """
        GW 1 41 0 0 -0.5 0 0 0.5 0.0005
        GE 0
        LD 3 0 5 30 300 2e-7 1e-9
        EX 0 1 21 0 1 0
        FR 0 1 0 0 145 0
        """,
        [123.04 + 67.334j],
        0.16,
    ),
    "fixed impedance everywhere": (
        """
        GW 1 41 0 0 -0.5 0 0 0.5 0.0005
        GE 0
        LD 4 0 0 0 1 3
        EX 0 1 21 0 1 0
        FR 0 1 0 0 145 0
        """,
        [101.52 + 70.531j],
        1.04,
    ),
    "dipole above a ground": (
        """
        GW 1 41 -0.5 0 0.3 0.5 0 0.3 0.0005
        GE 0
        GN 1
        EX 0 1 21 0 1 0
        FR 0 1 0 0 145 0
        """,
        [43.438 + 43.167j],
        8.58,
    ),
    "end left open on the ground": (
        """
        GW 1 45 0 0 0 0 0 11.3 0.001
        GE -1
        GN 1
        EX 0 1 20 0 1
        FR 0 1 0 0 13
        """,
        [111.22 + 42.752j],
        6.75,
    ),
    "scaled arc": (
        """
        GA 1 31 0.35 10 170 0.0005
        GS 0 0 2
        GE 0
        EX 0 0 16 0 1
        FR 0 1 0 0 75
        """,
        [55.593 + 14.325j],
        1.73,
    ),
    "half loop on a ground": (
        """
        GA 1 41 0.35 0 180 0.0005
        GE 1
        GN 1
        EX 0 0 1 0 1
        FR 0 1 0 0 145 0
        """,
        [73.356 + 20.384j],
        6.7,
    ),
    "thick dipole": (
        """
        GW 1 21 0 -.235 0 0 .235 0 .005
        GE 0
        EK
        EX 0 1 11 0 1
        FR 0 1 0 0 300
        """,
        [77.847 + 12.314j],
        2.15,
    ),
    "narrow folded dipole": (
        """
        GW 1 51 0 -1.4 0 0 1.4 0 0.001
        GW 2 1 0 1.4 0 0 1.4 0.02 0.001
        GW 3 51 0 1.4 0.02 0 -1.4 0.02 0.001
        GW 4 1 0 -1.4 0.02 0 -1.4 0 0.001
        GE 0
        EX 0 1 26 0 1
        FR 0 1 0 0 50
        """,
        [277.51 - 49.941j],
        2.16,
    ),
    "copper inverted vee": (
        """
        GW 1 1 -.05 0 10 .05 0 10 .001
        GW 2 40 .05 0 10 4 0 7 .001
        GW 3 40 -.05 0 10 -4 0 7 .001
        GE 0
        GN 1
        LD 5 0 0 0 5.8e7
        EX 0 1 1 0 1
        FR 0 1 0 0 14.5
        """,
        [56.417 - 31.724j],
        7.07,
    ),
    "small copper loop": (
        """
        GA 1 36 0.5 0 360 0.005
        GE 0
        LD 5 0 0 0 5.8e7
        EX 0 1 1 0 1
        FR 0 1 0 0 7
        """,
        [0.07772 + 131.99j],
        -9.38,
    ),
    "low dipole over soil": (
        """
        GW 1 31 -5.13 0 .05 5.13 0 .05 .001
        GE 0
        GN 2 0 0 0 13 .005
        EX 0 1 16 0 1
        FR 0 1 0 0 14.2
        """,
        [152.7 + 200.92j],
        -7.74,
    ),
    "sloping wires over dry sand": (
        """
        GW 1 31 -4 0 .5 4 1 7 .001
        GW 2 31 -4 3 6 3 5 .4 .001
        GE 0
        GN 2 0 0 0 4 0
        EX 0 1 16 0 1
        FR 0 1 0 0 14.2
        """,
        [85.366 + 26.331j],
        1.98,
    ),
    "sloping wires by reflection coefficients": (
        """
        GW 1 31 -4 0 .5 4 1 7 .001
        GW 2 31 -4 3 6 3 5 .4 .001
        GE 0
        GN 0 0 0 0 13 .005
        EX 0 1 16 0 1
        FR 0 1 0 0 14.2
        """,
        [82.819 + 36.968j],
        3.11,
    ),
    "vertical dipole over soil": (
        """
        GW 1 31 0 0 .3 0 0 10.6 .001
        GE 0
        GN 2 0 0 0 13 .005
        EX 0 1 16 0 1
        FR 0 1 0 0 14.2
        """,
        [94.446 + 10.233j],
        0.19,
    ),
    "taper": (
        """
        GW 1 21 0 0 -5 0 0 5 0
        GC 0 0 1.05 .001 .0012
        GE 0
        EX 0 1 13 0 1
        FR 0 1 0 0 14.2
        """,
        [67.616 - 35.046j],
        2.12,
    ),
    "network beside a line": (
        """
        GW 1 21 0 0 -5 0 0 5 .001
        GW 2 21 3 0 5 3 0 -5 .001
        GE 0
        NT 1 11 2 9 .002 .01 .001 -.008 .004 .003
        TL 1 11 2 11 300 4
        EX 0 1 11 0 1
        FR 0 1 0 0 14.2
        """,
        [20.696 + 0.56356j],
        -0.54,
    ),
}


@pytest.mark.parametrize("name", DECKS)
def test_agrees_with_nec2c(name, tmp_path):
    text, impedances, gain = DECKS[name]
    (tmp_path / "deck.nec").write_text(text)
    (run,) = read_deck(tmp_path / "deck.nec").runs
    result = next(analyse(run.antenna, run.frequencies))
    # The methods differ at the source and at wire ends, by about what NEC-2 itself moves on a finer mesh.
    assert list(result.solution.impedances) == pytest.approx(impedances, rel=0.025)
    assert result.solution.peak.gain_dbi == pytest.approx(gain, abs=0.05)
