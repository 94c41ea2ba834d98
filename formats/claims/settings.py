"""The settings, derivations and statements of a claim file."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from hashlib import sha256

from emproof.formats.claims.tables import Table
from emproof.verify.claims import Assertion, Derivation, Derive, Setting, Step
from emproof.verify.claims.catalogue import DERIVATIONS, derivation_named
from emproof.verify.claims.records import StepKind, declared_names, name_of
from emproof.verify.claims.settings import own_results, question, scope_of, with_dependencies, with_derivations
from emproof.verify.claims.steps import defining_step, solving_step
from emproof.verify.errors import InputError, did_you_mean
from emproof.verify.expressions import checked_spans
from emproof.verify.functions.typeset import SIGNS
from emproof.verify.language.definitions import split_definitions
from emproof.verify.language.latex.formula import read_statements

SETTING_KEYS = ("uses", "where", "definitions")
_DERIVATION_KEYS = ("id", "title", *SETTING_KEYS, "steps", "rests_on")
_NAMING_KINDS: dict[str, StepKind] = {"premise": "premise", "let": "let", "result": "result", "derive": "derive"}
_KINDS = (*_NAMING_KINDS, "statement", "latex", "solve")
_STEP_KEYS = ("why", *_KINDS, "for", "check", "where")
_MAX_NESTING = 40


class Skipped(Exception):
    """A table uses a derivation whose fault is reported already."""


def _plain_readings(latex: str, setting: Setting) -> tuple[Assertion, ...]:
    """The statements, in the plain language, that a formula in LaTeX stands for."""
    return tuple(
        Assertion(each.text, replace(setting, where=(*setting.where, *each.where), let=(*setting.let, *each.let)))
        for each in read_statements(latex, scope_of(setting), SIGNS)
    )


def assertions(table: Table, key: str, setting: Setting) -> tuple[Assertion, ...]:
    """The statements under a key that holds one text or a list. A bad one is left out, and its fault collected."""
    found: list[Assertion] = []
    for text in filter(None, table.texts(key)):
        with table.file.collecting(), table.blaming(key):
            read = _plain_readings(text, setting) if key == "latex" else setting.says(text)
            for assertion in read:
                question(assertion)
            found += read
            table.file.statements.extend(((*table.place, key), assertion) for assertion in read)
    return tuple(found)


def with_own_names(table: Table, base: Setting) -> Setting:
    """`base` with the table's assumptions and definitions, which replace earlier ones on the same names."""
    where, formulas = table.texts("where"), table.texts_by_name("definitions")
    if not (where or formulas):
        return base
    try:
        own = declared_names(where).union(map(name_of, formulas))
        setting = base.given(*where, **formulas)
        checked_spans(scope_of(setting).assumptions.domain)
    except InputError as error:
        head = next((head for head in formulas if str(error).startswith(f"in the definition of {head}:")), None)
        keys = ("where",) if head is None and where else ("definitions", head or "")
        table.file.refuse((*table.place, *keys), str(error))
    if table.file.version == 1 and (clash := sorted(own.intersection(name_of(head) for head, _ in base.let))):
        table.refuse("where", f"{clash[0]} has both a definition and an assumption")
    for derive in (derive for derive in with_dependencies(base.derivations) if isinstance(derive, Derivation)):
        if clash := sorted(own.intersection(own_results(derive))):
            table.refuse("where" if where else "definitions", f"the derivation {derive.id} defines {clash[0]} already")
    return setting


@dataclass
class Library:
    """The derivations and named settings of a file, each read when it is first used."""

    shared: Setting
    tables: dict[str, Table] = field(default_factory=dict)
    read: dict[str, Derivation | None] = field(default_factory=dict)
    """None for one with a fault."""
    _open: list[str] = field(default_factory=list)
    """The derivations that are being read, the outermost first."""
    _built: dict[tuple[Derive, ...], Setting] = field(default_factory=dict)

    @classmethod
    def of(cls, tops: Sequence[Table]) -> "Library":
        """From the top table of a file, followed by those of the files that it includes."""
        library = cls(with_own_names(tops[0], Setting()))
        for top in tops:
            for table in (*top.tables("setting", ("id", *SETTING_KEYS)), *top.tables("derivation", _DERIVATION_KEYS)):
                with top.file.collecting():
                    table.id(library.tables)
        for name in library.tables:
            library._derivation(name)
        return library

    def used_by(self, table: Table) -> tuple[Derive, ...]:
        found: list[Derive] = []
        for name in table.texts("uses"):
            if name in self._open:
                table.refuse("uses", f"the derivations use each other in a circle: {' -> '.join([*self._open, name])}")
            if len(self._open) > _MAX_NESTING:
                table.refuse(
                    "uses", f"a derivation is used before it is given, nested past the limit of {_MAX_NESTING}"
                )
            if name not in self.tables and name not in DERIVATIONS:
                table.refuse("uses", f"there is no derivation {name}{did_you_mean(name, [*self.tables, *DERIVATIONS])}")
            if (derive := self._derivation(name) if name in self.tables else derivation_named(name)) is None:
                raise Skipped
            found.append(derive)
        return tuple(found)

    def setting(self, *tables: Table) -> Setting:
        """The setting of a table and one inside it: what they use, and then their own names."""
        if (uses := tuple(derive for table in tables for derive in self.used_by(table))) not in self._built:
            with tables[-1].blaming("uses"):
                scope_of(built := with_derivations(self.shared, uses))
            self._built[uses] = built
        setting = self._built[uses]
        for table in tables:
            setting = with_own_names(table, setting)
        return setting

    def _derivation(self, name: str) -> Derivation | None:
        if name not in self.read:
            table, self.read[name] = self.tables[name], None
            self._open.append(name)
            with suppress(Skipped), table.file.collecting():
                self.read[name] = self._read(name, table)
            self._open.pop()
        return self.read[name]

    def _read(self, name: str, table: Table) -> Derivation:
        uses, start = self.used_by(table), self.setting(table)
        dependencies = [each.digest if isinstance(each, Derivation) else each.__qualname__ for each in uses]
        return Derivation(
            name,
            digest=sha256(repr((table.values, self.shared, dependencies)).encode()).hexdigest(),
            title=table.text("title") or name,
            where=table.texts("where"),
            let=tuple(table.texts_by_name("definitions").items()),
            steps=tuple(_steps(table, start)),
            builds_on=uses,
            rests_on=table.texts("rests_on"),
        )


def _steps(derivation: Table, setting: Setting) -> Iterator[Step]:
    for table in derivation.tables("steps", _STEP_KEYS):
        step = _step(table, setting)
        setting = step.setting
        yield step


def _step(table: Table, setting: Setting) -> Step:
    kind, why = _checked_kind(table), table.text("why")
    if kind in ("statement", "latex"):
        return _statement_step(table, kind, setting)
    texts = table.texts(kind)
    with table.blaming(kind):
        if kind == "solve":
            return solving_step(why, texts, table.texts("for"), setting)
        if kind == "derive" and len(texts) > 1:
            raise InputError("a step derives one quantity")
        step = defining_step(_NAMING_KINDS[kind], why, split_definitions(texts), setting)
    checks = assertions(table, "check", with_own_names(table, step.setting))
    return replace(step, statements=tuple(each.text for each in checks), where=table.texts("where"))


def _checked_kind(table: Table) -> str:
    """The kind of a step. Keys that do not go with it are refused."""
    kinds = [kind for kind in _KINDS if kind in table.values]
    if len(kinds) != 1 or not any(table.texts(kind := kinds[0])):
        table.refuse("why", "a step has exactly one of let, statement, derive and solve, or of premise and result")
    if not table.text("why"):
        table.refuse(kind, 'this step has no reason; give it one, as in why = "Faraday\'s law"')
    if ("for" in table.values) != (kind == "solve") or (kind == "solve" and not table.texts("for")):
        table.refuse(kind, 'solve, and only solve, names its unknowns, as in for = ["R", "T"]')
    if ("check" in table.values) != (kind == "result") or (kind == "result" and not any(table.texts("check"))):
        table.refuse(kind, 'result, and only result, has statements that pin it down, as in check = "diff(G, x) = g"')
    if "where" in table.values and kind not in ("statement", "latex", "result"):
        table.refuse("where", "only a statement has assumptions of its own; give these to the derivation")
    return kind


def _statement_step(table: Table, key: str, setting: Setting) -> Step:
    """A formula in LaTeX may bring conditions, which join the step's own assumptions."""
    own = with_own_names(table, setting)
    read = assertions(table, key, own)
    if any(each.setting.let != own.let for each in read) or len({each.setting.where for each in read}) > 1:
        table.refuse(key, "this formula needs definitions or conditions of its own; make it a claim, or a statement")
    conditions = read[0].setting.where[len(own.where) :] if read else ()
    texts = tuple(each.text for each in read)
    return Step("statement", table.text("why"), setting, texts, where=(*table.texts("where"), *conditions))
