"""The one place that decodes users' text files and writes ours."""

import codecs
import os
from collections.abc import Iterator
from contextlib import contextmanager
from io import TextIOWrapper
from pathlib import Path
from uuid import uuid4

from emproof.verify.errors import InputError

__all__: list[str] = []

MAX_LINE_CHARACTERS = 1_000_000
_SNIFFED_BYTES = 4096
_END_OF_FILE = "\x1a"  # DOS editors close a file with Ctrl-Z
_MARKS = (  # the little-endian mark of UTF-32 starts with that of UTF-16, so it goes first
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return bytes(error.object[error.start : error.end]).decode("cp1252", "replace"), error.end


# Numbers and keywords are ASCII in every legacy code page, so only titles and comments depend on this guess.
codecs.register_error("emproof-legacy", _as_windows_1252)


def _encoding(start: bytes) -> str:
    for mark, name in _MARKS:
        if start.startswith(mark):
            return name
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 > 4 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8-sig"


def read_lines(path: Path) -> Iterator[tuple[int, str]]:
    """Stream the lines of a text file with their numbers from 1, whatever its encoding and line ends."""
    try:
        with open(path, "rb") as raw:
            encoding = _encoding(raw.peek(_SNIFFED_BYTES)[:_SNIFFED_BYTES])
            with TextIOWrapper(raw, encoding, errors="emproof-legacy") as text:
                for number, line in enumerate(iter(lambda: text.readline(MAX_LINE_CHARACTERS + 1), ""), 1):
                    if "\0" in line:
                        raise InputError(f"{path}, line {number}: this is not a text file")
                    if len(line) > MAX_LINE_CHARACTERS:
                        raise InputError(f"{path}, line {number}: past the limit of {MAX_LINE_CHARACTERS} characters")
                    yield number, line.rstrip("\n" + _END_OF_FILE).lstrip("\ufeff")
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None


def read_text(path: Path, *, max_characters: int) -> str:
    """The whole of a text file, refused as soon as it passes `max_characters`."""
    lines, size = [], 0
    for _, line in read_lines(path):
        size += len(line) + 1
        if size > max_characters:
            raise InputError(f"{path}: past the limit of {max_characters} characters")
        lines.append(line + "\n")
    return "".join(lines)


@contextmanager
def whole_file(path: Path) -> Iterator[Path]:
    """Give a scratch path beside `path`, which replaces it only if the block ends without an error."""
    scratch = path.parent / f".{uuid4().hex}{path.suffix}"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield scratch
            os.replace(scratch, path)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def write_text(path: Path, text: str) -> None:
    """Write UTF-8 with Unix line ends, whole or not at all."""
    with whole_file(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")
