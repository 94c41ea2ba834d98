"""The pytest plugin: each claim of a `*.claims.toml` is a test.

pytest loads this in every project where emproof is installed, so nothing else is imported until it is needed.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

if TYPE_CHECKING:
    from emproof.verify.claims import Claim
    from emproof.verify.verdict import Decision

__all__: list[str] = []


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> ClaimFile | None:
    return ClaimFile.from_parent(parent, path=file_path) if file_path.name.lower().endswith(".claims.toml") else None


class ClaimFile(pytest.File):
    def collect(self) -> Iterator[ClaimItem]:
        from emproof.formats.claims import read_claims
        from emproof.papers.catalogue import EXPERIMENTS
        from emproof.verify.errors import InputError

        try:
            claims = read_claims(self.path, experiments=EXPERIMENTS).claims
        except InputError as error:
            raise self.CollectError(str(error)) from None
        return (ClaimItem.from_parent(self, name=claim.id, claim=claim) for claim in claims)


class ClaimItem(pytest.Item):
    def __init__(self, *, claim: Claim, **node: Any) -> None:
        super().__init__(**node)
        self.claim = claim

    def runtest(self) -> None:
        from emproof.render.audits import failure_text
        from emproof.verify.claims.running import check_claims

        (result,) = check_claims([self.claim])
        if result.failure:
            pytest.fail(failure_text(result), pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, 0, f"claim {self.name}"


@pytest.fixture(scope="session")
def assert_proved() -> Callable[..., Decision]:
    """`emproof.verify.assert_proved`."""
    from emproof.verify.assertions import assert_proved

    return assert_proved


@pytest.fixture(scope="session")
def assert_encloses() -> Callable[..., None]:
    """`emproof.verify.assert_encloses`."""
    from emproof.verify.assertions import assert_encloses

    return assert_encloses


@pytest.fixture(scope="session")
def assert_accurate() -> Callable[..., object]:
    """`emproof.verify.assert_accurate`."""
    from emproof.verify.accuracy import assert_accurate

    return assert_accurate
