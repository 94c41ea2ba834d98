"""The route to the sphere's coefficients: a linear solve of its boundary equations."""

from functools import partial

from emproof.numerics import sphere
from emproof.numerics.functions.physics import BY_LINEAR_SOLVE, of_sphere
from emproof.numerics.routes import Method, Route

SPHERE = tuple(
    Route(f"{name}_{wave}", ("n", "eps", "x"), partial(of_sphere, function, wave), Method(BY_LINEAR_SOLVE))
    for name, function in (("SS", sphere.reflection), ("Delta", sphere.determinant))
    for wave in "EH"
)
