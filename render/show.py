"""One claim in the terminal, with its derivations step by step."""

from collections.abc import Iterable, Iterator

from rich.console import Console
from rich.text import Text

from emproof.render.audits import result_json
from emproof.render.decisions import decision_facts, facts_table, verdict_text
from emproof.render.formulas.formula import Formula
from emproof.render.report.document import DerivationEntry, Document, document_of
from emproof.render.report.glossary import Passage
from emproof.render.terminal import console
from emproof.verify.claims import Audit, ClaimSet, Result

_Facts = Iterator[tuple[str, str]]


def _document(subject: ClaimSet, result: Result) -> Document:
    """In a document of one claim, every definition that is not derived stands beside its statement."""
    return document_of(Audit(subject, (result,)))


def _texts(formulas: Iterable[Formula]) -> list[str]:
    return [formula.text for formula in formulas]


def _passage_facts(label: str, passages: Iterable[Passage]) -> _Facts:
    for passage in passages:
        yield label, "\n".join(_texts(passage.formulas))
        yield "  for", "; ".join(_texts(passage.where))
        yield "  with", "\n".join(_texts(passage.local))


def _claim_facts(document: Document, result: Result) -> _Facts:
    (claim,) = document.claims
    yield from (("FAILED", claim.failure or ""), ("source", claim.source), ("printed", claim.printed))
    yield from _passage_facts("statement", claim.statements)
    yield from (("witness", claim.witness), ("corrected", claim.corrected))
    yield from (("repair", repair) for repair in claim.repairs)
    yield from _passage_facts(f"correction, {claim.correction_verdict}", claim.correction)
    all_poles = {"except at": "\n".join(result.decision.poles)}
    yield from ({"note": claim.note} | dict(claim.facts) | all_poles | {"rests on": "\n".join(document.lemmas)}).items()
    yield from (fact for fact in decision_facts(result.decision) if fact[0] == "in doubles")
    if (check := result.cross_check) and (result.claim.cross_check or result.correction is not None):
        yield "cross-check", f"residual {check.residual:.1e}, {claim.residual}. {check.reason}"


def _print_facts(screen: Console, facts: Iterable[tuple[str, str]]) -> None:
    if given := [(label, text) for label, text in facts if text]:
        screen.print(facts_table(given))


def _print_derivation(screen: Console, derivation: DerivationEntry) -> None:
    screen.print(Text(f"\nDerivation {derivation.number}: {derivation.title}", "bold"))
    results = "\n".join(_texts(entry.formula for entry in derivation.results))
    _print_facts(screen, [("for", "; ".join(_texts(derivation.where))), ("with", results)])
    for number, step in enumerate(derivation.steps, 1):
        reason = ", for ".join(filter(None, (step.reason, "; ".join(_texts(step.where)))))
        outcome = (step.outcome,) if step.kind == "let" else (verdict_text(step.verdict), f": {step.method}")
        screen.print(Text.assemble(f"  {number}. {reason} (", *outcome, ")"))
        _print_facts(
            screen,
            [(" ", "\n".join(formula.text for formula, _ in step.formulas)), ("  except at", "; ".join(step.poles))],
        )


def print_claim(subject: ClaimSet, result: Result) -> None:
    screen, document = console(), _document(subject, result)
    screen.print(Text.assemble(verdict_text(result.decision.verdict), "  ", (result.claim.id, "bold")))
    _print_facts(screen, _claim_facts(document, result))
    for derivation in document.derivations:
        _print_derivation(screen, derivation)


def claim_json(subject: ClaimSet, result: Result) -> dict[str, object]:
    document = _document(subject, result)
    statements = [
        {"statement": formula.text, "where": _texts(passage.where), "definitions": _texts(passage.local)}
        for passage in document.claims[0].statements
        for formula in passage.formulas
    ]
    return result_json(subject.name, result) | {
        "printed": result.claim.printed,
        "statements": statements,
        "derivations": list(map(_derivation_json, document.derivations)),
    }


def _derivation_json(derivation: DerivationEntry) -> dict[str, object]:
    return {
        "title": derivation.title,
        "where": _texts(derivation.where),
        "definitions": _texts(entry.formula for entry in derivation.results),
        "steps": [
            {
                "reason": step.reason,
                "kind": step.kind,
                "statement": "; ".join(formula.text for formula, _ in step.formulas),
                "where": _texts(step.where),
                "verdict": step.verdict,
            }
            for step in derivation.steps
        ],
    }
