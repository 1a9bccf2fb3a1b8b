"""CSV files as people save them."""

import csv
import gzip
import os
import re
import threading

import numpy as np
import pytest

import dabook as da

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "belief.csv"


HEAD = "focal,item,lower,upper,mass\n"
CLEAN = HEAD + "a,é,1.5,1200.5,0.25\nb,é,-2,3,0.75\n"
EXPECTED = da.MassFunction([1.5, -2], [1200.5, 3], [0.25, 0.75], ["é"])
NOTES = HEAD.replace("\n", ",note\n")
GERMAN = CLEAN.replace(",", ";").replace(".", ",")
EITHER = "focal;lower;upper;mass\n0;1,234;9999;1"
SAVED = {
    "mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-32": CLEAN.encode("utf-32"),
    "code page in the title": b"Dur\xe9e\n" + CLEAN.encode(),
    "code page in a box's name": CLEAN.encode().replace(b"\na", b"\n\xe0"),
    "decimal commas": GERMAN,
    "quoted decimal commas": HEAD
    + 'a,é,"1,5","1200,5","0,25"\nb,é,-2,3,"0,75"',
    "thousands": GERMAN.replace("1200", "1.200"),
    "thousands spaces": GERMAN.replace("1200", "1\u00a0200"),
    "case and spaces": CLEAN.replace(HEAD, HEAD.upper()).replace(
        ",", " , "
    ),
    "empty rows": CLEAN.replace("\n", "\n\n,,,,\n  \n"),
    "box names that are one float": CLEAN.replace("\na", "\n1.1").replace(
        "\nb", "\n1.10"
    ),
    "a row of bare separators": CLEAN + "," * 5000,
    "title": 'The "mass" of focal sets, 5" wide\n\n' + CLEAN,
    "line ends": CLEAN.replace("\n", "\r"),
    "trailing separators": CLEAN.replace("5\n", "5,,\n"),
    "index column": ","
    + CLEAN.replace("\na", "\n0,a").replace("\nb", "\n1,b"),
    "decomposed accent": CLEAN.replace("é", "e\u0301", 1),
    "percent": CLEAN.replace("0.25", "25%").replace("0.75", "75.0 %"),
    "a note on two lines": NOTES
    + CLEAN[len(HEAD) : -1]
    + ',"Rain, wind, fog, ice\nsee report"',
    "a note that ends in a comma": NOTES
    + CLEAN[len(HEAD) : -1]
    + ',"a, b, c,\nd, e, f,"',
    "a title that ends in a break": '"Costs\n"\n'
    + '"item","focal",lower,upper,mass\n'
    + "é,a,1.5,1200.5,0.25\né,b,-2,3,0.75",
    "a last note that is never closed": NOTES
    + CLEAN[len(HEAD) : -1]
    + ',"wet\n',
    "a very long title": "x" * 140_000 + "\n" + CLEAN,
    "a mark below a title": "Times\n\ufeff" + CLEAN,
    "a break after a name": CLEAN.replace("lower", '"lower\n"'),
    "a title with an open quote": '"Times\n' + CLEAN,
    "minus sign": CLEAN.replace("-", "−"),
}


def save(path, content):
    path.write_bytes(
        content if isinstance(content, bytes) else content.encode()
    )
    return path


@pytest.mark.parametrize("name", SAVED)
def test_files_as_people_save_them(name, path):
    assert da.read_csv(save(path, SAVED[name])) == EXPECTED


BROKEN = {
    "row 3: item is '\\xe9', in another encoding": CLEAN.encode().replace(
        "b,é".encode(), b"b,\xe9"
    ),
    "row 1 has a NUL": CLEAN.encode("utf-16-le"),
    "row 2: upper is '1,200', which is ambiguous": HEAD
    + 'a,x,0,"1,200",1',
    "row 3: upper is '3%', not a": CLEAN.replace(",3,", ",3%,"),
    "row 3: upper is '3²', not a": CLEAN.replace(",3,", ",3²,"),
    "row 3: upper is '0:03:00', a duration": CLEAN.replace(
        ",3,", ",0:03:00,"
    ),
    "row 4: a quote is never closed": NOTES
    + '\n\na,x,0,1,1,"so\nb,x,0,1,0,"so',
    "row 5: a quote is never closed": HEAD + '\n\n\n",x,0,1,1\n",y,0,1,1',
    "from_wide": "scenario,mass,bridge,tunnel\ndry,0.75,4.5,6\n",
    "row 2: lower is '1,234', which is ambiguous": EITHER,
    "row 3: lower is '-2.5', not a number": GERMAN.replace("-2", "-2.5"),
    "row 2: mass is 'TRUE'": HEAD + "a,x,0,1,TRUE",
    "row 2 has more cells": CLEAN.replace("1.5", "1,5"),
    "row 4 has more cells": HEAD + "\n\na,x,0,1,1,5",
    "row 4 looks like a row of totals": CLEAN + "Total,é,0,1203,1",
    "row 3 has more cells": CLEAN.replace("0.75", "0,75"),
    "row 3: a quote is never closed": CLEAN.replace("b,", 'b,"'),
    "row 2: a quote is never closed": HEAD.replace("\n", ",note\n")
    + 'a,x,0,1,1,"\nb,x,0,1,0,"\n',
    "row 5: upper is missing": "title\n"
    + CLEAN.replace("\nb,é,-2,3", "\n\nb,é,-2,"),
    "row 3: upper is -inf": CLEAN.replace(",3,", ",-inf,"),
    "row 3: upper is inf": CLEAN.replace(",3,", ",1e999,"),
    "row 3: upper is '1 234,567', not a": CLEAN.replace(
        ",3,", ',"1 234,567",'
    ),
    "row 3: item is missing": CLEAN.replace("b,é", "b, "),
    "row 2: focal is missing": CLEAN.replace("\na", "\n"),
    "row 3: lower > upper": CLEAN.replace("-2", "4"),
    "row 2: mass is negative": CLEAN.replace("0.25", "-0.25"),
    "row 4 repeats row 2": CLEAN + "a,é,1,2,0.25",
    "focal b, first at row 3, is missing a row for 'x'": CLEAN
    + "a,x,1,2,0.25",
    "two masses: 0.75 at row 3 and 0.7 at row 5": CLEAN
    + "a,x,1,2,0.25\nb,x,1,2,0.7",
    "normalize=True": CLEAN.replace("0.25", "0.2"),
    "row 1 lacks ['mass']": CLEAN.replace("mass", "weight"),
    "no column 'target'": CLEAN.replace("item", "source"),
    "'lower' appears twice": CLEAN.replace("item", "Lower"),
    "no boxes": HEAD,
    "no header": "",
}


@pytest.mark.parametrize("message", BROKEN)
def test_an_error_names_the_row_and_the_cause(message, path):
    with pytest.raises(ValueError, match=re.escape(message)):
        da.read_csv(save(path, BROKEN[message]))


def test_options_settle_what_is_ambiguous(path):
    assert da.read_csv(
        save(path, CLEAN.encode("cp1252")), encoding="cp1252"
    ).labels == ("é",)
    save(path, EITHER)
    assert da.read_csv(path, decimal=",").lower == 1.234
    assert da.read_csv(path, decimal=".").lower == 1234


@pytest.mark.parametrize("row", ['900,"2,000",0.5', '9,"2,000,000",1'])
def test_thousands_in_a_file_that_shows_its_decimal_mark(row, path):
    save(path, f'focal,lower,upper,mass\n0,"1,200","1,500",1\n1,{row}')
    assert da.read_csv(path, normalize=True).lower[0, 0] == 1200


def test_a_huge_file_is_refused_unread(path):
    with path.open("wb") as file:
        file.truncate(2**28 + 1)
    with pytest.raises(da.LimitError, match="max_bytes"):
        da.read_csv(path)


def test_french_excel(path):
    text = (
        "focal;item;lower;upper;mass\r\nsec;Béziers;1\xa0200,5;1\xa0500;1"
    )
    with pytest.warns(UserWarning, match="encoding=") as caught:
        m = da.read_csv(save(path, text.encode("cp1252")))
    assert m == da.MassFunction([1200.5], [1500], [1], ["Béziers"])
    assert [w.filename for w in caught] == [__file__]


WESTERN = (
    "é|Größe|São João|l’été à 5 €|«\xa0Œuvre\xa0»|Århus – Tromsø|20 m²"
)


@pytest.mark.parametrize("label", WESTERN.split("|"))
def test_western_text_is_read_with_a_warning(label, path):
    save(path, CLEAN.replace("é", label).encode("cp1252"))
    with pytest.warns(UserWarning, match="Windows-1252.*encoding="):
        assert da.read_csv(path).labels == (label,)


FOREIGN = {
    "cp1251": "Москва|ул|Б",
    "cp1250": "Wrocław|Łódź",
    "cp1253": "Αθήνα",
    "cp1254": "Kadıköy",
    "gbk": "北京|桥",
    "shift_jis": "東京",
    "euc_kr": "서울",
    "mac_roman": "Béziers|Zürich",
    "cp850": "Béziers|Köln",
}


@pytest.mark.parametrize("encoding", FOREIGN)
def test_another_code_page_must_be_named(encoding, path):
    for label in FOREIGN[encoding].split("|"):
        save(path, CLEAN.replace("é", label).encode(encoding))
        with pytest.raises(ValueError, match="row 2: item.*encoding="):
            da.read_csv(path)
        assert da.read_csv(path, encoding=encoding).labels == (label,)


def write_rows(path, rows, separator=","):
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, delimiter=separator).writerows(rows)
    return path


@pytest.mark.parametrize("separator", ",;\t|")
def test_any_note_that_the_csv_module_can_write(separator, path):
    rng, pieces = np.random.default_rng(0), [*',,;\t|"\n\n 1', "\r\n"]
    for _ in range(40):
        notes = ["".join(rng.choice(pieces, 9)) + "." for _ in range(4)]
        rows = list(csv.reader(CLEAN.splitlines()))
        at = rng.integers(6)
        rows = [[*r[:at], n, *r[at:]] for r, n in zip(rows, notes)]
        write_rows(path, [notes[3:], *rows], separator)
        assert da.read_csv(path) == EXPECTED
        write_rows(path, [notes[3:], *rows, rows[1]], separator)
        with pytest.raises(ValueError, match="row 5 repeats row 3"):
            da.read_csv(path)


@pytest.mark.parametrize("separator", ",;")
@pytest.mark.parametrize(
    "point, group", [".,", ". ", ".’", ",.", ",\u202f"]
)
@pytest.mark.parametrize("share", [0, 0.05, 1])
def test_styled_numbers(separator, point, group, share, path):
    rng = np.random.default_rng(0)
    marks = str.maketrans(".,", point + group)
    size = 10 ** rng.integers(1, 10, (2, 30))
    lower = rng.integers(-size, size) / rng.choice([1, 100], (2, 30))

    def styled(x):
        style = ",.12g" if rng.random() < share else ".12g"
        return format(x, style).translate(marks)

    rows = [
        [i, j, styled(x), styled(abs(x)), styled(0.5)]
        for (i, j), x in np.ndenumerate(lower)
    ]
    write_rows(path, [HEAD.strip().split(","), *rows], separator)
    expected = da.MassFunction(lower, abs(lower), [0.5, 0.5], range(30))
    assert da.read_csv(path) == expected


LONG = 2**17  # rows; pandas reads this many at a time


@pytest.mark.parametrize(
    "row, message",
    [
        ("9,0,TRUE,1", "upper is 'TRUE'"),
        ("9,0,nan,1", "upper is 'nan'"),
        ('9,0,"0,5",1', "upper is '0,5'"),
        ("9,0,1,1,5,6", "has more cells"),
    ],
)
def test_a_fault_far_down_is_named(row, message, path):
    rows = "".join(f"{-i},0,0.5,1\n" for i in range(LONG))
    save(path, "focal,lower,upper,mass\n" + rows + row)
    with pytest.raises(ValueError, match=f"row {LONG + 2}:? {message}"):
        da.read_csv(path, normalize=True)


def test_a_mark_that_shows_late_counts_for_the_first_rows(path):
    rows = "".join(f"{i},1.200,2000,1\n" for i in range(9000))
    save(path, "focal,lower,upper,mass\n" + rows + 'z,0,1,"0,5"')
    assert da.read_csv(path, normalize=True).lower.max() == 1200


def test_gzip_both_ways(tmp_path):
    da.write_csv(EXPECTED, plain := tmp_path / "m.csv")
    da.write_csv(EXPECTED, zipped := tmp_path / "m.csv.GZ")
    assert (
        gzip.decompress(packed := zipped.read_bytes())
        == plain.read_bytes()
    )
    assert packed[3:8] == bytes(5)  # no name and no time, so it repeats
    assert da.read_csv(save(plain, packed)) == EXPECTED
    size = len(gzip.decompress(packed))
    assert da.read_csv(zipped, max_bytes=size) == EXPECTED
    with pytest.raises(da.LimitError, match="once unzipped.*max_bytes"):
        da.read_csv(zipped, max_bytes=size - 1)


def test_a_large_gzip_is_refused_before_its_end(path):
    save(path, gzip.compress(bytes(2**25), 1)[:-99])
    with pytest.raises(da.LimitError):
        da.read_csv(path, max_bytes=1000)
    with pytest.raises(ValueError, match="damaged"):
        da.read_csv(path)


@pytest.mark.skipif(os.name != "posix", reason="needs pipes")
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_pipe_is_read(pack, path):
    os.mkfifo(path)
    threading.Thread(
        target=save, args=(path, pack(CLEAN.encode()))
    ).start()
    assert da.read_csv(path) == EXPECTED


@pytest.mark.parametrize("extra", range(4))
@pytest.mark.parametrize("end", ["", "\n"])
def test_a_long_first_row_shifts_no_column(extra, end, path):
    head, tail = "focal,lower,upper,mass,year\n", "," * extra
    save(path, f"{head}1,4,6,3,2023{tail}\n2,5,9,1,2024{tail}{end}")
    expected = da.MassFunction([4, 5], [6, 9], [0.75, 0.25])
    assert da.read_csv(path, normalize=True) == expected
    save(path, f"{head}1,4,6,3,2023,7{tail}{end}")
    with pytest.raises(ValueError, match="row 2 has more cells"):
        da.read_csv(path, normalize=True)


def test_a_valid_cell_that_holds_rows_is_read_with_a_warning(path):
    save(path, NOTES + '0,a,1,2,1,"open\n0,b,1,2,1,x\n0,c,1,2,1,5"\n')
    with pytest.warns(UserWarning, match="row 2.*hold rows") as caught:
        assert da.read_csv(path).labels == ("a",)
    assert caught[0].filename == __file__


def test_a_long_first_row_on_two_lines_shifts_no_column(path):
    save(path, 'note,focal,lower,upper,mass\n"a\nb",0,4,6,1,,,')
    assert da.read_csv(path) == da.MassFunction([4], [6], [1])
