"""The entries of the table of integrals whose bodies hold Bessel or Legendre functions."""

from emproof.verify.calculus.forms.tables import Entry

_DEGREE = "n: integer; n >= 0"
_OF_BESSEL = "the classical integrals of Bessel functions (DLMF 10.22, 10.43)"
_LEGENDRE = "the orthogonality of the Legendre functions"
_DEGREES = f"{_DEGREE}; m: integer; m >= 0"
_ORDER = f"{_DEGREE}; k: integer; k >= 0; n >= k"
_DELTA = "sinc(pi*(m - n))"  # Kronecker's

ENTRIES = (
    Entry(
        "x^p*besselj(n, a*x)",
        "0",
        "b",
        "b > 0; a > 0; n > -1; p = n + 1",
        "b^(n + 1)*besselj(n + 1, a*b)/a",
        _OF_BESSEL,
    ),
    Entry(
        "x^q*(c + d*x^2)^p*besselj(n, a*x)",
        "0",
        "b",
        "b > 0; a > 0; c > 0; d = -c/b^2; n > -1; p > -1; q = n + 1",
        "(2*c)^p*gamma(p + 1)*b^(n + 1 - p)*besselj(n + p + 1, a*b)/a^(p + 1)",
        _OF_BESSEL,
    ),
    Entry("besselj(1, a*x)^2/x", "0", "b", "b > 0", "(1 - besselj(0, a*b)^2 - besselj(1, a*b)^2)/2", _OF_BESSEL),
    Entry("besselj(1, a*x)", "0", "b", "b: real; a != 0", "(1 - besselj(0, a*b))/a", _OF_BESSEL),
    Entry(
        "x*besselj(n, a*x)^2",
        "0",
        "b",
        f"b: real; {_DEGREE}",
        "b^2/2*(besselj(n, a*b)^2 - besselj(n - 1, a*b)*besselj(n + 1, a*b))",
        _OF_BESSEL,
    ),
    Entry(
        "x*besselj(n, a*x)*besselj(n, c*x)",
        "0",
        "b",
        f"b: real; {_DEGREE}; a^2 != c^2",
        "b*(a*besselj(n + 1, a*b)*besselj(n, c*b) - c*besselj(n, a*b)*besselj(n + 1, c*b))/(a^2 - c^2)",
        _OF_BESSEL,
    ),
    Entry(
        "x^p*besselj(n, a*x)",
        "0",
        "oo",
        "a > 0; n + p > -1; 1/2 > p; n - p > -1; p: real",
        "2^p/a^(p + 1)*gamma((n + p + 1)/2)/gamma((n - p + 1)/2)",
        _OF_BESSEL,
    ),
    Entry(
        "exp(-s*x)*besselj(n, a*x)",
        "0",
        "oo",
        f"s > 0; a: real; {_DEGREE}",
        "(a/(s + sqrt(s^2 + a^2)))^n/sqrt(s^2 + a^2)",
        _OF_BESSEL,
    ),
    Entry(
        "x^p*exp(-s*x^2)*besselj(n, a*x)",
        "0",
        "oo",
        f"re(s) > 0; {_DEGREE}; p = n + 1",
        "a^n/(2*s)^(n + 1)*exp(-a^2/(4*s))",
        _OF_BESSEL,
    ),
    Entry(
        "besselj(n, a*x)^2*x^(-p)",
        "0",
        "oo",
        "a > 0; p > 0; 2*n + 1 > p",
        "a^(p - 1)*gamma(p)*gamma(n + (1 - p)/2)/(2^p*gamma((1 + p)/2)^2*gamma(n + (1 + p)/2))",
        _OF_BESSEL,
    ),
    Entry("jn(n, a*x)^2", "0", "oo", f"a > 0; {_DEGREE}", "pi/(2*a*(2*n + 1))", _OF_BESSEL),
    Entry(
        "x^p*besselk(n, a*x)",
        "0",
        "oo",
        "a > 0; p + 1 > n; p + 1 > -n; p: real",
        "2^(p - 1)/a^(p + 1)*gamma((p + 1 - n)/2)*gamma((p + 1 + n)/2)",
        _OF_BESSEL,
    ),
    Entry(
        "besselj(0, z*sin(x))*sin(x)*exp(I*y*cos(x))",
        "0",
        "pi",
        "y: real; z: real",
        "2*sinc(sqrt(y^2 + z^2))",
        _OF_BESSEL,
    ),
    Entry("legendre(n, x)^2", "-1", "1", _DEGREE, "2/(2*n + 1)", _LEGENDRE),
    Entry("legendre(n, x)*legendre(m, x)", "-1", "1", _DEGREES, f"2/(2*n + 1)*{_DELTA}", _LEGENDRE),
    Entry("legendre(n, x)", "-1", "1", _DEGREE, "2*sinc(pi*n)", _LEGENDRE),
    Entry("x^m*legendre(n, x)", "-1", "1", f"{_DEGREES}; n > m", "0", _LEGENDRE),
    Entry(
        "x*legendre(n, x)*legendre(m, x)",
        "-1",
        "1",
        _DEGREES,
        "2*(m*sinc(pi*(m - n - 1)) + n*sinc(pi*(n - m - 1)))/((2*n + 1)*(2*m + 1))",
        _LEGENDRE,
    ),
    Entry("assoc_legendre(n, k, x)^2", "-1", "1", _ORDER, "2*factorial(n + k)/((2*n + 1)*factorial(n - k))", _LEGENDRE),
    Entry(
        "assoc_legendre(n, k, x)*assoc_legendre(m, k, x)",
        "-1",
        "1",
        f"{_ORDER}; m: integer; m >= k",
        f"2*factorial(n + k)/((2*n + 1)*factorial(n - k))*{_DELTA}",
        _LEGENDRE,
    ),
    Entry(
        "assoc_legendre(n, k, x)^2/(1 - x^2)",
        "-1",
        "1",
        f"{_ORDER}; k > 0",
        "factorial(n + k)/(k*factorial(n - k))",
        _LEGENDRE,
    ),
)
