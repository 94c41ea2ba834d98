"""Markdown, notebooks and reStructuredText: their displays, comments and prose."""

import json
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from textwrap import dedent

from emproof.formats.documents.macros import DEFINERS, Macros, Unclosed, written_out
from emproof.formats.documents.tex import DISPLAYS, ORDER, Lines
from emproof.verify.documents.records import Comment, Display, Item, Place, Prose
from emproof.verify.errors import InputError

_OPENING = re.compile(
    r"(?P<fence>^[ \t>]*(?P<marks>`{3,}|~{3,}|:{3,}(?=\{math))(?P<info>[^\n`]*)$)|(?P<comment><!--)|(?P<code>`+)"
    rf"|(?P<environment>\\begin\{{(?:{DISPLAYS})\*?\}})|(?P<display>\$\$|\\\\?\[)|(?P<definition>\\(?:re)?newcommand|\\def\b)"
    r"|(?P<escape>\\[$`])|(?P<inline>\$(?!\s)|\\\()",
    re.MULTILINE,
)
_AFTER_DISPLAY = re.compile(r"[ \t]*(?:\(([\w:.-]+)\)[ \t]*$|\{#([\w:.-]+)\})", re.MULTILINE)
_OPTION = re.compile(r"\s*:([\w-]+):[ \t]*(.*)")
_INDENTED_CODE = re.compile(
    r"^(?![ \t]|[-*+>]|\d+[.)]|!!!|\?\?\?|\$\$\n)(.+\n)((?:[ \t]*\n)+(?:(?: {4}|\t).*\n(?:[ \t]*\n)*)+)", re.MULTILINE
)
_MAX_FORMULA_CHARACTERS = 60_000
_NOT_PROSE = ("code", "code-block", "sourcecode", "literalinclude", "plot", "doctest", "testcode", "ipython", "raw")
_ROLE = re.compile(r":math:`([^`]{1,2000})`")


@dataclass
class _Collector:
    items: list[Item] = field(default_factory=list)
    macros: Macros = field(default_factory=Macros)

    def formula(self, text: str, place: Place) -> tuple[str, str]:
        """Written out, or else its fault."""
        try:
            return written_out(text, self.macros), ""
        except Unclosed as error:
            return "", str(error)
        except InputError as error:
            raise InputError(f"{place}: {error}") from None

    def display(self, text: str, place: Place, label: str = "") -> None:
        latex, fault = self.formula(text, place)
        if latex.strip() or fault or not any(definer in text for definer in DEFINERS):
            self.items.append(Display(place, text.strip(), latex, label, fault))

    def prose(self, text: str, formulas: list[str], place: Place) -> None:
        self.items.append(Prose(text, tuple(self.formula(each, place)[0] for each in formulas)))

    def comment(self, text: str, place: Place) -> None:
        if ORDER.fullmatch(text):
            orders = (order[1] if (order := ORDER.fullmatch(line)) else line for line in text.strip().splitlines())
            self.items.append(Comment(place, ";".join(orders)))

    def directive(self, lines: list[str], place: Place, label: str = "") -> None:
        """The body of a `math` directive: options, and then formulas with blank lines between them."""
        options = {match[1]: match[2] for line in lines if (match := _OPTION.fullmatch(line))}
        body = dedent("\n".join(line for line in lines if not _OPTION.fullmatch(line))).strip()
        rows = body if "\\begin" in body else re.sub(r"(?<!\\\\)\n\s*\n", lambda _: " \\\\\n", body)
        self.display(rows, place, (options.get("label") or options.get("name") or label).strip())

    def markdown(self, text: str, place_at: Callable[[int], Place]) -> None:
        text = _INDENTED_CODE.sub(lambda match: match[1] + re.sub(r"[^\n]", " ", match[2]), text)
        at = 0
        while opening := _OPENING.search(text, at):
            self.items.append(Prose(text[at : opening.start()]))
            at = self._marked(text, opening, place_at(opening.start()))
        self.items.append(Prose(text[at:]))

    def _marked(self, text: str, opening: re.Match[str], place: Place) -> int:
        """Takes what starts here, and returns where it ends."""
        kind, sign, start = opening.lastgroup, opening[0], opening.end()
        if kind == "fence":
            return self._fenced(text, opening, place)
        if kind == "definition":
            end = text.find("\n", start) % (len(text) + 1)
            self.formula(text[opening.start() : end], place)
            return end
        closing = {"<!--": "-->", "\\(": "\\)"}.get(sign) or sign.replace("begin", "end", 1).replace("[", "]")
        end = text.find(closing, start, len(text) if kind == "comment" else start + _MAX_FORMULA_CHARACTERS)
        inside = text[start:end] if end >= 0 else ""
        is_broken = kind in ("code", "inline") and re.search(r"\n\s*\n", inside)
        if kind == "comment":
            self.comment(inside, place)
            return end + len(closing) if end >= 0 else len(text)
        if end < 0 and kind in ("display", "environment") and sign[-1] != "[":
            self.items.append(Display(place, text[opening.start() : start + 200], "", fault=f"{closing} is missing"))
        if end < 0 or kind == "escape" or is_broken or (sign == "$" and inside[-1:].isspace() and "\\" not in inside):
            return start
        if kind == "inline" or (kind == "code" and text.endswith("{math}", 0, opening.start())):
            self.prose(" $$ ", [inside.strip("`")], place)
        elif kind != "code" and (sign[-1] != "[" or re.search(r"[=\\^<>]", inside)):  # not an escaped [1]
            inside = re.sub(r"\n[ \t]*>+", "\n", inside) if _is_quoted(text, opening.start()) else inside
            label = _AFTER_DISPLAY.match(text, end + len(closing))
            self.display(
                f"{sign}{inside}{closing}" if kind == "environment" else inside,
                place,
                label[1] or label[2] if label else "",
            )
        return end + len(closing)

    def _fenced(self, text: str, opening: re.Match[str], place: Place) -> int:
        closing = re.compile(rf"^[ \t>]*{opening['marks']}+[ \t]*$", re.MULTILINE).search(text, opening.end())
        language, _, label = opening["info"].strip().partition(" ")
        if language in ("math", "{math}") and closing:
            body = text[opening.end() : closing.start()]
            self.directive((re.sub(r"\n[ \t]*>+", "\n", body) if ">" in opening[0] else body).split("\n"), place, label)
        return closing.end() if closing else len(text)


def _is_quoted(text: str, offset: int) -> bool:
    return text[text.rfind("\n", 0, offset) + 1 : offset].lstrip().startswith(">")


def markdown_items(path: Path, text: str) -> list[Item]:
    collector, lines = _Collector(), Lines(text)
    collector.markdown(text, lambda offset: Place(str(path), lines.at(offset)))
    return collector.items


def notebook_items(path: Path, text: str) -> list[Item]:
    """Only Markdown cells count. A line is one of the file itself, so that an editor can jump to it."""
    collector, lines, searched = _Collector(), Lines(text), 0
    sources = [match.end() for match in re.finditer(r'"source"\s*:\s*(?:\[\s*)?', text)]
    cells = list(_cells(path, text))
    for number, (kind, source, is_listed) in enumerate(cells, 1):
        searched = sources[number - 1] if len(sources) == len(cells) else searched
        first, inner = lines.at(searched), Lines(source)
        is_spread = is_listed and text[searched - 1 : searched].isspace() and len(lines.starts) > 2

        def place_at(
            offset: int, first: int = first, inner: Lines = inner, is_spread: bool = is_spread, number: int = number
        ) -> Place:
            return Place(str(path), first + (inner.at(offset) - 1) * is_spread, number)

        if kind == "markdown":
            collector.markdown(source + "\n", place_at)
    return collector.items


def _cells(path: Path, text: str) -> Iterator[tuple[object, str, bool]]:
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


def rst_items(path: Path, text: str) -> list[Item]:
    collector, lines = _Collector(), text.expandtabs().split("\n")
    at, label = 0, ""
    paragraph: list[str] = []
    while at < len(lines):
        line, place = lines[at].strip(), Place(str(path), at + 1)
        directive = re.fullmatch(r"\.\.\s+([\w:-]+?)\s?::(.*)", line)
        name = directive[1].lower() if directive else ""
        is_comment = re.match(r"\.\.(\s|$)", line) and not directive
        is_literal = line.endswith("::") and not directive and not is_comment
        has_block = is_comment or is_literal or name in ("math", *_NOT_PROSE)
        paragraph += [line] * (not directive and not is_comment)
        if has_block or not line:
            words = "\n".join(paragraph)
            collector.prose(_ROLE.sub(" $$ ", words), _ROLE.findall(words), place)
            paragraph = []
        is_target = bool(re.fullmatch(r"\.\.\s+_.*:|\.\.", line)) and not "".join(lines[at + 1 : at + 2]).strip()
        end = _block_end(lines, at) if has_block and not is_target else at + 1
        if directive and name == "math":
            collector.directive(
                [directive[2].strip(), *dedent("\n".join(lines[at + 1 : end])).split("\n")], place, label
            )
        elif is_comment:
            collector.comment("\n".join([line[2:], *lines[at + 1 : end]]), place)
        label, at = line[2:].strip(" _:") if is_target else label * (not line), end
    words = "\n".join(paragraph)
    collector.prose(words, _ROLE.findall(words), Place(str(path), len(lines)))
    return collector.items


def _block_end(lines: list[str], start: int) -> int:
    """Of the lines that are indented further than this one."""
    indent, end = len(lines[start]) - len(lines[start].lstrip()), start + 1
    while end < len(lines) and (not lines[end].strip() or not lines[end][: indent + 1].strip()):
        end += 1
    return end
