"""The fields from the potentials: eq. 1 and 2, term by term."""

from emproof.derivations.waves.potential import debye_waves
from emproof.verify.claims import Claim, Setting

WAVE = Setting(("n: natural", "m: integer", "r, k: positive", "theta: (0, pi)", "phi: real")).using(debye_waves)
_TERM = "r/k*c*hn2(n, k*r)*assoc_legendre(n, m, cos(theta))*exp(I*m*phi)"
_POTENTIAL = WAVE.given(
    U=_TERM,
    U_rr="diff(U, r, 2)",
    U_rtheta="diff(diff(U, r), theta)",
    angular="diff(sin(theta)*diff(U, theta), theta)/sin(theta) + diff(U, phi, 2)/sin(theta)^2",
    dP="diff(assoc_legendre(n, m, cos(theta)), theta)",
    **{"dxh(x)": "diff(x*hn2(n, x), x)"},
)

CLAIMS = (
    Claim(
        "kuzikova.eq1",
        "U = (r/k) Σ c_nm h_n(kr) P_n^m(cos θ) exp(jmφ) is the potential of the E waves.",
        _POTENTIAL.says(
            f"N_r(c, c) = n*(n + 1)/r^2*({_TERM})", "N_r(c, c) = U_rr + k^2*U", "U_rr + angular/r^2 = -k^2*U"
        ),
        note="Each term solves the wave equation, and gives the radial field of the wave c N. For n = 0 that is zero.",
    ),
    Claim(
        "kuzikova.eq2",
        "E_θ = (1/kr) Σ c_nm d(kr h_n(kr))/d(kr) dP_n^m(cos θ)/dθ exp(jmφ)",
        _POTENTIAL.says("N_theta(c, c) = 1/(k*r)*c*dxh(k*r)*dP*exp(I*m*phi)", "N_theta(c, c) = U_rtheta/r"),
    ),
)
