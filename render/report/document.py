"""What a report says, in its order. Nothing here depends on the machine, the date or rounding noise."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby

from emproof.render.formulas.formula import Formula
from emproof.render.report.derivations import StepEntry, assumed_by, is_shown, shown, steps_of
from emproof.render.report.glossary import Glossary, Numbered, Passage, by_setting
from emproof.verify.claims import Assertion, Audit, Claim, ClaimSet, Derive, Result
from emproof.verify.claims.records import Section
from emproof.verify.claims.settings import derivation_of, scope_of, with_dependencies
from emproof.verify.language.scope import Scope
from emproof.verify.verdict import Verdict


@dataclass(frozen=True)
class DerivationEntry:
    number: int
    title: str
    where: tuple[Formula, ...]
    builds_on: tuple[int, ...]
    premises: tuple[str, ...]
    """What its author cites."""
    lemmas: tuple[int, ...]
    """What the prover cites."""
    steps: tuple[StepEntry, ...]


@dataclass(frozen=True)
class ClaimEntry:
    result: Result
    printed: str
    """Empty where it would only repeat the statements, as `corrected` is."""
    statements: tuple[Passage, ...]
    corrected: str
    correction: tuple[Passage, ...]
    scopes: tuple[Scope, ...]
    """The scopes in which the witness, the poles and the repairs are read."""
    derivations: tuple[int, ...]
    lemmas: tuple[int, ...]
    """The numbers of the lemmas that the prover cites for the claim itself, and not for its derivations."""
    cross_check: int | None

    @property
    def verdict(self) -> Verdict:
        return self.result.decision.verdict

    @property
    def anchor(self) -> str:
        """The id itself where every format allows that. It never has just one colon, as the other anchors do."""
        return re.sub(r"[^A-Za-z0-9.-]", lambda match: f":{ord(match[0]):x}:", self.result.claim.id)


@dataclass(frozen=True)
class Chapter:
    section: Section
    entries: tuple[DerivationEntry | ClaimEntry, ...]
    """Each derivation comes just before the first claim that needs it."""

    @property
    def claims(self) -> list[ClaimEntry]:
        return [entry for entry in self.entries if isinstance(entry, ClaimEntry)]


@dataclass(frozen=True)
class Document:
    subject: ClaimSet
    chapters: tuple[Chapter, ...]
    lemmas: tuple[str, ...]
    cross_checks: tuple[str, ...]
    index: tuple[Numbered, ...]

    @property
    def claims(self) -> list[ClaimEntry]:
        return [claim for chapter in self.chapters for claim in chapter.claims]

    @property
    def derivations(self) -> list[DerivationEntry]:
        return [entry for chapter in self.chapters for entry in chapter.entries if isinstance(entry, DerivationEntry)]


def counts(claims: Iterable[ClaimEntry]) -> Mapping[Verdict, int]:
    counted = Counter(claim.verdict for claim in claims)
    return {verdict: counted[verdict] for verdict in Verdict if counted[verdict]}


def document_of(audit: Audit) -> Document:
    return _Builder(audit).document()


def _number(item: object, numbers: dict[object, int]) -> int:
    return numbers.setdefault(item, len(numbers) + 1)


def _readable_claim(result: Result) -> Claim:
    """The claim, or a stub of it if it crashed, since its statements may then not even parse."""
    return Claim(result.claim.id) if result.crash else result.claim


class _Builder:
    def __init__(self, audit: Audit) -> None:
        self.audit = audit
        self.steps = {derive: steps for result in audit.results for derive, steps in result.steps.items()}
        claims = list(map(_readable_claim, audit.results))
        self.glossary = Glossary(claims, with_dependencies(derive for claim in claims for derive in claim.derivations))
        self.derivations: dict[object, int] = {}
        self.lemmas: dict[object, int] = {}
        self.cross_checks: dict[object, int] = {}

    def document(self) -> Document:
        known = {section.title: section for section in self.audit.subject.sections}
        chapters = tuple(
            Chapter(known.get(title, Section("", title or "Claims")), tuple(self._entries(results)))
            for title, results in groupby(self.audit.results, key=lambda result: result.claim.section)
        )
        lemmas, cross_checks = (tuple(map(str, listed)) for listed in (self.lemmas, self.cross_checks))
        return Document(self.audit.subject, chapters, lemmas, cross_checks, tuple(self.glossary.index))

    def _entries(self, results: Iterable[Result]) -> Iterator[DerivationEntry | ClaimEntry]:
        for result in results:
            for derive in filter(is_shown, with_dependencies(_readable_claim(result).derivations)):
                if derive not in self.derivations:
                    yield self._derivation(derive)
            yield self._claim(result)

    def _numbers(self, derivations: Iterable[Derive]) -> tuple[int, ...]:
        return tuple(sorted({self.derivations[derive] for derive in shown(derivations)}))

    def _cited(self, lemmas: Iterable[str]) -> tuple[int, ...]:
        return tuple(sorted({_number(lemma, self.lemmas) for lemma in lemmas}))

    def _derivation(self, derive: Derive) -> DerivationEntry:
        derivation, decisions = derivation_of(derive), self.steps.get(derive, ())
        return DerivationEntry(
            _number(derive, self.derivations),
            derivation.title,
            assumed_by(derive),
            self._numbers(derivation.builds_on),
            derivation.rests_on,
            self._cited(lemma for decision in decisions for lemma in decision.rests_on),
            tuple(steps_of(derive, decisions, self.glossary)),
        )

    def _claim(self, result: Result) -> ClaimEntry:
        claim = _readable_claim(result)
        of_derivations = {
            *claim.rests_on,
            *(lemma for derive in result.steps for lemma in derivation_of(derive).rests_on),
        }
        of_derivations.update(lemma for steps in result.steps.values() for step in steps for lemma in step.rests_on)
        decisions = [each for each in (result.decision, result.correction) if each is not None]
        return ClaimEntry(
            result,
            _unless_repeated(result.claim.printed, claim.statements),
            self.glossary.definitions(claim) + self.glossary.passages(by_setting(claim.statements)),
            _unless_repeated(result.claim.corrected, claim.correction),
            self.glossary.passages(by_setting(claim.correction)),
            tuple(scope_of(each.setting) for each in (*claim.statements, *claim.correction)),
            self._numbers(claim.derivations),
            self._cited(lemma for decision in decisions for lemma in decision.rests_on if lemma not in of_derivations),
            _number(result.cross_check.reason, self.cross_checks) if result.cross_check else None,
        )


def _unless_repeated(text: str, assertions: Sequence[Assertion]) -> str:
    return "" if text == "; ".join(assertion.text for assertion in assertions) else text
