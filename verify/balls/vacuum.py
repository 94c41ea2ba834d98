"""The constants of free space, as exact numbers in SI units."""

from fractions import Fraction

SPEED_OF_LIGHT = 299_792_458
Z0 = Fraction("376.730313412")
