"""What a formula is read against, and what the reader remarks on the way."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from emproof.verify.language import nodes
from emproof.verify.language.assumptions import ROLES, Declarations
from emproof.verify.language.definitions import Definition, Definitions, free_symbols, reachable_nodes
from emproof.verify.language.latex.spelling import Letter, Spellings
from emproof.verify.language.shapes import SCALAR, VECTOR, Shapes
from emproof.verify.language.tree import Expr, substitute, symbol, wrap
from emproof.verify.language.vocabulary import MAY_BE_SYMBOLS, NAME_ALIASES, Vocabulary

_MAY_JUMP = frozenset("abs re im arg conjugate sign floor ceiling atan2 Piecewise KroneckerDelta Mod".split())
_NOT_SUBSTITUTED = frozenset({"diff", "call", "hat", *nodes.NABLA})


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

    def is_array(self, name: str) -> bool:
        """Whether the name is that of a vector or a matrix."""
        return self.shape(symbol(name)) != SCALAR

    def shape(self, tree: Expr) -> str:
        return Shapes(self.declared, self.definitions).of(tree)

    def component(self, vector: Expr, axis: str) -> Expr | None:
        """None unless the tree is a vector, and `axis` a coordinate or one of x, y and z of an unnamed system."""
        if self.shape(vector) != VECTOR:
            return None
        if axis in self.declared.coordinates:
            return Expr("dot", (vector, Expr("hat", (symbol(axis),))))
        is_unnamed = axis in ROLES["cartesian"] and "cartesian" not in self.declared.systems
        is_index = axis in self.vocabulary.whole
        return (
            Expr("entry", (vector, wrap(ROLES["cartesian"].index(axis) + 1))) if is_unnamed and not is_index else None
        )

    def name_of(self, letter: Letter, label: str = "") -> str:
        """The letter's name in the plain language. `label` is a superscript that is part of it."""
        plain = letter.name(label)
        may_be_either = letter.stem not in ("phi", "l") and not self.is_document and not self.is_taken(f"var{plain}")
        if may_be_either and letter.styles <= {"var"} and not label and self.is_taken(plain):
            return plain  # both epsilons or thetas of a declared name are that name
        variant = "ell" + plain[1:] if letter.stem == "l" else f"var{plain}"
        if "var" in letter.styles and self.is_taken(variant):
            return variant
        name = self.spellings.name(letter, label, self.is_array)
        is_reserved = name in nodes.CONSTANTS or name in NAME_ALIASES or name in self.vocabulary.no_symbols
        return f"{name}_symbol" if is_reserved and name not in MAY_BE_SYMBOLS else name

    def function_name(self, letter: Letter, label: str = "") -> str:
        """As `name_of`. A user's function gamma is `gamma_of`, since the plain language has its own."""
        name = self.name_of(letter, label)
        return "gamma_of" if name == "gamma" and self.is_function("gamma_of") else name

    def free(self, tree: Expr) -> frozenset[str]:
        return free_symbols(tree, self.definitions)

    def names_in(self, tree: Expr) -> frozenset[str]:
        """Its free symbols, and the undefined functions and fields that it calls."""
        return self.free(tree) | {node.name for node in reachable_nodes([tree], self.definitions) if node.op == "apply"}

    @property
    def of_position(self) -> frozenset[str]:
        """The names that depend on the position: fields and coordinates."""
        return self.vocabulary.fields | self.declared.coordinates

    def depends_on(self, tree: Expr, variable: Expr) -> bool:
        """A field or a unit vector depends on every coordinate, and so does a coordinate of another system."""
        if variable.name in self.declared.coordinates:
            return not self.names_in(tree).isdisjoint(self.of_position)
        return variable.name in self.free(tree)

    def value_at(self, body: Expr, variable: Expr, point: Expr) -> Expr | None:
        """The value by substitution if that is all it takes, or else as a limit. None if the body may jump."""
        is_explicit = body.ops.isdisjoint(_NOT_SUBSTITUTED) and body.symbols.isdisjoint(self.definitions)
        if own := [names for names in self.declared.systems.values() if variable.name in names]:
            is_explicit &= self.names_in(body).isdisjoint(self.of_position.difference(own[0]))
        if is_explicit and "oo" not in point.ops:
            return substitute(body, {variable.name: point})
        may_jump = any(node.op in _MAY_JUMP for node in reachable_nodes([body], self.definitions))
        return None if may_jump else Expr("limit", (body, variable, point))


@dataclass(frozen=True)
class Doubt:
    """A choice of the reader that the author may not share."""

    reason: str
    assumption: str = ""
    """An assumption that would settle it."""


@dataclass
class Remarks:
    doubts: list[Doubt] = field(default_factory=list)
    where: list[str] = field(default_factory=list)
    """The declarations that the reading needs."""
    definitions: dict[str, Definition] = field(default_factory=dict)
    """The derivatives that primes stand for."""
