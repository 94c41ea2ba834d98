"""The settings under which a failing formula is tried again, before it is called a misprint."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import permutations

from emproof.verify.claims import Assertion, Setting
from emproof.verify.claims.records import declared_names, name_of
from emproof.verify.claims.settings import question, spans_by_name
from emproof.verify.documents.knowledge import head_text, plain
from emproof.verify.documents.records import Advice, Caveat, DisplayClaim, Link, Variant
from emproof.verify.language.definitions import free_symbols, reached
from emproof.verify.language.latex import signs
from emproof.verify.language.latex.chains import statement_text
from emproof.verify.language.statement import Statement
from emproof.verify.language.tree import Expr, rewrite, symbol, walk
from emproof.verify.prover.question import Question

_TRIGONOMETRIC = ("sin", "cos", "tan", "cot", "sec", "csc")
_BRANCHING = (
    "sqrt",
    "abs",
    "log",
    "log10",
    "arg",
    "sign",
    "re",
    "im",
    "asin",
    "acos",
    "atan",
    "acosh",
    "atanh",
    "Min",
    "Max",
)
_RANGED = ("oo", "asin", "acos", "atan", "acosh", "atanh", "arg", "sign", "Min", "Max")
_MAX_PAIRS = 6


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


def _merged(setting: Setting, trees: tuple[Expr, ...], other: Setting | None = None) -> Setting:
    """With the names of the other setting that it lacks. What the trees bring beyond those is positive."""
    let = dict(setting.let)
    taken = declared_names(setting.where).union(map(name_of, let))
    more = {head: body for head, body in (other.let if other else ()) if name_of(head) not in taken}
    spans = [line for line in spans_by_name(other.where if other else ()) if taken.isdisjoint(declared_names([line]))]
    new = {name for tree in trees for name in tree.symbols} - taken - declared_names(spans) - set(map(name_of, more))
    where = (*setting.where, *spans, *(f"{name}: positive" for name in sorted(new)))
    return Setting(where, (*more.items(), *setting.let))


def _from_prose(claim: DisplayClaim, assertion: Assertion, posed: Question) -> Iterator[Variant]:
    """Each relation by itself, and then all the definitions together."""
    lets: dict[str, str] = {}
    together = assertion.setting
    for hint, needed in claim.hints:
        setting, text = _merged(assertion.setting, hint.trees, needed), statement_text(hint)
        name = hint.left.name if hint.left.op == "symbol" and hint.relation == "=" else ""
        if name and name not in posed.definitions and name not in free_symbols(hint.right, posed.definitions):
            setting, comment = setting.given(**{name: plain(hint.right)}), f"let {text}"
            if name not in lets:
                together, lets[name] = _merged(together, hint.trees, needed).given(**{name: plain(hint.right)}), text
        else:
            setting, comment = setting.given(text), f"where {text}"
        yield Variant(Assertion(assertion.text, setting), Caveat(f"it holds with {text} of the text", Advice(comment)))
    if len(lets) > 1:
        text = "; ".join(lets.values())
        yield Variant(
            Assertion(assertion.text, together), Caveat(f"it holds with {text} of the text", Advice(f"let {text}"))
        )


def _further_assumptions(claim: DisplayClaim, posed: Question) -> Iterator[tuple[str, ...]]:
    """Only on symbols of which the document says nothing, and only where the formula could tell the difference."""
    ours = declared_names(line for line in claim.assumed if line.endswith("positive"))
    nodes = reached(posed.trees, posed.definitions)

    def under(*ops: str) -> list[str]:
        return sorted(
            ours & free_symbols(Expr("list", tuple(node for node in nodes if node.op in ops)), posed.definitions)
        )

    def stem(name: str) -> str:
        return name.partition("_")[0]

    counted = [node for node in nodes if node.op not in ("add", "mul", "div", "neg", "sqrt", "abs", "symbol")]
    whole = [name for name in under(*{node.op for node in counted}) if stem(name) in signs.INDICES]
    narrow = [name for name in whole if stem(name) not in ("k", "mu", "l")]
    for names in dict.fromkeys(map(tuple, filter(None, (*([name] for name in whole), narrow, whole)))):
        yield (f"{', '.join(names)}: natural",)
    if len(narrow) == 2:
        yield f"{', '.join(narrow)}: natural", f"{narrow[0]} != {narrow[1]}"
    if len(narrow) == 1:
        yield (f"{narrow[0]}: integer [2, oo)",)
    is_ordered = any(link.relation not in ("=", "~") for link in posed.statements)
    roots = [node for node in nodes if node.op == "pow" and node.args[1].integer is None]
    delicate = (
        sorted(ours) if is_ordered else under(*_BRANCHING, "summation", "integrate", "limit", *["pow"] * bool(roots))
    )
    if angles := [
        name
        for name in under(*_TRIGONOMETRIC)
        if name in delicate and stem(name) in (*signs.ANGLES, "alpha", "delta", "x")
    ]:
        yield from ((f"{', '.join(angles)}: (0, {end})",) for end in ("pi", "pi/2"))
    differences = _differences(nodes, ours, posed) if delicate else []
    has_ranges = any(node.op in _RANGED for node in nodes) or any(
        node.op == "abs" and "log" in node.ops for node in nodes
    )
    if is_ordered or differences or has_ranges:
        yield from ((f"{name}: {span}",) for name in delicate[:_MAX_PAIRS] for span in ("(0, 1)", "(1, oo)"))
        yield from ((f"{text} > 0",) for text in differences)
        yield from ((f"{small} < {large}",) for small, large in permutations(delicate[:3], 2))


def _differences(nodes: list[Expr], ours: set[str], posed: Question) -> list[str]:
    """The radicands and the arguments of moduli whose sign is open, each way round."""
    inner = (
        node.args[0]
        for node in nodes
        if node.op in ("sqrt", "abs", "log") or (node.op == "pow" and node.args[1].integer is None)
    )
    open_ = [
        tree
        for tree in dict.fromkeys(inner)
        if any(n.op in ("neg", *_TRIGONOMETRIC) for n in walk(tree)) and "I" not in tree.ops
    ]
    usable = [tree for tree in open_ if tree.symbols and free_symbols(tree, posed.definitions) <= posed.domain.keys()]
    return [plain(each) for tree in usable[: _MAX_PAIRS // 2] for each in (tree, Expr("neg", (tree,)))] * bool(ours)


def _special_cases(claim: DisplayClaim, assertion: Assertion, posed: Question) -> Iterator[Variant]:
    """A second formula for a name, without some of its symbols: a line without loss, or a medium with mu_r = 1."""
    (statement,) = posed.statements
    lost = sorted(free_symbols(statement.left, posed.definitions) - free_symbols(statement.right, posed.definitions))
    if not lost or not claim.restates:
        return
    relative = all(name.endswith("_r") or name == "n" for name in lost)
    for value in ("0", "1")[: 1 + (relative or bool(claim.cue))]:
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
    is_head = left.op == "symbol" or (left.op == "call" and all(arg.op == "symbol" for arg in left.args))
    if is_head and left.name in posed.definitions and symbol(left.name) not in walk(right):
        head = head_text(left.name, [arg.name for arg in left.args])
        yield Variant(Assertion(assertion.text, setting.given(**{head: plain(right)})), caveat, link.assertion)
    elif statement.left is not left or statement.right is not right:
        bodies = {head_text(name, each.parameters): swapped(each.body) for name, each in posed.definitions.items()}
        changed = Assertion(
            statement_text(_with(statement, swapped)), setting.given(**{h: plain(b) for h, b in bodies.items()})
        )
        if left in reached(posed.trees, posed.definitions):
            yield Variant(changed, caveat, link.assertion)
    if statement.left is right and link.assertion.text != assertion.text:
        across = Assertion(statement_text(_with(replace(statement, left=left), lambda tree: tree)), setting)
        yield Variant(across, Caveat(f"its left side is that of {where}, which does not hold"), link.assertion)
    if not link.is_balanced:
        yield Variant(
            Assertion(assertion.text, setting.given(link.assertion.text)), caveat, link.assertion, is_premise=True
        )


def _with(statement: Statement, change: Callable[[Expr], Expr]) -> Statement:
    """Only a printed number keeps its text."""
    return replace(
        statement.mapped(change), right_text=statement.right_text * (statement.relation == "~" and not statement.clause)
    )
