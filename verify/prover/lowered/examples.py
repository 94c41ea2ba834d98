"""Proposes concrete functions that may meet the hypotheses, and may make a statement fail. The prover checks each."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from itertools import chain, combinations_with_replacement, count

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.points import generic_points
from emproof.verify.calculus.enclosures import ball_at
from emproof.verify.errors import InputError, Unsettled
from emproof.verify.functions.derivative import differentiate
from emproof.verify.language.definitions import Definition, Definitions
from emproof.verify.language.domain import COMPLEX
from emproof.verify.language.lowering.laws import applications, arguments, orders
from emproof.verify.language.lowering.statements import Case
from emproof.verify.language.tree import ONE, ZERO, Expr, I, add, call, multiply, rewrite, substitute, symbol, wrap

Family = dict[str, Expr]
"""A body for each function. Its arguments are the symbols #0, #1, ..., and its free coefficients are ?0, ?1, ..."""

_MAX_COEFFICIENTS = 250
_MAX_DEGREE = 4
_BITS = 128
_FOLDS: dict[str, Callable[..., Expr]] = {"add": add, "mul": multiply, "neg": Expr.__neg__, "div": Expr.__truediv__}
RATE = symbol("?rate")


def _parameters(case: Case, name: str) -> tuple[str, ...]:
    return tuple(f"#{index}" for index in range(case.found.arities[name]))


def _definitions(case: Case, family: Family, values: Mapping[str, Expr]) -> Definitions:
    """A coefficient that has no value is 0."""
    facts, found = Algebra({}), {}
    for name, body in family.items():
        body = substitute(body, {free: values.get(free, ZERO) for free in body.symbols if free[0] == "?"})
        body = rewrite(body, _folded)
        body = ZERO if facts.is_zero(body) else body
        is_real = name not in case.found.real_functions or "I" not in body.ops
        found[name] = Definition(_parameters(case, name), body if is_real else call("re", body))
    return found


def _folded(node: Expr) -> Expr:
    return _FOLDS[node.op](*node.args) if node.op in _FOLDS else node


def _put_in(tree: Expr, family: Family) -> Expr:
    """Into an expanded tree."""

    def value(node: Expr) -> Expr:
        if node.op != "partial":
            return node
        body = family[node.name]
        for index, order in enumerate(orders(node)):
            for _ in range(order):
                body = differentiate(body, f"#{index}")
        return substitute(body, {f"#{index}": arg for index, arg in enumerate(arguments(node))})

    return rewrite(tree, value)


def _polynomials(case: Case, degree: int) -> Family:
    numbers, family = count(), {}
    for name in case.found.arities:
        variables = list(map(symbol, _parameters(case, name)))
        powers = (factors for size in range(degree + 1) for factors in combinations_with_replacement(variables, size))
        monomials = (multiply(*(each ** factors.count(each) for each in dict.fromkeys(factors))) for factors in powers)
        family[name] = add(*(symbol(f"?{next(numbers)}") * monomial for monomial in monomials))
    return family


def _waves(case: Case, rate: Expr) -> Family:
    """Along the third coordinate of a field, or the first argument of a function, and harmonic in the others."""
    family = {}
    for index, name in enumerate(case.found.arities):
        variables = list(map(symbol, _parameters(case, name)))
        is_field = "field" in case.found.context.declared.sorts[name.partition("[")[0]].kind
        along, *others = variables[2:] if is_field else variables
        family[name] = symbol(f"?{index}") * call("exp", rate * along + I * add(*others))
    return family


def _families(case: Case) -> Iterator[Family]:
    """That meet the equations among the hypotheses, for all their coefficients."""
    polynomials = (_polynomials(case, degree) for degree in range(1, _MAX_DEGREE + 1))
    small = [family for family in polynomials if len(add(*family.values()).symbols) < _MAX_COEFFICIENTS]
    bounded = {node.name for link in case.hypotheses for node in applications(*link.trees)}
    families = [
        family | dict.fromkeys(bounded, call("exp", symbol("#0")))
        for family in (*small[:1], _waves(case, RATE), *small[1:])
    ]
    if not case.laws:
        yield from (
            family if RATE.name not in add(*family.values()).symbols else _waves(case, I) for family in families
        )
        yield from (_waves(case, ONE), *small[:1] * bool(bounded))
        return
    from emproof.verify.prover.lowered.solutions import solved  # on demand: sympy is slow to load

    laws = [case.found.expanded(link.left - link.right) for link in case.laws]
    variables = {name for node in applications(*laws) for arg in arguments(node) for name in arg.symbols}
    scalars = [name for name in case.found.arities if "[" not in name and name not in bounded]
    for family in families:
        # A product of two unknown functions is linear in one, once the other is chosen.
        for chosen in ([], *([name] for name in scalars), scalars):
            guess = family | dict.fromkeys(chosen, symbol("#0"))
            with suppress(Unsettled):
                solutions = solved([_put_in(law, guess) for law in laws], variables, RATE.name, case.found.domain)
                found = [{name: substitute(body, values) for name, body in guess.items()} for values in solutions]
                yield from (*found[:1], *([_superposed(*found)] if len(found) == 2 else []))
                break


def _superposed(first: Family, second: Family) -> Family:
    """Such as a standing wave, from two that travel."""
    others = {name: symbol(f"?{int(name[1:]) + _MAX_COEFFICIENTS}") for name in _coefficients(second)}
    return {name: body + substitute(second[name], others) for name, body in first.items()}


def _coefficients(family: Family) -> list[str]:
    return sorted((name for name in add(*family.values()).symbols if name[0] == "?"), key=lambda name: -int(name[1:]))


def meeting(case: Case) -> Iterator[Definitions]:
    for body in (ZERO, ONE):
        yield _definitions(case, dict.fromkeys(case.found.arities, body), {})
    for family in _families(case):
        yield _definitions(case, family, {name: wrap(index + 1) for index, name in enumerate(_coefficients(family))})


def against(case: Case) -> Iterator[Definitions]:
    are_equations = all(part.statement.relation == "=" and not part.statement.clause for part in case.parts)
    differences = (
        [case.found.expanded(part.statement.left - part.statement.right) for part in case.parts]
        if are_equations
        else []
    )
    unsifted = []
    for family in _families(case):
        names = _coefficients(family)
        spread = [{name: wrap(1 + index * index % 7) for index, name in enumerate(names)}]
        if not case.found.real_functions:
            spread.append({name: value + (1 + index % 3) * I for index, (name, value) in enumerate(spread[0].items())})
        trees = [_put_in(difference, family) for difference in differences]
        if failing := next(filter(None, (_fewest(case, trees, values or {"?": ZERO}) for values in spread)), None):
            yield _definitions(case, family, failing)
        else:
            negated = {name: -value for name, value in spread[0].items()}
            unsifted += [
                _definitions(case, family, values) for values in (spread[-1], negated)[: 1 if are_equations else 2]
            ]
    yield from chain([_definitions(case, dict.fromkeys(case.found.arities, ZERO), {})] * (not are_equations), unsifted)


def _fewest(case: Case, differences: list[Expr], values: dict[str, Expr]) -> dict[str, Expr] | None:
    """As few and as plain coefficients as leave a difference that is not zero at some point."""
    names = {name for tree in differences for name in tree.symbols if name[0] != "?"}
    (point,) = generic_points({name: case.found.domain.get(name, COMPLEX) for name in names}, 1)

    def fails(tree: Expr, tried: dict[str, Expr]) -> bool:
        with suppress(InputError, Unsettled):
            ball = ball_at(tree, point | tried, _BITS)
            return ball.is_finite() and not ball.contains(0)
        return False

    tree = next((tree for tree in differences if fails(tree, values)), None)
    if tree is None:
        return None
    values = {name: value if name in tree.symbols else ZERO for name, value in values.items()}
    for plain in (ZERO, ONE, I):
        for name, value in values.items():
            if (
                value not in (ZERO, ONE)
                and (plain is not I or "I" in value.ops)
                and fails(tree, values | {name: plain})
            ):
                values[name] = plain
    return values
