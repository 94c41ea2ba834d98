"""Equations with poles, cuts and determinants. The answer is right, or a refusal."""

import cmath
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from random import Random

import mpmath as mp
import pytest
import sympy as sp
from flint import acb, ctx

from emproof.verify.errors import InputError, Unsettled
from emproof.verify.functions.mie import mie_b
from emproof.verify.recheck import recheck
from emproof.verify.roots import certify_roots
from emproof.verify.roots.sweep import sweep_roots

SQUARE = (-1, 1, -1, 1)
LAYER = {"M(k, d)": "[[cos(k*d), sin(k*d)/k], [-k*sin(k*d), cos(k*d)]]"}


def text_of(z):
    return f"({z.real:.12f} + {z.imag:.12f}*I)"


def eighths(rng, reach=10):
    """Often on an axis, an edge, a cut or each other."""
    return complex(rng.randint(-reach, reach), rng.choice((0, rng.randint(-reach, reach)))) / 8


def known_factor(rng):
    """Its text, its zeros on the principal sheet with their orders, and its branch points."""
    point, value, slope = eighths(rng), eighths(rng, 8), rng.choice((1, -1, 1j, 1 + 1j))
    operand = f"{text_of(slope)}*(z - {text_of(point)})"
    match rng.choice(("linear", "linear", "root", "root", "logarithm", "bare root")):
        case "linear":
            return f"(z - {text_of(point)})", {point: 1}, []
        case "root":
            proper = value.real > 0 or (value.real == 0 and value.imag > 0)
            return f"(sqrt({operand}) - {text_of(value)})", {point + value**2 / slope: int(proper)}, [point]
        case "logarithm":
            value = complex(value.real - 1, 4.5 * value.imag)
            zeros = {point + cmath.exp(value) / slope: int(abs(value.imag) < cmath.pi)}
            return f"(log({operand}) - {text_of(value)})", zeros, [point]
    return f"sqrt({operand})", {point: 0.5}, [point]


def is_right(seed):
    """False for a refusal."""
    rng, texts, orders, branch_points = Random(seed), [], {}, []
    for _ in range(rng.randint(2, 4)):
        (text, zeros, points), power = known_factor(rng), rng.choice((1, 1, 1, 2, -1, -1, -2))
        texts.append(f"{text}^({power})")
        branch_points += points
        for zero, order in zeros.items():
            orders[zero] = orders.get(zero, 0) + power * order
    product = "*".join(texts)
    try:  # as a sum, the product does not show its factors
        result = certify_roots(rng.choice((product, f"({product} + z) - z")), SQUARE)
    except (InputError, Unsettled):
        return False
    silent = [complex(*place[:2]) for place in result.left_out if place.reason == "branch point"]
    assert all(min(abs(place - point) for point in branch_points) < 1e-9 for place in silent)
    assert all(place.radius < 1e-8 for place in result.left_out)
    found = [(complex(root), root.multiplicity) for root in result.roots]
    found += [(complex(pole), -pole.order) for pole in result.poles]
    expected = [(z, k) for z, k in orders.items() if k and max(abs(z.real), abs(z.imag)) <= 1]
    expected = [(z, k) for z, k in expected if all(abs(z - place) > 1e-8 for place in silent)]
    assert len(found) == len(expected)
    assert all(any(abs(z - other) < 1e-12 and k == order for other, order in found) for z, k in expected)
    assert seed % 8 or recheck(result.certificate, timeout=None).valid
    return True


def test_products_of_known_zeros_poles_and_roots():
    assert sum(map(is_right, range(1, 17))) >= 12


@pytest.mark.parametrize(("seed", "size"), [(1, 2), (2, 3), (3, 5), (4, 7), (5, 8)])
def test_a_matrix_with_known_eigenvalues(seed, size):
    rng = Random(seed)
    values = [
        sp.Rational(rng.randint(-5, 5), 4) + sp.Rational(1, 9) + sp.I * rng.randint(-1, 1) / 3 for _ in range(size)
    ]
    values[-1] = values[0]
    lower = sp.Matrix(size, size, lambda i, j: rng.randint(-2, 2) if i > j else int(i == j))
    basis = lower * lower.T
    matrix = (basis * sp.diag(*values) * basis.inv()).expand()
    result = certify_roots(f"det({matrix.tolist()} - z*eye({size}))", SQUARE)
    inside = [complex(value) for value in values if abs(sp.re(value)) < 1]
    assert result.count == len(inside)
    assert all(root.multiplicity == sum(abs(complex(root) - z) < 1e-12 for z in inside) for root in result.roots)
    assert size > 7 or recheck(result.certificate, timeout=None).valid


@pytest.mark.parametrize(
    ("text", "box", "zeros", "poles", "left_out"),
    [
        ("tan(z) = z", "-1 2 -1 1", [3], [1], []),
        ("(z - 1e-20)/z", "-1 1 -1 1", [1], [1], []),
        ("sin(z)/z^3", "-1 1 -1 1", [], [2], []),
        ("1/z - 1", "0 2 -1 1", [1], [1], []),
        ("sin(z)/z", "1e-45 4 -1 1", [1], [], []),
        ("1/(z - 1 - 1e-50)", "-1 1 -1 1", [], [], []),
        ("det([z]^-1) - 2 + [[0, z]][2]", "1/2 2 -1 1", [2], [], []),
        ("gamma(z)", "-1.5 0.5 -1 1", [], [1, 1], []),
        ("tan(z) + tan(3*z)", "1 2 -1 1", [], [1], []),
        ("coth(z)", "-1 1 -1 2", [1], [1], []),
        ("sqrt(z)*coth(sqrt(z))", "-12 1 -1 1", [1], [1], []),
        ("coth(sqrt(2)*z)*(z - 1/2)", "-1 1 1/2 2", [1], [], []),
        ("(z^2 - 2)/(z - sqrt(2))", "1 2 -1 1", [], [], ["0/0"]),
        ("sqrt(z) - I", "-2 2 -1 1", [1], [], []),
        ("sqrt(z) + I", "-2 2 -1 1", [], [], []),
        ("sin(sqrt(z))", "-12 2 -1 1", [], [], ["branch point"]),
        ("sinh(sqrt(z))", "-12 2 -1 1", [1], [], ["branch point"]),
        ("log((z - 0.01)/(z + 0.01)) - 1", "-1 1 -1 1", [1], [], ["branch point"] * 2),
        ("log(1 + sqrt(z)) - 1/2", "-1 1 -1 1", [1], [], []),
        ("besselk(0, z)", "-3 1 -3 3", [], [], ["branch point"]),
        ("hankel1(0, z)", "-3 1 -1 1", [1], [], ["branch point"]),
        ("bessely(1/3, z)", "-3 2 -1 1", [1, 1, 1], [], ["branch point"]),
        ("besselj(0, z)*bessely(0, 3*z) - besselj(0, 3*z)*bessely(0, z)", "-2 2 -1 1", [1, 1], [], []),
        ("digamma(z)", "-0.7 2 -1 1", [1, 1], [], ["singular point"]),
        ("airyai(z)", "-5 0 -1 1", [1, 1], [], []),
        ("acot(z) - 1", "0.1 1 -1/2 1/2", [1], [], []),
        ("diff(tan(z), z, 6)", "-1/2 2 -1/4 1/4", [1], [7], []),
    ],
)
def test_what_is_found_and_what_is_left_out(text, box, zeros, poles, left_out):
    result = certify_roots(text, box.split())
    assert [root.multiplicity for root in result.roots] == zeros
    assert [pole.order for pole in result.poles] == poles
    assert [place.reason for place in result.left_out] == left_out


def test_a_zero_on_a_cut_whose_side_cannot_be_proved_is_refused():
    with pytest.raises(Unsettled, match="lies on a branch cut"):
        certify_roots("log(z) - pi*I + I*(z + 1)/10", (-2, 2, -1, 1))


def test_a_removable_point_just_outside_the_box_is_no_pole():
    with pytest.raises(InputError, match="on the edge"):
        certify_roots("sin(z - 1 - 1e-80*I)/(z - 1 - 1e-80*I)", ("1 + 1e-90", 4, -1, 1))


def test_a_layered_mie_coefficient_is_not_taken_for_that_of_its_core():
    (pole,) = certify_roots("mie_b(1, [z, 2], [1, 2])", (1, 4, -1, 1)).poles
    with ctx.workprec(100):
        assert abs(mie_b(acb(1), acb(complex(pole)), acb(2), acb(1), acb(2))) > 1e12
    with pytest.raises(InputError, match="not known for these operands"):
        certify_roots("mie_a(1, [1.5, 2], [z/2, z])", (1, 3, -1, 1))


def test_a_fibre_from_the_cladding_index_to_the_core_index():
    let = {"u": "4*pi*sqrt(1.47^2 - n^2)", "w": "4*pi*sqrt(n^2 - 1.45^2)"}
    equation = "besselj(1, u)/(u*besselj(0, u)) = -besselk(1, w)/(w*besselk(0, w))"
    result = certify_roots(equation, (1.45, 1.47, 0, 0), let=let)
    assert [float(root) for root in result.roots] == pytest.approx([1.453824297254684], abs=1e-14)
    assert [complex(pole) for pole in result.poles] == pytest.approx([1.457490153333173], abs=1e-14)
    assert result.roots[0].im.is_zero()
    assert [(float(place.re), place.radius < 1e-11) for place in result.left_out] == [(1.45, True)]


def test_each_improper_sheet_is_labelled_and_has_a_certificate():
    result = certify_roots("(sqrt(z) + 1/2)*(log(z + 1/2) - 2*pi*I)", SQUARE, all_sheets=True)
    found = {label: [round(complex(root).real, 9) for root in other.roots] for label, other in result.improper.items()}
    assert result.count == 0
    assert found["-sqrt(z)"] == [0.25]
    assert found["-sqrt(z), arg(z + 1/2) + 2*pi"] == [0.25, 0.5]
    assert found["arg(z + 1/2) - 2*pi"] == []
    assert recheck(result.improper["-sqrt(z)"].certificate, timeout=None).valid


def test_a_small_loss_has_its_own_digits():
    (root,) = certify_roots("exp(z) = 2 + 1e-60*I", SQUARE).roots
    assert float(root.im) == pytest.approx(0.5e-60, rel=1e-14)
    assert root.im.rel_accuracy_bits() > 50


def test_an_interval_leaves_out_a_lossy_mode_beside_it():
    result = certify_roots("(z - 1 - 1e-20*I)*sin(z)", ("-1/2", "2*pi + 1", 0, 0))
    assert [float(root) for root in result.roots] == pytest.approx([0, mp.pi, 2 * mp.pi])


def test_layers_of_one_index_are_one_slab_however_they_are_written():
    let = LAYER | {"k": "sqrt(4 - n^2)", "g": "sqrt(n^2 - 1)"}
    box = (1.01, 2.1, -0.1, 0.1)
    slab = [float(root) for root in certify_roots("[[g, 1]]*M(k, 4)*[1, g]", box, let=let).roots]
    assert len(slab) == 3
    waves = "[[1, 1], [I*k, -I*k]]"
    for layers in (
        "M(k, 1/5)^20",
        "product(M(k, j/9), (j, 1, 8))",
        f"{waves}*[[exp(4*I*k), 0], [0, exp(-4*I*k)]]*{waves}^-1",
    ):
        assert [float(r) for r in certify_roots(f"[[g, 1]]*{layers}*[1, g]", box, let=let).roots] == pytest.approx(slab)


@pytest.mark.parametrize(
    ("on_the_cut", "off_the_cut"),
    [
        ("((k - v)/(k + v))^2*exp(2*I*k) = 1", "tan(k) = 2*k*w/(k^2 - w^2)"),
        (
            "k*besselj(1, k)*hankel1(0, v) = v*hankel1(1, v)*besselj(0, k)",
            "k*besselj(1, k)*besselk(0, w) = w*besselk(1, w)*besselj(0, k)",
        ),
    ],
)
def test_guided_modes_on_the_cut_of_the_cladding(on_the_cut, off_the_cut):
    let = {"k": "9*sqrt(1.5^2 - n^2)", "v": "9*sqrt(1.4^2 - n^2)", "w": "9*sqrt(n^2 - 1.4^2)"}
    on, off = (certify_roots(text, (1.41, 1.499, -0.01, 0.01), let=let) for text in (on_the_cut, off_the_cut))
    assert off.count == 2
    assert [float(root) for root in on.roots if root.im == 0] == pytest.approx(
        [float(root) for root in off.roots], abs=1e-14
    )
    assert not on.left_out
    assert recheck(on.certificate, timeout=None).valid


def test_a_mode_on_the_cut_of_a_layer_that_cancels():
    """The boundary matrix of a fibre whose second layer is like its cladding: the mode of the plain fibre."""
    let = {"u": "6*sqrt(1.1^2 - n^2)", "v": "6*sqrt(1 - n^2)", "w": "6*sqrt(n^2 - 1)"}
    rows = [
        "[besselj(0, u), besselj(0, v), bessely(0, v), 0]",
        "[u*besselj(1, u), v*besselj(1, v), v*bessely(1, v), 0]",
        "[0, besselj(0, 1.2*v), bessely(0, 1.2*v), besselk(0, 1.2*w)]",
        "[0, v*besselj(1, 1.2*v), v*bessely(1, 1.2*v), w*besselk(1, 1.2*w)]",
    ]
    box = (1.02, 1.09, -0.01, 0.01)
    (plain,) = certify_roots("u*besselj(1, u)*besselk(0, w) = w*besselk(1, w)*besselj(0, u)", box, let=let).roots
    (layered,) = certify_roots(f"det([{', '.join(rows)}])", box, let=let).roots
    assert layered.re.overlaps(plain.re)


def test_a_sweep_goes_on_past_a_refusal_and_is_the_same_on_any_executor():
    problem = ("z^2 = a", (0, "1 + a/3", 0, 0), "a", 0, 1, 3)
    with ThreadPoolExecutor(2) as pool:
        here, there = (list(sweep_roots(*problem, executor=executor)) for executor in (None, pool))
    assert [point.value for point in here] == ["0", "0.5", "1"]
    assert "on the edge" in here[0].reason
    assert [float(point.roots.roots[0]) for point in here[1:]] == pytest.approx([0.5**0.5, 1])
    assert [point.roots.certificate for point in here[1:]] == [point.roots.certificate for point in there[1:]]
    assert here[2].roots.certificate.box.re_max == Fraction(4, 3)
    with pytest.raises(InputError, match="nothing to sweep"):
        next(sweep_roots("z", SQUARE, "a", 0, 1, 3))
