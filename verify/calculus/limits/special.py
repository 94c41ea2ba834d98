"""Classical expansions of special functions at 0 and at +oo, as trees in their operand x with remainders O(...)."""

from collections.abc import Callable
from fractions import Fraction
from math import factorial

from flint import fmpq

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.ring import to_fraction
from emproof.verify.language.tree import ONE, PI, Expr, I, add, call, multiply, wrap

_HALF = Fraction(1, 2)
_GAMMA = Expr("EulerGamma")
_MAX_ORDER = 60

LEMMAS = {
    **dict.fromkeys(("Si", "Ci", "Cin", "Ei"), "the asymptotic series of the sine, cosine and exponential integrals"),
    **dict.fromkeys(("erf", "erfc"), "the asymptotic series of the error function"),
    **dict.fromkeys(
        ("besselj", "bessely", "besseli", "besselk", "jn", "yn"), "the expansions of the Bessel functions at 0 and oo"
    ),
    **dict.fromkeys(("legendre", "assoc_legendre"), "the series of the Legendre functions at 1"),
    "gamma": "Stirling's series, and the series of log gamma at 1",
    "LambertW": "the asymptotic series of Lambert's W",
    **dict.fromkeys(("elliptic_k", "elliptic_e"), "the expansions of the elliptic integrals at 0 and 1"),
}


def remainder(size: Expr) -> Expr:
    return Expr("O", (size,))


def _series(coefficient: Callable[[int], Expr | Fraction | int], small: Expr, count: int) -> Expr:
    return add(*(small**k * coefficient(k) for k in range(count)), remainder(small**count))


def _rising(start: Expr, count: int) -> Expr:
    return multiply(*(start + step for step in range(count)))


def _hankel_series(order: Expr, small: Expr, count: int) -> Expr:
    def coefficient(k: int) -> Expr:
        return multiply(*((4 * order**2 - (2 * j - 1) ** 2) / (8 * j) for j in range(1, k + 1)))

    return _series(coefficient, small, count)


def at_infinity(function: str, order: Expr, x: Expr, count: int) -> Expr | None:
    """For real x -> +oo. `order` is that of a Bessel function."""

    def exponential_integral(z: Expr) -> Expr:
        return call("exp", z) / z * _series(factorial, 1 / z, count)

    def hankel(side: int) -> Expr:
        phase = call("exp", side * I * (x - order * PI / 2 - PI / 4))
        return call("sqrt", 2 / (PI * x)) * phase * _hankel_series(order, side * I / x, count)

    match function:
        case "Si":
            return PI / 2 + call("im", exponential_integral(I * x))
        case "Ci":
            return call("re", exponential_integral(I * x))
        case "Cin":
            return _GAMMA + call("log", x) - call("Ci", x)
        case "Ei":
            return exponential_integral(x)
        case "erf":
            return 1 - call("erfc", x)
        case "erfc":
            tail = _series(lambda k: _rising(wrap(_HALF), k), -1 / x**2, count)
            return call("exp", -(x**2)) / (x * call("sqrt", PI)) * tail
        case "besselj":
            return (hankel(1) + hankel(-1)) / 2
        case "bessely":
            return (hankel(1) - hankel(-1)) / (2 * I)
        case "besseli":
            return call("exp", x) / call("sqrt", 2 * PI * x) * _hankel_series(order, -1 / x, count)
        case "besselk":
            return call("exp", -x) * call("sqrt", PI / (2 * x)) * _hankel_series(order, 1 / x, count)
        case "jn" | "yn":
            return call("sqrt", PI / (2 * x)) * call(f"bessel{function[0]}", order + _HALF, x)
        case "gamma":
            tail = _series(lambda k: to_fraction(fmpq.bernoulli(2 * k + 2)) / (2 * k + 2) / (2 * k + 1), x**-2, count)
            return call("sqrt", 2 * PI) * call("exp", (x - _HALF) * call("log", x) - x + tail / x)
        case "LambertW":
            first, second = call("log", x), call("log", call("log", x))
            return first - second + second / first + remainder((second / first) ** 2)
    return None


def mirrored(function: str, order: Expr, x: Expr, algebra: Algebra, count: int) -> Expr | None:
    """For real x -> -oo."""
    if function in ("besselj", "besseli", "jn", "yn") and algebra.span(order).integer:
        return call("cos", PI * (order + int(function == "yn"))) * call(function, order, -x)
    if function == "Ei":
        return at_infinity(function, order, x, count)
    opposite = call(function, -x)
    return {"Si": -opposite, "erf": -opposite, "erfc": 2 - opposite, "Cin": opposite}.get(function)


def at_zero(function: str, order: Expr, x: Expr, algebra: Algebra, count: int) -> Expr | None:
    """For x -> 0, on the principal branch."""
    square = (x / 2) ** 2 * (1 if function in ("besseli", "besselk") else -1)

    def regular(shift: Expr) -> Expr:
        return _series(lambda k: 1 / (_rising(shift, k) * factorial(k)), square, count) / call("gamma", shift)

    match function:
        case "Ci":
            return _GAMMA + call("log", x) - call("Cin", x)
        case "Ei":
            tail = _series(lambda k: Fraction(1, (k + 1) * factorial(k + 1)), x, count)
            return _GAMMA + (call("log", x) - call("log", 1 / x)) / 2 + x * tail  # real on the cut
        case "elliptic_k" | "elliptic_e":
            first = wrap(_HALF if function == "elliptic_k" else -_HALF)
            return PI / 2 * _series(lambda k: _rising(first, k) * _rising(wrap(_HALF), k) / factorial(k) ** 2, x, count)
        case "besselj" | "besseli" if _keeps_off_poles(order + 1, algebra):
            return (x / 2) ** order * regular(order + 1)
        case "jn" if _keeps_off_poles(order + Fraction(3, 2), algebra):
            return call("sqrt", PI) / 2 * (x / 2) ** order * regular(order + Fraction(3, 2))
        case "yn" if order.integer is not None:
            return (order.integer % 2 * 2 - 1) * call("jn", -order - 1, x)
        case "yn" if algebra.span(order).integer and algebra.is_positive(order + 1):
            head = -call("gamma", order + _HALF) / call("sqrt", PI) / 2 * (2 / x) ** (order + 1)
            return head * (1 + remainder(x**2))
        case "bessely" | "besselk" if order.integer is not None and 0 <= order.integer <= _MAX_ORDER:
            return _second_kind(function, order.integer, x, square, count)
        case "bessely" | "besselk" if algebra.is_positive(order):
            head = call("gamma", order) * (x / 2) ** -order * (-1 / PI if function == "bessely" else ONE / 2)
            return head * (1 + remainder(1 / call("log", call("abs", x))))  # truly a power of x, which varies
    return None


def _keeps_off_poles(shift: Expr, algebra: Algebra) -> bool:
    return algebra.is_positive(shift) or (shift.rational is not None and shift.integer is None)


def _second_kind(function: str, n: int, x: Expr, square: Expr, count: int) -> Expr:
    """Y_n and K_n for a whole n, by DLMF 10.8.1 and 10.31.1."""

    def digamma(m: int) -> Expr:
        return sum((Fraction(1, j) for j in range(1, m + 1)), Fraction(0)) - _GAMMA

    pole = add(*((-square) ** k * Fraction(factorial(n - k - 1), factorial(k)) for k in range(n))) / (x / 2) ** n
    tail = _series(lambda k: (digamma(k) + digamma(n + k)) / (factorial(k) * factorial(n + k)), square, count)
    first_kind = call("besselj" if function == "bessely" else "besseli", n, x)
    regular = (x / 2) ** n * tail - 2 * call("log", x / 2) * first_kind
    return -(pole + regular) / PI if function == "bessely" else (pole + (-1) ** n * regular) / 2


def legendre_at_one(degree: Expr, m: int, x: Expr, count: int) -> Expr:
    """The hypergeometric series, for an order m >= 0."""

    def coefficient(k: int) -> Expr:
        return _rising(m - degree, k) * _rising(degree + m + 1, k) / (factorial(m + k) * factorial(k))

    edge = (-call("sqrt", 1 - x**2) / 2) ** m * _rising(degree - m + 1, 2 * m)
    return edge * _series(coefficient, (1 - x) / 2, count)


def at_one(function: str, x: Expr) -> Expr | None:
    """For real x -> 1 from below."""
    gap, size = 1 - x, call("log", 16 / (1 - x)) / 2
    if function == "elliptic_k":
        return size + gap * (size - 1) / 4 + remainder(gap**2 * size)
    return 1 + gap * (size - _HALF) / 2 + remainder(gap**2 * size) if function == "elliptic_e" else None


def gamma_near_whole(x: Expr, whole: int) -> Expr | None:
    if abs(whole) > _MAX_ORDER:
        return None
    small = x - whole
    near_one = call("exp", -_GAMMA * small + PI**2 / 12 * small**2 + remainder(small**3))
    return near_one * _rising(small + 1, whole - 1) if whole > 0 else near_one / _rising(x, 1 - whole)
