from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
import scipy.io

from workflow.toolkit.node_files.read import read_node_file
from workflow.toolkit.node_files.table import NodeFileError

NODES = np.array([[0.992337, -0.003831], [-0.855364, -0.37931], [0.125, 0.5], [0.3, -0.7]])
VALUES = np.array([1250.5, 2.25, -3.75, 0.001])
ROWS = "0.992337,-0.003831\n-0.855364,-0.37931\n0.125,0.5\n0.3,-0.7\n"
CLEAN = "x,y\n" + ROWS
WITH_VALUES = "".join(f"{row},{value}\n" for row, value in zip(ROWS.split(), VALUES, strict=True))


def european(text, separator=";"):
    return text.replace(",", separator).replace(".", ",")


def numbered(rows, label="{}"):
    return "".join(f"{label.format(i + 1)},{row}\n" for i, row in enumerate(rows.split()))


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "mes nœuds (été).csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_node_file(path, **options)

    return read


SAME_NODES = {
    "clean": CLEAN,
    "no header": ROWS,
    "no final newline": ROWS.strip(),
    "byte-order mark": ROWS.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "code page": ("Nœuds mesurés\n" + CLEAN).encode("cp1252"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": "  " + ROWS.replace(",", "   "),
    "comma and space": CLEAN.replace(",", ", "),
    "comma and tab": ROWS.replace(",", ",\t"),
    "semicolons": european(CLEAN),
    "semicolons with points": ROWS.replace(",", ";"),
    "decimal commas and tabs": european(ROWS, "\t"),
    "decimal commas and spaces": european(ROWS, " "),
    "quoted decimal commas": "".join(f'"{row}"\n' for row in european(ROWS, '"|"').split()).replace(
        "|", ","
    ),
    "separator hint": "sep=;\n" + european(CLEAN),
    "title": "Survey of 4 nodes, May 2024\n\n" + CLEAN,
    "title in cells": "Exported,2024\n" + CLEAN,
    "title without header": "Survey of 4 nodes\n" + ROWS.replace(",", " "),
    "title that starts like a header": "x and y of the nodes\n" + ROWS.replace(",", " "),
    "units": "x (m)  y (m)\n" + ROWS.replace(",", " "),
    "row of units": "x,y\nm,m\n" + ROWS,
    "comments": "# 1.5,2.5\n% made today\n" + CLEAN.replace("0.5\n", "0.5 # corner\n// more\n"),
    "ruled comment": "########\n" + ROWS + "########\n",
    "blank rows": "\n" + CLEAN.replace("\n", "\n\n,\n"),
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "empty first column": "".join(f",{row}\n" for row in CLEAN.split()),
    "fortran": "9.92337D-01 -3.831d-3\n-.855364D+00 -3.7931D-1\n1.25D-1 +.5\n3.D-1 -0.7Q0\n",
    "typeset minus": CLEAN.replace("-", "\u2212"),
    "pandas index": pd.DataFrame(NODES, columns=["x", "y"]).to_csv(),
    "columns swapped": pd.DataFrame(NODES, columns=["x", "y"])[["y", "x"]].to_csv(index=False),
    "remarks": CLEAN.replace("\n", ",checked\n").replace("checked", "Remarks", 1),
    "code fence": f"```csv\n{CLEAN}```\n",
    "count": "4\n" + ROWS,
    "count above a header": "4\n" + CLEAN,
    "count and dimension": "4 2\n" + ROWS.replace(",", " "),
    "dimension, then count": "2\n4\n" + ROWS.replace(",", " "),
    "count, then a title": "4\nsome nodes of mine\n" + ROWS.replace(",", " "),
    "triangle": "# a mesh\n4  2  0  1\n" + numbered(ROWS).replace(",", " ").replace("\n", " 1\n"),
    "quadrature weights": "x,y,wts\n" + WITH_VALUES,
    "labels like comments": "name,x,y\n" + numbered(ROWS, "{}#"),
    "comments that touch": ROWS.replace("0.5\n", "0.5#corner\n").replace("-0.7", "-0.7!last"),
    "tabs and spaces": "id\tx y\n" + numbered(ROWS, "{}\t").replace("\t,", "\t").replace(",", " "),
    "tabs or spaces": ROWS.replace(",-", "\t-").replace(",", " "),
    "title, count and dimension": "Some nodes\n4 2\n" + ROWS.replace(",", " "),
    "count and dimension above a header": "4,2\n" + CLEAN,
    "a grade like a summary": "x,y,remarks\n" + ROWS.replace("\n", ",average\n"),
    "labels": "name,x,y\n" + numbered(ROWS, "P{}"),
}


@pytest.mark.parametrize("form", SAME_NODES)
def test_text_as_people_save_it_gives_the_same_nodes(read, form):
    result = read(SAME_NODES[form])
    np.testing.assert_array_equal(result.nodes, NODES)
    assert result.values is None


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("x,y,value\n" + WITH_VALUES, {}),
        ("X [m],Y [m],Temperature (°C)\n" + WITH_VALUES, {}),
        ("x,y,humidity %\n" + WITH_VALUES, {}),
        ("a,b,f\n" + WITH_VALUES, {}),
        ("a,b,f\nm,m,K\n" + WITH_VALUES, {}),
        ("a,b,c\n(m),(m),(K)\n" + WITH_VALUES, {"values": "c"}),
        ("# x y f(x,y)\n" + WITH_VALUES.replace(",", " "), {}),
        ("4 2 1 0\n" + numbered(WITH_VALUES).replace(",", " "), {}),
        ("x,y,weight\n" + WITH_VALUES, {}),
        ("x,y,wts\n" + WITH_VALUES, {"values": "wts"}),
        ("id,x,y,u\n" + numbered(WITH_VALUES), {}),
        (european("x,y,value\n" + WITH_VALUES).replace("1250", "1.250"), {}),
        ("x,y,z\n" + WITH_VALUES, {"values": "Z"}),
        (WITH_VALUES, {"values": 3}),
        (numbered(WITH_VALUES), {"values": 4, "columns": "2, 3"}),
    ],
)
def test_the_header_or_the_user_names_the_values(read, content, options):
    result = read(content, **options)
    np.testing.assert_array_equal(result.nodes, NODES)
    np.testing.assert_array_equal(result.values, VALUES)


@pytest.mark.parametrize(
    ("header", "options"), [("", {}), ("x,y,z\n", {}), ("x,y,t\n", {"values": "none"})]
)
def test_a_third_column_is_otherwise_a_coordinate(read, header, options):
    result = read(header + WITH_VALUES, **options)
    np.testing.assert_array_equal(result.nodes, np.column_stack([NODES, VALUES]))


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ("x\n1,5\n2,25\n3,5\n", {}, [[1.5], [2.25], [3.5]]),
        ("x\n1\n2\n3,5\n", {}, [[1], [2], [3.5]]),
        ("1,05\n2,25\n3,5\n", {}, [[1.05], [2.25], [3.5]]),
        ("1,5\n2,25\n3,5\n", {"columns": 1}, [[1.5], [2.25], [3.5]]),
        ("x,y\n1,5\n2,25\n3,5\n", {}, [[1, 5], [2, 25], [3, 5]]),
        ("1,5\n2,25\n3,5\n", {"columns": "1,2"}, [[1, 5], [2, 25], [3, 5]]),
        ("1.0000-100\n2.5\n3\n", {}, [[1e-100], [2.5], [3]]),
    ],
)
def test_one_column_of_decimals_is_told_from_two_of_integers(read, content, options, expected):
    np.testing.assert_array_equal(read(content, **options).nodes, expected)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no numbers"),
        ("x,y\n", "no numbers"),
        ("x,y\n0,0\n-0.0,0\n1,1\n1,1\n", "at least 3 distinct sites, not 2"),
        (CLEAN.replace("0.125", ""), r"line 4, column 'x': the cell is empty"),
        (CLEAN.replace("0.125,0.5", "0.125"), r"line 4, column 'y': the cell is empty"),
        (ROWS.replace("0.992337", ""), r"line 1, column 1: the cell is empty"),
        (ROWS.replace("0.992337", "O.99"), r"line 1, column 1: 'O.99' is not"),
        ("nan,nan\n" + ROWS, r"line 1, column 1: 'nan' is not"),
        (CLEAN.replace("0.125", "#N/A"), r"line 4, column 'x': '#N/A' is not"),
        (CLEAN.replace("0.125", "#####"), r"line 4, column 'x': '#####' is not"),
        (CLEAN.replace("0.125", "1e999"), r"line 4, column 'x': '1e999' is not"),
        (CLEAN.replace("0.125", "0.125,7"), r"line 4: 3 cells where the other rows have 2"),
        (ROWS.replace(",", " ").replace("0.125", ""), r"line 3: 1 cells"),
        (CLEAN + "Total,0.56\n", r"line 6, column 'x': 'Total'"),
        ("x,y\n" + WITH_VALUES, r"line 1: the header names 2 columns, but the rows have 3"),
        (CLEAN.replace(".", ","), r"line 1: the header names 2 columns, but the rows have 4"),
        (ROWS.replace(".", ","), r"line 1: commas seem to mark both"),
        (european(ROWS) + "0.25;0.75\n", r"line 5: .* mix commas and points"),
        ("1,234;2,500\n3,125;1,750\n4,000;2,125\n", r"line 1: .* thousands separator"),
        ("1,5\n2,25\n3,5\n", r"line 1: .* two integers or one number"),
        (pd.DataFrame(NODES).to_csv(index=False), r"line 1: .* a node or the columns' numbers"),
        (numbered(ROWS), r"line 1: column 1 counts the rows"),
        ("x,y,f\n" + ROWS.replace("\n", ",\n"), r"line 2, column 'f': the cell is empty"),
        ("x,y,x\n" + WITH_VALUES, "repeat a name"),
        ("x,y,t\n" + WITH_VALUES, r"role of column 't' open"),
        ("x,p,q\n" + WITH_VALUES, r"role of columns 'p', 'q' open"),
        ("Nodes with values\n" + WITH_VALUES.replace(",", " "), r"role of"),
        ("0.1 0.2 0.3 0.4\n0.5 0.6 0.7 0.9\n", "transposing"),
        ("0.5,0.5\n" * 2_000_001, "limit of 1,000,000 nodes"),
        (("0.5," * 400 + "0.5\n") * 3, "401 columns are too many"),
        ("5\n" + ROWS, "line 1: it announces 5 nodes, but 4 follow"),
        ("4\n" + ROWS.replace("0.992337", "NaN"), "line 2, column 1: 'NaN' is not"),
        ("5 2 0 0\n" + numbered(ROWS).replace(",", " "), "announces 5 nodes, but 4 follow"),
        ("3\n0.5\n2.5\n4.5\n", "a node or the number of nodes"),
        (b"PK\x03\x04 workbook", "save or unpack the nodes as CSV"),
        (b"MATLAB 7.3 MAT-file", "-v7"),
        (b"\x93NUMPY\x01", "not a readable .npy file"),
        (b"PAR1 cut short", "not a readable parquet file"),
        (CLEAN.encode("utf-16")[:-1], "broken utf-16"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_a_broken_or_ambiguous_file_is_refused_with_place_and_cause(read, content, message):
    with pytest.raises(NodeFileError, match=rf"nœuds \(été\).csv: .*{message}"):
        read(content)


def test_a_wrong_column_or_path_is_named(read, tmp_path):
    with pytest.raises(NodeFileError, match=r"values=u names no single column.*'x', 'y'"):
        read(CLEAN, values="u")
    with pytest.raises(NodeFileError, match="named twice"):
        read(CLEAN, values="y", columns="x,y")
    with pytest.raises(NodeFileError, match="no such file"):
        read_node_file(tmp_path / "absent.csv")


def with_workspace(path, variables):
    """MATLAB stores a function handle's workspace as a last array of bytes, which has no name."""
    scipy.io.savemat(path, variables | {"Q": np.zeros((1, 96), np.uint8)})
    path.write_bytes(path.read_bytes().replace(b"\1\0\1\0Q\0\0\0", b"\1\0\0\0\0\0\0\0"))
    assert "__function_workspace__" in scipy.io.loadmat(path)


FRAME = pd.DataFrame({"x": NODES[:, 0], "y": NODES[:, 1], "f": VALUES}, index=[7, 3, 9, 4])
BINARY = {
    "matrix.npy": (lambda path: np.save(path, np.asfortranarray(FRAME)), 3),
    "records.npy": (lambda path: np.save(path, FRAME.to_records(index=False)), None),
    "frame.parquet": (FRAME.to_parquet, None),
    "matrix.mat": (lambda path: scipy.io.savemat(path, {"A": FRAME.to_numpy(), "n": 4}), 3),
    "old.mat": (lambda path: scipy.io.savemat(path, {"A": FRAME.to_numpy()}, format="4"), 3),
    "vectors.mat": (lambda path: scipy.io.savemat(path, FRAME.iloc[:, ::-1].to_dict("list")), None),
    "both.mat": (lambda path: scipy.io.savemat(path, {"X": NODES, "u": VALUES}), None),
    "weights.mat": (
        lambda path: scipy.io.savemat(path, {"x": NODES, "wghts": NODES[:, 0], "u": VALUES}),
        None,
    ),
    "indexed.parquet": (FRAME.rename_axis("sample").to_parquet, None),
    "by nodes.parquet": (FRAME.set_index(["x", "y"]).to_parquet, None),
    "decimals.parquet": (FRAME.map(lambda number: Decimal(str(number))).to_parquet, None),
    "handle.mat": (lambda path: with_workspace(path, {"X": NODES, "u": VALUES}), None),
    "ascii.mat": (lambda path: np.savetxt(path, FRAME), 3),
}


@pytest.mark.parametrize("name", BINARY)
def test_binary_formats_give_the_same_nodes_and_values(tmp_path, name):
    write, values = BINARY[name]
    write(tmp_path / name)
    result = read_node_file(tmp_path / name, values)
    np.testing.assert_array_equal(result.nodes, NODES)
    np.testing.assert_array_equal(result.values, VALUES)


@pytest.mark.parametrize(
    ("array", "message"),
    [
        (np.where(NODES == 0.5, np.nan, NODES), "row 3, column 2: the cell is empty or NaN"),
        (NODES + 1j, "row 1, column 1: .*complex128.* not a finite real number"),
        (NODES.astype(object), "not a readable .npy file"),
        (np.zeros((4, 2, 2)), r"not shape \(4, 2, 2\)"),
    ],
)
def test_arrays_that_are_no_nodes_are_refused(tmp_path, array, message):
    np.save(tmp_path / "nodes.npy", array)
    with pytest.raises(NodeFileError, match=message):
        read_node_file(tmp_path / "nodes.npy")


def test_a_mat_file_with_two_candidates_is_refused(tmp_path):
    scipy.io.savemat(tmp_path / "two.mat", {"nodes": NODES, "grid": 2 * NODES})
    with pytest.raises(NodeFileError, match=r"nodes \(4, 2\), grid \(4, 2\)"):
        read_node_file(tmp_path / "two.mat")


@pytest.mark.parametrize("name", ["wghts", "weight", "quad_w"])
def test_quadrature_weights_are_left_out_and_said_to_be(tmp_path, name):
    scipy.io.savemat(tmp_path / "md.mat", {"x": NODES, name: VALUES})
    result = read_node_file(tmp_path / "md.mat")
    assert result.values is None and f"'{name}' left out" in result.reading


def test_a_tetgen_file_counted_from_zero(tmp_path):
    (tmp_path / "a.node").write_text("4 3 0 0\n0 0 0 0\n1 1 0 0\n2 0 1 0\n3 0 0 1\n# by TetGen\n")
    np.testing.assert_array_equal(read_node_file(tmp_path / "a.node").nodes, np.eye(4, 3, -1))


def test_a_long_file_is_checked_to_its_end(read):
    nodes = np.random.default_rng(0).normal(size=(6000, 2))
    text = european(pd.DataFrame(nodes, columns=["x", "y"]).to_csv(index=False))
    np.testing.assert_array_equal(read(text).nodes, nodes)
    for last, message in ("0.5;1", "mix commas"), ("1;?", "'y': '.' is not"), ("1;2;3", "3 cells"):
        with pytest.raises(NodeFileError, match=f"line 6002.*{message}"):
            read(text + last)


def test_a_huge_file_is_refused_unread(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(200_000_001)
    with pytest.raises(NodeFileError, match="limit of 200 MB"):
        read_node_file(tmp_path / "huge.csv")


def mesh(head, first=1, tails=("",) * 4):
    rows = zip(ROWS.replace(",", " ").splitlines(), tails, strict=True)
    return f"{head}\n" + "".join(f"{i} {x}{tail}\n" for i, (x, tail) in enumerate(rows, first))


def octave(name, array, kind="matrix"):
    head = f"# name: {name}\n# type: {kind}\n# rows: {len(array)}\n# columns: {array.shape[1]}\n"
    return head + "".join(" " + " ".join(map(str, row)) + "\n" for row in array) + "\n\n"


@pytest.mark.parametrize("suffix", [".node", ".txt"])
@pytest.mark.parametrize(
    "text",
    [
        mesh("4 2 0 1"),
        mesh("4 2 0 1", tails=[" 1", "", "", " 2"]),
        mesh("4 2 0 0", tails=[" 0.5"] * 4),
        mesh("4 2 0 0", first=101),
        mesh("4 2"),
        mesh("4 2 0 0").replace("\n1 ", "\n9 "),
        mesh("4 2 0 0").replace(" -", "\t-").replace(" 0.5", "\t\t0.5"),
        mesh("4 2 0 0#nodes; 2-D", tails=["#corner 1, 2"] * 4),
        mesh("4,2,0,0").replace(" -", ", -").replace(" 0.5", ", 0.5"),
        octave("X", NODES),
    ],
)
def test_what_tetgen_accepts_is_read_as_it_reads_it(tmp_path, suffix, text):
    (path := tmp_path / f"a{suffix}").write_text(text)
    result = read_node_file(path)
    np.testing.assert_array_equal(result.nodes, NODES)
    assert result.values is None


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (mesh("4 2 1 0"), "line 2: 3 cells, where the first line announces 4"),
        (mesh("5 2 0 0", first=101), "announces 5 nodes, but 4 follow"),
        ("4 2 0 0\n" + WITH_VALUES.replace(",", " "), "begins as a .node file"),
        (octave("x", NODES[:, :1]) + octave("y", NODES[:, 1:]), "line 12: this is Octave's text"),
        (octave("A", NODES, "sparse matrix"), "Octave's text"),
        ("east,north,2024\n" + WITH_VALUES, "leaves the role"),
        ("x,y,2023,2024\n" + WITH_VALUES.replace("\n", ",1\n"), "leaves the role"),
    ],
)
def test_near_misses_are_refused_with_the_cause(read, text, cause):
    with pytest.raises(NodeFileError, match=cause):
        read(text)


@pytest.mark.parametrize("separator", ",; ")
def test_a_number_may_head_the_values(read, separator):
    result = read(("x,y,2024\n" + WITH_VALUES).replace(",", separator))
    np.testing.assert_array_equal(result.nodes, NODES)
    np.testing.assert_array_equal(result.values, VALUES)


@pytest.mark.parametrize(("nodes", "name"), [(NODES, "y"), (NODES, "z"), (NODES[:, :1], "y")])
def test_a_vector_beside_a_matrix_holds_values_whatever_its_name(tmp_path, nodes, name):
    scipy.io.savemat(tmp_path / "a.mat", {"X": nodes, name: VALUES})
    result = read_node_file(tmp_path / "a.mat")
    np.testing.assert_array_equal(result.nodes, nodes)
    np.testing.assert_array_equal(result.values, VALUES)


SPACED = WITH_VALUES.replace(",", " ")
RISING = "4 2\n10 0.5 7\n20 0.25 8\n30 0.75 9\n40 0.5 6\n"
LATTICE = "".join(f"{i} {j}\n" for i in range(3) for j in range(3))


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        (RISING, {"values": 3}, [[10, 0.5], [20, 0.25], [30, 0.75], [40, 0.5]]),
        (RISING, {"columns": "2,3"}, [[0.5, 7], [0.25, 8], [0.75, 9], [0.5, 6]]),
        ("4 3\n" + SPACED, {"values": 3}, NODES),
        ("4 1\n" + ROWS.replace(",", " "), {"values": 2}, NODES[:, :1]),
        ("9 2\n" + LATTICE, {}, list(np.ndindex(3, 3))),
        ("x y\n9 2\n" + LATTICE, {}, [(9, 2), *np.ndindex(3, 3)]),
        ("5\n4 2\n" + ROWS.replace(",", " "), {}, [[4, 2], *NODES]),
        (
            octave("X", NODES).replace("rows: 4\n# columns: 2", "rows: 5\n# columns: 2\n 4 2"),
            {},
            [[4, 2], *NODES],
        ),
        (
            octave("X", NODES).replace("rows: 4\n# columns: 2", "rows: 5\n# columns: 2\n 0 1"),
            {},
            [[0, 1], *NODES],
        ),
        ("sep=,\n1,5\n4,25\n3,5\n", {}, [[1, 5], [4, 25], [3, 5]]),
        ("x\ty\n1\t1 250\n4\t2 500\n3\t1 750\n", {}, [[1, 1250], [4, 2500], [3, 1750]]),
        ("1\t1 250\n4\t2 500\n3\t750\n", {}, [[1, 1250], [4, 2500], [3, 750]]),
    ],
)
def test_what_a_file_states_settles_how_it_is_read(read, text, options, expected):
    np.testing.assert_array_equal(read(text, **options).nodes, expected)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (RISING, "announces 2 dimensions, but has 3 columns.*.node file.*values"),
        ("4 2\n" + SPACED, "announces 2 dimensions, but has 3 columns"),
        (mesh("4 2", first=2001), "announces 2 dimensions, but has 3 columns"),
        (mesh("9 2 0 1", tails=[" 1"] * 4), "may be a node, or begin a .node file of 9"),
        (mesh("4 2 0 0").replace("\n2 ", "\n1 "), "a whole number of its own"),
        (mesh("4 2 0 0").replace("0.5", "1.#INF"), "'1.#INF' is not"),
        (CLEAN.replace("0.5", "1.#QNAN"), "'1.#QNAN' is not"),
        (CLEAN.replace("0.5", "50%"), "'50%' is not"),
        (",level\n2001-03-01,5.5\n2001-03-02,6.5\n2001-03-03,6\n", "values at the dates beside it"),
        ("5\n" + CLEAN, "announces 5 nodes, but 4 follow"),
        ("9 3\nx y z\n" + SPACED, "announces 9 nodes, but 4 follow"),
        ("9 2\n" + ROWS.replace(",", " "), "a node or the number of nodes, of which 4 follow"),
        ("3 2\n1 1\n5 4\n2 7\n", "a node or the number of nodes"),
        (octave("X", NODES).replace("rows: 4", "rows: 6"), "line 3: it announces 6 nodes, but 4"),
        (octave("X", NODES).replace(" -0.7", ""), "line 8: 1 cells, where the file announces 2"),
        ("1\t10 250\n4\t20 500\n3\t10 750\n", "'20 500' may be one number or several"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_a_file_that_contradicts_itself_or_has_two_readings_is_refused(read, text, cause):
    with pytest.raises(NodeFileError, match=cause):
        read(text)


def test_the_suffix_settles_that_a_short_first_line_begins_a_mesh(tmp_path):
    (path := tmp_path / "a.node").write_text(mesh("4 2", first=7))
    np.testing.assert_array_equal(read_node_file(path).nodes, NODES)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        *((f"id,x,y\n{numbered(ROWS)}{word},0.1,0.2\n", {}) for word in ("Mean", "Yhteensä", "")),
        (f"name,x,y\n{numbered(ROWS, 'P{}')}Total:,0.1,0.2\nP5,1,1\n", {}),
        (f"well,x,y\n{numbered(ROWS, 'P{}')}Average,0.1,0.2\n", {"columns": "x,y"}),
        (ROWS + "2.5,1.5\n3.062,0.917\n", {}),
    ],
)
def test_a_row_of_totals_is_no_node(read, text, options):
    with pytest.raises(NodeFileError, match=r"line 6: .* may be a node or .*(summary|totals)"):
        read(text, **options)


def test_a_mean_in_a_frames_index_is_no_node(tmp_path):
    FRAME.set_axis([*"abc", "mean"]).to_parquet(tmp_path / "a.parquet")
    with pytest.raises(NodeFileError, match="row 4: the row labelled 'mean'"):
        read_node_file(tmp_path / "a.parquet")


def test_the_centre_of_a_symmetric_set_is_no_total(read):
    assert len(read("x,y\n1,0\n-1,0\n0,1\n0,-1\n2,2\n-2,-2\n0,0\n").nodes) == 7


def test_a_second_array_in_one_file_is_not_dropped(tmp_path):
    with (tmp_path / "two.npy").open("wb") as file:
        np.save(file, NODES)
        np.save(file, VALUES)
    with pytest.raises(NodeFileError, match="several arrays"):
        read_node_file(tmp_path / "two.npy")


def test_repeated_sites_are_kept_and_counted(read):
    result = read("x,y,f\n" + WITH_VALUES + "0.1250,5e-1,7\n")
    np.testing.assert_array_equal(result.nodes, NODES[[0, 1, 2, 3, 2]])
    np.testing.assert_array_equal(result.values, [*VALUES, 7])
    assert result.reading.startswith("5 nodes at 4 distinct sites in 2-D")
