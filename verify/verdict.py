"""The five verdicts, and the record of how one was reached."""

from dataclasses import dataclass
from enum import StrEnum

__all__ = ["Decision", "Verdict"]


class Verdict(StrEnum):
    PROVED = "proved"  # on the whole domain, by exact algebra or ball arithmetic
    REFUTED = "refuted"  # at an exact point of the domain
    SUPPORTED = "supported"  # samples or an experiment agree, which is no proof
    UNDECIDED = "undecided"
    NOTED = "noted"  # nothing to compute


@dataclass(frozen=True)
class Decision:
    verdict: Verdict
    method: str
    """What gave the verdict or, for an unsettled one, what was tried."""
    detail: str = ""
    """The values at the witness, or why nothing was settled."""
    rests_on: tuple[str, ...] = ()
    """Classical lemmas that are cited and not derived."""
    witness: dict[str, str] | None = None
    """The exact value of each symbol where a refuted statement fails."""
    poles: tuple[str, ...] = ()
    """Equations of the points that a proof leaves out, because the statement may be undefined there."""
    assumed_complex: tuple[str, ...] = ()
    """The symbols without an assumption."""
    suggestion: str | None = None
    """A small edit of a refuted statement that is itself proved."""

    def __bool__(self) -> bool:
        """True only if proved, so that `assert prove(...)` means what it says."""
        return self.verdict is Verdict.PROVED
