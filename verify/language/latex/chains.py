"""From the parts of a display to statements in the plain language."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from emproof.verify.language.latex import calculus, signs, tables
from emproof.verify.language.latex.context import Context, Remarks
from emproof.verify.language.latex.cursor import Cursor, depths, is_digit, split, typed
from emproof.verify.language.latex.displays import states
from emproof.verify.language.latex.expressions import Parser
from emproof.verify.language.latex.numbers import digits
from emproof.verify.language.latex.tokens import Tokens, Unreadable, flattened
from emproof.verify.language.printer import to_text
from emproof.verify.language.statement import Clause, MuchLess, Statement, Tends
from emproof.verify.language.tree import Expr, rewrite, walk

MAX_LINKS = 100

_SETS = {"R": "real", "C": "complex", "Z": "integer", "N": "natural", "N_0": "integer [0, oo)", "R^+": "positive"}
_SETS |= {"R_+": "positive", "Z^+": "natural"}
_PRINTED = re.compile(r"(-?)([\d.]+)(?:(?:\\times|\\cdot)10\^(-?\d{1,3})|[eE]([-+]?\d{1,3}))?")
_IN_A_NUMBER = frozenset({"number", "mul", "pow", "neg", "quantity", "add", "I"})


@dataclass(frozen=True)
class Side:
    tree: Expr
    place: int = 0
    printed: str = ""
    """If it is a decimal, with or without a unit: its text in the plain language, with the digits that were printed."""
    decimals: tuple[str, ...] = ()
    """The numbers in it that have a decimal point."""


@dataclass(frozen=True)
class Conditions:
    clause: Clause | None = None
    spans: tuple[str, ...] = ()
    hypotheses: tuple[Statement, ...] = ()


def sides_of(tokens: Tokens) -> tuple[list[Tokens], list[str]]:
    """With the relations between them."""
    found = [token.text for token, depth in zip(tokens, depths(tokens), strict=True) if not depth]
    if len(relations := [text for text in found if text in signs.RELATIONS]) > MAX_LINKS:
        raise Unreadable(f"this chain is past the limit of {MAX_LINKS} links", tokens[0].place)
    return list(split(tokens, *signs.RELATIONS)), relations


def read_side(tokens: Tokens, context: Context, remarks: Remarks, bound: Sequence[str] = ()) -> Side:
    parser = Parser(context, remarks)
    parser.bound = list(bound)
    tree = parser.whole(tokens)
    numbers = _numbers(tokens)
    return Side(tree, tokens[0].place, _printed(tokens, tree, numbers), tuple(text for text in numbers if "." in text))


def _numbers(tokens: Tokens) -> list[str]:
    cursor, found = Cursor(tokens), []
    while not cursor.is_done:
        if is_digit(cursor.peek()) or (cursor.peek().text == "." and is_digit(cursor.peek(1))):
            found.append(digits(cursor))
        else:
            found += _numbers(cursor.take().items)
    return found


def _printed(tokens: Tokens, tree: Expr, numbers: list[str]) -> str:
    if not numbers or not tree.ops <= _IN_A_NUMBER:
        return ""
    if "I" in tree.ops or "add" in tree.ops:
        return _printed_complex(tree, numbers)
    units = [node.name for node in walk(tree) if node.op == "quantity"]
    magnitude = rewrite(tree, lambda node: node.args[0] if node.op == "quantity" else node)
    inside = next((token.items[0].items for token in flattened(tokens) if token.text == "\\SI"), tokens)
    shown = typed(inside).replace("{,}", ".")
    if len(units) > 1 or not (match := _PRINTED.match(shown)) or magnitude.rational is None:
        return ""
    text = match[1] + match[2] + (f"e{match[3] or match[4]}" if match[3] or match[4] else "")
    is_same = text.count(".") < 2 and match[2] != "." and type(magnitude.rational)(text) == magnitude.rational
    return text + "".join(f"[{name}]" for name in units) if is_same else ""


def _printed_complex(tree: Expr, numbers: list[str]) -> str:
    """`73.1 + j42.5`."""
    terms = tree.args if tree.op == "add" else (tree,)
    shapes = [re.sub(r"[\d.]+", "0", str(term)).lstrip("-") for term in terms]
    if len(numbers) != len(terms) or shapes[:-1] not in ([], ["0"]) or shapes[-1] not in ("0*I", "I*0"):
        return ""
    parts = [("-" if term.op == "neg" else "+") + number for term, number in zip(terms, numbers, strict=True)]
    return "".join(parts).removeprefix("+") + "j"


def read_conditions(conditions: Sequence[Tokens], context: Context, remarks: Remarks) -> Conditions:
    parser, found = Parser(context, remarks), Conditions()
    for tokens in conditions:
        if states(tokens, signs.REGIMES):
            if found.clause:
                raise Unreadable("an approximation can have only one limit", tokens[0].place)
            found = replace(found, clause=read_clause(parser, tokens))
        elif states(tokens, ("\\in", ",")):
            found = replace(found, spans=(*found.spans, read_span(parser, tokens)))
        else:
            condition = tables.condition(parser, tokens)
            links = condition.args if condition.op == "and" else (condition,)
            if any(link.op != "relation" for link in links):
                raise Unreadable("this condition cannot be read", tokens[0].place)
            found = replace(
                found, hypotheses=(*found.hypotheses, *(Statement(n.name, n.args[0], n.args[1]) for n in links))
            )
    return found


def read_clause(parser: Parser, tokens: Tokens) -> Clause:
    if states(tokens, ("\\to",)):
        return Tends(*calculus.approach(parser, tokens))
    parts = split(tokens, "\\ll", "\\gg")
    if len(parts) != 2:
        raise Unreadable("an approximation can have only one limit", tokens[0].place)
    first, second = map(parser.whole, parts)
    return MuchLess(first, second) if states(tokens, ("\\ll",)) else MuchLess(second, first, mirrored=True)


def read_span(parser: Parser, tokens: Tokens) -> str:
    """`n \\in \\mathbb{Z}`, `x \\in [0, 1)` or `n = 1, 2, \\dots`."""
    parts = split(tokens, "\\in", "=")
    if len(parts) == 2 and parts[1]:
        names, values = [parser.whole(name) for name in split(parts[0], ",")], parts[1]
        if all(name.op == "symbol" for name in names) and (span := _span(parser, values)):
            return f"{', '.join(name.name for name in names)}: {span}"
    raise Unreadable("this condition cannot be read", tokens[0].place if tokens else 0)


def _span(parser: Parser, values: Tokens) -> str:
    if values[0].text in ("\\mathbb", "\\mathbf"):
        return _SETS.get(typed([*values[0].items, *values[1:]]), "")
    text = typed(values).removeprefix("\\{").removesuffix("\\}")
    if text.startswith(("0,\\pm1,", "\\dots,-")) and text.endswith("\\dots"):
        return "integer"
    if match := re.fullmatch(r"(\d),(?:(\d),?)?(?:\d,?)*\\dots", text):
        return f"integer [{match[1]}, oo)" if int(match[2] or int(match[1]) + 1) == int(match[1]) + 1 else ""
    ends = split(values[1:-1], ",")
    if values[0].text in ("(", "[") and values[-1].text in (")", "]") and len(ends) == 2:
        return f"{values[0].text}{parser.whole(ends[0])}, {parser.whole(ends[1])}{values[-1].text}"
    return ""


def link(left: Side, sign: str, right: Side, clause: Clause | None) -> Statement:
    """One link of a chain. An approximation needs printed digits or a limit to have a meaning."""
    relation, has_order = signs.RELATIONS[sign], "order" in left.tree.ops | right.tree.ops
    if has_order and not (relation in "=~" and isinstance(clause, Tends)):
        raise Unreadable("an O-term needs its limit after a comma, as in x \\to 0", right.place)
    if has_order or (clause and relation in "=~" and (relation == "~" or isinstance(clause, Tends))):
        is_zero = relation == "~" and right.tree.rational == 0
        if (relation == "=" and not has_order) or is_zero:
            raise Unreadable(f"{clause} belongs to an approximation, or under a \\lim", right.place)
        return Statement(relation, left.tree, right.tree, clause=clause)
    if relation != "~":
        return Statement(relation, left.tree, right.tree)
    if sign == "\\approx" and (left.printed or right.printed):
        value, digits = (left, right) if right.printed else (right, left)
        return Statement("~", value.tree, digits.tree, right_text=digits.printed)
    if sign == "\\approx" and (rounded := with_rounding(right)):
        return Statement("=", left.tree, rounded)
    raise Unreadable("an approximation needs printed digits, or its regime after a comma, as in kr \\gg 1", right.place)


def with_rounding(side: Side) -> Expr | None:
    """The side with its one decimal coefficient taken as rounded."""
    if len(side.decimals) != 1:
        return None
    (text,) = side.decimals
    numbers = [node for node in walk(side.tree) if node.op == "number"]
    number = next((node for node in numbers if node.rational and node.rational == type(node.rational)(text)), None)
    if (
        number is None
        or number.integer is not None
        or any(n.op == "pow" and number in walk(n.args[1]) for n in walk(side.tree))
    ):
        return None
    return rewrite(side.tree, lambda node: Expr("rounded", (node,), text) if node is number else node)


def statement_text(statement: Statement, taken: Collection[str] = ("I", "E")) -> str:
    """As the plain language reads it back, where the names in `taken` are not the constants."""
    right = statement.right_text or to_text(statement.right, taken)
    clause = statement.mapped(lambda tree: Expr("symbol", value=to_text(tree, taken))).clause
    return f"{to_text(statement.left, taken)} {statement.relation} {right}" + (f" {clause}" if clause else "")
