"""Claim files: a user's statements and derivations in TOML, with the assumptions and definitions that they share."""

import re
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from os import PathLike
from pathlib import Path
from typing import Any

from emproof.formats.claims.doubts import captures, check_backslashes
from emproof.formats.claims.settings import SETTING_KEYS, Library, Skipped, assertions
from emproof.formats.claims.tables import FILE_KEYS, File, Table
from emproof.formats.claims.toml_places import parse_toml
from emproof.formats.decoding import read_text
from emproof.verify.claims import Assertion, Claim, ClaimSet, Derive, Step
from emproof.verify.claims.records import Experiments, name_of
from emproof.verify.claims.settings import lineage, opened, require_meaning, scope_of
from emproof.verify.deadline import Crash, within
from emproof.verify.errors import InputError, Unsettled, did_you_mean
from emproof.verify.language.parser import read_expression
from emproof.verify.verdict import Verdict

__all__ = ["read_claims"]

MAX_CHARACTERS = 5_000_000
_VERSIONS = {"1": 1, "1.0": 1, "2": 2, "2.0": 2}
_MEANING_SECONDS = 10  # a statement that takes longer to write out is left to its own time limit
_PART_KEYS = ("statement", "latex", *SETTING_KEYS)
_CLAIM_KEYS = (
    *("id", *_PART_KEYS, "expect", "witness", "correction", "rests_on", "experiment", "cross_check"),
    *("section", "source", "printed", "corrected", "note"),
)


def read_claims(path: str | PathLike[str], *, experiments: Experiments | None = None) -> ClaimSet:
    """Read a claim file. Raises InputError with the file, the line and the cause of each fault, bad statements too.

    What is valid but may not be meant gives a `UserWarning`. `experiments` holds the functions that claims may name.
    """
    path = Path(path)
    text = read_text(path, max_characters=MAX_CHARACTERS)
    content = parse_toml(path, text)
    version = next((str(value) for key, value in content.items() if key.lower() == "format"), "2")
    file = File(path, text, _VERSIONS.get(version, 0))
    if not file.version:
        file.refuse(("format",), f"this release of emproof reads formats 1 and 2, not {version}")
    top = Table.with_keys(file, (), content, FILE_KEYS)
    doubts = list(check_backslashes(file))
    library = Library.of(top)
    claims = _claims(top, library, experiments or Experiments())
    with suppress(Unsettled, Crash):
        file.faults[:] = within(_MEANING_SECONDS, _with_faults_of_meaning, file)
    file.refuse_faults()
    if not claims:
        top.refuse("claim", "there are no claims; each starts with [[claim]], and has an id and a statement")
    name = re.sub(r"(?i)(?<=.)(\.claims)?\.toml$", "", path.name)
    conventions = tuple(top.texts_by_name("conventions").items())
    for line, doubt in (*doubts, *captures(file, library.shared)):
        warnings.warn(f"{path}, line {line}: {doubt}", stacklevel=2)
    return ClaimSet(name, top.text("title") or name, claims, top.text("source"), conventions)


def _with_faults_of_meaning(file: File) -> list[str]:
    for keys, assertion in file.meanings:
        with file.collecting(), file.blaming(*keys):
            require_meaning(assertion)
    return file.faults


def _claims(top: Table, library: Library, experiments: Experiments) -> tuple[Claim, ...]:
    claims, seen, section = [], dict[str, Table](), ""
    for table in top.tables("claim", _CLAIM_KEYS):
        with suppress(Skipped), top.file.collecting():
            section = table.text("section") or section
            claims.append(_claim(table, table.id(seen), section, library, experiments))
    return (*claims, *_unused_derivations(library, claims))


def _unused_derivations(library: Library, claims: Sequence[Claim]) -> Iterator[Claim]:
    """One that nothing uses is a claim itself, so that no step goes unchecked."""
    derivations = [each for each in library.read.values() if each is not None]
    used = set(lineage(derive for claim in claims for derive in claim.derivations))
    used.update(derive for each in derivations if each.steps for derive in lineage(each.builds_on))
    ids = {claim.id for claim in claims}
    for each in (each for each in derivations if each.steps and each not in used):
        expected = Verdict.PROVED if _has_checked_steps([each]) else Verdict.NOTED
        yield Claim(
            each.id if each.id not in ids else f"derivation.{each.id}", each.title, expected=expected, uses=(each,)
        )


def _has_checked_steps(derivations: Sequence[Derive]) -> bool:
    steps = (step for derive in lineage(derivations) for step in opened(derive).steps)
    return any(not isinstance(step, Step) or step.kind != "let" for step in steps)


def _claim(table: Table, claim_id: str, section: str, library: Library, experiments: Experiments) -> Claim:
    expected, says = _expected(table), [key for key in ("statement", "latex", "experiment") if table.values.get(key)]
    if says[:2] == ["statement", "latex"]:
        table.refuse("latex", f"the claim {claim_id} has both a statement and latex; keep one")
    statements = _said(table, says[0], library) if says and says[0] != "experiment" else ()
    is_blank = isinstance(table.values.get("statement"), str) and says == ["statement"] and not table.text("statement")
    if (bool(says) and not is_blank) == (expected is Verdict.NOTED):
        cause = "has a statement, so it is never just noted" if expected is Verdict.NOTED else "has no statement"
        table.refuse("statement", f"the claim {claim_id} {cause}")
    correction = _said(table, "correction", library)
    if correction and expected is not Verdict.REFUTED:
        table.refuse("correction", 'only a claim with expect = "refuted" has a correction')
    return Claim(
        claim_id,
        printed=table.text("printed") or _joined(statements),
        statements=statements,
        expected=expected,
        source=table.text("source"),
        note=table.text("note"),
        witness=_witness(table, statements),
        corrected=table.text("corrected") or _joined(correction),
        correction=correction,
        rests_on=table.texts("rests_on"),
        computation=_named(table, "experiment", experiments.computations),
        cross_check=_named(table, "cross_check", experiments.cross_checks),
        uses=library.used_by(table),
        section=section,
    )


def _joined(said: Sequence[Assertion]) -> str:
    return "; ".join(assertion.text for assertion in said)


def _said(table: Table, key: str, library: Library) -> tuple[Assertion, ...]:
    """One statement, or a list in which each is a text or a table with a setting of its own."""
    value, found = table.values.get(key, []), list[Assertion]()
    setting = library.setting(table)
    if isinstance(value, list) and value and table.file.version == 1:
        table.refuse(key, f"{key} must be text in quotes; a list needs format = 2")
    for item in value if isinstance(value, list) else [value]:
        if isinstance(item, dict) and table.file.version > 1:
            part = Table.with_keys(table.file, (*table.place, key), item, _PART_KEYS)
            if not (keys := [key for key in ("statement", "latex") if part.values.get(key)]):
                table.refuse(
                    key, 'each table in this list has a statement, as in { statement = "x = 1", where = [...] }'
                )
            found += (each for key in keys for each in assertions(part, key, library.setting(table, part)))
        else:
            found += assertions(Table(table.file, table.place, {key: item}), key, setting)
    return tuple(found)


def _witness(table: Table, statements: Sequence[Assertion]) -> dict[str, str]:
    witness = table.texts_by_name("witness")
    with table.blaming("witness"):
        for name, text in witness.items() if statements else ():
            if read_expression(text, scope_of(statements[0].setting).vocabulary).symbols:
                raise InputError(f"the witness must give {name} a constant, unlike {text}")
        return {name_of(name): text for name, text in witness.items()}


def _named(table: Table, key: str, known: Mapping[str, Callable[[], Any]]) -> Callable[[], Any] | None:
    if (name := table.text(key)) and name not in known:
        table.refuse(key, f"there is no {key.replace('_', '-')} {name}{did_you_mean(name, known)}")
    return known.get(name)


def _expected(table: Table) -> Verdict:
    word, verdicts = table.text("expect") or "proved", [verdict.value for verdict in Verdict]
    if word.lower() not in verdicts:
        table.refuse("expect", f"{word} is none of {', '.join(verdicts)}{did_you_mean(word, verdicts)}")
    return Verdict(word.lower())
