"""The expansions of all families, by the names under which the records ask for them."""

from emproof.verify.functions.expansions import (
    airy,
    bessel,
    elementary,
    elliptic,
    gamma,
    hypergeometric,
    integrals,
    legendre,
    mie,
)
from emproof.verify.functions.expansions.fields import NONE_KNOWN, Expansions

EXPANSIONS: dict[str, Expansions] = {
    name: known
    for family in (elementary, gamma, integrals, elliptic, bessel, airy, legendre, hypergeometric, mie)
    for name, known in family.EXPANSIONS.items()
}


def expansions_of(name: str) -> Expansions:
    return EXPANSIONS.get(name, NONE_KNOWN)
