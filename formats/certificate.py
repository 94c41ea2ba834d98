"""Root certificates as JSON. Every real number is a string that spells it exactly; `docs/roots.md` has the format."""

import json
import re
from fractions import Fraction
from pathlib import Path
from typing import Any, TypeVar

from emproof.formats.decoding import read_text
from emproof.formats.files import write_text
from emproof.verify.errors import InputError
from emproof.verify.recheck.certificate import (
    Box,
    Branch,
    Certificate,
    Disc,
    LeftOut,
    RemovablePoint,
    SphereMode,
    Tile,
    exact_text,
)

__all__ = ["read_certificate", "write_certificate"]

FORMAT = 2
MAX_CHARACTERS = 50_000_000
MAX_EXPONENT = 300_000
MAX_FACTORS = 100_000
_BINARY = re.compile(r"([-+]?0x[0-9a-f]{1,100000})p([-+]?\d{1,9})", re.IGNORECASE)
_DECIMAL = re.compile(r"[-+]?(?:\d{1,4000}/0*[1-9]\d{0,3999}|(?=\.?\d)\d{0,2000}\.?\d{0,2000}(?:[eE]([-+]?\d{1,9}))?)")
_KINDS = {dict: "an object", list: "a list", str: "a string", int: "a whole number", bool: "true or false"}
_SQUARE: dict[str, type] = {"re": Fraction, "im": Fraction, "radius": Fraction}
_NEW_IN_FORMAT_2: dict[str, object] = {
    "let": {},
    "sheet": [],
    "logarithms_cancelled": False,
    "factors": None,
    "poles": [],
    "left_out": [],
    "tiles": [],
}
Kind = TypeVar("Kind")


def _binary_text(number: Fraction) -> str:
    """A long binary fraction as C's %a with a whole mantissa, since it could need thousands of decimals."""
    if number.denominator.bit_count() != 1 or number.denominator < 2**16:
        return exact_text(number)
    return f"{number.numerator:#x}p-{number.denominator.bit_length() - 1}"


def _box_json(box: Box) -> list[str]:
    return list(map(exact_text, box))


def _place_json(place: Disc | LeftOut) -> dict[str, object]:
    return place._asdict() | {key: _binary_text(getattr(place, key)) for key in _SQUARE}


def _tile_json(factor: int, tile: Tile) -> dict[str, object]:
    branches = [
        {"sides": sides, "contour": _box_json(contour), "discs": list(map(_place_json, discs))}
        for sides, contour, discs in tile.branches
    ]
    return {"factor": factor, "box": _box_json(tile.box), "branches": branches}


def _certificate_text(certificate: Certificate) -> str:
    """The JSON text, with one line for each piece, each disc and each tile."""
    function, factors = certificate.function, certificate.factors
    head = {
        "format": FORMAT,
        **({"sphere": function._asdict()} if isinstance(function, SphereMode) else {"expression": function}),
        "let": dict(certificate.let),
        "sheet": certificate.sheet,
        "box": _box_json(certificate.box),
        "count": certificate.count,
        "contour_box": _box_json(certificate.contour_box),
        "logarithms_cancelled": certificate.logarithms_cancelled,
        "factors": None if factors is None else len(factors),
    }
    lists: dict[str, list[object]] = {
        "pieces": [[exact_text(part) for point in piece for part in point] for piece in certificate.pieces],
        **{key: list(map(_place_json, getattr(certificate, key))) for key in ("discs", "poles", "left_out")},
        "removable": [
            {"re": exact_text(re), "im": exact_text(im), "times_pi": times_pi}
            for re, im, times_pi in certificate.removable
        ],
        "tiles": [_tile_json(index, tile) for index, tiles in enumerate(factors or ()) for tile in tiles],
    }
    fields = [f' "{key}": {json.dumps(value)}' for key, value in head.items()]
    for key, items in lists.items():
        rows = ",".join(f"\n  {json.dumps(item)}" for item in items)
        fields.append(f' "{key}": [{rows}' + ("\n ]" if items else "]"))
    return "{\n" + ",\n".join(fields) + "\n}\n"


def write_certificate(path: Path | str, certificate: Certificate) -> None:
    """Write the certificate, whole or not at all."""
    write_text(Path(path), _certificate_text(certificate))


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
    """The values of an object's keys, in the order of `kinds`, each checked to be of its kind."""
    fields = _as(dict, value, place)
    return [
        _number(fields.get(key), f"{place}.{key}") if kind is Fraction else _as(kind, fields.get(key), f"{place}.{key}")
        for key, kind in kinds.items()
    ]


def _items(value: object, place: str) -> list[tuple[object, str]]:
    return [(item, f"{place}[{index}]") for index, item in enumerate(_as(list, value, place))]


def _discs(value: object, place: str) -> tuple[Disc, ...]:
    return tuple(Disc(*_record(*item, {**_SQUARE, "multiplicity": int})) for item in _items(value, place))


def _whole_numbers(value: object, place: str) -> tuple[int, ...]:
    return tuple(_as(int, *item) for item in _items(value, place))


def _branch(value: object, place: str) -> Branch:
    sides, contour, discs = _record(value, place, {"sides": list, "contour": list, "discs": list})
    box = Box(*_four_numbers(contour, f"{place}.contour"))
    return Branch(_whole_numbers(sides, f"{place}.sides"), box, _discs(discs, f"{place}.discs"))


def _factors(fields: dict[str, object]) -> tuple[tuple[Tile, ...], ...] | None:
    tiles = _items(fields.get("tiles"), "tiles")
    count = 0 if fields.get("factors") is None else _as(int, fields["factors"], "factors")
    if not 0 <= count <= MAX_FACTORS:
        raise InputError(f"factors must be from 0 to the limit of {MAX_FACTORS}")
    factors: list[list[Tile]] = [[] for _ in range(count)]
    for item, place in tiles:
        index, box, branches = _record(item, place, {"factor": int, "box": list, "branches": list})
        if not 0 <= index < count:
            raise InputError(f"{place}.factor: there is no factor {index}")
        own = tuple(_branch(*branch) for branch in _items(branches, f"{place}.branches"))
        factors[index].append(Tile(Box(*_four_numbers(box, f"{place}.box")), own))
    return None if fields.get("factors") is None else tuple(map(tuple, factors))


def _certificate(fields: dict[str, object]) -> Certificate:
    def items(key: str) -> list[tuple[object, str]]:
        return _items(fields.get(key), key)

    if (version := _as(int, fields.get("format"), "format")) not in (1, FORMAT):
        raise InputError(f"this release reads formats 1 and {FORMAT}, not {version}")
    if version == 1:
        fields = fields | _NEW_IN_FORMAT_2
    if ("sphere" in fields) == ("expression" in fields):
        raise InputError("a certificate holds either an expression or a sphere")
    function: str | SphereMode
    if "sphere" in fields:
        function = SphereMode(*_record(fields["sphere"], "sphere", {"eps": str, "order": int, "wave": str}))
    else:
        function = _as(str, fields["expression"], "expression")
    point = {"re": Fraction, "im": Fraction, "times_pi": bool}
    return Certificate(
        function,
        box=Box(*_four_numbers(fields.get("box"), "box")),
        count=_as(int, fields.get("count"), "count"),
        contour_box=Box(*_four_numbers(fields.get("contour_box"), "contour_box")),
        pieces=tuple(((a, b), (c, d)) for a, b, c, d in (_four_numbers(*item) for item in items("pieces"))),
        discs=_discs(fields.get("discs"), "discs"),
        removable=tuple(RemovablePoint(*_record(*item, point)) for item in items("removable")),
        poles=_discs(fields.get("poles"), "poles"),
        left_out=tuple(LeftOut(*_record(*item, {**_SQUARE, "reason": str})) for item in items("left_out")),
        let=tuple((head, _as(str, text, f"let.{head}")) for head, text in _as(dict, fields.get("let"), "let").items()),
        sheet=_whole_numbers(fields.get("sheet"), "sheet"),
        logarithms_cancelled=_as(bool, fields.get("logarithms_cancelled"), "logarithms_cancelled"),
        factors=_factors(fields),
    )


def _without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
    """Refuse a repeated key: a person would read the first of the two, and the checker the last."""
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
