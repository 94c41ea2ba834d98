"""A misprinted definition fails each formula that uses it. This finds the edit of it that mends two of them.

The first of those formulas is reported as refuted, and the later ones point to it and to the definition.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from emproof.verify.algebra.points import generic_points
from emproof.verify.calculus.enclosures import ball_at
from emproof.verify.claims import Assertion
from emproof.verify.claims.records import name_of
from emproof.verify.claims.settings import question, scope_of
from emproof.verify.deadline import Crash, within
from emproof.verify.documents.knowledge import head_text, plain
from emproof.verify.documents.records import Caveat, DisplayClaim
from emproof.verify.documents.review.trials import HOLDING, SAMPLE_BITS, TRIAL_SECONDS, trial_verdict
from emproof.verify.errors import InputError, Unsettled
from emproof.verify.expressions import lower_tree
from emproof.verify.language.definitions import Definition
from emproof.verify.prover.repairs.edits import single_edits

_MAX_PROVED_EDITS = 3
_ROUNDING = 0.05  # a printed number this close, relative to its size, is left to the prover


def shared_misprints(claim: DisplayClaim) -> Iterator[tuple[DisplayClaim, Caveat]]:
    """Earlier claims that hold together with this one once a definition is edited, each with the words for that."""
    try:
        candidates = within(TRIAL_SECONDS, _first_candidates, claim) if claim.first_uses else []
    except (InputError, Unsettled, Crash):
        return
    for name, edited, index in candidates:
        earlier = claim.first_uses[name][index]
        head, body = head_text(name, edited.parameters), plain(edited.body)
        mended = (_with_body(each.statements[0], name, body) for each in (claim, earlier))
        if all(trial_verdict(assertion) in HOLDING for assertion in mended):
            both = f"it fails as {earlier.id} at {earlier.place} does, and both hold with {head} = {body}"
            yield earlier, Caveat(f"{both}: the misprint may be in the definition of {name}")


def _with_body(assertion: Assertion, name: str, body: str) -> Assertion:
    let = tuple((head, body if name_of(head) == name else old) for head, old in assertion.setting.let)
    return replace(assertion, setting=replace(assertion.setting, let=let))


def _first_candidates(claim: DisplayClaim) -> list[tuple[str, Definition, int]]:
    return list(islice(_candidates(claim), _MAX_PROVED_EDITS))


def _candidates(claim: DisplayClaim) -> Iterator[tuple[str, Definition, int]]:
    """A name, its edited definition, and the index of the first use that it mends, as far as a sample point shows.

    An edit must break none of the uses that hold, since those vouch for the definition as it is.
    """
    (assertion,) = claim.statements
    for name, uses in claim.first_uses.items():
        definition = scope_of(assertion.setting).definitions[name]
        earlier = [use.statements[0] for use in uses]
        if any(scope_of(each.setting).definitions.get(name) != definition for each in earlier):
            continue  # a comment has defined it anew
        failing = [index for index, each in enumerate(earlier) if _differs(each, {})]
        holding = [each for index, each in enumerate(earlier) if index not in failing]
        for edit in single_edits(definition.body) if failing else ():
            edited = {name: replace(definition, body=edit.expr)}
            if not any(_differs(each, edited) for each in (assertion, *holding)):
                yield from ((name, edited[name], index) for index in failing if not _differs(earlier[index], edited))


def _differs(assertion: Assertion, definitions: dict[str, Definition]) -> bool:
    """Whether the sides of an equation, with these definitions in place of its own, differ at a sample point."""
    scope, (statement,) = scope_of(assertion.setting), question(assertion).statements
    if statement.relation not in ("=", "~") or statement.clause or scope.assumptions.hypotheses:
        return False
    scope = replace(scope, definitions={**scope.definitions, **definitions})
    (point,) = generic_points(scope.assumptions.domain, 1)
    with suppress(InputError, Unsettled):
        is_rounded = statement.relation == "~"
        gap = statement.left / statement.right - 1 if is_rounded else statement.left - statement.right
        entries = (entry for entry in lower_tree(gap, scope).entries if entry.symbols <= point.keys())
        return any(abs(ball_at(entry, point, SAMPLE_BITS)) > (_ROUNDING if is_rounded else 0) for entry in entries)
    return False
