"""A point of space in any of three systems of coordinates, and the vector derivatives."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import reduce

from emproof.numerics.statements.estimates import ONE, ZERO, Estimate, elementary, exact
from emproof.numerics.statements.matrices import component, plus, vector

ROLES = {"spherical": ("r", "theta", "phi"), "cylindrical": ("rho", "phi", "z"), "cartesian": ("x", "y", "z")}
"""The usual names of each system's coordinates. A statement may call them otherwise."""


class Position:
    """Given in one system. The coordinates of the others are worked out when they are asked for."""

    def __init__(self, system: str, coordinates: Sequence[Estimate], before: Position | None = None) -> None:
        self._system, self._before = system, before
        self._known = dict(zip(ROLES[system], coordinates, strict=True))

    def __getitem__(self, role: str) -> Estimate:
        if role not in self._known:
            self._known[role] = self._converted(role)
        return self._known[role]

    def _converted(self, role: str) -> Estimate:
        match role:
            case "x" | "y":
                return self["rho"] * elementary("cos" if role == "x" else "sin", self["phi"])
            case "z":
                return self["r"] * elementary("cos", self["theta"])
            case "rho" if self._system == "spherical":
                return self["r"] * elementary("sin", self["theta"])
            case "rho" | "r":
                first, second = (self[name] for name in (("x", "y") if role == "rho" else ("rho", "z")))
                return elementary("sqrt", first * first + second * second)
            case "theta":
                return elementary("atan2", self["rho"], self["z"])
        # φ is counted on from the position that this one was moved from, so that it does not jump between neighbours.
        start = ZERO if self._before is None else exact(self._before["phi"].value)
        cos, sin = elementary("cos", start), elementary("sin", start)
        return start + elementary("atan2", self["y"] * cos - self["x"] * sin, self["x"] * cos + self["y"] * sin)

    def moved(self, system: str, role: str, value: Estimate) -> Position:
        return Position(system, [value if other == role else self[other] for other in ROLES[system]], self)

    def unit_vector(self, role: str) -> Estimate:
        if role in ROLES["cartesian"]:
            return vector(*(ONE if role == axis else ZERO for axis in ROLES["cartesian"]))
        if role in ("rho", "phi"):
            cos, sin = elementary("cos", self["phi"]), elementary("sin", self["phi"])
            return vector(cos, sin, ZERO) if role == "rho" else vector(-sin, cos, ZERO)
        cos, sin = elementary("cos", self["theta"]), elementary("sin", self["theta"])
        outwards, up = self.unit_vector("rho"), self.unit_vector("z")
        return sin * outwards + cos * up if role == "r" else cos * outwards - sin * up


# Each from the first derivatives along x, y and z; the Laplacian from the second.
NABLA: dict[str, Callable[[Sequence[Estimate]], Estimate]] = {
    "grad": lambda slopes: vector(*slopes),
    "divergence": lambda slopes: reduce(plus, (component(slope, axis) for axis, slope in enumerate(slopes))),
    "curl": lambda slopes: vector(
        *(component(slopes[(i + 1) % 3], (i + 2) % 3) - component(slopes[(i + 2) % 3], (i + 1) % 3) for i in range(3))
    ),
    "laplacian": lambda slopes: reduce(plus, slopes),
}
