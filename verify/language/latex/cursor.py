"""A position in a sequence of tokens, and the reading of subscripts, superscripts and primes."""

import re
from dataclasses import dataclass
from typing import NoReturn

from emproof.verify.language.latex import signs
from emproof.verify.language.latex.tokens import Token, Tokens, Unreadable


@dataclass(frozen=True)
class Scripts:
    low: Tokens | None = None
    high: Tokens | None = None
    primes: int = 0
    starred: bool = False

    def __bool__(self) -> bool:
        return self.low is not None or self.high is not None or self.primes > 0 or self.starred

    @property
    def has_bracketed_high(self) -> bool:
        """Whether the superscript is in round brackets, as in `H_n^{(2)}` or `f^{(n)}`."""
        return bool(re.fullmatch(r"\(.+\)", typed(self.high or ())))


def typed(tokens: Tokens) -> str:
    """The text of the tokens without groups and upright fonts, to compare with a fixed spelling."""
    return "".join(typed(token.items) if token.text in ("{", "\\mathrm") else token.text for token in tokens)


def is_digit(token: Token) -> bool:
    return len(token.text) == 1 and token.text in "0123456789"


def _without_marks(script: Tokens) -> tuple[Tokens, list[str]]:
    """A superscript without the primes and stars that belong to its base, and those. The one in `e^{kz'}` stays."""
    marks: list[str] = []
    while script and typed(script[:1]) in ("\\prime", "'", "*"):
        marks, script = [*marks, typed(script[:1])], script[1:]
    while len(script) > 1 and script[-2].text not in ("^", "_") and typed(script[-1:]) in ("\\prime", "'", "*"):
        if typed(script[-1:]) == "'" and script[-2].text != ")":
            break
        marks, script = [*marks, typed(script[-1:])], script[:-1]
    return script, marks


class Cursor:
    def __init__(self, tokens: Tokens, place: int = 0) -> None:
        self.tokens, self.at = tokens, 0
        self.end = Token("the end", tokens[-1].place if tokens else place)

    def peek(self, ahead: int = 0) -> Token:
        return self.tokens[self.at + ahead] if self.at + ahead < len(self.tokens) else self.end

    def take(self) -> Token:
        token = self.peek()
        self.at += 1
        return token

    def skip(self, *texts: str) -> bool:
        found = self.peek().text in texts
        self.at += found
        return found

    @property
    def is_done(self) -> bool:
        return self.at >= len(self.tokens)

    def refuse(self, cause: str, assumption: str = "") -> NoReturn:
        raise Unreadable(cause, self.peek().place, assumption)

    def scripts(self) -> Scripts:
        found: dict[str, Tokens] = {}
        primes, starred = 0, False
        while True:
            if self.peek().text == "{" and not self.peek().items and self.peek(1).text in ("^", "_", "'"):
                self.take()
            if self.skip("'"):
                primes += 1
            elif self.peek().text in ("^", "_"):
                sign, script = self.take().text, self._script()
                if sign == "_":
                    script = [Token(",", token.place) if token.text == "{,}" else token for token in script]
                else:
                    script, marks = _without_marks(script)
                    primes, starred = primes + len(marks) - marks.count("*"), starred ^ (marks.count("*") % 2 == 1)
                if script and found.setdefault(sign, script) is not script:
                    self.refuse(f"a second {sign} on one symbol needs braces")
            else:
                return Scripts(found.get("_"), found.get("^"), primes, starred)

    def _script(self) -> Tokens:
        if self.is_done or self.peek().text in ("^", "_"):
            self.refuse("a script is missing")
        script = self.take()
        if is_digit(script) and is_digit(self.peek()) and self.peek().place == script.place + 1:
            digits = script.text + self.peek().text
            self.refuse(f"this is ambiguous: TeX takes only the {script.text} as the script; write {{{digits}}}")
        return script.content

    def bracket_ahead(self) -> Tokens | None:
        """The content of the round bracket that follows at once, braced or not."""
        if not self.peek().content or self.peek().content[0].text != "(" or self.peek().spaced:
            return None
        tokens = self.peek().items if self.peek().text == "{" else self.tokens[self.at :]
        depth = 0
        for index, token in enumerate(tokens):
            depth += (token.text == "(") - (token.text == ")")
            if not depth:
                return tokens[1:index]
        return None


def depths(tokens: Tokens) -> list[int]:
    """How many brackets lie around each token. A bracket counts as inside itself."""
    found, depth = [], 0
    for token in tokens:
        depth += token.text in signs.CLOSING
        found.append(depth)
        depth = max(0, depth - (token.text in signs.CLOSING.values()))
    return found


def split(tokens: Tokens, *separators: str) -> list[list[Token]]:
    """Split at the separators that are outside all brackets."""
    parts: list[list[Token]] = [[]]
    for token, depth in zip(tokens, depths(tokens), strict=True):
        if token.text in separators and not depth:
            parts.append([])
        else:
            parts[-1].append(token)
    return parts
