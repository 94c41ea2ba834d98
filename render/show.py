"""One claim in the terminal, with its derivations step by step."""

from collections.abc import Iterable, Iterator

from rich.console import Console
from rich.text import Text

from emproof.render.audits import result_json, witness_sentence
from emproof.render.decisions import decision_facts, facts_table, verdict_text
from emproof.render.formulas.formula import Formula
from emproof.render.formulas.prose import plain
from emproof.render.report.decisions import residual
from emproof.render.report.derivations import StepEntry
from emproof.render.report.document import ClaimEntry, DerivationEntry, document_of
from emproof.render.report.glossary import Passage
from emproof.render.terminal import console
from emproof.verify.claims import Audit, ClaimSet, Result
from emproof.verify.verdict import Verdict

_Facts = Iterator[tuple[str, str]]
_SHOWN_APART = ("witness", "there", "except at", "rests on")


def _texts(formulas: Iterable[Formula]) -> list[str]:
    return [formula.text for formula in formulas]


def _definitions(passage: Passage) -> list[str]:
    return _texts([*passage.local, *(entry.formula for entry in passage.introduced)])


def _passage_facts(label: str, passages: Iterable[Passage]) -> _Facts:
    for passage in passages:
        yield label, "\n".join(_texts(passage.formulas))
        yield "  for", "; ".join(_texts(passage.where))
        yield "  with" if passage.formulas else label, "\n".join(_definitions(passage))


def _claim_facts(claim: ClaimEntry) -> _Facts:
    result, is_refuted = claim.result, claim.verdict is Verdict.REFUTED
    yield from (("FAILED", result.failure or ""), ("source", result.claim.source), ("printed", plain(claim.printed)))
    yield from _passage_facts("defines" if result.claim.defines else "statement", claim.statements)
    yield "witness", witness_sentence(result.decision) if is_refuted else ""
    yield "corrected", plain(claim.corrected)
    if result.correction is not None:
        yield from _passage_facts(f"correction, {result.correction.verdict}", claim.correction)
    yield "note", plain(result.claim.note)
    lemmas = (*result.decision.rests_on, *(() if result.correction is None else result.correction.rests_on))
    for label, text in decision_facts(result.decision):
        if label not in _SHOWN_APART and text != "none" and not (label == "detail" and is_refuted):
            yield label, plain(text)
    yield "except at", "\n".join(result.decision.poles)
    yield "rests on", "\n".join(map(plain, dict.fromkeys(lemmas)))
    if (check := result.cross_check) and (result.claim.cross_check or result.correction is not None):
        yield "cross-check", f"residual {check.residual:.1e}, {residual(check)}. {plain(check.reason)}"


def _print_facts(screen: Console, facts: Iterable[tuple[str, str]]) -> None:
    if given := [(label, text) for label, text in facts if text]:
        screen.print(facts_table(given))


def _step_facts(step: StepEntry) -> _Facts:
    checks = {id(passage): reason for reason, passage in step.checks}
    for passage in step.passages:
        yield "  check", plain(checks.get(id(passage), ""))
        yield from _passage_facts(" ", [passage])
    yield "  except at", "; ".join(step.decision.poles)


def _print_derivation(screen: Console, derivation: DerivationEntry) -> None:
    screen.print(Text(f"\nDerivation {derivation.number}: {plain(derivation.title)}", "bold"))
    _print_facts(screen, [("for", "; ".join(_texts(derivation.where)))])
    for number, step in enumerate(derivation.steps, 1):
        given = {"let": "a definition", "premise": "a premise"}.get(step.kind)
        outcome = (given,) if given else (verdict_text(step.decision.verdict), f": {step.decision.method}")
        screen.print(Text.assemble(f"  {number}. {plain(step.reason)} (", *outcome, ")"))
        _print_facts(screen, _step_facts(step))


def print_claim(subject: ClaimSet, result: Result) -> None:
    screen, document = console(), document_of(Audit(subject, (result,)))
    screen.print(Text.assemble(verdict_text(result.decision.verdict), "  ", (result.claim.id, "bold")))
    _print_facts(screen, _claim_facts(document.claims[0]))
    for derivation in document.derivations:
        _print_derivation(screen, derivation)


def claim_json(subject: ClaimSet, result: Result) -> dict[str, object]:
    document = document_of(Audit(subject, (result,)))
    statements = [
        {"statement": formula.text, "where": _texts(passage.where), "definitions": _definitions(passage)}
        for passage in document.claims[0].statements
        for formula in passage.formulas
    ]
    return result_json(subject.name, result) | {
        "printed": result.claim.printed,
        "statements": statements,
        "derivations": list(map(_derivation_json, document.derivations)),
    }


def _derivation_json(derivation: DerivationEntry) -> dict[str, object]:
    passages = [passage for step in derivation.steps for passage in step.passages]
    return {
        "title": derivation.title,
        "where": _texts(derivation.where),
        "definitions": list(dict.fromkeys(text for passage in passages for text in _definitions(passage))),
        "steps": list(map(_step_json, derivation.steps)),
    }


def _step_json(step: StepEntry) -> dict[str, object]:
    texts = (
        _texts([*each.formulas, *(entry.formula for entry in each.introduced if entry.name.text in step.names)])
        for each in step.passages
    )
    return {
        "reason": step.reason,
        "kind": step.kind,
        "statement": "; ".join(text for group in texts for text in group),
        "where": list(dict.fromkeys(text for each in step.passages for text in _texts(each.where))),
        "verdict": step.decision.verdict,
    }
