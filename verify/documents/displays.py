"""From one display to its claims: each of its parts is a chain of relations."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from emproof.verify.documents.chains import Chain, noted_claim, unreadable
from emproof.verify.documents.history import MAX_RETRIES, History
from emproof.verify.documents.prose import Passage
from emproof.verify.documents.records import Caveat, Display, DisplayClaim
from emproof.verify.errors import InputError
from emproof.verify.language.latex.chains import read_conditions, sides_of
from emproof.verify.language.latex.context import Remarks
from emproof.verify.language.latex.displays import Part, has_double_sign, states, with_signs
from emproof.verify.language.latex.numbers import is_unit, unit_text
from emproof.verify.language.latex.tokens import Tokens, Unreadable


def display_claims(
    display: Display, parts: Sequence[Part], before: Passage, after: Passage, history: History, *, is_given: bool
) -> Iterator[tuple[str, DisplayClaim]]:
    """Each claim with the label of its row. The parts after a "where" come first, since they define names."""
    in_prose = [*history.add_prose(before), *list(after.relations(history.known.context))[:MAX_RETRIES]]
    shared = Chain(history, display, before, is_given, in_prose)
    relations = [part for part in parts if states(part.tokens)]
    if not relations:
        yield "", noted_claim(display, Caveat("it states no relation"))
    if any(not states(part.tokens) and not _is_unit_note(part.tokens) for part in parts):
        shared = shared.doubting("a part of its display is no relation, and may qualify it")
    for part in sorted(relations, key=lambda part: not part.explains):
        chain = shared.doubting("it is one step of an implication or one alternative") if part.is_implied else shared
        try:
            yield from ((part.label_at(place), claim) for place, claim in _part_claims(part, chain))
        except (InputError, RecursionError) as error:
            yield part.label_at(part.tokens[0].place), noted_claim(display, unreadable(error))


def _part_claims(part: Part, chain: Chain) -> Iterator[tuple[int, DisplayClaim]]:
    """A part with a double sign is read twice, with its upper and with its lower signs."""
    try:
        chain = replace(chain, conditions=read_conditions(part.conditions, chain.known.context, Remarks()))
    except InputError:
        chain = chain.doubting("the condition beside it cannot be read")
    is_double = [has_double_sign(side) for side in sides_of(part.tokens)[0]]
    if any(is_double) and not all(is_double):
        chain = chain.doubting("its double sign may mean that one of the two holds")
    may_define = not chain.is_given and (is_double[0] or not any(is_double))
    for upper in (True, False) if any(is_double) else (True,):
        sides, relations = sides_of(with_signs(part.tokens, upper=upper))
        if not relations or not all(sides):
            raise Unreadable("it is no equation or inequality with two sides")
        yield from chain.claims(sides, relations, may_define)


def _is_unit_note(tokens: Tokens) -> bool:
    """Such as `[\\Omega]` at the end of a line."""
    return is_unit(unit_text([token for token in tokens if token.text not in ("(", ")", "[", "]")]))
