"""What a claim is, and how it is decided.

The names below load on first use, so that importing this package costs neither flint nor sympy.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from emproof.verify.accuracy import Accuracy, assert_accurate
    from emproof.verify.assertions import assert_encloses, assert_proved
    from emproof.verify.checking import check
    from emproof.verify.claims import Audit, Audits, ClaimSet, Result
    from emproof.verify.claims.closed_forms import Derived, derive
    from emproof.verify.errors import InputError, Unsettled
    from emproof.verify.nearfield import near_field
    from emproof.verify.roots import certify_roots, sphere_resonances
    from emproof.verify.statements import prove
    from emproof.verify.values import Enclosure, enclose
    from emproof.verify.verdict import Decision, Verdict

__all__ = [
    "Accuracy",
    "Audit",
    "Audits",
    "ClaimSet",
    "Decision",
    "Derived",
    "Enclosure",
    "InputError",
    "Result",
    "Unsettled",
    "Verdict",
    "assert_accurate",
    "assert_encloses",
    "assert_proved",
    "certify_roots",
    "check",
    "derive",
    "enclose",
    "near_field",
    "prove",
    "sphere_resonances",
]

_HOMES = {
    "Accuracy": "accuracy",
    "Audit": "claims",
    "Audits": "claims",
    "ClaimSet": "claims",
    "Decision": "verdict",
    "Derived": "claims.closed_forms",
    "Enclosure": "values",
    "InputError": "errors",
    "Result": "claims",
    "Unsettled": "errors",
    "Verdict": "verdict",
    "assert_accurate": "accuracy",
    "assert_encloses": "assertions",
    "assert_proved": "assertions",
    "certify_roots": "roots",
    "check": "checking",
    "derive": "claims.closed_forms",
    "enclose": "values",
    "near_field": "nearfield",
    "prove": "statements",
    "sphere_resonances": "roots",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
