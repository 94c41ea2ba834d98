import gzip
import re
from math import pi

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from emproof.formats.sph import read_sph, write_sph
from emproof.numerics.waves import Dipole, Waves, dipole_waves, directivity
from emproof.numerics.waves.coefficients import existing
from emproof.verify.errors import InputError

# A short dipole along (1, 1, 0), in Feko's layout.
BODY = """\
 0   0.000000000000E+00
      0.00000000E+000  0.00000000E+000    0.00000000E+000  0.00000000E+000
      0.00000000E+000  0.00000000E+000    0.00000000E+000  0.00000000E+000
 1   0.500000000000E+00
      0.00000000E+000  0.00000000E+000   -5.00000000E-001 -5.00000000E-001
      0.00000000E+000  0.00000000E+000    5.00000000E-001 -5.00000000E-001
      0.00000000E+000  0.00000000E+000    0.00000000E+000  0.00000000E+000
      0.00000000E+000  0.00000000E+000    0.00000000E+000  1.00000000E-116
"""
ZEROS = " 0.0E+00  0.0E+00  0.0E+00  0.0E+00  0.0E+00\n"
FEKO = "An export\nFilename: freq_7.sph\n 4  8  2  1  1\n Frequency =   2.50000E+008 Hz\n" + 2 * ZEROS + " \n \n" + BODY
TICRA = (
    "Made on 2024/ 1/ 2, Freq [GHz]:  12.5\nSWE\n   4   8   2   1\n"
    "Rotation angles (Theta, Phi, Chi)=(0.00000,   0.00000,   0.00000)\n"
    + 2 * "  0.0000  180.00  0.0000  359.99  0.00000\n"
    + "NAME\nNAME\n"
    + BODY
)


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("sph") / "file.sph"

    def from_text(text, encoding="utf-8"):
        path.write_bytes(text.encode(encoding))
        return read_sph(path)

    return from_text


def separated(mark):
    return lambda text: "".join(mark.join(line.split()) + "\n" for line in text.splitlines())


SPELLINGS = {
    "as is": str,
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "no last line end": str.rstrip,
    "lower case": str.lower,
    "upper case": str.upper,
    "title": lambda text: "Café antenna\n2024 5 15 12\n\n" + text,
    "no blank lines": lambda text: text.replace(" \n", ""),
    "double spaced": lambda text: text.replace("\n", "\n\n"),
    "closing comment": lambda text: text + "# the end\n",
    "tabs": separated("\t"),
    "commas": separated(","),
    "commas and blanks": separated(", "),
    "decimal commas": lambda text: text.replace(".", ","),
    "semicolons and decimal commas": lambda text: separated(";")(text).replace(".", ","),
    "Fortran": lambda text: re.sub(r"E(?=[-+]0)", "D", text).replace("E-116", "-116").replace("001 -5", "001-5"),
}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("spelling", SPELLINGS)
def test_reads_blocks_of_both_writers_however_they_are_saved(read, spelling, encoding):
    blocks = read(SPELLINGS[spelling](FEKO + TICRA + FEKO), encoding)
    assert [block.waves.frequency for block in blocks] == [250e6, 12.5e9, 250e6]
    for block in blocks:
        assert block.waves.power == pytest.approx(4 * pi) == block.stated_power
        assert_allclose(directivity(block.waves, pi / 2, [pi / 4, 3 * pi / 4]), [0, 1.5], atol=1e-14)
        assert not block.findings


@given(st.integers(1, 7), st.integers(0, 7), st.integers(-60, 40), st.none() | st.floats(1, 1e15))
def test_reads_back_what_it_writes(tmp_path_factory, degree, order, exponent, frequency):
    order = min(order, degree)
    parts = np.random.default_rng(degree).normal(size=(2, degree + 1, 2 * order + 1, 2))
    waves = Waves(*parts @ [1, 1j] * existing(degree, order) * 10.0**exponent, frequency)
    path = tmp_path_factory.getbasetemp() / "twice.sph"
    write_sph(path, [waves, waves])
    for block in read_sph(path):
        assert_allclose([block.waves.te, block.waves.tm], [waves.te, waves.tm], rtol=1e-14)
        assert block.waves.frequency == frequency
        assert block.stated_power == pytest.approx(waves.power, rel=1e-13, abs=0)


def test_a_file_cut_anywhere_but_between_blocks_is_refused(read):
    text = FEKO + TICRA
    for size in set(range(1, len(text) - 1)) - {len(FEKO) - 1, len(FEKO)}:
        with pytest.raises(InputError, match=r"file\.sph, line \d+: "):
            read(text[:size])


@given(st.integers(8, 15), st.booleans())
def test_a_lost_or_doubled_line_is_refused(read, place, doubled):
    lines = (FEKO + FEKO).splitlines(keepends=True)
    lines[place : place + 1] = [lines[place]] * 2 * doubled
    with pytest.raises(InputError, match="line"):
        read("".join(lines))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ("# Notes\n\nSome words.\n", "line 3: this is not a .sph file"),
        ("Field data\n0 1 2 0 1 1 2\n0.1 0.2 0.3 0.4\n", "line 3: this is not a .sph file"),
        (FEKO.replace("-5.00000000E-001", "NaN", 1), "line 13: a number is not finite"),
        (FEKO.replace("-5.00000000E-001", "1e200", 1), "line 13: .* limit"),
        (FEKO.replace("-5.00000000E-001", "******", 1), "line 13: expected the four numbers of n = 1, m = -1"),
        (FEKO.replace(" 1   0.5", " 2   0.5"), "line 12: expected the order 1"),
        (FEKO.replace("8  2  1", "8  2  0"), "line 3: every coefficient"),
        (FEKO.replace("8  2  1", "8  99999999  1"), "line 3: .* limit"),
        (FEKO + " 2  0.1\n", "line 17: there are more coefficients"),
        (FEKO + "# note\n" * 300 + FEKO, "limit"),
    ],
)
def test_refusals_name_line_and_cause(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_finds_a_wrong_power_figure(read):
    (block,) = read(FEKO.replace("0.500000000000E+00", "0.501"))
    (finding,) = block.findings
    assert finding.code == "stated-power"
    assert "line 12 states the power figure 0.501 for |m| = 1" in finding.message
    assert block.waves.power == pytest.approx(4 * pi)


def test_says_that_a_rotation_is_not_applied(read):
    (block,) = read(TICRA.replace("0.00000)", "0.50000)"))
    assert [finding.code for finding in block.findings] == ["rotation"]


@pytest.mark.parametrize(("degree", "cut_off"), [(3, True), (4, True), (5, True), (12, False), (13, False)])
@pytest.mark.parametrize("symmetric", [False, True])
def test_finds_a_spectrum_that_is_cut_off(tmp_path, degree, cut_off, symmetric):
    dipoles = [Dipole((0, 0, z), (0, 0, 1)) for z in (0.2, -0.2)[: 1 + symmetric]]
    write_sph(tmp_path / "a.sph", [dipole_waves(dipoles, 1e9, degree)])
    assert [finding.code for finding in read_sph(tmp_path / "a.sph")[0].findings] == ["cut-off"] * cut_off


def test_a_packed_file_reads_the_same(tmp_path):
    (plain := tmp_path / "a.sph").write_text(FEKO)
    (packed := tmp_path / "a.sph.gz").write_bytes(gzip.compress(FEKO.encode()))
    assert read_sph(packed)[0].waves.power == read_sph(plain)[0].waves.power


def test_a_pure_quadrupole_is_whole_and_gets_enough_azimuths(tmp_path):
    (path := tmp_path / "a.sph").write_text("title\n8 4 3 0\n0 0.5\n0 0 0 0\n1 0 0 0\n0 0 0 0\n")
    (block,) = read_sph(path)
    assert not block.findings
    write_sph(path, [block.waves])
    assert path.read_text().splitlines()[2].split() == ["8", "4", "3", "0"]
