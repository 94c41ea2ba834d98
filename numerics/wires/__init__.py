"""A thin-wire moment method: impedance, currents, gain and fields of wire antennas. SI units, exp(+jωt)."""

from emproof.numerics.wires.model import Antenna, Conductivity, Insulation, Line, Load, Network, Soil, Source, Wires
from emproof.numerics.wires.solution import Peak, Solution
from emproof.numerics.wires.system import solve

__all__ = [
    "Antenna",
    "Conductivity",
    "Insulation",
    "Line",
    "Load",
    "Network",
    "Peak",
    "Soil",
    "Solution",
    "Source",
    "Wires",
    "solve",
]
