"""Integrals, whose differential may stand before the integrand, after it, or in a numerator."""

from dataclasses import dataclass

from emproof.verify.language import nodes
from emproof.verify.language.latex.cursor import Scripts, split
from emproof.verify.language.latex.parser import BaseParser
from emproof.verify.language.latex.spelling import differential_ahead, is_d
from emproof.verify.language.tree import ONE, Expr

_NOT_A_FACTOR = "a differential must be a factor of the whole integrand"


@dataclass(frozen=True)
class _Integrand:
    body: Expr
    differentials: list[Expr]
    """Its own variable, and then those of the integrals around it."""
    outside: tuple[Expr, ...] = ()
    """The factors after the differential, if they do not depend on the variable."""


def integral(parser: BaseParser, scripts: Scripts) -> Expr:
    if scripts.low is None or scripts.high is None:
        parser.refuse("an integral needs both its limits")
    *named, low = split(scripts.low, "=")
    ends, outer = (parser.whole(low), parser.whole(split(scripts.high, "=")[-1])), parser.level.differentials
    start, doubts = parser.cursor.at, len(parser.remarks.doubts)
    integrand = _integrand(parser)
    variable, *spare = integrand.differentials
    if variable.name in ("e", "i", "j") and variable.name not in parser.bound:  # it was read as a constant
        parser.cursor.at, parser.remarks.doubts[doubts:] = start, []
        with parser.binding(variable):
            integrand = _integrand(parser)
    is_misnamed = named and parser.variable(named[0]) is not variable
    if is_misnamed or (outer is None and (spare or parser.at_differential())):
        parser.refuse("the differentials do not match the integral signs; write \\mathrm{d} for each")
    parser.level.differentials = outer if outer is None else outer + spare
    parser.level.integrated |= variable.symbols - ends[0].symbols - ends[1].symbols
    doubt_if_constant(parser, integrand.body, variable)
    return parser.product([Expr("integrate", (integrand.body, variable, *ends)), *integrand.outside])


def _integrand(parser: BaseParser) -> _Integrand:
    parser.level.differentials = []
    is_first = parser.at_differential()
    body = ONE if is_first else parser.sum()
    if parser.level.differentials:  # in a numerator, or left over from an inner integral
        if body.op == "add":
            parser.refuse(_NOT_A_FACTOR)
        return _Integrand(body, parser.level.differentials)
    if not parser.at_differential():
        parser.refuse("an integral needs its differential, to say which symbol is the variable")
    variable = _take_differential(parser)
    if is_first and parser.at_factor():
        body = parser.term()
    elif after := parser.factors():
        rest = parser.product(after)
        if not parser.context.depends_on(rest, variable):
            return _Integrand(body, parser.level.differentials, (rest,))
        if body.op == "add":
            parser.ambiguous(f"that {rest} is inside the integral", "outside it")
        body = parser.product([body, rest])
    return _Integrand(body, parser.level.differentials)


def _take_differential(parser: BaseParser) -> Expr:
    tokens = differential_ahead(parser.cursor) or ()
    variable = parser.variable(tokens)
    assert parser.level.differentials is not None
    parser.level.differentials.append(variable)
    parser.cursor.at += 1 + len(tokens) if is_d(parser.cursor.peek()) else 1
    return variable


def with_differentials(parser: BaseParser) -> Expr:
    """Read a numerator or a group. In an integrand, some of its factors may be differentials."""
    found = parser.sum()
    while parser.at_differential():
        if found.op == "add":
            parser.refuse(_NOT_A_FACTOR)
        _take_differential(parser)
        found = parser.product(parser.factors() if found is ONE else [found, *parser.factors()])
    return found


def doubt_if_constant(parser: BaseParser, body: Expr, variable: Expr) -> None:
    """Where the body of an integral, a sum or a limit lacks the variable, its symbols may be functions of it."""
    context = parser.context
    free = sorted(name for name in context.free(body) if not parser.is_taken(name))
    is_bare = body.ops <= {*nodes.ARITHMETIC, "abs"} and body.symbols.isdisjoint(context.definitions)
    if free and is_bare and not context.depends_on(body, variable):
        parser.doubt(f"{', '.join(free)} may depend on {variable}", f"{free[0]}: function")
