"""The methods of proof, one to a module.

Each has `NAME` and `attempt(goal) -> Proof | list[Point] | None`. A `Proof` says that the goal holds at every point
of its domain where both sides are defined. Points are mere suspects, which the witness search then examines.
"""
