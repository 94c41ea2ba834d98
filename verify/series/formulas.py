"""Chooses among the formulas that a record has for its function near a place, and writes one out as a tree."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from fractions import Fraction
from functools import cache, lru_cache

from flint import fmpq

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.regularity import singularities
from emproof.verify.algebra.ring import to_fraction
from emproof.verify.errors import Unsettled
from emproof.verify.functions.expansions.fields import AT_MOST_ONE, BOUNDED
from emproof.verify.functions.formulas import each_at, formula_at, holds
from emproof.verify.functions.reading import parse_expression
from emproof.verify.functions.table import record_of
from emproof.verify.language.domain import COMPLEX
from emproof.verify.language.tree import ONE, Expr, add, contains, multiply, substitute, symbol, wrap

UNKNOWNS = AT_MOST_ONE.symbols | BOUNDED.symbols

_ANY = symbol("any operand")
_MAX_FACTORS = 200
_HELPERS = {"series": 3, "partial_sum": 3, "rising": 2, "bernoulli": 1, "H": 1}


def formulas_near(
    node: Expr, operand: int, place: str, algebra: Algebra, count: int, side: Callable[[], int | None]
) -> Iterator[tuple[Expr, str]]:
    """The node as trees with `count` terms in each series, and the lemma of each, as one operand nears `place`.

    That is "oo", "-oo" or a whole number. `side` gives the sign of a real operand less that number.
    """
    function, is_whole = record_of(node), "oo" not in place
    for form in function.expansions.forms:
        fits = form.at == place or (is_whole and form.at == "whole")
        if is_whole and form.at in (f"{place}+", f"{place}-"):
            fits = side() == (1 if form.at.endswith("+") else -1)
        if fits and form.operand == function.operands[operand] and holds(node, form.where, algebra.lies_in):
            with suppress(Unsettled):
                yield written_out(form.text, node, int(place) if is_whole else 0, count), form.lemma
    if place == "-oo" and operand == function.argument:
        for mirrored in (function.symmetries or {}).get("-x", ()):
            applies = not mirrored.needs and holds(node, mirrored.where, algebra.lies_in)
            if applies and mirrored.formula and (formula := formula_at(node, mirrored.formula)):
                yield formula, ""


def identities(node: Expr, algebra: Algebra) -> Iterator[tuple[Expr, list[Expr]]]:
    """The node in more basic functions, each with what must be finite and not zero for it to hold."""
    try:  # a form may have a value where the function has none
        divisors = list(singularities(algebra, node))
    except Unsettled:
        return
    for form in record_of(node).forms:
        if holds(node, form.where, algebra.lies_in):
            if form.formula is None:
                return
            if (formula := formula_at(node, form.formula)) is not None:
                # Records give poles at whole numbers as those of gamma, which `singularities` writes as a sine. A
                # formula in gamma keeps them, and its expansion avoids them also where the sine has no leading term.
                in_gamma = contains(formula, ("gamma",))
                yield formula, [*each_at(node, form.needs), *(d for d in divisors if not (in_gamma and d.op == "sin"))]
    function = record_of(node)
    parameters = [arg for index, arg in enumerate(node.args) if index != function.argument]
    if function.recurrence and parameters and all(arg.rational is not None for arg in parameters):
        general = node.with_args(arg if arg.rational is not None else _ANY for arg in node.args)
        if node.op not in (unrolled := _unrolled(general)).ops:
            yield substitute(unrolled, {_ANY.name: node.args[function.argument]}), divisors


@lru_cache(maxsize=256)
def _unrolled(node: Expr) -> Expr:
    """The normal form runs through the recurrence, which writes out a polynomial of a given degree."""
    return Algebra({_ANY.name: COMPLEX}).simplify(node)


@lru_cache(maxsize=1024)
def written_out(text: str | Callable[..., Expr], node: Expr, point: int, count: int) -> Expr:
    """A record's formula at the node's operands, with `count` terms. Raises Unsettled if a helper lacks a number."""
    if not isinstance(text, str):
        return text(count, *node.args)
    operands = dict(zip(record_of(node).operands, node.args, strict=True))
    return _filled(_parsed(text), {"p": wrap(point), "s": AT_MOST_ONE, "O": BOUNDED} | operands, count)


@cache
def _parsed(text: str) -> Expr:
    return parse_expression(text, _HELPERS)


def _filled(node: Expr, values: Mapping[str, Expr], count: int) -> Expr:
    if node.op == "symbol":
        return values[node.name]
    if node.op == "call" and node.name in ("series", "partial_sum"):
        return _polynomial(node, values, count)
    args = [_filled(arg, values, count) for arg in node.args]
    match node.value if node.op == "call" else node.op:
        case "rising":
            return _rising(args[0], _number(args[1]))
        case "bernoulli":
            return wrap(to_fraction(fmpq.bernoulli(_number(args[0]))))
        case "H":
            return wrap(sum((Fraction(1, j + 1) for j in range(_number(args[0]))), Fraction(0)))
        case "add" | "mul":
            return add(*args) if node.op == "add" else multiply(*args)
        case "pow":
            return args[0] ** args[1]
    filled = node.with_args(args)
    return filled if filled.rational is None else wrap(filled.rational)


def _polynomial(node: Expr, values: Mapping[str, Expr], count: int) -> Expr:
    """A call of `series` or `partial_sum`, in Horner's form."""

    def coefficient(k: int) -> Expr:
        return _filled(node.args[0], {**values, "k": wrap(k)}, count)

    if node.name == "series":
        total = _filled(node.args[2], {**values, "k": wrap(count), "c": coefficient(count)}, count)
    else:
        total, count = wrap(0), _number(_filled(node.args[2], values, count))
    if count < 0:
        raise Unsettled("a sum has fewer than no terms")
    small = _filled(node.args[1], values, count)
    for k in reversed(range(count)):
        total = coefficient(k) if total.rational == 0 else Expr("add", (coefficient(k), Expr("mul", (small, total))))
    return total


def _number(value: Expr) -> int:
    if value.integer is None or abs(value.integer) > _MAX_FACTORS:
        raise Unsettled(f"{value} is no small whole number")
    return value.integer


@lru_cache(maxsize=4096)
def _rising(start: Expr, count: int) -> Expr:
    if count < 0:
        return 1 / _rising(start + count, -count)
    return _rising(start, count - 1) * (start + (count - 1)) if count else ONE
