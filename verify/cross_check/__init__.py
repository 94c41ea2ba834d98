"""The third view: both sides in double precision, as they are written. It can overrule a proof."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache

from emproof.numerics.routes import Route
from emproof.numerics.statements.comparison import Comparison, compare
from emproof.numerics.statements.estimates import CannotSay
from emproof.numerics.statements.evaluation import plain_values
from emproof.numerics.statements.problem import Context, Relation
from emproof.verify.balls.decimals import parse_printed
from emproof.verify.doubles import TOLERANCE, Doubles
from emproof.verify.errors import InputError
from emproof.verify.functions.reading import parse_expression, parse_head
from emproof.verify.language.definitions import Definition, Definitions, free_symbols, operand_counts, reached
from emproof.verify.language.statement import MuchLess, Statement, Tends, Within
from emproof.verify.language.tree import (
    BINDERS,
    INFINITY,
    ONE,
    ZERO,
    Expr,
    infinite_sign,
    rewrite,
    substitute,
    symbol,
    walk,
    wrap,
)
from emproof.verify.prover.question import Question
from emproof.verify.verdict import Decision, Verdict

_SAME = "both sides are the same expression, so there is nothing to compare"


def cross_checked(question: Question, decision: Decision, routes: Sequence[Route] = ()) -> Decision:
    """The decision with its `doubles`, or the reason why there are none. A proof that they contradict is withdrawn.

    Where the routes give no value, as on the wire itself, the formulas that they stand for are evaluated.
    """
    for taken in [routes, ()] if routes else [()]:
        try:
            return _judged(decision, _compared(question, decision, taken))
        except CannotSay as error:
            reason = str(error)
        except (ArithmeticError, LookupError, MemoryError, RecursionError, TypeError, ValueError) as error:
            reason = f"numpy or scipy gave up ({type(error).__name__})"  # which must not cost the verdict
    return replace(decision, doubles=None, doubles_reason=reason)


def _judged(decision: Decision, found: Comparison) -> Decision:
    route = "both sides as written" + (f", with {'; '.join(sorted(found.methods))}" if found.methods else "")
    doubles = Doubles(found.points, found.gap, found.residual, route, found.counterexample is not None)
    if found.counterexample is None:
        return replace(decision, doubles=doubles)
    place = ", ".join(f"{name} = {value:.6g}" for name, value in found.counterexample.items())
    detail = (
        f"A proof was found ({decision.method}), but in double precision the statement fails by {found.residual:.1e}"
        f"{' at ' + place if place else ''}, so the proof is withdrawn. This is a bug in emproof: please report it, "
        "with the statement and its assumptions."
    )
    return Decision(
        Verdict.UNDECIDED, decision.method, detail, assumed_complex=decision.assumed_complex, doubles=doubles
    )


def _compared(question: Question, decision: Decision, routes: Sequence[Route]) -> Comparison:
    context = _context(question, routes)
    inline = _inliner(_definitions(question, routes))
    links = [link for link in question.statements if inline(link.left) is not inline(link.right)]
    if not links:
        raise CannotSay(_SAME)
    relations = [relation for link in links for relation in _relations(link, question)]
    if not relations:
        raise CannotSay("no single symbol can be varied to take that limit")
    witness = _witness(decision) if context.arguments is None else None
    return compare(relations, context, witness, alarm=TOLERANCE if decision else None)


def _inliner(definitions: Definitions) -> Callable[[Expr], Expr]:
    """Writes definitions out, far enough to see that two sides are the same. Nothing is computed from it."""

    def written_out(node: Expr) -> Expr:
        if (
            node.op not in ("symbol", "call")
            or (known := definitions.get(node.name)) is None
            or known.body.op == "route"
        ):
            return node
        return substitute(inline(known.body), dict(zip(known.parameters, node.args, strict=False)))

    @cache
    def inline(tree: Expr) -> Expr:
        return rewrite(tree, written_out)

    def unless_circular(tree: Expr) -> Expr:
        try:
            return inline(tree)
        except RecursionError:  # a parameter has the name of a definition that uses it
            return tree

    return unless_circular


def _witness(decision: Decision) -> dict[str, Expr]:
    found = {}
    for name, text in (decision.witness or {}).items():
        with suppress(InputError):  # words, as for a function
            found[name] = parse_expression(text)
    return found


def _definitions(question: Question, routes: Iterable[Route]) -> dict[str, Definition]:
    definitions, counts = dict(question.definitions), operand_counts(question.definitions)
    used = {node.value for node in reached(question.trees, definitions)} if routes else set()
    for route in (route for route in routes if route.name in used):
        name, parameters = parse_head(route.head)
        arguments = tuple(parse_expression(argument, counts) for argument in route.arguments)
        definitions[name] = Definition(parameters, Expr("route", arguments, name))
    return definitions


def _context(question: Question, routes: Sequence[Route]) -> Context:
    declared, definitions = question.declared, _definitions(question, routes)
    quantities = (node.name for node in reached(question.trees, definitions) if node.op == "quantity")
    return Context(
        spans=question.domain,
        definitions=definitions,
        hypotheses=[Relation(link.relation, link.left, link.right) for link in question.hypotheses],
        arguments=_arguments(question),
        sorts=declared.sorts,
        systems=declared.systems,
        scales={text: _scale(text) for text in {*quantities, *declared.units.values()}},
        units=declared.units,
        routes={route.name: route.function for route in routes},
        preferred={name: ends for route in routes for name, ends in route.method.preferred.items()},
    )


def _arguments(question: Question) -> frozenset[str] | None:
    definitions, sorts = question.definitions, question.declared.sorts
    found: frozenset[str] | None = None
    for link in question.hypotheses:
        parts = reached(link.trees, definitions)
        fields = (
            node for node in parts if node.op == "symbol" and node.name in sorts and "field" in sorts[node.name].kind
        )
        if uses := [*fields, *(node for node in parts if node.op == "apply")]:
            if link.relation != "=" or any(node.op in ("call", *BINDERS) for node in parts):
                raise CannotSay("no function or field is sampled that meets such a hypothesis")
            found = (found or frozenset()).union(
                *(free_symbols(arg, definitions) for node in uses for arg in node.args)
            )
    return found


def _scale(text: str) -> float:
    from emproof.verify.language.lowering.units import unit  # pint is slow to load

    return float(plain_values(unit(text).factor, {}))


def _minus(left: Expr, right: Expr) -> Expr:
    return Expr("add", (left, Expr("neg", (right,))))


def _relations(link: Statement, question: Question) -> Iterator[Relation]:
    """An approximation is compared by what it means: a limit, a bound, or half a unit of the last digit."""
    left, right, ratio = link.left, link.right, Expr("div", (link.left, link.right))
    match link.clause:
        case Tends() as clause if "order" in left.ops | right.ops:
            yield _of_order(_minus(left, right), clause)
        case Tends() as clause:
            yield Relation("=", clause.limit_of(ratio), ONE)
        case MuchLess(small, large):
            for clause in _ways_to_zero(quotient := Expr("div", (small, large)), question):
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
    """No sample shows that a quotient is bounded. But then, times the distance, it tends to 0."""
    orders = [node for node in walk(difference) if node.op == "order"]
    if len(orders) > 1:
        raise CannotSay("it has more than one O")
    rest = rewrite(difference, lambda node: ZERO if node.op == "order" else node)
    distance = 1 / clause.variable if infinite_sign(clause.point) else _minus(clause.variable, clause.point)
    return Relation("=", clause.limit_of(Expr("mul", (Expr("div", (rest, orders[0].args[0])), distance))), ZERO)


def _ways_to_zero(quotient: Expr, question: Question) -> Iterator[Tends]:
    bound = {
        name for link in question.hypotheses for tree in link.trees for name in free_symbols(tree, question.definitions)
    }
    for name in sorted(free_symbols(quotient, question.definitions) - bound):
        if (span := question.domain.get(name)) is not None and span.real and span.low is not None:
            yield from [] if span.integer else [Tends(symbol(name), span.low, "+")]
            yield from [Tends(symbol(name), INFINITY)] if span.high is None else []


def _half_unit(text: str) -> Fraction | None:
    printed = parse_printed(text)
    return None if printed is None else max(part.unit for part in printed) / 2


def _rounded_by(tree: Expr, side: int) -> Expr:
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
