"""What a report says, whatever its format. Nothing here depends on the machine, the date or rounding noise."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

from emproof.papers import NAMES
from emproof.render.audits import witness_sentence
from emproof.render.decisions import decision_facts, repair_text
from emproof.render.formulas.formula import Formula, of_chain
from emproof.render.report.glossary import Glossary, Numbered, Passage, assumptions, of_derived
from emproof.verify.claims import Assertion, Audit, Claim, Derivation, Derive, Result, Step
from emproof.verify.claims.records import Worked, declared_names, name_of
from emproof.verify.claims.settings import lineage, opened, question, scope_of, step_questions
from emproof.verify.errors import InputError
from emproof.verify.functions.reading import parse_chain, parse_scope
from emproof.verify.language.tidy import tidy
from emproof.verify.verdict import Decision, Verdict

_MAX_POLE_CHARACTERS = 80
_MAX_LISTED_SYMBOLS = 4


@dataclass(frozen=True)
class StepEntry:
    kind: str
    reason: str
    formulas: tuple[tuple[Formula, int | None], ...]  # each with its number, if it defines a name
    where: tuple[Formula, ...]
    verdict: Verdict
    method: str
    poles: tuple[str, ...] = ()

    @property
    def outcome(self) -> str:
        return "a definition" if self.kind == "let" else f"{self.verdict}: {self.method}"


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
    section: str  # only where a new one starts
    source: str
    printed: str  # empty where it would only repeat the statement
    note: str
    statements: tuple[Passage, ...]
    witness: str
    corrected: str
    repairs: tuple[str, ...]  # found by the prover, and not given by the claim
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


def _is_shown(derive: Derive) -> bool:
    """A named setting has no entry: its names and assumptions stand with the statements that use them."""
    return not isinstance(derive, Derivation) or bool(derive.steps)


def _shown(derivations: Iterable[Derive]) -> Iterator[Derive]:
    for derive in derivations:
        yield from [derive] if _is_shown(derive) else _shown(opened(derive).builds_on)


def _start_of(derive: Derive) -> tuple[Formula, ...]:
    """What a derivation assumes."""
    scope = scope_of(derive.steps[-1].setting) if isinstance(derive, Derivation) else parse_scope(derive().where)
    assumed = scope.assumptions
    return assumptions(assumed.domain, assumed.declared, assumed.hypotheses)


class _Builder:
    def __init__(self, audit: Audit) -> None:
        self.audit = audit
        self.steps = {derive: steps for result in audit.results for derive, steps in result.steps.items()}
        # The statements of a claim that crashed may not even parse.
        sound = [result.claim for result in audit.results if not result.crash]
        self.derivations = list(filter(_is_shown, lineage(derive for claim in sound for derive in claim.derivations)))
        self.glossary = Glossary(sound, self.derivations)
        cited = [lemma for derive in self.derivations for lemma in self._derivation_lemmas(derive)]
        self.sections = {result.claim.section: result.claim.id for result in reversed(audit.results)}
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
        return [*opened(derive).rests_on, *(lemma for step in self.steps.get(derive, ()) for lemma in step.rests_on)]

    def _derivation(self, derive: Derive) -> DerivationEntry:
        derivation = opened(derive)
        return DerivationEntry(
            self.derivations.index(derive) + 1,
            derivation.title,
            _start_of(derive),
            _numbers(_shown(derivation.builds_on), self.derivations),
            _numbers(self._derivation_lemmas(derive), self.lemmas),
            () if isinstance(derive, Derivation) else self.glossary.results(derive),
            tuple(self._steps(derive)),
        )

    def _steps(self, derive: Derive) -> Iterator[StepEntry]:
        decisions = self.steps.get(derive) or [Decision(Verdict.UNDECIDED, "not checked")] * len(opened(derive).steps)
        if isinstance(derive, Derivation):
            yield from map(partial(self._written_step, derive), derive.steps, decisions)
            return
        for step, checks, decision in zip(derive().steps, step_questions(derive), decisions, strict=True):
            where = assumptions(parse_scope(getattr(step, "where", ())).assumptions.domain)
            formulas = tuple((of_chain([link.mapped(tidy) for link in posed.statements]), None) for posed in checks)
            kind = getattr(step, "kind", "statement")
            yield StepEntry(kind, step.reason, formulas, where, decision.verdict, decision.method)

    def _written_step(self, derive: Derivation, step: Step, decision: Decision) -> StepEntry:
        setting, names = (
            step.setting.given(*step.where) if step.kind == "statement" else step.setting,
            set(map(name_of, step.names)),
        )
        formulas: list[tuple[Formula, int | None]] = [
            (of_chain(question(each).statements), None) for each in setting.says(*step.statements)
        ]
        for entry in (entry for entry in self.glossary.results(derive) if entry.name.text in names):
            closed_form = decision.closed_form if isinstance(decision, Worked) else None
            known = scope_of(setting).definitions[entry.name.text]
            formulas.append((of_derived(entry.name.text, known, closed_form), entry.number))
        own = scope_of(setting).assumptions.domain
        where = assumptions({name: own[name] for name in sorted(declared_names(step.where)) if name in own})
        hypotheses = (
            of_chain(question(each).statements)
            for each in setting.says(*(line for line in step.where if ":" not in line))
        )
        return StepEntry(
            step.kind,
            step.reason,
            tuple(formulas),
            (*where, *hypotheses),
            decision.verdict,
            decision.method,
            decision.poles,
        )

    def _claim(self, result: Result) -> ClaimEntry:
        claim, decision, cross_check = result.claim, result.decision, result.cross_check
        shown = Claim(claim.id) if result.crash else claim
        poles = {pole: _pole(pole) for pole in decision.poles if len(pole) <= _MAX_POLE_CHARACTERS}
        in_words = "; ".join(pole for pole, formula in poles.items() if not formula)
        return ClaimEntry(
            id=claim.id,
            anchor=anchor_of(claim.id),
            verdict=decision.verdict,
            section=claim.section if self.sections.get(claim.section) == claim.id else "",
            source=claim.source,
            printed=_unless_said(claim.printed, shown.statements),
            note=claim.note,
            statements=self.glossary.passages(shown.statements),
            witness=witness_sentence(decision) if decision.verdict is Verdict.REFUTED else "",
            corrected=_unless_said(claim.corrected, shown.correction),
            repairs=tuple(map(repair_text, decision.repairs)),
            correction=self.glossary.passages(shown.correction),
            correction_verdict=None if result.correction is None else result.correction.verdict,
            facts=(*_facts(decision), *([("except at", in_words)] if in_words else [])),
            poles=tuple(dict.fromkeys(filter(None, poles.values()))),
            long_poles=len(set(decision.poles) - set(poles)),
            derivations=_numbers(_shown(shown.derivations), self.derivations),
            lemmas=_numbers(_lemmas(result), self.lemmas),
            residual=_residual(result),
            cross_check=self.cross_checks.index(cross_check.reason) + 1 if cross_check else None,
            failure=result.failure,
        )


def _unless_said(text: str, assertions: Sequence[Assertion]) -> str:
    return "" if text == "; ".join(assertion.text for assertion in assertions) else text


def _pole(equation: str) -> Formula | None:
    """A computation may name one in words of its own, such as a determinant."""
    try:
        return of_chain([replace(link, left=tidy(link.left)) for link in parse_chain(equation)])
    except InputError:
        return None


def _lemmas(result: Result) -> tuple[str, ...]:
    return (*result.decision.rests_on, *(result.correction.rests_on if result.correction is not None else ()))


def _facts(decision: Decision) -> Iterator[tuple[str, str]]:
    """Those that have no place of their own in an entry."""
    placed = {
        "witness",
        "there",
        "except at",
        "rests on",
        "repair",
        "in doubles",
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
