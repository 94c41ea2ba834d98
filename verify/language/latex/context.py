"""What a formula is read against, and what the reader remarks on the way."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from emproof.verify.language.assumptions import Declarations
from emproof.verify.language.definitions import Definition, Definitions, free_symbols
from emproof.verify.language.latex.spelling import Spellings
from emproof.verify.language.tree import Expr
from emproof.verify.language.vocabulary import Vocabulary

SCALAR, VECTOR, MATRIX = "number", "vector", "matrix"
_SHAPES = {
    **dict.fromkeys(("hat", "cross", "grad", "curl", "list"), VECTOR),
    **dict.fromkeys(("matrix", "eye", "transpose", "adjoint"), MATRIX),
    **dict.fromkeys(("dot", "norm", "divergence", "det", "trace", "entry"), SCALAR),
}


@dataclass(frozen=True)
class Sign:
    """How a function is typeset: a letter or a word, with operands or fixed text as its scripts."""

    function: str
    operands: tuple[str, ...]
    sign: str
    low: tuple[str, ...] = ()
    high: tuple[str, ...] = ()
    fenced_high: bool = False
    family: str = ""
    """If an italic letter stands for it too: a pattern for the words by which a text names its kind."""


@dataclass(frozen=True)
class Context:
    vocabulary: Vocabulary
    signs: tuple[Sign, ...]
    declared: Declarations = field(default_factory=Declarations)
    definitions: Definitions = field(default_factory=dict)
    spellings: Spellings = field(default_factory=Spellings)
    indexed: Mapping[str, tuple[str, int]] = field(default_factory=dict)
    """For a letter whose subscripts are arguments: the function's name, and how many they are."""
    families: frozenset[str] | None = None
    """For a document, the families of functions that its prose names. None for a formula by itself."""

    @property
    def is_document(self) -> bool:
        """A document declares little, so what looks like a function there is never taken for a product."""
        return self.families is not None

    def is_taken(self, name: str) -> bool:
        return self.vocabulary.is_taken(name)

    def is_function(self, name: str) -> bool:
        return name in self.vocabulary.undefined or bool(self.vocabulary.defined.get(name))

    def is_vector(self, name: str) -> bool:
        return self.shape(Expr("symbol", value=name)) != SCALAR

    def free(self, tree: Expr) -> frozenset[str]:
        return free_symbols(tree, self.definitions)

    def shape(self, tree: Expr, seen: dict[Expr, str] | None = None) -> str:
        seen = {} if seen is None else seen
        if tree not in seen:
            seen[tree] = SCALAR  # definitions that run in a circle are refused later
            seen[tree] = self._shape(tree, seen)
        return seen[tree]

    def _shape(self, tree: Expr, seen: dict[Expr, str]) -> str:
        if tree.op in _SHAPES:
            return _SHAPES[tree.op]
        if tree.op in ("symbol", "call", "apply"):
            if tree.name in self.definitions:
                return self.shape(self.definitions[tree.name].body, seen)
            kind = self.declared.sorts[tree.name].kind if tree.name in self.declared.sorts else ""
            return VECTOR if "vector" in kind else MATRIX if kind == "matrix" else SCALAR
        shapes = {self.shape(arg, seen) for arg in tree.args}
        return VECTOR if VECTOR in shapes else MATRIX if MATRIX in shapes else SCALAR


@dataclass(frozen=True)
class Doubt:
    """A choice of the reader that the author may not share."""

    reason: str
    assumption: str = ""
    """One that would settle it."""


@dataclass
class Remarks:
    doubts: list[Doubt] = field(default_factory=list)
    where: list[str] = field(default_factory=list)
    """The declarations that the reading needs."""
    definitions: dict[str, Definition] = field(default_factory=dict)
    """The derivatives that primes stand for."""
