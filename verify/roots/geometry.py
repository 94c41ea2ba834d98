"""Sizes of exact boxes and discs, and their balls."""

from fractions import Fraction
from math import floor, log10

from flint import acb

from emproof.verify.balls.evaluate import rational_ball
from emproof.verify.recheck.certificate import Box, Disc
from emproof.verify.series.equations import disc_ball


def bits_for(disc: Disc) -> int:
    """A precision that resolves the disc."""
    return int((abs(disc.re) + abs(disc.im)) / disc.radius).bit_length() + 64


def ball_of(disc: Disc) -> acb:
    return disc_ball(acb(rational_ball(disc.re), rational_ball(disc.im)), rational_ball(disc.radius))


def power_of_ten_below(size: Fraction) -> Fraction:
    """A power of ten below `size`, by at most a factor of 40."""
    return Fraction(10) ** floor((size.numerator.bit_length() - size.denominator.bit_length() - 1) * log10(2))


def side_lengths(box: Box) -> list[Fraction]:
    """The lengths of the sides, the shorter one first."""
    return sorted((box.re_max - box.re_min, box.im_max - box.im_min))
