import pytest

from emproof.formats.nec import read_deck


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("decks") / "deck.nec"

    def run(text, encoding="utf-8", **options):
        path.write_bytes(text.encode(encoding))
        return read_deck(path, **options)

    return run
