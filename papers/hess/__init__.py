"""Hartmut Hess on the near field of a line radiator: the claim files, and the experiments that they name."""
