"""Certified roots and resonances as text and as JSON."""

import csv
import io
from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from math import log10

from flint import arb, ctx

from emproof.render.terminal import console, table
from emproof.verify.balls.decimals import ball_json, ball_text
from emproof.verify.balls.evaluate import rational_ball
from emproof.verify.recheck.certificate import ZERO_OVER_ZERO, Box, Disc, LeftOut, exact_text
from emproof.verify.roots import Pole, Root, Roots, frequency, quality_factor
from emproof.verify.roots.geometry import bits_for
from emproof.verify.roots.sweep import SweepPoint
from emproof.verify.wording import counted

_LONGEST_EDGE = 24  # characters; one that stands for an irrational number has more


def _part_json(ball: arb, digits: int) -> dict[str, str]:
    """A ball with every digit that is certain, since rounding could make the enclosures of close roots overlap."""
    certain = int(ball.rel_accuracy_bits() * log10(2)) if ball != 0 and not ball.is_exact() else 0
    return ball_json(ball, max(digits, certain))


def _root_json(root: Root, digits: int) -> dict[str, object]:
    return {"re": _part_json(root.re, digits), "im": _part_json(root.im, digits), "multiplicity": root.multiplicity}


def _left_out_json(place: LeftOut) -> dict[str, object]:
    with ctx.workprec(bits_for(Disc(*place[:3], 0))):
        re, im = (ball_json(arb(rational_ball(part), rational_ball(place.radius)), 50) for part in place[:2])
    return {"re": re, "im": im, "radius": _radius_text(place), "reason": place.reason}


def roots_json(result: Roots, digits: int) -> dict[str, object]:
    fields: dict[str, object] = {
        "count": result.count,
        "roots": [_root_json(root, digits) for root in result.roots],
        "poles": [
            {"re": _part_json(p.re, digits), "im": _part_json(p.im, digits), "order": p.order} for p in result.poles
        ],
        "left_out": list(map(_left_out_json, result.left_out)),
    }
    improper = [{"sheet": label, **roots_json(other, digits)} for label, other in result.improper.items()]
    return fields | ({"improper": improper} if improper else {})


def sweep_json(name: str, points: Sequence[SweepPoint], digits: int) -> dict[str, object]:
    rows = [
        {"value": point.number, **(roots_json(point.roots, digits) if point.roots else {"reason": point.reason})}
        for point in points
    ]
    return {"parameter": name, "points": rows}


def _sweep_rows(sheet: str, result: Roots, digits: int) -> Iterator[list[str]]:
    def row(kind: str, place: Root | Pole, order: int) -> list[str]:
        re, im = (ball_json(part, digits) for part in (place.re, place.im))
        return [sheet, kind, re["mid"], im["mid"], re["rad"], im["rad"], str(order), ""]

    yield from (row("zero", root, root.multiplicity) for root in result.roots)
    if not result.roots:
        yield [sheet, "no zero", *[""] * 6]
    yield from (row("pole", pole, pole.order) for pole in result.poles)
    for place in result.left_out:
        yield [
            sheet,
            "left out",
            *(repr(float(part)) for part in place[:2]),
            *[_radius_text(place)] * 2,
            "",
            place.reason,
        ]


def sweep_csv(name: str, points: Sequence[SweepPoint], digits: int) -> str:
    """A row for each zero, pole and square left out. No cell starts with a user's formula."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow([name, "sheet", "kind", "re", "im", "re_radius", "im_radius", "order", "note"])
    for point in points:
        if point.roots is None:
            writer.writerow([point.number, "", "refused", *[""] * 5, f"refused: {point.reason}"])
            continue
        sheets = {"principal": point.roots} | {f"with {label}": other for label, other in point.roots.improper.items()}
        for sheet, result in sheets.items():
            writer.writerows([point.number, *row] for row in _sweep_rows(sheet, result, digits))
    return text.getvalue()


def resonances_json(
    modes: Sequence[tuple[str, int]], results: Sequence[Roots], digits: int, radius: Fraction | None
) -> dict[str, object]:
    roots = [
        _root_json(root, digits)
        | {"order": order, "wave": wave, "q": ball_json(quality_factor(root), digits)}
        | ({"frequency_hz": ball_json(frequency(root, radius), digits)} if radius else {})
        for (wave, order), result in zip(modes, results, strict=True)
        for root in result.roots
    ]
    return {"count": sum(result.count for result in results), "roots": roots, "poles": []}


def _radius_text(place: LeftOut) -> str:
    return ball_json(arb(0, rational_ball(place.radius)))["rad"]


def _edge_text(edge: Fraction) -> str:
    text = exact_text(edge)
    return text if len(text) <= _LONGEST_EDGE else f"{Decimal(edge.numerator) / edge.denominator:.15g}…"


def _summary(count: int, noun: str, box: Box) -> str:
    left, right, bottom, top = map(_edge_text, box)
    number = f"Exactly {counted(count, noun)}" if count else f"No {noun}s"
    return f"{number} in {left} ≤ Re ≤ {right}, {bottom} ≤ Im ≤ {top} (proved)"


def _print(summary: str, headers: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    screen = console()
    screen.print(summary, soft_wrap=True)
    if rows:
        screen.print(table(headers, rows))


def _parts(root: Root | Pole, digits: int) -> list[str]:
    return [ball_text(root.re, digits), ball_text(root.im, digits)]


def left_out_text(place: LeftOut) -> str:
    re, im = (float(part) if abs(part) > place.radius else 0.0 for part in place[:2])
    where = f"{re:.12g}" + (f" {'-' if im < 0 else '+'} {abs(im):.12g}j" if im else "")
    if place.reason == ZERO_OVER_ZERO:
        return f"Left out: within {_radius_text(place)} of the 0/0 at {where}, a zero and a pole could hide each other"
    return f"Left out: all within {_radius_text(place)} of the {place.reason} at {where}"


def _print_sheet(summary: str, result: Roots, digits: int) -> None:
    _print(summary, ["Re", "Im", "multiplicity"], [[*_parts(r, digits), str(r.multiplicity)] for r in result.roots])
    if result.poles:
        rows = [[*_parts(pole, digits), str(pole.order)] for pole in result.poles]
        _print(f"\nand {counted(len(rows), 'pole')}", ["Re", "Im", "order"], rows)
    for place in result.left_out:
        console().print(left_out_text(place), soft_wrap=True)


def print_roots(result: Roots, digits: int) -> None:
    _print_sheet(_summary(result.count, "zero", result.certificate.box), result, digits)
    for label, other in result.improper.items():
        zeros = counted(other.count, "zero") if other.count else "no zeros"
        _print_sheet(f"\nImproper, with {label}: {zeros}", other, digits)


def print_resonances(
    modes: Sequence[tuple[str, int]], results: Sequence[Roots], digits: int, radius: Fraction | None
) -> None:
    repeated = any(root.multiplicity > 1 for result in results for root in result.roots)
    headers = ["wave", "n", "Re x", "Im x", "Q", *["frequency (Hz)"] * bool(radius), *["multiplicity"] * repeated]
    rows = [
        [
            wave,
            str(order),
            *_parts(root, digits),
            ball_text(quality_factor(root), digits),
            *([ball_text(frequency(root, radius), digits)] if radius else []),
            *[str(root.multiplicity)] * repeated,
        ]
        for (wave, order), result in zip(modes, results, strict=True)
        for root in result.roots
    ]
    _print(_summary(sum(result.count for result in results), "resonance", results[0].certificate.box), headers, rows)
