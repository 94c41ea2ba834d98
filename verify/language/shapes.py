"""Whether a written tree is a number, a vector or a matrix, as far as reading and typesetting need to know.

The lowering checks shapes exactly. This is a quick guess that refuses nothing.
"""

from dataclasses import dataclass, field

from emproof.verify.language import nodes
from emproof.verify.language.assumptions import Declarations
from emproof.verify.language.definitions import Definitions
from emproof.verify.language.tree import Expr

SCALAR, VECTOR, MATRIX = "number", "vector", "matrix"

_FIXED = {
    **dict.fromkeys(("hat", "cross", "grad", "curl", "list"), VECTOR),
    **dict.fromkeys(("matrix", "eye", "transpose", "adjoint"), MATRIX),
}
_AS_THEIR_OPERANDS = frozenset(
    "add mul neg div pow conjugate re im diff laplacian integrate summation product limit Piecewise".split()
)


@dataclass(frozen=True)
class Shapes:
    declared: Declarations
    definitions: Definitions
    _known: dict[Expr, str] = field(default_factory=dict)

    def of(self, tree: Expr) -> str:
        if tree not in self._known:
            self._known[tree] = SCALAR  # definitions that run in a circle are refused later
            self._known[tree] = self._of(tree)
        return self._known[tree]

    def _of(self, tree: Expr) -> str:
        if tree.op in nodes.NAMED:
            if tree.name in self.definitions:
                return self.of(self.definitions[tree.name].body)
            kind = self.declared.sorts[tree.name].kind if tree.name in self.declared.sorts else ""
            return next((shape for shape in (VECTOR, MATRIX) if shape in kind), SCALAR)
        if tree.op not in _AS_THEIR_OPERANDS:
            return _FIXED.get(tree.op, SCALAR)
        shapes = set(map(self.of, tree.args))
        return next((shape for shape in (VECTOR, MATRIX) if shape in shapes), SCALAR)
