"""`read_excel` follows the rules of `read_csv`."""

import datetime
import re
import sys
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

import dabook as da
from dabook.examples import diamond

HEAD = ["focal", "item", "lower", "upper", "mass"]
ROWS = [["a", 7, 1.234, 1200.5, 0.25], ["b", 7, -2, 3, 0.75]]
EXPECTED = da.MassFunction([1.234, -2], [1200.5, 3], [0.25, 0.75], [7])


@pytest.fixture
def save(tmp_path):
    def save(rows, **cells):
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        for place, value in cells.items():
            book.active[place] = value
        book.create_sheet("notes").append(["nothing here"])
        book.save(tmp_path / "m.xlsx")
        return tmp_path / "m.xlsx"

    return save


SAVED = {
    "plain": {},
    "a decimal comma beside true numbers": {"D2": "1.200,5"},
    "numbers as text": {"C2": "1.234", "E2": " 0.25", "B3": "7"},
    "percent": {"E2": "25 %"},
    "other columns": {"H1": "note", "H2": "#N/A", "J9": "aside"},
    "dates for names": {"A2": datetime.date(2020, 1, 2), "A3": 1.5},
    "case and spaces": {"C1": " Lower\n", "A2": "a "},
}


@pytest.mark.parametrize("name", SAVED)
def test_sheets_as_people_save_them(name, save):
    assert da.read_excel(save([HEAD, *ROWS], **SAVED[name])) == EXPECTED


def test_titles_and_empty_rows_keep_the_row_numbers(save):
    rows = [
        [],
        ["Times"],
        [],
        *([None, *r] for r in (HEAD, ROWS[0], [], ROWS[1])),
    ]
    assert da.read_excel(save(rows), "Sheet") == EXPECTED
    with pytest.raises(ValueError, match="row 7 repeats row 5"):
        da.read_excel(save(rows, B7="a"))


BROKEN = {
    "row 3: upper is missing": {"D3": None},
    "row 3: upper is an error": {"D3": "#DIV/0!"},
    "row 2: item is an error": {"B2": "#N/A"},
    "row 3: mass is 'True'": {"E3": True},
    "row 3: upper is '1,200', which is ambiguous": {"D3": "1,200"},
    "row 3: upper is '00:05:00', a duration": {"D3": datetime.time(0, 5)},
    "0:05:00', a duration": {"D3": datetime.timedelta(0, 300)},
    "row 3: upper is '2020-01-02": {"D3": datetime.date(2020, 1, 2)},
    "from_wide": {"C1": "bridge", "D1": "tunnel"},
}


@pytest.mark.parametrize("message", BROKEN)
def test_an_error_names_the_row_and_the_cause(message, save):
    with pytest.raises(ValueError, match=re.escape(message)):
        da.read_excel(save([HEAD, *ROWS], **BROKEN[message]))


@pytest.mark.parametrize(
    "labels", [None, [(1, "é"), (1, 2)], ["007", 1.5]]
)
def test_a_frame_comes_back_from_a_workbook(labels, tmp_path):
    lower = np.random.default_rng(0).integers(-(10**15), 10**15, (4, 2))
    lower = lower / [1e3, 1e22]
    m = da.MassFunction(lower, abs(lower), [0.1, 0.2, 0.3, 0.4], labels)
    da.to_frame(m).to_excel(tmp_path / "m.xlsx")
    back = da.read_excel(tmp_path / "m.xlsx")
    assert back.labels == m.labels and (back.mass == m.mass).all()
    assert np.allclose(back.lower, lower, rtol=1e-15, atol=0)


def test_the_wrong_sheet_or_reader_is_told_the_right_one(save, tmp_path):
    path = save([HEAD, *ROWS])
    for sheet in 1, 2, "costs", None:
        with pytest.raises(ValueError, match=r"\['Sheet', 'notes'\]"):
            da.read_excel(path, sheet)
    with pytest.raises(ValueError, match="use read_excel"):
        da.read_csv(path)
    da.write_csv(EXPECTED, text := tmp_path / "m.csv")
    with pytest.raises(ValueError, match="use read_csv"):
        da.read_excel(text)
    with pytest.raises(ValueError, match="no boxes"):
        da.read_excel(save([HEAD]))
    path.write_bytes(path.read_bytes()[:999])
    with pytest.raises(ValueError, match="damaged"):
        da.read_excel(path)


def test_the_size_limit_counts_what_is_unzipped(save):
    with pytest.raises(da.LimitError, match="stray cells"):
        da.read_excel(save([HEAD, *ROWS], XFD1048576="."))
    path = save([HEAD, *ROWS])
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as book:
        book.writestr("xl/padding.xml", bytes(10**6))
    assert path.stat().st_size < 10**4 and da.read_excel(path) == EXPECTED
    with pytest.raises(da.LimitError, match="once unzipped.*max_bytes"):
        da.read_excel(path, max_bytes=10**6)


def test_a_missing_engine_names_the_extra(save, monkeypatch):
    path = save([HEAD, *ROWS])
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(ImportError, match="extra 'excel'"):
        da.read_excel(path)


@pytest.mark.parametrize("start", [0, 3])
@pytest.mark.parametrize(
    "index",
    [["focal", "source", "target"], ["mass", "focal", "source", "target"]],
)
def test_the_merged_cells_that_pandas_writes(index, start, tmp_path):
    m, path = diamond()[0], tmp_path / "m.xlsx"
    table = da.to_frame(m).set_index(index)
    with pd.ExcelWriter(path) as book:
        pd.DataFrame([1]).to_excel(book, sheet_name="other")
        table.to_excel(
            book, sheet_name="m", startrow=start, startcol=start
        )
    assert openpyxl.load_workbook(path)["m"].merged_cells.ranges
    assert da.read_excel(path, "m") == m


def merged(path, *ranges):
    book = openpyxl.load_workbook(path)
    for cells in ranges:
        book.active.merge_cells(cells)
    book.save(path)
    return path


def test_merged_cells_make_no_rows_of_their_own(save):
    tall = save([["costs"], HEAD, [], ROWS[0], [], ROWS[1]])
    ranges = [f"{c}{r}:{c}{r + 1}" for c in "ABCDE" for r in (2, 4, 6)]
    assert da.read_excel(merged(tall, "A1:E1", *ranges)) == EXPECTED


def test_a_blank_below_a_merged_cell_is_still_missing(save):
    rows = [HEAD, *(["a", item, 1, 2, 1] for item in "xyz")]
    with pytest.raises(ValueError, match="row 4: focal is missing"):
        da.read_excel(merged(save(rows, A4=None), "A2:A3"))
