"""Each function that has a record, in mpmath."""

from functools import partial

import mpmath as mp


def spherical(cylinder):
    return lambda n, x: mp.sqrt(mp.pi / 2) / mp.sqrt(x) * cylinder(n + 0.5, x)


def polynomial(function):
    return lambda n, *rest: 0 if mp.isint(n) and n < 0 else function(n, *rest, zeroprec=400)


def hypergeometric(p, *operands):
    return mp.hyper(operands[:p], operands[p:-1], operands[-1], zeroprec=400)


def mie(electric, n, m, x):
    def pair(bessel, z):
        return z * spherical(bessel)(n, z), z * spherical(bessel)(n - 1, z) - n * spherical(bessel)(n, z)

    (inner, inner_prime), weight = pair(mp.besselj, m * x), m if electric else 1 / m
    top, bottom = (
        weight * inner * prime - value * inner_prime for value, prime in (pair(mp.besselj, x), pair(mp.hankel1, x))
    )
    return top / bottom


SAME_NAME = (
    "sin cos tan cot sec csc asin acos atan acot sinh cosh tanh coth sech csch asinh acosh atanh acoth sinc exp log "
    "log10 sqrt cbrt re im arg atan2 sign floor gamma loggamma digamma factorial binomial rf beta zeta erf erfc erfi "
    "fresnels fresnelc expint besselj bessely besseli besselk hankel1 hankel2 struveh airyai airybi legendre"
)
REFERENCES = {name: getattr(mp, name) for name in SAME_NAME.split()} | {
    "neg": lambda x: -x,
    "div": lambda a, x: a / x,
    "pow": mp.power,
    "abs": abs,
    "conjugate": mp.conj,
    "ceiling": mp.ceil,
    "Si": mp.si,
    "Ci": mp.ci,
    "Shi": mp.shi,
    "Chi": mp.chi,
    "Ei": mp.ei,
    "Cin": lambda x: mp.euler + mp.log(x) - mp.ci(x),
    "LambertW": lambda x, k=0: mp.lambertw(x, int(k)),
    "factorial2": mp.fac2,
    "polygamma": lambda m, x: mp.psi(int(m), x),
    "harmonic": lambda x, m=1: mp.harmonic(x) if m == 1 else mp.zeta(m) - mp.zeta(m, x + 1),
    "uppergamma": mp.gammainc,
    "lowergamma": lambda a, x: x**a / a * mp.hyp1f1(a, a + 1, -x),
    "airyaiprime": lambda x: mp.airyai(x, 1),
    "airybiprime": lambda x: mp.airybi(x, 1),
    "jn": spherical(mp.besselj),
    "yn": spherical(mp.bessely),
    "hn1": spherical(mp.hankel1),
    "hn2": spherical(mp.hankel2),
    "riccati_psi": lambda n, x: x * spherical(mp.besselj)(n, x),
    "riccati_xi": lambda n, x: x * spherical(mp.hankel1)(n, x),
    "assoc_legendre": partial(mp.legenp, zeroprec=400),
    "legendre_q": lambda n, x: mp.legenq(n, 0, x, zeroprec=400),
    "Ynm": partial(mp.spherharm, zeroprec=400),
    "mie_pi": lambda n, x: mp.diff(partial(mp.legendre, n), x),
    "mie_tau": lambda n, x: (
        x * mp.diff(partial(mp.legendre, n), x) - (1 - x * x) * mp.diff(partial(mp.legendre, n), x, 2)
    ),
    "chebyshevt": partial(mp.chebyt, zeroprec=400),
    "chebyshevu": partial(mp.chebyu, zeroprec=400),
    "hermite": partial(mp.hermite, zeroprec=400),
    "laguerre": lambda n, x: mp.hyp1f1(-n, 1, x, zeroprec=400),
    "assoc_laguerre": polynomial(mp.laguerre),
    "gegenbauer": polynomial(mp.gegenbauer),
    "jacobi": polynomial(mp.jacobi),
    "elliptic_k": mp.ellipk,
    "elliptic_e": mp.ellipe,
    "elliptic_f": mp.ellipf,
    "elliptic_pi": mp.ellippi,
    "mie_a": partial(mie, True),
    "mie_b": partial(mie, False),
    **{f"hyp{p}f{q}": partial(hypergeometric, p) for p in range(5) for q in range(5)},
}
# The efficiencies and the antenna functions have tests and audits of their own.
TESTED_ELSEWHERE = ("mie_q", "mie_g", "near_field", "dipole", "radiation", "feed", "sphere")
