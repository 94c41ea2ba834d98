"""Series of trees. What is known of each function comes from its record.

- `coefficients`, `equations` and `taylor`: Taylor coefficients of one function, and of a whole tree.
- `models` and `intervals`: enclosures on a box.
- `bounded`: expansions at a point or at infinity, with proved bounds on their remainders.
- `asymptotic`: expansions with exact coefficients that may hold parameters, from which limits are read.
"""
