"""Closed forms of limits, integrals and sums. Each is proved before it is used, whoever proposed it."""
