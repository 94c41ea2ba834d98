"""sympy's guess at the coefficients that make linear equations hold for all values of their variables."""

from collections.abc import Collection, Iterator
from contextlib import suppress
from random import Random
from typing import Any

import sympy
from sympy.solvers.solveset import NonlinearError

from emproof.verify.errors import Unsettled
from emproof.verify.functions.bridge import from_sympy, to_sympy
from emproof.verify.functions.expand import expand
from emproof.verify.language.domain import Domain
from emproof.verify.language.tree import Expr

_MAX_RATES = 2


def solved(equations: list[Expr], variables: Collection[str], rate: str, domain: Domain) -> list[dict[str, Expr]]:
    """The solutions for the unknowns, whose names begin with ?. Raises Unsettled if the equations are not linear."""
    converted = [to_sympy(equation, domain) for equation in equations]
    symbols = sorted(set().union(*(each.free_symbols for each in converted)), key=str)
    unknowns = [each for each in symbols if each.name[0] == "?" and each.name != rate][::-1]
    moving = [each for each in symbols if each.name in variables]
    numerators = (sympy.expand(sympy.numer(sympy.together(each))) for each in converted)
    rows = [row for each in numerators for row in (each.as_coefficients_dict(*moving).values() if moving else [each])]
    if not unknowns:
        return [] if any(row != 0 for row in rows) else [{rate: from_sympy(sympy.I)}]
    try:
        matrix, _ = sympy.linear_eq_to_matrix(rows, unknowns)
    except NonlinearError:
        raise Unsettled("the equations are not linear") from None
    found = []
    for value in _rates(matrix, sympy.Symbol(rate)):
        for solution in sympy.linsolve([sympy.expand(row.subs(rate, value)) for row in rows], unknowns):
            pairs = ((sympy.Symbol(rate), value), *zip(unknowns, solution, strict=True))
            found.append({unknown.name: expand(from_sympy(sympy.factor_terms(each))) for unknown, each in pairs})
    return found


def _rates(matrix: Any, rate: Any) -> Iterator[Any]:
    """The rates at which the equations may have a solution that is not zero."""
    if not matrix.has(rate) or matrix.rows < matrix.cols:
        yield sympy.I
        return
    random = Random(0)
    mixed = sympy.Matrix(matrix.cols, matrix.rows, lambda *_: random.randint(1, 9)) * matrix
    determinant = sympy.factor((matrix if matrix.is_square else mixed).det(method="berkowitz"))
    roots = []
    with suppress(NotImplementedError, sympy.PolynomialError):  # a recurrence gives an equation in exp(rate)
        roots = list(
            sympy.roots(determinant, rate) if determinant.is_polynomial(rate) else sympy.solve(determinant, rate)
        )
    yield from [root for root in roots if root != 0][:_MAX_RATES] or [sympy.I]
