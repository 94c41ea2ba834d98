"""Markdown, and the Markdown cells of notebooks: their displays, comments and prose."""

import json
import re
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from emproof.formats.documents.collector import Collector
from emproof.formats.documents.tex import DISPLAYS, Lines
from emproof.verify.documents.records import Display, Item, Place, Prose
from emproof.verify.errors import InputError

_OPENING = re.compile(
    r"(?P<fence>^[ \t>]*(?P<marks>`{3,}|~{3,}|:{3,}(?=\{math))(?P<info>[^\n`]*)$)|(?P<comment><!--)|(?P<code>`+)"
    rf"|(?P<environment>\\begin\{{(?:{DISPLAYS})\*?\}})|(?P<display>\$\$|\\\\?\[)|(?P<definition>\\(?:re)?newcommand|\\def\b)"
    r"|(?P<escape>\\[$`])|(?P<inline>\$(?!\s)|\\\()",
    re.MULTILINE,
)
_AFTER_DISPLAY = re.compile(r"[ \t]*(?:\(([\w:.-]+)\)[ \t]*$|\{#([\w:.-]+)\})", re.MULTILINE)
_INDENTED_CODE = re.compile(
    r"^(?![ \t]|[-*+>]|\d+[.)]|!!!|\?\?\?|\$\$\n)(.+\n)((?:[ \t]*\n)+(?:(?: {4}|\t).*\n(?:[ \t]*\n)*)+)", re.MULTILINE
)
_MAX_FORMULA_CHARACTERS = 60_000


def markdown_items(path: Path, text: str) -> list[Item]:
    collector, lines = Collector(), Lines(text)
    _collect(collector, text, lambda offset: Place(str(path), lines.at(offset)))
    return collector.items


def _collect(collector: Collector, text: str, place_at: Callable[[int], Place]) -> None:
    text = _INDENTED_CODE.sub(lambda match: match[1] + re.sub(r"[^\n]", " ", match[2]), text)
    at = 0
    while opening := _OPENING.search(text, at):
        collector.items.append(Prose(text[at : opening.start()]))
        at = _READERS[opening.lastgroup](collector, text, opening, place_at(opening.start()))
    collector.items.append(Prose(text[at:]))


def _fence(collector: Collector, text: str, opening: re.Match[str], place: Place) -> int:
    closing = re.compile(rf"^[ \t>]*{opening['marks']}+[ \t]*$", re.MULTILINE).search(text, opening.end())
    language, _, label = opening["info"].strip().partition(" ")
    if language.lower() in ("math", "{math}") and closing:
        body = text[opening.end() : closing.start()]
        collector.directive((_unquoted(body) if ">" in opening[0] else body).split("\n"), place, label)
    return closing.end() if closing else len(text)


def _comment(collector: Collector, text: str, opening: re.Match[str], place: Place) -> int:
    if (end := text.find("-->", opening.end())) < 0:
        return len(text)
    collector.comment(text[opening.end() : end], place)
    return end + len("-->")


def _definition(collector: Collector, text: str, opening: re.Match[str], place: Place) -> int:
    """A macro that is defined outside any formula, on one line."""
    end = text.find("\n", opening.end())  # every text ends in one
    collector.formula(text[opening.start() : end], place)
    return end


def _span(collector: Collector, text: str, opening: re.Match[str], place: Place) -> int:
    """Inline code or an inline formula. Neither crosses a blank line, and `$5 or $6` is no formula."""
    sign, start = opening[0], opening.end()
    closing = "\\)" if sign == "\\(" else sign
    end = text.find(closing, start, start + _MAX_FORMULA_CHARACTERS)
    inside = text[start:end] if end >= 0 else ""
    if end < 0 or re.search(r"\n\s*\n", inside) or (sign == "$" and inside[-1:].isspace() and "\\" not in inside):
        return start
    if opening.lastgroup == "inline" or text.endswith("{math}", 0, opening.start()):
        collector.prose(" $$ ", [inside.strip("`")], place)
    return end + len(closing)


def _display(collector: Collector, text: str, opening: re.Match[str], place: Place) -> int:
    sign, start = opening[0], opening.end()
    closing, may_be_bracket = sign.replace("begin", "end", 1).replace("[", "]"), sign.endswith("[")
    if (end := text.find(closing, start, start + _MAX_FORMULA_CHARACTERS)) < 0:
        if not may_be_bracket:
            collector.items.append(
                Display(place, text[opening.start() : start + 200], "", fault=f"{closing} is missing")
            )
        return start
    inside, after = text[start:end], end + len(closing)
    if not may_be_bracket or re.search(r"[=\\^<>]", inside):  # else it is an escaped citation, such as \[1\]
        inside = _unquoted(inside) if _is_quoted(text, opening.start()) else inside
        latex = f"{sign}{inside}{closing}" if opening.lastgroup == "environment" else inside
        label = _AFTER_DISPLAY.match(text, after)
        collector.display(latex, place, (label[1] or label[2]) if label else "")
    return after


# By the group of `_OPENING`. Each takes what starts there, and returns the offset of its end.
_READERS: dict[str | None, Callable[[Collector, str, re.Match[str], Place], int]] = {
    "fence": _fence,
    "comment": _comment,
    "definition": _definition,
    "code": _span,
    "inline": _span,
    "environment": _display,
    "display": _display,
    "escape": lambda collector, text, opening, place: opening.end(),
}


def _is_quoted(text: str, offset: int) -> bool:
    return text[text.rfind("\n", 0, offset) + 1 : offset].lstrip().startswith(">")


def _unquoted(text: str) -> str:
    return re.sub(r"\n[ \t]*>+", "\n", text)


def notebook_items(path: Path, text: str) -> list[Item]:
    """Only Markdown cells count. A line is one of the file itself, so that an editor can jump to it."""
    collector, lines, cells = Collector(), Lines(text), list(_cells(path, text))
    starts = [match.end() for match in re.finditer(r'"source"\s*:\s*(?:\[\s*)?', text)]
    for index, (kind, source, is_list) in enumerate(cells):
        if kind == "markdown":
            start = starts[index] if len(starts) == len(cells) else 0
            has_own_lines = is_list and text[start - 1 : start].isspace() and len(lines.starts) > 2
            first = Place(str(path), lines.at(start), index + 1)
            _collect(collector, source + "\n", partial(_place_in_cell, first, Lines(source if has_own_lines else "")))
    return collector.items


def _place_in_cell(first: Place, lines: Lines, offset: int) -> Place:
    return Place(first.file, first.line + lines.at(offset) - 1, first.cell)


def _cells(path: Path, text: str) -> Iterator[tuple[object, str, bool]]:
    """The type and the source of each cell, and whether the file has that source as a list of lines."""
    try:
        content = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: a notebook is JSON, and this is not ({error.msg})") from None
    except (RecursionError, ValueError):
        raise InputError(f"{path}: its nesting or a number is past the limit") from None
    match content:
        case {"cells": list(cells)} | {"worksheets": [{"cells": list(cells)}]}:
            pass
        case _:
            raise InputError(f"{path}: this is no notebook, since it has no list of cells")
    for number, cell in enumerate(cells, 1):
        source = cell.get("source", "") if isinstance(cell, dict) else None
        if not isinstance(source, str | list) or not all(isinstance(line, str) for line in source):
            raise InputError(f"{path}: the source of cell {number} is no text")
        yield cell.get("cell_type"), "".join(source), isinstance(source, list)
