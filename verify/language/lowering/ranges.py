"""Sums, integrals, limits and O-terms of undefined functions, as equations between their values and derivatives."""

from emproof.verify.errors import Unsettled
from emproof.verify.language.domain import COMPLEX, REAL
from emproof.verify.language.lowering.context import Findings
from emproof.verify.language.lowering.laws import applications
from emproof.verify.language.lowering.scalars import is_smooth_in, with_poles_of
from emproof.verify.language.statement import Statement, Tends
from emproof.verify.language.tree import BINDERS, ZERO, Expr, add, contains, rewrite, substitute, symbol, walk, wrap

_MAX_FIRST_TERMS = 50


def open_binders(*trees: Expr) -> list[Expr]:
    """The binders that no engine can take, since they hold an undefined function of their variable."""
    binders = (node for node in walk(*trees) if node.op in BINDERS)
    return [node for node in binders if any(node.args[1].name in each.symbols for each in applications(node.args[0]))]


def without_limits(tree: Expr, found: Findings) -> Expr:
    """The tree with each limit of a smooth function replaced by its value."""

    def value(node: Expr) -> Expr:
        if node.op != "limit" or not open_binders(node):
            return node
        body, variable, point = node.args
        is_plain = not contains(point, ("oo",)) and found.is_real(point, {}) and is_smooth_in(body, variable.name)
        return substitute(body, {variable.name: point}) if is_plain else node

    return rewrite(tree, value)


def taylor_coefficients(statement: Statement, found: Findings) -> list[Expr]:
    """For `A = B + O(x^n) as x -> 0` with smooth sides: the first n derivatives of A - B at 0, which must vanish."""
    clause, terms = statement.clause, [node for node in walk(statement.right) if node.op == "order"]
    if isinstance(clause, Tends) and clause.point.rational == 0 and len(terms) == 1 and statement.right.op == "add":
        name, (size,) = clause.variable.name, terms[0].args
        base, count = (size.args[0], size.args[1].integer or 0) if size.op == "pow" else (size, 1)
        rest = [term for term in statement.right.args if term is not terms[0]]
        trees = [Expr("add", (statement.left, *(Expr("neg", (term,)) for term in rest)))]
        is_plain = not contains(trees[0], ("order", "rounded")) and is_smooth_in(trees[0], name)
        if base is clause.variable and 0 < count <= _MAX_FIRST_TERMS and is_plain and found.is_real(base, {}):
            while len(trees) < count:
                trees.append(found.context.tools.differentiate(trees[-1], name, True))
            return [substitute(tree, {name: ZERO}) for tree in trees]
    raise Unsettled("of undefined functions, only Taylor's formula with O(x^n) as x -> 0 is known")


def start_and_step(difference: Expr, found: Findings) -> tuple[list[Expr], str]:
    """The start and the step of a proof that `difference` is zero, and the symbol in which the step is taken.

    Both trees must be zero, without a pole in that symbol.
    """
    binders = open_binders(difference)
    kinds = {node.op for node in binders}
    if any(contains(node.args[0], BINDERS) for node in binders) or kinds not in ({"summation"}, {"integrate"}):
        raise Unsettled("of undefined functions, only single sums, or single integrals, are known")
    for outer in (node for node in walk(difference) if node.op in BINDERS):
        if any(outer.args[1].name in inner.symbols for inner in open_binders(outer.args[0])):
            # Below, each sum or integral becomes one symbol, which would hide the outer variable.
            raise Unsettled(f"no rule gives {found.as_written(outer)}")
    method = _by_induction if "summation" in kinds else _by_derivative
    return method(difference, binders, found)


def _replaced(tree: Expr, parts: dict[Expr, Expr]) -> Expr:
    return rewrite(tree, lambda node: parts.get(node, node))


def _by_induction(difference: Expr, sums: list[Expr], found: Findings) -> tuple[list[Expr], str]:
    facts, names = found.facts(), {name for node in sums for name in node.args[3].symbols}
    name = min(names, default="")
    span = found.domain.get(name, COMPLEX)
    if len(names) != 1 or not span.integer or span.low is None:
        raise Unsettled("sums of undefined functions must end at one whole symbol that has a least value")
    held = {node: found.fresh("sum", COMPLEX) for node in sums}
    first, longer = {}, {}
    for node, total in held.items():
        body, index, low, high = node.args
        last = substitute(high, {name: span.low}).integer
        gains_one_term = name not in body.symbols and facts.simplify(high - symbol(name)).integer is not None
        if not gains_one_term or low.integer is None or last is None:
            raise Unsettled(f"no rule adds a term to {found.as_written(node)}")
        if not -1 <= last - low.integer < _MAX_FIRST_TERMS:
            raise Unsettled(f"the sum {found.as_written(node)} runs backwards at first, or starts with too many terms")
        first[total.name] = add(*(substitute(body, {index.name: wrap(at)}) for at in range(low.integer, last + 1)))
        longer[total.name] = total + substitute(body, {index.name: high + 1})
    plain = _replaced(difference, held)
    step = Expr("add", (substitute(plain, {**longer, name: symbol(name) + 1}), Expr("neg", (plain,))))
    return [substitute(plain, {**first, name: span.low}), step], name


def _by_derivative(difference: Expr, integrals: list[Expr], found: Findings) -> tuple[list[Expr], str]:
    """The difference where the upper end is the lower one, and its derivative in that end, taken as any real."""
    low, high = integrals[0].args[2:]
    for end in (low, high):
        found.require_real(end, {}, "the ends of this integral must be real")
    held = {node: found.fresh("integral", COMPLEX) for node in integrals}
    end, plain = found.fresh("end", REAL), _replaced(difference, held)
    if high.op == "symbol":
        plain = substitute(plain, {high.name: end})
    else:
        plain = rewrite(plain, lambda node: node.with_args(_at_end(node, high, end)) if node.op == "partial" else node)
    slope = found.context.tools.differentiate
    step = slope(plain, end.name, True)
    for node, total in held.items():
        body, variable = node.args[:2]
        if node.args[2:] != (low, high) or contains(node, ("oo",)) or not is_smooth_in(body, variable.name):
            raise Unsettled(f"no rule gives {found.as_written(node)}")
        at_end = substitute(body, {variable.name: end})
        step = with_poles_of(step + slope(plain, total.name, False) * at_end, [at_end])
    if not all(is_smooth_in(plain, moving.name) for moving in (end, *held.values())):
        raise Unsettled("the terms beside an integral of an undefined function must be smooth")
    return [substitute(plain, {**{total.name: ZERO for total in held.values()}, end.name: low}), step], end.name


def _at_end(application: Expr, high: Expr, end: Expr) -> list[Expr]:
    count = len(application.args) // 2
    return [end if arg is high and index < count else arg for index, arg in enumerate(application.args)]
