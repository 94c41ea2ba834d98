"""The body of a report in HTML, with MathML and without scripts."""

from base64 import b64encode
from collections.abc import Iterable
from html import escape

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


def html_of(blocks: Iterable[Block]) -> str:
    return "\n".join(map(_block, blocks))


def _attribute(name: str, value: str) -> str:
    return f' {name}="{escape(value)}"' if value else ""


def _block(block: Block) -> str:
    match block:
        case Heading(level, content, anchor):
            return f"<h{level}{_attribute('id', anchor)}>{_line(content)}</h{level}>"
        case Paragraph(content, style, anchor):
            return f"<p{_attribute('class', style)}{_attribute('id', anchor)}>{_line(content)}</p>"
        case Display(formula, number):
            shown = f'<div class="formula">{formula.mathml}</div>'
            return f'<div class="numbered" id="eq:{number}">{shown}<span>({number})</span></div>' if number else shown
        case Printed(source, mathml):
            details = (
                f"<details{'' if mathml else ' open'}><summary>source</summary><pre>{escape(source)}</pre></details>"
            )
            return f'<div class="printed"><div>{mathml}</div>{details}</div>'
        case Table(header, rows):
            lines = ["".join(f"<th>{escape(cell)}</th>" for cell in header)]
            lines += ("".join(f"<td>{_line(cell)}</td>" for cell in row) for row in rows)
            return "\n".join(['<div class="table"><table>', *(f"<tr>{line}</tr>" for line in lines), "</table></div>"])
        case Group(kind, heading, blocks, verdict):
            tag = "article" if kind in ("claim", "display") else "section"
            classes = f"card {kind} {verdict}" if verdict else kind
            opening = f'<{tag} class="{classes}"{_attribute("id", heading.anchor)}>'
            return f"{opening}\n<h3>{_line(heading.content)}</h3>\n{html_of(blocks)}\n</{tag}>"
    size, data = f'width="{block.width}" height="{block.height}"', b64encode(block.png).decode()
    image = f'<img alt="{escape(block.alternative)}" {size} src="data:image/png;base64,{data}">'
    return f"<figure>{image}\n<figcaption>{_line(block.words)}</figcaption></figure>"


def _line(line: Line) -> str:
    return "".join(map(_inline, line))


def _inline(inline: Inline) -> str:
    match inline:
        case Formula():
            return inline.mathml
        case Link(anchor, content):
            return f'<a href="#{escape(anchor)}">{_line(content)}</a>'
        case Strong(text):
            return f"<strong>{escape(text)}</strong>"
        case Code(text):
            return f"<code>{escape(text)}</code>"
        case Badge(verdict, label):
            return f'<span class="badge {verdict}">{escape(label or verdict)}</span>'
    return escape(inline)
