"""The dielectric sphere: the built-in functions are the derived ones, and they agree with Mie's theory."""

from emproof.derivations.sphere import sphere_reflection
from emproof.verify.claims import Claim, Setting

_SPHERE = Setting(("n: natural", "x, eps: complex")).using(sphere_reflection)
_MIE = _SPHERE.given(
    m="conjugate(sqrt(eps))",
    w="conjugate(x)",
    **{
        "psi(x)": "riccati_psi(n, x)",
        "xi(x)": "x*hn1(n, x)",
        "dpsi(x)": "diff(psi(x), x)",
        "dxi(x)": "diff(xi(x), x)",
    },
)
# The numerator and the denominator of each coefficient, as Bohren and Huffman have them.
_QUOTIENTS = {
    ("E", "a"): ("m*psi(m*w)*dpsi(w) - psi(w)*dpsi(m*w)", "m*psi(m*w)*dxi(w) - xi(w)*dpsi(m*w)"),
    ("H", "b"): ("psi(m*w)*dpsi(w) - m*psi(w)*dpsi(m*w)", "psi(m*w)*dxi(w) - m*xi(w)*dpsi(m*w)"),
}
_LOSSLESS = (_SPHERE.given("x, eps: positive"), _SPHERE.given("x: positive", "eps: negative"))

CLAIMS = (
    *(
        Claim(
            f"foundations.sphere.{name}-{wave.lower()}",
            f"sphere_{name}_{wave.lower()} is the {meaning} that the boundary conditions give for the {wave} wave.",
            _SPHERE.says(f"{derived}_{wave} = sphere_{name}_{wave.lower()}(n, eps, x)"),
        )
        for name, derived, meaning in (("reflection", "SS", "coefficient SS"), ("det", "Delta", "determinant Δ"))
        for wave in "EH"
    ),
    *(
        Claim(
            f"foundations.sphere.mie-{mie}",
            f"SS^{wave}(n, ε, x) = −conj {mie}_n(conj √ε, conj x), with Bohren and Huffman's {mie}_n.",
            _MIE.says(f"-conjugate(SS_{wave})*({bottom}) = {top}"),
            note="Their time factor is exp(−iωt). The conjugates of the operands matter once there is loss.",
        )
        for (wave, mie), (top, bottom) in _QUOTIENTS.items()
    ),
    Claim(
        "foundations.sphere.lossless",
        "|1 + 2 SS| = 1 for a real size and a real ε of either sign.",
        tuple(
            assertion
            for setting in _LOSSLESS
            for assertion in setting.says("abs(1 + 2*SS_E) = 1", "abs(1 + 2*SS_H) = 1")
        ),
        note="1 + 2 SS is the outgoing wave over the incoming one, so the sphere returns all the power.",
    ),
)
