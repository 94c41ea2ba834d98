import pkgutil
from importlib import import_module
from inspect import getmembers

import pytest

from emproof import derivations
from emproof.verify.claims.catalogue import DERIVATIONS, ROUTES, derivation_named, routes_of
from emproof.verify.claims.settings import own_results, with_dependencies


def test_every_derivation_can_be_used_by_name():
    modules = [
        import_module(found.name) for found in pkgutil.walk_packages(derivations.__path__, "emproof.derivations.")
    ]
    made = {
        name
        for module in modules
        for name, member in getmembers(module, callable)
        if getattr(member, "__annotations__", {}) == {"return": derivations.steps.Derivation}
    }
    assert made == set(DERIVATIONS)
    assert all(derivation_named(name).__name__ == name for name in made)


@pytest.mark.parametrize("name", ROUTES)
def test_every_route_stands_for_a_result(name):
    """One whose quantity was renamed would be passed over in silence."""
    derive = derivation_named(name)
    results = {result for each in with_dependencies([derive]) for result in own_results(each)}
    assert routes_of(derive)
    assert {route.name for route in routes_of(derive)} <= results
