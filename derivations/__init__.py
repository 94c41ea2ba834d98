"""Physics as sympy steps. A derivation gives no verdict: `emproof.verify` checks each step."""

__all__: list[str] = []
