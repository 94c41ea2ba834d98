"""Letters with their fonts, accents and scripts, and the names that they get in the plain language."""

import re
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from emproof.verify.language.latex import signs
from emproof.verify.language.latex.cursor import Cursor, Scripts, is_digit, split, typed
from emproof.verify.language.latex.tokens import Token, Tokens, Unreadable

_WORD = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
_IN_A_SCRIPT = {"+": "plus", "-": "minus", "/": "over", "\\infty": "inf", "\\perp": "perp", "\\bot": "perp"}
_IN_A_SCRIPT |= {"\\parallel": "par", "\\|": "par", "|": "par", "'": "prime", "\\prime": "prime", "\\to": "to"}
_IN_A_SCRIPT |= {"<": "less", ">": "greater", "\\max": "max", "\\min": "min", "*": "star", "\\circ": "o"}
_LABEL_SIGNS = ("+", "-", "\\perp", "\\parallel", "\\|", "\\max", "\\min")
_BETWEEN_PARTS = (",", "(", ")", ".", ";", "\\_")


@dataclass(frozen=True)
class Letter:
    stem: str
    accents: tuple[str, ...] = ()
    styles: frozenset[str] = frozenset()
    """What the name leaves out, unless the text has the same name without it: "vec", "phasor", "var" or "up"."""
    upright: bool = False
    scripts: Scripts = field(default_factory=Scripts)

    def name(self, label: str = "") -> str:
        """The name with the subscript, the primes, and a superscript that is a `label`."""
        low = script_name(self.scripts.low or ())
        return "_".join(filter(None, (self.stem, *self.accents, low, label, *["prime"] * self.scripts.primes)))

    @property
    def subscripted_name(self) -> str:
        """The name with the subscript alone."""
        return self.with_scripts(primes=0).name()

    @property
    def is_bold(self) -> bool:
        return "vec" in self.styles

    @property
    def bare(self) -> "Letter":
        return replace(self, scripts=Scripts())

    def with_scripts(self, **changes: Any) -> "Letter":
        if all(getattr(self.scripts, key) == value for key, value in changes.items()):
            return self
        return replace(self, scripts=replace(self.scripts, **changes))


def script_name(tokens: Tokens) -> str:
    text = ""
    for token in tokens:
        if token.text in signs.STYLES:
            text += script_name(token.items)
        elif token.text in signs.ACCENTS:
            text += f"{script_name(token.items)}_{signs.ACCENTS[token.text]}"
        elif token.text.isascii() and token.text.isalnum():
            text += token.text
        elif token.text in signs.LETTERS or token.text in _IN_A_SCRIPT:
            text += f"_{signs.LETTERS.get(token.text) or _IN_A_SCRIPT[token.text]}_"
        elif token.text in _BETWEEN_PARTS or token.text == "_":
            text += "_"
        else:
            raise Unreadable(f"{token.text} cannot be part of a name", token.place)
    return "_".join(filter(None, text.split("_")))


def letter_of(token: Token) -> Letter | None:
    """The letter or word that the token is, whatever it is wrapped in. None for any other token."""
    if len(token.text) == 1 and token.text.isascii() and token.text.isalpha():
        return Letter(token.text)
    if token.text in signs.LETTERS:
        is_variant = token.text in signs.VARIANTS or token.text == "\\ell"
        return Letter(signs.LETTERS[token.text], styles=frozenset(["var"] if is_variant else []))
    if token.text in ("\\imath", "\\jmath"):
        return Letter(token.text[1], upright=True)
    if token.text in ("\\mathrm", "\\mathit") and _WORD.fullmatch(token.word):
        return Letter(token.word, upright=token.text == "\\mathrm")
    if not token.items or (token.text not in signs.STYLES and token.text not in signs.ACCENTS):
        return None
    inside = Cursor(token.items)
    if (letter := take_letter(inside)) is None or not inside.is_done:
        return None
    if signs.ACCENTS.get(token.text) == "bar" and letter.scripts.high and not certain_label(letter.scripts.high):
        return None  # the bar is that of a whole power
    if token.text in signs.ACCENTS:
        return replace(letter, accents=(*letter.accents, signs.ACCENTS[token.text]))
    styles = letter.styles.union(filter(None, [signs.STYLES[token.text]]))
    return replace(letter, styles=styles, upright=letter.upright or token.text == "\\mathrm")


def take_letter(cursor: Cursor) -> Letter | None:
    """Read a letter with its scripts. The cursor moves only if there is one."""
    start = cursor.at
    if (letter := letter_of(cursor.peek())) is None:
        return None
    cursor.take()
    inner, outer = letter.scripts, cursor.scripts()
    if inner.high and (outer.high or outer.starred):
        cursor.at = start
        return None
    low = [*inner.low, Token(",", 0), *outer.low] if inner.low and outer.low else inner.low or outer.low
    scripts = Scripts(low, inner.high or outer.high, inner.primes + outer.primes, inner.starred != outer.starred)
    return replace(letter, scripts=scripts)


def certain_label(high: Tokens | None) -> str:
    """The name of a superscript that cannot be a power: a sign, a word, or a bracket around one letter or digit."""
    text = typed(high or ())
    is_word = high is not None and len(high) == 1 and high[0].text == "\\mathrm" and high[0].word.isalpha()
    is_label = text in _LABEL_SIGNS or re.fullmatch(r"\((\w+|[-+])\)", text)
    return script_name(high or ()) if is_label or (is_word and text not in ("i", "j", "e")) else ""


def looks_like_arguments(inside: Tokens) -> bool:
    """Nobody puts a bracket around one letter or number for a product, nor a comma into it."""
    cursor = Cursor(inside[1:] if typed(inside[:1]) == "-" else inside)
    is_single = all(map(is_digit, cursor.tokens)) or (take_letter(cursor) is not None and cursor.is_done)
    return is_single or len(split(inside, ",", ";")) > 1


def is_d(token: Token) -> bool:
    return typed([token]) == "d"


def differential_ahead(cursor: Cursor) -> Tokens | None:
    """The tokens of the variable, if a differential follows. `\\mathrm{dx}` and `{dx}` are one token."""
    token = cursor.peek()
    if token.text in ("\\mathrm", "{") and len(token.items) > 1 and is_d(token.items[0]):
        inside = Cursor(token.items[1:])
        return inside.tokens if take_letter(inside) and inside.is_done and token.word != "dB" else None
    if not is_d(token) or letter_of(cursor.peek(1)) is None:
        return None
    if token.text == "d" and any(each.text == "\\mathrm" and is_d(each) for each in cursor.tokens[cursor.at :]):
        return None  # the differentials of this formula are upright
    if token.text == "d" and is_d(cursor.peek(1)) and letter_of(cursor.peek(2)) and not cursor.peek(2).spaced:
        return None  # a factor d before dx
    after = Cursor(cursor.tokens[cursor.at + 1 :])
    letter = take_letter(after)
    is_power = letter is not None and letter.stem == "e" and letter.scripts.high
    return None if is_power else after.tokens[: after.at]


def _styles(letter: Letter, label: str) -> frozenset[str]:
    return letter.styles | {"up"} if label else letter.styles


@dataclass
class Spellings:
    """How a whole text spells its symbols, so that two spellings of one name can stay apart."""

    styles: dict[str, set[frozenset[str]]] = field(default_factory=lambda: defaultdict(set))
    alone: set[str] = field(default_factory=set)
    """The names that stand somewhere without a bracket after them."""
    called: set[str] = field(default_factory=set)
    """Those that stand somewhere before what looks like arguments."""
    imaginary_units: set[str] = field(default_factory=set)
    """Which of i and j stand in an exponent of e."""
    has_ln: bool = False
    """Whether the text uses ln. A bare log may then be meant to the base 10."""
    has_symbol_omega: bool = False
    """Whether an Omega stands somewhere with neither a gap nor a digit before it, and so is no ohm."""

    def add(self, tokens: Tokens) -> None:
        cursor = Cursor(tokens)
        while not cursor.is_done:
            start = cursor.at
            self.has_ln |= cursor.peek().word == "ln"
            is_omega = [token.text for token in cursor.peek().content] == ["\\Omega"]
            if is_omega and not cursor.peek().spaced and cursor.peek(1).text != "_":
                self.has_symbol_omega |= not (start and is_digit(tokens[start - 1]))
            with suppress(Unreadable):
                if letter := take_letter(cursor):
                    self._add(letter, cursor.bracket_ahead())
                else:
                    self.add(cursor.take().items)
            cursor.at = max(cursor.at, start + 1)

    def _add(self, letter: Letter, bracket: Tokens | None) -> None:
        label, high = certain_label(letter.scripts.high), letter.scripts.high or ()
        name = letter.name(label)
        self.styles[name].add(_styles(letter, label))
        if bracket is None:
            self.alone.add(name)
        elif looks_like_arguments(bracket):
            self.called.add(name)
        if name == "e":
            self.imaginary_units.update(typed([token]) for token in high if typed([token]) in ("i", "j"))
        if not label:
            self.add(high)

    def name(self, letter: Letter, label: str, is_vector: Callable[[str], bool]) -> str:
        """The plainest spelling keeps the name, but for a declared vector the bold one does."""
        name, own = letter.name(label), _styles(letter, label)
        rivals = self.styles.get(name, set()) | {own}
        first = min(rivals, key=lambda styles: (("vec" in styles) != is_vector(name), len(styles), sorted(styles)))
        if own == first:
            return name
        if "var" in own - first:
            name = "ell" + name[1:] if letter.stem == "l" else f"var{name}"
        marks = sorted(own - first - {"var"}) if own - first else ["plain"]
        return "_".join([name, *marks])
