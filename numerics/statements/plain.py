"""Values of a tree without estimates of their errors, which is several times as fast."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from emproof.numerics.functions.elementary import CONSTANTS
from emproof.numerics.functions.record import Array
from emproof.numerics.statements.estimates import from_rational, required_function
from emproof.numerics.statements.problem import Node


@np.errstate(all="ignore")
def plain_values(tree: Node, symbols: Mapping[str, ArrayLike], known: Mapping[Any, complex] | None = None) -> Array:
    """The values of a tree of functions alone, with the arrays for its symbols broadcast together.

    `known` gives the values of some nodes. Raises CannotSay for calculus and definitions.
    """
    cache: dict[Node, Array] = {node: np.asarray(value) for node, value in (known or {}).items()}

    def visit(node: Node) -> Array:
        if node not in cache:
            if node.rational is not None:
                found: Any = from_rational(node.rational).value.item()
            elif node.args:
                found = required_function(node.op).compute(*map(visit, node.args))
            else:
                found = symbols[str(node.value)] if node.op == "symbol" else CONSTANTS[node.op]
            cache[node] = np.asarray(np.add(found, 0.0))
        return cache[node]

    values = visit(tree)
    cache.clear()  # `visit` refers to itself, so the arrays would stay until a garbage collection
    return values
