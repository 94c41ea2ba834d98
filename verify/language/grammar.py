"""Loads the parser's tables. Building them takes longer than most proofs, so they are kept beside the bytecode."""

import os
import zlib
from contextlib import suppress
from functools import cache
from importlib.resources import files
from pathlib import Path

import lark

_STARTS = ["statement", "expression", "pair", "hypothesis"]


@cache
def grammar() -> lark.Lark:
    source = files("emproof.verify.language").joinpath("grammar.lark").read_text(encoding="utf-8")
    if not __spec__.cached:
        return lark.Lark(source, parser="lalr", start=_STARTS)
    version = zlib.crc32(f"{source} {_STARTS} {lark.__version__}".encode())
    path = Path(__spec__.cached).with_suffix(f".{version:08x}.tables")
    with suppress(Exception), path.open("rb") as stored:  # whatever is wrong with them, they can be built again
        return lark.Lark.load(stored)
    built = lark.Lark(source, parser="lalr", start=_STARTS)
    _store(built, path)
    return built


def _store(built: lark.Lark, path: Path) -> None:
    """Write the tables atomically, since another process may be reading."""
    partial = path.with_suffix(f".{os.getpid()}")
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with partial.open("wb") as stored:
                built.save(stored)
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
