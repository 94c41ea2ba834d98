"""What earlier formulas and prose have said. It may explain why a later formula fails."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from emproof.verify.documents.knowledge import Knowledge
from emproof.verify.documents.prose import Passage
from emproof.verify.documents.records import DisplayClaim, Link
from emproof.verify.language.definitions import reachable_nodes
from emproof.verify.language.statement import Clause, Statement
from emproof.verify.language.tree import BINDERS, Expr, substitute, walk

MAX_RETRIES = 6  # earlier links, and relations of the prose, under which a failing formula is tried again
_FIRST_USES = 4  # claims that are kept for each definition


@dataclass
class History:
    known: Knowledge
    ranges: dict[str, tuple[Statement, ...]] = field(default_factory=dict)
    """The conditions that stood beside the definition of each name."""
    _conditions: dict[str, tuple[Statement, ...]] = field(default_factory=dict)
    """Those, with the conditions of the definitions that it uses."""
    _regime: Clause | None = None
    """The last limit, such as kr >> 1, that the prose has named."""
    _prose_equations: dict[str, Statement] = field(default_factory=dict)
    """The last equation that the prose gave for each name."""
    _links: dict[Expr | str, list[tuple[int, Link]]] = field(default_factory=lambda: defaultdict(list))
    """Each with its serial number, by its left side. An unbalanced one is also listed under each of its symbols."""
    _link_count: int = 0
    _pending: list[Link] = field(default_factory=list)
    """The links of the display that is being read, which has no ids yet."""
    _defined_by: dict[str, str] = field(default_factory=dict)
    """The id of the claim that defines each name."""
    _first_uses: dict[str, list[DisplayClaim]] = field(default_factory=lambda: defaultdict(list))
    """The first claims that use each definition."""

    def forget(self, name: str) -> None:
        for table in (
            self._links,
            self._defined_by,
            self._prose_equations,
            self._first_uses,
            self.ranges,
            self._conditions,
        ):
            table.pop(name, None)

    def add_conditions(self, name: str, own: tuple[Statement, ...], body: Expr) -> None:
        self.ranges[name], self._conditions[name] = own, (*own, *self.conditions_of_use([body]))

    def conditions_of_use(self, trees: Iterable[Expr]) -> tuple[Statement, ...]:
        """The conditions beside the definitions that the trees name, at the arguments given there.

        One on the variable of an integral, a sum or a limit is left out, since no hypothesis can speak of that.
        """
        known, nodes, found = self.known, list(walk(*trees)), list[Statement]()
        bound = {node.args[1].name for node in nodes if node.op in BINDERS}
        for node in nodes:
            if node.op in ("symbol", "call") and node.name in known.definitions:
                given = dict(zip(known.definitions[node.name].parameters, node.args, strict=False))
                found += (
                    each.mapped(partial(substitute, values=given)) for each in self._conditions.get(node.name, ())
                )
        return tuple(dict.fromkeys(each for each in found if bound.isdisjoint(known.free(*each.trees))))

    def add_prose(self, passage: Passage) -> list[Statement]:
        """Records the regime and the equations of the prose before a display, and returns all its relations."""
        self._regime = passage.regime(self.known.context) or self._regime
        relations = list(passage.relations(self.known.context))
        equations = (each for each in relations if each.left.op == "symbol" and each.relation == "=")
        self._prose_equations |= {each.left.name: each for each in equations}
        return relations

    def add_link(self, link: Link) -> None:
        self._pending.append(link)

    def end_display(self, claims: Sequence[DisplayClaim]) -> None:
        """Records the claims and links of a display, now that they have their ids."""
        self._defined_by |= {claim.defined: claim.id for claim in claims if claim.defined}
        ids = {assertion: claim.id for claim in claims for assertion in claim.statements}
        for link in self._pending:
            self._link_count += 1
            symbols = () if link.is_balanced else self.known.free(*link.statement.trees)
            for key in {_key(link.statement.left), *symbols}:
                self._links[key].append((self._link_count, replace(link, id=ids.get(link.assertion, ""))))
        self._pending = []
        for claim in (claim for claim in claims if len(claim.statements) == 1):
            for name in claim.statements[0].setting.names & self._defined_by.keys():
                if len(self._first_uses[name]) < _FIRST_USES:
                    self._first_uses[name].append(replace(claim, first_uses={}))  # or the records nest without end

    def links_near(self, statement: Statement) -> tuple[Link, ...]:
        """The last links on which the statement may build, the latest first."""
        nodes, free = reachable_nodes(statement.trees, self.known.definitions), self.known.free(*statement.trees)
        keys = {_key(node) for node in nodes if node.op != "number"}
        found = dict(entry for key in keys if key in self._links for entry in self._links[key][-MAX_RETRIES:])
        links = [*(found[number] for number in sorted(found)), *self._pending]
        near = (
            link
            for link in links
            if link.statement.left in nodes
            or link.statement.right is statement.left
            or link.statement.left.value in self.known.definitions.keys() & keys
            or (not link.is_balanced and self.known.free(*link.statement.trees) <= free)
        )
        return tuple(near)[-MAX_RETRIES:][::-1]

    def prose_equations(self, names: Iterable[str]) -> list[Statement]:
        return [self._prose_equations[name] for name in sorted(names) if name in self._prose_equations]

    def defining_ids(self, names: Iterable[str]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self._defined_by[name] for name in sorted(names) if name in self._defined_by))

    def first_uses(self, names: set[str]) -> dict[str, tuple[DisplayClaim, ...]]:
        """For the latest definitions among these names, the first claims that used each."""
        defined = [name for name in self.known.definitions if name in names and self._first_uses.get(name)]
        return {name: tuple(self._first_uses[name]) for name in reversed(defined[-MAX_RETRIES:])}

    def regime_of(self, *sides: Expr) -> Clause | None:
        """The last regime of the prose, if it limits a symbol of these sides."""
        if self._regime is None:
            return None
        limited = self.known.free(*(tree for tree in vars(self._regime).values() if isinstance(tree, Expr)))
        return self._regime if limited & self.known.free(*sides) else None


def _key(tree: Expr) -> Expr | str:
    return tree.name if tree.op in ("symbol", "call") else tree
