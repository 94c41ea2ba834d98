"""Certified roots beside cxroots and skzeros, in process CPU seconds.

The peers get vectorised functions with analytic derivatives, built before the clock starts; emproof's time includes
parsing. Every timed run has a variable, or a permittivity, scaled by a factor near 1 that no run has had before. A mean
is geometric, over the cases in which the peer finds the right number of zeros. emproof gets the characteristic
equations as they are written, and the peer gets them cleared of poles. Name groups to run only those: spheres,
expressions, equations, large, recheck, growth.
"""

import itertools
import re
import sys
import warnings
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from statistics import geometric_mean, median
from time import process_time

from root_cases import EQUATIONS, EXPRESSIONS, LARGE, SPHERES
from root_peers import counts_right, expression_for_peers, sphere_for_peers, with_cxroots, with_skzeros
from timing import median_times

from emproof.verify import certify_roots, sphere_resonances
from emproof.verify.recheck import recheck
from emproof.verify.roots.evaluation.bessel import reverse_bessel

FACTORS = (1 + k * 1e-7 for k in itertools.count(1))
RUNS = 5


def afresh(search, p):
    reverse_bessel.cache_clear()
    search(p)


def new_factors():
    return [next(FACTORS) for _ in range(RUNS)]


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


def in_floats(edges):
    return list(map(float, edges.split()))


def sphere_cases():
    for eps, order, wave, edges in SPHERES:
        box = in_floats(edges)
        functions = partial(sphere_for_peers, complex(eps), order, wave, box)
        ours = partial(search_sphere, eps, order, wave, edges)
        yield f"eps {eps}, {wave} wave, n {order}", ours, functions, box


def expression_cases():
    for label, (text, edges) in EXPRESSIONS.items():
        scaled = re.sub(r"\bz\b", "(p*z)", text)
        yield label, partial(search, scaled, {}, edges), expression_for_peers(scaled, {}), in_floats(edges)


def equation_cases():
    for label, (text, let, edges, cleared) in EQUATIONS.items():
        functions = expression_for_peers(cleared or text, let)
        yield label, partial(search, text, let, edges), functions, in_floats(edges)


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
    warnings.simplefilter("ignore")  # the peers' own
    for group in sys.argv[1:] or GROUPS:
        GROUPS[group]()
