"""Exact algebra: normal forms of expressions, and the zeros and signs that they show.

`Algebra` in `facts.py` is the way in. Every answer holds at each point of the domain where the expression is
defined; "no" only ever means "not shown".
"""
