"""Editorial slips, with nothing to compute."""

from emproof.verify.claims import remark

CLAIMS = (
    remark("hess.text.ref-eq3", "The far-field formula is cited as eq. 3.", "It is part of eq. 2."),
    remark("hess.text.ref-eq16a", "An eq. 16a is cited twice.", "There is none: eq. 17a is meant first, then eq. 15."),
    remark("hess.text.ref-eq10", "The hyperbolas are cited as eq. 10.", "They are eq. 9; eq. 10 is their asymptote."),
    remark("hess.text.caption-fig9", "Fig. 9 is said to show a 3/2 · λ/2 dipole.", "It shows one of 3λ/2."),
    remark(
        "hess.text.fourth-order",
        "Eq. 24 is said to come from the term of fourth order.",
        "It is the fourth term, which is of third order.",
    ),
    remark("hess.text.exponential", "The fit of eq. 28 is called an exponential function.", "It is a power law."),
)
