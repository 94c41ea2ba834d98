"""Certified roots beside cxroots and skzeros, in process CPU seconds.

The peers get vectorised functions with analytic derivatives, built before the clock starts; emproof's time includes
parsing. A mean is geometric, over the cases in which the peer finds the right number of zeros.

The expressions come from Kravanja and Van Barel, "Computing the Zeros of Analytic Functions"; Dellnitz, Schütze and
Zheng, J. Comput. Appl. Math. 138 (2002); Kowalczyk's GRPF; and the tests and bug reports of cxroots, skzeros, mpmath
and IntervalRootFinding.jl.
"""

import signal
import warnings
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from statistics import geometric_mean
from time import process_time

import numpy as np
import sympy as sp
from scipy.special import hankel2, jv
from timing import least_times

from emproof.verify import certify_roots, sphere_resonances
from emproof.verify.roots.bessel import reverse_bessel

PEER_SECONDS = {"cxroots": 20, "skzeros": 2}  # of wall time; past this, a peer has given no answer
Z = sp.Symbol("z")
WILKINSON = str(sp.expand(sp.prod(Z - k for k in range(1, 21))))
SPHERES = [
    ("5", 1, "E", "0.2 10 -0.5 2"),
    ("5", 1, "H", "0.2 10 -0.5 2"),
    ("10", 3, "E", "0.2 8 -0.5 3"),
    ("12-0.1j", 5, "H", "1 8 -0.5 1"),
    ("5", 40, "H", "19 27 -0.5 0.5"),
    ("5", 100, "E", "47 56 -0.5 0.5"),
    ("2.1", 500, "H", "352 372 -1 1"),
    ("10", 40, "E", "14 18 0 1"),
    ("10", 2, "H", "0.2 8 -3 0"),
]
EXPRESSIONS = {
    "Kravanja 1.5.1": ("exp(3*z) + 2*z*cos(z) - 1", "-2 2 -2 3"),
    "Kravanja 1.5.3": ("(z*(z - 2))^2*(exp(2*z)*cos(z) + z^3 - 1 - sin(z))", "-1 3 -1 1"),
    "combustion chamber": ("z^2 - 0.19435*z + 1000.41*exp(-0.005*z) + 522463", "-15000 5000 -15000 15000"),
    "lossy waveguide": (
        "(sqrt(z^2 - 1) + sqrt(z^2 - (0.065 - 4*I)^2))*cos((2*pi*1.81/0.6328)*sqrt(1.5835^2 - z^2)) + "
        "(2*pi*1.81/0.6328)*(sqrt(z^2 - (0.065 - 4*I)^2)*sqrt(z^2 - 1) - (1.5835^2 - "
        "z^2))*sinc((2*pi*1.81/0.6328)*sqrt(1.5835^2 - z^2))",
        "1.01 2.5 -1 1",
    ),
    "both sheets": ("z^2 - (z^2 + 1)*sinc(sqrt(z^2 + 1))^2", "-5 5 -5 5"),
    "Wilkinson 20": (WILKINSON, "0.5 20.5 -1 1"),
    "cluster of three": (
        "(z - 1 - I/2)*(z - 1.000000000001 - I/2)*(z - 1 - 0.500000000001*I)*(exp(z) - 2)",
        "-1 2 -1 1.5",
    ),
    "duct modes": (
        "2*cos(0.25*z/sqrt(1.4*287*300))*cos(0.75*z/sqrt(1.4*287*1200)) - (1 + "
        "10*exp(0.005*I*z))*sin(0.25*z/sqrt(1.4*287*300))*sin(0.75*z/sqrt(1.4*287*1200))",
        "0 5000 -5000 5000",
    ),
    "triple zero": ("sin(z) - z", "-10 10 -3 3"),
    "quadruple zeros": ("(z^2 - 1)^4*(z^2 - 2)^4", "-10 10 -1 1"),
    "near-triple quintic": ("24.109999999999996 - 70.33*z + 65.33*z^2 - 15.11*z^3 - 5*z^4 + z^5", "-10 10 -10 10"),
    "Planck peak": (
        "pi*(7.92e-24*z*(1 - exp(2.47376311844078e-6/z)) + "
        "3.91844077961019e-30*exp(2.47376311844078e-6/z))/(z^7*(1 - exp(2.47376311844078e-6/z))^2)",
        "0.0000003 0.0000008 -0.0000001 0.0000001",
    ),
    "no zeros": ("exp(-z^2)", "20 30 -1 1"),
}


def sphere_for_peers(eps, order, wave, box):
    """The entire function eps x² Δ and its derivative, scaled to 1 at a corner."""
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


def expression_for_peers(text):
    function = sp.sympify(text).replace(sp.sinc, lambda x: sp.sin(x) / x)
    return tuple(sp.lambdify(Z, part, "numpy", cse=True) for part in (function, function.diff(Z)))


def with_cxroots(function, derivative, box):
    from cxroots import Rectangle

    return sum(Rectangle(box[:2], box[2:]).roots(function, derivative).multiplicities)


def with_skzeros(zeros_per_cell, function, derivative, box):
    from skzeros import Rectangle, find_zeros

    domain = Rectangle(complex(box[0], box[2]), complex(box[1], box[3]))
    return round(
        find_zeros(domain, function, derivative, zeros_per_cell, rng=np.random.default_rng(0)).multiplicities.sum()
    )


def afresh(search):
    reverse_bessel.cache_clear()
    search()


def give_up(*_):
    raise TimeoutError


def counts_right(name, solver, count):
    """False too if the peer fails or takes too long."""
    signal.setitimer(signal.ITIMER_REAL, PEER_SECONDS[name])
    try:
        return solver() == count
    except Exception:
        return False
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)


def times(ours, peers, functions, box, count):
    """Our seconds, and those of each peer that counts right. skzeros gets the best of three settings."""
    theirs = {}
    if "cxroots" in peers:  # too slow to repeat
        start = process_time()
        if counts_right("cxroots", partial(with_cxroots, *functions, box), count):
            theirs["cxroots"] = process_time() - start
    settings = [partial(with_skzeros, most, *functions, box) for most in (7.1, 10.1, 25.1) if "skzeros" in peers]
    right = [solver for solver in settings if counts_right("skzeros", solver, count)]
    seconds, *others = least_times(partial(afresh, ours), *right, repeats=9)
    return seconds, theirs | ({"skzeros": min(others)} if others else {})


def compare(title, cases, targets):
    peers = [name for name in targets if find_spec(name)]
    for name in peers:
        import_module(name)
    ratios = {name: [] for name in peers}
    print(f"\n{title:28}{'zeros':>6}{'emproof':>10}" + "".join(f"{name:>10}{'ratio':>8}" for name in peers))
    for label, ours, functions, box in cases:
        count = ours().count
        seconds, peer_seconds = times(ours, peers, functions, box, count)
        row = f"{label:28}{count:6}{seconds:10.4f}"
        for name in peers:
            theirs = peer_seconds.get(name)
            ratios[name] += [theirs / seconds] if theirs else []
            row += f"{theirs:10.4f}{theirs / seconds:8.1f}" if theirs else f"{'fails':>10}{'':8}"
        print(row, flush=True)
    for name, target in targets.items():
        if ratios.get(name):
            print(f"{geometric_mean(ratios[name]):.1f} times {name}, on {len(ratios[name])} cases (target {target})")
        else:
            print(f"{name} is absent, or gave no answer")


def sphere_cases():
    for eps, order, wave, edges in SPHERES:
        box = list(map(float, edges.split()))
        ours = partial(sphere_resonances, eps, order, wave, edges.split())
        yield f"eps {eps}, {wave} wave, n {order}", ours, sphere_for_peers(complex(eps), order, wave, box), box


def expression_cases():
    for label, (text, edges) in EXPRESSIONS.items():
        ours = partial(certify_roots, text, edges.split())
        yield label, ours, expression_for_peers(text), list(map(float, edges.split()))


def growth():
    print("\nTen times the zeros (target: about ten times the time)")
    searches = {
        "sin(pi z)": lambda zeros: certify_roots("sin(pi*z)", (0.5, zeros + 0.5, -1, 1)),
        "sphere, eps 10": lambda zeros: sphere_resonances("10", 1, "H", (0.5, 0.9935 * (zeros + 0.5), -1, 1)),
    }
    for label, search in searches.items():
        few, many = search(20), search(200)
        short, long = least_times(partial(search, 20), partial(search, 200), repeats=5)
        print(f"{label:16}{few.count} in {short:.4f} s, {many.count} in {long:.4f} s: {long / short:.1f} times")


if __name__ == "__main__":
    signal.signal(signal.SIGALRM, give_up)
    warnings.simplefilter("ignore")  # the peers' own
    compare("Spheres", sphere_cases(), {"cxroots": 300, "skzeros": 3})
    compare("Expressions", expression_cases(), {"skzeros": 1})
    growth()
