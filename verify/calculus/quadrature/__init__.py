"""Enclosures of integrals, sums and products. A finite ball also proves that they exist.

An improper end or an infinite tail is never cut off: `series.bounded` writes the body there as a series with a bounded
remainder, and `tails` integrates or sums that term by term.
"""
