"""The pytest plugin: each claim of a `*.claims.toml` is a test, and on request each formula of a manuscript.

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


def pytest_addoption(parser: pytest.Parser) -> None:
    about = "check the formulas of .tex, .md, .rst and .ipynb files"
    parser.getgroup("emproof").addoption("--emproof-documents", action="store_true", help=about)
    parser.addini("emproof_documents", "patterns of the manuscripts whose formulas are checked", type="args")


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> ClaimFile | None:
    is_wanted = file_path.name.lower().endswith(".claims.toml") or _is_manuscript(file_path, parent)
    return ClaimFile.from_parent(parent, path=file_path) if is_wanted else None


def _is_manuscript(path: Path, parent: pytest.Collector) -> bool:
    """A chapter that another file includes lacks its definitions by itself, so it counts only if it is named."""
    if any(map(path.match, parent.config.getini("emproof_documents"))):
        return True
    if not parent.config.getoption("emproof_documents"):
        return False
    from emproof.formats.documents import SUFFIXES

    if path.suffix.lower() in (".tex", ".ltx") and not parent.session.isinitpath(path):
        return b"documentclass" in path.read_bytes().replace(b"\0", b"")
    return path.suffix.lower() in SUFFIXES


class ClaimFile(pytest.File):
    def collect(self) -> Iterator[ClaimItem]:
        from emproof.papers.targets import read_file
        from emproof.verify.errors import InputError

        try:
            claims = read_file(self.path).claims
        except InputError as error:
            raise self.CollectError(str(error)) from None
        tested = (claim for claim in claims if not getattr(claim, "defined", ""))
        return (ClaimItem.from_parent(self, name=claim.id, claim=claim) for claim in tested)


class ClaimItem(pytest.Item):
    def __init__(self, *, claim: Claim, **node: Any) -> None:
        super().__init__(**node)
        self.claim = claim

    def runtest(self) -> None:
        from emproof.render.audits import failure_text
        from emproof.render.documents.findings import finding_of
        from emproof.verify.claims.running import check_claims

        (result,) = check_claims([self.claim])
        if result.failure:
            pytest.fail(failure_text(result), pytrace=False)
        if (finding := finding_of(result)) and finding.is_unjudged:
            pytest.skip(f"{finding.claim.place}: {finding.reason}")

    def reportinfo(self) -> tuple[Path, int, str]:
        place = getattr(self.claim, "place", None)
        return Path(place.file) if place else self.path, place.line - 1 if place else 0, f"claim {self.name}"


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
