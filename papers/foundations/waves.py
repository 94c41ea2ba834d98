"""What Ψ stands for: the spherical wave, the Debye potential, and the Riccati-Bessel function."""

from emproof.derivations.waves.potential import debye_waves, point_source
from emproof.derivations.waves.riccati import raising_step
from emproof.verify.claims import Claim, Setting

_INDUCTION = ("induction on the order n",)


_POINT = Setting(("k, r: positive",)).using(point_source)
_DEBYE = Setting(("n: natural", "m: integer", "k, r: positive", "theta: (0, pi)", "phi: real")).using(debye_waves)
_ORDERS = Setting(("n: integer [0, oo)", "x: complex"))
_STEP = _ORDERS.using(raising_step)
_PSI = _ORDERS.given("n: natural", **{"psi(n)": "riccati_psi(n, x)", "slope(n)": "diff(riccati_psi(n, x), x)"})

CLAIMS = (
    Claim(
        "foundations.psi.spherical-wave",
        "The outgoing solution of ∇²Ψ + k²Ψ = −4π δ is Ψ = exp(−jkr)/r = −jk h_0(kr).",
        _POINT.says("Psi = exp(-I*k*r)/r", "Psi = -I*k*hn2(0, k*r)"),
    ),
    Claim(
        "foundations.psi.helmholtz",
        "The Debye potential Ψ = z_n(kr) P_n^m(cos θ) exp(jmφ) solves ∇²Ψ + k²Ψ = 0.",
        _DEBYE.says("laplacian(a, b) = -k^2*Psi(a, b)"),
        note="z_n = a j_n − j b y_n is any spherical Bessel function.",
    ),
    Claim(
        "foundations.psi.h-wave",
        "The H wave M = curl(r Ψ r̂) is z_n (jm Y/sin θ θ̂ − ∂Y/∂θ φ̂).",
        _DEBYE.says("M(a, b) = z(a, b)*(I*m*Y/sin(theta)*p_theta - Y_theta*p_phi)"),
        note="A vector stands for its part along any direction p.",
    ),
    Claim(
        "foundations.psi.e-wave",
        "The E wave N = curl M/k is n(n+1) Ψ/(kr) r̂ + D z_n (∂Y/∂θ θ̂ + jm Y/sin θ φ̂), with D z = (kr z)′/(kr).",
        _DEBYE.says("N(a, b) = n*(n + 1)*Psi(a, b)/(k*r)*p_r + Dz(a, b)*(Y_theta*p_theta + I*m*Y/sin(theta)*p_phi)"),
    ),
    Claim(
        "foundations.psi.maxwell",
        "curl M = k N and curl N = k M, and neither has a divergence: each solves Maxwell's equations with the other.",
        _DEBYE.says("curl_M(a, b) = k*N(a, b)", "curl_N(a, b) = k*M(a, b)", "div_M(a, b) = 0", "div_N(a, b) = 0"),
    ),
    Claim(
        "foundations.psi.riccati-equation",
        "ψ_n = x j_n solves ψ″ = (n(n+1)/x² − 1) ψ, and U = (n+1) u/x − u′ takes any solution to the next order.",
        (
            *_PSI.says("diff(slope(n), x) = (n*(n + 1)/x^2 - 1)*psi(n)"),
            *_STEP.says("U_xx = ((n + 1)*(n + 2)/x^2 - 1)*U"),
        ),
    ),
    Claim(
        "foundations.psi.recurrences",
        "ψ_(n+1) = (n+1) ψ_n/x − ψ_n′, ψ_n′ = ψ_(n−1) − n ψ_n/x, and ψ_(n−1) + ψ_(n+1) = (2n+1) ψ_n/x.",
        (
            *_STEP.says("U_x = u - (n + 1)*U/x", "u + U_next = (2*n + 3)*U/x"),
            *_PSI.says(
                "psi(n + 1) = (n + 1)*psi(n)/x - slope(n)",
                "slope(n) = psi(n - 1) - n*psi(n)/x",
                "psi(n - 1) + psi(n + 1) = (2*n + 1)*psi(n)/x",
            ),
        ),
        note="The first two statements derive the last two recurrences, one order up, from the first and the equation.",
    ),
    Claim(
        "foundations.psi.wronskian",
        "ψ_n χ_n′ − ψ_n′ χ_n = 1 for every n, with χ_n = x y_n.",
        _STEP.says("W_0 = 1", "W_raised = W"),
        note="It is 1 at order 0, and raising the order keeps it. With Bohren and Huffman's χ = −x y_n it is −1.",
        rests_on=_INDUCTION,
    ),
)
