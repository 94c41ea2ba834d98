"""A statement as plain relations between numbers, which doubles can test."""

from collections.abc import Iterator
from fractions import Fraction

from emproof.numerics.statements.estimates import CannotSay
from emproof.numerics.statements.problem import Relation
from emproof.verify.balls.decimals import parse_printed
from emproof.verify.language.definitions import free_symbols
from emproof.verify.language.statement import MuchLess, Statement, Tends, Within
from emproof.verify.language.tree import (
    INFINITY,
    ONE,
    ZERO,
    Expr,
    infinite_sign,
    rewrite,
    symbol,
    walk,
    wrap,
)
from emproof.verify.prover.question import Question


def _minus(left: Expr, right: Expr) -> Expr:
    return Expr("add", (left, Expr("neg", (right,))))


def relations_of(link: Statement, question: Question) -> Iterator[Relation]:
    """An approximation is compared by what it means: a limit, a bound, or half a unit of the last digit."""
    left, right, ratio = link.left, link.right, Expr("div", (link.left, link.right))
    match link.clause:
        case Tends() as clause if "order" in left.ops | right.ops:
            yield _of_order(_minus(left, right), clause)
        case Tends() as clause:
            yield Relation("=", clause.limit_of(ratio), ONE)
        case MuchLess(small, large):
            for clause in _candidate_limits(quotient := Expr("div", (small, large)), question):
                yield Relation(
                    "=", clause.limit_of(ratio), ONE, provided=Relation("=", clause.limit_of(quotient), ZERO)
                )
        case Within() as clause:
            yield Relation("~", ONE, Expr("div", (right, left)), slack=clause.tolerance)
        case _ if "rounded" in left.ops | right.ops:
            low, high = (_rounded_by(_minus(left, right), side) for side in (-1, 1))
            yield Relation("~", _rounded_by(left, 0), _rounded_by(right, 0), slack=_minus(high, low))
        case _ if link.relation == "~":
            yield _of_printed(link)
        case _:
            yield Relation(link.relation, left, right)


def _of_order(difference: Expr, clause: Tends) -> Relation:
    """A necessary condition for an O term, since no sample shows a bound: rest/order times the distance tends to 0."""
    orders = [node for node in walk(difference) if node.op == "order"]
    if len(orders) > 1:
        raise CannotSay("it has more than one O")
    rest = rewrite(difference, lambda node: ZERO if node.op == "order" else node)
    distance = 1 / clause.variable if infinite_sign(clause.point) else _minus(clause.variable, clause.point)
    return Relation("=", clause.limit_of(Expr("mul", (Expr("div", (rest, orders[0].args[0])), distance))), ZERO)


def _candidate_limits(quotient: Expr, question: Question) -> Iterator[Tends]:
    """The limits of one symbol, towards an end of its range, along which the quotient may tend to 0."""
    in_hypotheses = {
        name for link in question.hypotheses for tree in link.trees for name in free_symbols(tree, question.definitions)
    }
    for name in sorted(free_symbols(quotient, question.definitions) - in_hypotheses):
        span = question.domain.get(name)
        if span is None or not span.real or span.low is None:
            continue
        if not span.integer:
            yield Tends(symbol(name), span.low, "+")
        if span.high is None:
            yield Tends(symbol(name), INFINITY)


def _half_unit(text: str) -> Fraction | None:
    printed = parse_printed(text)
    return None if printed is None else max(part.unit for part in printed) / 2


def _rounded_by(tree: Expr, side: int) -> Expr:
    """The tree with each rounded number moved by `side` half units of its last digit."""

    def shifted(node: Expr) -> Expr:
        return node.args[0] + side * (_half_unit(node.name) or Fraction(0)) if node.op == "rounded" else node

    return rewrite(tree, shifted)


def _of_printed(link: Statement) -> Relation:
    for side, text in ((link.right, link.right_text), (link.left, link.left_text)):
        digits = text.replace("°", "[").partition("[")[0].strip("() ")
        if (half := _half_unit(digits)) is not None:
            unit = next((node for node in walk(side) if node.op == "quantity"), None)
            return Relation("~", link.left, link.right, slack=unit.with_args([wrap(half)]) if unit else wrap(half))
    raise CannotSay("neither side is a printed number")
