"""A thin-wire moment method: impedance, currents, gain and pattern of wire antennas. SI units, exp(+jωt)."""

from emproof.numerics.wires.model import Antenna, Conductivity, Line, Load, Source, Wires
from emproof.numerics.wires.solution import Peak, Solution
from emproof.numerics.wires.system import solve

__all__ = ["Antenna", "Conductivity", "Line", "Load", "Peak", "Solution", "Source", "Wires", "solve"]
