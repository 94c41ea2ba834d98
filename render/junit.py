"""Results as JUnit XML, for a CI server: a suite for each paper or claim file, and a test for each claim."""

import re
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from emproof.formats.baseline import Change
from emproof.formats.files import write_text
from emproof.render.audits import failure_text
from emproof.render.documents.findings import finding_of
from emproof.verify.claims import Audit

__all__ = ["write_junit"]

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_COUNTED = {"tests": "testcase", "failures": "failure", "errors": "error", "skipped": "skipped"}


def write_junit(path: str | PathLike[str], audits: Sequence[Audit], changes: Sequence[Change] = ()) -> None:
    """A crash is an error; any other failure, or a change against the baseline, a failure; the unchecked is skipped."""
    root = Element("testsuites", name="emproof")
    suites: dict[str, Element] = {}
    cases: dict[tuple[str, str], Element] = {}
    changed = {(change.subject, change.id) for change in changes if change.failure}

    def case(subject: str, claim_id: str) -> Element:
        if subject not in suites:
            suites[subject] = SubElement(root, "testsuite", name=subject)
        if (subject, claim_id) not in cases:
            cases[subject, claim_id] = SubElement(suites[subject], "testcase", classname=subject, name=claim_id)
        return cases[subject, claim_id]

    for audit in audits:
        results = {result.claim.id: result for result in audit.results}
        for claim in audit.subject.claims:
            element, result = case(audit.subject.name, claim.id), results.get(claim.id)
            if result is None:
                SubElement(element, "skipped", message="the run was interrupted")
            elif result.failure:
                kind = "error" if result.crash else "failure"
                SubElement(element, kind, message=result.failure).text = failure_text(result)
            if result is not None and (finding := finding_of(result)):
                element.attrib |= {"file": finding.claim.place.file, "line": str(finding.claim.place.line)}
                if finding.is_unjudged and not result.failure and (audit.subject.name, claim.id) not in changed:
                    SubElement(element, "skipped", message=finding.reason)
    for change in changes:
        if change.failure and len(element := case(change.subject, change.id)) == 0:
            SubElement(element, "failure", message=change.failure)
    for group in (root, *suites.values()):
        group.attrib |= {name: str(len(group.findall(f".//{tag}"))) for name, tag in _COUNTED.items()}
    del root.attrib["skipped"]  # the schema that pytest follows has it on a suite only
    indent(root)
    xml = _NOT_XML.sub("\ufffd", tostring(root, encoding="unicode"))
    write_text(Path(path), f'<?xml version="1.0" encoding="utf-8"?>\n{xml}\n')
