"""The thin dipole with a sinusoidal current, from its vector potential to its resistance.

Lengths are in wavelengths, `l` is the half length, the time factor is exp(+jωt), and the current maximum is 1 A r.m.s.
"""
