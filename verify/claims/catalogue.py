"""The derivations in Python that a claim file may use by name. A claim file never names code itself."""

from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from emproof.derivations.steps import Derivation
    from emproof.numerics.routes import Route

# The module of each, in `derivations/`. It is imported on use, since it needs sympy.
DERIVATIONS = {
    "sphere_reflection": "sphere",
    "near_field_factors": "dipole.factors",
    "line_field": "dipole.field",
    "hertzian_field": "dipole.hertzian",
    "far_field": "dipole.radiation",
    "radiated_power": "dipole.radiation",
}

# In `numerics/routes/`: how doubles reach a derivation's results without its formulas.
ROUTES = {
    "sphere_reflection": "sphere.SPHERE",
    "line_field": "dipole.LINE_CURRENT",
    "far_field": "dipole.FAR_FIELD",
    "radiated_power": "dipole.POWER",
    "hertzian_field": "dipole.HERTZIAN",
}


def derivation_named(name: str) -> Callable[[], "Derivation"]:
    derive: Callable[[], Derivation] = getattr(import_module(f"emproof.derivations.{DERIVATIONS[name]}"), name)
    return derive


def routes_of(derive: object) -> tuple["Route", ...]:
    name = getattr(derive, "__name__", "")
    if name not in ROUTES or derive is not derivation_named(name):
        return ()
    module, table = ROUTES[name].split(".")
    return tuple(getattr(import_module(f"emproof.numerics.routes.{module}"), table))
