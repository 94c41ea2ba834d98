"""Runs of boxes between which a line may break, and the names and signs that every part of the layout uses."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from emproof.render.formulas import boxes
from emproof.render.formulas.boxes import Box, infix, letter, mark, number, row, scripts, word
from emproof.verify.language.vocabulary import GREEK

Flow = list[Box]  # a line may break between any two

PHONE_WIDTH = 34  # wider brackets and products may break
SUM, OPERATOR, PRODUCT, POWER, ATOM = range(5)
RELATIONS = {"<=": "≤", ">=": "≥", "!=": "≠", "~": "≈"}
CONSTANTS = {
    "pi": letter("π"),
    "I": word("i"),
    "E": word("e"),
    "oo": mark("∞"),
    "EulerGamma": scripts(letter("γ"), word("E")),
    **{
        name: scripts(letter(sign), number("0"))
        for name, sign in (
            ("speed_of_light", "c"),
            ("vacuum_permeability", "μ"),
            ("vacuum_permittivity", "ε"),
            ("vacuum_impedance", "Z"),
        )
    },
}

_RAISED = {"prime": Box(r"\prime ", '<mo lspace="0" rspace="0">′</mo>', 0.6), "plus": mark("+"), "minus": mark("−")}
_ACCENTS = {"hat": "^", "bar": "‾", "tilde": "~"}
_DIGITS_IN_A_PIECE = 30
_LETTERS = {name: sign for sign, name in reversed(GREEK.items())} | {"eps": "ε", "epsilon": "ϵ"}


@dataclass(frozen=True)
class Phrase:
    """A typeset expression."""

    flow: Flow
    precedence: int  # from SUM to ATOM


def name_box(name: str) -> Box:
    """`theta1` is θ with an index, and so is all that follows an underscore, but for marks such as `_prime`."""
    stem, *suffixes = filter(None, name.split("_"))
    indices = [suffix for suffix in suffixes if suffix not in (*_RAISED, *_ACCENTS, "vec")]
    if match := re.fullmatch(r"(\D+)(\d+)", stem):
        stem, indices = match[1], [match[2], *indices]
    low = row(*between(mark(","), [_index_box(index) for index in indices])) if indices else None
    base = boxes.bold(_LETTERS.get(stem, stem)) if "vec" in suffixes else _letters(stem, italic=True)
    for accent in (suffix for suffix in suffixes if suffix in _ACCENTS):
        base = boxes.hatted(base, accent, _ACCENTS[accent])
    high = [_RAISED[suffix] for suffix in suffixes if suffix in _RAISED]
    return scripts(base, low, row(*high) if high else None)


def _letters(text: str, *, italic: bool) -> Box:
    text = _LETTERS.get(text, text)
    return letter(text) if len(text) == 1 else word(text, italic=italic)


def _index_box(text: str) -> Box:
    parts = re.findall(r"\d+|\D+", text)
    return row(*(number(part) if part.isdigit() else _letters(part, italic=False) for part in parts))


def between(separator: Box, parts: Sequence[Box]) -> list[Box]:
    return [box for part in parts for box in (separator, part)][1:]


def glued(*parts: Flow | Box) -> Flow:
    """The parts one after the other, with no line break where they meet."""
    flow: Flow = []
    for part in parts:
        first, *rest = [part] if isinstance(part, Box) else part
        flow += [row(flow.pop(), first) if flow else first, *rest]
    return flow


def fenced(inside: Flow, pair: str = "()") -> Flow:
    if len(inside) == 1 or row(*inside).width <= PHONE_WIDTH:
        return [boxes.fenced(row(*inside), pair)]
    return glued(boxes.lone_delimiter(pair[0], opens=True), inside, boxes.lone_delimiter(pair[1], opens=False))


def raised(base: Flow, exponent: Box) -> Flow:
    if len(base) == 1:
        return [scripts(base[0], high=exponent)]
    return glued(base, scripts(boxes.TALL_BLANK, high=exponent))


def digits(text: str) -> Flow:
    return [number(text[start : start + _DIGITS_IN_A_PIECE]) for start in range(0, len(text), _DIGITS_IN_A_PIECE)]


def decimal_flow(text: str) -> Flow | None:
    """A decimal with the digits that were printed, if the text is one."""
    part = r"([-+]?)([\d.]+)(?:[eE]([-+]?)0*(\d+))?([ij]|\*I)?"
    text = re.sub(r"\s", "", text).replace("−", "-")
    if not re.fullmatch(rf"{part}(?:(?=[-+]){part})?", text):
        return None
    flow: Flow = []
    for sign, figures, exponent_sign, exponent, imaginary in re.findall(part, text):
        signed = infix if flow else mark
        pieces = glued(signed(sign.replace("-", "−")) if sign else row(), digits(figures))
        if exponent:
            high = row(mark("−") if exponent_sign == "-" else row(), number(exponent))
            pieces = glued(pieces, infix("×"), scripts(number("10"), high=high))
        flow += glued(pieces, CONSTANTS["I"] if imaginary else row())
    return flow
