"""Bounds on expressions over ranges of real symbols.

`models` encloses an expression on a box, and `tails` does so next to a point or at infinity, where it may be
0/0 or unbounded. `line` and `boxes` cover a domain with such pieces to show a sign.
"""
