"""The route to a cascade of two elements: Kuzikova's equations 5 to 7, solved as one linear system."""

from functools import partial

import numpy as np

from emproof.numerics.arrays import Complexes
from emproof.numerics.routes import Method, Route

_METHOD = Method("the equations of both elements, solved as one linear system", 1e-12, takes_matrices=True)
_BLOCKS = ("S_A", "S_B", "G_A", "G_B", "R_A", "R_B", "S_oi", "Gamma_A", "Gamma_B", "G_out")


def _solve(name: str, *operands: Complexes) -> Complexes:
    """A quantity for a wave u into port B, which is one more operand, or else with that port shorted."""
    blocks = dict(zip((*_BLOCKS, "u"), operands, strict=False))
    size, one = len(blocks["S_A"]), np.ones((1, 1))
    identity, zeros = np.eye(size), np.zeros((size, 1))
    port = [zeros.T, zeros.T, one] if "u" in blocks else [blocks["R_B"], zeros.T, 1 + blocks["Gamma_B"]]
    matrix = np.block([[identity, -blocks["S_A"], zeros], [-blocks["S_B"], identity, -blocks["G_B"]], port])
    sources = np.vstack([blocks["G_A"], zeros, blocks.get("u", 0 * one)])
    outward, inward, into_b = np.split(np.linalg.solve(matrix, sources), [size, 2 * size])
    quantities = {
        "outward": outward,
        "port_B": (1 + blocks["Gamma_B"]) * into_b + blocks["R_B"] @ outward,
        "reflected": blocks["Gamma_A"] + blocks["R_A"] @ inward,
        "radiated": blocks["G_out"] * into_b + blocks["S_oi"] @ outward,
    }
    return np.asarray(quantities[name], complex)


CASCADE = (
    *(Route(f"{name}(u)", (*_BLOCKS, "u"), partial(_solve, name), _METHOD) for name in ("outward", "port_B")),
    Route("Gamma_1", _BLOCKS, partial(_solve, "reflected"), _METHOD),
    Route("c_out", _BLOCKS, partial(_solve, "radiated"), _METHOD),
)
