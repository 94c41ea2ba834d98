"""Root certificates as JSON. Every real number is a string that spells it exactly; `docs/roots.md` has the format."""

import json
import re
from fractions import Fraction
from pathlib import Path
from typing import Any, TypeVar

from emproof.formats.decoding import read_text
from emproof.formats.files import write_text
from emproof.verify.errors import InputError
from emproof.verify.recheck.certificate import Box, Certificate, Disc, RemovablePoint, SphereMode, exact_text

__all__ = ["read_certificate", "write_certificate"]

FORMAT = 1
MAX_CHARACTERS = 50_000_000
MAX_EXPONENT = 300_000
_BINARY = re.compile(r"([-+]?0x[0-9a-f]{1,100000})p([-+]?\d{1,9})", re.IGNORECASE)
_DECIMAL = re.compile(r"[-+]?(?:\d{1,4000}/0*[1-9]\d{0,3999}|(?=\.?\d)\d{0,2000}\.?\d{0,2000}(?:[eE]([-+]?\d{1,9}))?)")
_KINDS = {dict: "an object", list: "a list", str: "a string", int: "a whole number", bool: "true or false"}
Kind = TypeVar("Kind")


def _binary_text(number: Fraction) -> str:
    """As C's %a would, with a whole mantissa: thousands of decimals would be needed for a tiny imaginary part."""
    if number.denominator.bit_count() != 1 or number.denominator < 2**16:
        return exact_text(number)
    return f"{number.numerator:#x}p-{number.denominator.bit_length() - 1}"


def certificate_text(certificate: Certificate) -> str:
    """One line for each piece and each disc."""
    function = certificate.function
    head = {
        "format": FORMAT,
        **({"sphere": function._asdict()} if isinstance(function, SphereMode) else {"expression": function}),
        "box": list(map(exact_text, certificate.box)),
        "count": certificate.count,
        "contour_box": list(map(exact_text, certificate.contour_box)),
    }
    lists: dict[str, list[object]] = {
        "pieces": [[exact_text(part) for point in piece for part in point] for piece in certificate.pieces],
        "discs": [
            {"re": _binary_text(re), "im": _binary_text(im), "radius": _binary_text(radius), "multiplicity": count}
            for re, im, radius, count in certificate.discs
        ],
        "removable": [
            {"re": exact_text(re), "im": exact_text(im), "times_pi": times_pi}
            for re, im, times_pi in certificate.removable
        ],
    }
    fields = [f' "{key}": {json.dumps(value)}' for key, value in head.items()]
    for key, items in lists.items():
        rows = ",".join(f"\n  {json.dumps(item)}" for item in items)
        fields.append(f' "{key}": [{rows}' + ("\n ]" if items else "]"))
    return "{\n" + ",\n".join(fields) + "\n}\n"


def write_certificate(path: Path | str, certificate: Certificate) -> None:
    """Write the certificate, whole or not at all."""
    write_text(Path(path), certificate_text(certificate))


def _as(kind: type[Kind], value: object, place: str) -> Kind:
    if type(value) is not kind:
        raise InputError(f"{place} is missing" if value is None else f"{place} must be {_KINDS[kind]}")
    return value


def _number(value: object, place: str) -> Fraction:
    text = str(value) if type(value) is int else _as(str, value, place).strip()
    match = _BINARY.fullmatch(text) or _DECIMAL.fullmatch(text)
    if not match:
        raise InputError(f"{place} must be a number such as -1.25, 1/3 or 0x5p-70, not {text[:40]!r}")
    exponent = int(match.groups()[-1] or 0)
    if abs(exponent) > MAX_EXPONENT:
        raise InputError(f"{place}: the exponent is past the limit of {MAX_EXPONENT}")
    return int(match[1], 16) * Fraction(2) ** exponent if match.re is _BINARY else Fraction(text)


def _four_numbers(value: object, place: str) -> list[Fraction]:
    if len(items := _as(list, value, place)) != 4:
        raise InputError(f"{place} must hold four numbers")
    return [_number(item, f"{place}[{index}]") for index, item in enumerate(items)]


def _record(value: object, place: str, kinds: dict[str, type]) -> list[Any]:
    fields = _as(dict, value, place)
    return [
        _number(fields.get(key), f"{place}.{key}") if kind is Fraction else _as(kind, fields.get(key), f"{place}.{key}")
        for key, kind in kinds.items()
    ]


def _certificate(fields: dict[str, object]) -> Certificate:
    def items(key: str) -> list[tuple[object, str]]:
        return [(item, f"{key}[{index}]") for index, item in enumerate(_as(list, fields.get(key), key))]

    if (version := _as(int, fields.get("format"), "format")) != FORMAT:
        raise InputError(f"this release reads format {FORMAT}, not {version}")
    if ("sphere" in fields) == ("expression" in fields):
        raise InputError("a certificate holds either an expression or a sphere")
    if "sphere" in fields:
        function: str | SphereMode = SphereMode(
            *_record(fields["sphere"], "sphere", {"eps": str, "order": int, "wave": str})
        )
    else:
        function = _as(str, fields["expression"], "expression")
    place = {"re": Fraction, "im": Fraction}
    return Certificate(
        function,
        Box(*_four_numbers(fields.get("box"), "box")),
        _as(int, fields.get("count"), "count"),
        Box(*_four_numbers(fields.get("contour_box"), "contour_box")),
        tuple(((a, b), (c, d)) for a, b, c, d in (_four_numbers(*item) for item in items("pieces"))),
        tuple(Disc(*_record(*item, {**place, "radius": Fraction, "multiplicity": int})) for item in items("discs")),
        tuple(RemovablePoint(*_record(*item, {**place, "times_pi": bool})) for item in items("removable")),
    )


def _without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
    """A person would read the first of two equal keys, and the checker the last."""
    fields: dict[str, object] = {}
    for key, value in pairs:
        if key in fields:
            raise InputError(f"the key {key!r} appears twice")
        fields[key] = value
    return fields


def read_certificate(path: Path | str) -> Certificate:
    """Read a certificate without judging it. Raises `InputError`, with the place, if the file is not one."""
    text = read_text(Path(path), max_characters=MAX_CHARACTERS)
    try:
        return _certificate(_as(dict, json.loads(text, object_pairs_hook=_without_repeats), "a certificate"))
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: not a JSON certificate: {error.msg}") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except (RecursionError, ValueError):
        raise InputError(f"{path}: nesting or a number is past the limit of the JSON reader") from None
