"""Certified roots beside cxroots and skzeros, in process CPU seconds.

The peers get vectorised functions with analytic derivatives, built before the clock starts; emproof's time includes
parsing. Every timed run has a variable, or a permittivity, scaled by a factor near 1 that no run has had before. A mean
is geometric, over the cases in which the peer finds the right number of zeros. emproof gets the characteristic
equations as they are written, and the peer gets them cleared of poles. Name groups to run only those: spheres,
expressions, equations, large, recheck, growth.

The expressions come from Kravanja and Van Barel, "Computing the Zeros of Analytic Functions"; Dellnitz, Schütze and
Zheng, J. Comput. Appl. Math. 138 (2002); Kowalczyk's GRPF; and the tests and bug reports of cxroots, skzeros, mpmath
and IntervalRootFinding.jl.
"""

import itertools
import re
import signal
import sys
import warnings
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from statistics import geometric_mean, median
from time import process_time

import numpy as np
import sympy as sp
from scipy.special import hankel2, jv
from timing import median_times

from emproof.verify import certify_roots, sphere_resonances
from emproof.verify.recheck import recheck
from emproof.verify.roots.evaluation.bessel import reverse_bessel

PEER_SECONDS = {"cxroots": 20, "skzeros": 2}  # of wall time; past this, a peer has given no answer
Z, P = sp.symbols("z p")
FACTORS = (1 + k * 1e-7 for k in itertools.count(1))
RUNS = 5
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

J0U, J1U, K0W, K1W = "besselj(0, u)", "besselj(1, u)", "besselk(0, w)", "besselk(1, w)"
FIBRE = {"u": "4*p*pi*sqrt(1.47^2 - z^2)", "w": "4*p*pi*sqrt(z^2 - 1.45^2)"}
WIRE = {"u": "4.42*p*sqrt(1.4525^2 - z^2)", "w": "4.42*p*sqrt(z^2 - 1)"}
HYBRID = WIRE | {"a": f"{J0U} - {J1U}/u", "b": f"-{K0W} - {K1W}/w"}
GAP = {
    "g": "sqrt(z^2 - 2.1)",
    "a": "2.1*sqrt(z^2 + 143 + 9.5*I)/(-143 - 9.5*I)",
    "b": "2.1*sqrt(z^2 + 96 + 11*I)/(-96 - 11*I)",
}
GUIDE = {"a": "sqrt(2.25 - z^2)", "b": "sqrt(1 - z^2)"}


def stack(indices, thickness):
    """The TE modes of layers between air and glass, by transfer matrices."""
    layers = "*".join(f"M(sqrt({index}^2 - z^2))" for index in indices)
    matrix = (
        f"Matrix([[cos({thickness}*p*k), sin({thickness}*p*k)/k], [-k*sin({thickness}*p*k), cos({thickness}*p*k)]])"
    )
    return f"det(Matrix([[sqrt(z^2 - 1.5^2), 1]])*{layers}*Matrix([[1], [sqrt(z^2 - 1)]]))", {"M(k)": matrix}


def hadeler(size):
    """Hadeler's nonlinear eigenvalue problem, as in the NLEVP collection."""

    def entry(i, j):
        return f"{(size + 1 - max(i, j)) * i * j}*(exp(z) - 1) + z^2/{i + j}" + f" + {size}*z^2 - 100*p" * (i == j)

    rows = (", ".join(entry(i, j) for j in range(1, size + 1)) for i in range(1, size + 1))
    return f"det(Matrix([{', '.join(f'[{row}]' for row in rows)}]))"


# The equation as written, its named parts, the box, and the same without poles where it has any.
EQUATIONS = {
    "fibre, TE": (
        f"{J1U}/(u*{J0U}) + {K1W}/(w*{K0W})",
        FIBRE,
        "1.4501 1.4699 -0.005 0.005",
        f"{J1U}*w*{K0W}/u + {K1W}*{J0U}",
    ),
    "fibre, hybrid": (
        f"(a/(u*{J1U}) + b/(w*{K1W}))*(1.4525^2*a/(u*{J1U}) + b/(w*{K1W})) - z^2*(1/u^2 + 1/w^2)^2",
        HYBRID,
        "1.001 1.45 -0.05 0.05",
        f"(a/u + b*{J1U}/(w*{K1W}))*(1.4525^2*a/u + b*{J1U}/(w*{K1W})) - z^2*(1/u^2 + 1/w^2)^2*{J1U}^2",
    ),
    "slab": ("z*tan(z) - sqrt(64*p - z^2)", {}, "0.1 7.9 -1 1", "z*sin(z) - sqrt(64*p - z^2)*cos(z)"),
    "slab, whole range": (
        "k*tan(0.446*p*k) - sqrt(z^2 - 1.444^2)",
        {"k": "sqrt(3.473^2 - z^2)"},
        "1.444 3.473 -0.1 0.1",
        None,
    ),
    "four layers": (*stack((1.66, 1.6, 1.53, 1.66), 4.96), "1.501 1.7 -0.05 0.05", None),
    "plasmon, gap": (
        "tanh(0.2*p*g) + g*(a + b)/(g^2 + a*b)",
        GAP,
        "1.46 4 -0.5 0.5",
        "tanh(0.2*p*g)*(g^2 + a*b) + g*(a + b)",
    ),
    "plasmon, cut": ("(1.2*I - 11.6*p)*sqrt(z^2 - 2.25) + 2.25*sqrt(z^2 + 11.6*p - 1.2*I)", {}, "0.5 3 -0.5 0.5", None),
    "grounded slab": (
        "k*cot(4*p*k) + sqrt(z^2 - 1)",
        {"k": "sqrt(4.4 - 0.088*I - z^2)"},
        "1.01 2.5 -0.3 0.3",
        "cos(4*p*k) + sqrt(z^2 - 1)*sin(4*p*k)/k",
    ),
    "coaxial line": ("besselj(0, z)*bessely(0, 3*p*z) - besselj(0, 3*p*z)*bessely(0, z)", {}, "0.5 7 -1 1", None),
    "partly filled guide": (
        "tan(2.83*p*a)/a + tan(4.35*b)/b",
        GUIDE,
        "-0.2 1.6 -0.2 2",
        "sin(2.83*p*a)*cos(4.35*b)/a + sin(4.35*b)*cos(2.83*p*a)/b",
    ),
    "dielectric disc": (
        "2.5*p*besselj(9, 2.5*p*z)/besselj(10, 2.5*p*z) - hankel1(9, z)/hankel1(10, z)",
        {},
        "4 12 -1 0.5",
        "2.5*p*besselj(9, 2.5*p*z)*hankel1(10, z) - hankel1(9, z)*besselj(10, 2.5*p*z)",
    ),
    "delay, 3 x 3": (
        "det(Matrix([[-z, 1, 0], [0, -z, 1], [-40*p - 9*exp(-z), -20 - 4*exp(-z), -3 - exp(-z) - z]]))",
        {},
        "-3 2 -16 16",
        None,
    ),
    "Hadeler, 8 x 8": (hadeler(8), {}, "-8 4 -1 1", None),
}
LARGE = {
    "20 layers": (*stack([f"{1.52 + 0.007 * (7 * k % 20):.3f}" for k in range(20)], 2), "1.501 1.7 -0.05 0.05"),
    "dense 12 x 12": (hadeler(12), {}, "-12 4 -1 1"),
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
    function = (function[0][0] if isinstance(function, sp.Tuple) else function).replace(
        sp.sinc, lambda x: sp.sin(x) / x
    )
    parts = [sp.lambdify((P, Z), part, ["scipy", "numpy"], cse=True) for part in (function, function.diff(Z))]
    return lambda p: [partial(part, p) for part in parts]


def determinant_for_peers(matrix):
    """By elimination, and its derivative by Jacobi's formula."""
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


def afresh(search, p):
    reverse_bessel.cache_clear()
    search(p)


def new_factors():
    return [next(FACTORS) for _ in range(RUNS)]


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
        if counts_right("cxroots", partial(with_cxroots, *functions(1), box), count):
            theirs["cxroots"] = process_time() - start
    settings = [lambda p, most=most: with_skzeros(most, *functions(p), box) for most in (7.1, 10.1, 25.1)]
    factors = new_factors()
    right = [
        solver
        for solver in settings
        if "skzeros" in peers and all(counts_right("skzeros", partial(solver, p), count) for p in factors)
    ]
    seconds, *others = median_times(factors, partial(afresh, ours), *right)
    return seconds, theirs | ({"skzeros": min(others)} if others else {})


def compare(title, cases, targets):
    peers = [name for name in targets if find_spec(name)]
    for name in peers:
        import_module(name)
    ratios = {name: [] for name in peers}
    print(f"\n{title:28}{'zeros':>6}{'emproof':>10}" + "".join(f"{name:>10}{'ratio':>8}" for name in peers))
    for label, ours, functions, box in cases:
        count = ours(1).count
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


def search_sphere(eps, order, wave, edges, p):
    return sphere_resonances(f"{complex(eps) * p:.12f}".removesuffix("+0.000000000000j"), order, wave, edges.split())


def search(text, let, edges, p):
    def with_factor(formula):
        return re.sub(r"\bp\b", f"{p:.9f}", formula)

    return certify_roots(with_factor(text), edges.split(), let={head: with_factor(f) for head, f in let.items()})


def sphere_cases():
    for eps, order, wave, edges in SPHERES:
        box = list(map(float, edges.split()))
        functions = partial(lambda eps, *rest, p: sphere_for_peers(complex(eps) * p, *rest), eps, order, wave, box)
        ours = partial(search_sphere, eps, order, wave, edges)
        yield f"eps {eps}, {wave} wave, n {order}", ours, lambda p, functions=functions: functions(p=p), box


def expression_cases():
    for label, (text, edges) in EXPRESSIONS.items():
        scaled = re.sub(r"\bz\b", "(p*z)", text)
        yield (
            label,
            partial(search, scaled, {}, edges),
            expression_for_peers(scaled, {}),
            list(map(float, edges.split())),
        )


def equation_cases():
    for label, (text, let, edges, cleared) in EQUATIONS.items():
        functions = expression_for_peers(cleared or text, let)
        yield label, partial(search, text, let, edges), functions, list(map(float, edges.split()))


def large():
    print("\nLarge equations (target: seconds)")
    for label, problem in LARGE.items():
        (seconds,) = median_times(new_factors()[:3], partial(search, *problem))
        print(f"{label:16}{search(*problem, 1).count} zeros in {seconds:.2f} s")


def checking():
    searches = [partial(search_sphere, *sphere) for sphere in SPHERES]
    searches += [partial(search, *equation[:3]) for equation in EQUATIONS.values()]
    ratios = []
    for ours in searches:
        ours(1)
        start, certificate = process_time(), ours(next(FACTORS)).certificate
        middle, verdict = process_time(), recheck(certificate, timeout=None)
        assert verdict.valid
        ratios.append((process_time() - middle) / (middle - start))
    print(f"\nrecheck takes a median {median(ratios):.0f} times the search (target 25), and at most {max(ratios):.0f}")


def growth():
    print("\nTen times the zeros (target: about ten times the time)")
    searches = {
        "sin(pi z)": lambda zeros, p: search("sin(p*pi*z)", {}, f"0.5 {zeros + 0.5} -1 1", p),
        "sphere, eps 10": lambda zeros, p: search_sphere("10", 1, "H", f"0.5 {0.9935 * (zeros + 0.5):.4f} -1 1", p),
    }
    for label, ours in searches.items():
        few, many = ours(20, 1), ours(200, 1)
        short, long = (median_times(new_factors(), partial(ours, zeros))[0] for zeros in (20, 200))
        print(f"{label:16}{few.count} in {short:.4f} s, {many.count} in {long:.4f} s: {long / short:.1f} times")


GROUPS = {
    "spheres": lambda: compare("Spheres", sphere_cases(), {"cxroots": 300, "skzeros": 3}),
    "expressions": lambda: compare("Expressions", expression_cases(), {"skzeros": 1}),
    "equations": lambda: compare("Characteristic equations", equation_cases(), {"skzeros": 2}),
    "large": large,
    "recheck": checking,
    "growth": growth,
}

if __name__ == "__main__":
    signal.signal(signal.SIGALRM, give_up)
    warnings.simplefilter("ignore")  # the peers' own
    for group in sys.argv[1:] or GROUPS:
        GROUPS[group]()
