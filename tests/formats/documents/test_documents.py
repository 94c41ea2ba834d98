"""Documents in several styles: no false alarm as they are, and each seeded misprint is found once."""

import json
from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from emproof.formats.documents import read_document
from emproof.render.documents.findings import findings_of
from emproof.verify import check
from emproof.verify.errors import InputError

HERE = Path(__file__).parent


@pytest.fixture
def write(tmp_path):
    def written(text, name="paper.md", encoding="utf-8"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text, encoding=encoding)
        return tmp_path / name

    return written


def findings(path, *ids):
    subject = read_document(path)
    return {each.claim.id: each for each in findings_of(check(subject.select(*ids) if ids else subject)[0])}


def readings(path):
    return [claim.reading for claim in read_document(path).claims]


@pytest.mark.parametrize(
    ("name", "ids", "proved"),
    [
        ("interface.tex", "continuous power normal cosine whole modes wave half glass eta", 5),
        ("resonator.rst", "", 6),
        ("sphere.md", "", 8),
    ],
)
def test_no_false_alarm(name, ids, proved):
    verdicts = [each.verdict for each in findings(HERE / name, *ids.split()).values()]
    assert "refuted" not in verdicts
    assert verdicts.count("proved") == proved


@pytest.mark.parametrize(
    ("name", "right", "wrong", "label", "refuted"),
    [
        ("interface.tex", "+ q^2", "- q^2", "wave", "wave"),
        ("interface.tex", "56.3", "53.6", "glass", "glass.1"),
        ("resonator.rst", r"\omega_0} - \frac", r"\omega_0} + \frac", "detuned", "detuned.1"),
        ("resonator.rst", r"\sqrt{\frac{L}{C}}", r"\sqrt{\frac{C}{L}}", "names", "names.3"),
        ("sphere.md", r"\frac{n}{x}", r"\frac{n+1}{x}", "derivative", "derivative"),
        ("sphere.md", r"\frac{x^2}{3}", r"\frac{x^2}{2}", "small", "small"),
        ("sphere.md", r"{8\pi}", r"{4\pi}", "area", "area.2"),
    ],
)
def test_a_misprint_is_reported_once(write, name, right, wrong, label, refuted):
    path = write((HERE / name).read_text().replace(right, wrong, 1), name)
    assert [key for key, each in findings(path, label).items() if each.verdict == "refuted"] == [refuted]


@pytest.mark.parametrize(
    ("text", "reason", "comment"),
    [
        (r"$$\sqrt{1 - \cos^2\theta} = \sin\theta$$", "holds for", "where theta: (0, pi)"),
        (r"$$\cos 2\pi n = 1$$", "holds for", "where n: natural"),
        (r"$$kc = 2\pi f$$ where $k = 2\pi f/c$.", "of the text", "let k = 2*pi*f/c"),
        (r"$$P = I^2 R$$ $$P = V^2 G$$", "ties", "forget P"),
        (r"$$b = 2a$$ $$b^2 = 2a^2$$ $$3b^2 = 6a^2$$", "follows from", None),
        (r"$$\int_0^1 I_0(1 - x)\,dx = I_0/2$$", "may be a symbol", "where I_0: positive"),
        (r"$$u = a^2$$ $$f(a) + u = a$$", "looks like a function", "where f: function"),
        (r"$$k = 5/a$$ $$k < 1$$", "condition", "given"),
        (r"$$u = x + x^2$$ For $x \ll 1$, $$u \approx x$$ and so $$u^2 = x^2$$", "as an approximation", None),
        (r"$$k = 2/a$$ $$k \approx 3.1$$", "value for some a", "let a = ..."),
        (r"$$\frac{2}{3} \approx 0.66$$", "cut short", None),
        (r"$$D = 1.5 = 1.76\,\mathrm{dB}$$", "10*log10", None),
        (r"$$30\,\mathrm{dBm} = 1\,\mathrm{W}$$", "another scale", None),
        (r"$$u = x, \quad x \ge 0$$ $$u = -x, \quad x \le 0$$", "other conditions", "forget u"),
    ],
)
def test_a_failure_with_an_explanation_is_only_noted(write, text, reason, comment):
    last = list(findings(write(text)).values())[-1]
    assert (last.verdict, last.advice and last.advice[1]) == ("noted", comment and f"<!-- emproof: {comment} -->")
    assert reason in last.reason


@pytest.mark.parametrize(
    ("text", "verdicts"),
    [
        (r"$$k = 3\pi/a$$ $$\sin(ka/4) = 1$$ $$\cos(ka) = 1$$ $$e^{ika/2} = -1$$", "refuted noted noted"),
        (r"$$g(r) = e^{kr}/r$$ $$r g(r) = e^{-kr}$$ $$\frac{d}{dr}(r g(r)) = -k r g(r)$$", "refuted noted"),
        (r"$$G = \pi/3$$ $$2G \approx 3.14$$ $$G^2 \approx 2.47$$", "refuted noted"),
        (r"$$u = 2a$$ $$u^2 = 5a^2$$ $$u^3 = 7a^3$$", "refuted refuted"),  # two misprints
        (r"$$u = 2a$$ $$u^4 = 16a^4$$ $$u^2 = 9a^2$$ $$u^3 = 27a^3$$", "proved refuted refuted"),  # u is right
    ],
)
def test_a_misprinted_definition_is_reported_once(write, text, verdicts):
    _, *uses = findings(write(text)).values()
    assert [each.verdict for each in uses] == verdicts.split()
    assert all("in the definition of" in each.reason for each in uses if each.verdict == "noted")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"$$2x < \foo{y} = 3x$$", ["", "2*x < 3*x"]),
        (r"$$2x \ne \foo{y} \ne x + x$$", [""]),
        ("$$1/3 = 0.3 = 0$$", ["1/3 ~ 0.3", "0.3 = 0"]),
    ],
)
def test_the_links_of_a_chain(write, text, expected):
    assert readings(write(text)) == expected


@pytest.mark.parametrize(
    ("text", "condition"),
    [
        (r"<!-- emproof: where x: (0, 1) --> $$x = a/b$$ $$x^2 < x$$", "x < 1"),
        (r"$$f(x) = x, \quad x > 1$$ $$g(y) = f(2y)$$ $$g(t) = 2t$$", "2*t > 1"),
    ],
)
def test_a_condition_on_a_defined_name_holds_where_it_is_used(write, text, condition):
    assert condition in read_document(write(text)).claims[-1].statements[0].setting.where


def test_a_misprint_is_found_under_the_condition_of_a_definition(write):
    found = findings(write(r"$$v = 2a, \quad a > 1$$ $$u = v > 2$$ $$u = 3a$$"))
    assert [each.verdict for each in found.values()] == ["noted", "noted", "proved", "refuted"]


def test_a_label_that_looks_like_a_link_of_another_keeps_its_claim(write):
    path = write(r"$$1 = 1 = 1 \tag{2}$$ $$1 = 2 \tag{2.1}$$ $$2 = 2 \tag{2}$$")
    assert [claim.id for claim in read_document(path).claims] == ["2.1", "2.2", "2.1~2", "2~2"]


def test_comments(write):
    text = r"""
<!-- emproof: given --> $$a b = 1 \tag{g}$$ $$a^2 b = a \tag{uses}$$
<!-- emproof: skip --> $$1 = 2 \tag{skipped}$$
<!-- emproof: expect refuted --> $$1 = 1 = 2 \tag{known}$$
$$k = 2c$$ $$q = k$$ <!-- emproof: forget k; let k = 3*c --> $$q = 3c \tag{anew}$$
<!-- emproof: where x: real --> $$|x| = x \tag{real}$$
"""
    found = findings(write(text))
    verdicts = [found[label].verdict for label in ("g", "uses", "skipped", "known", "anew", "real")]
    assert verdicts == ["noted", "proved", "noted", "refuted", "proved", "refuted"]
    assert [key for key, each in found.items() if each.result.failure] == ["real"]


def test_every_bad_comment_is_named(write):
    with pytest.raises(InputError, match=r"(?s)paper.md:1: .*did you mean where.*paper.md:2: .*positiv"):
        read_document(write("<!-- emproof: wehre x: real -->\n<!-- emproof: where x: positiv -->"))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_encodings(write, encoding):
    (claim,) = read_document(write("Größe\r\n\\[ µ = 2 \\]\r\n", "a.tex", encoding)).claims
    assert (claim.reading, claim.place.line) == ("mu = 2", 2)


def test_a_notebook_gives_the_line_of_its_file_and_skips_code(write):
    cells = [
        {"cell_type": "code", "outputs": ["x" * 1_100_000], "source": ["$$a = 1$$"]},
        {"cell_type": "markdown", "source": ["Text\n", "$$b = 2$$"]},
    ]
    path = write(json.dumps({"cells": cells}, indent=1), "a.ipynb")
    (claim,) = read_document(path).claims
    assert claim.place.cell == 2
    assert "b = 2" in path.read_text().splitlines()[claim.place.line - 1]


def test_an_id_without_a_label_survives_text_above_it(write):
    ids = [read_document(write(f"{text}$$a = 2$$")).ids for text in ("", "More\n\n")]
    assert ids[0] == ids[1]


def test_one_broken_display_stops_no_other(write):
    assert readings(write("\\[ a = {1 \\] $$ b = 2\n\n\\[ c = 3 \\]", "a.tex")) == ["", "", "c = 3"]


def test_included_files_and_packages(write):
    write(r"\newcommand{\two}{2}", "own.sty")
    write("\n\\[ a = \\two \\]", "parts/one.tex")
    with pytest.warns(UserWarning, match="a.tex:1: there is no file 'gone'"):
        (claim,) = read_document(write(r"\usepackage{own}\input{parts/one}\input gone ", "a.tex")).claims
    assert (claim.reading, Path(claim.place.file).name, claim.place.line) == ("a = 2", "one.tex", 2)


def test_input_stays_in_the_folder(write):
    outside = write(r"\[ a = 1 \]", "outside.tex")
    write("", "inner/empty.tex").with_name("link.tex").symlink_to(outside)
    for name in ("../outside", outside, "link"):
        with pytest.raises(InputError, match="outside the document's folder"):
            read_document(write(rf"\input{{{name}}}", "inner/a.tex"))


@pytest.mark.parametrize(
    "text", [r"\def\a{\a\a}\[\a\]", r"\def\a{\a}\[\a\]", r"\def\a#1{\a{#1#1}}\[\a x\]", r"\input{a}"]
)
def test_endless_expansion_is_refused(write, text):
    with pytest.raises(InputError, match=r"a.tex:1: .*(past the limit|includes itself)"):
        read_document(write(text, "a.tex"))


PIECES = [
    *r"$$ $ \[ \] \begin{align} \end{align} \def \newcommand \let \a #1 { } [1]".split(),
    *r"= a b_n f(x) 2 \\ & % ` ``` \iffalse \fi".split(),
    *(".. math::", "<!--", "-->", "\n", "\n\n", "   ", r"\pm", ",", r"\approx", r"\text{for}", "<", r"\label{x}"),
]


@settings(
    max_examples=150, derandomize=True, deadline=None, suppress_health_check=[HealthCheck.function_scoped_fixture]
)
@given(st.lists(st.sampled_from(PIECES), max_size=25), st.sampled_from(["a.tex", "a.md", "a.rst"]))
def test_any_text_is_read_or_refused(write, pieces, name):
    try:
        subject = read_document(write(" ".join(pieces), name))
    except InputError as error:
        assert name in str(error)
    else:
        assert len(subject.ids) == len(subject.claims)
