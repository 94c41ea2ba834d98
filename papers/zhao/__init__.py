"""Shuang-ren Zhao on the mutual energy theorem and spherical waves, claim by claim and as transcribed."""
