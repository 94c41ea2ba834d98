"""A document as Markdown, HTML or LaTeX. The templates escape every value that is not marked as theirs."""

import re
from base64 import b64encode
from collections.abc import Callable, Sequence
from functools import cache
from html import escape

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from emproof.render.report.document import Document
from emproof.render.report.escapes import latex_text, markdown_text
from emproof.render.report.figures import Picture
from emproof.verify.language.vocabulary import GREEK
from emproof.verify.verdict import Verdict

_ESCAPES: dict[str, Callable[[str], str]] = {"md": markdown_text, "html": escape, "tex": latex_text}
FORMATS = tuple(_ESCAPES)
_LETTER = r"[^\W\d_]"
# After a single letter, which may have the d or D of a derivative before it; or after a prime or an integral sign.
_INDEX = re.compile(rf"(?:(?<=(?<![^\W\d]){_LETTER})|(?<=\b[dD]{_LETTER})|(?<=[′∮∫]))_([^\W_²³]+|∞)")
_EXPONENT = re.compile(r"\^(?:\(([^()]*)\)|([A-Za-z]+|\d+(?:\.\d+)?))")
_SCRIPT_COMMANDS = (r"\textsubscript{", "}", r"\textsuperscript{", "}")
_SCRIPT_TAGS = ("<sub>", "</sub>", "<sup>", "</sup>")
_GREEK_LETTERS = {name: letter for letter, name in reversed(GREEK.items())}

_MEANINGS = {
    Verdict.PROVED: "holds on its whole domain, poles aside, by exact algebra or ball arithmetic",
    Verdict.REFUTED: "fails at an exact point, the witness",
    Verdict.SUPPORTED: "agrees with samples or an experiment, which is no proof",
    Verdict.UNDECIDED: "is neither proved nor refuted",
    Verdict.NOTED: "has nothing to compute",
}
_NOTATION = (
    "An upright i is the imaginary unit, an asterisk conjugates, and branches are principal. "
    "A ≈ 1.23 says that A rounds to these digits."
)


def _with_scripts(text: str, suffix: str) -> str:
    """The prose of the built-in papers writes scripts as in N_E and x^(n+1). That of a user is taken to the letter.

    Control characters hold the place of the markup while the text is escaped.
    """
    marked = _INDEX.sub(lambda match: f"\x01{_GREEK_LETTERS.get(match[1], match[1])}\x02", text)
    marked = _EXPONENT.sub(lambda match: f"\x03{match[1] or match[2]}\x04", marked)
    markup = _SCRIPT_COMMANDS if suffix == "tex" else _SCRIPT_TAGS
    return _ESCAPES[suffix](marked).translate(dict(enumerate(markup, 1)))


@cache
def _environment(suffix: str, scripts: bool) -> Environment:
    def finalize(value: object) -> Markup:
        if isinstance(value, Markup):
            return value
        return Markup(_with_scripts(str(value), suffix) if scripts else _ESCAPES[suffix](str(value)))

    environment = Environment(
        loader=PackageLoader("emproof.render.report", "."),
        block_start_string="<%",  # braces would collide with TeX's and with CSS's
        block_end_string="%>",
        variable_start_string="<<",
        variable_end_string=">>",
        comment_start_string="<#",
        comment_end_string="#>",
        autoescape=True,  # so that what a macro returns is not escaped again
        finalize=finalize,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        undefined=StrictUndefined,
    )
    environment.filters["base64"] = lambda data: b64encode(data).decode()
    return environment


def page(document: Document, pictures: Sequence[Picture], suffix: str) -> str:
    template = _environment(suffix, document.transcribed).get_template(f"report.{suffix}.jinja")
    return template.render(report=document, pictures=pictures, meanings=_MEANINGS, notation=_NOTATION)
