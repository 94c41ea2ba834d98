"""The `[[claim]]` tables of a claim file."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

from emproof.formats.claims.settings import SETTING_KEYS, Library, Skipped, assertions
from emproof.formats.claims.tables import Table
from emproof.verify.claims import Assertion, Claim, Derive
from emproof.verify.claims.records import Experiments, name_of
from emproof.verify.claims.settings import derivation_of, scope_of, with_dependencies
from emproof.verify.errors import InputError, did_you_mean
from emproof.verify.language.parser import read_expression
from emproof.verify.verdict import Verdict

_PART_KEYS = ("statement", "latex", *SETTING_KEYS)
_CLAIM_KEYS = (
    *("id", *_PART_KEYS, "expect", "witness", "correction", "rests_on", "experiment", "cross_check"),
    *("section", "source", "printed", "corrected", "note", "defines"),
)


def read_entries(tops: Sequence[Table], library: Library, experiments: Experiments) -> tuple[Claim, ...]:
    """The claims of a file and of those that it includes. The faults of bad ones are collected."""
    claims, seen = [], dict[str, Table]()
    for top in tops:
        section = "" if top is tops[0] else top.title
        for table in top.tables("claim", _CLAIM_KEYS):
            with suppress(Skipped), top.file.collecting():
                section = table.text("section") or section
                claims.append(_claim(table, table.id(seen), section, library, experiments))
    return (*claims, *_unused_derivations(library, claims))


def _unused_derivations(library: Library, claims: Sequence[Claim]) -> Iterator[Claim]:
    """A derivation that nothing uses is a claim itself, so that no step goes unchecked."""
    derivations = [each for each in library.read.values() if each is not None]
    used = set(with_dependencies(derive for claim in claims for derive in claim.derivations))
    used.update(derive for each in derivations if each.steps for derive in with_dependencies(each.builds_on))
    ids = {claim.id for claim in claims}
    for each in (each for each in derivations if each.steps and each not in used):
        expected = Verdict.PROVED if _has_checked_steps([each]) else Verdict.NOTED
        claim_id = f"derivation.{each.id}" if each.id in ids else each.id
        yield Claim(claim_id, each.title, expected=expected, uses=(each,))


def _has_checked_steps(derivations: Sequence[Derive]) -> bool:
    steps = (step for derive in with_dependencies(derivations) for step in derivation_of(derive).steps)
    return any(step.kind not in ("let", "premise") for step in steps)


def _claim(table: Table, claim_id: str, section: str, library: Library, experiments: Experiments) -> Claim:
    expected, keys = _expected(table), [key for key in ("statement", "latex") if table.has(key)]
    if len(keys) > 1:
        table.refuse("latex", f"the claim {claim_id} has both a statement and latex; keep one")
    statements = _statements(table, keys[0], library) if keys else ()
    if (bool(keys) or table.has("experiment")) == (expected is Verdict.NOTED):
        cause = "has a statement, so it is never just noted" if expected is Verdict.NOTED else "has no statement"
        table.refuse("statement", f"the claim {claim_id} {cause}")
    correction = _statements(table, "correction", library)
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
        for name in names:
            if name_of(name) not in (known := scope_of(setting).definitions):
                raise InputError(f"{name} has no definition here{did_you_mean(name, known)}")
        return setting.says(*map(name_of, names))


def _joined(statements: Sequence[Assertion]) -> str:
    return "; ".join(assertion.text for assertion in statements)


def _statements(table: Table, key: str, library: Library) -> tuple[Assertion, ...]:
    """One statement, or a list in which each is a text or a table with a setting of its own."""
    value, found = table.values.get(key, []), list[Assertion]()
    setting = library.setting(table)
    if isinstance(value, list) and value and table.file.version == 1:
        table.refuse(key, f"{key} must be text in quotes; a list needs format = 2")
    for item in value if isinstance(value, list) else [value]:
        if isinstance(item, dict) and table.file.version > 1:
            part = Table.with_keys(table.file, (*table.place, key), item, _PART_KEYS)
            if not (keys := [each for each in ("statement", "latex") if part.has(each)]):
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
