"""The expansions of all families, by the names under which the records ask for them."""

from emproof.verify.functions.expansions import (
    airy,
    bessel,
    elementary,
    gammas,
    hypergeometric,
    incomplete,
    integrals,
    legendre,
    mie,
    zetas,
)
from emproof.verify.functions.expansions.fields import NONE_KNOWN, Expansions

EXPANSIONS: dict[str, Expansions] = {
    name: known
    for family in (elementary, gammas, integrals, bessel, legendre, airy, hypergeometric, incomplete, zetas, mie)
    for name, known in family.EXPANSIONS.items()
}


def expansions_of(name: str) -> Expansions:
    return EXPANSIONS.get(name, NONE_KNOWN)
