"""What one display defines and claims."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import islice

from emproof.verify.claims import Assertion
from emproof.verify.documents import digits
from emproof.verify.documents.knowledge import Knowledge, head_text, plain
from emproof.verify.documents.prose import Passage
from emproof.verify.documents.records import Advice, Caveat, Display, DisplayClaim, Link, Variant
from emproof.verify.documents.review import judge
from emproof.verify.errors import InputError
from emproof.verify.language.definitions import Definition, reached
from emproof.verify.language.latex.chains import Conditions, Side, read_conditions, read_side, sides_of, statement_text
from emproof.verify.language.latex.context import SCALAR, Remarks
from emproof.verify.language.latex.displays import Part, has_double_sign, states, with_signs
from emproof.verify.language.latex.heads import Head, head_of
from emproof.verify.language.latex.numbers import is_unit, unit_text
from emproof.verify.language.latex.tokens import Tokens, Unreadable
from emproof.verify.language.statement import Clause, Statement
from emproof.verify.language.tree import Expr
from emproof.verify.verdict import Verdict

_LOOKED_BACK = 6  # earlier links, and relations of the prose, that a failing formula is tried under
_NO_FAILURE = frozenset(Verdict) - {Verdict.REFUTED}


@dataclass(frozen=True)
class Occasion:
    display: Display
    before: Passage
    after: Passage
    is_given: bool = False


@dataclass(frozen=True)
class _Read:
    side: Side
    caveats: tuple[Caveat, ...]


def noted(display: Display, *caveats: Caveat, reading: str = "", defined: str = "") -> DisplayClaim:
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


def _unread(error: Exception) -> Caveat:
    assumption = error.assumption if isinstance(error, Unreadable) else ""
    cause = "it is nested too deeply" if isinstance(error, RecursionError) else str(error).partition("\n")[0]
    return Caveat(cause if assumption else f"it cannot be read: {cause}", _advice(assumption))


def _advice(assumption: str) -> Advice | None:
    return Advice(f"where {assumption}") if assumption else None


@dataclass
class Formulas:
    known: Knowledge
    _links: dict[object, list[tuple[int, Link]]] = field(default_factory=lambda: defaultdict(list))
    """In their order, by their left side or its name, and a premise also by each of its symbols."""
    _fresh: list[Link] = field(default_factory=list)
    """Those of the display that is being read, which has no ids yet."""
    ranges: dict[str, tuple[Statement, ...]] = field(default_factory=dict)
    """Where a name was defined to hold."""
    regime: Clause | None = None
    """The last that the prose has named."""
    _count: int = 0
    _defined_by: dict[str, str] = field(default_factory=dict)
    _said: dict[str, Statement] = field(default_factory=dict)
    """The last equation that the prose gave for each name."""

    def forget(self, name: str) -> None:
        for table in (self._links, self._defined_by, self._said, self.ranges):
            table.pop(name, None)

    def named(self, claims: list[DisplayClaim]) -> list[DisplayClaim]:
        """Takes note of a display's claims, now that they have their ids."""
        self._defined_by |= {claim.defined: claim.id for claim in claims if claim.defined}
        ids = {assertion: claim.id for claim in claims for assertion in claim.statements}
        for link in self._fresh:
            self._count += 1
            left = link.statement.left
            symbols = () if link.is_balanced else self.known.free(*link.statement.trees)
            for key in {left.name if left.op in ("symbol", "call") else left, *symbols}:
                self._links[key].append((self._count, replace(link, id=ids.get(link.assertion, ""))))
        self._fresh = []
        return claims

    def claims(self, parts: Sequence[Part], occasion: Occasion) -> Iterator[tuple[str, DisplayClaim]]:
        """Each with the label of its row. What a "where" explains comes first."""
        self.regime = occasion.before.regime(self.known.context) or self.regime
        hints = list(occasion.before.relations(self.known.context))
        self._said |= {hint.left.name: hint for hint in hints if hint.left.op == "symbol" and hint.relation == "="}
        hints += list(occasion.after.relations(self.known.context))[:_LOOKED_BACK]
        strays = [part for part in parts if not states(part.tokens)]
        beside = [Caveat("a part of its display is no relation, and may qualify it")] * any(
            not _is_unit_note(part.tokens) for part in strays
        )
        if len(strays) == len(parts):
            yield "", noted(occasion.display, Caveat("it states no relation"))
        for part in sorted((part for part in parts if states(part.tokens)), key=lambda part: not part.explains):
            caveats = beside + [Caveat("it is one step of an implication or one alternative")] * part.is_implied
            try:
                yield from self._part(part, occasion, hints, caveats)
            except (InputError, RecursionError) as error:
                yield part.label_at(part.tokens[0].place), noted(occasion.display, _unread(error))

    def _part(
        self, part: Part, occasion: Occasion, hints: list[Statement], caveats: list[Caveat]
    ) -> Iterator[tuple[str, DisplayClaim]]:
        try:
            conditions = read_conditions(part.conditions, self.known.context, Remarks())
        except InputError:
            conditions, caveats = Conditions(), [*caveats, Caveat("the condition beside it cannot be read")]
        doubles = list(map(has_double_sign, sides_of(part.tokens)[0]))
        if any(doubles) and not all(doubles):
            caveats = [*caveats, Caveat("its double sign may mean that one of the two holds")]
        for upper in (True, False)[: 1 + any(doubles)]:
            sides, relations = sides_of(with_signs(part.tokens, upper=upper))
            if not relations or not all(sides):
                raise Unreadable("it is no equation or inequality with two sides")
            chain = _Chain(self, occasion, conditions, hints, caveats)
            may_define = not occasion.is_given and (doubles[0] or not any(doubles))
            for place, claim in chain.claims(sides, relations, may_define):
                yield part.label_at(place), claim

    def earlier(self, statement: Statement) -> tuple[Link, ...]:
        nodes, free = reached(statement.trees, self.known.definitions), self.known.free(*statement.trees)
        keys = {node.name if node.op in ("symbol", "call") else node for node in nodes if node.op != "number"}
        found = dict(entry for key in keys if key in self._links for entry in self._links[key][-_LOOKED_BACK:])
        links = [*(found[count] for count in sorted(found)), *self._fresh]
        close = (
            link
            for link in links
            if link.statement.left in nodes
            or link.statement.right is statement.left
            or link.statement.left.value in self.known.definitions.keys() & keys
            or (not link.is_balanced and self.known.free(*link.statement.trees) <= free)
        )
        return tuple(close)[-_LOOKED_BACK:][::-1]

    def said_of(self, free: Iterable[str]) -> list[Statement]:
        return [self._said[name] for name in sorted(free) if name in self._said]

    def definers(self, names: Iterable[str]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self._defined_by[name] for name in sorted(names) if name in self._defined_by))

    def limit(self, name: str, conditions: Conditions) -> None:
        """Takes note of the conditions beside a definition. The range of an index holds from here on."""
        self.ranges[name] = conditions.hypotheses
        self.known.assume_of_new(conditions.spans)

    def keep(self, link: Link) -> None:
        self._fresh.append(link)


@dataclass
class _Chain:
    formulas: Formulas
    occasion: Occasion
    conditions: Conditions
    hints: list[Statement]
    caveats: list[Caveat]

    @property
    def known(self) -> Knowledge:
        return self.formulas.known

    def read(self, tokens: Tokens, bound: Sequence[str]) -> _Read | Caveat:
        remarks = Remarks()
        try:
            side = read_side(tokens, self.known.context, remarks, bound)
        except InputError as error:
            return _unread(error)
        for name, definition in remarks.definitions.items():
            self.known.define(name, definition)
        return _Read(side, tuple(Caveat(doubt.reason, _advice(doubt.assumption)) for doubt in remarks.doubts))

    def claims(self, sides: list[Tokens], relations: list[str], may_define: bool) -> Iterator[tuple[int, DisplayClaim]]:
        """A side that cannot be read is noted, and its neighbours are compared if it is equal to one of them."""
        display = self.occasion.display
        head = self._new_head(sides[0]) if may_define and relations[0] in ("=", "\\approx") else None
        reads = [self.read(side, head.parameters if head else ()) for side in sides[bool(head) :]]
        signs = relations if head else ["", *relations]
        if head:
            defined = self._define(head, reads, signs)
            if defined:
                yield sides[0][0].place, defined
            else:
                reads, signs = [self.read(sides[0], ()), *reads], ["", *signs]
        last, pending, reported = None, list[str](), set[Caveat]()
        for read, sign, tokens in zip(reads, signs, sides[len(sides) - len(reads) :], strict=True):
            pending = [*pending, sign] if sign != "=" else pending
            if isinstance(read, Caveat):
                yield from [(tokens[0].place, noted(display, read))] * (not reported)
                reported.add(read)
                continue
            if last and len(set(pending)) < 2:
                yield (
                    read.side.place,
                    self._link(last, pending[0] if pending else "=", read, is_first=last is reads[0] and not head),
                )
            last, pending = read, []

    def _new_head(self, tokens: Tokens) -> Head | None:
        head, known = head_of(tokens, self.known.context), self.known
        if head is None or head.name in known.definitions or head.name in known.coordinates:
            return None
        return None if head.name in known.context.declared.sorts and known.is_given(head.name) else head

    def _define(self, head: Head, reads: list[_Read | Caveat], signs: list[str]) -> DisplayClaim | None:
        """By its first side that can be read. None if it is an equation after all."""
        known, place = self.known, self.occasion.display.place
        index = next((index for index, read in enumerate(reads) if isinstance(read, _Read)), None)
        if index is None or not set(signs[: index + 1]) <= {"=", "\\approx"}:
            advice = next((read.advice for read in reads if isinstance(read, Caveat)), None)
            reason = f"it uses {head.name}, whose definition at {place} cannot be read"
            known.caveats[head.name] = (Caveat(reason, advice and replace(advice, before=place)),)
            return None
        read = reads[index]
        assert isinstance(read, _Read)
        body, name, parameters = read.side.tree, head.name, head.parameters
        free, is_number = known.free(body), known.context.shape(body) == SCALAR
        if (
            (parameters and free.isdisjoint(parameters))
            or (name in ("i", "j") and not free)
            or "oo" in (body.op, *(a.op for a in body.args if body.op == "neg"))
        ):
            return None
        if "order" in body.ops or (head.is_bold and is_number):
            return None
        is_indexed = bool(head.indices) and free.issuperset(head.indices)
        if is_indexed:
            is_spare = head.stem not in known.spellings.styles and not known.context.is_taken(head.stem)
            name, parameters = (
                head.stem if is_spare and head.stem not in ("gamma", "pi") else name,
                (*head.indices, *parameters),
            )
        doubts = [*read.caveats, *self.caveats]
        is_loose = any(
            sign != "=" and not (isinstance(each, _Read) and each.side.printed)
            for sign, each in zip(signs, reads, strict=True)
        )
        if is_loose or signs[index] != "=":
            doubts.append(Caveat("it is approximate"))
        if self.conditions.clause:
            doubts.append(Caveat(f"it holds {self.conditions.clause}"))
        inherited = (
            Caveat(
                f"it uses {name} of {place}, where {each.reason}", each.advice and replace(each.advice, before=place)
            )
            for each in doubts
        )
        with suppress(InputError):
            known.define(name, Definition(parameters, body), inherited)
            known.indexed |= {head.stem: (name, len(head.indices))} if is_indexed else {}
            self.formulas.limit(name, self.conditions)
            reading = f"{head_text(name, parameters)} = {plain(body)}"
            return noted(self.occasion.display, Caveat(f"it defines {name}"), reading=reading, defined=name)
        return None

    def _link(self, left: _Read, sign: str, right: _Read, is_first: bool) -> DisplayClaim:
        known, display = self.known, self.occasion.display
        is_exact = sign == "=" and "order" not in left.side.tree.ops | right.side.tree.ops
        regime, borrowed = self._regime(left.side.tree, right.side.tree), list[Caveat]()
        clause = None if is_exact else self.conditions.clause
        if regime and not (is_exact or clause or left.side.printed or right.side.printed):
            clause, borrowed = regime, [Caveat(f"'{regime}' is taken from the text before it")]
        try:
            statement = digits.statement_of(left.side, sign, right.side, clause, known)
        except InputError as error:
            return noted(display, Caveat(str(error)), reading=f"{plain(left.side.tree)} ~ {plain(right.side.tree)}")
        if self.occasion.is_given:
            if statement.relation == "~" or statement.clause:
                statement = Statement("=", left.side.tree, right.side.tree)
            known.hypotheses.append(statement)
            return noted(
                display, Caveat("it is given, and a hypothesis from here on"), reading=statement_text(statement)
            )
        assertion, assumed = self._assertion(statement)
        sides = (statement.left, statement.right)
        names, free = known.names(statement.trees), known.free(*statement.trees)
        caveats = [
            *left.caveats,
            *right.caveats,
            *borrowed,
            *self.caveats,
            *(c for name in sorted(names) for c in known.caveats.get(name, ())),
        ]
        caveats += [Caveat(f"it is an equation beside '{self.conditions.clause}'")] * (
            is_exact and bool(self.conditions.clause)
        )
        is_premise = names.isdisjoint(known.definitions) and _written(sides[0]) != _written(sides[1])
        ranges = [each for name in sorted(names) for each in self.formulas.ranges.get(name, ())]
        hints = [*ranges, *self.hints, *self.formulas.said_of(free)]
        restates = _restated(statement.left, known) if is_first else ""
        if restates and self.formulas.ranges.get(restates, ()) != self.conditions.hypotheses:
            caveats.append(Caveat(f"{restates} was defined under other conditions", Advice(f"forget {restates}")))
        close = (
            hint
            for hint in dict.fromkeys(hints)
            if hint.left != hint.right and not free.isdisjoint(known.free(*hint.trees))
        )
        looser = list(digits.looser(statement, left.side, right.side, known))
        if regime and statement.relation == "=" and not statement.clause:
            looser.append((replace(statement, relation="~", clause=regime), f"as an approximation, {regime}"))
        claim = DisplayClaim(
            "",
            display.printed,
            (assertion,),
            source=str(display.place),
            judge=judge,
            tolerated=_NO_FAILURE,
            place=display.place,
            latex=display.latex,
            reading=assertion.text,
            caveats=tuple(dict.fromkeys(caveats)),
            premise=Caveat("it is a premise: its sides have different symbols", Advice("given"))
            if is_premise
            else None,
            assumed=assumed,
            builds_on=self.formulas.definers(names & known.definitions.keys()),
            earlier=self.formulas.earlier(statement),
            hints=tuple((hint, known.setting([hint])[0]) for hint in islice(close, _LOOKED_BACK)),
            regime=str(regime or "") * self.occasion.before.continues_regime,
            variants=tuple(Variant(self._assertion(each)[0], Caveat(f"it holds {words}")) for each, words in looser),
            restates=restates,
            cue=self.occasion.before.cue,
        )
        if statement.relation == "=" and not statement.clause:
            is_balanced = known.free(sides[0]) == known.free(sides[1])
            self.formulas.keep(Link("", display.place, statement, assertion, is_balanced))
        return claim

    def _regime(self, *sides: Expr) -> Clause | None:
        """The last one of the prose, if it is about these symbols."""
        regime = self.formulas.regime
        limited = (tree for tree in vars(regime).values() if isinstance(tree, Expr)) if regime else ()
        return regime if not self.known.free(*limited).isdisjoint(self.known.free(*sides)) else None

    def _assertion(self, statement: Statement) -> tuple[Assertion, tuple[str, ...]]:
        setting, assumed = self.known.setting([statement], self.conditions.spans, self.conditions.hypotheses)
        return Assertion(statement_text(statement), setting), assumed


def _is_unit_note(tokens: Tokens) -> bool:
    """Such as `[\\Omega]` at the end of a line."""
    return is_unit(unit_text([token for token in tokens if token.text not in ("(", ")", "[", "]")]))


def _written(tree: Expr) -> frozenset[str]:
    return tree.symbols | {node.name for node in reached([tree], {}) if node.op == "apply"}


def _restated(left: Expr, known: Knowledge) -> str:
    is_head = left.op == "symbol" or (left.op == "call" and all(arg.op == "symbol" for arg in left.args))
    return left.name if is_head and left.name in known.definitions else ""
