import gzip
import zipfile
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
        ("x,qq\n1,2\n", "line 1: the header has no column q; it has x, qq"),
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


@pytest.mark.parametrize(
    ("header", "separator", "units"),
    [
        ('"x [GHz]","run []","q []"', ",", {"x": "GHz"}),
        ('"x [mm]","dB(S(1,1)) []","q [V] - Freq=\'1GHz\' Phi=\'0deg\'"', ",", {"x": "mm", "q": "V"}),
        ("% x (m)    Electric field norm (V/m) q (W/(m*K))", " ", {"x": "m", "q": "W/(m*K)"}),
        ("% x   run   q (V/m) @ freq=1", " ", {"q": "V/m"}),
        ("   x / GHz    S1,1/abs,dB     q\n-----------", " ", {"x": "GHz"}),
        ('#"x / GHz"\t"run"\t"q [Magnitude]"', "\t", {"x": "GHz", "q": "Magnitude"}),
        ("x [deg.]  Abs(Dir.)[dBi   ]  q   [dB    ]", " ", {"x": "deg.", "q": "dB"}),
        ('#  "x[Hz]"  "Re(Etheta)"  "Q"', " ", {"x": "Hz"}),
        ('"x"[deg]\trun\t"q"[dBi]', "\t", {"x": "deg", "q": "dBi"}),
        ("x/mm;run;q(dB)", ";", {"x": "mm", "q": "dB"}),
    ],
)
def test_units_in_a_header_are_given_and_not_applied(tmp_path, header, separator, units):
    (path := tmp_path / "t").write_text(f"{header}\n{separator.join(['1.5', '2', '3'])}\n")
    table = read_table(path, ["x", "q"])
    assert (table.units, [row.cells for row in table.rows]) == (units, [{"x": "1.5", "q": "3"}])


def test_names_that_are_no_symbols(read):
    text = 'Theta [deg],"dB(S(1,1)) []",emw.normE (V/m),-z,l/lambda\n1,2,3,4,5\n'
    assert list(read(text, ["theta_deg", "dB_S_1_1", "emw_normE"])[0].cells.values()) == ["1", "2", "3"]
    for wrong in ("z", "l", "dB"):
        with pytest.raises(InputError, match=f"no column {wrong}"):
            read(text, ["theta", wrong])
    assert read("x [mm],x,q\n1,2,3\n")[0].cells["x"] == "2"


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("x q\n 1.50 + 0.50i  -2.00 - 11.50i\n", [("1.50+0.50j", "-2.00-11.50j")]),
        ("x q\n 1.5 -2i\n", [("1.5", "-2j")]),
        ("# x q\n (1.5,0.5) (-2,1)\n", [("1.5+0.5j", "-2+1j")]),
        ("x q\n 0.10-119 ( 0.1+100, -0.2D+01)\n", [("0.10e-119", "0.1e100-0.2e1j")]),
        ("x q\n-0.10E+01-0.20E-01\n", [("-0.10e1", "-0.20e-1")]),
        ("x q\n1.5-2.5j 1.5e+00-2.5e-01j\n", [("1.5-2.5j", "1.5e0-2.5e-1j")]),
        ("      x     q\n0   1.5  2.25\n10  2.0  4.00\n", [("1.5", "2.25"), ("2.0", "4.00")]),
        ("     x  q\nrun      \na b  1  2\n", [("1", "2")]),
        ("x q\nans =\n\n   1   2\n", [("1", "2")]),
        ("x q\n[[1.5  2.25]\n [2.   4.  ]]\n", [("1.5", "2.25"), ("2", "4")]),
        ("x,q\narray([[1. +2.j , 2.5-1.5j]])\n", [("1+2j", "2.5-1.5j")]),
        ("x q\n 1.0e+03 *\n\n 0.0015 2.0000\nx q\n1 2\n", [("0.0015e3", "2.0000e3"), ("1", "2")]),
    ],
)
def test_what_programs_print(read, text, rows):
    assert [tuple(row.cells.values()) for row in read(text, complex_cells=True)] == rows


ERROR_CELLS = (
    "#N/D #¡DIV/0! #ДЕЛ/0! #Н/Д #NV #WERT! #¿NOMBRE? #NB #YOK #HIÁNYZIK #NENÍ_K_DISPOZICI #Δ/Υ #값! #### Err:502"
)


@pytest.mark.parametrize("cell", ERROR_CELLS.split())
@pytest.mark.parametrize("separator", ",;\t")
def test_an_error_cell_in_any_language_is_no_comment(read, cell, separator):
    with pytest.raises(InputError, match=r"line 3, column x: .* a spreadsheet's error"):
        read(f"x,q\n1,2\n{cell},4\n".replace(",", separator), non_finite=True)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("# x q\n1 2\n\n# q x\n1 2\n", "line 4: .* another order"),
        ("# x q a\n1 2 3\n# b x q\n1 2 3\n", "line 3: .* another order"),
        ("x,q\n1,2\nq,x\n1,2\n", "line 3: .* another order"),
        ("x,q\n1,2\n%q,x\n1,2\n", "line 3: .* another order"),
        ("% x (m) q\n1 2\n% x (mm) q\n1 2\n", "line 3: .* other units"),
        ("x q\n1 2 3\n", "line 2: 3 cells"),
        ("   x q\n 1 2 3\n", "line 2: 3 cells"),
        ("x q\n1.0e+03 *\n1 2\n\n3 4\n", "line 5: does the factor"),
        ("x,q\n#1,2\n", "no rows .* 1 line that looks like data"),
    ],
)
def test_rows_that_would_be_misread_are_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_skipped_lines_that_look_like_data_are_counted(tmp_path):
    (path := tmp_path / "t").write_text("z,1,1\nname,x,q\na,2,4\n% loss,3,10\n#a,3,11\n# a remark, on x, and q\n####\n")
    table = read_table(path, ["x", "q"])
    assert len(list(table.rows)) == 1
    assert (table.skipped.count, table.skipped.lines) == (3, [1, 4, 5])


def test_gzip_is_known_by_its_content_and_has_limits(tmp_path):
    path, packed = tmp_path / "t.csv", gzip.compress("x;q\r\n1,50;-2,5e-3\r\n1234,5;7".encode("utf-16"))
    path.write_bytes(packed)
    assert [row.cells for row in read_table(path, ["x", "q"]).rows] == CLEAN
    for content, message in ((packed[:-6], "truncated"), (gzip.compress(b"x,q\n" + b"1,1\n" * 6_000_000), "limit")):
        path.write_bytes(content)
        with pytest.raises(InputError, match=message):
            read_table(path, ["x", "q"])


def workbook(path, **sheets):
    """Each sheet maps places to numbers, to text, or to the XML after the place."""

    def cell(place, value):
        if not isinstance(value, str):
            value = f"><v>{value}</v>"
        elif ">" not in value:
            value = f' t="inlineStr"><is><t>{value}</t></is>'
        return f'<row r="{place.lstrip("ABCDFX")}"><c r="{place}"{value}</c></row>'

    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        names = "".join(f'<sheet name="{name}" r:id="{name}"/>' for name in sheets)
        links = "".join(
            f'<Relationship Id="{name}" Type="{RELATIONS}/worksheet" Target="worksheets/{name}.xml"/>'
            for name in sheets
        )
        book = f'<Relationship Id="b" Type="{RELATIONS}/officeDocument" Target="xl/workbook.xml"/>'
        archive.writestr("_rels/.rels", f"<Relationships>{book}</Relationships>")
        archive.writestr("xl/workbook.xml", f'<workbook xmlns:r="{RELATIONS}"><sheets>{names}</sheets></workbook>')
        archive.writestr("xl/_rels/workbook.xml.rels", f"<Relationships>{links}</Relationships>")
        for name, cells in sheets.items():
            rows = "".join(cell(*each) for each in cells.items())
            archive.writestr(f"xl/worksheets/{name}.xml", f"<worksheet><sheetData>{rows}</sheetData></worksheet>")
    return path


RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
SHEET = {"B2": "x [m]", "C2": "q", "B3": 0.1, "C3": 7}


def test_the_sheet_with_the_columns_is_read(tmp_path):
    path = workbook(tmp_path / "t.xlsx", notes={"A1": "x against q"}, empty={}, data=SHEET)
    assert list(read_table(path, ["x", "q"]).rows) == [(3, {"x": "0.1", "q": "7"})]
    workbook(path, one=SHEET, two=SHEET | {"C3": 8})
    with pytest.raises(InputError, match="sheets one, two"):
        read_table(path, ["x", "q"])
    assert next(read_table(f"{path}::two", ["x", "q"]).rows).cells["q"] == "8"
    path.write_bytes(path.read_bytes()[:-30])
    with pytest.raises(InputError, match="truncated"):
        read_table(path, ["x", "q"])


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (dict.fromkeys(["B4", "C4"], ' t="e"><f>1/0</f><v>#DIV/0!</v>'), "line 4, column x: '#DIV/0!'"),
        (dict.fromkeys(["B4", "C4"], "><f>B3</f><v />"), "line 4, column x: .* never computed"),
        ({"XFD1048576": 1}, "limit"),
    ],
)
def test_a_workbook_loses_no_row_and_has_limits(tmp_path, cells, message):
    with pytest.raises(InputError, match=message):
        list(read_table(workbook(tmp_path / "t.xlsx", data=SHEET | cells), ["x", "q"]).rows)
