"""Antiderivatives and antidifferences that sympy proposes, within a time limit. The caller checks each."""

from collections.abc import Callable
from typing import Any

import sympy
from sympy.concrete.gosper import gosper_term
from sympy.integrals.manualintegrate import manualintegrate

from emproof.verify.deadline import Crash, within
from emproof.verify.errors import InputError, Unsettled
from emproof.verify.functions.bridge import from_sympy, to_sympy
from emproof.verify.functions.expand import expand
from emproof.verify.language.domain import Domain
from emproof.verify.language.tree import Expr, symbol

_SECONDS = 2.0
_MAX_REMEMBERED = 256


def generic_branch(expr: Any) -> Any:
    """The first case of each Piecewise that does not single out a value."""

    def generic(*cases: Any) -> Any:
        return next((value for value, condition in cases if not isinstance(condition, sympy.Eq)), cases[0][0])

    return expr.replace(sympy.Piecewise, generic).replace(sympy.exp_polar, sympy.exp)


def by_gosper(body: Any, k: Any) -> Any:
    return sympy.factor(gosper_term(body, k) * body)


Way = Callable[[Any, Any], Any]  # of a body and its variable, in sympy
ANTIDERIVATIVES: tuple[Way, ...] = (manualintegrate, sympy.integrate)
_proposed: dict[tuple[Way, Expr, str], Expr | None] = {}


def _work(way: Way, body: Expr, name: str, domain: Domain) -> Expr:
    return expand(from_sympy(generic_branch(way(to_sympy(body, domain), to_sympy(symbol(name), domain)))))


def propose(way: Way, body: Expr, name: str, domain: Domain) -> Expr | None:
    """The same body gets the same proposal on any domain: a second try would fail as slowly as the first."""
    if (way, body, name) not in _proposed:
        if len(_proposed) > _MAX_REMEMBERED:
            _proposed.clear()
        try:
            _proposed[way, body, name] = within(_SECONDS, _work, way, body, name, domain)
        except (Unsettled, InputError, Crash):
            _proposed[way, body, name] = None
    return _proposed[way, body, name]
