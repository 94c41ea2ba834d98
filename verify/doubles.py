"""The record of what the double-precision view has found."""

from dataclasses import dataclass

__all__ = ["Doubles"]

TOLERANCE = 1e-6  # of the relative gap


@dataclass(frozen=True)
class Doubles:
    points: int
    """At how many points the two sides were compared. A witness is one of them."""
    gap: float
    """The largest relative gap between the sides at those points."""
    residual: float
    """By how much the statement fails there: the gap of an equation, and 0 for an inequality that holds."""
    route: str
    """How the sides were computed."""
    contradicts: bool = False
    """Whether this overruled a proof, which means a fault in emproof."""
