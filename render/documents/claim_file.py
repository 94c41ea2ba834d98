"""A manuscript's claims as a claim file, which gives the same verdicts and can be edited."""

import json
from collections.abc import Iterable, Iterator

from emproof.render.documents.findings import Finding, findings_of
from emproof.render.documents.terminal import printable
from emproof.verify.claims import Assertion, Audit
from emproof.verify.verdict import Verdict


def _text(text: str) -> str:
    """JSON's strings are TOML's too, but backslashes read better in single quotes."""
    line = " ".join(printable(text).split())
    return f"'{line}'" if "\\" in line and "'" not in line else json.dumps(line, ensure_ascii=False)


def _list(texts: Iterable[str]) -> str:
    return f"[{', '.join(texts)}]"


def _entries(assertion: Assertion) -> Iterator[str]:
    yield f"statement = {_text(assertion.text)}"
    if where := assertion.setting.where:
        yield f"where = {_list(map(_text, where))}"
    if let := assertion.setting.let:
        yield f"definitions = {{ {', '.join(f'{_text(head)} = {_text(body)}' for head, body in let)} }}"


def _lines(finding: Finding) -> Iterator[str]:
    claim, verdict = finding.claim, finding.verdict
    yield from ("", "[[claim]]", f"id = {_text(claim.id.replace(' ', '-'))}", f"source = {_text(claim.source)}")
    yield f"printed = {_text(claim.printed or '(empty)')}"
    if len(claim.statements) > 1:
        entries = [f"statement = {_list('{ ' + ', '.join(_entries(each)) + ' }' for each in claim.statements)}"]
    else:
        entries = [line for each in claim.statements for line in _entries(each)]
    is_noted = verdict is Verdict.NOTED or bool(finding.result.crash)
    yield from (f"# {line}" if is_noted else line for line in entries)
    expected = Verdict.NOTED if is_noted else verdict if finding.is_unjudged else claim.expected
    if expected is not Verdict.PROVED:
        yield f'expect = "{expected}"'
    if note := claim.reading if claim.defined else finding.reason:
        yield f"note = {_text(note)}"


def claim_file_text(audit: Audit) -> str:
    """A statement that is only noted stands there as a comment, ready to be switched on."""
    head = ["format = 2", f"title = {_text(audit.subject.title)}", f"source = {_text(audit.subject.source)}"]
    return "\n".join([*head, *(line for finding in findings_of(audit) for line in _lines(finding))]) + "\n"
