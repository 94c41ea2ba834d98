import json
import re
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from emproof.formats.certificate import read_certificate, write_certificate
from emproof.verify.errors import InputError
from emproof.verify.recheck import recheck
from emproof.verify.recheck.certificate import Box, Certificate, Disc, RemovablePoint, SphereMode
from emproof.verify.roots import sphere_resonances

FROZEN = Path(__file__).with_name("certificate-format-1.json")
FROZEN_2 = FROZEN.with_name("certificate-format-2.json")
REPORTS = Path(__file__).parents[2] / "reports" / "certificates"
NUMBERS = st.fractions() | st.builds(lambda m, e: m * Fraction(2) ** e, st.integers(), st.integers(-40_000, 90))
BOXES = st.builds(Box, *[st.fractions()] * 4)
POINTS = st.tuples(st.fractions(), st.fractions())


@pytest.fixture(scope="module")
def scratch(tmp_path_factory):
    return tmp_path_factory.mktemp("certificates") / "certificate.json"


def test_format_1_opens_whole_and_is_valid():
    certificate = read_certificate(FROZEN)
    assert (certificate.count, len(certificate.discs), len(certificate.removable)) == (4, 3, 1)
    assert certificate.box != certificate.contour_box
    assert recheck(certificate).valid


def test_format_2_opens_whole_and_is_valid(scratch):
    certificate = read_certificate(FROZEN_2)
    assert certificate.count == 3
    assert len(certificate.poles) == len(certificate.left_out) == len(certificate.removable) == 1
    assert certificate.let and certificate.logarithms_cancelled
    assert {len(tile.branches) for tiles in certificate.factors for tile in tiles} == {0, 1, 2}
    assert recheck(certificate).valid
    write_certificate(scratch, certificate)
    assert read_certificate(scratch) == certificate


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"poles": None}, "poles is missing"),
        ({"let": {"k": 2}}, "let.k must be a string"),
        ({"factors": 0}, "tiles[0].factor: there is no factor 0"),
        ({"factors": 10**9}, "limit"),
        ({"tiles": [{"factor": 0, "box": [0, 1, 0, 1], "branches": [{}]}]}, "tiles[0].branches[0].sides is missing"),
    ],
)
def test_a_broken_file_of_format_2_is_refused_with_the_place(scratch, change, words):
    scratch.write_text(json.dumps(json.loads(FROZEN_2.read_text()) | change))
    with pytest.raises(InputError, match=re.escape(words)):
        read_certificate(scratch)


@settings(max_examples=30)
@given(
    st.builds(
        Certificate,
        st.text() | st.builds(SphereMode, st.text(), st.integers(), st.text()),
        BOXES,
        st.integers(),
        BOXES,
        st.tuples(st.tuples(POINTS, POINTS)),
        st.lists(st.builds(Disc, NUMBERS, NUMBERS, NUMBERS, st.integers()), max_size=2).map(tuple),
        st.tuples(st.builds(RemovablePoint, st.fractions(), st.fractions(), st.booleans())),
    )
)
def test_what_is_written_is_read_back(scratch, certificate):
    write_certificate(scratch, certificate)
    assert read_certificate(scratch) == certificate


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_again_by_an_editor(scratch, encoding):
    scratch.write_text(json.dumps(json.loads(FROZEN.read_text()), indent=4), encoding=encoding, newline="\r\n")
    assert read_certificate(scratch) == read_certificate(FROZEN)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"format": 3}, "reads formats 1 and 2, not 3"),
        ({"count": True}, "count must be a whole number"),
        ({"discs": None}, "discs is missing"),
        ({"discs": [{"re": "0"}]}, "discs[0].im is missing"),
        ({"box": ["0", "1", "0"]}, "box must hold four"),
        ({"box": ["0", "1,5", "0", "1"]}, "box[1] must be a number"),
        ({"box": ["0", "1/0", "0", "1"]}, "box[1] must be a number"),
        ({"box": ["0", "1e999999999", "0", "1"]}, "limit"),
        ({"sphere": {}}, "either"),
        ('{"format": 1, "format": 1}', "twice"),
        ("{\n\nnot json", "line 3"),
        ("[" * 100_000, "limit"),
        ("[]", "must be an object"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_broken_file_is_refused_with_the_place(scratch, change, words):
    scratch.write_text(change if isinstance(change, str) else json.dumps(json.loads(FROZEN.read_text()) | change))
    with pytest.raises(InputError, match=re.escape(words)):
        read_certificate(scratch)


@pytest.mark.parametrize("eps", ["5", "10"])
@pytest.mark.parametrize("wave", "EH")
@pytest.mark.parametrize("order", [1, 2, 3])
def test_the_committed_certificates_are_those_of_this_release(scratch, eps, wave, order):
    write_certificate(scratch, sphere_resonances(eps, order, wave, ("0.2", "8", "-0.5", "3")).certificate)
    assert scratch.read_text() == (REPORTS / f"eps{eps}-{wave}{order}.json").read_text()
