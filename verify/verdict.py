"""The five verdicts, and the record of how one was reached."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from enum import StrEnum

from emproof.verify.display import Displayed
from emproof.verify.doubles import Doubles
from emproof.verify.inputs import Texts

__all__ = ["Decision", "Verdict"]


class Verdict(StrEnum):
    PROVED = "proved"  # on the whole domain, by exact algebra or ball arithmetic
    REFUTED = "refuted"  # at an exact point of the domain
    SUPPORTED = "supported"  # samples or an experiment agree, which is no proof
    UNDECIDED = "undecided"
    NOTED = "noted"  # nothing to compute


@dataclass(frozen=True)
class Repair:
    """A proved statement near a refuted one. It need not be what the author meant."""

    statement: str
    poles: tuple[str, ...] = ()


@dataclass(frozen=True)
class WorstError:
    """The largest relative error that a search found, and where. The true maximum is no smaller."""

    relative: float
    at: dict[str, str]


@dataclass(frozen=True)
class ProofStep:
    """One line of a proof that a reader can check."""

    kind: str
    """"certificate", "equation" or "initial values"."""
    text: str


@dataclass(frozen=True, repr=False)
class Decision(Displayed):
    """A verdict, and how it was reached. It is true only if proved."""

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
    """The statement of the first repair."""
    repairs: tuple[Repair, ...] = ()
    """Up to three, the smallest edit first."""
    assumed_real: tuple[str, ...] = ()
    """The symbols that are taken as real because a hypothesis compares them."""
    constants: tuple[str, ...] = ()
    """Those of `I` and `E` that were read as the mathematical constants."""
    worst: WorstError | None = None
    """The worst error, for a statement with a tolerance."""
    doubles: Doubles | None = None
    """The two sides in double precision. If there is no such view, `doubles_reason` says why."""
    doubles_reason: str = ""
    proof: tuple[ProofStep, ...] = ()
    """The steps of a proof by a differential equation or a recurrence."""
    asked: Texts | None = field(default=None, compare=False)
    """What `prove` was asked, as text."""

    def __bool__(self) -> bool:
        """True only if proved, so that `assert prove(...)` means what it says."""
        return self.verdict is Verdict.PROVED


def undecided(reason: str) -> Decision:
    return Decision(Verdict.UNDECIDED, "none", f"{reason[:1].upper()}{reason[1:]}.")


_WEAKEST_FIRST = (Verdict.REFUTED, Verdict.UNDECIDED, Verdict.SUPPORTED, Verdict.PROVED)


def weakest(decisions: Iterable[Decision]) -> Decision:
    """The decision on a conjunction. It stops at the first part that is refuted."""
    parts = []
    for decision in decisions:
        if decision.verdict is Verdict.REFUTED:
            return decision
        parts.append(decision)
    worst = min(parts, key=lambda part: _WEAKEST_FIRST.index(part.verdict))
    alike = [part for part in parts if part.verdict is worst.verdict]
    return replace(
        worst,
        method=", ".join(dict.fromkeys(name for part in alike for name in part.method.split(", "))),
        rests_on=tuple(sorted({lemma for part in parts for lemma in part.rests_on})),
        poles=tuple(dict.fromkeys(pole for part in parts for pole in part.poles)),
        proof=tuple(step for part in alike for step in part.proof),
    )


def conjunction(decisions: Iterable[Decision]) -> Decision:
    """`weakest`, with the double-precision views of the parts as one. A refuted part keeps its own."""
    parts: list[Decision] = []
    for decision in decisions:
        if decision.verdict is Verdict.REFUTED or (decision.doubles and decision.doubles.contradicts):
            return decision
        parts.append(decision)
    views = [part.doubles for part in parts if part.doubles]
    if not views:
        return replace(weakest(parts), doubles_reason=parts[0].doubles_reason)
    route = max((view.route for view in views), key=len)
    if len(views) < len(parts):
        route += f" (in {len(views)} of its {len(parts)} parts)"
    gap, residual = max(view.gap for view in views), max(view.residual for view in views)
    return replace(
        weakest(parts), doubles=Doubles(sum(view.points for view in views), gap, residual, route), doubles_reason=""
    )
