"""Second, physical routes to the quantities that the derivations name, for the cross-check in double precision."""

from dataclasses import dataclass

from emproof.numerics.functions.record import Compute, Function, one_by_one

__all__: list[str] = []


@dataclass(frozen=True)
class Method:
    description: str
    relative_error: float = 1e-13
    absolute_error: float = 1e-15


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
        errors = self.method.relative_error, self.method.absolute_error
        return Function(one_by_one(self.compute), *errors, cost=10_000, route=self.method.description)
