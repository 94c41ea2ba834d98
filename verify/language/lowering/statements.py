"""From statements as they are written to statements about numbers, case by case."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from emproof.verify.errors import InputError, Unsettled
from emproof.verify.language.assumptions import ROLES
from emproof.verify.language.definitions import reachable_nodes
from emproof.verify.language.domain import COMPLEX, REAL, Span
from emproof.verify.language.lowering import branches, calculus, cases, names, units
from emproof.verify.language.lowering.arrays import CARTESIAN
from emproof.verify.language.lowering.comparison import Part, compared
from emproof.verify.language.lowering.context import Context, Findings
from emproof.verify.language.lowering.coordinates import Point
from emproof.verify.language.lowering.operators import Operators, Value, number
from emproof.verify.language.lowering.scalars import with_poles_of
from emproof.verify.language.lowering.walker import Place, Walker
from emproof.verify.language.lowering.words import FreeAlgebra, Words
from emproof.verify.language.statement import MuchLess, Statement, Tends
from emproof.verify.language.tree import ONE, ZERO, Expr, symbol

MAX_CASES = 200

_RULES = names.RULES | calculus.RULES | branches.RULES
_ARITHMETIC = frozenset({"number", "symbol", "add", "mul", "neg", "div", "pow", "I", "pi"})
_CONTINUOUS = _ARITHMETIC | {"call", "eye", "transpose", "adjoint", "conjugate", "det", "trace", "exp", "sin", "cos"}


@dataclass(frozen=True)
class Case:
    """All `parts` hold where the hypotheses and the conditions do, if and only if the statements hold there.

    With matrices of any size, only the "if" is true.
    """

    parts: tuple[Part, ...]
    hypotheses: tuple[Statement, ...]
    laws: tuple[Statement, ...]
    """The equations on undefined functions, which hold for all values of their arguments."""
    conditions: tuple[Statement, ...]
    point: Point
    found: Findings
    inverted: tuple[Expr, ...] = ()
    gap: cases.NoBranch | None = None
    """Why there are no parts."""


def walker_for(context: Context, *, generic: bool = False) -> Walker:
    """With `generic`, the statement is continuous in its symbols, and no hypothesis links them."""
    found = Findings(context, _in_si(context))
    given = dict(found.domain)

    def is_generic(value: Expr) -> bool:
        spans = [given.get(name, COMPLEX) for name in value.symbols]
        is_free = all(name in given or name.isidentifier() for name in value.symbols)
        has_room = all(not span.integer and (span.low_open or span.high_open) for span in spans)
        return generic and value.ops <= _ARITHMETIC and is_free and has_room

    return Walker(found, FreeAlgebra(found.facts, found.expanded, found.domain, is_generic), _RULES)


def _in_si(context: Context) -> dict[str, Span]:
    domain = dict.fromkeys(context.systems[CARTESIAN], REAL) | dict(context.domain)
    for name, text in context.declared.units.items():
        if (factor := units.unit(text).factor) is ONE or name not in domain:
            continue
        span = domain[name]
        if span.integer:
            raise InputError(f"{name} cannot be both whole and in {text}; write {name}*1[{text}]")
        low, high = (end and end * factor for end in (span.low, span.high))
        domain[name] = replace(span, low=low, high=high)
    return domain


def base_point(context: Context, statements: Sequence[Statement]) -> Point:
    """The point of the statements, in their simplest system, or in that of a coordinate that a clause varies."""
    narrowed = {name for name, span in context.implied_spans.items() if context.domain.get(name, span) != span}
    used = context.names_in(tree for statement in statements for tree in statement.trees)
    system = context.simplest_system(used | narrowed)
    if CARTESIAN not in context.declared.systems and system == CARTESIAN:
        system = next(iter(context.declared.systems), system)
    limits = (tree for link in statements if isinstance(link.clause, Tends | MuchLess) for tree in link.trees[2:])
    varied = context.names_in(limits).intersection(context.roles)
    fitting = (kind for kind in (system, *context.systems) if varied <= set(context.systems[kind]))
    return context.point(next(fitting, system))


def _bounds_of_other_coordinates(walker: Walker, point: Point) -> Iterator[Statement]:
    context, own = walker.context, ROLES[point.system]
    if point.system == CARTESIAN and len(context.systems) > 1:
        yield Statement(">", point.values["x"] ** 2 + point.values["y"] ** 2, ZERO)
    for kind, coordinates in context.systems.items():
        for name, role in zip(coordinates, ROLES[kind], strict=True):
            span, implied, value = walker.found.domain[name], context.implied_spans[name], point.values[role]
            if value is symbol(name) or span == implied:
                continue
            if span.integer or (role == "phi" and role not in own):
                raise Unsettled(f"the range of {name} cannot be told in {point.system} coordinates")
            if span.low is not None and span.low is not implied.low:
                yield Statement(">" if span.low_open else ">=", value, span.low)
            if span.high is not None and span.high is not implied.high:
                yield Statement("<" if span.high_open else "<=", value, span.high)


def lower_cases(
    context: Context,
    statements: Sequence[Statement],
    hypotheses: Sequence[Statement],
    *,
    split: bool = True,
    as_words: bool = False,
) -> Iterator[Case]:
    """With `split`, a condition on fixed symbols makes two cases. `as_words` leaves every declared matrix whole."""
    point = base_point(context, [*statements, *hypotheses])
    used = reachable_nodes((tree for statement in statements for tree in statement.trees), context.definitions)
    generic = not hypotheses and all(map(_is_continuous, used))
    if any(node.op == "rounded" for node in used) or any(isinstance(link.clause, MuchLess) for link in statements):
        split = False
    waiting: list[cases.Choices] = [{}]
    for _ in range(MAX_CASES):
        if not waiting:
            return
        choices = waiting.pop()
        walker = replace(walker_for(context, generic=generic), as_words=as_words)
        plain, laws = _hypotheses(walker, hypotheses, point)
        walker.choices = choices if split else None
        gap = None
        try:
            parts = [part for link in statements for part in _parts(walker, link, point, several=len(statements) > 1)]
        except cases.Split as split_up:
            waiting += reversed(split_up.choices)
            continue
        except cases.NoBranch as error:
            parts, gap = [], error
        conditions, inverted = (*walker.conditions, *cases.conditions(choices)), tuple(dict.fromkeys(walker.inverted))
        yield Case(tuple(parts), plain, laws, conditions, point, walker.found, inverted, gap)
    raise Unsettled(f"there are more than {MAX_CASES} cases")


def _is_continuous(node: Expr) -> bool:
    return node.op in _CONTINUOUS and (node.op != "pow" or node.args[1].integer is not None)


def _hypotheses(
    walker: Walker, hypotheses: Sequence[Statement], point: Point
) -> tuple[tuple[Statement, ...], tuple[Statement, ...]]:
    context = walker.context
    plain, laws = list(_bounds_of_other_coordinates(walker, point)), list[Statement]()
    for link in hypotheses:
        used = context.names_in(link.trees)
        kinds = {sort.kind for name, sort in context.declared.sorts.items() if name in used}
        is_law = link.relation == "=" and not kinds.isdisjoint(("function", "field", "vector field"))
        place = Place(context.point(CARTESIAN) if is_law and context.simplest_system(used) == CARTESIAN else point)
        left, right = _sides(walker, link, place)
        if isinstance(left, Words) and isinstance(right, Words):
            if link.relation == "=":  # to leave any other out only makes the statement harder to prove
                walker.free.assume_zero(walker.free.total(left, right.mapped(Expr.__neg__)))
        else:
            (laws if is_law else plain).extend(part.statement for part in compared(walker, link, left, right))
    return tuple(plain), tuple(laws)


def _sides(walker: Walker, statement: Statement, place: Place) -> tuple[Value, Value]:
    left, right = (walker.value(side, place) for side in (statement.left, statement.right))
    try:
        if statement.relation not in ("=", "!=", "~"):
            return number(left), number(right)
        return Operators(place.point, walker.free).alike(left, right)
    except InputError as error:
        raise InputError(f"in {statement}: {error}") from None


def _parts(walker: Walker, statement: Statement, point: Point, *, several: bool) -> Iterator[Part]:
    place, clause = Place(point), statement.clause
    if isinstance(clause, Tends):
        variable = walker.number(clause.variable, place)
        if variable.op != "symbol" or clause.variable.name in walker.context.definitions:
            raise InputError(f"{clause.variable} is no free number, and cannot tend to anything; write 'when ... << 1'")
        place = place.within({}, {variable.name: walker.found.domain.get(variable.name, COMPLEX)})
        clause = replace(clause, variable=variable)
    left, right = _sides(walker, statement, place)
    clause = Statement("~", ZERO, ZERO, clause=clause).mapped(lambda tree: walker.number(tree, place)).clause
    for part in compared(walker, replace(statement, clause=clause), left, right):
        kept = replace(part.statement, left=with_poles_of(part.statement.left, [*walker.tested, *walker.free.factors]))
        label = ", ".join(filter(None, (f"in {statement}" if several else "", part.label)))
        yield replace(part, statement=kept, label=label)
