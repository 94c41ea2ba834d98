"""What the closed forms of integrals and of sums share: ranges, products, partial fractions and tables."""
