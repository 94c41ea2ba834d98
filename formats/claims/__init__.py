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
from emproof.verify.claims import Assertion, Claim, ClaimSet, Derive
from emproof.verify.claims.records import Experiments, Section, name_of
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
    *("section", "source", "printed", "corrected", "note", "defines"),
)
_INCLUDED_KEYS = ("format", "title", "introduction", "claim", "derivation", "setting")


def read_claims(path: str | PathLike[str], *, experiments: Experiments | None = None) -> ClaimSet:
    """Read a claim file. Raises InputError with the file, the line and the cause of each fault, bad statements too.

    What is valid but may not be meant gives a `UserWarning`. `experiments` holds the functions that claims may name.
    """
    return claims_in(Path(path), experiments or Experiments())


def claims_in(path: Path, experiments: Experiments, *, is_vetted: bool = False) -> ClaimSet:
    """The statements of a file that `is_vetted` by the tests are not written out until they are checked."""
    top = _top(path, FILE_KEYS, [])
    parts = list(_included(top))
    files = [each.file for each in (top, *parts)]
    doubts = [(file, *doubt) for file in files for doubt in check_backslashes(file)]
    library = Library.of([top, *parts])
    claims = _claims([top, *parts], library, experiments)
    with suppress(Unsettled, Crash):
        top.file.faults[:] = top.file.faults if is_vetted else within(_MEANING_SECONDS, _with_faults_of_meaning, files)
    top.file.refuse_faults()
    if not claims:
        top.refuse("claim", "there are no claims; each starts with [[claim]], and has an id and a statement")
    for file, line, doubt in (*doubts, *((top.file, *doubt) for doubt in captures(top.file, library.shared))):
        warnings.warn(f"{file.path}, line {line}: {doubt}", stacklevel=3)
    return ClaimSet(
        _name(path),
        top.text("title") or _name(path),
        claims,
        top.text("source"),
        tuple(top.texts_by_name("conventions").items()),
        sections=tuple(Section(_name(part.file.path), _title(part), part.text("introduction")) for part in parts),
        note=top.text("introduction"),
    )


def _name(path: Path) -> str:
    return re.sub(r"(?i)(?<=.)(\.claims)?\.toml$", "", path.name)


def _title(part: Table) -> str:
    return part.text("title") or _name(part.file.path)


def _top(path: Path, keys: Sequence[str], faults: list[str]) -> Table:
    text = read_text(path, max_characters=MAX_CHARACTERS)
    content = parse_toml(path, text)
    version = next((str(value) for key, value in content.items() if key.lower() == "format"), "2")
    file = File(path, text, _VERSIONS.get(version, 0), faults)
    if not file.version:
        file.refuse(("format",), f"this release of emproof reads formats 1 and 2, not {version}")
    return Table.with_keys(file, (), content, keys)


def _included(top: Table) -> Iterator[Table]:
    """They lie in its folder or below, so that a file from someone else quotes nothing else on this machine."""
    folder, seen = top.file.path.parent, {top.file.path.resolve()}
    for name in top.texts("include"):
        path = folder / name
        if path.suffix.lower() != ".toml" or not path.resolve().is_relative_to(folder.resolve()):
            top.refuse("include", f"{name} is no .toml file in this file's folder or below it")
        if not path.is_file() or path.resolve() in seen:
            top.refuse("include", f"{name} is included twice" if path.is_file() else f"there is no file {name}")
        seen.add(path.resolve())
        yield _top(path, _INCLUDED_KEYS, top.file.faults)


def _with_faults_of_meaning(files: Sequence[File]) -> list[str]:
    for file in files:
        for keys, assertion in file.meanings:
            with file.collecting(), file.blaming(*keys):
                require_meaning(assertion)
    return files[0].faults


def _claims(tops: Sequence[Table], library: Library, experiments: Experiments) -> tuple[Claim, ...]:
    claims, seen = [], dict[str, Table]()
    for top in tops:
        section = "" if top is tops[0] else _title(top)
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
    return any(getattr(step, "kind", "statement") not in ("let", "premise") for step in steps)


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
        printed=table.text("printed") or experiments.sentences.get(table.text("experiment")) or _joined(statements),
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
        defines=_defined(table, library),
    )


def _defined(table: Table, library: Library) -> tuple[Assertion, ...]:
    names, setting = table.texts("defines"), library.setting(table)
    if names and _expected(table) is not Verdict.NOTED:
        table.refuse("defines", 'only a claim with expect = "noted" defines names')
    with table.blaming("defines"):
        for name in (name for name in names if name_of(name) not in scope_of(setting).definitions):
            raise InputError(f"{name} has no definition here{did_you_mean(name, scope_of(setting).definitions)}")
        return setting.says(*map(name_of, names))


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
