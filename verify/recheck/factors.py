"""The zeros of one factor of a function: in a contour, and in tiles across its cuts."""

from collections.abc import Iterable, Iterator, Sequence

from emproof.verify.language.tree import Expr
from emproof.verify.recheck.arithmetic.models import exact, precision
from emproof.verify.recheck.arithmetic.taylor import Evaluator
from emproof.verify.recheck.certificate import Box, Branch, Certificate, Disc, Point, RemovablePoint, Tile
from emproof.verify.recheck.clusters import FactorZero, is_left_out, meeting_pair
from emproof.verify.recheck.proofs import (
    Invalid,
    bits_below,
    edges_of,
    holds_its_zeros,
    is_free_of_zeros,
    model_on,
    place_text,
    require,
    winding_number,
)
from emproof.verify.recheck.rewriting import checked_order, require_equal, values_in
from emproof.verify.recheck.symbolic.cuts import Continuation, continuation, cut_operands
from emproof.verify.recheck.symbolic.form import Factor, powers_of, quotients
from emproof.verify.recheck.symbolic.symmetry import has_conjugate_zeros, phase


def disc_name(disc: Disc) -> str:
    return f"the disc at {place_text(disc.re, disc.im)}"


def check_discs(discs: Sequence[Disc], contour: Box) -> None:
    """Check that the discs are disjoint and lie inside the contour."""
    for disc in discs:
        require(disc.radius > 0 and disc.multiplicity > 0, f"{disc_name(disc)} is empty")
        require(contour.holds(disc), f"{disc_name(disc)} is not within the contour")
    if pair := meeting_pair(discs):
        raise Invalid(f"{disc_name(discs[pair[0]])} meets another")


def _points_within(points: Iterable[RemovablePoint], box: Box) -> Iterator[RemovablePoint]:
    for point in points:
        with precision(512, 1):
            z = Evaluator().constant(point.as_expression())
            signs = (z - exact(box.re_min, box.im_min)).signs() + (exact(box.re_max, box.im_max) - z).signs()
        if min(signs) > 0:
            yield point


def _check_analytic(function: Expr, contour: Box, removable: Iterable[RemovablePoint]) -> Evaluator:
    """Check that each zero of a denominator is a listed point, at which its numerator vanishes as often.

    Cuts need no test here: they run to infinity, so an operand that meets one in the box meets it on the contour.
    """
    cancellations: dict[Expr, list[tuple[Expr, int]]] = {}
    evaluator, points = Evaluator(cancellations), list(_points_within(removable, contour))
    for quotient in quotients(function):
        top, bottom = quotient.args
        for factor in powers_of(bottom):
            listed = sum(checked_order(evaluator, factor, point) for point in points)
            require(winding_number(evaluator, factor, edges_of(contour)) == listed, "a denominator vanishes in the box")
        shared = [(point, order) for point in points if (order := checked_order(evaluator, bottom, point))]
        require(all(checked_order(evaluator, top, point) >= order for point, order in shared), "a pole lies in the box")
        cancellations[quotient] = [(point.as_expression(), order) for point, order in shared]
    return evaluator


def check_contour(
    function: Expr,
    contour: Box,
    pieces: Iterable[tuple[Point, Point]],
    discs: Sequence[Disc],
    removable: Iterable[RemovablePoint],
) -> Evaluator:
    """Check that the function is analytic within the contour, and that the discs hold all its zeros there.

    Returns an evaluator that knows where its quotients cancel.
    """
    evaluator = _check_analytic(function, contour, removable)
    room = max(contour.re_max - contour.re_min, contour.im_max - contour.im_min)
    for disc in discs:
        proved = holds_its_zeros(evaluator, function, disc, room)
        require(proved, f"{disc_name(disc)} fails the test for {disc.multiplicity} zeros")
    turns, total = winding_number(evaluator, function, pieces), sum(disc.multiplicity for disc in discs)
    require(turns == total, f"the contour holds {turns} zeros, and the discs {total}")
    return evaluator


def _is_complete(choices: list[tuple[int, ...]]) -> bool:
    """Whether the choices of sides cover all cases: each operand in turn has the side 0, or both 1 and -1."""
    if not all(choices):
        return choices == [()]
    firsts = {sides[0] for sides in choices}
    rests = ([sides[1:] for sides in choices if sides[0] == first] for first in firsts)
    return firsts in ({0}, {1, -1}) and all(map(_is_complete, rests))


def _is_on_its_sides(evaluator: Evaluator, disc: Disc, continued: Continuation, sides: tuple[int, ...]) -> bool:
    """Whether the continuation is the function itself at these zeros. On a cut, that is the one from above."""
    lone_on_axis = disc.im == 0 and disc.multiplicity == 1 and any(sides) and has_conjugate_zeros(continued.function)
    agreements = []  # 1 where an operand is on the side named, -1 where it is on the other, and 0 if neither is shown
    for operand, side in zip(continued.operands, sides, strict=True):
        if side and lone_on_axis and (found := phase(operand)) and found.quarters % 2 == 0:
            agreements.append(side)
        elif side:
            model = model_on(evaluator, operand, disc, bits_below(disc.radius, disc.re, disc.im) + 128, 3)
            agreements.append(side * model.signs()[1] if model else 0)
    require(-1 in agreements or 0 not in agreements, f"{disc_name(disc)} meets a cut")
    return -1 not in agreements


def _check_continuation(function: Expr, continued: Continuation, branch: Branch) -> None:
    """Test that a continuation equals the function at sample points that lie on its sides of the cuts."""
    moved = [(operand, side) for operand, side in zip(continued.operands, branch.sides, strict=True) if side]
    for own, principal, *operands in values_in(branch.contour, continued.function, function, *(o for o, _ in moved)):
        if all(value.signs()[1] == side for value, (_, side) in zip(operands, moved, strict=True)):
            require_equal(own, principal)


def _zeros_in_tile(factor: Factor, tile: Tile, certificate: Certificate) -> Iterator[FactorZero]:
    function, name = factor.function, f"the tile at {place_text(tile.box.re_min, tile.box.im_min)}"
    if not tile.branches:
        free = is_left_out(tile.box, certificate.left_out) or is_free_of_zeros(Evaluator(), function, tile.box)
        require(free, f"{name} is neither shown free of zeros nor left out")
        return
    choices, operands = [branch.sides for branch in tile.branches], len(cut_operands(function))
    require(all(len(sides) == operands for sides in choices) and _is_complete(choices), f"{name} lacks a side of a cut")
    for branch in tile.branches:
        require(branch.contour.contains(tile.box), f"{name} reaches past its contour")
        continued = continuation(function, branch.sides)
        if any(branch.sides):
            _check_continuation(function, continued, branch)
        check_discs(branch.discs, branch.contour)
        pieces = edges_of(branch.contour)
        evaluator = check_contour(continued.function, branch.contour, pieces, branch.discs, certificate.removable)
        for disc in branch.discs:
            wanted = tile.box.meets(disc.square) and certificate.box.meets(disc.square)
            if wanted and _is_on_its_sides(evaluator, disc, continued, branch.sides):
                yield FactorZero(disc, continued.function, factor.exponent)


def zeros_of(factor: Factor, tiles: Sequence[Tile], certificate: Certificate) -> list[FactorZero]:
    """All zeros of a factor in the certificate's box, but for those in the squares that it leaves out."""
    uncovered = [certificate.box]
    for tile in tiles:
        require(tile.box.has_area, "a tile is empty")
        uncovered = [rest for part in uncovered for rest in part.without(tile.box)]
    require(not uncovered, "the tiles do not cover the box")
    zeros = [zero for tile in tiles for zero in _zeros_in_tile(factor, tile, certificate)]
    if pair := meeting_pair([zero.disc for zero in zeros]):
        raise Invalid(f"{disc_name(zeros[pair[0]].disc)} is counted twice")
    return zeros
