from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from emproof.formats.baseline import changes, read_baseline, write_baseline
from emproof.verify import InputError, Verdict

FROZEN = Path(__file__).parent / "frozen"


def test_format_1_opens_whole(emproof):
    path = FROZEN / "format1.baseline.json"
    assert read_baseline(path) == {"format1": {"modulus": "proved", "remark": "noted", "root-of-square": "refuted"}}
    assert emproof("check", FROZEN / "format1.claims.toml", "--baseline", path).code == 0


@given(st.dictionaries(st.text(), st.dictionaries(st.text(), st.sampled_from(Verdict))))
def test_what_is_written_is_read(tmp_path, baseline):
    write_baseline(tmp_path / "b.json", baseline)
    assert read_baseline(tmp_path / "b.json") == baseline


def test_only_a_new_claim_is_harmless():
    before = {"a": {"same": Verdict.PROVED, "other": Verdict.SUPPORTED, "gone": Verdict.NOTED}}
    now = {"a": {"same": Verdict.PROVED, "other": Verdict.PROVED, "new": Verdict.REFUTED}}
    assert {change.id: change.failure for change in changes(before, now)} == {
        "other": "proved, but supported in the baseline",
        "gone": "vanished, but noted in the baseline",
        "new": None,
    }


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("{\n,", "line 2"),
        ("[]", "no baseline"),
        ('{"format": 1, "verdicts": {"a": 1}}', "no baseline"),
        ('{"format": 2, "verdicts": []}', "format 1, not 2"),
        ('{"format": 1, "verdicts": {"a": {"b": "true"}}}', "'true' of 'b'"),
        pytest.param("[" * 100_000, "limit", id="deep"),
    ],
)
def test_refusals(tmp_path, text, cause):
    (tmp_path / "b.json").write_text(text)
    with pytest.raises(InputError, match=rf"b\.json.*{cause}"):
        read_baseline(tmp_path / "b.json")
