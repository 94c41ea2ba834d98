import json
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from emproof.formats.claims import read_claims
from emproof.verify import InputError, check

FROZEN = Path(__file__).parents[1] / "frozen" / "format1.claims.toml"
CLAIM = '[[claim]]\nid = "a"\nstatement = "x = x"\n'


def read(folder, text, encoding="utf-8"):
    (path := folder / "notes.claims.toml").write_bytes(text.encode(encoding))
    return read_claims(path)


def test_format_1_opens_whole():
    subject = read_claims(FROZEN)
    assert (subject.name, subject.title, subject.source) == ("format1", "Every key of format 1", "a notebook")
    assert subject.conventions == (("x", "a length"),)
    modulus, root, remark = check(subject)[0].results
    assert [each.decision.verdict for each in (modulus, root, remark)] == ["proved", "refuted", "noted"]
    assert not any(each.failure for each in (modulus, root, remark))
    assert (root.corrected, root.correction.verdict, root.claim.source) == ("sqrt(x^2) = abs(x)", "proved", "eq. 7")
    assert modulus.claim.note == "The phase drops out."


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_as_people_save_it(tmp_path, encoding):
    text = (
        'Title = "Größe"\r\n\r\n[[Claim]]\r\nID = 7\r\nStatement = " x = 1 "\r\nwhere = "x: real"\r\nexpect = "Refuted"'
    )
    subject = read(tmp_path, text, encoding)
    (claim,) = subject.claims
    assert (subject.title, claim.id, claim.printed, claim.expected) == ("Größe", "7", "x = 1", "refuted")


def test_a_claims_assumption_replaces_the_files_in_any_spelling(tmp_path):
    text = 'where = ["θ, y: positive"]\n[[claim]]\nid = "a"\nstatement = "abs(θ*y) = θ*y"\nwhere = ["theta: real"]'
    (result,) = check(read(tmp_path, text))[0].results
    assert result.decision.witness["theta"].startswith("-")
    assert result.decision.assumed_complex == ()


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("", 1, "no claims"),
        ("format = 1\nclaim = []", 2, "no claims"),
        ("\nformat = 3\nnovelty = 1", 2, "reads formats 1 and 2, not 3"),
        ("\ntitel = 'x'\n" + CLAIM, 2, "did you mean title"),
        ("\n[[claims]]\nid = 'a'", 2, "did you mean claim"),
        ("\n[claim]\nid = 'a'", 2, "double brackets"),
        (CLAIM + "expcet = 'proved'", 4, "did you mean expect"),
        (CLAIM + "expect = 'provd'", 4, "did you mean proved"),
        (CLAIM + "expect = 'noted'", 3, "never just noted"),
        (CLAIM + "title = 'late'", 4, "belongs above"),
        (CLAIM + "Id = 'b'", 2, "given twice"),
        (CLAIM + "correction = 'x = x'", 4, "refuted"),
        (CLAIM + "where = ['x: postive']", 4, "postive"),
        (CLAIM + "where = [['x: real']]", 4, "must be text"),
        (CLAIM + 'note = "\\beta"', 4, "single quotes"),
        (CLAIM + "note = “curly”", 4, "straight"),
        (CLAIM + "note\u00a0= 'a'", 4, "no-break space"),
        (f"```toml\n{CLAIM}```", 1, "fence of Markdown"),
        (CLAIM + 'note = "open', 4, "not TOML"),
        (CLAIM + CLAIM, 5, "duplicate id a, which line 2"),
        (CLAIM + "note = '''\n[[claim]]\nid = 1\n'''\n[[claim]]\nid = 'b'", 8, "no statement"),
        (CLAIM + "[[claim]]\nstatement = 'x = x'", 4, "no id"),
        (CLAIM + "[[claim]]\nid = 'b'\nstatement = 'sin(x = 1'", 6, "bracket is still open"),
        (CLAIM + "[[claim]]\nid = 'b'\nstatement = '1/0 = 1'", 6, "divides by zero"),
        (CLAIM + "[[claim]]\nid = 'b'\nstatement = 'pi ~ y'", 6, "printed decimal"),
        ("[definitions]\na = '1'\nb = 'sine(1)'\n" + CLAIM, 3, "unknown function sine"),
        ("[definitions]\nf(x) = 'x'\n" + CLAIM, 2, "goes in quotes"),
        ("[definitions]\nwhere = ['x: real']\n" + CLAIM, 2, "belongs above"),
        ("[definitions]\nx = 'y'\ny = 'x'\n" + CLAIM, 6, "circle"),
        ("where = 'x: real'\n[definitions]\nx = '1'\n" + CLAIM, 1, "both a definition and an assumption"),
    ],
)
def test_refusals_name_file_line_and_cause(tmp_path, text, line, cause):
    with pytest.raises(InputError, match=rf"notes\.claims\.toml, line {line}: .*{cause}"):
        read(tmp_path, text)


@pytest.mark.parametrize("value", ["[" * 5000 + "]" * 5000, "9" * 5000])
def test_values_past_a_limit(tmp_path, value):
    with pytest.raises(InputError, match="limit"):
        read(tmp_path, f"title = {value}")


@given(st.text(st.characters(exclude_categories=["C"]), min_size=1).map(str.strip).filter(bool))
def test_text_comes_back_as_written(tmp_path, text):
    quoted = json.dumps(text, ensure_ascii=False)
    subject = read(tmp_path, f"title = {quoted}\n[[claim]]\nid = 'a'\nexpect = 'noted'\nnote = {quoted}")
    assert subject.title == subject.claims[0].note == text


@given(st.integers(0, len(FROZEN.read_text())), st.integers(0, 12), st.text("[]=\"'\n.a1{},", max_size=3))
def test_a_damaged_file_is_read_or_refused_with_a_line(tmp_path, start, length, junk):
    text = FROZEN.read_text()
    try:
        assert read(tmp_path, text[:start] + junk + text[start + length :]).claims
    except InputError as error:
        assert ", line " in str(error)


@pytest.mark.parametrize(
    "command", ["tau", "theta", "times", "tan", "text", "to", "nu", "nabla", "neq", "rho", "right", "beta", "frac"]
)
@pytest.mark.parametrize(
    "text",
    [
        '[[claim]]\nid = "a"\nstatement = "2\\COMMAND = 2"',
        '[[claim]]\nstatement = """x =\n\\COMMAND"""\nid = "a"',
        "# it's\n[definitions]\n" + 'note = "\\COMMAND"\n' + CLAIM,
        'where = [\n"x: real",\n"\\COMMAND: real"]\n' + CLAIM,
    ],
)
def test_a_formula_that_lost_a_backslash_is_refused(tmp_path, text, command):
    with pytest.raises(InputError, match=rf"line 3: .* of \\{command} .*'single quotes'"):
        read(tmp_path, text.replace("COMMAND", command))


def test_prose_that_lost_a_backslash_opens_with_a_warning(tmp_path):
    with pytest.warns(UserWarning, match=r"line 4: .*\\theta"):
        read(tmp_path, CLAIM + 'note = "angle \\theta"')


@pytest.mark.filterwarnings("error")
def test_meant_escapes_and_kept_backslashes_pass(tmp_path):
    text = '[[claim]] # "\\tau"\nid = "a"\nstatement = """u =\nu +\\tsin(0)"""\n'
    text += 'note = "\\\\tau\\nand"\nsource = \'"\\rho"\''
    (claim,) = read(tmp_path, text).claims
    assert (claim.note, claim.source) == ("\\tau\nand", '"\\rho"')


@pytest.mark.parametrize("inner", ['"g(t)" = "k*t"', '"g(t)" = "h*t"\nh = "2*k"'])
def test_a_parameter_that_captures_a_symbol_gives_a_warning(tmp_path, inner):
    with pytest.warns(UserWarning, match="line 2: the parameter k of f captures the k of g"):
        read(tmp_path, f'[definitions]\n"f(k)" = "g(k)"\n{inner}\n{CLAIM}')


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("inner", ['"g(k)" = "k^2"', '"g(t)" = "k*t"\nk = "2"', '"g(t)" = "integrate(k, (k, 0, t))"'])
def test_a_parameter_that_captures_nothing_gives_none(tmp_path, inner):
    assert read(tmp_path, f'[definitions]\n"f(k)" = "g(k)"\n{inner}\n{CLAIM}').claims
