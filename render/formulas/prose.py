"""Text with formulas between dollar signs. Only plain mathematics is typeset; all else stays text, as it is written."""

import re
from functools import cache

from emproof.render.formulas.boxes import Box
from emproof.render.formulas.formula import Formula
from emproof.render.formulas.printed import printed_mathml
from emproof.render.formulas.signs import TEX_SIGNS

# As in pandoc, so that "$5 and $6" is no formula.
_FORMULA = re.compile(r"(?<![\\$])\$(?=[^\s$])([^$]{1,500})(?<=[^\s\\])\$(?![\d$])")
_COMMAND = re.compile(r"\\(?:[A-Za-z]+|.?)")
_OPERANDS = {
    **dict.fromkeys(r"\frac \tfrac \dfrac \binom".split(), 2),
    **dict.fromkeys(r"^ _ \sqrt \hat \bar \tilde \vec \dot \ddot \overline \underline \boldsymbol".split(), 1),
    **dict.fromkeys(r"\mathrm \mathit \mathbf \mathbb \mathcal \text \operatorname".split(), 1),
}
_SIGNS = {
    *(command for command in TEX_SIGNS.values() if _COMMAND.fullmatch(command)),
    *r"\sin \cos \tan \cot \sec \csc \arcsin \arccos \arctan \sinh \cosh \tanh \coth \exp \ln \log \arg \det".split(),
    *r"\lim \min \max \leq \geq \neq \rightarrow \mapsto \dots \ldots \prime \dagger \mid \top \bmod \iiint".split(),
    *r"\left \right \lvert \rvert \lfloor \rfloor \lceil \rceil \quad \qquad \, \; \: \! \% \{ \} \|".split(),
    "\\ ",
}
_LETTERS = [re.escape(command) for sign, command in TEX_SIGNS.items() if sign.isalpha()]
_TOKEN = re.compile(rf"{_COMMAND.pattern}|\S")
_OPERAND = re.compile(
    "|".join([r"group|[A-Za-z0-9*+-]|\\(?:infty|circ|prime|dagger|ast|pm|perp|parallel|top|ell)", *_LETTERS])
)
_DELIMITER = re.compile(r"[][()|./]|\\(?:[{}|]|[lr](?:vert|angle|floor|ceil)|Vert)")
_SPLIT_PRIMES = re.compile(r"'\s+['^]")
_WORDS = re.compile(r"\\text\s*\{[A-Za-z0-9 ,.'()-]*\}")


def prose(text: str) -> list[str | Formula]:
    text = " ".join(text.split())
    parts: list[str | Formula] = []
    start = 0
    for match in _FORMULA.finditer(text):
        if formula := _typeset(match[1]):
            parts += [text[start : match.start()], formula]
            start = match.end()
    return [part for part in (*parts, text[start:]) if part]


def plain(text: str) -> str:
    """The text for a terminal, with its formulas in Unicode."""
    return "".join(part if isinstance(part, str) else _in_unicode(part.text) for part in prose(text))


@cache
def _in_unicode(latex: str) -> str:
    from pylatexenc.latex2text import LatexNodes2Text

    bracketed = re.sub(r"([_^])\{([^{}]*[-+/ ][^{}]*)\}", r"\1(\2)", latex)
    return " ".join(LatexNodes2Text().latex_to_text(f"${bracketed}$").split())


@cache
def _typeset(latex: str) -> Formula | None:
    tex = "".join(f"{TEX_SIGNS[char]} " if char in TEX_SIGNS else char for char in latex).strip()
    if not (_is_plain_mathematics(tex) and (mathml := printed_mathml(tex))):
        return None
    tex = re.sub(r"\\operatorname\s*(\{[^{}]*\})", r"\\mathop{\\mathrm\1}\\nolimits", tex)  # GitHub bars that command
    return Formula(latex, (Box(tex, re.sub(r"</?math[^>]*>", "", mathml), len(latex)),))


def _is_plain_mathematics(tex: str) -> bool:
    """Whether it holds no command that could read a file or define a macro, and nothing that would stop TeX."""
    tokens = _TOKEN.findall(_WORDS.sub(r"\\mathrm{x}", tex))
    known = (each in _SIGNS or each in _OPERANDS if each[0] == "\\" else each not in '#%&`"~' for each in tokens)
    if not (tex.isascii() and tex.isprintable() and all(known)) or r"\text" in tokens or _SPLIT_PRIMES.search(tex):
        return False
    groups: list[list[str]] = [[]]
    for token in tokens:
        if token in ("{", r"\left"):
            groups.append([token])
        elif token in ("}", r"\right"):
            if groups[-1][:1] != ["{" if token == "}" else r"\left"] or not _has_its_operands(groups.pop()):
                return False
            groups[-1].append("group" if token == "}" else token)
        else:
            groups[-1].append(token)
    return len(groups) == 1 and _has_its_operands(groups[0])


def _has_its_operands(tokens: list[str]) -> bool:
    """Whether each command of one group has its operands, and each base at most one script of each kind."""
    scripts, rest = "", iter(tokens)
    for token in rest:
        wanted = _DELIMITER if token in (r"\left", r"\right") else _OPERAND
        for _ in range(1 if wanted is _DELIMITER else _OPERANDS.get(token, 0)):
            operand = next(rest, "")
            is_font = token in ("^", "_") and operand.startswith(r"\math")
            if not wanted.fullmatch(next(rest, "") if is_font else operand):
                return False
        scripts = scripts + token if token in ("^", "_", "'") else ""
        if not re.fullmatch(r"_?'*\^?|'*\^?_", scripts):
            return False
    return True
