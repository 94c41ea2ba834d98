"""reStructuredText: its displays, comments and prose."""

import re
from pathlib import Path
from textwrap import dedent

from emproof.formats.documents.collector import Collector
from emproof.verify.documents.records import Item, Place

_NOT_PROSE = ("code", "code-block", "sourcecode", "literalinclude", "plot", "doctest", "testcode", "ipython", "raw")
_ROLE = re.compile(r":math:`([^`]{1,2000})`")
_DIRECTIVE = re.compile(r"\.\.\s+([\w:-]+?)\s?::(.*)")
_TARGET = re.compile(r"\.\.\s+_.*:|\.\.")


def rst_items(path: Path, text: str) -> list[Item]:
    collector, lines = Collector(), text.expandtabs().split("\n")
    at, label = 0, ""  # the label is that of a target just above
    paragraph: list[str] = []
    while at < len(lines):
        line, place = lines[at].strip(), Place(str(path), at + 1)
        directive = _DIRECTIVE.fullmatch(line)
        name = directive[1].lower() if directive else ""
        is_comment = not directive and re.match(r"\.\.(\s|$)", line)
        is_prose = not (directive or is_comment)
        has_block = is_comment or (is_prose and line.endswith("::")) or name in ("math", *_NOT_PROSE)
        if is_prose:
            paragraph.append(line)
        if has_block or not line:
            _add_paragraph(collector, paragraph, place)
            paragraph = []
        is_target = _TARGET.fullmatch(line) and not "".join(lines[at + 1 : at + 2]).strip()
        end = _block_end(lines, at) if has_block and not is_target else at + 1
        block = "\n".join(lines[at + 1 : end])
        if directive and name == "math":
            collector.directive([directive[2].strip(), *dedent(block).split("\n")], place, label)
        elif is_comment:
            collector.comment(f"{line[2:]}\n{block}", place)
        if line:
            label = line[2:].strip(" _:") if is_target else ""
        at = end
    _add_paragraph(collector, paragraph, Place(str(path), len(lines)))
    return collector.items


def _add_paragraph(collector: Collector, lines: list[str], place: Place) -> None:
    text = "\n".join(lines)
    collector.prose(_ROLE.sub(" $$ ", text), _ROLE.findall(text), place)


def _block_end(lines: list[str], start: int) -> int:
    """The index after the lines that are indented further than the one at `start`."""
    indent, end = len(lines[start]) - len(lines[start].lstrip()), start + 1
    while end < len(lines) and (not lines[end].strip() or not lines[end][: indent + 1].strip()):
        end += 1
    return end
