"""Forged certificates with poles and tiles, and faults in the rewriting that search and checker share."""

from dataclasses import replace
from fractions import Fraction
from functools import cache

import pytest

from emproof.verify.language.tree import ZERO
from emproof.verify.recheck import recheck
from emproof.verify.recheck.certificate import LeftOut, Tile
from emproof.verify.recheck.symbolic import cuts, exact, sphere
from emproof.verify.roots import certify_roots, sphere_resonances

SQUARE = (-1, 1, -1, 1)


@cache
def honest():
    """Zeros above and below a cut, an improper one beside them, and a pole."""
    text = "(log(z) + 1 - 3*I)*(log(z) + 1 + 3*I)*(log(z) + 1 - 3.3*I)/(z + 1/2 - I/4) + 1e-9"
    return certify_roots(text, (-1, -0.2, -0.4, 0.4)).certificate


def with_tiles(change):
    *others, tiles = honest().factors
    return {"factors": (*others, tuple(filter(None, map(change, tiles))))}


def across_the_cut(change):
    return with_tiles(lambda tile: change(tile) if len(tile.branches) == 2 else tile)


def one_side(tile, sides):
    return tile._replace(branches=(tile.branches[0]._replace(sides=sides),))


FORGERIES = {
    "a pole dropped": lambda: {"poles": ()},
    "a pole's order": lambda: {"poles": (honest().poles[0]._replace(multiplicity=2),)},
    "a pole as a zero": lambda: {"poles": (), "discs": honest().discs + honest().poles, "count": 3},
    "a zero dropped": lambda: {"discs": honest().discs[1:], "count": 1},
    "zeros within what is left out": lambda: {"left_out": (LeftOut(0, 0, Fraction(9, 20), "branch point"),)},
    "a factor dropped": lambda: {"factors": honest().factors[1:], "poles": ()},
    "a tile dropped": lambda: across_the_cut(lambda tile: None),
    "a tile said to be free": lambda: across_the_cut(lambda tile: Tile(tile.box, ())),
    "a side dropped": lambda: across_the_cut(lambda tile: tile._replace(branches=tile.branches[:1])),
    "the cut ignored": lambda: across_the_cut(lambda tile: one_side(tile, (0,))),
    "a side twice": lambda: across_the_cut(lambda tile: tile._replace(branches=tile.branches + tile.branches[:1])),
    "a larger box": lambda: {"box": honest().box._replace(re_max=Fraction(2))},
    "another sheet": lambda: {"sheet": (1,)},
}


def test_the_honest_certificate_is_valid():
    assert (honest().count, len(honest().poles), len(honest().left_out)) == (2, 1, 0)
    assert recheck(honest(), timeout=None).valid


@pytest.mark.parametrize("name", FORGERIES)
def test_a_forgery_is_invalid(name):
    assert not recheck(replace(honest(), **FORGERIES[name]()), timeout=None).valid


def test_a_branch_point_cannot_go_unnamed():
    for text in ("sqrt(z)*(z - 1/2)", "log(z) + 1"):
        certificate = certify_roots(text, (0, 1, -1, 1)).certificate
        (place,) = certificate.left_out
        for forged in ((), (place._replace(reason="0/0"),), (place._replace(radius=place.radius / 2),)):
            assert "left out" in recheck(replace(certificate, left_out=forged), timeout=None).reason


def assert_caught(certificate):
    assert "the rewriting of the function fails its test" in recheck(certificate, timeout=None).reason


def test_a_root_that_is_wrongly_taken_for_even(monkeypatch):
    monkeypatch.setattr(exact.ZeroTest, "__call__", lambda *_: True)
    assert_caught(certify_roots("z - 1/2 + sqrt(z)/1e20", SQUARE).certificate)


def test_a_pole_that_is_wrongly_taken_for_removable(monkeypatch):
    taylor = exact._taylor
    monkeypatch.setattr(
        exact, "_taylor", lambda e, at, n: [exact.ZERO] if at is not None and n == 1 else taylor(e, at, n)
    )
    assert_caught(certify_roots("exp((sin(z) + 1e-50)/z) - 9", SQUARE).certificate)


def test_a_wrong_continuation(monkeypatch):
    turned = cuts._turned
    monkeypatch.setattr(cuts, "_turned", lambda node, x, m: turned(node, x, -m))
    assert_caught(certify_roots("sqrt(z) - 1/2 - I", (-2, -0.1, -2, 2)).certificate)


def test_a_wrong_sphere(monkeypatch):
    certificate = sphere_resonances("5", 1, "H", (1, 2, 0, 1)).certificate
    monkeypatch.setattr(sphere, "static_term", lambda *_: ZERO)
    assert_caught(certificate)


def test_a_hidden_static_plasmon_has_no_double_zero_at_the_origin():
    certificate = sphere_resonances("-2 + 1e-60", 1, "E", (-0.5, 0.5, -0.5, 0.5), digits=1).certificate
    forged = replace(certificate, function=certificate.function._replace(eps="-2*(sin(1)^2 + cos(1)^2)"))
    assert "static plasmon" in recheck(forged, timeout=None).reason
