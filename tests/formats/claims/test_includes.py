import pytest

from emproof.formats.claims import read_claims
from emproof.verify import InputError, check

PART = """title = "Areas"
introduction = "Under a parabola."
[[derivation]]
id = "area"
steps = [
  { why = "The curve", premise = "g(x) = x^2" },
  { why = "Its area", result = "G(x) = x^3/3", check = ["diff(G(x), x) = g(x)", "G(0) = 0"] },
]
[[claim]]
id = "curve"
expect = "noted"
uses = ["area"]
defines = ["g"]
[[claim]]
id = "third"
uses = ["area"]
statement = "G(a) = a*g(a)/3"
"""


def read(folder, part=PART, include='["areas.toml"]'):
    (folder / "areas.toml").write_text(part)
    (folder / "book.claims.toml").write_text(f'where = ["a, x: real"]\ninclude = {include}\n')
    return read_claims(folder / "book.claims.toml")


def test_an_included_file_is_a_section(tmp_path):
    book = read(tmp_path)
    assert [(each.key, each.title, each.note) for each in book.sections] == [("areas", "Areas", "Under a parabola.")]
    assert [claim.id for claim in book.select("areas").claims] == ["curve", "third"]
    assert [result.decision.verdict for result in check(book)[0].results] == ["noted", "proved"]


def test_a_wrong_result_fails_the_claim_on_it(tmp_path):
    (audit,) = check(read(tmp_path, PART.replace("/3", "/4")).select("third"))
    assert audit.results[0].decision.verdict == "undecided"
    assert "'Its area' is refuted" in audit.results[0].failure


@pytest.mark.parametrize(
    ("part", "include", "message"),
    [
        (PART, '["gone.toml"]', "book.claims.toml, line 2: there is no file gone.toml"),
        (PART, '["../areas.toml"]', "in this file's folder"),
        (PART, '["areas.toml", "./areas.toml"]', "included twice"),
        (PART.replace("a*g(a)/3", "a*"), '["areas.toml"]', "areas.toml, line 17"),
        (PART.replace("a*g(a)/3", "1/0"), '["areas.toml"]', "areas.toml, line 17"),
        (PART.replace(', check = ["diff(G(x), x) = g(x)", "G(0) = 0"]', ""), '["areas.toml"]', "line 7: result"),
        (PART.replace('["g"]', '["h"]'), '["areas.toml"]', "h has no definition"),
    ],
)
def test_faults_name_their_file_and_line(tmp_path, part, include, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, part, include)
