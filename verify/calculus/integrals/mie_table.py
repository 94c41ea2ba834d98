"""The entries of the table of integrals for products of Mie's angular functions.

mie_pi(n + 1, x) is gegenbauer(n, 3/2, x), the sum of (2*k + 1)*legendre(k, x) over k = n, n - 2, ... down to 0 or 1.
That gives the first entry. The recurrence in n then gives the second, and the orthogonality with 1 - x^2 the third.
"""

from emproof.verify.calculus.forms.tables import Entry

_LEMMA = "the orthogonality of the Legendre and Gegenbauer polynomials, and their recurrences (DLMF 18.3, 18.9)"
_DEGREE = "n: integer; n >= -1"
_DEGREES = f"{_DEGREE}; m: integer; m >= -1"
_FIRST, _SECOND = "gegenbauer(n, 3/2, x)", "gegenbauer(m, 3/2, x)"
_LOWER = "(n + m - abs(n - m))/2"
_TRIANGULAR = f"({_LOWER} + 1)*({_LOWER} + 2)/2"
_NORM = "2*(n + 1)*(n + 2)/(2*n + 3)"

ENTRIES = tuple(
    Entry(body, "-1", "1", where, value, _LEMMA)
    for body, where, value in (
        (f"{_FIRST}*{_SECOND}", _DEGREES, f"(1 + (-1)^(n + m))*{_TRIANGULAR}"),
        (f"x*{_FIRST}*{_SECOND}", _DEGREES, f"(1 - (-1)^(n + m))*{_TRIANGULAR}"),
        (f"x^2*{_FIRST}*{_SECOND}", _DEGREES, f"(1 + (-1)^(n + m))*{_TRIANGULAR} - {_NORM}*sinc(pi*(m - n))"),
        (f"{_FIRST}^2", _DEGREE, "(n + 1)*(n + 2)"),
        (f"x^2*{_FIRST}^2", _DEGREE, f"(n + 1)*(n + 2) - {_NORM}"),
    )
)
