"""From the parts of a display to statements in the plain language."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from emproof.verify.language.latex import signs
from emproof.verify.language.latex.context import Context, Remarks
from emproof.verify.language.latex.cursor import Cursor, depths, is_digit, split, typed
from emproof.verify.language.latex.displays import states
from emproof.verify.language.latex.expressions import Parser
from emproof.verify.language.latex.numbers import digits
from emproof.verify.language.latex.primaries import calculus, tables
from emproof.verify.language.latex.tokens import Tokens, Unreadable, flattened
from emproof.verify.language.printer import to_text
from emproof.verify.language.statement import Clause, MuchLess, Statement, Tends
from emproof.verify.language.tree import Expr, rewrite, walk, wrap

MAX_LINKS = 100

_SETS = {"R": "real", "C": "complex", "Z": "integer", "N": "natural", "N_0": "integer [0, oo)", "R^+": "positive"}
_SETS |= {"R_+": "positive", "Z^+": "natural"}
_PRINTED = re.compile(r"(-?)([\d.]+)(?:(?:\\times|\\cdot)10\^(-?\d{1,3})|[eE]([-+]?\d{1,3}))?")
_LEVEL = re.compile(r"dB[a-zA-Z]{0,2}$")
_IN_A_NUMBER = frozenset({"number", "mul", "pow", "neg", "quantity", "add", "I"})


@dataclass(frozen=True)
class Side:
    tree: Expr
    place: int = 0
    printed: str = ""
    """If it is a decimal, with or without a unit: its text in the plain language, with the digits that were printed."""
    decimals: tuple[str, ...] = ()
    """The numbers in it that have a decimal point."""
    level: str = ""
    """The unit, such as dB or dBi, that ends it and that the reading drops."""


@dataclass(frozen=True)
class Conditions:
    clause: Clause | None = None
    spans: tuple[str, ...] = ()
    hypotheses: tuple[Statement, ...] = ()


def sides_of(tokens: Tokens) -> tuple[list[Tokens], list[str]]:
    """The sides of a chain, and the relations between them."""
    found = [token.text for token, depth in zip(tokens, depths(tokens), strict=True) if not depth]
    if len(relations := [text for text in found if text in signs.RELATIONS]) > MAX_LINKS:
        raise Unreadable(f"this chain is past the limit of {MAX_LINKS} links", tokens[0].place)
    sides: list[Tokens] = list(split(tokens, *signs.RELATIONS))
    if relations and states(sides[-1], ("\\mod",)):
        raise Unreadable("a congruence cannot be read; write \\bmod for a remainder", sides[-1][0].place)
    return sides, relations


def read_side(
    tokens: Tokens, context: Context, remarks: Remarks, bound: Sequence[str] = (), clause: Clause | None = None
) -> Side:
    """`bound` has the parameters of the definition that the side is part of."""
    parser = Parser(context, remarks)
    parser.bound = list(bound)
    if isinstance(clause, Tends) and calculus.is_limit_of_sequence(parser, clause.variable, clause.point):
        parser.indices = [clause.variable.name]
    tree = parser.whole(tokens)
    numbers = _numbers(tokens)
    decimals, level = tuple(text for text in numbers if "." in text), _LEVEL.search(typed(tokens))
    return Side(tree, tokens[0].place, _printed(tokens, tree, numbers), decimals, level[0] if level else "")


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
    is_same = text.count(".") < 2 and match[2] != "." and Fraction(text) == magnitude.rational
    return text + "".join(f"[{name}]" for name in units) if is_same else ""


def _printed_complex(tree: Expr, numbers: list[str]) -> str:
    """`73.1 + j42.5`."""
    terms = tree.args if tree.op == "add" else (tree,)
    shapes = [re.sub(r"[\d.]+", "0", str(term)).lstrip("-") for term in terms]
    if len(numbers) != len(terms) or shapes[:-1] not in ([], ["0"]) or shapes[-1] not in ("0*I", "I*0"):
        return ""
    parts = [("-" if term.op == "neg" else "+") + number for term, number in zip(terms, numbers, strict=True)]
    return "".join(parts).removeprefix("+") + "j"


def read_conditions(
    conditions: Sequence[Tokens], context: Context, remarks: Remarks, spell: Callable[[Expr], str] = to_text
) -> Conditions:
    """`spell` gives the text of a name or an end in a span."""
    parser, clause, spans, hypotheses = Parser(context, remarks), None, list[str](), list[Statement]()
    for tokens in conditions:
        if states(tokens, signs.REGIMES):
            if clause:
                raise Unreadable("an approximation can have only one limit", tokens[0].place)
            clause = read_clause(parser, tokens)
        elif stepped := _in_steps(parser, tokens):
            name, first, step = stepped
            spans.append(f"{spell(name)}: integer [{first}, oo)")
            hypotheses.append(Statement("=", Expr("Mod", (name, wrap(step))), wrap(first % step)))
        elif states(tokens, ("\\in", ",")):
            spans.append(read_span(parser, tokens, spell))
        else:
            condition = tables.condition(parser, tokens)
            links = condition.args if condition.op == "and" else (condition,)
            if any(link.op != "relation" for link in links):
                raise Unreadable("this condition cannot be read", tokens[0].place)
            hypotheses += (Statement(link.name, link.args[0], link.args[1]) for link in links)
    return Conditions(clause, tuple(spans), tuple(hypotheses))


def _in_steps(parser: Parser, tokens: Tokens) -> tuple[Expr, int, int] | None:
    """The symbol, the first value and the step of a list such as `n = 1, 3, 5, \\dots`, if the step is 2 or more."""
    parts = split(tokens, "=")
    if len(parts) != 2 or not re.fullmatch(r"(\d{1,9},){3,}\\dots", text := typed(parts[1])):
        return None
    values = [int(item) for item in text.split(",")[:-1]]
    step, *others = {after - before for before, after in pairwise(values)}
    return None if others or step < 2 else (parser.variable(parts[0]), values[0], step)


def read_clause(parser: Parser, tokens: Tokens) -> Clause:
    if states(tokens, ("\\to",)):
        return Tends(*calculus.approach(parser, tokens))
    parts = split(tokens, "\\ll", "\\gg")
    if len(parts) != 2:
        raise Unreadable("an approximation can have only one limit", tokens[0].place)
    first, second = map(parser.whole, parts)
    return MuchLess(first, second) if states(tokens, ("\\ll",)) else MuchLess(second, first, mirrored=True)


def read_span(parser: Parser, tokens: Tokens, spell: Callable[[Expr], str] = to_text) -> str:
    """The assumption for `n \\in \\mathbb{Z}`, `x \\in [0, 1)` or `n = 1, 2, \\dots`."""
    parts = split(tokens, "\\in", "=")
    if len(parts) == 2 and parts[1]:
        names, values = [parser.whole(name) for name in split(parts[0], ",")], parts[1]
        if all(name.op == "symbol" for name in names) and (span := _span(parser, values, spell)):
            return f"{', '.join(map(spell, names))}: {span}"
    raise Unreadable("this condition cannot be read", tokens[0].place if tokens else 0)


def _span(parser: Parser, values: Tokens, spell: Callable[[Expr], str]) -> str:
    if values[0].text in ("\\mathbb", "\\mathbf"):
        return _SETS.get(typed([*values[0].items, *values[1:]]), "")
    text = typed(values).removeprefix("\\{").removesuffix("\\}")
    if text.endswith("\\dots"):
        return _whole_numbers(text.removesuffix("\\dots").removesuffix(",").split(","))
    items = [typed(item) for item in split(values, ",")]
    if len(items) > 2 and items[-2] == "\\dots" and (span := _whole_numbers(items[:-2])).endswith("oo)"):
        return f"{span.removesuffix('oo)')}{spell(parser.whole(split(values, ',')[-1]))}]"
    ends = split(values[1:-1], ",")
    if values[0].text in ("(", "[") and values[-1].text in (")", "]") and len(ends) == 2:
        return f"{values[0].text}{spell(parser.whole(ends[0]))}, {spell(parser.whole(ends[1]))}{values[-1].text}"
    return ""


def _whole_numbers(items: list[str]) -> str:
    """The span of a list that dots continue, or an empty text unless it counts in steps of one."""
    if len(items) > 1 and items == ["0", *(f"\\pm{size}" for size in range(1, len(items)))]:
        return "integer"
    numbers = items[1:] if items[0] == "\\dots" else items
    if not numbers or not re.fullmatch(r"-?\d{1,9}", numbers[0]):
        return ""
    if numbers != [str(int(numbers[0]) + step) for step in range(len(numbers))]:
        return ""
    return "integer" if items[0] == "\\dots" else f"integer [{numbers[0]}, oo)"


def link(left: Side, sign: str, right: Side, clause: Clause | None) -> Statement:
    """One link of a chain. An approximation needs printed digits or a limit to have a meaning."""
    relation, has_order = signs.RELATIONS[sign], "order" in left.tree.ops | right.tree.ops
    if has_order and not (relation in ("=", "~") and isinstance(clause, Tends)):
        raise Unreadable("an O-term needs its limit after a comma, as in x \\to 0", right.place)
    is_exact_in_limit = relation == "=" and isinstance(clause, Tends) and not has_order
    if is_exact_in_limit or (clause and relation == "~" and right.tree.rational == 0):
        raise Unreadable(f"{clause} belongs to an approximation, or under a \\lim", right.place)
    if has_order or (clause and relation == "~"):
        return Statement(relation, left.tree, right.tree, clause=clause)
    if relation != "~":
        return Statement(relation, left.tree, right.tree)
    if sign == "\\approx" and (left.printed or right.printed):
        value, decimal = (left, right) if right.printed else (right, left)
        return Statement("~", value.tree, decimal.tree, right_text=decimal.printed)
    if sign == "\\approx" and (rounded := _with_rounding(right)):
        return Statement("=", left.tree, rounded)
    raise Unreadable("an approximation needs printed digits, or its regime after a comma, as in kr \\gg 1", right.place)


def _with_rounding(side: Side) -> Expr | None:
    """The side with its one decimal coefficient taken as rounded."""
    if len(side.decimals) != 1:
        return None
    (text,) = side.decimals
    number, parts = Expr("number", value=Fraction(text)), list(walk(side.tree))
    is_exponent = any(node.op == "pow" and number in walk(node.args[1]) for node in parts)
    if number not in parts or number.integer is not None or is_exponent:
        return None
    return rewrite(side.tree, lambda node: Expr("rounded", (node,), text) if node is number else node)


def statement_text(statement: Statement, taken: Collection[str] = ("I", "E")) -> str:
    """The statement in the plain language, where the names in `taken` are not the constants."""
    right = statement.right_text or to_text(statement.right, taken)
    clause = statement.mapped(lambda tree: Expr("symbol", value=to_text(tree, taken))).clause
    return f"{to_text(statement.left, taken)} {statement.relation} {right}" + (f" {clause}" if clause else "")
