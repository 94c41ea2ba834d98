"""NEC-2 decks, with the symbols and units of 4nec2."""

from emproof.formats.nec.deck import Deck, Run
from emproof.formats.nec.reader import read_deck

__all__ = ["Deck", "Run", "read_deck"]
