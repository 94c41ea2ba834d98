"""Classical families of integrals. Each is cited when it is used, and tested against quadrature."""

from emproof.verify.calculus.forms.cited import Cited, total
from emproof.verify.calculus.forms.ranges import Range
from emproof.verify.calculus.forms.splitting import Product, Splitter, as_quotients
from emproof.verify.calculus.forms.tables import Entry, matches, parsed
from emproof.verify.calculus.integrals import mie_table, special_table
from emproof.verify.calculus.resolve import closed_form
from emproof.verify.language.tree import Expr, substitute

_GAMMA = "Euler's integral for the gamma function"
_BETA = "Euler's beta integral"
_BESSEL = "Bessel's integral representations (DLMF 10.9, 10.32)"
_POISSON = "the Fourier series of Poisson's kernel"
_LOG_SINE = "the mean of a logarithm over a circle (Jensen's formula)"
_ELLIPTIC = "the definition of the complete elliptic integrals"
_BOSE = "the integrals of Bose and Fermi (DLMF 25.5)"
_LAPLACE = "the Laplace transform of the error function (DLMF 7.14.2)"
_GAUSS = "the Fourier transform of a Gaussian, integrated over the frequency"
_FOURIER = "the Fourier transform of the hyperbolic secant"

_DEGREE = "n: integer; n >= 0"
_BETA_VALUE = "gamma(p + 1)*gamma(q + 1)/gamma(p + q + 2)"
_ELLIPSE = "c > 0; c + d > 0"

ENTRIES = (
    Entry("x^(s - 1)*exp(-a*x^q)", "0", "oo", "re(a) > 0; re(s) > 0; q > 0", "gamma(s/q)/(q*a^(s/q))", _GAMMA),
    Entry(
        "x^(s - 1)*exp(I*a*x^q)",
        "0",
        "oo",
        "a: real; a != 0; s > 0; q > s",
        "gamma(s/q)*exp(I*pi*sign(a)*s/(2*q))/(q*abs(a)^(s/q))",
        _GAMMA,
    ),
    Entry("x^(s - 1)*exp(-a*x^q)", "0", "oo", "a > 0; 0 > q; 0 > s", "-gamma(s/q)/(q*a^(s/q))", _GAMMA),
    Entry(
        "x^n*log(x)*exp(-a*x)",
        "0",
        "oo",
        f"re(a) > 0; {_DEGREE}",
        "factorial(n)/a^(n + 1)*(summation(1/k, (k, 1, n)) - EulerGamma - log(a))",
        _GAMMA,
    ),
    Entry("log(x)*exp(-a*x^2)", "0", "oo", "a > 0", "-sqrt(pi/a)*(EulerGamma + log(4*a))/4", _GAMMA),
    Entry(
        "x^(s - 1)*exp(-a*x - b/x)",
        "0",
        "oo",
        "a > 0; b > 0; s: real",
        "2*(b/a)^(s/2)*besselk(s, 2*sqrt(a*b))",
        _BESSEL,
    ),
    Entry("exp(-a*x^2 - b/x^2)", "0", "oo", "a > 0; b >= 0", "sqrt(pi/a)/2*exp(-2*sqrt(a*b))", _BESSEL),
    Entry(
        "(c + d*x)^p*(f + g*x)^q",
        "a",
        "b",
        "b > a; d > 0; 0 > g; c = -d*a; f = -g*b; re(p) > -1; re(q) > -1",
        f"d^p*(-g)^q*(b - a)^(p + q + 1)*{_BETA_VALUE}",
        _BETA,
    ),
    Entry(
        "x^(s - 1)*(c + d*x^q)^p",
        "0",
        "b",
        "b > 0; c > 0; q > 0; d = -c/b^q; re(s) > 0; re(p) > -1",
        "b^s*c^p*gamma(s/q)*gamma(p + 1)/(q*gamma(s/q + p + 1))",
        _BETA,
    ),
    Entry(
        "x^(s - 1)*(c + d*x^q)^(-p)",
        "0",
        "oo",
        "c > 0; d > 0; q > 0; re(s) > 0; re(p*q - s) > 0",
        "(c/d)^(s/q)*gamma(s/q)*gamma(p - s/q)/(q*c^p*gamma(p))",
        _BETA,
    ),
    Entry(
        "sin(x)^p*cos(x)^q",
        "0",
        "pi/2",
        "re(p) > -1; re(q) > -1",
        "gamma((p + 1)/2)*gamma((q + 1)/2)/(2*gamma((p + q)/2 + 1))",
        _BETA,
    ),
    Entry("sin(x)^p", "0", "pi", "re(p) > -1", "sqrt(pi)*gamma((p + 1)/2)/gamma(p/2 + 1)", _BETA),
    Entry(
        "x^(s - 1)*exp(-b*x)/(c + d*exp(-a*x))",
        "0",
        "oo",
        "a > 0; b > 0; s > 1; c != 0; 1 >= (d/c)^2; d/c: real",
        "gamma(s)/c*summation((-d/c)^k/(b + a*k)^s, (k, 0, oo))",
        _BOSE,
    ),
    Entry(
        "x^(s - 1)*exp(-b*x)/(c + d*exp(a*x))",
        "0",
        "oo",
        "a > 0; a + b > 0; s > 1; d != 0; 1 >= (c/d)^2; c/d: real",
        "gamma(s)/d*summation((-c/d)^k/(a + b + a*k)^s, (k, 0, oo))",
        _BOSE,
    ),
    Entry(
        "x^(s - 1)/sinh(a*x)", "0", "oo", "a > 0; s > 1", "2*gamma(s)/a^s*summation(1/(2*k + 1)^s, (k, 0, oo))", _BOSE
    ),
    Entry(
        "x^(s - 1)/cosh(a*x)",
        "0",
        "oo",
        "a > 0; s > 0",
        "2*gamma(s)/a^s*summation((-1)^k/(2*k + 1)^s, (k, 0, oo))",
        _BOSE,
    ),
    Entry(
        "x^(s - 1)*exp(a*x)/(c + d*exp(a*x))^2",
        "0",
        "oo",
        "a > 0; s > 2; c = -d; d != 0",
        "gamma(s)/(d^2*a^s)*summation(1/k^(s - 1), (k, 1, oo))",
        _BOSE,
    ),
    Entry(
        "log(1 + d*x)/x",
        "0",
        "1",
        "1 >= d; d >= -1",
        "-summation((-d)^k/k^2, (k, 1, oo))",
        "the series of the dilogarithm",
    ),
    Entry(
        "exp(b*x)/(c + d*exp(a*x))",
        "-oo",
        "oo",
        "a > 0; c > 0; d > 0; re(b) > 0; a > re(b)",
        "pi*(c/d)^(b/a)/(a*c*sin(pi*b/a))",
        _BETA,
    ),
    Entry("log(x)/(c + d*x^2)", "0", "oo", "c > 0; d > 0", "pi*log(c/d)/(4*sqrt(c*d))", _BETA),
    Entry("exp(-s*x)*erf(a*x)", "0", "oo", "s > 0; a > 0", "exp(s^2/(4*a^2))*erfc(s/(2*a))/s", _LAPLACE),
    Entry("exp(-a*x^2)*sin(b*x)/x", "0", "oo", "a > 0", "pi/2*erf(b/(2*sqrt(a)))", _GAUSS),
    Entry("exp(I*b*x)/cosh(a*x)", "-oo", "oo", "a > 0; b: real", "pi/(a*cosh(pi*b/(2*a)))", _FOURIER),
    Entry(
        "exp(p*cos(x + c) + I*n*x)",
        "a",
        "a + 2*pi",
        "n: integer; p: real; c: real",
        "2*pi*exp(-I*n*c)*besseli(n, p)",
        _BESSEL,
    ),
    Entry(
        "exp(I*z*cos(x + c) + I*n*x)",
        "a",
        "a + 2*pi",
        "n: integer; c: real",
        "2*pi*exp(I*n*(pi/2 - c))*besselj(n, z)",
        _BESSEL,
    ),
    Entry(
        "exp(p*sin(x + c) + I*n*x)",
        "a",
        "a + 2*pi",
        "n: integer; p: real; c: real",
        "2*pi*exp(I*n*(pi/2 - c))*besseli(n, p)",
        _BESSEL,
    ),
    Entry(
        "exp(I*z*sin(x + c) + I*n*x)",
        "a",
        "a + 2*pi",
        "n: integer; c: real",
        "2*pi*exp(I*n*(pi - c))*besselj(n, z)",
        _BESSEL,
    ),
    Entry(
        "exp(I*y*cos(x) + I*z*sin(x))", "a", "a + 2*pi", "y: real; z: real", "2*pi*besselj(0, sqrt(y^2 + z^2))", _BESSEL
    ),
    Entry("exp(z*exp(I*x) - I*n*x)", "a", "a + 2*pi", _DEGREE, "2*pi*z^n/factorial(n)", "Cauchy's integral formula"),
    Entry("exp(z*exp(I*x) + I*n*x)", "a", "a + 2*pi", "n: integer; n > 0", "0", "Cauchy's integral formula"),
    Entry(
        "exp(z*cos(x) + I*y*sin(x) - I*n*x)",
        "a",
        "a + 2*pi",
        f"{_DEGREE}; y = z",
        "2*pi*z^n/factorial(n)",
        "Cauchy's integral formula",
    ),
    Entry(
        "exp(z*cos(x) - I*y*sin(x) + I*n*x)",
        "a",
        "a + 2*pi",
        f"{_DEGREE}; y = z",
        "2*pi*z^n/factorial(n)",
        "Cauchy's integral formula",
    ),
    Entry("exp(-z*cosh(x) + n*x)", "-oo", "oo", "re(z) > 0", "2*besselk(n, z)", _BESSEL),
    Entry("exp(I*b*x)/sqrt(c + x^2)", "-oo", "oo", "c > 0; b^2 > 0; b: real", "2*besselk(0, abs(b)*sqrt(c))", _BESSEL),
    Entry(
        "exp(I*n*x)/(c + d*cos(x))",
        "a",
        "a + 2*pi",
        "n: integer; c + d > 0; c - d > 0; d: real",
        "2*pi*(-d/(c + sqrt(c^2 - d^2)))^abs(n)/sqrt(c^2 - d^2)",
        _POISSON,
    ),
    Entry(
        "1/(c + d*cos(x) + f*sin(x))",
        "a",
        "a + 2*pi",
        "c > 0; d: real; f: real; c^2 > d^2 + f^2",
        "2*pi/sqrt(c^2 - d^2 - f^2)",
        _POISSON,
    ),
    Entry("log(c*sin(x))", "0", "pi/2", "c > 0", "pi*log(c/2)/2", _LOG_SINE),
    Entry("log(c*cos(x))", "0", "pi/2", "c > 0", "pi*log(c/2)/2", _LOG_SINE),
    Entry(
        "log(c + d*cos(x))", "0", "pi", "c > 0; c + d >= 0; c - d >= 0", "pi*log((c + sqrt(c^2 - d^2))/2)", _LOG_SINE
    ),
    Entry("1/sqrt(c + d*sin(x)^2)", "0", "pi/2", _ELLIPSE, "elliptic_k(-d/c)/sqrt(c)", _ELLIPTIC),
    Entry("1/sqrt(c + d*cos(x)^2)", "0", "pi/2", _ELLIPSE, "elliptic_k(-d/c)/sqrt(c)", _ELLIPTIC),
    Entry("sqrt(c + d*sin(x)^2)", "0", "pi/2", "c > 0", "elliptic_e(-d/c)*sqrt(c)", _ELLIPTIC),
    Entry("sqrt(c + d*cos(x)^2)", "0", "pi/2", "c > 0", "elliptic_e(-d/c)*sqrt(c)", _ELLIPTIC),
    Entry(
        "1/((f + g*sin(x)^2)*sqrt(c + d*sin(x)^2))",
        "0",
        "pi/2",
        f"{_ELLIPSE}; f > 0; f + g > 0",
        "elliptic_pi(-g/f, -d/c)/(f*sqrt(c))",
        _ELLIPTIC,
    ),
    Entry("1/sqrt(c + d*cos(x))", "0", "pi", "c + d > 0; 0 >= d", "2*elliptic_k(-2*d/(c - d))/sqrt(c - d)", _ELLIPTIC),
    Entry(
        "1/sqrt(c + d*cos(x))", "0", "pi", "c + d > 0; c - d > 0", "2*elliptic_k(2*d/(c + d))/sqrt(c + d)", _ELLIPTIC
    ),
    *special_table.ENTRIES,
    *mie_table.ENTRIES,
)


def integral(body: Expr, bounds: Range) -> Cited | None:
    """The integral from the table, term by term, with the body split ever more finely."""
    if not bounds.is_real:
        return None
    body = as_quotients(body, bounds.name, bounds.inside)
    tried: list[list[Product]] = []
    for distribute, exponentials in ((False, False), (True, False), (True, True)):
        terms = Splitter(bounds.name, bounds.inside, exponentials=exponentials, distribute=distribute).split(body)
        if terms not in tried and (value := _sum_of_entries(terms, bounds)) is not None:
            return value
        tried.append(terms)
    return None


def _sum_of_entries(terms: list[Product], bounds: Range) -> Cited | None:
    values = []
    for term in terms:
        if (found := next(matches(ENTRIES, term, bounds), None)) is None:
            return None
        entry, bindings = found
        value = closed_form(substitute(parsed(entry.value), bindings), bounds.algebra)
        values.append(value.times(term.coefficient).citing([entry.lemma]))
    return total(values)
