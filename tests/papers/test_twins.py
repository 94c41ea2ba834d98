"""A twin whose quantity was renamed is passed over, and the cross-check then compares a formula with itself."""

import pytest

from emproof import papers
from emproof.verify.functions.reading import parse_head
from emproof.verify.settings import question


@pytest.mark.parametrize("paper", papers.NAMES)
def test_every_twin_stands_for_a_defined_quantity(paper):
    assertions = (one for claim in papers.load(paper).claims for one in (*claim.statements, *claim.correction))
    by_setting = {one.setting: one for one in assertions if one.setting.twins}
    offered, matched = set(), set()
    for setting, assertion in by_setting.items():
        names = {parse_head(twin.name)[0] for twin in setting.twins}
        offered |= names
        matched |= names & question(assertion).definitions.keys()
    assert offered
    assert matched == offered
