"""The built-in claims: each paper as printed, and the foundations that no paper prints.

The expected verdicts are model-labelled. They are only compared with the computed ones, and never decide anything.
"""

from importlib import import_module

from emproof.verify.claims import ClaimSet
from emproof.verify.errors import InputError, did_you_mean

__all__ = ["NAMES", "load"]

NAMES = ("hess", "kuzikova", "zhao", "foundations")


def load(name: str) -> ClaimSet:
    """The claims of one of `NAMES`."""
    if name not in NAMES:
        raise InputError(f"unknown paper {name}{did_you_mean(name, NAMES)}")
    claims: ClaimSet = import_module(f"{__name__}.{name}").CLAIMS
    return claims
