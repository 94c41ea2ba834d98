"""A point in one system of coordinates: the others at it, their unit vectors, and the derivatives in space."""

from dataclasses import dataclass
from functools import cached_property

from emproof.verify.language.assumptions import ROLES
from emproof.verify.language.lowering import arrays
from emproof.verify.language.lowering.arrays import CARTESIAN, Array, vector
from emproof.verify.language.lowering.scalars import derivative, times
from emproof.verify.language.tree import ONE, ZERO, Expr, add, call

CYLINDRICAL, SPHERICAL = "cylindrical", "spherical"
SYSTEMS = (CARTESIAN, CYLINDRICAL, SPHERICAL)
"""Each gives those before it without a root or an arc tangent."""


def turns_with(frame: str | None, role: str) -> bool:
    """Whether a frame's unit vectors change with one coordinate, while the other two of its system stay."""
    return (frame == CYLINDRICAL and role in ("x", "y", "phi")) or (frame == SPHERICAL and role != "r")


@dataclass(frozen=True)
class Point:
    system: str
    symbols: tuple[Expr, ...]

    @cached_property
    def values(self) -> dict[str, Expr]:
        """Every coordinate by its role, and the cosine and sine of each angle as `cos phi` and so on."""
        own = dict(zip(ROLES[self.system], self.symbols, strict=True))
        for angle in ("theta", "phi"):
            if angle in own:
                own |= {f"{name} {angle}": call(name, own[angle]) for name in ("cos", "sin")}
        if self.system == SPHERICAL:
            own |= {"rho": own["r"] * own["sin theta"], "z": own["r"] * own["cos theta"]}
        if self.system == CARTESIAN:
            x, y = own["x"], own["y"]
            square = x**2 + y**2
            rho = call("sqrt", square)
            own |= {"rho": rho, "phi": call("atan2", y, x), "cos phi": x / rho, "sin phi": y / rho}
        else:
            square = own["rho"] ** 2
            own |= {"x": own["rho"] * own["cos phi"], "y": own["rho"] * own["sin phi"]}
        if self.system != SPHERICAL:
            rho, z = own["rho"], own["z"]
            r = call("sqrt", square + z**2)
            own |= {"r": r, "theta": call("atan2", rho, z), "cos theta": z / r, "sin theta": rho / r}
        return own

    def coordinates(self, system: str) -> tuple[Expr, ...]:
        return tuple(self.values[role] for role in ROLES[system])

    def scale_factors(self, system: str) -> tuple[Expr, ...]:
        rho, r = self.values["rho"], self.values["r"]
        return {CARTESIAN: (ONE, ONE, ONE), CYLINDRICAL: (ONE, rho, ONE), SPHERICAL: (ONE, r, rho)}[system]

    def in_frame(self, field: Array, frame: str) -> Array:
        """The vector in another frame. It is turned about one axis at a time, by way of the cylindrical frame."""
        start, end = SYSTEMS.index(field.frame or CARTESIAN), SYSTEMS.index(frame)
        entries = field.entries
        for step in range(start, end):
            entries = _turned(self._rotation(step), entries)
        for step in reversed(range(end, start)):
            entries = _turned(arrays.transposed(self._rotation(step)), entries)
        return vector(entries, frame)

    def _rotation(self, step: int) -> Array:
        """Its rows are the unit vectors of the next frame in the frame at `step`."""
        angle = "theta" if step else "phi"
        cos, sin = self.values[f"cos {angle}"], self.values[f"sin {angle}"]
        if step == 0:
            return Array(((cos, sin, ZERO), (-sin, cos, ZERO), (ZERO, ZERO, ONE)))
        return Array(((sin, ZERO, cos), (cos, ZERO, -sin), (ZERO, ONE, ZERO)))

    def in_one_frame(self, first: Array, second: Array) -> tuple[Array, Array]:
        """Two arrays of one shape in a common frame. A plain column holds Cartesian components."""
        if first.frame == second.frame:
            return first, second
        frame = max(first.frame or CARTESIAN, second.frame or CARTESIAN, key=SYSTEMS.index)
        return self.in_frame(first, frame), self.in_frame(second, frame)

    def cartesian(self, array: Array) -> Array:
        return self.in_frame(array, CARTESIAN) if array.frame else array

    def gradient(self, value: Expr) -> Array:
        steps = zip(self.symbols, self.scale_factors(self.system), strict=True)
        return vector((derivative(value, variable) / scale for variable, scale in steps), self.system)

    def divergence(self, field: Array) -> Expr:
        h, f = self.scale_factors(self.system), self.in_frame(field, self.system).entries
        flows = (derivative(times(h[i - 2] * h[i - 1], f[i]), self.symbols[i]) for i in range(3))
        return add(*flows) / (h[0] * h[1] * h[2])

    def curl(self, field: Array) -> Array:
        h, q = self.scale_factors(self.system), self.symbols
        f = list(map(times, h, self.in_frame(field, self.system).entries))
        turns = (derivative(f[i - 1], q[i - 2]) - derivative(f[i - 2], q[i - 1]) for i in range(3))
        return vector((turn / (h[i - 2] * h[i - 1]) for i, turn in enumerate(turns)), self.system)

    def laplacian(self, value: Expr) -> Expr:
        return self.divergence(self.gradient(value))

    def vector_laplacian(self, field: Array) -> Array:
        if field.frame in (CARTESIAN, None):
            return field.mapped(self.laplacian)
        return arrays.total(self.gradient(self.divergence(field)), self.curl(self.curl(field)).mapped(Expr.__neg__))

    def along(self, value: Expr, system: str, index: int) -> Expr:
        """The derivative in a coordinate of any system, while the other two of that system stay."""
        direction = self.in_frame(unit_vector(system, index), self.system).entries
        slopes = self.gradient(value).entries
        slope = add(*(times(a, b) for a, b in zip(direction, slopes, strict=True) if a is not ZERO))
        return times(self.scale_factors(system)[index], slope)


def unit_vector(system: str, index: int) -> Array:
    return vector((ONE if place == index else ZERO for place in range(3)), system)


def _turned(rotation: Array, entries: tuple[Expr, ...]) -> tuple[Expr, ...]:
    """A rotation loses no entry, so its zeros may be folded."""
    rows = (zip(row, entries, strict=True) for row in rotation.rows)
    return tuple(add(*(times(a, b) for a, b in row if ZERO not in (a, b))) for row in rows)
