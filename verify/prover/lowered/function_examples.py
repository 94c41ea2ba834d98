"""Proposes concrete functions that may meet the hypotheses, and may make a statement fail. The prover checks each."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from itertools import combinations_with_replacement, count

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
_RATE = symbol("?rate")


def _parameters(case: Case, name: str) -> tuple[str, ...]:
    return tuple(f"#{index}" for index in range(case.found.arities[name]))


def _definitions(case: Case, family: Family, values: Mapping[str, Expr]) -> Definitions:
    """The member of the family with these coefficients. One that has no value is 0."""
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
    """An expanded tree, with the family's bodies in place of the undefined functions."""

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
    """exp(rate*x) in a field's third coordinate or a function's first argument, and exp(I*t) in the others."""
    family = {}
    for index, name in enumerate(case.found.arities):
        variables = list(map(symbol, _parameters(case, name)))
        is_field = "field" in case.found.context.declared.sorts[name.partition("[")[0]].kind
        along, *others = variables[2:] if is_field else variables
        family[name] = symbol(f"?{index}") * call("exp", rate * along + I * add(*others))
    return family


def _families(case: Case) -> Iterator[Family]:
    """Families that meet the equations among the hypotheses, whatever their coefficients are."""
    polynomials = (_polynomials(case, degree) for degree in range(1, _MAX_DEGREE + 1))
    small = [family for family in polynomials if len(add(*family.values()).symbols) < _MAX_COEFFICIENTS]
    # A function in an inequality is most often to be positive, or not zero.
    compared = {node.name for link in case.hypotheses for node in applications(*link.trees)}
    positive = dict.fromkeys(compared, call("exp", symbol("#0")))
    families = [family | positive for family in (*small[:1], _waves(case, _RATE), *small[1:])]
    if case.laws:
        yield from _solving_laws(case, families, compared)
        return
    for family in families:
        yield _waves(case, I) if _RATE.name in add(*family.values()).symbols else family
    yield _waves(case, ONE)
    if compared:
        yield from small[:1]


def _solving_laws(case: Case, families: list[Family], fixed: set[str]) -> Iterator[Family]:
    """The members of each family that sympy finds to solve the laws."""
    from emproof.verify.prover.lowered.linear_systems import solved  # on demand: sympy is slow to load

    laws = [case.found.expanded(link.left - link.right) for link in case.laws]
    variables = {name for node in applications(*laws) for arg in arguments(node) for name in arg.symbols}
    scalars = [name for name in case.found.arities if "[" not in name and name not in fixed]
    for family in families:
        # A product of two unknown functions is linear in one, once the other is chosen.
        for chosen in ([], *([name] for name in scalars), scalars):
            guess = family | dict.fromkeys(chosen, symbol("#0"))
            with suppress(Unsettled):
                solved_for = solved([_put_in(law, guess) for law in laws], variables, _RATE.name, case.found.domain)
                found = [{name: substitute(body, values) for name, body in guess.items()} for values in solved_for]
                yield from found[:1]
                if len(found) == 2:
                    yield _superposed(*found)
                break


def _superposed(first: Family, second: Family) -> Family:
    """The sum of two families, such as a standing wave from two that travel."""
    others = {name: symbol(f"?{int(name[1:]) + _MAX_COEFFICIENTS}") for name in _coefficients(second)}
    return {name: body + substitute(second[name], others) for name, body in first.items()}


def _coefficients(family: Family) -> list[str]:
    return sorted((name for name in add(*family.values()).symbols if name[0] == "?"), key=lambda name: -int(name[1:]))


def _constant(case: Case, value: Expr) -> Definitions:
    return _definitions(case, dict.fromkeys(case.found.arities, value), {})


def solutions(case: Case) -> Iterator[Definitions]:
    """Functions that may meet the hypotheses."""
    yield from (_constant(case, value) for value in (ZERO, ONE))
    for family in _families(case):
        yield _definitions(case, family, {name: wrap(index + 1) for index, name in enumerate(_coefficients(family))})


def counterexamples(case: Case) -> Iterator[Definitions]:
    """Functions that may meet the hypotheses and make the statement fail, first those that a ball shows to fail."""
    statements = [part.statement for part in case.parts]
    are_equations = all(each.relation == "=" and not each.clause for each in statements)
    differences = [case.found.expanded(each.left - each.right) for each in statements if are_equations]
    untested = [] if are_equations else [_constant(case, ZERO)]
    for family in _families(case):
        real = {name: wrap(1 + index * index % 7) for index, name in enumerate(_coefficients(family))}
        options = [real]
        if not case.found.real_functions:
            options.append({name: value + (1 + index % 3) * I for index, (name, value) in enumerate(real.items())})
        trees = [_put_in(difference, family) for difference in differences]
        failing = (_simplest_failing(case, trees, values) for values in options)
        if (values := next((each for each in failing if each is not None), None)) is not None:
            yield _definitions(case, family, values)
            continue
        untested.append(_definitions(case, family, options[-1]))
        if not are_equations:
            untested.append(_definitions(case, family, {name: -value for name, value in real.items()}))
    yield from untested


def _simplest_failing(case: Case, differences: list[Expr], values: dict[str, Expr]) -> dict[str, Expr] | None:
    """The values, with as many as possible made 0, 1 or I while a difference stays nonzero; None if none is."""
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
            is_simpler = value not in (ZERO, ONE) and (plain is not I or "I" in value.ops)
            if is_simpler and fails(tree, values | {name: plain}):
                values[name] = plain
    return values
