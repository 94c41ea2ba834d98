"""The double-precision route to each quantity that the derivations of the spherical waves name."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from math import factorial, pi, sqrt

import numpy as np
from scipy.special import lpmv, sph_harm_y, spherical_jn, spherical_yn

from emproof.numerics import mutual_energy as fields
from emproof.numerics.arrays import Complexes, Reals
from emproof.numerics.routes import Method, Route
from emproof.numerics.waves import Dipole
from emproof.numerics.waves.near import unit_vectors

# At a high degree and a small kr, doubles lose the regular wave beside the singular one.
_METHOD = Method(
    "waves from scipy's functions, with their curls by differences and their integrals by quadrature",
    accuracy=1e-11,
    floor=1e-11,
    preferred={"n": (2, 4), "m": (-2, 1), "t": (3, 3), "s": (1, 1), "k": (1, 1.5), "r": (3, 4), "x": (2, 3)},
)
_ON_A_SPHERE = replace(_METHOD, cost=6_000_000)
_PLACE = ("r", "theta", "phi")
_ALONG = ("p_r", "p_theta", "p_phi")


def _route(head: str, arguments: tuple[str, ...], compute: Callable[..., complex]) -> Route:
    return Route(head, arguments, compute, _METHOD)


def _wronskian(n: float, x: float) -> complex:
    regular, singular = (function(int(n), x) for function in (spherical_jn, spherical_yn))
    return complex(x**2 * (regular * spherical_yn(int(n), x, True) - spherical_jn(int(n), x, True) * singular))


def _harmonic_norm(n: int, m: int) -> float:
    """∮ |P_n^m|² dΩ, by quadrature."""
    cosines, weights = np.polynomial.legendre.leggauss(n + 1)
    return float(2 * pi * weights @ lpmv(m, n, cosines) ** 2)


def _scale(n: int, m: int, k: float, eta: float) -> float:
    """Zhao's wave of norm 1, over the wave that is built on P_n^m."""
    return k * sqrt(eta * (2 * n + 1) * factorial(n - m) / (8 * pi * n * (n + 1) * factorial(n + m)))


def _electric(kind: str, n: float, m: float, k: float, a: complex, b: complex) -> Callable[[Reals], Complexes]:
    wave = fields.spherical_wave(kind, int(n), int(m), k, (a, b), 1)
    return lambda points: wave(points)[0] / _scale(int(n), int(m), k, 1)


def _vector(kind: str, turned: bool, n: float, m: float, k: float, a: complex, b: complex, *place: float) -> complex:
    r, theta, phi, *along = place
    frame, wave = unit_vectors(theta, phi), _electric(kind, n, m, k, a, b)
    return complex(along @ frame @ (fields.curl(wave, r * frame[0]) if turned else wave(r * frame[0])))


def _divergence(kind: str, n: float, m: float, k: float, a: complex, b: complex, r: float, *angles: float) -> complex:
    return complex(np.trace(fields.slopes(_electric(kind, n, m, k, a, b), r * unit_vectors(*angles)[0])))


def _laplacian(n: float, m: float, k: float, a: complex, b: complex, r: float, *angles: float) -> complex:
    def potential(points: Reals) -> Complexes:
        x, y, z = np.moveaxis(points, -1, 0)
        kr = k * np.linalg.norm(points, axis=-1)
        harmonic = sph_harm_y(int(n), int(m), np.arctan2(np.hypot(x, y), z), np.arctan2(y, x))
        radial = a * spherical_jn(int(n), kr) - 1j * b * spherical_yn(int(n), kr)
        return np.asarray(radial * harmonic * sqrt(_harmonic_norm(int(n), int(m))), complex)

    gradient = partial(fields.slopes, potential)
    return complex(np.trace(fields.slopes(lambda at: np.moveaxis(gradient(at), 0, -1), r * unit_vectors(*angles)[0])))


def _product(kind: str, n: float, k: float, eta: float, r: float, overlap: float, *parts: complex) -> complex:
    order = min(1, int(n))
    first, second = (fields.spherical_wave(kind, int(n), order, k, (a, b), eta) for a, b in (parts[:2], parts[2:]))
    unit_overlap = _scale(int(n), order, k, eta) ** 2 * _harmonic_norm(int(n), order)
    return fields.inner_product(first, second, fields.sphere(r)) * overlap / unit_overlap


def _amplitude(kind: str, inner: bool, n: float, m: float, k: float, eta: float, *place: float) -> complex:
    """Project the dipole's closed-form field on a sphere outside or inside it, by its electric field alone."""
    overlap, r, theta, phi, *moment = place
    frame, surface = unit_vectors(theta, phi), fields.sphere(r / 2 if inner else 2 * r)
    field = fields.radiated_by(Dipole(r * frame[0], moment @ frame), k, eta)(surface.points)[0]
    wave = _electric(kind, n, m, k, 1, 0 if inner else 1)(surface.points)
    tangential = (wave - np.sum(wave * surface.frame[0], axis=-1, keepdims=True) * surface.frame[0]).conj()
    amplitude = fields.integral(surface, field, tangential) / fields.integral(surface, wave, tangential)
    return amplitude * _norm(n, m) / overlap


def _norm(n: float, m: float) -> float:
    return _harmonic_norm(int(n), int(m))


_ONE_WAVE = ("n", "m", "k", "a", "b", *_PLACE)
_KINDS = (("M", "TE", "beta"), ("N", "TM", "alpha"))
_UNITS = {"r": ("1", "0", "0"), "theta": ("0", "1", "0"), "phi": ("0", "0", "1")}

WAVES = (
    _route("laplacian(a, b)", _ONE_WAVE, _laplacian),
    *(
        route
        for name, kind, _ in _KINDS
        for route in (
            _route(f"{name}(a, b)", (*_ONE_WAVE, *_ALONG), partial(_vector, kind, False)),
            _route(f"curl_{name}(a, b)", (*_ONE_WAVE, *_ALONG), partial(_vector, kind, True)),
            _route(f"div_{name}(a, b)", _ONE_WAVE, partial(_divergence, kind)),
            *(
                _route(f"{name}_{axis}(a, b)", (*_ONE_WAVE, *unit), partial(_vector, kind, False))
                for axis, unit in _UNITS.items()
                if (name, axis) != ("M", "r")  # it is zero, and has no name
            ),
        )
    ),
)
WRONSKIAN = (_route("W_0", ("n", "x"), _wronskian),)
HARMONICS = (_route("Y_norm(n, m)", ("n", "m"), _norm),)
PRODUCTS = tuple(
    Route(
        f"inner_{kind}_{kind}(a1, b1, a2, b2)",
        ("n", "k", "eta", "r", "overlap", "a1", "b1", "a2", "b2"),
        partial(_product, kind),
        _ON_A_SPHERE,
    )
    for _, kind, _ in _KINDS
)
DIPOLE = tuple(
    Route(
        f"{name}{suffix}(p_r, p_theta, p_phi)",
        ("n", "m", "k", "eta", "overlap", *_PLACE, *_ALONG),
        partial(_amplitude, kind, bool(suffix)),
        _ON_A_SPHERE,
    )
    for _, kind, name in _KINDS
    for suffix in ("", "_inner")
)
