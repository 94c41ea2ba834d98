"""Each lowering against direct numerical evaluation: of the value, of a true statement, and of its mutant."""

import cmath
import math
from fractions import Fraction
from random import Random

import numpy as np
import pytest
from flint import acb

from emproof.verify.calculus.enclosures import evaluate
from emproof.verify.errors import InputError
from emproof.verify.expressions import lower
from emproof.verify.prover.decide import decide
from emproof.verify.prover.question import pose

SPACE = ["x, y, z: cartesian", "rho, phi, z: cylindrical", "r, theta, phi: spherical"]
STEP = 1e-3


def verdict(statement, where=(), let=None):
    return decide(pose(statement, where, let)).verdict


def values(text, where, point):
    lowered = lower(text, where)
    balls = {name: acb(value) for name, value in point.items()}
    return np.array([complex(evaluate(entry, balls, 100)) for entry in lowered.entries]).reshape(lowered.shape)


def coordinates(p):
    rho = math.hypot(*p[:2])
    curved = {"rho": rho, "phi": math.atan2(p[1], p[0]), "r": math.hypot(*p), "theta": math.atan2(rho, p[2])}
    return dict(zip("xyz", p, strict=True)) | curved


def slope(f, p, direction):
    return sum(w * f(p + k * STEP * direction) for k, w in ((-2, 1), (-1, -8), (1, 8), (2, -1))) / (12 * STEP)


def jacobian(f, p):
    return np.array([slope(f, p, axis) for axis in np.eye(3)])


def gradient_of(name, p):
    return jacobian(lambda q: coordinates(q)[name], p)


def direction(name, p):
    return gradient_of(name, p) / np.linalg.norm(gradient_of(name, p))


def random_scalar(random):
    a, b, c = (random.choice(["x", "y", "z", "rho", "r", "theta", "phi"]) for _ in range(3))
    return f"({a}*cos({b}) + exp(I*{c}))", lambda p: (q := coordinates(p))[a] * math.cos(q[b]) + cmath.exp(1j * q[c])


def random_vector(random):
    (f_text, f), (g_text, g) = random_scalar(random), random_scalar(random)
    a, b = (random.choice(["x", "y", "z", "rho", "r", "theta", "phi"]) for _ in range(2))
    return f"({f_text}*hat({a}) - hat({b})/{g_text})", lambda p: f(p) * direction(a, p) - direction(b, p) / g(p)


def curl(f, p):
    j = jacobian(f, p)
    return np.array([j[i - 2][i - 1] - j[i - 1][i - 2] for i in range(3)])


@pytest.mark.parametrize("seed", range(12))
def test_vector_calculus_in_mixed_coordinates(seed):
    random = Random(seed)
    p = np.array([random.uniform(0.5, 1.5) for _ in range(3)])
    (u_text, u), (f_text, f), (g_text, g) = random_scalar(random), random_vector(random), random_vector(random)
    name = random.choice(["x", "y", "z", "rho", "r", "theta", "phi"])
    along = gradient_of(name, p) / np.linalg.norm(gradient_of(name, p)) ** 2
    expected = {
        f"grad({u_text})": jacobian(u, p),
        f"curl({f_text})": curl(f, p),
        f"div({f_text})*hat(x)": [np.trace(jacobian(f, p)), 0, 0],
        f"laplacian({f_text})": sum(slope(lambda q, a=a: slope(f, q, a), p, a) for a in np.eye(3)),
        f"diff({f_text}, {name})": slope(f, p, along),
        f"cross({f_text}, {g_text})*dot({f_text}, {g_text})/norm({g_text})": (
            np.cross(f(p), g(p)) * np.dot(f(p), g(p)) / np.linalg.norm(g(p))
        ),
    }
    for text, value in expected.items():
        found = values(f"eye(3)*({text})", SPACE, coordinates(p))
        assert found == pytest.approx(np.array(value), rel=1e-4, abs=1e-4), text


@pytest.mark.parametrize("seed", range(4))
def test_a_product_rule_is_proved_and_its_mutant_refuted(seed):
    random = Random(seed)
    u, name = random_scalar(random)[0], random.choice(["x", "rho", "theta", "phi"])
    assert verdict(f"curl({u}*hat({name})) = {u}*curl(hat({name})) + cross(grad({u}), hat({name}))", SPACE) == "proved"
    assert verdict(f"div({u}*hat(r)) = dot(grad({u}), hat(r)) + {u}/r", SPACE) == "refuted"


def random_matrix(random, known, depth):
    if not depth:
        name = random.choice(list(known))
        return name, known[name]
    (a_text, a), (b_text, b) = (random_matrix(random, known, random.randrange(depth)) for _ in range(2))
    return random.choice(
        [
            (f"({a_text}*{b_text})", a @ b),
            (f"({a_text} - 2*{b_text})", a - 2 * b),
            (f"(eye(N) + {a_text})^-1", np.linalg.inv(np.eye(len(a)) + a)),
            (f"adjoint({a_text})", a.conj().T),
            (f"transpose({a_text})", a.T),
            (f"(trace({a_text})*{b_text})", np.trace(a) * b),
            (f"({b_text}*det({a_text}))", np.linalg.det(a) * b),
        ]
    )


def random_entries(seed, size):
    rng = np.random.default_rng(seed)
    return {name: rng.normal(size=(size, size)) + 1j * rng.normal(size=(size, size)) for name in "AB"}


@pytest.mark.parametrize("seed", range(25))
def test_matrices_that_are_written_out(seed):
    size = 2 + seed % 3
    known = random_entries(seed, size)
    text, expected = random_matrix(Random(seed), known, 3)
    point = {f"{name}[{i + 1}, {j + 1}]": known[name][i, j] for name in known for i, j in np.ndindex(size, size)}
    found = values(text.replace("eye(N)", f"eye({size})"), [f"A, B: matrix({size}, {size})"], point)
    assert found == pytest.approx(expected)


IDENTITIES = [
    "({a}*{b})^-1 = {b}^-1*{a}^-1",
    "adjoint({a}*{b}) = adjoint({b})*adjoint({a})",
    "trace({a}*{b}*A) = trace(A*{a}*{b})",
    "{a}*(eye(N) + {b}*{a})^-1 = (eye(N) + {a}*{b})^-1*{a}",
    "({a} + {b})^2 = {a}^2 + {a}*{b} + {b}*{a} + {b}^2",
]


@pytest.mark.parametrize("seed", range(20))
def test_any_size_agrees_with_numbers_on_identities_and_their_mutants(seed):
    random, known = Random(seed), random_entries(seed, 3)
    a, b = (random.choice([name, f"transpose({name})", f"({name} - 2*eye(N))", f"({name}*A)"]) for name in "AB")
    left, right = IDENTITIES[seed % len(IDENTITIES)].split(" = ")
    point = {f"{name}[{i + 1}, {j + 1}]": known[name][i, j] for name in known for i, j in np.ndindex(3, 3)}
    for sides, truth in (
        ((left.format(a=a, b=b), right.format(a=a, b=b)), True),
        ((left.format(a=a, b=b), right.format(a=b, b=a)), None),
    ):
        numbers = [values(side.replace("(N)", "(3)"), ["A, B: matrix(3, 3)"], point) for side in sides]
        holds = np.allclose(*numbers)
        assert holds or not truth
        assert verdict(" = ".join(sides), ["A, B: matrix(N, N)"]) == ("proved" if holds else "refuted")


def random_cases(random):
    a, b = random.randint(-2, 2), random.randint(-2, 2)
    first, second = (random.choice(["<", "<=", "=", "!=", ">", ">="]) for _ in range(2))
    word = random.choice(["and", "or"])
    text = f"Piecewise((Max(m, n), m {first} {a} {word} n {second} m), (Mod(m, 3), m = {b}), (1/(m - ({b})), True))"

    def direct(m, n):
        holds = {"<": m < a, "<=": m <= a, "=": m == a, "!=": m != a, ">": m > a, ">=": m >= a}[first]
        also = {"<": n < m, "<=": n <= m, "=": n == m, "!=": n != m, ">": n > m, ">=": n >= m}[second]
        return max(m, n) if (all if word == "and" else any)((holds, also)) else m % 3 if m == b else Fraction(1, m - b)

    return text, direct


@pytest.mark.parametrize("seed", range(4))
def test_cases(seed):
    random = Random(seed)
    text, direct = random_cases(random)
    (entry,) = lower(text, ["m, n: integer"]).entries
    for m, n in np.ndindex(5, 5):
        ball = evaluate(entry, {"m": acb(m - 2), "n": acb(n - 2)}, 64)
        assert complex(ball) == pytest.approx(float(direct(m - 2, n - 2)))
    m, n = random.randint(-2, 2), random.randint(-2, 2)
    where = ["m, n: integer [-2, 2]"]
    spike = f"KroneckerDelta(m, {m})*KroneckerDelta(n, {n})"
    assert verdict(f"{text}*{spike} = ({direct(m, n)})*{spike}", where) == "proved"
    mutant = decide(pose(f"{text}*{spike} = ({direct(m, n)} + 1)*{spike}", where))
    assert mutant.witness == {"m": str(m), "n": str(n)}


UNITS = {
    "mm": (1e-3, "m"),
    "GHz": (1e9, "Hz"),
    "kohm": (1e3, "ohm"),
    "pF": (1e-12, "F"),
    "g": (1e-3, "kg"),
    "in": (0.0254, "m"),
    "uH/km": (1e-9, "H/m"),
    "mW/cm^2": (10, "W/m^2"),
    "deg": (math.pi / 180, "rad"),
}


@pytest.mark.parametrize("seed", range(10))
def test_units(seed):
    random = Random(seed)
    factors = [(random.randint(1, 9), random.choice(list(UNITS)), random.choice([-2, -1, 1, 2])) for _ in range(3)]
    text = "*".join(f"{size}[{unit}]^{power}" for size, unit, power in factors)
    expected = math.prod((size * UNITS[unit][0]) ** power for size, unit, power in factors)
    assert values(text, (), {}) == pytest.approx(expected, rel=1e-12, abs=0)
    in_si = "*".join(f"1[{UNITS[unit][1]}]^{power}" for _, unit, power in factors)
    assert verdict(f"{text} < {1.001 * expected}*{in_si}") == "proved"
    assert verdict(f"{text} < {0.999 * expected}*{in_si}") == "refuted"
    assert verdict(f"{text} < {1.001 * expected}*{in_si}*1[A]") == "refuted"


FIELD_IDENTITIES = [
    "div(cross(F, G)) = dot(G, curl(F)) - dot(F, curl(G))",
    "curl(u*F) = u*curl(F) - cross(F, grad(u))",
    "laplacian(F) = grad(div(F)) - curl(curl(F))",
    "dot(F, grad(u)) = div(u*F) - u*div(F)",
]


@pytest.mark.parametrize("identity", FIELD_IDENTITIES)
@pytest.mark.parametrize("space", SPACE)
def test_the_witness_against_a_mutant_is_a_field_for_which_it_fails(identity, space):
    where = [space, "F, G: vector field", "u: field"]
    assert verdict(identity, where) == "proved"
    witness = decide(pose(identity.replace(" - ", " + "), where)).witness
    fields = {name: witness[name] for name in "FGu" if name in witness}
    point = {name: acb(complex(values(text, (), {}))) for name, text in witness.items() if name not in fields}
    point = dict.fromkeys(space.partition(":")[0].split(", "), acb(1)) | point
    for statement, holds in ((identity, True), (identity.replace(" - ", " + "), False)):
        entries = lower(statement.replace(" = ", " - (") + ")", [space], fields).entries
        assert all(evaluate(entry, point, 100).contains(0) for entry in entries) == holds


def test_an_expression_keeps_its_shape_basis_and_unit():
    lowered = lower("grad(1[V]*a/r)", ["r, theta, phi: spherical", "a: positive in mm"])
    assert (lowered.shape, lowered.labels, lowered.unit) == ((3,), ("hat(r)", "hat(theta)", "hat(phi)"), "V/m")
    assert complex(evaluate(lowered.entries[0], {"a": acb(2), "r": acb(1)}, 64)) == pytest.approx(-2e-3)
    with pytest.raises(InputError, match="is a vector"):
        _ = lowered.scalar


FUNCTION = ["f: function", "n: natural", "t: positive"]
SERIES = "summation(f(k)*t^k, (k, 0, n))"


@pytest.mark.parametrize(
    ("statement", "where", "let", "expected"),
    [
        ("30[deg] ~ 0.53", [], {}, "refuted"),
        ("30[deg] ~ 0.524", [], {}, "proved"),
        ("[1[m]/3, 2[m]/3, 1[m]] ~ [333[mm], 667[mm], 1.0[m]]", [], {}, "proved"),
        ("[[1/3, 2/3], [1, I/7]] ~ Matrix([[0.33, 0.67], [1.0, (0.14j)]])", [], {}, "proved"),
        ("diff(f(x)^2, x) = 2*f(x)*diff(f(x), x)", FUNCTION, {}, "proved"),
        (f"limit({SERIES}, t, 1) = {SERIES}", FUNCTION, {}, "refuted"),
        ("summation(1/2^m, (m, 0, oo))*m = 2*m", ["m: positive in kg"], {}, "proved"),
        ("sin(t) >= 0", ["t: [0, 2*k] in deg"], {"k": "45"}, "proved"),
        ("a^n*a = a^(n + 1)", ["a: positive in m", "n: natural"], {}, "undecided"),
        ("2^a = 2^a", ["a: positive in m"], {}, "refuted"),
        ("diff(a, a, n) = diff(a, a, n)*1[s]", ["a: positive in m", "n: natural"], {}, "undecided"),
        ("g(t*p[1]) = 2*t*p[1]", ["t: real", "p: vector"], {"g(a)": "diff(a*t, t)"}, "undecided"),
        ("1[nmi] = 1852[m]", [], {}, "proved"),
        ("g(t) = 3*t^2", ["t: real", "p: vector"], {"g(a)": "h(a)", "h(t)": "diff(t^3, t)"}, "proved"),
    ],
)
def test_verdict(statement, where, let, expected):
    assert verdict(statement, where, let) == expected


@pytest.mark.parametrize("where", [[], ["p: vector"]])
def test_no_verdict_rests_on_an_operator_that_ignores_its_argument(where):
    with pytest.raises(InputError, match="may or may not act"):
        verdict("D(x^2) = 0", where, {"D(u)": "diff(u, x)"})


@pytest.mark.parametrize(
    "text", ["limit({}, z, 0)", "integrate({}, (z, 0, I))", "integrate({}, (z, 0, a))", "limit({}, z, I, '+')"]
)
def test_a_condition_on_a_complex_variable_is_not_decided_as_for_a_real_one(text):
    (entry,) = lower(text.format("Piecewise((1, im(z) = 0), (0, True))"), ["z: complex"]).entries
    assert "sign" in entry.ops


def test_the_span_of_a_coordinate_does_not_hold_where_an_integral_has_moved_the_point():
    inner = "integrate(Piecewise((1, r > 1), (0, True)), (theta, 1, 2))"
    (entry,) = lower(f"integrate({inner}, (z, 0, 1))", [*SPACE, "r: (1, 2)"]).entries
    assert "sign" in entry.ops


@pytest.mark.parametrize(
    ("statement", "words"),
    [
        ("[-1/2, 3/10, 1/10]*1 ~ -[0.5, 0.3, 0.1]", "must list printed decimals"),
        ("[-1/2 + 3*I/10, 1/3] ~ [-(0.5 + 0.3j), 0.3]", "printed decimal"),
        ("1[eVs] = 1[eV]", "eV or eV*s"),
        ("1[W/m**2*K] = 1", "ambiguous"),
        ("1[nh] = 1[nH]", "did you mean nH"),
        ("A^0 = eye(M)", "has no power"),
    ],
)
def test_refusal(statement, words):
    with pytest.raises(InputError) as refusal:
        verdict(statement, ["A: matrix(N, M)"])
    assert words in str(refusal.value)


@pytest.mark.parametrize(
    ("statement", "words"),
    [
        ("curl(F) = F", "curl(F) is in V/m^2, but F is in V/m"),
        ("Max(dot(p, p) + 1, 1) > 0", "dot(p, p) + 1 is not shown to be real"),
        ("1/(x - 2[mm]) = 1/(x - 2[mm])", "x - 2[mm] = 0"),
    ],
)
def test_messages_show_what_the_user_wrote(statement, words):
    decision = decide(pose(statement, ["x, y, z: cartesian in m", "F: vector field in V/m", "p: vector"]))
    assert words in " ".join((decision.detail, *decision.poles))
