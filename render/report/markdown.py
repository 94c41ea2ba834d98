"""A report in Markdown, on as many pages as GitHub needs to typeset it."""

import posixpath
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from math import ceil

from emproof.render.formulas.formula import Formula
from emproof.render.report.blocks import (
    Badge,
    Block,
    Code,
    Display,
    Group,
    Heading,
    Line,
    Link,
    Paragraph,
    Printed,
    Report,
    Strong,
    Table,
)
from emproof.render.report.escapes import markdown_text, with_outer_blanks

MAX_COST = 1900
"""GitHub reportedly stops typesetting once a page's formulas and their opening braces number 2,000."""
MARK = "<!-- A page of a report by emproof. -->"

_FORMULA = re.compile(r"^```math\n(.*?)^```|\$`(.*?)`\$", re.DOTALL | re.MULTILINE)
_ANCHOR = re.compile(r'<a id="([^"]*)">')
_TARGET = re.compile(r"(?<!\\)\]\((#?)([^\s()]+)\)")


@dataclass(frozen=True)
class _Page:
    path: str
    title: str
    text: str


def cost(text: str) -> int:
    """The number of its formulas and of their opening braces."""
    return sum(1 + match[0].count("{") for match in _FORMULA.finditer(text))


def markdown_pages(report: Report, stem: str, folder: str) -> dict[str, str]:
    """The pages by their paths. The front page is `stem`.md, and the others lie in `folder`."""
    title, front = markdown_text(report.title), list(_pieces(report.front))
    parts = [list(_pieces(part.blocks)) for part in report.parts]
    headed = ([_block(part.heading), *pieces] for part, pieces in zip(report.parts, parts, strict=True))
    whole = "\n\n".join([*front, *(piece for pieces in headed for piece in pieces)])
    if not report.is_paged and cost(whole) <= MAX_COST:
        return {f"{stem}.md": f"# {title}\n\n{whole}\n"}
    pages = _paged(f"{stem}.md", f"{folder}/front", title, front)
    for part, pieces in zip(report.parts, parts, strict=True):
        heading = _anchor(part.heading.anchor) + _line(part.title)
        pages += _paged(f"{folder}/{part.key}.md", f"{folder}/{part.key}", heading, pieces)
    places = {anchor: page.path for page in pages for anchor in _ANCHOR.findall(page.title + page.text)}
    return {
        page.path: _with_targets(_with_navigation(pages, at, title), page.path, places) for at, page in enumerate(pages)
    }


def _paged(path: str, further: str, title: str, pieces: Sequence[str]) -> list[_Page]:
    """Pages of about equal cost."""
    costs, room = list(map(cost, pieces)), MAX_COST - cost(title)
    share = sum(costs) / max(1, ceil(sum(costs) / room))
    runs, spent = [list[str]()], 0
    for piece, price in zip(pieces, costs, strict=True):
        if spent and (spent + price > room or (spent > share and piece.startswith("#"))):
            runs, spent = [*runs, []], 0
        runs[-1].append(piece)
        spent += price
    continued = _ANCHOR.sub("", title).removeprefix("</a>")
    return [
        _Page(path, title, text) if number == 1 else _Page(f"{further}.{number}.md", f"{continued} ({number})", text)
        for number, text in enumerate(map("\n\n".join, runs), 1)
    ]


def _with_navigation(pages: Sequence[_Page], at: int, title: str) -> str:
    links = [(title, 0)] if at > 0 else []
    if at > 1:
        links.append(("Previous page", at - 1))
    if at + 1 < len(pages):
        links.append(("Next page", at + 1))
    navigation = " · ".join(f"[{label}]({_quoted(pages[index].path)})" for label, index in links)
    top = [MARK, navigation] if at > 0 else []
    return "\n\n".join(filter(None, [*top, f"# {pages[at].title}", pages[at].text, navigation])) + "\n"


def _quoted(path: str) -> str:
    return re.sub(r"[\x00-\x2c:-@\[-^`{-~]", lambda match: f"%{ord(match[0]):02X}", path)


def _with_targets(text: str, path: str, places: dict[str, str]) -> str:
    """Each link leads to the page that has its anchor, and each path starts from this page's folder."""

    def target(match: re.Match[str]) -> str:
        if match[3] is None:  # a formula
            return match[0]
        place, anchor = (_quoted(places[match[4]]), f"#{match[4]}") if match[3] else (match[4], "")
        relative = "" if place == _quoted(path) else posixpath.relpath(place, posixpath.dirname(_quoted(path)) or ".")
        return f"]({relative}{anchor})"

    return re.sub(f"{_FORMULA.pattern}|{_TARGET.pattern}", target, text, flags=_FORMULA.flags)


def _pieces(blocks: Iterable[Block]) -> Iterator[str]:
    """A page may end after each. A group stays whole if it can, and a formula stays with the words that lead to it."""
    for block in blocks:
        if not isinstance(block, Group) or cost(_block(block)) <= MAX_COST // 2:
            yield _block(block)
            continue
        held = [_block(block.heading)]
        for inner in block.blocks:
            held.append(_block(inner))
            if not isinstance(inner, Paragraph) or inner.style:
                yield "\n\n".join(held)
                held = []
        yield from held


def _anchor(name: str) -> str:
    return f'<a id="{name}"></a>' if name else ""


def _block(block: Block) -> str:
    match block:
        case Heading(level, content, anchor):
            return f"{'#' * level} {_anchor(anchor)}{_line(content)}"
        case Paragraph(content, _, anchor):
            return _anchor(anchor) + _line(content)
        case Display(formula, None):
            return f"```math\n{formula.lined_tex}\n```"
        case Display(formula, number):
            return f"{_anchor(f'eq:{number}')}\n\n```math\n{formula.lined_tex} \\qquad ({number})\n```"
        case Printed(source):
            return f"> {_line([Code(source)])}"
        case Table(header, rows):
            lines = [list(map(markdown_text, header)), ["---"] * len(header), *(map(_cell, row) for row in rows)]
            return "\n".join(f"| {' | '.join(line)} |" for line in lines)
        case Group(_, heading, blocks):
            return "\n\n".join(map(_block, (heading, *blocks)))
    assert not isinstance(block, Display)
    return f"![{markdown_text(block.alternative)}]({_quoted(block.path)})\n\n{_line(block.words)}"


def _cell(line: Line) -> str:
    return re.sub(r"\$`.*?`\$", lambda match: match[0].replace(r"\|", r"\Vert ").replace("|", r"\vert "), _line(line))


def _line(line: Line) -> str:
    text = ""
    for inline in line:
        match inline:
            case str():
                text += with_outer_blanks(inline, markdown_text(inline, starts_line=not text))
            case Formula():
                text += f"$`{inline.tex}`$"
            case Link(anchor, content):
                text = re.sub(r"(?<!\\)!$", r"\\!", text) + f"[{_line(content)}](#{anchor})"
            case Strong(words):
                text += f"**{markdown_text(words)}**"
            case Code(code):
                text += f"<code>{markdown_text(code, starts_line=False)}</code>"
            case Badge(verdict, label):
                text += f"*{markdown_text(label or verdict)}*"
    return text.strip()
