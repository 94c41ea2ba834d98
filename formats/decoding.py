"""The one place that unpacks and decodes users' text files."""

import codecs
import gzip
import zlib
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from io import BufferedReader, RawIOBase, TextIOWrapper
from pathlib import Path
from typing import Any

from emproof.formats.files import note_input
from emproof.verify.errors import InputError

MAX_LINE_CHARACTERS = 1_000_000
MAX_UNPACKED_BYTES = 2_000_000_000
MAX_GROWTH = 200  # by unpacking; tables of numbers grow by 3 to 30
_ANY_GROWTH_BYTES = 20_000_000
_SNIFFED_BYTES = 4096
_END_OF_FILE = "\x1a"  # DOS editors close a file with Ctrl-Z
_MARKS = (  # the little-endian mark of UTF-32 starts with that of UTF-16, so it goes first
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_GZIP = b"\x1f\x8b"
_FOREIGN = {
    b"PK\x03\x04": "a zip archive or a workbook; unpack it, or save it as text",
    b"\xd0\xcf\x11\xe0": "an old or encrypted Office file; save it as text, or a table as .xlsx",
    b"\xfd7zXZ\0": "packed with xz; unpack it, or pack it with gzip",
    b"\x28\xb5\x2f\xfd": "packed with zstd; unpack it, or pack it with gzip",
    b"BZh91AY&SY": "packed with bzip2; unpack it, or pack it with gzip",
}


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


def check_unpacked_size(path: Path, size: int, packed: int | None, limit: int = MAX_UNPACKED_BYTES) -> None:
    """Refuse a file that unpacks to more than `limit` bytes, or to far more than its `packed` size, if known."""
    if size > limit:
        raise InputError(f"{path}: unpacked, this is past the limit of {limit // 10**6} MB")
    if packed is not None and size > max(_ANY_GROWTH_BYTES, MAX_GROWTH * packed):
        raise InputError(f"{path}: unpacked, this is past the limit of {MAX_GROWTH} times its size; unpack it first")


class _Gunzipped(RawIOBase):
    def __init__(self, path: Path, packed: BufferedReader) -> None:
        self.path, self.stream, self.size = path, gzip.GzipFile(fileobj=packed), 0
        self.packed_size = path.stat().st_size if path.is_file() else None

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        try:
            count = self.stream.readinto(buffer)
        except (EOFError, zlib.error, gzip.BadGzipFile):
            raise InputError(f"{self.path}: this gzip file is truncated or damaged") from None
        self.size += count
        check_unpacked_size(self.path, self.size, self.packed_size)
        return count


@contextmanager
def open_bytes(path: Path) -> Iterator["BufferedReader[Any]"]:
    """The content of a file, unpacked if its first bytes say that it is gzip."""
    note_input(path)
    try:
        with open(path, "rb") as raw:
            if not raw.peek(2).startswith(_GZIP):
                yield raw
                return
            if path.is_file():  # unpacking is far quicker than parsing, so damage and size are refused at once
                with _Gunzipped(path, raw) as trial:
                    while trial.read(2**20):
                        pass
                raw.seek(0)
            with BufferedReader(_Gunzipped(path, raw)) as unpacked:
                yield unpacked
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None


def read_lines(path: Path, max_line: int = MAX_LINE_CHARACTERS) -> Generator[tuple[int, str], None, None]:
    """Stream the lines of a text file with their numbers from 1, whatever its packing, encoding and line ends."""
    with open_bytes(path) as content:
        start = content.peek(_SNIFFED_BYTES)[:_SNIFFED_BYTES]
        for mark, what in _FOREIGN.items():
            if start.startswith(mark):
                raise InputError(f"{path}: this is not a text file, but {what}")
        with TextIOWrapper(content, _encoding(start), errors="emproof-legacy") as text:
            for number, line in enumerate(iter(lambda: text.readline(max_line + 1), ""), 1):
                if "\0" in line:
                    raise InputError(f"{path}, line {number}: this is not a text file")
                if len(line) > max_line:
                    raise InputError(f"{path}, line {number}: past the limit of {max_line} characters")
                yield number, line.rstrip("\n" + _END_OF_FILE).lstrip("\ufeff")


def read_text(path: Path, *, max_characters: int, max_line: int = MAX_LINE_CHARACTERS) -> str:
    """The whole of a text file, refused as soon as it passes `max_characters`."""
    lines, size = [], 0
    for _, line in read_lines(path, max_line):
        size += len(line) + 1
        if size > max_characters:
            raise InputError(f"{path}: past the limit of {max_characters} characters")
        lines.append(line + "\n")
    return "".join(lines)
