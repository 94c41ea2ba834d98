"""The body of a report in LaTeX. The commands that it uses are those of report.tex.jinja."""

from collections.abc import Iterable

from emproof.render.formulas.formula import Formula
from emproof.render.report.blocks import (
    Badge,
    Block,
    Code,
    Display,
    Group,
    Heading,
    Inline,
    Line,
    Link,
    Paragraph,
    Printed,
    Strong,
    Table,
)
from emproof.render.report.escapes import latex_text, with_outer_blanks

_HEADINGS = {2: "section", 3: "subsubsection"}
_POINTS_PER_PIXEL = 0.55
_TEXT_POINTS = 460


def latex_of(blocks: Iterable[Block]) -> str:
    return "\n\n".join(map(_block, blocks))


def _anchor(name: str) -> str:
    return rf"\anchor{{at:{name}}}" if name else ""


def _block(block: Block) -> str:
    match block:
        case Heading(level, content, anchor):
            return rf"\{_HEADINGS[level]}*{{{_anchor(anchor)}{_line(content)}}}"
        case Paragraph(content, "aside", anchor):
            return rf"\aside{{{_anchor(anchor)}{_line(content)}}}"
        case Paragraph(content, _, anchor):
            return _anchor(anchor) + _line(content)
        case Display(formula, number):
            tag = f"[{_anchor(f'eq:{number}')}({number})]" if number else ""
            return rf"\formula{tag}{{{formula.breakable_tex}}}"
        case Printed(source):
            return _inline(Code(source))
        case Table(header, rows):
            lines = [[_inline(Strong(cell)) for cell in header], *(list(map(_line, row)) for row in rows)]
            widest = max(range(len(header)), key=lambda column: max(len(line[column]) for line in lines))
            columns = "".join("X" if column == widest else "l" for column in range(len(header)))
            body = "".join(f"{' & '.join(line)}\\tabularnewline\n" for line in lines)
            return f"\\begin{{tabularx}}{{\\linewidth}}{{@{{}}{columns}@{{}}}}\n{body}\\end{{tabularx}}"
        case Group(_, heading, blocks):
            return latex_of((heading, *blocks))
    width = round(min(block.width * _POINTS_PER_PIXEL, _TEXT_POINTS))
    return rf"\picturewith{{{width}pt}}{{{block.path}}}{{{_line(block.words)}}}"


def _line(line: Line) -> str:
    return "".join(map(_inline, line))


def _inline(inline: Inline) -> str:
    match inline:
        case Formula():
            return rf"\({inline.breakable_tex}\)"
        case Link(anchor, content):
            return rf"\hyperlink{{at:{anchor}}}{{{_line(content)}}}"
        case Strong(text):
            return rf"\textbf{{{latex_text(text)}}}"
        case Code(text):
            return rf"\texttt{{{latex_text(text)}}}"
        case Badge(verdict, label):
            return _inline(Strong(label)) if label else rf"\verdict{{{verdict}}}"
    return with_outer_blanks(inline, latex_text(inline))
