"""The double-precision route to the sphere's coefficients: a linear solve of its boundary equations."""

from emproof.numerics.functions import PHYSICS
from emproof.verify.claims import Twin

SPHERE = tuple(
    Twin(f"{name}_{wave}", ("n", "eps", "x"), PHYSICS[f"sphere_{function}_{wave.lower()}"])
    for name, function in (("SS", "reflection"), ("Delta", "det"))
    for wave in "EH"
)
