from decimal import Decimal
from itertools import islice

import pytest
from hypothesis import given
from hypothesis import strategies as st

from emproof.formats.table import read_table
from emproof.verify.errors import InputError

CLEAN = [{"x": "1.50", "q": "-2.5e-3"}, {"x": "1234.5", "q": "7"}]


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("tables") / "t.csv"

    def rows(text, columns=("x", "q"), encoding="utf-8", **options):
        path.write_bytes(text.encode(encoding))
        return list(read_table(path, columns, **options).rows)

    return rows


@pytest.mark.parametrize(
    "text",
    [
        "x,q\n1.50,-2.5e-3\n1234.5,7\n",
        "sep=;\r\nX ;Q;\r\n1,50;−2,5E-03;\r\n;;\r\n1.234,5;7;\r\n",
        'Table of q against x\nrun 1 2\n\nq,name,x\n-2.5e-3,"a,\nb" ,1.50\n7,c,"1,234.5"',
        "# x q\n# q is taken at x\n +1.50  -2.5D-03\n 1234.5\t7.\n",
        "x\tq\n1,50\t-2,5e-3\n1\u00a0234,5\t7\n",
        "x\t\tq\n1.50\t-2.5e-3\n1234.5\t7\n",
        "```text\n| x | q |\n|---|--:|\n| 1.50 | -2.5×10⁻³ |\n| 1234.5 | ７ |\n```\n",
        "x,q\n1.50,-2.5e-3\n#2,3\nx,q\n1234.5,7\n",
        "run x q\n# q against x\n1 1.50 -2.5e-3\n2 1234.5 7\n",
        "run,x,q\n#1,1.50,-2.5e-3\n#2,1234.5,7\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_every_way_to_save_a_table_reads_the_same(read, text, encoding):
    assert [row.cells for row in read(text, encoding=encoding)] == CLEAN


def test_rows_carry_their_line_in_the_file(read):
    assert [row.line for row in read('title\n\nx,q,note\n1,2,"a\nb"\n\n3,4,\n')] == [4, 7]


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("1.5+0.010i", "1.5+0.010j"),
        ("(1.5e+00+-1e-02j)", "1.5e0-1e-2j"),
        ("1,5 - j0,2", "1.5-0.2j"),
        ("1.5 + 2*I", "1.5+2j"),
        ("( 1.5, -0.25)", "1.5-0.25j"),
        ("-3e-2j", "-3e-2j"),
        ("1+i", "1+1j"),
        ("-Infinity", "nan"),
        ("(nan+nanj)", "nan"),
        ("*****", "nan"),
    ],
)
def test_complex_and_non_finite_cells_on_request(read, cell, expected):
    text = f"x;q\n1;{cell}\n"
    assert read(text, complex_cells=True, non_finite=True)[0].cells["q"] == expected
    with pytest.raises(InputError, match=r"line 2, column q: .* is not a (real|finite) number"):
        read(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("x,q\n", "no rows under the header in line 1"),
        ("1,2\n", "no line is a header"),
        ("x,qq\n1,2\n", "line 1: the header has no column q; did you mean qq"),
        ("x,q,x\n1,2,3\n", "columns 1 and 3 could each be x"),
        ("x,q\n1,5,2\n", "line 2: 3 cells, but the header in line 1 has 2"),
        ("x,q,r\n1,2,3\n1,2", "line 3: 2 cells"),
        ("x,q\n1,\n", "line 2, column q: the cell is empty"),
        ("x,q\n1,2\n#DIV/0!,2\n", "line 3, column x: '#DIV/0!' is not a number"),
        ("x,q\nmm,dB\n1,2\n", "row of units"),
        ("x,q\n1,(2.5)\n", "minus sign in front"),
        ("x,q\n1,10²\n", "not a number"),
        ("x,q\n1,1e99999\n", "limit"),
        ("x\tq\n1,234\t2\n", "line 2: '1,234' is ambiguous"),
        ("x;q\n1.234;2\n3;2,5\n", "line 3, column q: '2,5' is ambiguous beside '1.234' in line 2"),
        ('x,q,note\n1,2,"open\n3,4,\n', "line 2: a quoted cell"),
    ],
)
def test_a_broken_table_names_the_place_and_the_cause(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_letter_case_counts_where_it_tells_columns_apart(read):
    assert read("R,r\n1,2\n", ["r", "R"])[0].cells == {"r": "2", "R": "1"}
    with pytest.raises(InputError, match="no column R"):
        read("r,q\n1,2\n", ["r", "R"])


def test_a_greek_letter_is_also_its_name(read):
    assert read("θ,Φ\n1,2\n", ["theta", "Φ"])[0].cells == {"theta": "1", "Φ": "2"}


def test_optional_columns_and_streaming(tmp_path):
    path = tmp_path / "t.csv"
    path.write_text("x,h\n" + "1,2\n" * 2000 + "broken\n")
    table = read_table(path, ["x"], ["g", "h"])
    assert table.columns == ("x", "h")
    assert len(list(islice(table.rows, 2000))) == 2000
    with pytest.raises(InputError, match="line 2002"):
        next(table.rows)


@given(
    st.lists(st.decimals(-(10**9), 10**9, places=4), min_size=1, max_size=5),
    st.sampled_from([",.", ";.", ";,", "\t.", "\t,", " .", " ,"]),
    st.sampled_from(["f", "e", "E"]),
)
def test_values_and_printed_digits_survive(read, numbers, marks, style):
    separator, mark = marks
    lines = [f"{format(number, style).replace('.', mark)}{separator}0{mark}5" for number in numbers]
    rows = read("\n".join([f"x{separator}q", *lines]))
    assert [Decimal(row.cells["x"]).as_tuple() for row in rows] == [number.as_tuple() for number in numbers]


@given(st.text("0123456789.,+-eEdij() '\"*", max_size=12))
def test_any_cell_is_a_number_or_a_message(read, cell):
    try:
        (row,) = read(f"x;q\n1;{cell}\n", complex_cells=True)
    except InputError as error:
        assert "line 2" in str(error)
    else:
        assert complex(row.cells["q"]) == complex(row.cells["q"])
