"""Taylor coefficients and models, and expansions with proved remainders."""
