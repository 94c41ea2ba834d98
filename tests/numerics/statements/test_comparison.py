"""What sampling and rounding hide from doubles must not cost a true statement its proof."""

import pytest

from emproof.verify import prove


@pytest.mark.parametrize(
    ("statement", "where"),
    [
        ("Mod(3^40, 2) = 1", []),
        ("(-1)^(3^40) = -1", []),
        ("(-1)^n = -1", ["n: integer [100000000000000000001, 100000000000000000001]"]),
        ("sign(cos(pi*3^46)) = -1", []),
        ("im(log(sin(pi) - 10^-30)) = pi", []),
        ("integrate(exp(-(x - 300)^2), (x, -oo, oo)) = sqrt(pi)", []),
        ("integrate(Piecewise((1, x > 3 and x < 3.5), (0, True)), (x, -oo, oo)) = 1/2", []),
        ("integrate(Max(0, 1 - abs(x - 20)*100), (x, 0, 300)) = 1/100", []),
        ("summation(integrate(Piecewise((1, x > k and x < k + 1/10), (0, True)), (x, 0, oo)), (k, 5, 6)) = 1/5", []),
        ("summation(integrate(exp(-(x - 150*k)^2), (x, -oo, oo)), (k, 1, 2)) = 2*sqrt(pi)", []),
        ("limit(integrate(exp(-x^2), (x, -a, 2*a)), a, oo) = sqrt(pi)", ["a: positive"]),
        ("integrate(sin(x)*cos(1.000001*x)/x, (x, 0, oo)) = 0", []),
        ("summation(exp(-(k - 450)^2) + 2^-k, (k, 1, oo)) > 2", []),
        ("limit((x^(1/400))^(1/400), x, 0, '+') = 0", []),
        ("limit(tanh(log(x) - 400), x, oo) = 1", []),
        ("diff(x + sin(exp(9*x))/exp(9*x), x) = 1 + 9*cos(exp(9*x)) - 9*sin(exp(9*x))/exp(9*x)", ["x: (2, 3)"]),
        ("x = 1", ["x: real", "x + 10^20 = 10^20 + 1"]),
        ("x = 1", ["x, y: real", "y = 2", "y + (x - 1)/10^18 = 2"]),
        ("assoc_laguerre(49, -34, 7/2) < 10^-20", []),
    ],
)
def test_no_false_alarm(statement, where):
    assert prove(statement, where).verdict == "proved"
