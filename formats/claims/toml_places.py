"""TOML with the line of each key, which `tomllib` does not keep."""

import re
import tomllib
from collections import Counter
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

from emproof.verify.errors import InputError

Keys = tuple[str | int, ...]  # the way to a value, as ("claim", 0, "id"); keys in lower case

_MAX_ENTRY_LINES = 300  # finding the end of an entry takes quadratic time
_QUOTED_CHARACTERS = 100
_POSITION = re.compile(r" \(at (?:line (\d+), column \d+|end of document)\)$")
_COMMENT_OR_STRING = re.compile(
    r"#[^\n]*|'''.*?'{3,5}|'[^']*'|" r'"""(?:\\.|[^\\])*?"{3,5}|"(?:\\.|[^"\\])*"', re.DOTALL
)
_ESCAPE = re.compile(r"\\(?:([bfnrt][A-Za-z]+)|.)", re.DOTALL)
_UNLISTED_COMMANDS = re.compile(r"text[a-z]*|tfrac|tbinom|tag|tr|rm|rot|ne|not|nolimits|nonumber|rbrace|rbrack|right")


def parse_toml(path: Path, text: str) -> dict[str, Any]:
    """Floats stay the decimals that they spell."""
    try:
        return tomllib.loads(text, parse_float=lambda digits: digits.replace("_", ""))
    except tomllib.TOMLDecodeError as error:
        lines, position = text.rstrip("\n").split("\n"), _POSITION.search(str(error))
        number = min(int(position[1]), len(lines)) if position and position[1] else len(lines)
        line, cause = lines[number - 1].strip(" \t"), _POSITION.sub("", str(error))
        quoted = "".join(char if char.isprintable() else " " for char in line[:_QUOTED_CHARACTERS])
        raise InputError(f"{path}, line {number}: this is not TOML ({cause}){_hint(line)}\n  {quoted}") from None
    except (RecursionError, ValueError):
        raise InputError(f"{path}: a value is past the limit of nesting or of digits") from None


def _hint(line: str) -> str:
    if re.search("[“”„‘’]", line):
        return "; quotation marks must be straight"
    if re.search(r"[^\S \t]", line):
        return "; it has a no-break space or another special blank"
    if line.startswith("```"):
        return "; remove the fence of Markdown around it"
    if re.match(r"\w+\(.*\)\s*=", line):
        return '; the name of a function goes in quotes, as in "f(x)" = "x^2"'
    return "; inside 'single quotes' a backslash stays as it is" if "\\" in line else ""


def escaped_commands(text: str) -> Iterator[tuple[int, str]]:
    r"""The line and name of each LaTeX command that a valid document reads as an escape: "\tau" is a tab and "au"."""
    line, counted = 1, 0
    for string in _COMMENT_OR_STRING.finditer(text):
        for escape in _ESCAPE.finditer(text, *string.span()) if string[0].startswith('"') else ():
            if escape[1] and _is_latex_command(escape[1]):
                line, counted = line + text.count("\n", counted, escape.start()), escape.start()
                yield line, escape[1]


@cache
def _is_latex_command(name: str) -> bool:
    from pylatexenc.latex2text import get_default_latex_context_db  # slow to import, and rarely needed

    return bool(_UNLISTED_COMMANDS.fullmatch(name) or get_default_latex_context_db().get_macro_spec(name))


def key_lines(text: str) -> dict[Keys, int]:
    """The line on which each table and each key of a valid document starts."""
    lines: dict[Keys, int] = {}
    table: Keys = ()
    seen: Counter[str] = Counter()
    for number, is_header, entry in _entries(text):
        ((key, value),) = entry.items()
        key = key.lower()
        if is_header:
            table = (key, seen[key]) if isinstance(value, list) else (key,)
            seen[key] += isinstance(value, list)
            lines.setdefault((key,), number)
        lines.setdefault(table if is_header else (*table, key), number)
    return lines


def _entries(text: str) -> Iterator[tuple[int, bool, dict[str, Any]]]:
    """An entry is the shortest run of lines that is TOML by itself."""
    pending: list[str] = []
    for number, line in enumerate(text.split("\n"), 1):
        pending.append(line)
        try:
            entry = tomllib.loads("\n".join(pending))
        except tomllib.TOMLDecodeError:
            if len(pending) > _MAX_ENTRY_LINES:
                return
            continue
        if entry:
            yield number - len(pending) + 1, pending[0].lstrip().startswith("["), entry
        pending.clear()
