"""All records, by name and number of operands."""

from emproof.verify.functions.enclosing import NAN
from emproof.verify.functions.families import (
    antennas,
    arithmetic,
    bessel,
    elliptic,
    gamma,
    hypergeometric,
    integrals,
    legendre,
    mie,
    piecewise,
    polynomials,
    spherical,
    trigonometric,
)
from emproof.verify.functions.record import Abbreviation, Function, Record, WithLists
from emproof.verify.language.tree import Expr, walk
from emproof.verify.language.vocabulary import Vocabulary

_FAMILIES = (
    arithmetic,
    piecewise,
    trigonometric,
    gamma,
    integrals,
    bessel,
    spherical,
    legendre,
    polynomials,
    elliptic,
    hypergeometric,
    antennas,
    mie,
)
RECORDS: tuple[Record, ...] = tuple(record for family in _FAMILIES for record in family.RECORDS)

FUNCTIONS = {(f.name, len(f.operands)): f for f in (*RECORDS, *arithmetic.OPERATORS) if isinstance(f, Function)}
ABBREVIATIONS = {(f.name, len(f.operands)): f for f in RECORDS if isinstance(f, Abbreviation)}
WITH_LISTS = {f.name: f for f in RECORDS if isinstance(f, WithLists)}
OPERAND_COUNTS = {
    name: tuple(sorted({len(f.operands) for f in RECORDS if f.name == name})) for name in {f.name for f in RECORDS}
}

NOT_ANALYTIC = frozenset(f.name for f in piecewise.RECORDS if isinstance(f, Function))
"""The functions, such as abs and re, that have no derivative in a complex variable."""

_UNKNOWN = Function(call="unknown(x)", ball=lambda *_: NAN, poles={}, cuts={})

# Stored claim files may use any other name for a symbol or a definition of their own, so this list cannot grow.
_RESERVED = frozenset(
    "sin cos tan cot sec csc asin acos atan atan2 sinh cosh tanh coth asinh acosh atanh sinc exp sqrt log log10 abs "
    "re im arg conjugate sign floor ceiling factorial binomial gamma erf erfc Si Ci Cin Ei LambertW elliptic_k "
    "elliptic_e besselj bessely besseli besselk hankel1 hankel2 jn yn hn1 hn2 legendre assoc_legendre riccati_psi "
    "dipole_gain radiation_resistance feed_resistance near_field_e near_field_h sphere_reflection_e "
    "sphere_reflection_h sphere_det_e sphere_det_h mie_a mie_b mie_qext mie_qsca mie_qback mie_g "
    "diff integrate summation limit".split()
)
VOCABULARY = Vocabulary(
    functions=OPERAND_COUNTS,
    aliases={spelling: f.name for f in RECORDS if not isinstance(f, WithLists) for spelling in f.spellings},
    reserved=_RESERVED,
    no_symbols=_RESERVED - {"gamma"} | {"ln"},  # gamma is also the usual name of a propagation constant
    take_lists=frozenset(WITH_LISTS),
)


def record(name: str, count: int) -> Function:
    """The record for this many operands. What is no function, such as an integral, gets one with no facts."""
    if found := FUNCTIONS.get((name, count)):
        return found
    if name in ("add", "mul"):
        return arithmetic.sum_or_product(name, count)
    return mie.of_layers(name, count) or _UNKNOWN


def record_of(node: Expr) -> Function:
    return record(node.op, len(node.args))


def citations(*exprs: Expr) -> frozenset[str]:
    """The classical results that exact algebra may draw on for these expressions."""
    return frozenset(lemma for node in walk(*exprs) for lemma in record_of(node).lemmas)
