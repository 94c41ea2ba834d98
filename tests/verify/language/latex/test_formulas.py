"""What typeset formulas are read as, and which of them are refused."""

import pytest

from emproof.verify.errors import InputError
from emproof.verify.functions.typeset import read_latex, read_latex_value
from emproof.verify.typeset import prove_latex


def table(text):
    return [tuple(cell.strip() for cell in line.split(" ## ")) for line in text.strip().splitlines()]


READINGS = table(r"""
    2\pi a n(n+1)                              ## 2*pi*a*n*(n + 1)
    \sin 2x \cos y                             ## sin(2*x)*cos(y)
    \cos^{-1}x + \log_{10}x + \log_2 8         ## acos(x) + log10(x) + log(8, 2)
    \cos kz\,e^{-j\beta z}                     ## cos(k*z)*exp(-I*beta*z)
    \sin\theta/\cos\theta                      ## sin(theta)/cos(theta)
    \sin k(l - |z|)                            ## sin(k*(l - abs(z)))
    tan(x) + \text{cos}\,x + Re\{z\}           ## tan(x) + cos(x) + re(z)
    Re^{j\phi}                                 ## R*exp(I*phi)
    e^{jkz'} + e^{z^\prime} + e^{a^*}          ## exp(I*k*z_prime) + exp(z_prime) + exp(conjugate(a))
    z'^2 + z^{\prime 2} + a^{*2}               ## z_prime^2 + z_prime^2 + conjugate(a)^2
    V^+ + f^{TE} + E^{(2)} + E^{\rm inc}       ## V_plus + f_TE + E_2 + E_inc
    E^{(2)} - E_2                              ## E_2_up - E_2
    \phi - \varphi + U - \underline U + l\ell  ## phi - varphi + U - U_phasor + l*ell
    R_{rad} - R_\mathrm{rad} + Z_{0,1}         ## R_rad - R_rad + Z_0_1
    I^2 + E + \Pi                              ## I_symbol^2 + E_symbol + Pi_symbol
    30^\circ + \SI{2}{\milli\meter} + 2\,\mathrm{mm} ## 30[deg] + 2[millimeter] + 2[mm]
    3\,\mathrm{k\Omega} + 50\,\Omega           ## 3[kohm] + 50[ohm]
    299\,792\,458 + 1{,}5                      ## 299792458 + 1.5
    \sqrt[3]{x} + \binom nk + n!!              ## x^(1/3) + binomial(n, k) + factorial2(n)
    \Delta x\,\tilde V                         ## Delta_x*V_tilde
    \int_0^1 x + 1\,dx                         ## integrate(x + 1, (x, 0, 1))
    \int_0^a r\,dr\int_0^\pi d\phi\,r\phi      ## integrate(r*integrate(r*phi, (phi, 0, pi)), (r, 0, a))
    \int_0^1 x\,dx\,y                          ## integrate(x, (x, 0, 1))*y
    \int_0^1 e^{jkdu}\,\mathrm{du}             ## integrate(exp(I*k*d*u), (u, 0, 1))
    \int_0^1 i\,di                             ## integrate(i, (i, 0, 1))
    \sum_{j=1}^N j + 1                         ## summation(j, (j, 1, N)) + 1
    \sum_{n=1}^N a_{n-1}                       ## summation(a(n - 1), (n, 1, N)), with a: function
    \lim_{x\to 0^+} x\ln x                     ## limit(x*log(x), x, 0, '+')
    \left[x^2\right]_{x=0}^{a}                 ## a^2 - 0^2
    \frac{\partial^2 xy}{\partial x\partial y} ## diff(diff(x*y, y), x)
    J_z(a + b) + P_{rad}(a + b)                ## J_z*(a + b) + P_rad*(a + b)
    P_n^m(x) + h_n^{(1)}(x) + J_0^2(x)         ## assoc_legendre(n, m, x) + hn1(n, x) + besselj(0, x)^2
    \delta_{mn} + \delta_{12}                  ## KroneckerDelta(m, n) + delta_12
    \int_0^1 d\,dx                             ## integrate(d, (x, 0, 1))
    \int_0^x x\,dx/x                           ## integrate(x, (x, 0, x))/x
    x - \left. x + x^2 \right|_{x=1}           ## x - (1 + 1^2)
    \frac{d}{dx}\left. x + x^2 \right|_{x=1}   ## limit(diff(x + x^2, x), x, 1)
    \left( a \right. \left. + b \right) c      ## (a + b)*c
    \frac{d^n}{dx^n} e^x                       ## diff(exp(x), (x, n)), with n: integer [0, oo)
    \lim_{n\to\infty} a_n/n                    ## limit(a(n)/n, n, oo), with a: function
    \sum_{n=1}^N I_n e^{jn}                    ## summation(I(n)*exp(1j*n), (n, 1, N)), with I: function
    \bar z^w + \overline{z^w} + \bar J_0(x)    ## conjugate(z)^w + conjugate(z^w) + conjugate(besselj(0, x))
    2\,\mathrm{mm}\,(a \bmod 3)                ## 2[mm]*Mod(a, 3)
    2\int_0^1 x\,dx/(1 + x)/a                  ## 2*integrate(x/(1 + x), (x, 0, 1))/a
    \int_0^1 dx \cdot x                        ## integrate(x, (x, 0, 1))
    \int_0^1\int_0^1 dx\,dy/(x + y)            ## integrate(integrate(1/(x + y), (x, 0, 1)), (y, 0, 1))
    \sin(2n + 1)x\cos(\omega_1 - \omega_2)t    ## sin((2*n + 1)*x)*cos((omega_1 - omega_2)*t)
    \cos(kl + 1)a + \cos(n + 1)(a + b)         ## cos(k*l + 1)*a + cos((n + 1)*(a + b))
    \frac12\,\mathrm{m}v + \pi\,\Omega + \frac\Omega2 ## 1/2*m*v + pi*Omega + Omega/2
    (\partial_x + 1)x                          ## diff(x, x) + 1*x
    \sin\frac12(a + b)                         ## sin(1/2*(a + b))
    \Gamma^{-1}(x) + (x^2)_0^1                 ## gamma(x)^(-1) + (1^2 - 0^2)
    Y_0(1 + x) - Y_0                           ## Y_0*(1 + x) - Y_0
    \sum_{m=1}^2 a_{0m}                        ## summation(a(0, m), (m, 1, 2)), with a: function
    \sqrt[3]{-8}                               ## -8^(1/3)
    120\pi\,\Omega + \frac12\,\mathrm{m}       ## 120*pi[ohm] + (1/2)[m]
    \angle z + 2\angle -30^\circ               ## arg(z) + 2*exp(I*(-30[deg]))
    (-\frac{d^2}{dz^2} + z\frac{d}{dz} - 1)z^3 ## -diff(z^3, z, 2) + z*diff(z^3, z) - 1*z^3
    d(x^2)/dx + \partial^2 (xy)/\partial x\partial y ## diff(x^2, x) + diff(diff(x*y, y), x)
    $α² ⋅ β$                                   ## alpha^2*beta
""")

REFUSALS = table(r"""
    1/2\pi                   ## 1/(2*pi) or 1/2*pi
    \sin\theta/2             ## sin(theta/2) or sin(theta)/2
    e^{-x^2/2\sigma^2}       ## ambiguous
    \sin\theta(1 + x)        ## ambiguous
    \cos\theta\,r            ## ambiguous
    \ln(x)^2                 ## log(x^2) or log(x)^2
    {a + b}c                 ## as it is printed
    {kr}^2                   ## as it is printed
    2\frac{1}{2}             ## 2 + 1/2
    10^12                    ## write {12}
    1.5e-3                   ## power of ten
    1{,}000                  ## decimal mark
    \frac{d}{dx}(x^2) x      ## diff(x^2, x)*x
    \frac{dy}{dx}            ## y: function
    \sum_{n=1}^N n + n^2     ## stands outside
    \int_0^1 k d u\,du       ## differentials do not match
    \int x\,dx               ## both its limits
    \mathbf E                ## E: vector field
    \hat x                   ## x, y, z: cartesian
    1 + x + \cdots           ## dots
    x \unknown               ## \unknown is unknown
    (a + b]                  ## did not expect ]
    x^2^3                    ## needs braces
    \mathrm{foo}(x)          ## foo: function
    \int_0^1 x\,dx \cdot x   ## inside the integral
    \int_0^1 1 + x\,dx/x     ## inside the integral
    (\frac{d}{dx} + 1)x/x    ## act on x alone
    2\angle z                ## angle sign
    x + x^2 \Big|_0^1        ## all that precedes it
    x \cdot x |_{x=2}        ## all that precedes it
    (a)_n^2                  ## Pochhammer
    \frac{dx^2}{dx}(2)       ## at a point
    \sin(2n + 1)\pi/2        ## sin((2*n + 1)*pi)/2
    2 \cdot 2 \bmod 3        ## remainder
    O(x^3, y)                ## one argument
    \sum_{j=1}^2 j a_{ij}    ## change with its index
    \prod_{k=1}^n k \prod_{k=1}^n k ## under the product
""")


@pytest.mark.parametrize(("latex", "plain"), READINGS)
def test_reading(latex, plain):
    assert str(read_latex_value(latex)) == plain


@pytest.mark.parametrize(("latex", "words"), REFUSALS)
def test_refusal(latex, words):
    with pytest.raises(InputError, match="at character") as refusal:
        read_latex_value(latex)
    assert words in str(refusal.value)


@pytest.mark.parametrize(
    ("latex", "plain"),
    table(r"""
        (a \pm b)^2 = a^2 \pm 2ab + b^2         ## (a + b)^2 = a^2 + 2*a*b + b^2; (a - b)^2 = a^2 - 2*a*b + b^2
        a := b \cong 1.50 \times 10^{3}.        ## a = b; b ~ 1.50e3
        Z \approx 73.1 + j42.50                 ## Z ~ 73.1+42.50j
        f \simeq 6.50\,\text{GHz}               ## f ~ 6.50[GHz]
        A \approx 0.13\lambda^2                 ## A = rounded(0.13)*lambda^2
        \sin x \sim x \quad (x \to 0)           ## sin(x) ~ x as x -> 0
        |x| = x \quad \text{for $x > 0$}        ## abs(x) = x, with x > 0
        \sin n\pi = 0, \; n = 0, 1, 2, \ldots   ## sin(n*pi) = 0, with n: integer [0, oo)
        a < E, \quad I \in [0, E]               ## a < E_symbol, with I_symbol: [0, E_symbol]
        \sin I \sim I, \quad I \to 0            ## sin(I_symbol) ~ I_symbol as I_symbol -> 0
        a_n \sim n, \quad n \to \infty          ## a(n) ~ n as n -> oo, with a: function
        a = n, \; n = 0, \pm 1, \pm 2, \dots    ## a = n, with n: integer
        a = n, \; n = \dots, -1, 0, 1, \dots    ## a = n, with n: integer
        a = n, \; n = 3, 5, 7, \dots            ## a = n, with n: integer [3, oo); Mod(n, 2) = 1
        a = n, \; n = 0, 1, \dots, N - 1        ## a = n, with n: integer [0, N - 1]
        a = b \text{ and } c > 0                ## a = b; c > 0
        a = b \\ \text{if } a > 0, b < 1        ## a = b, with a > 0; b < 1
        a &= b & c &= d \\ &+ 1 \\ -u &= v      ## a = b; c = d + 1; -u = v
    """),
)
def test_statements(latex, plain):
    assert "; ".join(map(str, read_latex(latex))) == plain


@pytest.mark.parametrize(
    ("latex", "words"),
    table(r"""
        a = n, \; n = 1, 2, 4, \ldots                   ## cannot be read
        a = n, \; n = \ldots, -2, 0, 2, \ldots          ## cannot be read
        a = n, \; n = 0, \pm 1, \pm 3, \ldots           ## cannot be read
        ab > 0 \text{ for } a > 0 \text{ or } b > 0     ## give one statement
        a^2 = 1 \implies a > 0                          ## give one statement
        7 \equiv 10 \mod 3                              ## congruence
        f^{-1}(x) = 1                                   ## inverse of f
    """),
)
def test_refused_statements(latex, words):
    with pytest.raises(InputError, match=words):
        read_latex(latex, ["f: function"])


@pytest.mark.parametrize(
    ("latex", "words"),
    table(r"""
        \cos(a - b)t   ## without the factor after its bracket
        \sqrt[3]{x}    ## principal
        x\,\mathrm{m}  ## can have a unit
        I_0 I_0(x)     ## may be a symbol
    """),
)
def test_caveats(latex, words):
    assert words in read_latex_value(latex).doubts[0]


@pytest.mark.parametrize(
    ("latex", "plain"),
    table(r"""
        \left. \nabla^2 x^3 \right|_{x=1} ## limit(laplacian(x^3), x, 1)
        \left. z + u \right|_{z=0}        ## limit(z + u, z, 0)
        \left. z + r \right|_{z=0}        ## limit(z + r, z, 0)
        \left. z + x \right|_{z=0}        ## 0 + x
        (\nabla^2 + k^2) u                ## laplacian(u) + k^2*u
        \frac{\text{div}F}{\text{div}F}   ## div(F)/div(F)
        (\nabla u)_z                      ## dot(grad(u), hat(z))
        F_\theta + F_t                    ## dot(F, hat(theta)) + F_t
        \nabla\times\mathbf r - \mathbf 0 ## curl(r*hat(r)) - 0
        f^{(n+1)}(x)                      ## diff(f(x), x, n + 1)
    """),
)
def test_reading_with_declarations(latex, plain):
    where = ["x, y, z: cartesian", "r, theta, phi: spherical", "u: field", "F: vector field", "f: function"]
    assert read_latex_value(latex, where).text == plain


def test_a_declared_name_shadows_a_constant_or_a_special_function():
    assert read_latex_value(r"I_0(1 - x) e^2 j", ["I_0, e, j: real"]).text == "I_0*(1 - x)*e^2*j"


@pytest.mark.parametrize(
    "text",
    [
        "{" * 500 + "x" + "}" * 500,
        "(" * 500 + "x" + ")" * 500,
        r"\left." * 2000 + "x" + r"\right|_{x=0}" * 2000,
        r"\sin" * 500 + " x",
        r"(\partial_x + 1)" * 40 + "x",
        "x+" * 30_000,
    ],
    ids=lambda text: text[:10],
)
def test_past_a_limit(text):
    with pytest.raises(InputError, match="limit"):
        read_latex_value(text)


@pytest.mark.parametrize(
    ("latex", "where", "verdict"),
    [
        (r"J_0'(2x) = -J_1(2x)", ["x: positive"], "proved"),
        (r"J_0'(2x) = -2J_1(2x)", ["x: positive"], "refuted"),
        (r"\frac{d}{dx} f(2x) = 2f'(2x)", ["f: function", "x: real"], "proved"),
        (r"(a \pm b)^2 = a^2 + 2ab + b^2", [], "refuted"),
        (r"I^2 = -1", [], "refuted"),
        (r"j^2 \ge 0, \quad I \in \mathbb{R}", [], "refuted"),
        (r"\frac{d^n}{dx^n} e^x = 0", [], "refuted"),
        (r"\cos(\phi - \varphi) = 1", ["phi: real"], "refuted"),
    ],
)
def test_verdict(latex, where, verdict):
    assert prove_latex(latex, where, doubles=False)[1].verdict == verdict
