"""Writes out named formulas and derivatives, which the engines do not know."""

from collections.abc import Collection
from functools import cache

from emproof.verify.errors import InputError
from emproof.verify.functions.derivative import differentiate
from emproof.verify.functions.reading import parse_expression, parse_head
from emproof.verify.functions.table import VOCABULARY
from emproof.verify.language.definitions import Definition, Definitions
from emproof.verify.language.parser import MAX_NESTING
from emproof.verify.language.tree import BINDERS, ZERO, Expr, call, substitute

MAX_EXPANDED_DEPTH = 3 * MAX_NESTING


# `foundations` proves the physics functions equal to what is derived from Maxwell's equations.
_BUILT_IN = {
    "sec(x)": "1/cos(x)",
    "csc(x)": "1/sin(x)",
    "coth(x)": "1/tanh(x)",
    "log10(x)": "log(x)/log(10)",
    "ceiling(x)": "-floor(-x)",
    "riccati_psi(n, x)": "x*jn(n, x)",
    "distance(rho, z)": "sqrt(rho^2 + z^2)",
    "phase(rho, z)": "exp(-2*pi*I*distance(rho, z))",
    "wave(rho, z)": "phase(rho, z)/distance(rho, z)",
    "near_field_h(l, rho, z)": "abs(phase(rho, z - l) + phase(rho, z + l) - 2*cos(2*pi*l)*phase(rho, z))"
    "/(4*sin(pi*l)^2)",
    "near_field_e(l, rho, z)": "sqrt(abs(rho*(wave(rho, z - l) + wave(rho, z + l) - 2*cos(2*pi*l)*wave(rho, z)))^2"
    " + abs((z - l)*wave(rho, z - l) + (z + l)*wave(rho, z + l) - 2*cos(2*pi*l)*z*wave(rho, z))^2)/(4*sin(pi*l)^2)",
    "power(k)": "Cin(2*k) + sin(2*k)*(Si(4*k) - 2*Si(2*k))/2 + cos(2*k)*(2*Cin(2*k) - Cin(4*k))/2",
    "dipole_gain(l)": "8*sin(pi*l)^4/power(2*pi*l)",
    "radiation_resistance(l, Z0)": "Z0*power(2*pi*l)/(2*pi)",
    "feed_resistance(l, Z0)": "radiation_resistance(l, Z0)/sin(2*pi*l)^2",
    "Dj(n, x)": "jn(n - 1, x) - n*jn(n, x)/x",
    "Dh(n, x)": "hn2(n - 1, x) - n*hn2(n, x)/x",
    "sphere_det_e(n, eps, x)": "sqrt(eps)*jn(n, sqrt(eps)*x)*Dh(n, x) - hn2(n, x)*Dj(n, sqrt(eps)*x)",
    "sphere_det_h(n, eps, x)": "Dj(n, sqrt(eps)*x)*hn2(n, x) - Dh(n, x)*jn(n, sqrt(eps)*x)/sqrt(eps)",
    "sphere_reflection_e(n, eps, x)": "(jn(n, x)*Dj(n, sqrt(eps)*x) - sqrt(eps)*jn(n, sqrt(eps)*x)*Dj(n, x))"
    "/sphere_det_e(n, eps, x)",
    "sphere_reflection_h(n, eps, x)": "(jn(n, sqrt(eps)*x)*Dj(n, x)/sqrt(eps) - jn(n, x)*Dj(n, sqrt(eps)*x))"
    "/sphere_det_h(n, eps, x)",
}


@cache
def built_in() -> dict[str, Definition]:
    heads = {head: parse_head(head) for head in _BUILT_IN}
    local = {name: len(parameters) for name, parameters in heads.values() if name not in VOCABULARY.functions}
    return {
        name: Definition(parameters, parse_expression(_BUILT_IN[head], local))
        for head, (name, parameters) in heads.items()
    }


@cache
def _built_in_body(name: str) -> Expr:
    return expand(built_in()[name].body, built_in())


def expand(
    expr: Expr, definitions: Definitions | None = None, *, real: Collection[str] = (), keep_operands: bool = False
) -> Expr:
    """Replace definitions, physics functions, `E`, `log(x, base)` and `diff`, which nothing downstream knows.

    `real` names the real symbols, in which abs and its kin can be differentiated. A derivative can be defined where
    its function is not; with `keep_operands`, `diff(f, x)` becomes `f' + 0*f`, which is undefined there too.
    """
    named = definitions or {}
    open_names: list[str] = []

    def body_of(name: str, real: frozenset[str]) -> Expr:
        if name in open_names:
            raise InputError(f"the definitions run in a circle: {' -> '.join([*open_names, name])}")
        if len(open_names) > MAX_NESTING // 4:
            raise InputError(f"the definition of {name} is nested past the limit of {MAX_NESTING // 4}")
        open_names.append(name)
        parameters = frozenset(named[name].parameters)
        body = visit(named[name].body, parameters, real)
        open_names.pop()
        return body

    @cache
    def visit(node: Expr, local: frozenset[str], real: frozenset[str]) -> Expr:
        if node.op == "symbol":
            if node.name in named and node.name not in local:
                return body_of(node.name, real)
            return node
        if node.op in BINDERS:
            bound = node.args[1].symbols
            body = visit(node.args[0], local | bound, real | bound)
            return node.with_args((body, node.args[1], *(visit(end, local, real) for end in node.args[2:])))
        args = tuple(visit(arg, local, real) for arg in node.args)
        if any(arg.depth > MAX_EXPANDED_DEPTH for arg in args):
            raise InputError(f"written out, this is nested past the limit of {MAX_EXPANDED_DEPTH}")
        if node.op == "call":
            values = dict(zip(named[node.name].parameters, args, strict=True))
            real_parameters = {name for name, arg in values.items() if arg.op == "symbol" and arg.name in real}
            return substitute(body_of(node.name, (real - set(values)) | real_parameters), values)
        if node.op == "diff":
            return _derivative(node.with_args(args), node.args[1], real, keep_operands)
        return _core(node.with_args(args))

    return visit(expr, frozenset(), frozenset(real))


def _derivative(node: Expr, variable: Expr, real: frozenset[str], keep_operand: bool) -> Expr:
    function, expanded_variable, order = node.args
    if expanded_variable is not variable:
        raise InputError(f"cannot differentiate in {variable}, which is defined as {expanded_variable}")
    result = function
    for _ in range(order.integer or 0):
        result = differentiate(result, variable.name, real=variable.name in real)
    return Expr("add", (result, Expr("mul", (ZERO, function, variable), "derivative"))) if keep_operand else result


def _core(node: Expr) -> Expr:
    match node.op, node.args:
        case "E", _:
            return call("exp", 1)
        case "pow", (base, power) if base is call("exp", 1):
            return call("exp", power)
        case "log", (value, base):
            return Expr("div", (call("log", value), call("log", base)))
        case name, args if name in VOCABULARY.functions and name in built_in():
            return substitute(_built_in_body(name), dict(zip(built_in()[name].parameters, args, strict=True)))
    return node
