"""The coefficients and efficiencies of Mie theory. `functions/mie/` encloses them.

A layered sphere is flattened to the operands `m1, m2, ..., x1, x2, ...`, and has a record for each number of layers.
"""

from collections.abc import Callable
from functools import cache, partial
from importlib import import_module
from itertools import pairwise
from typing import Any, NamedTuple

from emproof.verify.functions.expansions.fields import NONE_KNOWN
from emproof.verify.functions.expansions.table import expansions_of
from emproof.verify.functions.families.bessel import BESSEL
from emproof.verify.functions.record import Form, Function, Poles, Range, Record, WithLists
from emproof.verify.language.printer import REGROUP
from emproof.verify.language.tree import Expr

_COST = 4000
_MAX_LAYERS_IN_FORMULAS = 3  # the normal form grows fourfold with each
_COEFFICIENTS = ("mie_a", "mie_b")
_EFFICIENCIES = ("mie_qext", "mie_qsca", "mie_qback", "mie_g")
_DENOMINATOR = "{}*jn(n, m*x)*(x*hn1(n - 1, x) - n*hn1(n, x)) - hn1(n, x)*(m*x*jn(n - 1, m*x) - n*jn(n, m*x))"
_LOSSLESS = "a lossless sphere scatters all that it takes from the incident wave"


def _on_demand(name: str, module: str = "") -> Callable[..., Any]:
    """A function of `functions/mie/` that is imported when it is called, since most statements have no sphere."""

    def function(*operands: object, **options: object) -> Any:
        return getattr(import_module(f"emproof.verify.functions.mie{module}"), name)(*operands, **options)

    return function


class _Operands(NamedTuple):
    """The names of a layered sphere's operands. The outermost layer is `m, x`."""

    indices: list[str]
    sizes: list[str]

    @classmethod
    def of(cls, layers: int) -> "_Operands":
        return cls(*([*(f"{name}{layer}" for layer in range(1, layers)), name] for name in "mx"))

    def __str__(self) -> str:
        return ", ".join([*self.indices, *self.sizes])

    @property
    def rising(self) -> str:
        return ", ".join([*self.sizes, *(f"{outer} - {inner}" for inner, outer in pairwise(self.sizes))]) + ": positive"

    @property
    def passive(self) -> str:
        """Such a sphere radiates or absorbs, so it has no resonance at a real frequency."""
        return "; ".join([self.rising, *(f"re({m}): positive; im({m}): [0, oo)" for m in self.indices)])


def _coefficient(name: str, layers: int) -> Function:
    operands = _Operands.of(layers)
    formula = partial(_on_demand("coefficient_formula", ".formulas"), electric=name == "mie_a")
    # The formula has values beyond the function's domain, which a limit must not take for the function's.
    form = Form(formula, f"n: natural; {operands.rising}" if layers > 1 else "n: natural")
    poles = {f"n: natural; {operands.passive}": Poles("")}
    if layers == 1:
        poles["n: natural"] = Poles("m; x; " + _DENOMINATOR.format("m^2" if name == "mie_a" else "1"), exact=True)
    return Function(
        call=f"{name}(n, {operands})",
        ball=_on_demand(name),
        poles=poles,
        cuts={"n: integer": ""},
        forms=(form,) if layers <= _MAX_LAYERS_IN_FORMULAS else (),
        expansions=expansions_of(name),
        lemmas=BESSEL,
        cost=_COST * layers,
    )


def _efficiency(name: str, layers: int) -> Function:
    operands = _Operands.of(layers)
    extinction = name == "mie_qext"
    lossless = Form(lambda *sphere: Expr("mie_qsca", sphere), ", ".join(operands.indices) + ": positive")
    return Function(
        call=f"{name}({operands})",
        ball=_on_demand(name),
        poles={} if name == "mie_g" else {operands.passive: Poles("")},
        cuts={},
        ranges=(Range("", "real"),),
        forms=(lossless,) if extinction else (),
        expansions=expansions_of(name) if layers == 1 else NONE_KNOWN,
        lemmas=(_LOSSLESS,) if extinction else (),
        cost=_COST * layers,
    )


@cache
def of_layers(name: str, count: int) -> Function | None:
    """The record for `count` flattened operands, if this is a function of Mie theory."""
    if name in _COEFFICIENTS:
        return _coefficient(name, count // 2)
    return _efficiency(name, count // 2) if name in _EFFICIENCIES else None


def _flattened(name: str, *operands: Expr) -> Expr | None:
    *order, indices, sizes = operands
    if all(operand.op != "list" for operand in operands):  # flat already
        return Expr(name, operands)
    if indices.op == sizes.op == "list" and len(indices.args) == len(sizes.args) > 0:
        return Expr(name, (*order, *indices.args, *sizes.args))
    return None


def _regrouped(orders: int, operands: tuple[Expr, ...]) -> tuple[Expr, ...]:
    """The flattened operands of several layers in their two lists again, for printing."""
    layers = (len(operands) - orders) // 2
    if layers < 2:
        return operands
    return (*operands[:orders], Expr("list", operands[orders:-layers]), Expr("list", operands[-layers:]))


def _with_lists(name: str, order: str) -> WithLists:
    usage = f"{name}({order}[m1, m2], [x1, x2]), with an index and an outer size for each layer, from the core outwards"
    return WithLists(f"{name}({order}m, x)", partial(_flattened, name), usage)


RECORDS: tuple[Record, ...] = (
    *(_coefficient(name, 1) for name in _COEFFICIENTS),
    *(_efficiency(name, 1) for name in _EFFICIENCIES),
    *(_with_lists(name, "n, ") for name in _COEFFICIENTS),
    *(_with_lists(name, "") for name in _EFFICIENCIES),
)
REGROUP.update({name: partial(_regrouped, int(name in _COEFFICIENTS)) for name in (*_COEFFICIENTS, *_EFFICIENCIES)})
