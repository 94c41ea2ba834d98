"""Claims and derivations as records, and the three views of each: derive, decide, and cross-check."""

from emproof.verify.claims.records import Assertion as Assertion
from emproof.verify.claims.records import Claim as Claim
from emproof.verify.claims.records import ClaimSet as ClaimSet
from emproof.verify.claims.records import CrossCheck as CrossCheck
from emproof.verify.claims.records import Derivation as Derivation
from emproof.verify.claims.records import Derive as Derive
from emproof.verify.claims.records import Setting as Setting
from emproof.verify.claims.records import Step as Step
from emproof.verify.claims.results import Audit as Audit
from emproof.verify.claims.results import Audits as Audits
from emproof.verify.claims.results import Result as Result

__all__: list[str] = []
