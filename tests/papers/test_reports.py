"""The committed reports are those that the claims give today, and every claim has its expected verdict."""

import pickle
from pathlib import Path

import pytest

from emproof import papers

REPORTS = Path(__file__).parents[2] / "reports"


def test_the_committed_reports_are_current(emproof):
    run = emproof("report", "--check", "--out", REPORTS)
    assert run.code == 0, run.out[-3000:] + run.err


@pytest.mark.parametrize("name", papers.NAMES)
def test_claims_are_complete_and_can_be_sent_to_a_worker(name):
    claims = papers.load(name).claims
    assert len({claim.id for claim in pickle.loads(pickle.dumps(claims))}) == len(claims)
    for claim in claims:
        assert claim.id.startswith(f"{name}.")
        assert claim.printed
        assert (claim.expected == "refuted") == bool(claim.corrected), claim.id
