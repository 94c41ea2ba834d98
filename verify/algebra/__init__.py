"""Exact algebra: normal forms of expressions, and the zeros and signs that they show.

`Algebra` in `facts.py` is the entry point. Every answer holds at each point of the domain where the expression is
defined; "no" only ever means "not shown".

A normal form needs signs, and a sign needs normal forms. The modules get the `Algebra` that runs them as a `Facts`, so
their imports go one way, with one exception: `constants.py` starts an `Algebra` to show that a constant is zero.
"""
