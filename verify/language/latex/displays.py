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
_EQUATING = ("=", "\\approx", "\\sim")
_STOPS = (",", ";", ".")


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
    """Whether one of the `relations` stands among the tokens, outside all brackets."""
    return len(split(tokens, *relations)) > 1


def _unwrapped(tokens: Tokens) -> Iterator[Token]:
    """The tokens without the environments that only align, and without braces around a whole relation."""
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
    """The row without labels and & signs. Every second & separates two equations, and becomes a wide gap."""
    kept, count = list[Token](), 0
    for token in row:
        if token.text == "&":
            count += 1
            if count % 2 == 0 and token.role != "plain":
                kept.append(Token("\\quad", token.place))
        elif token.text not in ("\\label", "\\tag") and not (token.text == "{" and not token.items and not kept):
            kept.append(token)
    return kept


def _continues(before: list[Token], row: Tokens, cells: list[Token]) -> bool:
    """Whether a row, whose tokens without its & signs are `cells`, goes on with the line `before` it."""
    solid = [token for token in cells if token.text != "\\quad"]
    if not before or not solid:
        return bool(before)
    first = solid[0].text
    is_in_bracket = depths([*before, solid[0]])[-1] > (1 if first in signs.CLOSING else 0)
    if before[-1].text in _CONTINUING or first in signs.RELATIONS or is_in_bracket or not states(before):
        return True
    is_indented = row[0].text in ("&", "\\quad") or not states(solid)
    return first in signs.OPERATORS and (is_indented or first != "-")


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
    """The line cut at punctuation, joining words and wide gaps."""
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
            may_end = bool(current) and current[-1].text not in _CONTINUING and states(current)
            if may_end and after and (after.text not in _CONTINUING or (after.text == "-" and states(line[index:]))):
                pieces.append(Part([]))
        elif token.text not in _STOPS:
            current.append(token)
        elif current:
            pieces.append(Part([], token.text))
    return _with_lists([piece for piece in pieces if piece.tokens])


def _with_lists(pieces: list[Part]) -> list[Part]:
    """Join the pieces again whose comma only separates the items of a list, as in `m, n = 1, 2, \\dots`."""
    joined: list[Part] = []
    for piece in pieces:
        if joined and piece.opener == "," and _is_further_item(joined[-1].tokens, piece.tokens):
            joined[-1].tokens += [Token(",", piece.tokens[0].place), *piece.tokens]
        else:
            joined.append(piece)
    return joined


def _is_further_item(before: Tokens, after: Tokens) -> bool:
    if after[0].text == "(" and states(after[1:-1]):
        return False
    is_value = is_digit(after[0]) or before[-1].text == "\\dots" or after[0].text in ("\\dots", "\\pm", "-")
    return not states(before) or (is_value and not states(after))


def _as_condition(piece: Part, main: Part) -> list[Token]:
    """The tokens of the piece if it is a condition on `main`, and none if it is a statement of its own."""
    tokens = piece.tokens
    if piece.opener in (*_JOINING, "\\implies"):
        return []
    if tokens[0].text == "(" and tokens[-1].text == ")" and states(tokens[1:-1]):
        return tokens[1:-1]
    if piece.opener in _CONDITIONAL or states(tokens, (*signs.REGIMES, "\\in")):
        return tokens
    is_range = not states(tokens, _EQUATING) and states(main.tokens, _EQUATING)
    is_list = states(tokens, (",",)) and any(token.text == "\\dots" for token in tokens)
    is_bound = len(split(tokens, *signs.RELATIONS)[0]) == 1 and not states(tokens, ("=", "\\approx"))
    return tokens if states(tokens) and (is_range or is_list or is_bound) else []


def parts_of(tokens: Tokens) -> list[Part]:
    parts: list[Part] = []
    for line, labels in _lines(tokens):
        parts += _parts_of_line(line, labels, parts[-1:])
    for before, part in pairwise(parts):
        if part.opener in ("\\implies", "or"):
            before.is_implied = part.is_implied = True
    return parts


def _parts_of_line(line: list[Token], labels: list[tuple[int, str]], previous: list[Part]) -> list[Part]:
    """A condition goes to the line's parts that have none yet. A line that starts with "for" adds to `previous`."""
    own: list[Part] = []
    condition: list[Token] = []
    for piece in _pieces(line):
        targets = [part for part in own if condition or not part.conditions] or own[-1:]
        if not targets and (condition or piece.opener in _CONDITIONAL):
            targets = previous
        if targets:
            condition = piece.tokens if condition and piece.opener == "and" else _as_condition(piece, targets[-1])
        if not (targets and condition):
            condition = []
            own.append(replace(piece, labels=labels))
            continue
        listed = split(condition, ",")
        for part in targets:
            part.conditions += listed if all(map(states, listed)) else [condition]
    return own


def with_signs(tokens: Tokens, *, upper: bool) -> list[Token]:
    """The tokens with the upper or the lower of each double sign."""
    chosen = {"\\pm": "+" if upper else "-", "\\mp": "-" if upper else "+"}
    return [
        replace(token, text=chosen.get(token.text, token.text), items=tuple(with_signs(token.items, upper=upper)))
        for token in tokens
    ]


def has_double_sign(tokens: Tokens) -> bool:
    return any(token.text in ("\\pm", "\\mp") for token in flattened(tokens))
