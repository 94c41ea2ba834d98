"""A display in its parts: the chains of relations that it states, and the conditions that stand beside each."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise

from emproof.verify.language.latex import signs
from emproof.verify.language.latex.cursor import depths, is_digit, split
from emproof.verify.language.latex.tokens import Token, Tokens, Unreadable, flattened

MAX_ROWS = 200

_CONDITIONAL = ("for", "if", "when", "at", "as", "for all", "provided", "\\forall", "on", "für")
_EXPLAINING = ("where", "with", "mit")
_JOINING = ("and", "so", "hence", "thus", "therefore", "or", "i.e.", "then", "und", "so that", "that is")
_CONTINUING = (*signs.OPERATORS, *signs.RELATIONS)
_STATING = (*signs.RELATIONS, *signs.REGIMES, "\\in", "\\propto")
_STOPS = (",", ";", ".", "\\quad")


@dataclass
class Part:
    tokens: list[Token]
    opener: str = ""
    """The word or the sign before it."""
    conditions: list[list[Token]] = field(default_factory=list)
    labels: list[tuple[int, str]] = field(default_factory=list)
    """The label of each of its rows, after the place where the row starts."""
    is_implied: bool = False
    """It stands beside an arrow, or an "or"."""

    @property
    def explains(self) -> bool:
        return self.opener in _EXPLAINING

    def label_at(self, place: int) -> str:
        return next((label for start, label in reversed(self.labels) if start <= place), self.labels[0][1])


def states(tokens: Tokens, relations: tuple[str, ...] = _STATING) -> bool:
    return len(split(tokens, *relations)) > 1


def _unwrapped(tokens: Tokens) -> Iterator[Token]:
    """Without the environments that only align, and the braces around a whole relation."""
    for index, token in enumerate(tokens):
        is_stack = token.source == "array" and len(tokens) == 1
        if token.text == "\\begin" and (token.source in signs.ALIGNMENTS or is_stack):
            inside = list(_unwrapped(token.items))
            is_plain = is_stack or "eqnarray" in token.source or token.source.startswith(("multline", "alignat"))
            for each in inside:
                yield replace(each, role="plain") if is_plain and each.text == "&" else each
                if each.text == "\\\\" and token.source.startswith("multline"):
                    yield Token("&", each.place, role="plain")
        elif token.text == "{" and states(token.items):
            is_script = index > 0 and tokens[index - 1].text in ("_", "^")
            yield from [token] if is_script else _unwrapped(token.items)
        else:
            yield token


def _rows(tokens: Tokens) -> list[list[Token]]:
    rows: list[list[Token]] = [[]]
    for token in _unwrapped(tokens):
        if token.text == "\\\\":
            rows.append([])
        else:
            rows[-1].append(token)
    if len(rows) > MAX_ROWS:
        raise Unreadable(f"this is past the limit of {MAX_ROWS} rows", tokens[0].place)
    return [row for row in rows if row]


def _label(row: Tokens) -> str:
    found = {token.text: token.source.strip() for token in row if token.text in ("\\label", "\\tag")}
    return found.get("\\label") or found.get("\\tag", "")


def _cells(row: Tokens) -> list[Token]:
    """Every second & parts two equations, and the others only align."""
    kept, count = [], 0
    for token in row:
        if token.text == "&":
            count += 1
            kept += [Token("\\quad", token.place)] * (count % 2 == 0 and token.role != "plain")
        elif token.text not in ("\\label", "\\tag") and not (token.text == "{" and not token.items and not kept):
            kept.append(token)
    return kept


def _continues(before: list[Token], row: Tokens, cells: list[Token]) -> bool:
    solid = [token for token in cells if token.text != "\\quad"]
    if not before or not solid:
        return bool(before)
    if (
        before[-1].text in _CONTINUING
        or solid[0].text in signs.RELATIONS
        or depths([*before, solid[0]])[-1] > (solid[0].text in signs.CLOSING)
    ):
        return True
    is_indented = row[0].text in ("&", "\\quad") or not states(solid)
    return (solid[0].text in signs.OPERATORS and (is_indented or solid[0].text != "-")) or not states(before)


def _lines(tokens: Tokens) -> Iterator[tuple[list[Token], list[tuple[int, str]]]]:
    """The rows, each with those that continue it. A row without a label has that of the next, or else of the last."""
    rows = _rows(tokens)
    labels = list(map(_label, rows))
    line: list[Token] = []
    marks: list[tuple[int, str]] = []
    for index, row in enumerate(rows):
        cells = _cells(row)
        while len(line) > 1 and line[-1].text in ("\\quad", "\\dots") and line[-2].text not in (",", *signs.OPERATORS):
            line.pop()  # dots that only say that the line goes on
        if not _continues(line, row, cells):
            yield line, marks
            line, marks = [], []
        elif line[-1].text in _CONTINUING and [line[-1].text] == [t.text for t in cells if t.text != "\\quad"][:1]:
            line.pop()  # a sign that is repeated after the break
        line += cells
        marks.append((row[0].place, next(filter(None, (*labels[index:], *reversed(labels))), "")))
    yield line, marks


def _opener(token: Token) -> str:
    word = token.word.strip(" ,:").lower() if token.text == "\\mathrm" else token.text
    return word if word in (*_CONDITIONAL, *_EXPLAINING, *_JOINING, "\\implies") else ""


def _pieces(line: list[Token]) -> list[Part]:
    pieces = [Part([])]
    for index, (token, depth) in enumerate(zip(line, depths(line), strict=True)):
        current = pieces[-1].tokens
        after = next((each for each in line[index + 1 : index + 9] if each.text != "\\quad"), None)
        is_script = bool(current) and current[-1].text in ("_", "^")
        if depth or is_script or (token.text == "." and after and is_digit(after)):
            current.append(token)
        elif opener := _opener(token):
            pieces.append(Part([], opener))
        elif token.text == "\\quad":
            goes_on = after is None or not current or current[-1].text in _CONTINUING or not states(current)
            if (
                not goes_on
                and after
                and (after.text not in _CONTINUING or (after.text == "-" and states(line[index:])))
            ):
                pieces.append(Part([]))
        elif token.text in _STOPS:
            pieces += [Part([], token.text)] * bool(current)
        else:
            current.append(token)
    return _with_lists([piece for piece in pieces if piece.tokens])


def _with_lists(pieces: list[Part]) -> list[Part]:
    """A comma that has no relation on one of its sides parts the items of a list, as in `m, n = 1, 2, \\dots`."""
    joined: list[Part] = []
    for piece in pieces:
        if joined and piece.opener == "," and not (states(piece.tokens) and states(joined[-1].tokens)):
            is_bracketed = piece.tokens[0].text == "(" and states(piece.tokens[1:-1])
            starts_list = (
                states(joined[-1].tokens)
                and not is_digit(piece.tokens[0])
                and piece.tokens[0].text not in ("\\dots", "\\pm", "-")
            )
            if not is_bracketed and not starts_list:
                joined[-1].tokens += [Token(",", piece.tokens[0].place), *piece.tokens]
                continue
        joined.append(piece)
    return joined


def _as_condition(piece: Part, main: Part) -> list[Token] | None:
    tokens = piece.tokens
    if tokens[0].text == "(" and tokens[-1].text == ")" and states(tokens[1:-1]):
        return tokens[1:-1]
    is_range = (
        not states(tokens, ("=", "\\approx", "\\sim"))
        and states(tokens)
        and states(main.tokens, ("=", "\\approx", "\\sim"))
    )
    is_list = states(tokens, (",",)) and any(token.text == "\\dots" for token in tokens) and states(tokens)
    is_regime = states(tokens, (*signs.REGIMES, "\\in"))
    is_bound = len(split(tokens, *signs.RELATIONS)[0]) == 1 and states(tokens) and not states(tokens, ("=", "\\approx"))
    return tokens if piece.opener in _CONDITIONAL or is_range or is_list or is_regime or is_bound else None


def parts_of(tokens: Tokens) -> list[Part]:
    parts: list[Part] = []
    for line, labels in _lines(tokens):
        own: list[Part] = []
        was_condition = False
        for piece in _pieces(line):
            is_further = was_condition and piece.opener == "and"
            waiting = [part for part in own if was_condition or not part.conditions] or own[-1:]
            waiting = waiting or parts[-1:] * (piece.opener in _CONDITIONAL)
            condition = (piece.tokens if is_further else _as_condition(piece, waiting[-1]) or []) if waiting else []
            for part in waiting if condition else ():
                part.conditions += split(condition, ",") if all(map(states, split(condition, ","))) else [condition]
            own += [] if condition else [replace(piece, labels=labels)]
            was_condition = bool(condition)
        parts += own
    for before, part in pairwise(parts):
        if part.opener in ("\\implies", "or"):
            before.is_implied = part.is_implied = True
    return parts


def with_signs(tokens: Tokens, *, upper: bool) -> list[Token]:
    """With the upper or the lower of each double sign."""
    chosen = {"\\pm": "+" if upper else "-", "\\mp": "-" if upper else "+"}
    return [
        replace(token, text=chosen.get(token.text, token.text), items=tuple(with_signs(token.items, upper=upper)))
        for token in tokens
    ]


def has_double_sign(tokens: Tokens) -> bool:
    return any(token.text in ("\\pm", "\\mp") for token in flattened(tokens))
