"""The third view: each side of a claim in double precision, with every derived quantity computed by another route."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cache, partial

from emproof.numerics.functions import FUNCTIONS, PHYSICS
from emproof.verify.algebra.constants import constant_ball
from emproof.verify.algebra.points import generic_points
from emproof.verify.calculus.enclosures import ball_at
from emproof.verify.claims import Assertion, Claim, CrossCheck, Twin
from emproof.verify.functions.expand import expand
from emproof.verify.functions.reading import parse_expression, parse_head
from emproof.verify.language.definitions import Definition, Definitions, operand_counts
from emproof.verify.language.domain import POSITIVE
from emproof.verify.language.tree import BINDERS, Expr, contains, infinite_sign, rewrite, walk
from emproof.verify.settings import question

TOLERANCE = 1e-9
REASON = (
    "Each side in doubles against its ball, at seeded points, relative to the larger of 1 and the value. The "
    "quadratures are good to 1e-13, and the tolerance leaves four digits for cancellation."
)
_POINTS = 2
_BITS = 256


def with_cross_checks(claims: Iterable[Claim]) -> tuple[Claim, ...]:
    """Give `compare_sides` to every claim that has statements and no cross-check of its own."""
    return tuple(replace(claim, cross_check=claim.cross_check or compare_sides) for claim in claims)


def compare_sides(claim: Claim) -> CrossCheck | None:
    residuals = [gap for assertion in (*claim.statements, *claim.correction) for gap in _residuals(assertion)]
    if not residuals:
        return None
    return CrossCheck(max(gap if gap == gap else float("inf") for gap in residuals), TOLERANCE, REASON)


def _without_calculus(expr: Expr) -> Expr:
    """Doubles take no limits or derivatives: the function under one is compared in its place."""
    return rewrite(expr, lambda node: node.args[0] if node.op in ("diff", *BINDERS) else node)


def _marked(expr: Expr) -> Expr:
    """Keep `expand` from replacing the physics functions by their closed forms."""
    if not contains(expr, PHYSICS):
        return expr
    return rewrite(expr, lambda node: Expr("twin", node.args, node.op) if node.op in PHYSICS else node)


def _twinned(definitions: Definitions, twins: Iterable[Twin]) -> Definitions:
    marked = {name: replace(known, body=_marked(known.body)) for name, known in definitions.items()}
    argument = cache(partial(parse_expression, defined=operand_counts(definitions)))
    for twin in twins:
        name, parameters = parse_head(twin.name)
        marked[name] = Definition(parameters, Expr("twin", tuple(map(argument, twin.arguments)), twin.name))
    return marked


def _residuals(assertion: Assertion) -> Iterator[float]:
    posed, twins = question(assertion), assertion.setting.twins
    real = [name for name, span in posed.domain.items() if span.real]
    twinned = _twinned(posed.definitions, twins)
    sides = dict.fromkeys(_without_calculus(side) for link in posed.statements for side in (link.left, link.right))
    for side in (side for side in sides if not infinite_sign(side)):
        exact, double = expand(side, posed.definitions, real=real), expand(_marked(side), twinned, real=real)
        domain = {name: posed.domain.get(name, POSITIVE) for name in exact.symbols | double.symbols}
        for point in generic_points(domain, _POINTS if domain else 1):
            if (ball := ball_at(exact, point, _BITS)).is_finite():  # else a pole
                values = {name: complex(constant_ball(value, _BITS)) for name, value in point.items()}
                yield abs(_in_doubles(double, values, twins) - complex(ball)) / max(1.0, abs(complex(ball)))


def _in_doubles(expr: Expr, values: Mapping[str, complex], twins: Iterable[Twin]) -> complex:
    routes = PHYSICS | {twin.name: twin.function for twin in twins}
    done: dict[Expr, complex] = {}
    for node in walk(expr):
        if node.rational is not None or node.op == "symbol":
            value = values[node.name] if node.rational is None else float(node.rational)
        else:
            value = (routes[node.name] if node.op == "twin" else FUNCTIONS[node.op])(*(done[arg] for arg in node.args))
        done[node] = complex(value) if value.imag else float(value.real)  # a real stays real: -0j would pick a branch
    return done[expr]
