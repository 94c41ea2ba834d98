"""The tables of a claim file, with the line of each key for error messages."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Any, NoReturn

from emproof.formats.claims.toml_places import Keys, key_lines
from emproof.verify.claims import Assertion
from emproof.verify.errors import InputError, did_you_mean

FILE_KEYS = (
    *("format", "title", "source", "where", "definitions", "conventions", "claim"),
    *("derivation", "setting", "include", "introduction"),
)
MAX_ID_CHARACTERS = 200
_KEYS_OF_FORMAT_1 = {*FILE_KEYS[:7], "id", "statement", "expect", "correction", "note"}
_LISTED_FAULTS = 100
_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ufffe\uffff]")


@dataclass(frozen=True)
class File:
    path: Path
    text: str
    version: int
    faults: list[str] = field(default_factory=list)
    """One list, which a file shares with those that it includes."""
    statements: list[tuple[Keys, Assertion]] = field(default_factory=list)
    """The statements that were read, each with its place."""

    @property
    def name(self) -> str:
        return re.sub(r"(?i)(?<=.)(\.claims)?\.toml$", "", self.path.name)

    @cached_property
    def _lines(self) -> dict[Keys, int]:
        return key_lines(self.text)

    def line(self, keys: Keys) -> int:
        """The line of the key or, if that is missing or inline, of what holds it."""
        keys = tuple(key.lower() if isinstance(key, str) else key for key in keys)
        held = next((keys[:end] for end in range(len(keys), 0, -1) if keys[:end] in self._lines), ())
        start, inside = self._lines.get(held, 1), keys[len(held) :]
        if held[-1:] == ("steps",) and inside and isinstance(inside[0], int):
            return self._line_of_step(start, inside[0])
        return start

    def _line_of_step(self, start: int, index: int) -> int:
        """In a list that opens at the end of the line `start`, each inline table is taken to begin a line."""
        lines = self.text.split("\n")
        if not lines[start - 1].partition("#")[0].rstrip().endswith("["):
            return start
        openings = (number for number, line in enumerate(lines[start:], start + 1) if line.lstrip().startswith("{"))
        return next(islice(openings, index, None), start)

    def keys_at(self, line: int) -> Keys:
        """The keys of the entry that this line belongs to."""
        starts = ((start, len(keys), keys) for keys, start in self._lines.items() if start <= line)
        return max(starts, key=lambda entry: entry[:2], default=(0, 0, ()))[2]

    def refuse(self, keys: Keys, cause: str) -> NoReturn:
        raise InputError(f"{self.path}, line {self.line(keys)}: {_CONTROL.sub('?', cause)}") from None

    @contextmanager
    def blaming(self, *keys: str | int) -> Iterator[None]:
        """Puts the file and the line of these keys in front of an InputError."""
        try:
            yield
        except InputError as error:
            self.refuse(keys, str(error))

    @contextmanager
    def collecting(self) -> Iterator[None]:
        """A fault is kept for `refuse_faults`, so that one run names them all."""
        try:
            yield
        except InputError as error:
            self.faults.append(str(error))

    def refuse_faults(self) -> None:
        if faults := list(dict.fromkeys(self.faults)):
            if len(faults) > _LISTED_FAULTS:
                faults[_LISTED_FAULTS:] = [f"... and {len(faults) - _LISTED_FAULTS} more"]
            raise InputError("\n".join(faults))


@dataclass(frozen=True)
class Table:
    file: File
    place: Keys
    values: Mapping[str, Any]

    @classmethod
    def with_keys(cls, file: File, place: Keys, content: Mapping[str, Any], known: Sequence[str]) -> "Table":
        values: dict[str, Any] = {}
        for key, value in content.items():
            if key.lower() in values:
                file.refuse((*place, key), f"{key} is given twice, in different letter case")
            if key.lower() not in known:
                hint = did_you_mean(key, known) or f"; the keys here are {', '.join(known)}"
                above = place and key.lower() in FILE_KEYS
                file.refuse((*place, key), f"{key} belongs above the claims" if above else f"unknown key {key}{hint}")
            if file.version == 1 and key.lower() not in _KEYS_OF_FORMAT_1:
                file.refuse((*place, key), f"{key} needs format = 2")
            values[key.lower()] = value
        return cls(file, place, values)

    def refuse(self, key: str, cause: str) -> NoReturn:
        self.file.refuse((*self.place, key), cause)

    @property
    def title(self) -> str:
        return self.text("title") or self.file.name

    def has(self, key: str) -> bool:
        """Whether the key holds more than blank text."""
        value = self.values.get(key, [])
        return any(item and str(item).strip() for item in (value if isinstance(value, list) else [value]))

    def text(self, key: str) -> str:
        return self._as_text(key, self.values.get(key, ""))

    def texts(self, key: str) -> tuple[str, ...]:
        value = self.values.get(key, [])
        return tuple(self._as_text(key, item) for item in (value if isinstance(value, list) else [value]))

    def texts_by_name(self, key: str) -> dict[str, str]:
        if not isinstance(values := self.values.get(key, {}), dict):
            self.refuse(key, f'{key} must be a table: [{key}], and then lines such as k = "2*pi"')
        table = Table(self.file, (*self.place, key), values)
        if "where" in values:
            table.refuse("where", f"where belongs above [{key}]")
        return {table._as_text(name, name): table.text(name) for name in values}

    def _as_text(self, key: str, value: object) -> str:
        if type(value) not in (str, int):
            self.refuse(key, f"{key} must be text in quotes")
        if _CONTROL.search(str(value)):
            self.refuse(key, f"{key} holds a control character; inside 'single quotes' a backslash stays as it is")
        return str(value).strip()

    def tables(self, key: str, known: Sequence[str]) -> list["Table"]:
        """The valid tables in a list of them. The faults of the others are collected."""
        contents = self.values.get(key, [])
        if not isinstance(contents, list) or not all(isinstance(content, dict) for content in contents):
            inline = f"{key} must be a list of tables, as in [{{ why = ..., let = ... }}]"
            self.refuse(key, inline if self.place else f"each {key} starts with [[{key}]], in double brackets")
        found = []
        for index, content in enumerate(contents):
            with self.file.collecting():
                found.append(Table.with_keys(self.file, (*self.place, key, index), content, known))
        return found

    def blaming(self, key: str) -> AbstractContextManager[None]:
        return self.file.blaming(*self.place, key)

    def id(self, seen: dict[str, "Table"]) -> str:
        """Its id, under which it is added to `seen`. A duplicate is refused."""
        if not (own := self.text("id")):
            self.refuse("id", f"this {self.place[0]} has no id")
        if len(own) > MAX_ID_CHARACTERS or re.search(r"[\t\r\n]", own):
            self.refuse("id", f"an id must be one line, within the limit of {MAX_ID_CHARACTERS} characters")
        if (first := seen.setdefault(own, self)) is not self:
            place = f"line {first.file.line((*first.place, 'id'))}"
            if first.file is not self.file:
                place += f" of {first.file.path.name}"
            self.refuse("id", f"duplicate id {own}, which {place} has already")
        return own
