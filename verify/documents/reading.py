"""Walks through a document, and turns each display into claims under what is known there."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from hashlib import sha256

from emproof.verify.documents.chains import noted_claim
from emproof.verify.documents.displays import display_claims
from emproof.verify.documents.history import History
from emproof.verify.documents.knowledge import Knowledge
from emproof.verify.documents.prose import Passage
from emproof.verify.documents.records import Caveat, Comment, Display, DisplayClaim, Item, Prose
from emproof.verify.errors import InputError, did_you_mean
from emproof.verify.functions.typeset import FAMILIES
from emproof.verify.language.latex.displays import has_double_sign, parts_of, with_signs
from emproof.verify.language.latex.spelling import Spellings
from emproof.verify.language.latex.tokens import Tokens, Unreadable, flattened, tokenize
from emproof.verify.verdict import Verdict

MAX_DISPLAYS = 20_000
_MAX_ID_CHARACTERS = 100
_COMMANDS = ("where", "let", "forget")
_MODES = ("given", "skip", "expect refuted")
_WORDS = (*_COMMANDS, *_MODES)
_LABEL = re.compile(r"\\(label|tag)\*?\s*\{([^{}]*)\}")


def claims_of(items: Sequence[Item]) -> tuple[DisplayClaim, ...]:
    """Raises InputError with the place of each comment that is at fault."""
    displays = [item for item in items if isinstance(item, Display)]
    if len(displays) > MAX_DISPLAYS:
        raise InputError(f"{displays[MAX_DISPLAYS].place}: past the limit of {MAX_DISPLAYS} displays")
    tokens, passages = list(map(_tokens, displays)), _passages(items)
    history = History(_knowledge(tokens, passages))
    claims: list[DisplayClaim] = []
    faults, modes, ids, index = list[str](), set[str](), _Ids(), 0
    for item in items:
        if isinstance(item, Comment):
            try:
                modes.update(_apply_comment(item.text, history))
            except InputError as error:
                faults.append(f"{item.place}: {error}")
        elif isinstance(item, Display):
            before, after = passages[index : index + 2]
            history.known.assume_of_new(before.spans(history.known.context))
            found = list(_claims(item, tokens[index], before, after, history, modes))
            found = ids.numbered(_as_known_misprint(found) if "expect refuted" in modes else found)
            history.end_display(found)
            claims += found
            modes, index = set(), index + 1
    if faults:
        raise InputError("\n".join(faults))
    return tuple(claims)


def _tokens(display: Display) -> Tokens | Unreadable:
    try:
        return Unreadable(display.fault) if display.fault else tokenize(display.latex)
    except Unreadable as error:
        return error


def _passages(items: Sequence[Item]) -> list[Passage]:
    """The prose before each display, and that after the last."""
    groups: list[list[Prose]] = [[]]
    for item in items:
        if isinstance(item, Display):
            groups.append([])
        elif isinstance(item, Prose):
            groups[-1].append(item)
    return [Passage.of(group) for group in groups]


def _knowledge(displays: Sequence[Tokens | Unreadable], passages: Sequence[Passage]) -> Knowledge:
    spellings, words = Spellings(), " ".join(passage.text for passage in passages)
    for tokens in displays:
        if not isinstance(tokens, Unreadable):
            for upper in (True, False) if has_double_sign(tokens) else (True,):
                spellings.add(with_signs(tokens, upper=upper))
    families = frozenset(family for family in set(FAMILIES.values()) if re.search(family, words, re.IGNORECASE))
    return Knowledge(spellings, families)


def _apply_comment(comment: str, history: History) -> Iterator[str]:
    """Carries out a comment, and yields the modes that it sets for the next display.

    Semicolons separate its parts. One that starts with no command continues the command before it.
    """
    command = ""
    for part in filter(None, (" ".join(part.split()) for part in comment.split(";"))):
        if (mode := part.lower().rstrip(".")) in _MODES:
            yield mode
            continue
        first, _, argument = part.partition(" ")
        if first.lower() in _WORDS or not command:
            command = first.lower()
        else:
            argument = part
        if command not in _COMMANDS or not argument:
            known = "where ASSUMPTION, let NAME = FORMULA, forget NAME, given, skip or expect refuted"
            hint = "" if first in _WORDS else did_you_mean(first, _WORDS)
            raise InputError(f"this comment is none of {known}{hint}")
        if command == "where":
            history.known.assume(argument)
        elif command == "let":
            history.known.let(argument)
        else:
            for name in argument.replace(",", " ").split():
                history.forget(history.known.forget(name))


def _claims(
    display: Display, tokens: Tokens | Unreadable, before: Passage, after: Passage, history: History, modes: set[str]
) -> Iterator[DisplayClaim]:
    """The claims of a display, each with the label of its row as its id."""
    labels = {kind: text.strip() for kind, text in reversed(_LABEL.findall(display.latex))}
    whole = display.label or labels.get("label") or labels.get("tag", "").strip("$()") or _digest(display.printed)
    if "skip" in modes:
        yield replace(noted_claim(display, Caveat("a comment skips it")), id=whole)
        return
    try:
        if isinstance(tokens, Unreadable):
            raise tokens
        parts = parts_of(tokens)
    except Unreadable as error:
        yield replace(noted_claim(display, Caveat(f"it cannot be read: {error}")), id=whole)
        return
    has_several = sum(token.text in ("\\label", "\\tag") for token in flattened(tokens)) > 1 and not display.label
    for label, claim in display_claims(display, parts, before, after, history, is_given="given" in modes):
        yield replace(claim, id=label.strip("$()") if has_several and label else whole)


def _digest(text: str) -> str:
    """The id of a display without a label. Unlike a line number, it stays when text is added above."""
    return f"eq-{sha256(''.join(text.split()).encode(errors='replace')).hexdigest()[:6]}"


def _as_known_misprint(claims: list[DisplayClaim]) -> list[DisplayClaim]:
    """A known misprint is one claim, which is refuted if any link is."""
    if not (stated := [claim for claim in claims if claim.statements]):
        return [replace(claim, expected=Verdict.REFUTED, tolerated=frozenset()) for claim in claims]
    whole = replace(
        stated[0],
        statements=tuple(assertion for claim in stated for assertion in claim.statements),
        reading="; ".join(claim.reading for claim in stated),
        expected=Verdict.REFUTED,
        tolerated=frozenset(),
    )
    return [*(claim for claim in claims if not claim.statements), whole]


@dataclass
class _Ids:
    _labels: Counter[str] = field(default_factory=Counter)
    _taken: set[str] = field(default_factory=set)

    def numbered(self, claims: list[DisplayClaim]) -> list[DisplayClaim]:
        """The claims of a display with unique ids. Those that share a label get a dot and a number."""
        labels = [_printable(claim.id[:_MAX_ID_CHARACTERS]) for claim in claims]
        ids = {label: iter(self._new(label, count)) for label, count in Counter(labels).items()}
        return [replace(claim, id=next(ids[label])) for claim, label in zip(claims, labels, strict=True)]

    def _new(self, label: str, count: int) -> list[str]:
        """A label gets a tilde and a count if it was used before, or clashes as `2.1` does with a link of `2`."""
        while True:
            self._labels[label] += 1
            stem = label if self._labels[label] == 1 else f"{label}~{self._labels[label]}"
            ids = [stem] if count == 1 else [f"{stem}.{number}" for number in range(1, count + 1)]
            if self._taken.isdisjoint(ids):
                self._taken.update(ids)
                return ids


def _printable(label: str) -> str:
    return "".join(char if char.isprintable() else "?" for char in label)
