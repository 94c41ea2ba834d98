"""Certified roots and resonances as text and as JSON."""

from collections.abc import Sequence
from fractions import Fraction
from math import log10

from flint import arb

from emproof.render.terminal import console, table
from emproof.verify.balls.decimals import ball_json, ball_text
from emproof.verify.recheck.certificate import Box, SphereMode, exact_text
from emproof.verify.roots import Root, Roots, frequency, quality_factor

__all__: list[str] = []


def _ball(ball: arb, digits: int) -> dict[str, str]:
    """With every digit that is certain, since rounding could make the enclosures of close roots overlap."""
    certain = int(ball.rel_accuracy_bits() * log10(2)) if ball != 0 and not ball.is_exact() else 0
    return ball_json(ball, max(digits, certain))


def _root_json(root: Root, digits: int) -> dict[str, object]:
    return {"re": _ball(root.re, digits), "im": _ball(root.im, digits), "multiplicity": root.multiplicity}


def _sphere(result: Roots) -> SphereMode:
    assert isinstance(result.certificate.function, SphereMode)
    return result.certificate.function


def roots_json(result: Roots, digits: int) -> dict[str, object]:
    return {"count": result.count, "roots": [_root_json(root, digits) for root in result.roots]}


def resonances_json(results: Sequence[Roots], digits: int, radius: Fraction | None) -> dict[str, object]:
    roots = [
        _root_json(root, digits)
        | {"order": _sphere(result).order, "wave": _sphere(result).wave, "q": ball_json(quality_factor(root), digits)}
        | ({"frequency_hz": ball_json(frequency(root, radius), digits)} if radius else {})
        for result in results
        for root in result.roots
    ]
    return {"count": sum(result.count for result in results), "roots": roots}


def _summary(count: int, noun: str, box: Box) -> str:
    left, right, bottom, top = map(exact_text, box)
    number = f"Exactly {count} {noun}{'s' * (count != 1)}" if count else f"No {noun}s"
    return f"{number} in {left} ≤ Re ≤ {right}, {bottom} ≤ Im ≤ {top} (proved)"


def _print(summary: str, headers: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    screen = console()
    screen.print(summary, soft_wrap=True)
    if rows:
        screen.print(table(headers, rows))


def _parts(root: Root, digits: int) -> list[str]:
    return [ball_text(root.re, digits), ball_text(root.im, digits)]


def print_roots(result: Roots, digits: int) -> None:
    rows = [[*_parts(root, digits), str(root.multiplicity)] for root in result.roots]
    _print(_summary(result.count, "zero", result.certificate.box), ["Re", "Im", "multiplicity"], rows)


def print_resonances(results: Sequence[Roots], digits: int, radius: Fraction | None) -> None:
    repeated = any(root.multiplicity > 1 for result in results for root in result.roots)
    headers = ["wave", "n", "Re x", "Im x", "Q", *["frequency (Hz)"] * bool(radius), *["multiplicity"] * repeated]
    rows = [
        [
            _sphere(result).wave,
            str(_sphere(result).order),
            *_parts(root, digits),
            ball_text(quality_factor(root), digits),
            *([ball_text(frequency(root, radius), digits)] if radius else []),
            *[str(root.multiplicity)] * repeated,
        ]
        for result in results
        for root in result.roots
    ]
    _print(_summary(sum(result.count for result in results), "resonance", results[0].certificate.box), headers, rows)
