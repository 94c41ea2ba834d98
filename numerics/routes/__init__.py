"""Second, physical routes to the quantities that the derivations name, for the cross-check in double precision."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from emproof.numerics.functions.record import Compute, Function, one_by_one

__all__: list[str] = []


@dataclass(frozen=True)
class Method:
    description: str
    accuracy: float = 1e-13
    floor: float = 1e-15
    """The relative and the absolute error."""
    preferred: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    """Ranges of symbols in which it is that accurate."""
    cost: int = 10_000
    """That of a `Function`."""


@dataclass(frozen=True)
class Route:
    head: str
    """As the quantity is defined: "E_z" or "F(s)"."""
    arguments: tuple[str, ...]
    """Expressions, whose values `compute` takes."""
    compute: Compute
    method: Method

    @property
    def name(self) -> str:
        return self.head.partition("(")[0]

    @property
    def function(self) -> Function:
        compute = one_by_one(self.compute)
        return Function(compute, self.method.accuracy, self.method.floor, self.method.cost, self.method.description)
