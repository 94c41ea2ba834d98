"""The functions of the statement language in double precision, on arrays.

Branches are principal, and a point on a cut takes the side that mpmath takes. Where scipy has no method, as for a
Bessel function of complex order, the value is NaN. A real result has a real type wherever the operands have.
"""

from functools import cache
from importlib import import_module

from emproof.numerics.functions.record import Function

__all__: list[str] = []

_FAMILIES = ("elementary", "special", "physics")  # loaded in turn, since scipy takes longer than most proofs


@cache
def function_named(name: str) -> Function | None:
    for family in _FAMILIES:
        table: dict[str, Function] = import_module(f"{__name__}.{family}").FUNCTIONS
        if name in table:
            return table[name]
    return None
