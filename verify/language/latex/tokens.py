"""From the text of a formula to tokens, nested as TeX nests them. What prints nothing is dropped here."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from emproof.verify.errors import InputError
from emproof.verify.language.latex import signs

MAX_CHARACTERS = 50_000
MAX_NESTING = 50

EVALUATED = "\\left."
"""The token that holds f of `\\left. f \\right|_{x=0}`. The bar follows it."""

_TOKEN = re.compile(
    r"%[^\n]*|\\(?:begin|end)\s*\{[A-Za-z*]+\}|\\(?:operatorname|tag|hspace)\*|\\[A-Za-z]+"
    r"|\\\\\*?(?:\[\s*-?[\d.]+\s*[a-z]{2}\s*\])?|\\.|:=|=:|<<|>>|<=|>=|\.\.\.|\xa0|\S",
    re.DOTALL,
)
_BRACED_SIGNS = (*signs.OPERATORS, *signs.RELATIONS, *signs.REGIMES, ",")
_WIDE_GAP = 3  # thin spaces in a row
_RAISED = dict(zip("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789", strict=True))
_SIDED_BARS = {"\\lvert": "open", "\\lVert": "open", "\\rvert": "close", "\\rVert": "close"}
_WITH_COLUMNS = ("array", "alignat", "alignedat", "IEEEeqnarray")


class Unreadable(InputError):
    """`place` counts characters. `assumption` is one under which the formula could be read."""

    def __init__(self, cause: str, place: int = 0, assumption: str = "") -> None:
        super().__init__(cause)
        self.place, self.assumption = place, assumption


@dataclass(frozen=True)
class Token:
    text: str
    """A character or a command; "{" for a group, and "\\begin" for an environment."""
    place: int
    items: tuple["Token", ...] = ()
    """The content of a group, an environment or a command of one argument. A command of more has a group for each."""
    source: str = ""
    """The name of an environment, or the content of a command as it is typed."""
    spaced: bool = False
    """A printed space stands before it."""
    role: str = ""
    """Of a delimiter that says so, whether it is to "open" or to "close"."""

    @property
    def word(self) -> str:
        """The letters of upright text, or the name of a command."""
        if self.text in ("\\mathrm", "\\mathit"):
            return " ".join(re.sub(r"\\[,;:! ]|~|\\q?quad", " ", self.source).replace("\\_", "_").split())
        return self.text[1:] if self.text[0] == "\\" and not self.items else ""

    @property
    def content(self) -> tuple["Token", ...]:
        """The tokens that it gives as an argument: those of a group, or else itself."""
        return self.items if self.text == "{" else (self,)


Tokens = Sequence[Token]


def flattened(tokens: Tokens) -> Iterator[Token]:
    for token in tokens:
        yield token
        yield from flattened(token.items)


def tokenize(text: str) -> tuple[Token, ...]:
    if len(text) > MAX_CHARACTERS:
        raise Unreadable(f"{len(text)} characters are past the limit of {MAX_CHARACTERS}")
    return _Nester(text).until("", 0)


class _Nester:
    def __init__(self, text: str) -> None:
        self.text, self.depth = text, 0
        found = [(match[0], match.start()) for match in _TOKEN.finditer(text) if match[0][0] != "%"]
        self.rest = found[::-1]

    def peek(self) -> str:
        return self.rest[-1][0] if self.rest else ""

    @property
    def place(self) -> int:
        return self.rest[-1][1] if self.rest else len(self.text)

    def until(self, end: str, start: int) -> tuple[Token, ...]:
        """Read the tokens up to `end`, and that too. `start` is the place of what it closes."""
        tokens: list[Token] = []
        spaces = 0
        while (ahead := re.sub(r"^(\\end)\s+", r"\1", self.peek())) != end:
            if not ahead:
                raise Unreadable("this is never closed", start)
            if ahead in signs.SPACES or (ahead[0] == "\\" and ahead[1:].isspace()):
                self.rest.pop()
                if (spaces := spaces + 1) == _WIDE_GAP:
                    tokens.append(Token("\\quad", self.place))
            elif fresh := self.next():
                tokens += (replace(fresh[0], spaced=True) if spaces else fresh[0], *fresh[1:])
                spaces = 0
        self.rest[-1:] = []
        return self.with_infix(self.with_switches(self.with_evaluations(tokens)))

    def with_evaluations(self, tokens: list[Token]) -> list[Token]:
        """Nest what stands between `\\left.` and a bar with limits. Other empty delimiters are dropped."""
        found: list[Token] = []
        opened: list[tuple[int, Token]] = []  # each open delimiter, with the length of `found` at it
        spaced = False
        for index, token in enumerate(tokens):
            if token.role == "open":
                opened.append((len(found), token))
            elif token.role == "close" and opened:
                start, opening = opened.pop()
                inside, after = found[start:], [each.text for each in tokens[index + 1 : index + 4]]
                is_one_line = inside and not any(each.text in ("\\\\", "&") for each in inside)
                has_limits = after[:1] == ["_"] or after[::2] == ["^", "_"]
                if (opening.text, token.text) == (".", "|") and has_limits and is_one_line:
                    if sum(each.text == EVALUATED for each in flattened(inside)) >= MAX_NESTING:
                        raise Unreadable(f"brackets are nested past the limit of {MAX_NESTING}", opening.place)
                    found[start:] = [Token(EVALUATED, opening.place, self.with_infix(inside), spaced=inside[0].spaced)]
            if token.text == "." and token.role:
                spaced |= token.spaced
            else:
                found.append(replace(token, spaced=True) if spaced else token)
                spaced = False
        return found

    def with_switches(self, tokens: list[Token]) -> list[Token]:
        """`\\rm` reaches to the end of its group."""
        for index in reversed(range(len(tokens))):
            if (switch := tokens[index]).text in signs.SWITCHES:
                inside = tuple(tokens[index + 1 :])
                if sum(token.text in signs.STYLES for token in flattened(inside)) > MAX_NESTING:
                    raise Unreadable(f"fonts are nested past the limit of {MAX_NESTING}", switch.place)
                source = "".join(token.text for token in inside)
                tokens[index:] = [replace(switch, text=signs.SWITCHES[switch.text], items=inside, source=source)]
        return tokens

    def with_infix(self, tokens: list[Token]) -> tuple[Token, ...]:
        """`a \\over b` becomes `\\frac{a}{b}`."""
        bars = [index for index, token in enumerate(tokens) if token.text in signs.INFIX]
        if not bars:
            return tuple(tokens)
        bar = tokens[bars[-1]]
        if len(bars) > 1:
            raise Unreadable(f"a second {bar.text} in one group is ambiguous: (a/b)/c or a/(b/c)", bar.place)
        halves = (Token("{", bar.place, tuple(half)) for half in (tokens[: bars[0]], tokens[bars[0] + 1 :]))
        return (Token(signs.INFIX[bar.text], bar.place, tuple(halves)),)

    def next(self) -> tuple[Token, ...]:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise Unreadable(f"groups are nested past the limit of {MAX_NESTING}", self.place)
        tokens = self.read(*self.rest.pop())
        self.depth -= 1
        return tokens

    def argument(self, command: str, place: int) -> Token:
        """Read one argument of a command, as a group with its source."""
        start = self.place
        if self.peek() in ("", "}", "^", "_", "&"):
            raise Unreadable(f"{command} lacks an argument", place)
        items = tuple(item for token in self.next() for item in token.content)
        source = self.text[start : self.place].strip()
        return Token("{", start, items, source[1 : source.rfind("}")] if source[:1] == "{" else source)

    def read(self, typed: str, place: int) -> tuple[Token, ...]:
        unstarred = typed.removesuffix("*") if typed[1:2].isalpha() else typed
        text = "\\\\" if typed.startswith("\\\\") else signs.SAME.get(unstarred, unstarred)
        if text == "{":
            return (self.group(place),)
        if re.match(r"\\begin\b", text):
            return (self.environment(text.partition("{")[2][:-1], place),)
        if text == "}" or re.match(r"\\end\b", text):
            raise Unreadable(f"this {text} closes nothing", place)
        if text in signs.SIZES:
            return self.delimiter(text, place)
        if text in signs.ARITY:
            return self.command(text, place)
        if text in _RAISED:
            return Token("^", place), Token(_RAISED[text], place)
        decoration = self.decoration(text, place)
        return (Token(text, place, role=_SIDED_BARS.get(typed, "")),) if decoration is None else decoration

    def group(self, place: int) -> Token:
        """Braces around one sign only change its spacing. Between digits, a braced comma is a sign of its own."""
        items = self.until("}", place)
        if len(items) != 1 or items[0].text not in _BRACED_SIGNS:
            return Token("{", place, items)
        is_in_number = items[0].text == "," and self.text[place - 1 : place].isdigit() and self.peek().isdigit()
        return Token("{,}", place) if is_in_number else items[0]

    def decoration(self, text: str, place: int) -> tuple[Token, ...] | None:
        """The tokens that replace a command that only adorns its argument. None for any other command."""
        if text in signs.SILENT:
            return ()
        if text in signs.SILENT_WITH_ARGUMENT or text == "\\hspace":
            self.argument(text, place)
            return (Token("\\quad", place),) if text == "\\hspace" else ()
        if text in ("\\textcolor", "\\stackrel", "\\overset", "\\underset"):
            caption, inside = self.argument(text, place), self.argument(text, place)
            is_relation = len(inside.items) == 1 and inside.items[0].text in signs.RELATIONS
            if text != "\\textcolor" and (not is_relation or caption.source.strip() in ("!", "?")):
                raise Unreadable(f"what {text} means here cannot be told", place)
            return inside.items if is_relation else (inside,)
        if text not in signs.TRANSPARENT and text not in signs.CAPTIONED:
            return None
        inside = self.argument(text, place)
        if text in signs.CAPTIONED:
            if self.peek() in ("_", "^"):
                self.argument(self.rest.pop()[0], place)
            return Token("(", place), *inside.items, Token(")", place)
        if text == "\\num":
            return (replace(inside, text="\\SI", items=(inside, Token("{", place))),)
        return inside.items

    def environment(self, name: str, place: int) -> Token:
        if name.rstrip("*") in _WITH_COLUMNS and self.peek() == "{":
            self.argument(name, place)
        return Token("\\begin", place, self.until(f"\\end{{{name}}}", place), name.rstrip("*"))

    def delimiter(self, size: str, place: int) -> tuple[Token, ...]:
        sign = self.argument(size, place).items
        if len(sign) != 1:
            raise Unreadable(f"{size} lacks its bracket", place)
        role = signs.SIZES[size] or sign[0].role
        return (replace(sign[0], role=role),) if role or sign[0].text != "." else ()

    def command(self, text: str, place: int) -> tuple[Token, ...]:
        if text == "\\sqrt" and self.peek() == "[":
            degree = Token("{", place, self.until("]", self.rest.pop()[1]))
            return (Token("\\root", place, (degree, self.argument(text, place))),)
        if signs.ARITY[text] == 2:
            return (Token(text, place, (self.argument(text, place), self.argument(text, place))),)
        inside = self.argument(text, place)
        if text == "\\mathrm" and "$" in inside.source:
            return tuple(_with_inner_math(inside))
        if text == "\\mathrm" and not inside.source.strip(" ~"):
            return ()
        if text == "\\mathrm" and inside.source.strip() in (".", ",", ";"):
            return inside.items
        return (Token(text, place, inside.items, inside.source),)


def _with_inner_math(text: Token) -> Iterator[Token]:
    """`\\text{for $x > 0$}`."""
    runs: list[list[Token]] = [[]]
    for token in text.items:
        if token.text == "$":
            runs.append([])
        else:
            runs[-1].append(token)
    for index, (run, source) in enumerate(zip(runs, text.source.split("$"), strict=False)):
        yield from run if index % 2 or not run else [Token("\\mathrm", run[0].place, tuple(run), source)]
