"""Series of trees. What is known of each function comes from its record.

- `coefficients` and `equations`: Taylor coefficients of one function. `analyticity` says where it has them.
- `taylor`: each operation on balls and on power series, for the search for roots.
- `models` and `intervals`: enclosures on a box.
- `bounded`: expansions at a point or at infinity, with proved bounds on their remainders.
- `asymptotic`: expansions with exact coefficients that may hold parameters, from which limits are read.
- `formulas` and `exact`: the records' formulas near a point, and constants, for both kinds of expansion.
"""
