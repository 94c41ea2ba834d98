"""Claim files: a user's statements in TOML, with the assumptions and definitions that they share."""

import re
import warnings
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from os import PathLike
from pathlib import Path
from typing import Any, NoReturn

from emproof.formats.decoding import read_text
from emproof.formats.toml_places import Keys, eaten_commands, key_lines, parse_toml
from emproof.verify.algebra.undefined import refuse_if_undefined
from emproof.verify.claims import Assertion, Claim, ClaimSet, Setting
from emproof.verify.deadline import Crash, within
from emproof.verify.errors import InputError, Unsettled, did_you_mean
from emproof.verify.functions.reading import parse_definitions, parse_domain, parse_head
from emproof.verify.functions.table import VOCABULARY
from emproof.verify.language.definitions import Definitions
from emproof.verify.language.parser import read_name
from emproof.verify.language.tree import walk
from emproof.verify.prover.question import checked_domain
from emproof.verify.settings import definitions, question
from emproof.verify.verdict import Verdict

__all__ = ["read_claims"]

MAX_CHARACTERS = 5_000_000
MAX_ID_CHARACTERS = 200
_MEANING_SECONDS = 10  # a statement that takes longer to write out is left to its own time limit
_FILE_KEYS = ("format", "title", "source", "where", "definitions", "conventions", "claim")
_CLAIM_KEYS = ("id", "statement", "where", "expect", "correction", "source", "note")
_PROSE_KEYS = ("title", "source", "conventions", "note")
_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ufffe\uffff]")


def read_claims(path: str | PathLike[str]) -> ClaimSet:
    """Read a claim file. Raises InputError with the file, the line and the cause, for a bad statement too.

    What is valid but may not be meant gives a `UserWarning`.
    """
    path = Path(path)
    file = _File(path, read_text(path, max_characters=MAX_CHARACTERS))
    content = parse_toml(path, file.text)
    if str(version := content.get("format", 1)) not in ("1", "1.0"):
        file.refuse(("format",), f"this release of emproof reads format 1, not {version}")
    top = _Table.with_keys(file, (), content, _FILE_KEYS)
    doubts = list(_check_backslashes(file))
    shared = _shared_setting(top)
    claims = _claims(top, shared)
    with suppress(Unsettled, Crash):
        within(_MEANING_SECONDS, _require_meaning, file, claims)
    name = re.sub(r"(?i)(?<=.)(\.claims)?\.toml$", "", path.name)
    conventions = tuple(top.texts_by_name("conventions").items())
    for line, doubt in (*doubts, *_captures(file, shared)):
        warnings.warn(f"{path}, line {line}: {doubt}", stacklevel=2)
    return ClaimSet(name, top.text("title") or name, claims, top.text("source"), conventions)


@dataclass(frozen=True)
class _File:
    path: Path
    text: str

    @cached_property
    def _lines(self) -> dict[Keys, int]:
        return key_lines(self.text)

    def line(self, keys: Keys) -> int:
        """Of the key or, if that is missing or inline, of what holds it."""
        keys = tuple(key.lower() if isinstance(key, str) else key for key in keys)
        return next((self._lines[keys[:end]] for end in range(len(keys), 0, -1) if keys[:end] in self._lines), 1)

    def keys_at(self, line: int) -> Keys:
        """Of the entry that this line belongs to."""
        starts = ((start, len(keys), keys) for keys, start in self._lines.items() if start <= line)
        return max(starts, key=lambda entry: entry[:2], default=(0, 0, ()))[2]

    def refuse(self, keys: Keys, cause: str) -> NoReturn:
        raise InputError(f"{self.path}, line {self.line(keys)}: {_CONTROL.sub('?', cause)}") from None

    @contextmanager
    def blaming(self, *keys: str | int) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.refuse(keys, str(error))


@dataclass(frozen=True)
class _Table:
    file: _File
    place: Keys
    values: Mapping[str, Any]

    @classmethod
    def with_keys(cls, file: _File, place: Keys, content: Mapping[str, Any], known: Sequence[str]) -> "_Table":
        values: dict[str, Any] = {}
        for key, value in content.items():
            if key.lower() in values:
                file.refuse((*place, key), f"{key} is given twice, in different letter case")
            if key.lower() not in known:
                hint = did_you_mean(key, known) or f"; the keys here are {', '.join(known)}"
                above = place and key.lower() in _FILE_KEYS
                file.refuse((*place, key), f"{key} belongs above the claims" if above else f"unknown key {key}{hint}")
            values[key.lower()] = value
        return cls(file, place, values)

    def refuse(self, key: str, cause: str) -> NoReturn:
        self.file.refuse((*self.place, key), cause)

    def text(self, key: str) -> str:
        return self._as_text(key, self.values.get(key, ""))

    def texts(self, key: str) -> tuple[str, ...]:
        value = self.values.get(key, [])
        return tuple(self._as_text(key, item) for item in (value if isinstance(value, list) else [value]))

    def texts_by_name(self, key: str) -> dict[str, str]:
        if not isinstance(values := self.values.get(key, {}), dict):
            self.refuse(key, f'{key} must be a table: [{key}], and then lines such as k = "2*pi"')
        table = _Table(self.file, (*self.place, key), values)
        if "where" in values:
            table.refuse("where", f"where belongs above [{key}]")
        return {table._as_text(name, name): table.text(name) for name in values}

    def _as_text(self, key: str, value: object) -> str:
        if type(value) not in (str, int):
            self.refuse(key, f"{key} must be text in quotes")
        if _CONTROL.search(str(value)):
            self.refuse(key, f"{key} holds a control character; inside 'single quotes' a backslash stays as it is")
        return str(value).strip()

    def assumptions(self) -> tuple[str, ...]:
        where = self.texts("where")
        with self.file.blaming(*self.place, "where"):
            checked_domain(where)
        return where


def _check_backslashes(file: _File) -> Iterator[tuple[int, str]]:
    """Refuse a formula that has lost a backslash. In prose it changes no verdict, so the line and a warning do."""
    for line, command in dict(eaten_commands(file.text)).items():
        keys = file.keys_at(line)
        cause = (
            f'inside "double quotes" TOML reads the \\{command[0]} of \\{command} as a control character; '
            "inside 'single quotes' a backslash stays as it is"
        )
        if not keys or keys[-1 if keys[0] == "claim" else 0] not in _PROSE_KEYS:
            raise InputError(f"{file.path}, line {line}: {cause}")
        yield line, cause


def _captures(file: _File, setting: Setting) -> Iterator[tuple[int, str]]:
    """The line and a warning for each parameter that also replaces a symbol inside another definition."""
    named = definitions(setting)
    open_symbols = _open_symbols(named)
    for head, _ in setting.let:
        name = read_name(parse_head(head)[0], VOCABULARY)
        for used in _used_by(name, named):
            for symbol in sorted(open_symbols[used].intersection(named[name].parameters)):
                yield (
                    file.line(("definitions", head)),
                    f"the parameter {symbol} of {name} captures the {symbol} of {used}; "
                    f"rename the parameter or, if that is meant, make {symbol} a parameter of {used} too",
                )


def _used_by(name: str, named: Definitions) -> list[str]:
    body = named[name].body
    calls = {node.name for node in walk(body) if node.op == "call"}
    return sorted(used for used in calls.union(body.symbols.difference(named[name].parameters)) if used in named)


def _open_symbols(named: Definitions) -> dict[str, frozenset[str]]:
    """For each definition, the symbols that it takes from the place where it is used."""
    uses = {name: _used_by(name, named) for name in named}
    found: dict[str, frozenset[str]] = defaultdict(frozenset)
    with suppress(CycleError):  # refused where a claim uses it
        for name in TopologicalSorter(uses).static_order():
            symbols = named[name].body.symbols.difference(uses[name]).union(*(found[used] for used in uses[name]))
            found[name] = symbols.difference(named[name].parameters)
    return found


def _shared_setting(top: _Table) -> Setting:
    texts = top.texts_by_name("definitions")
    try:
        parse_definitions(texts)
    except InputError as error:
        head = next((head for head in texts if str(error).startswith(f"in the definition of {head}:")), "")
        top.file.refuse(("definitions", head), str(error))
    setting = Setting(top.assumptions(), tuple(texts.items()))
    if clash := sorted(set(parse_domain(setting.where)).intersection(definitions(setting))):
        top.refuse("where", f"{clash[0]} has both a definition and an assumption")
    return setting


def _claims(top: _Table, shared: Setting) -> tuple[Claim, ...]:
    tables = top.values.get("claim", [])
    if not isinstance(tables, list) or not all(isinstance(table, dict) for table in tables):
        top.refuse("claim", "each claim starts with [[claim]], in double brackets")
    if not tables:
        top.refuse("claim", "there are no claims; each starts with [[claim]], and has an id and a statement")
    claims: dict[str, Claim] = {}
    for index, content in enumerate(tables):
        table = _Table.with_keys(top.file, ("claim", index), content, _CLAIM_KEYS)
        claim = _claim(table, shared)
        if claim.id in claims:
            first = top.file.line(("claim", list(claims).index(claim.id), "id"))
            table.refuse("id", f"duplicate id {claim.id}, which line {first} has already")
        claims[claim.id] = claim
    return tuple(claims.values())


def _claim(table: _Table, shared: Setting) -> Claim:
    claim_id, statement, correction = table.text("id"), table.text("statement"), table.text("correction")
    if not claim_id:
        table.refuse("id", "this claim has no id")
    if len(claim_id) > MAX_ID_CHARACTERS or re.search(r"[\t\r\n]", claim_id):
        table.refuse("id", f"an id must be one line, within the limit of {MAX_ID_CHARACTERS} characters")
    expected = _expected(table)
    if bool(statement) == (expected is Verdict.NOTED):
        cause = "has a statement, so it is never just noted" if statement else "has no statement"
        table.refuse("statement", f"the claim {claim_id} {cause}")
    if correction and expected is not Verdict.REFUTED:
        table.refuse("correction", 'only a claim with expect = "refuted" has a correction')
    setting = _with_own_assumptions(shared, table.assumptions())
    return Claim(
        claim_id,
        printed=statement,
        statements=_assertions(table, "statement", setting),
        expected=expected,
        source=table.text("source"),
        note=table.text("note"),
        corrected=correction,
        correction=_assertions(table, "correction", setting),
    )


def _expected(table: _Table) -> Verdict:
    word, verdicts = table.text("expect") or "proved", [verdict.value for verdict in Verdict]
    if word.lower() not in verdicts:
        table.refuse("expect", f"{word} is none of {', '.join(verdicts)}{did_you_mean(word, verdicts)}")
    return Verdict(word.lower())


def _with_own_assumptions(shared: Setting, own: tuple[str, ...]) -> Setting:
    """They replace those of the file on the same symbols, however these are spelled."""
    replaced = parse_domain(own)
    kept = (f"{name}: {span}" for name, span in parse_domain(shared.where).items() if name not in replaced)
    return replace(shared, where=(*kept, *own))


def _assertions(table: _Table, key: str, setting: Setting) -> tuple[Assertion, ...]:
    if not (text := table.text(key)):
        return ()
    with table.file.blaming(*table.place, key):
        question(assertion := Assertion(text, setting))
    return (assertion,)


def _require_meaning(file: _File, claims: Sequence[Claim]) -> None:
    """What the grammar cannot see: definitions that run in a circle, an ambiguous `i`, a division by zero."""
    for index, claim in enumerate(claims):
        for key, assertions in (("statement", claim.statements), ("correction", claim.correction)):
            with file.blaming("claim", index, key):
                for goal in (goal for assertion in assertions for goal in question(assertion).goals()):
                    refuse_if_undefined(goal.guard or goal.difference)
