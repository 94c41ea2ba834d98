"""The settings under which a failing formula is tried again, before it is called a misprint."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import permutations

from emproof.verify.claims import Assertion, Setting
from emproof.verify.claims.records import declared_names, name_of
from emproof.verify.claims.settings import question, spans_by_name
from emproof.verify.documents.knowledge import head_text, is_head, plain
from emproof.verify.documents.records import Advice, Caveat, DisplayClaim, Link, Variant
from emproof.verify.language.definitions import free_symbols, reachable_nodes
from emproof.verify.language.latex import signs
from emproof.verify.language.latex.chains import statement_text
from emproof.verify.language.statement import Statement
from emproof.verify.language.tree import Expr, contains, rewrite, symbol, walk
from emproof.verify.prover.question import Question

_TRIGONOMETRIC = ("sin", "cos", "tan", "cot", "sec", "csc")
_BRANCHING = "sqrt abs log log10 arg sign re im asin acos atan acosh atanh Min Max".split()
_RANGED = ("oo", "asin", "acos", "atan", "acosh", "atanh", "arg", "sign", "Min", "Max")
_PLAIN_ARITHMETIC = ("add", "mul", "div", "neg", "sqrt", "abs", "symbol")
_ANGLES = (*signs.ANGLES, "alpha", "delta", "x")
_MAX_RANGED, _MAX_COMPARED = 6, 3


def variants(claim: DisplayClaim, posed: Question) -> Iterator[Variant]:
    (assertion,) = claim.statements
    yield from claim.variants
    yield from _from_prose(claim, assertion, posed)
    for assumptions in _further_assumptions(claim, posed):
        changed = replace(assertion, setting=assertion.setting.given(*assumptions))
        text = "; ".join(assumptions)
        yield Variant(changed, Caveat(f"it holds for {text}, but not without", Advice(f"where {text}")))
    yield from _special_cases(claim, assertion, posed)
    for link in claim.earlier:
        yield from _building_on(link, assertion, posed)


def _merged(setting: Setting, trees: tuple[Expr, ...], other: Setting) -> Setting:
    """The setting with those names of the other that it lacks. Further symbols of the trees are positive."""
    taken = setting.names
    spans = [line for line in spans_by_name(other.where) if taken.isdisjoint(declared_names([line]))]
    added = Setting(tuple(spans), tuple(pair for pair in other.let if name_of(pair[0]) not in taken))
    new = {name for tree in trees for name in tree.symbols} - taken - added.names
    where = (*setting.where, *spans, *(f"{name}: positive" for name in sorted(new)))
    return Setting(where, (*added.let, *setting.let))


def _from_prose(claim: DisplayClaim, assertion: Assertion, posed: Question) -> Iterator[Variant]:
    """Under each relation of the prose by itself, and then under all its definitions together."""

    def variant(setting: Setting, command: str, text: str) -> Variant:
        caveat = Caveat(f"it holds with {text} of the text", Advice(f"{command} {text}"))
        return Variant(replace(assertion, setting=setting), caveat)

    lets: dict[str, str] = {}
    together = assertion.setting
    for relation, needed in claim.in_prose:
        setting, text = _merged(assertion.setting, relation.trees, needed), statement_text(relation)
        name = relation.left.name if relation.left.op == "symbol" and relation.relation == "=" else ""
        if not name or name in posed.definitions or name in free_symbols(relation.right, posed.definitions):
            yield variant(setting.given(text), "where", text)
            continue
        definition = {name: plain(relation.right)}
        yield variant(setting.given(**definition), "let", text)
        if name not in lets:
            together, lets[name] = _merged(together, relation.trees, needed).given(**definition), text
    if len(lets) > 1:
        yield variant(together, "let", "; ".join(lets.values()))


def _further_assumptions(claim: DisplayClaim, posed: Question) -> Iterator[tuple[str, ...]]:
    """Only on symbols of which the document says nothing, and only where the formula could tell the difference."""
    unstated = declared_names(line for line in claim.assumed if line.endswith("positive"))
    nodes = reachable_nodes(posed.trees, posed.definitions)

    def under(*ops: str) -> list[str]:
        inside = Expr("list", tuple(node for node in nodes if node.op in ops))
        return sorted(unstated & free_symbols(inside, posed.definitions))

    yield from _whole_indices(under(*{node.op for node in nodes}.difference(_PLAIN_ARITHMETIC)))
    is_inequality = any(link.relation not in ("=", "~") for link in posed.statements)
    powers = ["pow"] if any(map(_is_root, nodes)) else []
    sensitive = sorted(unstated) if is_inequality else under(*_BRANCHING, "summation", "integrate", "limit", *powers)
    if angles := [name for name in under(*_TRIGONOMETRIC) if name in sensitive and _stem(name) in _ANGLES]:
        yield from ((f"{', '.join(angles)}: (0, {end})",) for end in ("pi", "pi/2"))
    open_signs = _open_signs(nodes, posed) if sensitive else []
    has_ranges = any(node.op in _RANGED or (node.op == "abs" and "log" in node.ops) for node in nodes)
    if is_inequality or open_signs or has_ranges:
        yield from ((f"{name}: {span}",) for name in sensitive[:_MAX_RANGED] for span in ("(0, 1)", "(1, oo)"))
        yield from ((f"{plain(each)} > 0",) for tree in open_signs for each in (tree, Expr("neg", (tree,))))
        yield from ((f"{small} < {large}",) for small, large in permutations(sensitive[:_MAX_COMPARED], 2))


def _stem(name: str) -> str:
    return name.partition("_")[0]


def _is_root(node: Expr) -> bool:
    return node.op == "pow" and node.args[1].integer is None


def _whole_indices(names: list[str]) -> Iterator[tuple[str, ...]]:
    """That the names which look like indices are natural numbers. k, mu and l are as often physical quantities."""
    possible = [name for name in names if _stem(name) in signs.INDICES]
    likely = [name for name in possible if _stem(name) not in ("k", "mu", "l")]
    for group in dict.fromkeys(filter(None, (*possible, ", ".join(likely), ", ".join(possible)))):
        yield (f"{group}: natural",)
    if len(likely) == 2:
        yield f"{', '.join(likely)}: natural", f"{likely[0]} != {likely[1]}"
    if len(likely) == 1:
        yield (f"{likely[0]}: integer [2, oo)",)


def _open_signs(nodes: list[Expr], posed: Question) -> list[Expr]:
    """The real arguments of roots, moduli and logarithms that may have either sign."""
    arguments = dict.fromkeys(node.args[0] for node in nodes if node.op in ("sqrt", "abs", "log") or _is_root(node))
    signed = (tree for tree in arguments if contains(tree, ("neg", *_TRIGONOMETRIC)) and "I" not in tree.ops)
    usable = [tree for tree in signed if tree.symbols and free_symbols(tree, posed.definitions) <= posed.domain.keys()]
    return usable[:_MAX_COMPARED]


def _special_cases(claim: DisplayClaim, assertion: Assertion, posed: Question) -> Iterator[Variant]:
    """A second formula for a name, without some of its symbols: a line without loss, or a medium with mu_r = 1."""
    (statement,) = posed.statements
    lost = sorted(free_symbols(statement.left, posed.definitions) - free_symbols(statement.right, posed.definitions))
    if not lost or not claim.restates:
        return
    relative = all(name.endswith("_r") or name == "n" for name in lost)
    for value in ("0", "1") if relative or claim.keyword else ("0",):
        text = "; ".join(f"{name} = {value}" for name in lost)
        changed = replace(assertion, setting=assertion.setting.given(**dict.fromkeys(lost, value)))
        yield Variant(changed, Caveat(f"it holds in the special case {text}", Advice(f"let {text}")))


def _building_on(link: Link, assertion: Assertion, posed: Question) -> Iterator[Variant]:
    """With the right side of an earlier link in place of its left side, and then with a premise as a hypothesis."""
    (earlier,) = question(link.assertion).statements  # read from its text, as the formula itself is
    left, right = earlier.left, earlier.right
    setting = _merged(assertion.setting, link.statement.trees, link.assertion.setting)
    where = f"{link.id} at {link.place}" if link.id else "the link before it"
    if link.is_balanced:
        caveat = Caveat(f"it follows from {where}, which does not hold")
    else:
        advice = Advice(f"forget {left.name}" if left.value in posed.definitions else "given", link.place)
        caveat = Caveat(f"it follows from {where}, which is not proved", advice)

    def swapped(tree: Expr) -> Expr:
        return rewrite(tree, lambda node: right if node is left else node)

    (statement,) = posed.statements
    if is_head(left) and left.name in posed.definitions and symbol(left.name) not in walk(right):
        head = head_text(left.name, [arg.name for arg in left.args])
        yield Variant(Assertion(assertion.text, setting.given(**{head: plain(right)})), caveat, link.assertion)
    elif (statement.left, statement.right) != (left, right) and left in reachable_nodes(posed.trees, posed.definitions):
        let = {head_text(name, each.parameters): plain(swapped(each.body)) for name, each in posed.definitions.items()}
        yield Variant(Assertion(_text(statement.mapped(swapped)), setting.given(**let)), caveat, link.assertion)
    if statement.left is right and link.assertion.text != assertion.text:
        across = Assertion(_text(replace(statement, left=left)), setting)
        yield Variant(across, Caveat(f"its left side is that of {where}, which does not hold"), link.assertion)
    if not link.is_balanced:
        assuming = replace(assertion, setting=setting.given(link.assertion.text))
        yield Variant(assuming, caveat, link.assertion, is_premise=True)


def _text(statement: Statement) -> str:
    """Of a statement whose trees were changed, so that only a printed number may keep its old text."""
    is_number = statement.relation == "~" and not statement.clause
    return statement_text(statement if is_number else replace(statement, right_text=""))
