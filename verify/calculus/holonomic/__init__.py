"""Linear differential equations and recurrences with polynomial coefficients, and proofs by them.

- `operators` has the equations. `linear` and `ansatz` search for them, and their results are not trusted.
- `generic` checks an identity by the normal form, and keeps the parameter values that it leaves out.
- `convergence` and `integrability` show that a series or an integral exists and may be differentiated.
- `telescoping` gives the checked equation of one integral or sum, and `closure` that of a whole expression.
- `high_derivatives` gives the recurrence of a derivative in its order.
- `continuation` and `taylor` serve the zero test of a differential equation.
"""
