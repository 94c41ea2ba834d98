"""How results show in Python and in notebooks."""


class Displayed:
    """A result that prints briefly, and is typeset in Jupyter. A dataclass needs `repr=False` to keep that.

    `render/notebook.py` makes the text. It is loaded on first use, since only a person needs it.
    """

    def __repr__(self) -> str:
        from emproof.render.notebook import brief

        return brief(self)

    def _repr_html_(self) -> str | None:
        from emproof.render.notebook import typeset

        return typeset(self)

    def _repr_pretty_(self, printer: object, _cycle: bool) -> None:
        """Else IPython would print one that is a list item by item."""
        printer.text(repr(self))  # type: ignore[attr-defined]
