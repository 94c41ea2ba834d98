"""Methods for statements whose integrals or sums have no closed form on the whole domain."""
