import contextlib
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from emproof.formats.nec.expression import ExpressionError, Symbols
from emproof.numerics.wires import Load, Source
from emproof.verify.errors import InputError

WIRE = "GW 1 9 0 0 -0.5 0 0 0.5 0.001\n"
REST = "EX 0 1 5 0 1 0\nLD 0 1 2 2 3 2e-6 8e-12\nFR 0 1 0 0 145 0\n"
PLAIN = f"CM a dipole\nCE\n{WIRE}GE 0\n{REST}XQ\nEN\n"


SPELLINGS = {
    "tabs": PLAIN.replace(" ", "\t\t"),
    "commas": PLAIN.replace(" ", ","),
    "commas and blanks": PLAIN.replace(" ", ", "),
    "lower case": PLAIN.lower(),
    "CRLF and Ctrl-Z": PLAIN.replace("EN\n", "\x1a").replace("\n", "\r\n"),
    "no blank after the name": PLAIN.replace(WIRE, "GW1,9,0,0,-.5,0,0,.5,1e-3\n"),
    "padded reals": PLAIN.replace("EX 0 1 5 0 1 0", "EX 0 1 5 0  1.00000E+00" + "  0.00000E+00" * 5),
    "punched columns": PLAIN.replace(WIRE, "GW  1    9        0.        0.       -.5   0.   0.   .5   1.D-3\n"),
    "comments": "' it's\n\n# note\n" + PLAIN.replace("0.001", "0.001' a, b").replace("GE 0", "GE ! x\n#2 is gone"),
    "words after the last field": PLAIN.replace("5 0 1 0", "5 0 1 0 the feed"),
    "no XQ or EN": PLAIN.replace("XQ\nEN\n", ""),
    "text after EN": PLAIN + "GN 2 is what we want next\n",
    "zero count and volts": PLAIN.replace("FR 0 1", "FR 0 0").replace("5 0 1 0", "5"),
    "any order": f"{WIRE}GE\nRP 0 1 1\n" + "\n".join(reversed(REST.splitlines())),
    "output cards": PLAIN.replace("XQ", "EK\nPT -1\nPQ -1\nGN -1\nNE 0 1 1 1\nNH 0 1 1 1\nRP 0 1 1"),
    "percentage": PLAIN.replace("EX 0 1 5", "EX 0 1 50%"),
    "a wire of no segments": PLAIN.replace("GE 0", "GW 2 0 1 1 1 2 2 2 .001\nGW 3 0 1 1 1 2 2 2 0\nGC 0 0 2 1 1\nGE 0"),
    "a taper that is none": PLAIN.replace("0.001\n", "0\nGC 0 0 1 .001 .001\n"),
    "a sum between tabs": PLAIN.replace("LD 0 1 2 2 3 2e-6 8e-12", "SY r=5\nLD\t0\t1\t2\t2\tr -2\t2e-6\t8e-12"),
    "wide free columns": PLAIN.replace("FR 0 1 0 0 145 0", "FR" + "".join(f"{x:13}" for x in (0, 1, 0, 0, 145))),
    "END": PLAIN.replace("EN", "END"),
    "a symbol named like a unit": PLAIN.replace("EX 0 1 5", "SY m=1\nEX 0 m 5"),
    "tag 0": PLAIN.replace("EX 0 1 5", "EX 0 0 5"),
    "units": PLAIN.replace("0.5 0.001", "50cm 1 mm").replace("2e-6 8e-12", "2uH 8 pF"),
    "scale by a unit": PLAIN.replace(WIRE, "GW 1 9 0 0 -.5/in 0 0 .5/in 1mm/in\nGS 0 0 in\n"),
    "symbols": PLAIN.replace(
        WIRE, "SY Len=2, h = max(0, -1)\nSY len=LEN/2\nGW 1 3^2 0 0 h-len/2 0 0 h + len*sin(30) 1*mm\n"
    )
    .replace("GE 0", "SY len=145\nGE 0")
    .replace("0 145", "0 len"),
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_a_spelling_gives_the_plain_deck(name, read):
    deck = read(SPELLINGS[name])
    (run,) = deck.runs
    wires = run.antenna.wires
    assert wires.starts[:, 2] == pytest.approx(np.linspace(-0.5, 0.5, 10)[:-1])
    assert wires.radii == pytest.approx(1e-3)
    assert (run.frequencies, run.antenna.sources, deck.warnings) == ((145e6,), [Source(4)], ())
    assert run.antenna.loads == [Load((1,), 3, pytest.approx(2e-6), pytest.approx(8e-12, abs=0, rel=1e-9))]


@pytest.mark.parametrize("encoding", ["utf-16", "utf-8-sig", "cp1252"])
def test_encodings(encoding, read):
    (run,) = read(PLAIN.replace("dipole", "Dipol für 2 m").replace("2e-6", "2µH"), encoding).runs
    assert run.antenna.loads[0].inductance == pytest.approx(2e-6)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("XQ", "GN 0 16 0 0 13 .005 10 .001", "line 8: GN: a radial ground screen .* --ground perfect"),
        ("XQ", "GN 2 0 0 0 13 .005 80 5 10", "line 8: GN: a second ground medium"),
        ("XQ", "GD 0 0 0 0 80 5 10", "line 8: GD: a second ground medium"),
        ("XQ", "GN 2 0 0 0 13 .005", "line 3.*buried wires"),
        ("XQ", "GN 0", "line 8: GN: the soil needs a permittivity"),
        ("XQ", "GN 4", "line 8: GN 4"),
        ("XQ", "LD 7 1 0 0 2.3 .0005", "line 8: LD: insulation needs"),
        ("XQ", "LD 6 1 2 2 100 0 1e-12", "line 8: LD: a trap needs"),
        ("XQ", "LD 8 1", "line 8: LD 8"),
        ("XQ", "NE 2 1 1 1", "line 8: NE: the coordinates"),
        ("XQ", "RP 1 1 1", "line 8: RP 1"),
        ("XQ", "QQ", "line 8: QQ"),
        ("EX 0", "EX 1", "line 5: EX 1"),
        ("GE 0", "GC 0 0 1 .001 .002\nGE 0", "line 4: GC: .*radius is 0"),
        ("0.001\n", "0\nGC 0 0 0 .001 .002\n", "line 4: GC: .*positive"),
        ("GE 0", "SP 0 0 1 1 1", "line 4: SP"),
        ("EX 0 1 5", "EX 0 1 10", "line 5: EX: segment 10 is missing"),
        ("EX 0 1 5", "EX 0 3 5", "line 5: EX: no segment has the tag 3"),
        ("EX 0 1 5 0 1 0", "", "no source"),
        ("EX 0 1 5 0 1 0", "EX 0 1 5\nEX 0 1 5", "two sources"),
        ("GE 0", "", "line 5: EX: the geometry must end with a GE"),
        ("-0.5", "0.5", r"GW on line 3\) has zero length"),
        ("0.001", "0", "positive wire radius"),
        ("GE 0", "GW 2 4 0 0 .3 0 0 .9 .001\nGE 0", "overlap: .*line 3.*line 4"),
        ("GE 0", "GX 1 100\nGE 0", "overlap"),
        ("GE 0", "GE 1\nGN 1", "below the ground"),
        ("GW 1 9", "GW 1 999999", "line 3: GW: .*limit"),
        ("GE 0", "GM 1 99999999 0 0 0 1\nGE 0", "line 4: GM: .*limit"),
        ("FR 0 1", "FR 0 99999999", "line 7: FR: .*limit"),
        ("GW 1 9", "GW 1 9.5", "whole number"),
        ("-0.5", "-lenght", "line 3: GW: field 5: the symbol lenght is not defined"),
        ("-0.5", "-0,5", "decimal mark"),
        ("0 0 -0.5", "0,,-0.5", "empty"),
        ("CE", "SY a=__import__(1)", "line 2: SY: a: the function __import__ is unknown"),
        ("CE", "SY a=9^(9^(9^9))", "no finite real value"),
        ("CE", "SY a=1/0", "divides by zero"),
        ("CE", "SY a=2^3^2", "brackets"),
        ("CE", "SY a=" + "(" * 500 + "1" + ")" * 500, "limit"),
    ],
    ids=lambda text: text[:20],
)
def test_a_refusal_names_cause_and_place(old, new, message, read):
    with pytest.raises(InputError, match=message):
        read(PLAIN.replace(old, new))


def test_the_ground_can_be_overridden(read):
    lossy = PLAIN.replace("-0.5", "0").replace("GE 0", "GE 1\nGN 2 0 0 0 13 .005")
    assert read(lossy, ground="perfect").runs[0].antenna.ground
    assert not read(lossy, ground="none").runs[0].antenna.ground
    assert not read(lossy.replace("GN 2", "GN 1"), ground="none").runs[0].antenna.ground


def test_a_later_group_of_loads_replaces_the_first_with_a_warning(read):
    deck = read(PLAIN.replace("XQ", "LD 4 1 1 1 7"))
    assert deck.runs[0].antenna.loads == [Load((0,), 7)]
    assert "replaces the LD cards up to line 6" in deck.warnings[0]


def test_each_change_after_a_start_makes_a_run(read):
    first, second = read(PLAIN.replace("XQ", "RP 0 2 1 0 10 20 5\nRP 0 1 1 0 7 8\nFR 1 3 0 0 10 2\nXQ")).runs
    assert [list(angles) for angles in first.directions()] == [[10, 15, 7], [20, 20, 8]]
    assert second.frequencies == (10e6, 20e6, 40e6)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *(("-2^2", -4), ("2^-1", 0.5), ("8/4/2", 1), ("2*-3", -6), ("35ft", 10.668), ("1/2in", 0.0127)),
        *(("atn(1)", 45), ("SQR(9)+log(exp(2))", 5), ("int(2.6)+fix(2.6)", 5), ("tan(45)*cos(60)", 0.5)),
        ("#12", 2.0525e-3 / 2),
    ],
)
def test_expressions(text, value):
    assert Symbols().evaluate(text) == pytest.approx(value, rel=1e-4)


@given(st.floats(-1e6, 1e6), st.floats(-1e6, 1e6), st.floats(1, 9))
def test_arithmetic_has_the_usual_precedence(a, b, c):
    assert Symbols().evaluate(f"{a!r}-{b!r}*{c!r}^2/{c!r}") == a - b * math.pow(c, 2) / c


@given(st.text("0123456789.+-*/^(),#e sqrlogpift", max_size=20))
def test_any_expression_is_a_finite_number_or_refused(text):
    with contextlib.suppress(ExpressionError):
        assert math.isfinite(Symbols().evaluate(text))


_FIELDS = st.lists(st.sampled_from(["0", "1", "2", "-1", "5", ".3", "1e300", "110", "50%", "x"]), max_size=10)


@given(st.sampled_from("GW GA GH GS GM GR GX GC EX LD TL NT FR GN RP NE".split()), _FIELDS)
def test_any_card_is_read_or_refused_with_the_file_name(read, name, fields):
    card = " ".join([name, *fields])
    before = "GE 0" if name[0] == "G" and name != "GN" else "XQ"
    try:
        assert read(PLAIN.replace(before, f"{card}\n{before}")).runs
    except InputError as error:
        assert "deck.nec" in str(error)
