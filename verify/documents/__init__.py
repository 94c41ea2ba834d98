"""The displayed formulas of a manuscript as claims: what each defines and says, and when a failure is a misprint."""

__all__: list[str] = []
