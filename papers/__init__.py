"""The built-in claims: each paper as printed, and the foundations that no paper prints.

The expected verdicts are model-labelled. They are only compared with the computed ones, and never decide anything.
"""

from functools import cache
from importlib import import_module
from pathlib import Path

from emproof.verify.claims import ClaimSet
from emproof.verify.errors import InputError, did_you_mean

__all__ = ["NAMES", "load"]

NAMES = ("hess", "kuzikova", "zhao", "foundations")


def load(name: str) -> ClaimSet:
    """The claims of one of `NAMES`."""
    if name not in NAMES:
        raise InputError(f"unknown paper {name}{did_you_mean(name, NAMES)}")
    if (path := Path(__file__).parent / name / f"{name}.claims.toml").exists():
        return _read(path)
    claims: ClaimSet = import_module(f"{__name__}.{name}").CLAIMS
    return claims


@cache
def _read(path: Path) -> ClaimSet:
    from emproof.formats.claims import claims_in
    from emproof.papers.catalogue import EXPERIMENTS

    return claims_in(path, EXPERIMENTS, is_vetted=True)
