"""A report as files of Markdown, HTML or LaTeX. The templates escape every value that is not marked as theirs."""

from collections.abc import Callable
from functools import cache
from html import escape

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from emproof.render.report.blocks import Report
from emproof.render.report.escapes import latex_text, markdown_text
from emproof.render.report.html import html_of
from emproof.render.report.latex import latex_of
from emproof.render.report.markdown import markdown_pages

_ESCAPES: dict[str, Callable[[str], str]] = {"md": markdown_text, "html": escape, "tex": latex_text}
FORMATS = tuple(_ESCAPES)


@cache
def environment(suffix: str) -> Environment:
    def finalize(value: object) -> Markup:
        return value if isinstance(value, Markup) else Markup(_ESCAPES[suffix](str(value)))

    return Environment(
        loader=PackageLoader("emproof.render.report", "."),
        block_start_string="<%",  # braces would collide with TeX's and with CSS's
        block_end_string="%>",
        variable_start_string="<<",
        variable_end_string=">>",
        comment_start_string="<#",
        comment_end_string="#>",
        autoescape=True,
        finalize=finalize,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        undefined=StrictUndefined,
    )


def pages(report: Report, stem: str, suffix: str) -> dict[str, str]:
    """By their paths from the folder of the reports."""
    if suffix == "md":
        return markdown_pages(report, stem)
    written = html_of if suffix == "html" else latex_of
    body = written(block for part in report.parts for block in (part.heading, *part.blocks))
    template = environment(suffix).get_template(f"report.{suffix}.jinja")
    return {f"{stem}.{suffix}": template.render(report=report, front=Markup(written(report.front)), body=Markup(body))}
