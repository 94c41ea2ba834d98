"""The cross-check of eq. 8: random complex elements, whose equations 5 to 7 are solved as one linear system."""

from collections.abc import Callable, Mapping
from functools import partial, reduce

import numpy as np

from emproof.numerics.arrays import Complexes
from emproof.papers.crosscheck import TOLERANCE
from emproof.verify.blocks import declared_blocks
from emproof.verify.claims import Claim, CrossCheck
from emproof.verify.language.definitions import Definitions
from emproof.verify.language.tree import Expr
from emproof.verify.settings import question

_SIZES = range(2, 9)
_REASON = (
    "Both sides in doubles for random complex elements with 2 to 8 waves, the derived one by solving eq. 5 to 7 as one "
    "system. The tolerance leaves six digits for its condition number."
)

Values = Mapping[str, Complexes]  # a number is a 1 × 1 matrix


def _solve(name: str, blocks: Values, u: Complexes | None = None) -> Complexes:
    """A quantity of the derivation, for a wave u into port B, or else with that port shorted."""
    size, one = len(blocks["S_A"]), np.ones((1, 1))
    identity, zeros = np.eye(size), np.zeros((size, 1))
    port = [blocks["R_B"], zeros.T, 1 + blocks["Gamma"]] if u is None else [zeros.T, zeros.T, one]
    matrix = np.block([[identity, -blocks["S_A"], zeros], [-blocks["S_B"], identity, -blocks["G_B"]], port])
    sources = np.vstack([blocks["G_A"], zeros, 0 * one if u is None else u])
    outward, inward, into_b = np.split(np.linalg.solve(matrix, sources), [size, 2 * size])
    quantities = {
        "outward": outward,
        "port_B": (1 + blocks["Gamma"]) * into_b + blocks["R_B"] @ outward,
        "reflected": blocks["Gamma"] + blocks["R_A"] @ inward,
        "radiated": blocks["G_out"] * into_b + blocks["S_oi"] @ outward,
    }
    return np.asarray(quantities[name], complex)


def _plus(first: Complexes, second: Complexes) -> Complexes:
    smaller, larger = sorted((first, second), key=np.size)
    return larger + (smaller * np.eye(len(larger)) if smaller.size == 1 else smaller)


def _times(first: Complexes, second: Complexes) -> Complexes:
    return first * second if 1 in (first.size, second.size) else first @ second


def _in_doubles(node: Expr, values: Values, definitions: Definitions) -> Complexes:
    value: Callable[[Expr], Complexes] = partial(_in_doubles, values=values, definitions=definitions)
    match node.op:
        case _ if node.rational is not None:
            return np.array([[float(node.rational)]], complex)
        case "symbol":
            return values[node.name] if node.name in values else value(definitions[node.name].body)
        case "call":
            return _solve(node.name, values, value(node.args[0]))
        case "neg":
            return -value(node.args[0])
        case "pow" if node.args[1].integer is not None:
            return np.asarray(np.linalg.matrix_power(value(node.args[0]), node.args[1].integer), complex)
    return reduce({"add": _plus, "mul": _times}[node.op], map(value, node.args))


def compare_with_whole_system(claim: Claim) -> CrossCheck:
    random, gaps = np.random.default_rng(0), []
    for posed in map(question, claim.statements):
        shapes = declared_blocks(posed.definitions) | dict.fromkeys(("Gamma", "G_out", "u"), ("1", "1"))
        for size in _SIZES:
            blocks = {
                name: random.normal(size=[*(1 if side == "1" else size for side in shape), 2])
                @ np.array([1, 1j])
                / size
                for name, shape in sorted(shapes.items())
            }
            values = blocks | {"Gamma_1": _solve("reflected", blocks), "c_out": _solve("radiated", blocks)}
            for link in posed.statements:
                left, right = (_in_doubles(side, values, posed.definitions) for side in (link.left, link.right))
                gaps.append(np.abs(left - right).max() / np.abs(left).max())
    return CrossCheck(float(np.max(gaps)), TOLERANCE, _REASON)
