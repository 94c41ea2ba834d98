"""Walks through a document, and turns each display into claims under what is known there."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from hashlib import sha256

from emproof.verify.documents.formulas import Formulas, Occasion, noted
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
_FOR_THE_NEXT = ("given", "skip", "expect refuted")
_WORDS = ("where", "let", "forget", *_FOR_THE_NEXT)
_LABEL = re.compile(r"\\(label|tag)\*?\s*\{([^{}]*)\}")


def claims_of(items: Sequence[Item]) -> tuple[DisplayClaim, ...]:
    """Raises InputError with the place of each comment that is at fault."""
    displays = [item for item in items if isinstance(item, Display)]
    if len(displays) > MAX_DISPLAYS:
        raise InputError(f"{displays[MAX_DISPLAYS].place}: past the limit of {MAX_DISPLAYS} displays")
    tokens, passages = list(map(_tokens, displays)), _passages(items)
    formulas = Formulas(_knowledge(tokens, passages))
    claims: list[DisplayClaim] = []
    faults, modes, seen, count = list[str](), set[str](), Counter[str](), 0
    for item in items:
        if isinstance(item, Comment):
            try:
                modes.update(_obey(item.text, formulas))
            except InputError as error:
                faults.append(f"{item.place}: {error}")
        elif isinstance(item, Display):
            occasion = Occasion(item, passages[count], passages[count + 1], "given" in modes)
            formulas.known.assume_of_new(occasion.before.spans(formulas.known.context))
            found = list(_claims(formulas, occasion, tokens[count], modes))
            claims += formulas.named(_numbered(_expecting(found) if "expect refuted" in modes else found, seen))
            modes, count = set(), count + 1
    if faults:
        raise InputError("\n".join(faults))
    return tuple(claims)


def _tokens(display: Display) -> Tokens | Unreadable:
    try:
        return Unreadable(display.fault) if display.fault else tokenize(display.latex)
    except Unreadable as error:
        return error


def _passages(items: Sequence[Item]) -> list[Passage]:
    """The one before each display, and the one after the last."""
    groups: list[list[Prose]] = [[]]
    for item in items:
        if isinstance(item, Display):
            groups.append([])
        elif isinstance(item, Prose):
            groups[-1].append(item)
    return [Passage().with_prose(group) for group in groups]


def _knowledge(displays: Sequence[Tokens | Unreadable], passages: Sequence[Passage]) -> Knowledge:
    spellings, words = Spellings(), " ".join(passage.text for passage in passages)
    for tokens in displays:
        if not isinstance(tokens, Unreadable):
            for upper in (True, False)[: 1 + has_double_sign(tokens)]:
                spellings.add(with_signs(tokens, upper=upper))
    families = frozenset(family for family in set(FAMILIES.values()) if re.search(family, words, re.IGNORECASE))
    return Knowledge(spellings, families)


def _obey(comment: str, formulas: Formulas) -> Iterator[str]:
    """Yields what applies to the next display. Semicolons part several orders, or several assumptions."""
    word = ""
    for order in filter(None, (" ".join(part.split()) for part in comment.split(";"))):
        first, _, rest = order.partition(" ")
        if order.lower().rstrip(".") in _FOR_THE_NEXT:
            yield order.lower().rstrip(".")
            continue
        word, rest = (first.lower(), rest) if first.lower() in _WORDS or not word else (word, order)
        if word not in _WORDS[:3] or not rest:
            known = "where ASSUMPTION, let NAME = FORMULA, forget NAME, given, skip or expect refuted"
            raise InputError(f"this comment is none of {known}{did_you_mean(first, _WORDS) * (first not in _WORDS)}")
        if word == "forget":
            for name in rest.replace(",", " ").split():
                formulas.forget(formulas.known.forget(name))
        else:
            formulas.known.assume(rest) if word == "where" else formulas.known.let(rest)


def _claims(
    formulas: Formulas, occasion: Occasion, tokens: Tokens | Unreadable, modes: set[str]
) -> Iterator[DisplayClaim]:
    """With the label of its row as the id of each."""
    display = occasion.display
    labels = {kind: text.strip() for kind, text in reversed(_LABEL.findall(display.latex))}
    whole = display.label or labels.get("label") or labels.get("tag", "").strip("$()") or _digest(display.printed)
    try:
        if isinstance(tokens, Unreadable):
            raise tokens
        parts, reason = parts_of(tokens), ""
    except Unreadable as error:
        parts, reason, tokens = [], f"it cannot be read: {error}", ()
    if reason or "skip" in modes:
        yield replace(noted(display, Caveat("a comment skips it" if "skip" in modes else reason)), id=whole)
        return
    has_several = sum(token.text in ("\\label", "\\tag") for token in flattened(tokens)) > 1 and not display.label
    for label, claim in formulas.claims(parts, occasion):
        yield replace(claim, id=label.strip("$()") if has_several and label else whole)


def _digest(text: str) -> str:
    """Unlike a line number, it stays when text is added above, so a baseline holds."""
    return f"eq-{sha256(''.join(text.split()).encode(errors='replace')).hexdigest()[:6]}"


def _expecting(claims: list[DisplayClaim]) -> list[DisplayClaim]:
    """A known misprint is one claim, which is refuted if any link is."""
    if not (said := [claim for claim in claims if claim.statements]):
        return [replace(claim, expected=Verdict.REFUTED, tolerated=frozenset()) for claim in claims]
    whole = replace(
        said[0],
        statements=tuple(assertion for claim in said for assertion in claim.statements),
        reading="; ".join(claim.reading for claim in said),
        expected=Verdict.REFUTED,
        tolerated=frozenset(),
    )
    return [*(claim for claim in claims if not claim.statements), whole]


def _numbered(claims: list[DisplayClaim], seen: Counter[str]) -> list[DisplayClaim]:
    """A label that the document uses twice gets a tilde and a count."""
    totals, numbers, found = Counter(claim.id for claim in claims), Counter[str](), []
    seen.update(label[:_MAX_ID_CHARACTERS] for label in totals)
    for claim in claims:
        numbers[claim.id] += 1
        label = claim.id[:_MAX_ID_CHARACTERS]
        name = "".join(char if char.isprintable() else "?" for char in label) + f"~{seen[label]}" * (seen[label] > 1)
        found.append(replace(claim, id=name + f".{numbers[claim.id]}" * (totals[claim.id] > 1)))
    return found
