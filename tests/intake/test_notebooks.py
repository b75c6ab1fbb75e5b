import json

import nbformat
import pytest
from hypothesis import given
from hypothesis import strategies as st

from autograder.intake.upload import Unreadable, read_cells, read_upload
from tests.intake.made import NAMES, RIGHT, document, notebook


def sources(data):
    return [cell.source for cell in read_cells(data)]


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32", "utf-32-be", "cp1252"],
)
def test_encodings_and_line_endings_change_nothing(encoding, ending):
    text = notebook().decode().replace("\n", ending).replace("\\n", json.dumps(ending)[1:-1])
    assert sources(text.encode(encoding)) == [RIGHT]


@pytest.mark.parametrize(
    ("encoding", "line"),
    [
        ("cp1251", "радиус = 2  # радиус круговой орбиты в метрах"),
        ("cp932", "r = 2  # 円軌道の半径を表示する。ソースは十分に短い"),  # has backslash bytes
    ],
)
def test_other_code_pages_are_read_and_named(encoding, line):
    work = read_upload({"a.ipynb": notebook(line).decode().encode(encoding)}, "orbits", NAMES)
    assert work.cells[0].source == line
    assert "not saved as UTF-8" in work.notes[0]


def test_one_bad_byte_does_not_spoil_the_other_letters():
    data = notebook("θ = μ * π  # X").replace(b"X", b"\xff")
    assert sources(data)[0].startswith("θ = μ * π")


def test_format_3_gives_the_cells_of_format_4():
    made = nbformat.v4.new_notebook(
        cells=[nbformat.v4.new_markdown_cell("## Title"), nbformat.v4.new_code_cell(RIGHT)]
    )
    cells = read_cells(nbformat.writes(made, version=3).encode())
    assert [(c.kind, c.source) for c in cells] == [("markdown", "## Title"), ("code", RIGHT)]


@pytest.mark.parametrize("metadata", [None, {}, [], {"otter": 3}, {"widgets": {"state": None}}])
@pytest.mark.parametrize("identifier", [None, "same", 7])
def test_odd_ids_and_metadata_cost_nothing(metadata, identifier):
    made = document(RIGHT, "x = 1") | {"metadata": metadata, "nbformat_minor": 4}
    for cell in made["cells"]:
        cell.update(id=identifier, metadata=metadata)
    work = read_upload({"a.ipynb": json.dumps(made).encode()}, "orbits", NAMES)
    assert ([c.source for c in work.cells], work.assignment) == ([RIGHT, "x = 1"], "")


def test_a_lone_surrogate_is_replaced_and_a_pair_is_kept():
    assert sources(json.dumps(document("# \ud83d and 🌍")).encode()) == ["# \ufffd and 🌍"]


def test_30_megabytes_of_pictures():
    made = document()
    made["cells"][0]["outputs"] = [{"data": {"image/png": "QUJD" * 7_500_000}}]
    work = read_upload({"a.ipynb": json.dumps(made).encode()}, "orbits", NAMES)
    assert (work.cells[0].source, work.assignment, work.files) == (RIGHT, "orbits", {})


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (b"", "is empty"),
        (b"\x00" * 500, "is empty"),
        (notebook()[:200], "is cut off"),
        (notebook().replace(b' "cells', b'<<<<<<< HEAD\n "cells'), "merge conflict"),
        (b"%PDF-1.7\n\xe2\xe3", "is a PDF"),
        (b"\n<!DOCTYPE html><html>", "is an HTML page"),
        (RIGHT.encode(), "is not a notebook"),
        (b'{"score": 100}', "has no cells"),
        (notebook().replace(b'"code",', b'"code"'), "breaks at line 5"),
        (b'{"cells": [' + b"{}," * 5_000 + b"{}]}", "too many cells"),
        (b"[" + b"[]," * 5_000_000 + b"0]", "too large to read"),
        (b"[" * 200_000, "nested too deeply"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_each_refusal_names_the_file_and_the_cause(data, reason):
    with pytest.raises(Unreadable, match=f"^hw.ipynb .*{reason}"):
        read_upload({"hw.ipynb": data}, "orbits", NAMES)


KEYS = st.sampled_from(
    ["cells", "worksheets", "cell_type", "source", "input", "id", "metadata", "level", "otter"]
)
LEAVES = st.none() | st.floats() | st.text() | st.sampled_from(["code", "heading", "\udc80"])
JSON = st.recursive(LEAVES, lambda inner: st.lists(inner) | st.dictionaries(KEYS, inner))


@st.composite
def spliced(draw, data):
    start = draw(st.integers(0, len(data)))
    return data[:start] + draw(st.binary(max_size=4)) + data[start + draw(st.integers(0, 4)) :]


@given(
    st.binary()
    | spliced(notebook())
    | JSON.map(lambda value: json.dumps(value).encode())
    | st.lists(st.dictionaries(KEYS, JSON), max_size=3).map(
        lambda cells: json.dumps({"cells": cells}).encode()
    )
)
def test_any_bytes_give_storable_cells_or_a_refusal(data):
    try:
        cells = read_cells(data)
    except Unreadable as refusal:
        assert str(refusal).startswith("The file ")
    else:
        assert all(b"\x00" not in (cell.source + cell.id).encode() for cell in cells)
