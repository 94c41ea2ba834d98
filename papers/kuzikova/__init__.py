"""N. I. Kuzikova on generalized scattering matrices, a loop and a sphere, claim by claim and as transcribed."""
