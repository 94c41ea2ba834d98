"""Claim files: a user's statements and derivations in TOML, with the assumptions and definitions that they share."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import suppress
from os import PathLike
from pathlib import Path

from emproof.formats.claims.doubts import captures, check_backslashes
from emproof.formats.claims.entries import read_entries
from emproof.formats.claims.settings import Library
from emproof.formats.claims.tables import FILE_KEYS, File, Table
from emproof.formats.claims.toml_places import parse_toml
from emproof.formats.decoding import read_text
from emproof.verify.claims import ClaimSet
from emproof.verify.claims.records import Experiments, Section
from emproof.verify.claims.settings import require_meaning
from emproof.verify.deadline import Crash, within
from emproof.verify.errors import Unsettled

__all__ = ["read_claims"]

MAX_CHARACTERS = 5_000_000
_VERSIONS = {"1": 1, "1.0": 1, "2": 2, "2.0": 2}
_MEANING_SECONDS = 10  # a statement that takes longer to write out is left to its own time limit
_INCLUDED_KEYS = ("format", "title", "introduction", "claim", "derivation", "setting")


def read_claims(path: str | PathLike[str], *, experiments: Experiments | None = None) -> ClaimSet:
    """Read a claim file. Raises InputError with the file, the line and the cause of each fault, bad statements too.

    What is valid but may not be meant gives a `UserWarning`. `experiments` holds the functions that claims may name.
    """
    return claims_in(Path(path), experiments or Experiments())


def claims_in(path: Path, experiments: Experiments, *, is_tested: bool = False) -> ClaimSet:
    """`is_tested` skips the slow search for undefined statements, for a file on which the tests run it."""
    top = _read_file(path, FILE_KEYS, [])
    parts = list(_included(top))
    files = [each.file for each in (top, *parts)]
    doubts = [(file, *doubt) for file in files for doubt in check_backslashes(file)]
    library = Library.of([top, *parts])
    claims = read_entries([top, *parts], library, experiments)
    if not is_tested:
        with suppress(Unsettled, Crash):
            top.file.faults[:] = within(_MEANING_SECONDS, _with_faults_of_meaning, files)
    top.file.refuse_faults()
    if not claims:
        top.refuse("claim", "there are no claims; each starts with [[claim]], and has an id and a statement")
    doubts += ((top.file, *doubt) for doubt in captures(top.file, library.shared))
    for file, line, doubt in doubts:
        warnings.warn(f"{file.path}, line {line}: {doubt}", stacklevel=3)
    return ClaimSet(
        top.file.name,
        top.title,
        claims,
        top.text("source"),
        tuple(top.texts_by_name("conventions").items()),
        sections=tuple(Section(part.file.name, part.title, part.text("introduction")) for part in parts),
        note=top.text("introduction"),
    )


def _read_file(path: Path, keys: Sequence[str], faults: list[str]) -> Table:
    text = read_text(path, max_characters=MAX_CHARACTERS)
    content = parse_toml(path, text)
    version = next((str(value) for key, value in content.items() if key.lower() == "format"), "2")
    file = File(path, text, _VERSIONS.get(version, 0), faults)
    if not file.version:
        file.refuse(("format",), f"this release of emproof reads formats 1 and 2, not {version}")
    return Table.with_keys(file, (), content, keys)


def _included(top: Table) -> Iterator[Table]:
    """The included files. They must lie in its folder or below, so that a stranger's file cannot quote others."""
    folder, seen = top.file.path.parent, {top.file.path.resolve()}
    for name in top.texts("include"):
        path = folder / name
        if path.suffix.lower() != ".toml" or not path.resolve().is_relative_to(folder.resolve()):
            top.refuse("include", f"{name} is no .toml file in this file's folder or below it")
        if not path.is_file() or path.resolve() in seen:
            top.refuse("include", f"{name} is included twice" if path.is_file() else f"there is no file {name}")
        seen.add(path.resolve())
        yield _read_file(path, _INCLUDED_KEYS, top.file.faults)


def _with_faults_of_meaning(files: Sequence[File]) -> list[str]:
    """The list of faults that the files share, with those of undefined statements added. It runs in a worker."""
    for file in files:
        for keys, assertion in file.statements:
            with file.collecting(), file.blaming(*keys):
                require_meaning(assertion)
    return files[0].faults
