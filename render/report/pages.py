"""A report as files of Markdown, HTML or LaTeX."""

from html import escape

from jinja2 import Environment, PackageLoader, StrictUndefined

from emproof.render.report.blocks import Report
from emproof.render.report.escapes import latex_text
from emproof.render.report.html import html_of
from emproof.render.report.latex import latex_of
from emproof.render.report.markdown import markdown_pages

FORMATS = ("md", "html", "tex")

# The templates escape nothing: they get text that the writer of their format has made.
_TEMPLATES = Environment(
    loader=PackageLoader("emproof.render.report", "."),
    block_start_string="<%",  # braces would collide with TeX's and with CSS's
    block_end_string="%>",
    variable_start_string="<<",
    variable_end_string=">>",
    comment_start_string="<#",
    comment_end_string="#>",
    trim_blocks=True,
    lstrip_blocks=True,
    keep_trailing_newline=True,
    undefined=StrictUndefined,
)


def pages(report: Report, stem: str, folder: str, suffix: str) -> dict[str, str]:
    """The text of each file by its relative path. Only Markdown may need more than one, and puts those in `folder`."""
    if suffix == "md":
        return markdown_pages(report, stem, folder)
    write, title = (html_of, escape(report.title)) if suffix == "html" else (latex_of, latex_text(report.title))
    body = write(block for part in report.parts for block in (part.heading, *part.blocks))
    template = _TEMPLATES.get_template(f"report.{suffix}.jinja")
    return {
        f"{stem}.{suffix}": template.render(title=title, counts=report.counts, front=write(report.front), body=body)
    }
