"""Text stays text, in Markdown and in LaTeX."""

import re
import unicodedata

from emproof.render.formulas.signs import TEX_SIGNS

_MARKDOWN_ENTITIES = {"<": "&lt;", ">": "&gt;", "&": "&amp;"}
# An underscore within a word marks nothing. The last alternatives would start a list or a rule.
_MARKDOWN_MARKS = re.compile(r"[\\`*\[\]$#|~<>&]|(?<![^\W_])_|_(?![^\W_])|^[-+=]|(?<=\d)[.)](?= |$)")
_LIST_NUMBER = re.compile(r"\d+")

_TEX_MARKS = {
    **{char: f"\\{char}" for char in "#$%&_{}"},
    **{char: f"{{{char}}}" for char in "[]"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\textquotedbl{}",
    "`": r"\textasciigrave{}",
}
_TEX_SCRIPTS = {"<super>": r"\textsuperscript", "<sub>": r"\textsubscript"}
_TEX_ACCENTS = {"\u0302": "hat", "\u0303": "tilde", "\u0304": "bar", "\u0307": "dot", "\u20d7": "vec"}
_CHARACTER = re.compile(f".[{''.join(_TEX_ACCENTS)}]?")
_LIGATURE = re.compile(r"([-',])(?=\1)")
_UNBROKEN_CHARACTERS = 24


def markdown_text(text: str, *, starts_line: bool = True) -> str:
    def escaped(match: re.Match[str]) -> str:
        is_prose = match[0] in ".)" and not _LIST_NUMBER.fullmatch(match.string, 0, match.start())
        is_prose |= match[0] in "-+=.)" and not starts_line
        return match[0] if is_prose else _MARKDOWN_ENTITIES.get(match[0], f"\\{match[0]}")

    return _MARKDOWN_MARKS.sub(escaped, " ".join(text.split()))


def with_outer_blanks(text: str, escaped: str) -> str:
    """The escaped text, with a blank at each end at which the text had some."""
    before, after = (" " if end.isspace() else "" for end in (text[:1], text[-1:]))
    return before + escaped + after if escaped else before


def latex_text(text: str) -> str:
    """A long word, such as a formula in plain text, may break anywhere."""
    words = map(_CHARACTER.findall, unicodedata.normalize("NFC", text).split())
    joined = (
        (r"\brk{}" if len(word) > _UNBROKEN_CHARACTERS else "").join(map(_latex_character, word)) for word in words
    )
    return _LIGATURE.sub(r"\1{}", " ".join(joined))


def _latex_character(char: str) -> str:
    if accent := char[1:]:
        return rf"\ensuremath{{\{_TEX_ACCENTS[accent]}{{\text{{{_latex_character(char[0])}}}}}}}"
    if char.isascii():
        return _TEX_MARKS.get(char, char)
    if char in TEX_SIGNS:
        return rf"\ensuremath{{{{{TEX_SIGNS[char]}}}}}"
    if command := _TEX_SCRIPTS.get(unicodedata.decomposition(char).partition(" ")[0]):
        return f"{command}{{{latex_text(unicodedata.normalize('NFKD', char))}}}"
    return rf"\uni{{{char}}}{{{ord(char):04X}}}"  # the template defines it
