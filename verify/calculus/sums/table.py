"""Classical series and finite sums. Each is cited when it is used, and tested against the enclosure of the sum."""

from contextlib import suppress

from emproof.verify.calculus.forms.cited import Cited
from emproof.verify.calculus.forms.polynomials import coefficients
from emproof.verify.calculus.forms.ranges import Range
from emproof.verify.calculus.forms.splitting import Product, Splitter
from emproof.verify.calculus.forms.tables import Entry, conditions, matches, meets, parsed
from emproof.verify.calculus.sums.ratios import Geometric
from emproof.verify.errors import Unsettled
from emproof.verify.functions.derivative import differentiate
from emproof.verify.language.tree import INFINITY, ONE, ZERO, Expr, add, contains, substitute, symbol, wrap

_POWER_SERIES = "the power series of the elementary functions"
_SPECIAL_SERIES = "the power series of the Bessel functions"
_BINOMIAL = "the binomial theorem"
_ARCSINE = "the power series of the arcsine and its square"
_ELLIPTIC = "the power series of the complete elliptic integral"
_LAMBERT = "the power series of Lambert's W"
_GENERATING = "the generating function of the Bessel functions, and Neumann's addition theorem"

_COUNT = "n: integer; n >= 0"
_DISC = "1 > abs(z)^2"
_MAX_MOMENT = 6
_MAX_SKIPPED = 3

# Here z^x may also come with a whole power of x, which z*d/dz brings down: the conditions leave z room to move.
POWER_SERIES = (
    Entry("z^x/factorial(x)", "0", "oo", "", "exp(z)", _POWER_SERIES),
    Entry("z^x/factorial(2*x)", "0", "oo", "w^2 = -z", "cos(w)", _POWER_SERIES),
    Entry("z^x/factorial(2*x + 1)", "0", "oo", "w^2 = -z", "sinc(w)", _POWER_SERIES),
    Entry("z^x*binomial(a, x)", "0", "oo", _DISC, "(1 + z)^a", _BINOMIAL),
    Entry("z^x*binomial(x + n, x)", "0", "oo", f"{_DISC}; n > -1", "(1 - z)^(-n - 1)", _BINOMIAL),
    Entry("z^x*binomial(2*x, x)", "0", "oo", "1 > abs(4*z)^2", "1/sqrt(1 - 4*z)", _BINOMIAL),
    Entry("z^x*factorial(2*x)/factorial(x)^2", "0", "oo", "1 > abs(4*z)^2", "1/sqrt(1 - 4*z)", _BINOMIAL),
    Entry("z^x*binomial(n, x)", "0", "n", _COUNT, "(1 + z)^n", _BINOMIAL),
    Entry("z^x*binomial(n, x)*y^(n - x)", "0", "n", _COUNT, "(y + z)^n", _BINOMIAL),
    Entry("z^x/factorial(x)^2", "0", "oo", "z > 0; w^2 = z", "besseli(0, 2*w)", _SPECIAL_SERIES),
    Entry("z^x/factorial(x)^2", "0", "oo", "w^2 = -z", "besselj(0, 2*w)", _SPECIAL_SERIES),
    Entry(
        "z^x/(factorial(x)*factorial(x + n))",
        "0",
        "oo",
        "z > 0; n > -1",
        "besseli(n, 2*sqrt(z))/sqrt(z)^n",
        _SPECIAL_SERIES,
    ),
    Entry(
        "z^x/(factorial(x)*factorial(x + n))",
        "0",
        "oo",
        f"{_COUNT}; z != 0; w^2 = -z",
        "besselj(n, 2*w)/w^n",
        _SPECIAL_SERIES,
    ),
    Entry(
        "z^x/(factorial(x)*factorial(x + n))",
        "0",
        "oo",
        "n > -1; 0 > z",
        "besselj(n, 2*sqrt(-z))/sqrt(-z)^n",
        _SPECIAL_SERIES,
    ),
    Entry("z^x*(-x - 1)^x/factorial(x + 1)", "0", "oo", "1 > abs(E*z)^2", "exp(-LambertW(z))", _LAMBERT),
    Entry("z^x*(x + 1)^x/factorial(x + 1)", "0", "oo", "1 > abs(E*z)^2", "exp(-LambertW(-z))", _LAMBERT),
    Entry("z^x*besselj(x, a)", "-oo", "oo", "z != 0", "exp(a*(z - 1/z)/2)", _GENERATING),
    Entry("z^x*besseli(x, a)", "-oo", "oo", "z != 0", "exp(a*(z + 1/z)/2)", _GENERATING),
)
# These match any terms that are a polynomial times their own, however the factorials are written.
CENTRAL_BINOMIAL_SERIES = (
    Entry("z^x*binomial(2*x, x)/(x + 1)", "0", "oo", "1 > abs(4*z)^2", "2/(1 + sqrt(1 - 4*z))", _BINOMIAL),
    Entry("z^x*binomial(2*x, x)/(2*x + 1)", "0", "oo", "1 > abs(4*z)^2; z != 0; w^2 = z", "asin(2*w)/(2*w)", _ARCSINE),
    Entry(
        "z^x*factorial(x)^2/factorial(2*x + 2)",
        "0",
        "oo",
        "1 > abs(z/4)^2; z != 0; w^2 = z",
        "2*asin(w/2)^2/w^2",
        _ARCSINE,
    ),
    Entry("z^x*binomial(2*x, x)^2", "0", "oo", "1 > abs(16*z)^2", "2/pi*elliptic_k(16*z)", _ELLIPTIC),
)
OTHERS = (
    Entry(
        "factorial(2*n - x)/factorial(x + c)*assoc_legendre(n, x - n, t)^2",
        "0",
        "2*n",
        f"{_COUNT}; c = 0; 1 >= t; t >= -1",
        "1",
        "the addition theorem of the Legendre polynomials (DLMF 14.18.1)",
    ),
    Entry("besselj(x, a)*besselj(n - x, b)", "-oo", "oo", "n: integer", "besselj(n, a + b)", _GENERATING),
)


def total(body: Expr, bounds: Range) -> Cited | None:
    """The sum from the table, term by term. A series that starts late is matched with its first terms put back."""
    for skipped in range(_MAX_SKIPPED + 1 if len(bounds.finite_ends) == 1 else 1):
        earlier = bounds.at(body, bounds.variable - skipped)
        for distribute in (False, True):
            splitter = Splitter(bounds.name, bounds.inside, exponentials=distribute, distribute=distribute, whole=True)
            if (value := _sum_of_entries(splitter.split(earlier), skipped, bounds)) is not None:
                return value
    return None


def _sum_of_entries(terms: list[Product], skipped: int, bounds: Range) -> Cited | None:
    values, lemmas = [], set()
    for term in terms:
        if (found := _entry_value(term, bounds)) is None:
            return None
        entry, value = found
        values += [value, *(-bounds.at(term.to_expr(bounds.variable), wrap(k)) for k in range(skipped))]
        lemmas.add(entry.lemma)
    return Cited(add(*values), frozenset(lemmas))


def _entry_value(term: Product, bounds: Range) -> tuple[Entry, Expr] | None:
    ratio, factor = Geometric.of(term, bounds)
    powers = term.powers
    moment = powers.pop(bounds.variable, ZERO).integer
    if moment is None or not 0 <= moment <= _MAX_MOMENT:
        return None
    plain = Product(factors=powers, ratio=ratio.value)
    for entry, bindings in matches(POWER_SERIES if moment else POWER_SERIES + OTHERS, plain, bounds):
        return entry, term.coefficient * factor * substitute(_moment(entry, moment), bindings)
    if found := _central_binomial_value(term, ratio.value, bounds):
        return found[0], term.coefficient * factor * found[1]
    return None


def _moment(entry: Entry, power: int) -> Expr:
    """The entry's value with this power of the index in its terms: z*d/dz, which is w/2*d/dw for w^2 = z or -z."""
    value = parsed(entry.value)
    for _ in range(power):
        value = add(*(symbol(name) * differentiate(value, name) / root for name, root in (("z", 1), ("w", 2))))
    return value


def _central_binomial_value(term: Product, ratio: Expr, bounds: Range) -> tuple[Entry, Expr] | None:
    """The series without its coefficient, for a constant ratio. With a symbol, its differential equation serves."""
    given = Product(factors=term.powers).algebraic_part
    if bounds.high is not INFINITY or bounds.low is not ZERO or ratio.symbols or given.symbols != {bounds.name}:
        return None
    for entry in CENTRAL_BINOMIAL_SERIES if contains(given, ("factorial", "binomial")) else ():
        bindings, own = {"z": ratio}, substitute(parsed(entry.body), {"z": ONE, "x": bounds.variable})
        if all(meets(text, bindings, bounds.algebra) for text in conditions(entry)):
            with suppress(Unsettled):
                weights = coefficients(given / own, bounds.name, bounds.inside, _MAX_MOMENT)
                moments = (weight * substitute(_moment(entry, j), bindings) for j, weight in enumerate(weights))
                return entry, add(*moments)
    return None
