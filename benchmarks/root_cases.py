"""The problems of the benchmark `roots`. In an equation, p is a factor near 1 that changes from run to run.

The expressions come from Kravanja and Van Barel, "Computing the Zeros of Analytic Functions"; Dellnitz, Schütze and
Zheng, J. Comput. Appl. Math. 138 (2002); Kowalczyk's GRPF; and the tests and bug reports of cxroots, skzeros, mpmath
and IntervalRootFinding.jl.
"""

import sympy as sp

WILKINSON = str(sp.expand(sp.prod(sp.Symbol("z") - k for k in range(1, 21))))
SPHERES = [
    ("5", 1, "E", "0.2 10 -0.5 2"),
    ("5", 1, "H", "0.2 10 -0.5 2"),
    ("10", 3, "E", "0.2 8 -0.5 3"),
    ("12-0.1j", 5, "H", "1 8 -0.5 1"),
    ("5", 40, "H", "19 27 -0.5 0.5"),
    ("5", 100, "E", "47 56 -0.5 0.5"),
    ("2.1", 500, "H", "352 372 -1 1"),
    ("10", 40, "E", "14 18 0 1"),
    ("10", 2, "H", "0.2 8 -3 0"),
]
EXPRESSIONS = {
    "Kravanja 1.5.1": ("exp(3*z) + 2*z*cos(z) - 1", "-2 2 -2 3"),
    "Kravanja 1.5.3": ("(z*(z - 2))^2*(exp(2*z)*cos(z) + z^3 - 1 - sin(z))", "-1 3 -1 1"),
    "combustion chamber": ("z^2 - 0.19435*z + 1000.41*exp(-0.005*z) + 522463", "-15000 5000 -15000 15000"),
    "lossy waveguide": (
        "(sqrt(z^2 - 1) + sqrt(z^2 - (0.065 - 4*I)^2))*cos((2*pi*1.81/0.6328)*sqrt(1.5835^2 - z^2)) + "
        "(2*pi*1.81/0.6328)*(sqrt(z^2 - (0.065 - 4*I)^2)*sqrt(z^2 - 1) - (1.5835^2 - "
        "z^2))*sinc((2*pi*1.81/0.6328)*sqrt(1.5835^2 - z^2))",
        "1.01 2.5 -1 1",
    ),
    "both sheets": ("z^2 - (z^2 + 1)*sinc(sqrt(z^2 + 1))^2", "-5 5 -5 5"),
    "Wilkinson 20": (WILKINSON, "0.5 20.5 -1 1"),
    "cluster of three": (
        "(z - 1 - I/2)*(z - 1.000000000001 - I/2)*(z - 1 - 0.500000000001*I)*(exp(z) - 2)",
        "-1 2 -1 1.5",
    ),
    "duct modes": (
        "2*cos(0.25*z/sqrt(1.4*287*300))*cos(0.75*z/sqrt(1.4*287*1200)) - (1 + "
        "10*exp(0.005*I*z))*sin(0.25*z/sqrt(1.4*287*300))*sin(0.75*z/sqrt(1.4*287*1200))",
        "0 5000 -5000 5000",
    ),
    "triple zero": ("sin(z) - z", "-10 10 -3 3"),
    "quadruple zeros": ("(z^2 - 1)^4*(z^2 - 2)^4", "-10 10 -1 1"),
    "near-triple quintic": ("24.109999999999996 - 70.33*z + 65.33*z^2 - 15.11*z^3 - 5*z^4 + z^5", "-10 10 -10 10"),
    "Planck peak": (
        "pi*(7.92e-24*z*(1 - exp(2.47376311844078e-6/z)) + "
        "3.91844077961019e-30*exp(2.47376311844078e-6/z))/(z^7*(1 - exp(2.47376311844078e-6/z))^2)",
        "0.0000003 0.0000008 -0.0000001 0.0000001",
    ),
    "no zeros": ("exp(-z^2)", "20 30 -1 1"),
}

J0U, J1U, K0W, K1W = "besselj(0, u)", "besselj(1, u)", "besselk(0, w)", "besselk(1, w)"
FIBRE = {"u": "4*p*pi*sqrt(1.47^2 - z^2)", "w": "4*p*pi*sqrt(z^2 - 1.45^2)"}
WIRE = {"u": "4.42*p*sqrt(1.4525^2 - z^2)", "w": "4.42*p*sqrt(z^2 - 1)"}
HYBRID = WIRE | {"a": f"{J0U} - {J1U}/u", "b": f"-{K0W} - {K1W}/w"}
GAP = {
    "g": "sqrt(z^2 - 2.1)",
    "a": "2.1*sqrt(z^2 + 143 + 9.5*I)/(-143 - 9.5*I)",
    "b": "2.1*sqrt(z^2 + 96 + 11*I)/(-96 - 11*I)",
}
GUIDE = {"a": "sqrt(2.25 - z^2)", "b": "sqrt(1 - z^2)"}


def stack(indices, thickness):
    """The TE modes of layers between air and glass, by transfer matrices."""
    layers = "*".join(f"M(sqrt({index}^2 - z^2))" for index in indices)
    matrix = (
        f"Matrix([[cos({thickness}*p*k), sin({thickness}*p*k)/k], [-k*sin({thickness}*p*k), cos({thickness}*p*k)]])"
    )
    return f"det(Matrix([[sqrt(z^2 - 1.5^2), 1]])*{layers}*Matrix([[1], [sqrt(z^2 - 1)]]))", {"M(k)": matrix}


def hadeler(size):
    """Hadeler's nonlinear eigenvalue problem, as in the NLEVP collection."""

    def entry(i, j):
        return f"{(size + 1 - max(i, j)) * i * j}*(exp(z) - 1) + z^2/{i + j}" + f" + {size}*z^2 - 100*p" * (i == j)

    rows = (", ".join(entry(i, j) for j in range(1, size + 1)) for i in range(1, size + 1))
    return f"det(Matrix([{', '.join(f'[{row}]' for row in rows)}]))"


# The equation as written, its named parts, the box, and the same without poles where it has any.
EQUATIONS = {
    "fibre, TE": (
        f"{J1U}/(u*{J0U}) + {K1W}/(w*{K0W})",
        FIBRE,
        "1.4501 1.4699 -0.005 0.005",
        f"{J1U}*w*{K0W}/u + {K1W}*{J0U}",
    ),
    "fibre, hybrid": (
        f"(a/(u*{J1U}) + b/(w*{K1W}))*(1.4525^2*a/(u*{J1U}) + b/(w*{K1W})) - z^2*(1/u^2 + 1/w^2)^2",
        HYBRID,
        "1.001 1.45 -0.05 0.05",
        f"(a/u + b*{J1U}/(w*{K1W}))*(1.4525^2*a/u + b*{J1U}/(w*{K1W})) - z^2*(1/u^2 + 1/w^2)^2*{J1U}^2",
    ),
    "slab": ("z*tan(z) - sqrt(64*p - z^2)", {}, "0.1 7.9 -1 1", "z*sin(z) - sqrt(64*p - z^2)*cos(z)"),
    "slab, whole range": (
        "k*tan(0.446*p*k) - sqrt(z^2 - 1.444^2)",
        {"k": "sqrt(3.473^2 - z^2)"},
        "1.444 3.473 -0.1 0.1",
        None,
    ),
    "four layers": (*stack((1.66, 1.6, 1.53, 1.66), 4.96), "1.501 1.7 -0.05 0.05", None),
    "plasmon, gap": (
        "tanh(0.2*p*g) + g*(a + b)/(g^2 + a*b)",
        GAP,
        "1.46 4 -0.5 0.5",
        "tanh(0.2*p*g)*(g^2 + a*b) + g*(a + b)",
    ),
    "plasmon, cut": ("(1.2*I - 11.6*p)*sqrt(z^2 - 2.25) + 2.25*sqrt(z^2 + 11.6*p - 1.2*I)", {}, "0.5 3 -0.5 0.5", None),
    "grounded slab": (
        "k*cot(4*p*k) + sqrt(z^2 - 1)",
        {"k": "sqrt(4.4 - 0.088*I - z^2)"},
        "1.01 2.5 -0.3 0.3",
        "cos(4*p*k) + sqrt(z^2 - 1)*sin(4*p*k)/k",
    ),
    "coaxial line": ("besselj(0, z)*bessely(0, 3*p*z) - besselj(0, 3*p*z)*bessely(0, z)", {}, "0.5 7 -1 1", None),
    "partly filled guide": (
        "tan(2.83*p*a)/a + tan(4.35*b)/b",
        GUIDE,
        "-0.2 1.6 -0.2 2",
        "sin(2.83*p*a)*cos(4.35*b)/a + sin(4.35*b)*cos(2.83*p*a)/b",
    ),
    "dielectric disc": (
        "2.5*p*besselj(9, 2.5*p*z)/besselj(10, 2.5*p*z) - hankel1(9, z)/hankel1(10, z)",
        {},
        "4 12 -1 0.5",
        "2.5*p*besselj(9, 2.5*p*z)*hankel1(10, z) - hankel1(9, z)*besselj(10, 2.5*p*z)",
    ),
    "delay, 3 x 3": (
        "det(Matrix([[-z, 1, 0], [0, -z, 1], [-40*p - 9*exp(-z), -20 - 4*exp(-z), -3 - exp(-z) - z]]))",
        {},
        "-3 2 -16 16",
        None,
    ),
    "Hadeler, 8 x 8": (hadeler(8), {}, "-8 4 -1 1", None),
}
LARGE = {
    "20 layers": (*stack([f"{1.52 + 0.007 * (7 * k % 20):.3f}" for k in range(20)], 2), "1.501 1.7 -0.05 0.05"),
    "dense 12 x 12": (hadeler(12), {}, "-12 4 -1 1"),
}
