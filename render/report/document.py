"""What a report says, whatever its format. Nothing here depends on the machine, the date or rounding noise."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from emproof.papers import NAMES
from emproof.render.audits import witness_sentence
from emproof.render.decisions import decision_facts
from emproof.render.formulas.formula import Formula, of_chain
from emproof.render.formulas.tidy import tidy
from emproof.render.report.glossary import Glossary, Numbered, Passage, assumptions
from emproof.verify.claims import Audit, Claim, Derive, Result
from emproof.verify.errors import InputError
from emproof.verify.functions.reading import parse_chain, parse_domain
from emproof.verify.settings import lineage, step_questions
from emproof.verify.verdict import Decision, Verdict

_MAX_POLE_CHARACTERS = 80
_MAX_LISTED_SYMBOLS = 4


@dataclass(frozen=True)
class StepEntry:
    reason: str
    formula: Formula
    where: tuple[Formula, ...]
    verdict: Verdict
    method: str


@dataclass(frozen=True)
class DerivationEntry:
    number: int
    title: str
    where: tuple[Formula, ...]
    builds_on: tuple[int, ...]
    lemmas: tuple[int, ...]
    results: tuple[Numbered, ...]
    steps: tuple[StepEntry, ...]


@dataclass(frozen=True)
class ClaimEntry:
    id: str
    anchor: str
    verdict: Verdict
    source: str
    printed: str  # empty where it would only repeat the statement
    note: str
    statements: tuple[Passage, ...]
    witness: str
    corrected: str
    correction: tuple[Passage, ...]
    correction_verdict: Verdict | None
    facts: tuple[tuple[str, str], ...]
    poles: tuple[Formula, ...]
    long_poles: int  # how many more there are, which have every definition written out
    derivations: tuple[int, ...]
    lemmas: tuple[int, ...]
    residual: str
    cross_check: int | None
    failure: str | None


@dataclass(frozen=True)
class Document:
    title: str
    source: str
    transcribed: bool
    counts: Mapping[Verdict, int]
    conventions: tuple[tuple[str, str], ...]
    definitions: tuple[Numbered, ...]
    derivations: tuple[DerivationEntry, ...]
    claims: tuple[ClaimEntry, ...]
    lemmas: tuple[str, ...]
    cross_checks: tuple[str, ...]
    index: tuple[Numbered, ...]

    @property
    def errata(self) -> list[ClaimEntry]:
        return [claim for claim in self.claims if claim.verdict is Verdict.REFUTED]

    @property
    def failures(self) -> list[ClaimEntry]:
        return [claim for claim in self.claims if claim.failure]


def anchor_of(claim_id: str) -> str:
    """The id itself where every format allows that. It never has just one colon, as the other anchors do."""
    return re.sub(r"[^A-Za-z0-9.-]", lambda match: f":{ord(match[0]):x}:", claim_id)


def document_of(audit: Audit) -> Document:
    return _Builder(audit).document()


def _numbers(items: Iterable[object], listed: Sequence[object]) -> tuple[int, ...]:
    return tuple(sorted({listed.index(item) + 1 for item in items}))


class _Builder:
    def __init__(self, audit: Audit) -> None:
        self.audit = audit
        self.steps = {derive: steps for result in audit.results for derive, steps in result.steps.items()}
        # The statements of a claim that crashed may not even parse.
        sound = [result.claim for result in audit.results if not result.crash]
        self.derivations = lineage(derive for claim in sound for derive in claim.derivations)
        self.glossary = Glossary(sound, self.derivations)
        cited = [lemma for derive in self.derivations for lemma in self._derivation_lemmas(derive)]
        self.lemmas = tuple(dict.fromkeys([*cited, *(lemma for each in audit.results for lemma in _lemmas(each))]))
        self.cross_checks = tuple(dict.fromkeys(each.cross_check.reason for each in audit.results if each.cross_check))

    def document(self) -> Document:
        subject, counts = self.audit.subject, Counter(result.decision.verdict for result in self.audit.results)
        return Document(
            subject.title,
            subject.source,
            subject.name in NAMES,
            {verdict: counts[verdict] for verdict in Verdict if counts[verdict]},
            subject.conventions,
            self.glossary.shared,
            tuple(map(self._derivation, self.derivations)),
            tuple(map(self._claim, self.audit.results)),
            self.lemmas,
            self.cross_checks,
            tuple(self.glossary.index),
        )

    def _derivation_lemmas(self, derive: Derive) -> list[str]:
        return [*derive().rests_on, *(lemma for step in self.steps.get(derive, ()) for lemma in step.rests_on)]

    def _derivation(self, derive: Derive) -> DerivationEntry:
        derivation = derive()
        return DerivationEntry(
            self.derivations.index(derive) + 1,
            derivation.title,
            assumptions(parse_domain(derivation.where)),
            _numbers(derivation.builds_on, self.derivations),
            _numbers(self._derivation_lemmas(derive), self.lemmas),
            self.glossary.results(derive),
            tuple(self._steps(derive)),
        )

    def _steps(self, derive: Derive) -> Iterator[StepEntry]:
        steps = derive().steps
        decisions = self.steps.get(derive) or [Decision(Verdict.UNDECIDED, "not checked")] * len(steps)
        for step, posed, decision in zip(steps, step_questions(derive), decisions, strict=True):
            where = assumptions(parse_domain(step.where))
            links = [replace(link, left=tidy(link.left), right=tidy(link.right)) for link in posed.statements]
            yield StepEntry(step.reason, of_chain(links), where, decision.verdict, decision.method)

    def _claim(self, result: Result) -> ClaimEntry:
        claim, decision, cross_check = result.claim, result.decision, result.cross_check
        shown = Claim(claim.id) if result.crash else claim
        corrected = result.corrected or claim.corrected
        poles = {pole: _pole(pole) for pole in decision.poles if len(pole) <= _MAX_POLE_CHARACTERS}
        in_words = "; ".join(pole for pole, formula in poles.items() if not formula)
        return ClaimEntry(
            id=claim.id,
            anchor=anchor_of(claim.id),
            verdict=decision.verdict,
            source=claim.source,
            printed="" if [part.text for part in shown.statements] == [claim.printed] else claim.printed,
            note=claim.note,
            statements=self.glossary.passages(shown.statements),
            witness=witness_sentence(decision) if decision.verdict is Verdict.REFUTED else "",
            corrected="" if [part.text for part in shown.correction] == [corrected] else corrected,
            correction=self.glossary.passages(shown.correction),
            correction_verdict=_correction_verdict(result),
            facts=(*_facts(decision), *([("except at", in_words)] if in_words else [])),
            poles=tuple(dict.fromkeys(filter(None, poles.values()))),
            long_poles=len(set(decision.poles) - set(poles)),
            derivations=_numbers(shown.derivations, self.derivations),
            lemmas=_numbers(_lemmas(result), self.lemmas),
            residual=_residual(result),
            cross_check=self.cross_checks.index(cross_check.reason) + 1 if cross_check else None,
            failure=result.failure,
        )


def _pole(equation: str) -> Formula | None:
    """A computation may name one in words of its own, such as a determinant."""
    try:
        return of_chain([replace(link, left=tidy(link.left)) for link in parse_chain(equation)])
    except InputError:
        return None


def _lemmas(result: Result) -> tuple[str, ...]:
    return (*result.decision.rests_on, *(result.correction.rests_on if result.correction is not None else ()))


def _correction_verdict(result: Result) -> Verdict | None:
    if result.correction is not None:
        return result.correction.verdict
    return Verdict.PROVED if result.decision.suggestion and not result.claim.corrected else None


def _facts(decision: Decision) -> Iterator[tuple[str, str]]:
    """Those that have no place of their own in an entry."""
    placed = {
        "witness",
        "there",
        "except at",
        "rests on",
        "true is",
        *["detail"] * (decision.verdict is Verdict.REFUTED),
    }
    facts = {label: text for label, text in decision_facts(decision) if label not in placed and text != "none"}
    if len(decision.assumed_complex) > _MAX_LISTED_SYMBOLS:
        facts["assumed"] = "every symbol without an assumption is complex"
    return iter(facts.items())


def _residual(result: Result) -> str:
    """Its digits differ from one machine to the next, so only its bound is shown."""
    if not (check := result.cross_check):
        return ""
    tolerance = re.sub(r"e([-+])0", r"e\1", f"{check.tolerance:.3g}")
    return f"{'within' if check.agrees else 'past'} {tolerance}"
