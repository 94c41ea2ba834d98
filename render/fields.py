"""What all texts and figures of field strengths share."""

FIELD_UNITS = {"E": "V/m", "H": "A/m"}
DISCLAIMER = "This is no legal compliance assessment."
