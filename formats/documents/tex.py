"""LaTeX sources: their displays, comments and prose, through macros and included files."""

import re
import warnings
from bisect import bisect_right
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from emproof.formats.decoding import read_text
from emproof.formats.documents.macros import DEFINERS, Macros, Stream, Unclosed, joined, written_out
from emproof.verify.documents.records import Comment, Display, Item, Place, Prose
from emproof.verify.errors import InputError

MAX_CHARACTERS = 20_000_000  # of a document with all that it includes
MAX_INCLUDED = 2000
MAX_INCLUSION_DEPTH = 30
_MAX_FOLLOWED_MACROS = 200

DISPLAYS = "equation|displaymath|align|alignat|flalign|gather|multline|eqnarray|IEEEeqnarray|dmath"
COMMENT = re.compile(r"\s*emproof\s*:(.*)", re.IGNORECASE | re.DOTALL)
_DISPLAY = re.compile(rf"\\begin\{{(?:{DISPLAYS})\*?\}}")
_VERBATIM = re.compile(r"\\begin\{(?:[Vv]erbatim|lstlisting|minted|comment|filecontents|tikzpicture|alltt)\*?\}")
_INCLUDING = ("\\input", "\\include", "\\subfile", "\\import", "\\subimport")
_STRUCTURAL = frozenset({"\\begin", "\\end", "\\[", "\\]", "$", *_INCLUDING, *DEFINERS})
_NO_CONDITIONAL = ("\\iff", "\\ifthenelse", "\\ifdef", "\\ifdefempty", "\\iftoggle", "\\ifbool")
_PHYSICS = r"""
\newcommand{\abs}[1]{\left|#1\right|} \newcommand{\norm}[1]{\left\|#1\right\|} \newcommand{\dd}{\mathrm{d}}
\newcommand{\cross}{\times} \newcommand{\vdot}{\cdot} \newcommand{\curl}{\nabla\times} \newcommand{\grad}{\nabla}
\newcommand{\div}{\nabla\cdot} \newcommand{\laplacian}{\nabla^2} \newcommand{\va}[1]{\vec{#1}}
"""
_DERIVATIVES = {"\\dv": "\\mathrm{d}", "\\pdv": "\\partial "}


class Lines:
    """Finds the line of an offset in a text."""

    def __init__(self, text: str) -> None:
        self.starts = [0, *(match.end() for match in re.finditer("\n", text))]

    def at(self, offset: int) -> int:
        return bisect_right(self.starts, offset)


def tex_items(path: Path) -> list[Item]:
    source = _Source(path)
    source.read(path)
    return source.items


@dataclass
class _Source:
    top: Path
    items: list[Item] = field(default_factory=list)
    macros: Macros = field(default_factory=Macros)
    flags: dict[str, bool] = field(default_factory=lambda: {"\\iffalse": False, "\\iftrue": True, "\\ifmmode": True})
    open_files: list[Path] = field(default_factory=list)
    size: int = 0
    included: int = 0

    def read(self, path: Path) -> None:
        text = read_text(path, max_characters=MAX_CHARACTERS)
        self.size += len(text)
        if self.size > MAX_CHARACTERS:
            raise InputError(f"{path}: with this, the document is past the limit of {MAX_CHARACTERS} characters")
        self.open_files.append(path.resolve())
        _File(self, path, Stream(text, self.macros), Lines(text)).read()
        self.open_files.pop()

    def include(self, name: str, suffix: str, beside: Path, place: Place) -> None:
        """TeX looks from the main file's folder. Links are followed before the folder is compared."""
        folder = self.top.parent
        for path in (base / (name + end) for base in (folder, beside.parent) for end in (suffix, "")):
            try:
                real = path.resolve()
                is_inside = real.is_relative_to(folder.resolve())
                is_found = is_inside and real.is_file()
            except (OSError, RuntimeError, ValueError):
                continue
            if is_found:
                self._enter(path, place)
                return
            if not is_inside and suffix != ".sty":
                raise InputError(f"{place}: {name} lies outside the document's folder, and is not read")
        if suffix != ".sty":
            warnings.warn(f"{place}: there is no file {name!r}, so its formulas are not checked", stacklevel=1)

    def _enter(self, path: Path, place: Place) -> None:
        self.included += 1
        if path.resolve() in self.open_files:
            raise InputError(f"{place}: {path} includes itself")
        if len(self.open_files) > MAX_INCLUSION_DEPTH or self.included > MAX_INCLUDED:
            raise InputError(f"{place}: past the limit of {MAX_INCLUDED} included files, {MAX_INCLUSION_DEPTH} deep")
        self.read(path)


@dataclass
class _File:
    source: _Source
    path: Path
    stream: Stream
    lines: Lines
    words: list[str] = field(default_factory=list)
    inline: list[str] = field(default_factory=list)
    conditionals: list[bool] = field(default_factory=list)
    """For each open conditional, whether its truth is known, so that its other branch is skipped."""

    @property
    def place(self) -> Place:
        return Place(str(self.path), self.lines.at(self.stream.start))

    def read(self) -> None:
        while (token := self.stream.raw()) not in ("", "\\endinput"):
            place = self.place if token[0] in "\\$" else None
            try:
                with suppress(Unclosed):
                    if (token := self.stream.command(token)) == "\\end{document}":
                        break
                    self.take(token)
            except InputError as error:
                is_placed = re.match(r".*?(:\d+|, line \d+|\.\w+): ", str(error))
                raise error if is_placed else InputError(f"{place}: {error}") from None
        self.flush()

    def flush(self) -> None:
        self.source.items.append(Prose("".join(self.words), tuple(self.inline)))
        self.words, self.inline = [], []

    def take(self, token: str) -> None:
        stream = self.stream
        if token[0] not in "\\$%":
            self.words.append(token)
        elif self.take_anywhere(token):
            pass
        elif stream.is_macro(token) and self.is_structural(token, set()):
            stream.expand(token)
        elif _DISPLAY.fullmatch(token) or token == "\\[":
            self.display(token, "\\]" if token == "\\[" else token.replace("begin", "end", 1))
        elif token in ("$", "\\("):
            self.dollar(token)
        elif token in _INCLUDING or token == "\\usepackage":
            self.include(token)
        elif _VERBATIM.fullmatch(token):
            self.jump(token.replace("begin", "end", 1))
        elif token in ("\\verb", "\\lstinline", "\\url", "\\href"):
            stream.at += stream.text.startswith("*", stream.at)
            fence, stream.at = stream.text[stream.at : stream.at + 1], stream.at + 1
            self.jump("}" if fence == "{" else fence, stream.text.find("\n", stream.at))

    def take_anywhere(self, token: str) -> bool:
        """Handles a comment, a definition or a conditional, in prose or in a formula. False for any other token."""
        flags = self.source.flags
        if token[0] == "%":
            if comment := COMMENT.fullmatch(token.lstrip("%")):
                self.source.items.append(Comment(self.place, comment[1].partition(" % ")[0]))
        elif token in DEFINERS:
            self.stream.define(token)
        elif token == "\\newif":
            flags[self.stream.nonblank()] = False
        elif (flag := re.fullmatch(r"\\(\w+)(true|false)", token)) and f"\\if{flag[1]}" in flags:
            flags[f"\\if{flag[1]}"] = flag[2] == "true"
        elif token in flags:
            if flags[token] or self.skip_branch("\\else") == "\\else":
                self.conditionals.append(True)
        elif token == "\\fi" and self.conditionals:
            self.conditionals.pop()
        elif token == "\\else" and self.conditionals:
            if self.conditionals[-1]:
                self.skip_branch("\\fi")
                self.conditionals.pop()
        else:
            if _is_conditional(token):
                self.conditionals.append(False)
            return False
        return True

    def skip_branch(self, end: str) -> str:
        depth = 0
        while (token := self.stream.raw()) and (depth or token not in (end, "\\fi")):
            depth += _is_conditional(token) - (token == "\\fi")
        return token

    def is_structural(self, name: str, seen: set[str]) -> bool:
        """Whether a macro leads to a display, an environment, a file or a definition.

        In prose only such macros are expanded, since others may loop through conditionals that we cannot decide.
        """
        seen.add(name)
        table = self.source.macros.table
        if len(seen) > _MAX_FOLLOWED_MACROS:
            return False
        return any(
            token in _STRUCTURAL or (token in table and token not in seen and self.is_structural(token, seen))
            for token in table[name].body
        )

    def jump(self, end: str, limit: int = -1) -> None:
        """Moves past the next `end` in the raw text, if there is one before the offset `limit`."""
        found = self.stream.text.find(end, self.stream.at, limit if limit >= 0 else len(self.stream.text))
        self.stream.at = found + len(end) if found >= 0 else self.stream.at

    def include(self, command: str) -> None:
        stream, place = self.stream, self.place
        stream.optional()
        if stream.skip("{"):
            name = written_out(joined(list(stream.until("}"))), stream.macros).strip()
        else:
            name = "".join(iter(lambda: "" if (token := stream.raw()).isspace() else token, ""))
        name = f"{name.rstrip('/')}/{stream.word()}" if command.endswith("import") else name
        self.flush()
        if command != "\\usepackage":
            self.source.include(name.strip('"'), ".tex", self.path, place)
            return
        for package in map(str.strip, name.split(",")):
            if package == "physics":
                written_out(_PHYSICS, stream.macros)
            self.source.include(package, ".sty", self.path, place)

    def dollar(self, token: str) -> None:
        following = self.stream.raw()
        if token == following:
            self.display("$$", "$$")
            return
        self.stream.push(following)
        self.inline.append(self.formula("$" if token == "$" else "\\)"))
        self.words.append(" $$ ")

    def display(self, opening: str, end: str) -> None:
        self.flush()
        place, start, latex, fault = self.place, self.stream.start - (opening == "$$"), "", ""
        if opening.startswith("\\begin"):
            start = self.stream.text.rfind("\\", 0, self.stream.start + 1)
        try:
            latex = self.formula(end)
        except Unclosed as error:
            fault = str(error)
        latex = f"{opening}{latex}{end}" if opening.startswith("\\begin") else latex
        printed = self.stream.text[start : self.stream.at][: 10 * len(latex) + 2000]
        self.source.items.append(Display(place, printed, latex, fault=fault))

    def formula(self, end: str) -> str:
        """The formula up to `end`. It stops with its paragraph, so that one missing `$` does not swallow the rest."""
        stream, tokens, depth = self.stream, list[str](), 0
        while token := stream.command(stream.raw()):
            if token == end[0] == "$" and depth <= 0:
                if end == "$" or stream.skip("$"):
                    return joined(tokens)
                break
            if token == end:
                return joined(tokens)
            is_break = token.isspace() and token.count("\n") > 1 and not end.startswith("\\end")
            if is_break or token == "\\end{document}" or _DISPLAY.fullmatch(token):
                stream.push(token)
                break
            depth += (token == "{") - (token == "}")
            if stream.is_macro(token):
                stream.expand(token)
            elif token in _DERIVATIVES:
                self.derivative(_DERIVATIVES[token])
            elif token[0] not in "\\%" or not self.take_anywhere(token):
                tokens.append(token)
        raise Unclosed(f"{end} is missing")

    def derivative(self, sign: str) -> None:
        """`\\dv[2]{f}{x}` and `\\dv{x}` of the package physics."""
        stream = self.stream
        order = stream.optional()
        power = ("^", "{", *order, "}") if order else ()
        first = stream.argument()
        top, bottom = (first, stream.until("}")) if stream.skip("{") else ((), first)
        more = (sign, *stream.until("}")) if top and stream.skip("{") else ()
        stream.push(
            "\\frac", "{", sign, *(("^", "2") if more else power), *top, "}", "{", sign, *bottom, *power, *more, "}"
        )


def _is_conditional(token: str) -> bool:
    return token.startswith("\\if") and token not in _NO_CONDITIONAL
