"""Shows the sign of an expression over ranges of real symbols, by branch and bound.

`line` and `boxes` cover a domain with pieces on which `series` gives a Taylor model, or else an expansion: next to a
point or at infinity, where the expression may be 0/0 or unbounded.
"""
