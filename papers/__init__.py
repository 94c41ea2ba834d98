"""The built-in claims: each paper as printed, and the foundations that no paper prints.

The expected verdicts are model-labelled. They are only compared with the computed ones, and never decide anything.
"""

from functools import cache
from pathlib import Path

from emproof.formats.claims import claims_in
from emproof.papers.catalogue import EXPERIMENTS
from emproof.verify.claims import ClaimSet
from emproof.verify.errors import InputError, did_you_mean

__all__ = ["NAMES", "load"]

NAMES = ("hess", "kuzikova", "zhao", "foundations")


def load(name: str) -> ClaimSet:
    """The claims of one of `NAMES`."""
    if name not in NAMES:
        raise InputError(f"unknown paper {name}{did_you_mean(name, NAMES)}")
    return _read(name)


@cache
def _read(name: str) -> ClaimSet:
    # An editable install links file by file, and an included file must lie beside the one that names it.
    path = (Path(__file__).parent / name / f"{name}.claims.toml").resolve()
    return claims_in(path, EXPERIMENTS, is_tested=True)
