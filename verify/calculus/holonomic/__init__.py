"""Linear differential equations and recurrences with polynomial coefficients, and proofs by them.

- `linear` and `ansatz` search, and nothing trusts them.
- `generic` checks an identity by the normal form, and keeps the parameter values that it leaves out.
- `convergence` and `integrability` show that a series or an integral exists and may be differentiated.
- `telescoping` gives the checked equation of one integral or sum, and `closure` that of a whole expression.
- `continuation` and `taylor` serve the zero test of a differential equation.
"""
