"""Results of wire antennas as JSON."""

from dataclasses import asdict

import numpy as np

from emproof.numerics.scattering import Analysis, Coupling, LoopResult
from emproof.numerics.wires.near import Survey
from emproof.numerics.wires.near.points import PointFields


def antenna_json(result: Analysis, near: PointFields | None, survey: Survey | None) -> dict[str, object]:
    solution, coupling = result.solution, result.coupling
    record: dict[str, object] = {
        "frequency_mhz": solution.frequency / 1e6,
        "impedance": _complex_json(solution.impedance),
        "impedances": [_complex_json(impedance) for impedance in solution.impedances],
        "gain_dbi": solution.peak.gain_dbi,
        "theta": solution.peak.theta,
        "phi": solution.peak.phi,
        "input_power": solution.input_power,
        "efficiency": solution.efficiency,
        "average_gain": result.average_gain,
        "near": _points_json(near) if near else [],
        "refinement": {
            "elements": [result.coarse.elements, solution.elements],
            "impedance_change": result.impedance_change,
            "gain_change_db": result.gain_change_db,
            "near_change": near.change if near else None,
        },
    }
    if survey:
        record["survey"] = _survey_json(survey)
    if coupling:
        record["impedance_free"] = _complex_json(result.free.impedance)
        record["harmonics"] = _harmonics_json(coupling)
    return record


def loop_json(result: LoopResult) -> dict[str, object]:
    return {
        "frequency_mhz": result.frequency / 1e6,
        "distance": result.distance,
        "impedance": _complex_json(result.impedance),
        "impedance_free": _complex_json(result.impedance_free),
        "harmonics": _harmonics_json(result.coupling),
        "refinement": {"impedance_change": result.impedance_change, "effect_change": result.effect_change},
    }


def _points_json(near: PointFields) -> list[dict[str, object]]:
    """A point inside a wire or below the ground has null for its field."""
    return [
        {"at": point, "h" if magnetic else "e": None if np.isnan(field[0]) else list(map(_complex_json, field))}
        for point, magnetic, field in zip(near.points.tolist(), near.magnetic, near.fields, strict=True)
    ]


def _survey_json(survey: Survey) -> dict[str, object]:
    fields = {exposure.field.lower(): asdict(exposure) for exposure in survey.exposures}
    return {"power": survey.power, "height": survey.height, **fields}


def _harmonics_json(coupling: Coupling) -> dict[str, object]:
    return {"order": coupling.order, "waves": coupling.waves, "truncation": coupling.truncation}


def _complex_json(number: complex) -> dict[str, float]:
    return {"re": float(number.real), "im": float(number.imag)}
