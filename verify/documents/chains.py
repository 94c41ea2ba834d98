"""What one chain of relations, such as `a = b = c`, defines and claims."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

from emproof.verify.claims import Assertion, Setting
from emproof.verify.documents import digits
from emproof.verify.documents.history import MAX_RETRIES, History
from emproof.verify.documents.knowledge import Knowledge, head_text, is_head, plain
from emproof.verify.documents.prose import Passage
from emproof.verify.documents.records import Advice, Caveat, Display, DisplayClaim, Link, Variant
from emproof.verify.documents.review import judge
from emproof.verify.errors import InputError
from emproof.verify.language.definitions import Definition, reachable_nodes
from emproof.verify.language.latex.chains import Conditions, Side, read_side, statement_text
from emproof.verify.language.latex.context import Remarks
from emproof.verify.language.latex.heads import Head, head_of
from emproof.verify.language.latex.tokens import Tokens, Unreadable
from emproof.verify.language.shapes import SCALAR
from emproof.verify.language.statement import Clause, Statement
from emproof.verify.language.tree import Expr, infinite_sign
from emproof.verify.verdict import Verdict

_NO_FAILURE = frozenset(Verdict) - {Verdict.REFUTED}
_DEFINING_SIGNS = {"=", "\\approx"}
_PREMISE = Caveat("it is a premise: its sides have different symbols", Advice("given"))


@dataclass(frozen=True)
class _Reading:
    """A side that could be read, with the doubts about that reading."""

    side: Side
    caveats: tuple[Caveat, ...]


def noted_claim(display: Display, *caveats: Caveat, reading: str = "", defined: str = "") -> DisplayClaim:
    return DisplayClaim(
        "",
        display.printed,
        expected=Verdict.NOTED,
        source=str(display.place),
        place=display.place,
        latex=display.latex,
        reading=reading,
        defined=defined,
        caveats=caveats,
    )


def unreadable(error: Exception) -> Caveat:
    assumption = error.assumption if isinstance(error, Unreadable) else ""
    cause = "it is nested too deeply" if isinstance(error, RecursionError) else str(error).partition("\n")[0]
    return Caveat(cause if assumption else f"it cannot be read: {cause}", _advice(assumption))


def _advice(assumption: str) -> Advice | None:
    return Advice(f"where {assumption}") if assumption else None


@dataclass(frozen=True)
class Chain:
    """The surroundings in which the sides of a chain are read."""

    history: History
    display: Display
    before: Passage
    is_given: bool
    """Whether a comment makes the display a hypothesis."""
    in_prose: Sequence[Statement]
    """The relations that the prose before and after the display states."""
    conditions: Conditions = field(default_factory=Conditions)
    caveats: tuple[Caveat, ...] = ()

    @property
    def known(self) -> Knowledge:
        return self.history.known

    def doubting(self, reason: str) -> "Chain":
        return replace(self, caveats=(*self.caveats, Caveat(reason)))

    def claims(self, sides: list[Tokens], signs: list[str], may_define: bool) -> Iterator[tuple[int, DisplayClaim]]:
        """Each claim with its offset in the display. The first side may be a name that the chain defines."""
        head = self._new_head(sides[0]) if may_define and signs[0] in _DEFINING_SIGNS else None
        if head is None:
            yield from self._links(sides, [self._read(side) for side in sides], signs, may_restate=True)
            return
        readings = [self._read(side, head.parameters) for side in sides[1:]]
        if definition := self._define(head, readings, signs):
            yield sides[0][0].place, definition
            yield from self._links(sides[1:], readings, signs[1:], may_restate=False)
        else:
            yield from self._links(sides, [self._read(sides[0]), *readings], signs, may_restate=False)

    def _read(self, tokens: Tokens, bound: Sequence[str] = ()) -> _Reading | Caveat:
        remarks = Remarks()
        try:
            side = read_side(tokens, self.known.context, remarks, bound)
        except InputError as error:
            return unreadable(error)
        for name, definition in remarks.definitions.items():
            self.known.define(name, definition)
        return _Reading(side, tuple(Caveat(doubt.reason, _advice(doubt.assumption)) for doubt in remarks.doubts))

    def _new_head(self, tokens: Tokens) -> Head | None:
        head, known = head_of(tokens, self.known.context), self.known
        if head is None or head.name in known.definitions or head.name in known.coordinates:
            return None
        return None if head.name in known.context.declared.sorts and known.is_given(head.name) else head

    def _define(self, head: Head, readings: list[_Reading | Caveat], signs: list[str]) -> DisplayClaim | None:
        """Defines the head by the first side that can be read. Returns None if the chain is no definition after all."""
        known, place = self.known, self.display.place
        index, first = next(((at, each) for at, each in enumerate(readings) if isinstance(each, _Reading)), (0, None))
        if first is None or not _DEFINING_SIGNS.issuperset(signs[: index + 1]):
            advice = next((each.advice for each in readings if isinstance(each, Caveat)), None)
            reason = f"it uses {head.name}, whose definition at {place} cannot be read"
            known.caveats[head.name] = (self._inherited(reason, advice),)
            return None
        body = first.side.tree
        if not self._can_define(head, body):
            return None
        is_indexed = bool(head.indices) and known.free(body).issuperset(head.indices)
        name = self._name_of_family(head) if is_indexed else head.name
        parameters = (*head.indices, *head.parameters) if is_indexed else head.parameters
        doubts = [*first.caveats, *self.caveats]
        if signs[index] != "=" or any(map(_is_inexact, signs, readings)):
            doubts.append(Caveat("it is approximate"))
        if self.conditions.clause:
            doubts.append(Caveat(f"it holds {self.conditions.clause}"))
        inherited = (self._inherited(f"it uses {name} of {place}, where {each.reason}", each.advice) for each in doubts)
        try:
            known.define(name, Definition(parameters, body), inherited)
        except InputError:
            return None
        if is_indexed:
            known.indexed[head.stem] = (name, len(head.indices))
        self.history.add_conditions(name, self.conditions.hypotheses, body)
        known.assume_of_new(self.conditions.spans)  # the range of an index holds from here on
        reading = f"{head_text(name, parameters)} = {plain(body)}"
        return noted_claim(self.display, Caveat(f"it defines {name}"), reading=reading, defined=name)

    def _inherited(self, reason: str, advice: Advice | None) -> Caveat:
        """A caveat for later formulas, whose advice belongs before this display."""
        return Caveat(reason, advice and replace(advice, before=self.display.place))

    def _can_define(self, head: Head, body: Expr) -> bool:
        """`f(a) = 0`, `j = \\sqrt{-1}`, `Z = \\infty`, `f = O(x)` and `\\mathbf E = 0` define nothing."""
        free = self.known.free(body)
        return not (
            (head.parameters and free.isdisjoint(head.parameters))
            or (head.name in ("i", "j") and not free)
            or infinite_sign(body)
            or "order" in body.ops
            or (head.is_bold and self.known.context.shape(body) == SCALAR)
        )

    def _name_of_family(self, head: Head) -> str:
        """`a_n = ...` defines a function `a` of n, or `a_n` if the plain letter means something else."""
        stem, known = head.stem, self.known
        is_taken = stem in known.spellings.styles or known.context.is_taken(stem) or stem in ("gamma", "pi")
        return head.name if is_taken else stem

    def _links(
        self, sides: list[Tokens], readings: list[_Reading | Caveat], signs: list[str], *, may_restate: bool
    ) -> Iterator[tuple[int, DisplayClaim]]:
        """A claim for each pair of neighbours among the sides that can be read, and a note on the first that cannot."""
        previous, is_noted = None, False
        for index, reading in enumerate(readings):
            if isinstance(reading, Caveat):
                if not is_noted:
                    yield sides[index][0].place, noted_claim(self.display, reading)
                is_noted = True
                continue
            if previous and (sign := _combined(signs[previous[0] : index])):
                yield reading.side.place, self._link(previous[1], sign, reading, may_restate and previous[0] == 0)
            previous = index, reading

    def _link(self, left: _Reading, sign: str, right: _Reading, may_restate: bool) -> DisplayClaim:
        regime = self.history.regime_of(left.side.tree, right.side.tree)
        clause, caveats = self.conditions.clause, [*left.caveats, *right.caveats]
        is_exact = sign == "=" and "order" not in left.side.tree.ops | right.side.tree.ops
        if regime and not (is_exact or clause or left.side.printed or right.side.printed):
            clause = regime
            caveats.append(Caveat(f"'{regime}' is taken from the text before it"))
        try:
            statement = digits.statement_of(left.side, sign, right.side, None if is_exact else clause, self.known)
        except InputError as error:
            reading = f"{plain(left.side.tree)} ~ {plain(right.side.tree)}"
            return noted_claim(self.display, Caveat(str(error)), reading=reading)
        if self.is_given:
            is_approximate = statement.relation == "~" or statement.clause
            return self._assume(Statement("=", left.side.tree, right.side.tree) if is_approximate else statement)
        caveats += self.caveats
        if left.side.level and left.side.level != right.side.level and right.side.printed:
            caveats.append(Caveat(f"{left.side.level} is dropped, and the right side may be on another scale"))
        for name in sorted(self.known.names(statement.trees)):
            caveats += self.known.caveats.get(name, ())
        if is_exact and clause:
            caveats.append(Caveat(f"it is an equation beside '{clause}'"))
        looser = list(digits.looser(statement, left.side, right.side, self.known))
        return self._claim(statement, caveats, looser, regime, may_restate)

    def _assume(self, statement: Statement) -> DisplayClaim:
        self.known.hypotheses.append(statement)
        caveat = Caveat("it is given, and a hypothesis from here on")
        return noted_claim(self.display, caveat, reading=statement_text(statement))

    def _claim(
        self,
        statement: Statement,
        caveats: list[Caveat],
        looser: list[tuple[Statement, str]],
        regime: Clause | None,
        may_restate: bool,
    ) -> DisplayClaim:
        """The claim, with all that `review` needs to look for an explanation if it fails."""
        known, history, left, right = self.known, self.history, statement.left, statement.right
        names, is_equation = known.names(statement.trees), statement.relation == "=" and not statement.clause
        restates = left.name if may_restate and is_head(left) and left.name in known.definitions else ""
        own, inherited = self.conditions.hypotheses, history.conditions_of_use(statement.trees)
        if restates and own != history.ranges.get(restates, ()) and set(own) != set(inherited):
            caveats = [*caveats, Caveat(f"{restates} was defined under other conditions", Advice(f"forget {restates}"))]
            inherited = () if own else inherited  # it may be the next branch of a definition by cases
        if regime and is_equation:
            looser = [*looser, (replace(statement, relation="~", clause=regime), f"as an approximation, {regime}")]
        is_premise = names.isdisjoint(known.definitions) and _written_names(left) != _written_names(right)
        assertion, assumed = self._assertion(statement, inherited)
        claim = replace(
            noted_claim(self.display, *dict.fromkeys(caveats), reading=assertion.text),
            statements=(assertion,),
            expected=Verdict.PROVED,
            judge=judge,
            tolerated=_NO_FAILURE,
            premise=_PREMISE if is_premise else None,
            assumed=assumed,
            builds_on=history.defining_ids(names & known.definitions.keys()),
            earlier=history.links_near(statement),
            first_uses=history.first_uses(names),
            in_prose=self._prose_about(statement),
            regime=str(regime) if regime and self.before.continues_regime else "",
            variants=tuple(
                Variant(self._assertion(each, inherited)[0], Caveat(f"it holds {words}")) for each, words in looser
            ),
            restates=restates,
            keyword=self.before.keyword,
        )
        if is_equation:
            history.add_link(Link("", self.display.place, statement, assertion, known.free(left) == known.free(right)))
        return claim

    def _prose_about(self, statement: Statement) -> tuple[tuple[Statement, Setting], ...]:
        """The relations in the prose that share a symbol with the statement."""
        known, free = self.known, self.known.free(*statement.trees)
        relations = dict.fromkeys([*self.in_prose, *self.history.prose_equations(free)])
        near = (each for each in relations if each.left != each.right and free & known.free(*each.trees))
        return tuple((each, known.setting([each])[0]) for each in islice(near, MAX_RETRIES))

    def _assertion(self, statement: Statement, inherited: Sequence[Statement]) -> tuple[Assertion, tuple[str, ...]]:
        hypotheses = dict.fromkeys([*self.conditions.hypotheses, *inherited])
        setting, assumed = self.known.setting([statement], self.conditions.spans, list(hypotheses))
        return Assertion(statement_text(statement), setting), assumed


def _is_inexact(sign: str, reading: _Reading | Caveat) -> bool:
    """Whether a side follows a sign of approximation, and is more than a printed number."""
    return sign in ("\\approx", "\\sim") and not (isinstance(reading, _Reading) and reading.side.printed)


def _combined(signs: Sequence[str]) -> str | None:
    """The relation between the ends of a run of links, if they imply one."""
    others = [sign for sign in signs if sign != "="]
    if len(set(others)) > 1 or others.count("\\ne") > 1:
        return None
    return others[0] if others else "="


def _written_names(tree: Expr) -> frozenset[str]:
    return tree.symbols | {node.name for node in reachable_nodes([tree], {}) if node.op == "apply"}
