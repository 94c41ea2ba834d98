"""Spherical-wave files, as TICRA's programs and Feko write them. docs/waves.md has the layout."""

from emproof.formats.sph.reader import Block, read_sph
from emproof.formats.sph.writer import write_sph

__all__ = ["Block", "read_sph", "write_sph"]
