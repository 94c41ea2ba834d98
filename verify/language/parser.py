"""Users' text to trees, by a grammar and never by `eval`."""

import re
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from itertools import accumulate
from typing import Any, NoReturn

from lark import Token, Tree, UnexpectedCharacters, UnexpectedToken
from lark.exceptions import VisitError

from emproof.verify.errors import InputError
from emproof.verify.language import nodes, vocabulary
from emproof.verify.language.builder import Builder
from emproof.verify.language.grammar import grammar
from emproof.verify.language.refusals import refuse_at
from emproof.verify.language.statement import Statement, Tends
from emproof.verify.language.tree import Expr, contains, walk
from emproof.verify.language.vocabulary import Vocabulary

MAX_CHARACTERS = 50_000
MAX_NESTING = 100

OperandCounts = Mapping[str, int]  # of the functions that a user has defined

_CONNECTIVES = {"and": " ∧ ", "or": "∨ "}  # padded to the length of the words, so that positions stay
_CLAUSE = re.compile(r"as(?=\s+\w+\s*(->|→))|when\b(?=[^=~≈]*(<<|>>|≪|≫))|within(?=\s+[0-9.])")
_WITHIN = re.compile(r"(?<=[\w)\]]\s)within\b")
_HINTS = {
    "|": "write abs(x) for a modulus",
    "%": "write Mod(m, n) for a remainder, and A ~ B within 1% for a tolerance",
    "{": "brackets are round",
    "≪": "write A ~ B when a << b",
    "→": "write A ~ B as x -> 0",
}


def read_expression(text: str, names: Vocabulary) -> Expr:
    (expr,) = _parse(text, "expression", names)
    assert isinstance(expr, Expr)
    return expr


def read_pair(text: str, names: Vocabulary) -> tuple[Expr, Expr]:
    """Two expressions with a comma between them."""
    first, second = _parse(text, "pair", names)
    return first, second


def read_chain(text: str, names: Vocabulary) -> tuple[Statement, ...]:
    """The links of `A < B <= C`, or the one statement of `A = B`. A clause goes to the links that it can be about."""
    parts = _parse(text, "statement", names)
    clause = parts.pop() if len(parts) % 2 == 0 else None
    sides, relations = parts[::2], parts[1::2]
    if not clause and re.search("[~≈]", text) and not names.is_taken("within") and (word := _WITHIN.search(text)):
        refuse_at(text, word.start(), "a tolerance is a number, as in A ~ B within 1% or within 3e-6")
    end = max(found.start() for found in _CLAUSE.finditer(text)) if clause else len(text)
    cuts = [0, *(place for token in relations for place in (token.start_pos, token.end_pos)), end]
    texts = [text[start:end].strip() for start, end in zip(cuts[::2], cuts[1::2], strict=True)]
    links = []
    for index, token in enumerate(relations):
        relation, left, right = vocabulary.RELATIONS[token], sides[index], sides[index + 1]
        has_order = "order" in left.ops | right.ops
        if has_order and not (relation in ("=", "~") and isinstance(clause, Tends)):
            refuse_at(text, token.start_pos, "an O-term needs = and a limit: write A = B + O(h) as x -> 0")
        links.append(Statement(relation, left, right, texts[index], texts[index + 1]))
        if has_order or relation == "~":
            links[-1] = replace(links[-1], clause=clause)
    if clause and not any(link.clause for link in links):
        refuse_at(text, end, f"this makes an approximation: write A ~ B {clause}")
    return tuple(links)


def read_statement(text: str, names: Vocabulary) -> Statement:
    statement, *more = read_chain(text, names)
    if more:
        raise InputError(f"{text}: give one relation here, not a chain")
    return statement


def read_hypotheses(text: str, names: Vocabulary) -> tuple[Statement, ...]:
    """The relations of a chain, or of several that `and` joins."""
    (condition,) = _parse(text, "hypothesis", names)
    links = condition.args if condition.op == "and" else (condition,)
    if any(link.op == "or" for link in links):
        raise InputError("a hypothesis cannot hold 'or': decide the statement under each case")
    if any(link.op != "relation" or contains(link, nodes.APPROXIMATE) for link in links):
        raise InputError("write it as in 'x: positive', 'x: [0, pi)' or 'b < a'")
    return tuple(Statement(link.name, *link.args) for link in links)


def read_name(text: str, names: Vocabulary) -> str:
    """The name of a symbol that is being declared or defined, with a Greek letter spelled out."""
    if text.strip() in vocabulary.MAY_BE_SYMBOLS:
        return text.strip()
    expr = read_expression(text, names)
    if expr.op != "symbol":
        raise InputError(f"{text.strip()} cannot name a symbol" + ("" if expr.symbols else ": it is a constant"))
    return expr.name


def _parse(text: str, start: str, names: Vocabulary) -> list[Any]:
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"{len(text)} characters are past the limit of {MAX_CHARACTERS}")
    for place, depth in enumerate(accumulate((char in "([") - (char in ")]") for char in text)):
        if depth > MAX_NESTING:
            refuse_at(text, place, f"brackets are nested past the limit of {MAX_NESTING}")
    source = _with_connectives(text, names) if start == "hypothesis" or "Piecewise" in text else text
    try:
        parts: list[Any] = Builder(text, names).transform(_syntax_tree(source, start)).children
    except (UnexpectedCharacters, UnexpectedToken) as error:
        _explain(text, start, error)
    except VisitError as error:
        raise error.orig_exc from None
    trees = [part for part in parts if isinstance(part, Expr)]
    if any(tree.depth > 2 * MAX_NESTING for tree in trees):
        refuse_at(text, 0, f"operations are nested past the limit of {2 * MAX_NESTING}")
    if any(contains(tree, nodes.CONDITIONS) for tree in trees):
        _check_conditions(text, Expr("and" if start == "hypothesis" else "list", tuple(trees)))
    return parts


@lru_cache(maxsize=1024)
def _syntax_tree(source: str, start: str) -> Tree[Token]:
    """Cached, since the claims of a file repeat their assumptions and definitions."""
    return grammar().parse(source, start)


def _with_connectives(text: str, names: Vocabulary) -> str:
    """The text with `and` and `or` replaced by their signs, unless they are names of the user's."""
    return re.sub(r"\b(and|or)\b", lambda word: word[0] if names.is_taken(word[0]) else _CONNECTIVES[word[0]], text)


def _check_conditions(text: str, tree: Expr) -> None:
    for node in walk(tree):
        for index, arg in enumerate(node.args):
            expected = node.op in ("and", "or") or (node.op == "Piecewise" and index % 2 == 1)
            if expected != (arg.op in nodes.CONDITIONS):
                cause = "is no condition" if expected else "is no value: write Piecewise((1, condition), (0, True))"
                refuse_at(text, max(0, text.find(str(arg))), f"{arg} {cause}")


def _explain(text: str, start: str, error: UnexpectedCharacters | UnexpectedToken) -> NoReturn:
    at_end = isinstance(error, UnexpectedToken) and error.token.type == "$END"
    place = len(text) if at_end else error.pos_in_stream or 0
    found = "the end" if at_end else repr(text[place])
    unclosed = sum((char in "([") - (char in ")]") for char in text[:place]) > 0
    if unclosed and (at_end or text[place] in vocabulary.RELATIONS):
        refuse_at(text, place, f"a bracket is still open before {found}")
    if at_end and start == "statement" and not any(relation in text for relation in vocabulary.RELATIONS):
        refuse_at(text, place, "a statement needs one of =, <, <=, >, >=, != or ~")
    if re.match(r"\d,\d", text[max(0, place - 1) :]):
        refuse_at(text, place, "this comma could be a decimal mark (write a point) or part two values (not here)")
    around = text[max(0, place - 1) : place + 2]
    sign = text[place : place + 1]
    if re.search("<<|>>|≫", around):
        sign = "≪"
    elif "->" in around:
        sign = "→"
    refuse_at(text, place, f"syntax error: did not expect {found}" + (f"; {_HINTS[sign]}" if sign in _HINTS else ""))
