"""The coefficients and efficiencies of Mie theory. `functions/mie/` encloses them.

A layered sphere is flattened to the operands `m1, m2, ..., x1, x2, ...`, and has a record for each number of layers.
"""

from collections.abc import Callable
from functools import cache, partial
from importlib import import_module
from itertools import pairwise
from typing import Any

from emproof.verify.functions.families.bessel import BESSEL
from emproof.verify.functions.record import Form, Function, Poles, Range, Record, WithLists
from emproof.verify.language.tree import Expr

_COST = 4000
_MAX_LAYERS_IN_FORMULAS = 3  # the normal form grows fourfold with each
_COEFFICIENTS = {"mie_a": "m^2", "mie_b": "1"}  # with the weight of the field inside
_EFFICIENCIES = ("mie_qext", "mie_qsca", "mie_qback", "mie_g")
_LOSSLESS = "a lossless sphere scatters all that it takes from the incident wave"


def _on_demand(name: str, module: str = "") -> Callable[..., Any]:
    def function(*operands: object, **options: object) -> Any:
        return getattr(import_module(f"emproof.verify.functions.mie{module}"), name)(*operands, **options)

    return function


def _operands(layers: int) -> tuple[str, str]:
    """Their names, and the condition under which they are a sphere without loss. Its outermost layer is `m, x`."""
    indices, sizes = ([*(f"{name}{layer}" for layer in range(1, layers)), name] for name in "mx")
    names = ", ".join([*indices, *sizes])
    return names, ", ".join([names, *(f"{outer} - {inner}" for inner, outer in pairwise(sizes))]) + ": positive"


def _homogeneous_form(weight: str) -> Form:
    def cross(outer: str) -> str:
        inner_derivative, outer_derivative = (
            "m*x*jn(n - 1, m*x) - n*jn(n, m*x)",
            f"x*{outer}(n - 1, x) - n*{outer}(n, x)",
        )
        return f"({weight}*jn(n, m*x)*({outer_derivative}) - {outer}(n, x)*({inner_derivative}))"

    return Form(f"{cross('jn')}/{cross('hn1')}")


def _coefficient(name: str, layers: int) -> Function:
    operands, lossless = _operands(layers)
    layered = Form(partial(_on_demand("coefficient_formula", ".formulas"), electric=name == "mie_a"))
    form = _homogeneous_form(_COEFFICIENTS[name]) if layers == 1 else layered
    return Function(
        call=f"{name}(n, {operands})",
        ball=_on_demand(name),
        poles={f"n: natural; {lossless}": Poles("")},  # a lossless sphere has no resonance at a real frequency
        cuts={"n: integer": ""},
        forms=(form,) if layers <= _MAX_LAYERS_IN_FORMULAS else (),
        lemmas=BESSEL,
        cost=_COST * layers,
    )


def _efficiency(name: str, layers: int) -> Function:
    operands, lossless = _operands(layers)
    indices = ", ".join(operands.split(", ")[:layers])
    extinction = name == "mie_qext"
    return Function(
        call=f"{name}({operands})",
        ball=_on_demand(name),
        poles={} if name == "mie_g" else {lossless: Poles("")},
        cuts={},
        ranges=(Range("", "real"),),
        forms=(Form(lambda *sphere: Expr("mie_qsca", sphere), f"{indices}: positive"),) * extinction,
        lemmas=(_LOSSLESS,) * extinction,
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


def _with_lists(name: str, order: str) -> WithLists:
    usage = f"{name}({order}[m1, m2], [x1, x2]), with an index and an outer size for each layer, from the core outwards"
    return WithLists(f"{name}({order}m, x)", partial(_flattened, name), usage)


RECORDS: tuple[Record, ...] = (
    *(_coefficient(name, 1) for name in _COEFFICIENTS),
    *(_efficiency(name, 1) for name in _EFFICIENCIES),
    *(_with_lists(name, "n, ") for name in _COEFFICIENTS),
    *(_with_lists(name, "") for name in _EFFICIENCIES),
)
