"""What the closed forms of integrals and of sums share: ranges, splitting, partial fractions and tables."""
