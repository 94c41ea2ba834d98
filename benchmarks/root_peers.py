"""cxroots and skzeros for the benchmark `roots`, and the vectorised functions and derivatives that they need."""

import signal
from functools import partial

import numpy as np
import sympy as sp
from scipy.special import hankel2, jv

PEER_SECONDS = {"cxroots": 20, "skzeros": 2}  # of wall time; past this, a peer has given no answer
Z, P = sp.symbols("z p")


def sphere_for_peers(eps, order, wave, box, p):
    """The entire function eps x² Δ and its derivative, for p times `eps`, scaled to 1 at a corner."""
    eps *= p
    index, barrier = np.sqrt(eps), order * (order + 1)

    def waves(x):
        root = np.sqrt(x)  # constant factors are left out
        inner, inner_below = (jv(n, index * x) / root for n in (order + 0.5, order - 0.5))
        outer, outer_below = (hankel2(n, x) / root for n in (order + 0.5, order - 0.5))
        u, du = index * x * inner, index * (index * x * inner_below - order * inner)
        return u, du, x * outer, x * outer_below - order * outer

    def function(x):
        u, du, v, dv = waves(x)
        return eps * u * dv - du * v if wave == "E" else du * v - u * dv

    def derivative(x):
        u, du, v, dv = waves(x)
        return (eps - 1) * (du * dv + barrier * u * v / x**2) if wave == "E" else (1 - eps) * u * v

    scale = abs(function(complex(box[1], box[3])))
    return (lambda x: function(x) / scale), (lambda x: derivative(x) / scale)


def expression_for_peers(text, let):
    """A function of the factor p, which gives the function and its derivative."""
    names = {"det": lambda matrix: sp.Tuple(matrix), "p": P}
    for head, formula in let.items():
        name, _, parameter = head.rstrip(")").partition("(")
        value = sp.sympify(formula, names)
        names[name] = partial(value.subs, sp.Symbol(parameter)) if parameter else value
    function = sp.sympify(text, names)
    if isinstance(function, sp.Tuple) and function[0].shape != (1, 1):
        return determinant_for_peers(function[0])
    function = function[0][0] if isinstance(function, sp.Tuple) else function
    function = function.replace(sp.sinc, lambda x: sp.sin(x) / x)
    parts = [sp.lambdify((P, Z), part, ["scipy", "numpy"], cse=True) for part in (function, function.diff(Z))]
    return lambda p: [partial(part, p) for part in parts]


def determinant_for_peers(matrix):
    """As `expression_for_peers`: the determinant by elimination, and its derivative by Jacobi's formula."""
    entries, slopes = (sp.lambdify((P, Z), list(part), "numpy", cse=True) for part in (matrix, matrix.diff(Z)))

    def at(part, p, z):
        return np.stack(np.broadcast_arrays(*part(p, z), z)[:-1], axis=-1).reshape(np.shape(z) + matrix.shape)

    def derivative(p, z):
        values = at(entries, p, z)
        return np.linalg.det(values) * np.trace(np.linalg.solve(values, at(slopes, p, z)), axis1=-2, axis2=-1)

    return lambda p: [lambda z: np.linalg.det(at(entries, p, z)), partial(derivative, p)]


def with_cxroots(function, derivative, box):
    from cxroots import Rectangle

    return sum(Rectangle(box[:2], box[2:]).roots(function, derivative).multiplicities)


def with_skzeros(zeros_per_cell, function, derivative, box):
    from skzeros import Rectangle, find_zeros

    domain = Rectangle(complex(box[0], box[2]), complex(box[1], box[3]))
    return round(
        find_zeros(domain, function, derivative, zeros_per_cell, rng=np.random.default_rng(0)).multiplicities.sum()
    )


def give_up(*_):
    raise TimeoutError


def counts_right(name, solver, count):
    """Whether the peer finds `count` zeros, in time and without an error."""
    signal.signal(signal.SIGALRM, give_up)
    signal.setitimer(signal.ITIMER_REAL, PEER_SECONDS[name])
    try:
        return solver() == count
    except Exception:
        return False
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
