import csv
import os
import re
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import dabook as da
from dabook.examples import diamond

TEXTS = [
    *[
        "=1+1",
        "+a",
        "-b",
        "@c",
        "\t=d",
        " =e",
        "'q",
        "'q'",
        "it's",
        '"',
        "\\n",
    ],
    *[
        "7",
        "007",
        "1.5",
        "1e3",
        "True",
        "None",
        "NA",
        "nan",
        "",
        " ",
        "a,b;c",
    ],
    *[
        "(1, 2)",
        "(open",
        "a\nb",
        "a\rb",
        "\0",
        "é",
        "e\u0301",
        "😀",
        "#0",
        "\ufffd",
    ],
]
LABELS = [
    None,
    ["only"],
    [0, 1, 2],
    ["007", "1.10", 7, 1.1],
    [2, -1, 10**30, 1.5, 1e-9, "2", False, (), (1,)],
    TEXTS,
    [(1, 2), (2, 1), ("1", 2.5)],
    [((0, 0), (0, 1)), ((0, 1), ("=a", "b'"))],
    [(1, 2, 0), (1, 2, 1), (1, 2, "x")],
    list(zip(TEXTS, TEXTS[::-1])),
]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "belief.csv"


@pytest.mark.parametrize(
    "labels, d", [(x, len(x or "abc")) for x in LABELS] + [(None, 1)]
)
def test_a_round_trip_keeps_every_float_and_label(labels, d, path):
    rng = np.random.default_rng(0)
    lower = rng.normal(size=(50, d)) * 10.0 ** rng.integers(
        -300, 300, (50, d)
    )
    m = da.MassFunction(
        lower, abs(lower) * 1.1, rng.dirichlet([0.1] * 50), labels
    )
    da.write_csv(m, path)
    for back in da.read_csv(path), da.from_frame(da.to_frame(m)):
        assert back == m and repr(back.labels) == repr(m.labels)


def test_the_stored_sample_reads_and_is_rewritten_unchanged(path):
    """Users' files look like this one: never edit it to pass."""
    sample = Path(__file__).parent / "edges.csv"
    m = da.read_csv(sample)
    assert m == da.MassFunction(
        [[0.1, 4, -4, 0.1 + 0.2], [6, 0, 0, 2]],
        [[1, 5, 5e-324, 1e22], [7, 1, 1, 2]],
        [0.75, 0.25],
        [(1, "Zürich"), (1, (0, 2)), ((0, 2), "Zürich"), ("=A1", "7")],
    )
    da.write_csv(m, path)
    assert path.read_text("utf-8") == sample.read_text("utf-8")


def test_no_text_is_written_as_a_formula(path):
    zeros = np.zeros((1, len(TEXTS)))
    da.write_csv(da.MassFunction(zeros, zeros, [1], TEXTS), path)
    with path.open(encoding="utf-8", newline="") as file:
        cells = [row["item"] for row in csv.DictReader(file)]
    assert len(cells) == len(TEXTS)
    assert all(cell[0] not in "=+-@\t\r " for cell in cells)


@pytest.mark.parametrize("node", [int, str])
def test_integer_nodes_meet_the_graph_in_any_row_order(node, path):
    rows = ["a,1,10,9,9,.5", "a,1,2,1,1,.5", "a,2,10,1,1,.5"]
    rows += ["b,1,10,1,9,.5", "b,1.0,2.0,2,2,.5", "b,2,10,2,2,.5"]
    s, u, t = map(node, (1, 2, 10))
    problem = da.ShortestPath(nx.DiGraph([(u, t), (s, t), (s, u)]), s, t)
    for seed in range(6):
        shuffled = np.random.default_rng(seed).permutation(rows)
        path.write_text(
            "\n".join(["focal,source,target,lower,upper,mass", *shuffled])
        )
        d = da.decide(da.read_csv(path), problem)
        assert (d.path, d.value) == ([s, u, t], 3)


def test_a_failed_write_keeps_the_old_file(path, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    path.write_text("precious")
    with pytest.raises(ValueError, match="cannot be written"):
        da.write_csv(
            da.MassFunction([0], [1], [1], [frozenset({1})]), path
        )
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="No space.*belief.csv"):
        da.write_csv(diamond()[0], path)
    assert path.read_text() == "precious" and list(
        path.parent.iterdir()
    ) == [path]


HEAD = "focal,item,lower,upper,mass\n"
CLEAN = HEAD + "a,é,1.5,1200.5,0.25\nb,é,-2,3,0.75\n"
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
    "minus sign": CLEAN.replace("-", "−"),
}


def save(path, content):
    path.write_bytes(
        content if isinstance(content, bytes) else content.encode()
    )
    return path


@pytest.mark.parametrize("name", SAVED)
def test_files_as_people_save_them(name, path):
    expected = da.MassFunction([1.5, -2], [1200.5, 3], [0.25, 0.75], ["é"])
    assert da.read_csv(save(path, SAVED[name])) == expected


BROKEN = {
    "row 2: item is '\\xe9', in another encoding": CLEAN.encode("cp1252"),
    "row 1 has a NUL": CLEAN.encode("utf-16-le"),
    "row 2: upper is '1.200', which is ambiguous": GERMAN.replace(
        "1200,5", "1.200"
    ),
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
    "row 3: upper is 'inf', not a": CLEAN.replace(",3,", ",inf,"),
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


def test_a_huge_file_is_refused_unread(path):
    with path.open("wb") as file:
        file.truncate(2**28 + 1)
    with pytest.raises(da.LimitError, match="max_bytes"):
        da.read_csv(path)


def test_a_frame_error_names_the_index():
    frame = da.to_frame(diamond()[0]).set_axis(list("abcdefghi"))
    frame.loc["e", "upper"] = np.nan
    with pytest.raises(ValueError, match="row e: upper is missing"):
        da.from_frame(frame.convert_dtypes())


def test_observations_equal_a_group_by():
    rng = np.random.default_rng(1)
    log = pd.DataFrame(
        rng.integers(3, size=(500, 3)), columns=["day", "u", "v"]
    )
    log["cost"] = rng.normal(size=500)
    m = da.from_observations(log, "day", ["u", "v"], "cost")
    spans = log.groupby(["day", "u", "v"]).cost.agg(["min", "max"])
    for (i, day), (j, edge) in zip(
        enumerate(log.day.unique().tolist()), enumerate(m.labels)
    ):
        assert [m.lower[i, j], m.upper[i, j]] == spans.loc[
            day, *edge
        ].tolist()
    assert m.mass == pytest.approx(1 / 3)
    assert (
        da.from_observations(log, "day", None, "cost").lower.min()
        == log.cost.min()
    )


def test_gaps_need_a_policy():
    log = pd.DataFrame(
        {"day": [1, 1, 2, 2], "way": list("abab"), "t": [1, 2, 3, None]}
    )
    with pytest.raises(ValueError, match="row 3: t is nan; set gaps="):
        da.from_observations(log, "day", "way", "t")
    with pytest.raises(
        ValueError, match="group 2 has no value for item 'b'"
    ):
        da.from_observations(log.dropna(), "day", "way", "t")
    assert da.from_observations(
        log, "day", "way", "t", gaps="drop"
    ).upper.tolist() == [[1, 2]]


@pytest.mark.parametrize(
    "late", ["plain", "a much longer label" * 3, "x\ny"]
)
def test_a_file_of_several_blocks(late, path):
    n = 60_000
    rows = [f"0,{j},0.{'3' * 80},{j + 1},1" for j in range(n)]
    save(path, HEAD + "\r\n".join([*rows, "", f'0,"{late}",1,2,1']))
    m = da.read_csv(path)
    assert m.labels == (*range(n), late) and m.upper[0, -2] == n
    save(path, HEAD + "\n".join([*rows, "0,z,1,2,3,1"]))
    with pytest.raises(ValueError, match=f"row {n + 2} has more cells"):
        da.read_csv(path)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("at, length", [(0, 300), (-1, 40), (-1, 3000)])
def test_long_labels_need_no_careful_reading(
    tmp_path, monkeypatch, encoding, at, length
):
    labels = [(j, f"n{j}") for j in range(5000)]
    labels[at] = (7, "ü" * length)
    lower = np.random.default_rng(0).random((2, 5000))
    m = da.MassFunction(lower, lower + 1, [0.25, 0.75], labels)
    path = tmp_path / "long.csv"
    da.write_csv(m, path)
    text = path.read_text("utf-8")
    path.write_text(text + ",,,,,\n", encoding)
    monkeypatch.delattr("dabook.data.cells._carefully")
    assert da.read_csv(path) == m
    path.write_text(text.replace(",n4000,", ",,", 1), encoding)
    with pytest.raises(ValueError, match="row 4002.*target"):
        da.read_csv(path)
