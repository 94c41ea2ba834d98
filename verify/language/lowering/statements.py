"""From statements as they are written to statements about numbers, case by case."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from emproof.verify.errors import InputError, Unsettled
from emproof.verify.language.assumptions import ROLES
from emproof.verify.language.definitions import reached
from emproof.verify.language.domain import COMPLEX, REAL, Span
from emproof.verify.language.lowering import arrays, branches, calculus, cases, units
from emproof.verify.language.lowering.arrays import CARTESIAN, Array
from emproof.verify.language.lowering.context import Context, Findings
from emproof.verify.language.lowering.coordinates import Point
from emproof.verify.language.lowering.names import RULES as NAMES
from emproof.verify.language.lowering.operators import Operators, Value, number
from emproof.verify.language.lowering.scalars import keeping
from emproof.verify.language.lowering.walker import Place, Walker
from emproof.verify.language.lowering.words import FreeAlgebra, Words
from emproof.verify.language.statement import MuchLess, Statement, Tends, Within
from emproof.verify.language.tree import ONE, ZERO, Expr, add, call, contains, symbol

MAX_CASES = 200

_RULES = NAMES | calculus.RULES | branches.RULES
_WITH_UNIT = re.compile(r"\(?([^()]*?)\)?\s*(?:°|\[([^\[\],]*)\])")
_ARITHMETIC = frozenset({"number", "symbol", "add", "mul", "neg", "div", "pow", "I", "pi"})
_CONTINUOUS = _ARITHMETIC | {"call", "eye", "transpose", "adjoint", "conjugate", "det", "trace", "exp", "sin", "cos"}


@dataclass(frozen=True)
class Part:
    statement: Statement
    label: str = ""
    """Which component, entry or link it is."""
    unit: str = ""
    """That of a printed value, in which the other side is then given."""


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
    """In the system that gives the others without a root, unless an approximation varies another's coordinate."""
    narrowed = {name for name, span in context.implied_spans.items() if context.domain.get(name, span) != span}
    names = context.names_in(tree for statement in statements for tree in statement.trees) | narrowed
    system = context.plainest_system(names)
    if CARTESIAN not in context.declared.systems and system == CARTESIAN:
        system = next(iter(context.declared.systems), system)
    limits = (tree for link in statements if isinstance(link.clause, Tends | MuchLess) for tree in link.trees[2:])
    varied = context.names_in(limits).intersection(context.roles)
    return context.point(
        next((kind for kind in (system, *context.systems) if varied <= set(context.systems[kind])), system)
    )


def _bounds_of_other_coordinates(walker: Walker, point: Point) -> Iterator[Statement]:
    context, own = walker.context, ROLES[point.system]
    if point.system == CARTESIAN and len(context.systems) > 1:
        yield Statement(">", point.values["x"] ** 2 + point.values["y"] ** 2, ZERO)
    for kind, names in context.systems.items():
        for name, role in zip(names, ROLES[kind], strict=True):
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
    found = reached((tree for statement in statements for tree in statement.trees), context.definitions)
    generic = not hypotheses and all(
        node.op in _CONTINUOUS and (node.op != "pow" or node.args[1].integer is not None) for node in found
    )
    split = (
        split
        and not any(node.op == "rounded" for node in found)
        and not any(isinstance(link.clause, MuchLess) for link in statements)
    )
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
        conditions = (*walker.conditions, *cases.conditions(choices))
        yield Case(
            tuple(parts), plain, laws, conditions, point, walker.found, tuple(dict.fromkeys(walker.inverted)), gap
        )
    raise Unsettled(f"there are more than {MAX_CASES} cases")


def _hypotheses(
    walker: Walker, hypotheses: Sequence[Statement], point: Point
) -> tuple[tuple[Statement, ...], tuple[Statement, ...]]:
    context = walker.context
    plain, laws = list(_bounds_of_other_coordinates(walker, point)), list[Statement]()
    for link in hypotheses:
        names = context.names_in(link.trees)
        is_law = link.relation == "=" and any(
            context.declared.sorts[name].kind in ("function", "field", "vector field")
            for name in names.intersection(context.declared.sorts)
        )
        place = Place(context.point(CARTESIAN) if is_law and context.plainest_system(names) == CARTESIAN else point)
        left, right = _sides(walker, link, place)
        if isinstance(left, Words) and isinstance(right, Words):
            if link.relation == "=":  # to leave any other out only makes the statement harder to prove
                walker.free.assume_zero(walker.free.total(left, right.mapped(Expr.__neg__)))
        else:
            (laws if is_law else plain).extend(part.statement for part in _compared(walker, link, left, right))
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
    lowered = Statement("~", ZERO, ZERO, clause=clause).mapped(lambda tree: walker.number(tree, place))
    for part in _compared(walker, replace(statement, clause=lowered.clause), left, right):
        kept = replace(part.statement, left=keeping(part.statement.left, [*walker.tested, *walker.free.factors]))
        label = ", ".join(filter(None, (f"in {statement}" * several, part.label)))
        yield replace(part, statement=kept, label=label)


def _compared(walker: Walker, statement: Statement, left: Value, right: Value) -> Iterator[Part]:
    bare = replace(statement, left_text="", right_text="")
    if isinstance(left, Words) and isinstance(right, Words):
        if statement.relation != "=" or statement.clause:
            raise Unsettled("of matrices of any size, only equations are proved")
        terms = walker.free.normal([*left.terms.items(), *right.mapped(Expr.__neg__).terms.items()])
        yield from (Part(replace(bare, left=value, right=ZERO)) for value in terms.values() or [ZERO])
    elif not (isinstance(left, Array) and isinstance(right, Array)):
        yield _of_numbers(statement, number(left), number(right))
    elif statement.relation == "!=":
        yield Part(Statement("!=", _distance(left, right), ZERO), "for the distance between the sides")
    elif statement.relation == "~" and statement.clause and "order" not in statement.left.ops | statement.right.ops:
        yield Part(_ratio(bare, left, right), "in the norm")
    elif any(contains(entry, ("rounded",)) for entry in (*left.entries, *right.entries)):
        # One constant must serve every entry, as it does if it serves every sum of multiples of them.
        weights = [walker.found.fresh("w", REAL) for _ in left.entries]
        yield Part(replace(bare, left=arrays.dot(weights, left.entries), right=arrays.dot(weights, right.entries)))
    else:
        printed = [_printed_entries(text, len(left.entries)) for text in (statement.left_text, statement.right_text)]
        if statement.relation == "~" and left.frame not in (None, CARTESIAN) and not statement.clause:
            raise InputError(
                f"in {statement}: compare one component with a printed decimal, as in dot(A, hat(r)) ~ 0.5"
            )
        for label, a, b, a_text, b_text in zip(
            labels(walker.context, left), left.entries, right.entries, *printed, strict=True
        ):
            yield Part(replace(bare, left=a, right=b, left_text=a_text, right_text=b_text), label)


def _printed_entries(text: str, count: int) -> list[str]:
    entries = re.sub(r"Matrix|[\[\]()]", "", text).split(",")
    return entries if len(entries) == count else [""] * count


def _of_numbers(statement: Statement, left: Expr, right: Expr) -> Part:
    """A printed value is judged in its own unit."""
    lowered = replace(statement, left=left, right=right)
    for text, other in ((statement.right_text, left), (statement.left_text, right)):
        printed = _WITH_UNIT.fullmatch(text) if statement.relation == "~" and not statement.clause else None
        if printed and re.fullmatch(r"[-+−\d.eEij*I\s]+", printed[1]):
            unit = printed[2] or "deg"
            return Part(Statement("~", other / units.unit(unit).factor, ZERO, "", printed[1]), unit=unit)
    return Part(lowered)


def _distance(first: Array, second: Array) -> Expr:
    return arrays.squared_norm(arrays.total(first, second.mapped(Expr.__neg__)))


def _ratio(statement: Statement, left: Array, right: Array) -> Statement:
    """Two arrays are close if their distance is small beside the norm of the left one."""
    error = _distance(left, right) / arrays.squared_norm(left)
    if isinstance(statement.clause, Within):
        return replace(statement, left=ONE, right=add(ONE, call("sqrt", error)))
    return replace(statement, left=add(ONE, error), right=ONE)


def labels(context: Context, array: Array) -> list[str]:
    if array.frame and array.frame in context.declared.systems:
        return [f"along hat({name})" for name in context.systems[array.frame]]
    if array.frame:
        return [f"in component {index}" for index in (1, 2, 3)]
    return [f"in entry [{row + 1}, {column + 1}]" for row in range(array.shape[0]) for column in range(array.shape[1])]
