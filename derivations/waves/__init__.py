"""Spherical waves for every degree n and order m, from the scalar potential Ψ to the waves that a current sends out.

The time factor is exp(+jωt). A wave (a, b) has the radial function a j_n - j b y_n, so (1, 0) is regular at the origin
and (1, 1) is outgoing. Its harmonic is P_n^m(cos θ) exp(jmφ), with the Condon-Shortley sign and not normalised.
"""
