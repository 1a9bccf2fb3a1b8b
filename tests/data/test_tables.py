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


WIDE = pd.DataFrame({"bridge": [4.5, 7], "tunnel": [6, 3]}, ["dry", "wet"])
POINTS = da.MassFunction(WIDE, WIDE, [0.75, 0.25])


def test_a_wide_table_takes_its_masses_in_any_form():
    shares = pd.Series({"wet": 0.25, "dry": 0.75})
    table = WIDE.assign(p=shares)
    for m in (
        da.from_wide(WIDE, mass=[0.75, 0.25]),
        da.from_wide(WIDE, mass=[3, 1], normalize=True),
        da.from_wide(WIDE, mass=shares),
        da.from_wide(WIDE.assign(Mass=["75%", "25 %"])),
        da.from_wide(table, WIDE.iloc[::-1, ::-1], "p"),
        da.from_wide(table, table, table.p),
    ):
        assert m == POINTS
    assert list(table) == ["bridge", "tunnel", "p"]
    assert da.from_wide(WIDE).mass.tolist() == [0.5, 0.5]


def test_wide_columns_are_the_labels():
    m, _ = diamond()
    edges = pd.MultiIndex.from_tuples(m.labels)
    ends = (pd.DataFrame(e, columns=edges) for e in (m.lower, m.upper))
    assert da.from_wide(*ends, m.mass) == m
    table = pd.DataFrame(m.lower, columns=edges)
    table["mass", ""] = m.mass
    assert da.from_wide(table, pd.DataFrame(m.upper, columns=edges)) == m
    assert da.from_wide(pd.DataFrame(m.lower)).labels is None


NOT_WIDE = {
    "lower must be a DataFrame": ([[1, 2]],),
    "use set_index('index')": (WIDE.reset_index(),),
    "row wet, column 'tunnel': lower is missing": (WIDE.replace(3, None),),
    "row dry, column 'bridge': lower > upper": (WIDE, WIDE - 1),
    "same columns, once each; see 'tunnel'": (WIDE, WIDE[["bridge"]]),
    "same rows, once each; see 'wet'": (WIDE, WIDE.iloc[[1, 1, 0]]),
    "lower and mass must name": (WIDE, None, pd.Series([0.5, 0.5])),
    "one column 'p'": (WIDE, None, "p"),
    "normalize=True": (WIDE, None, [3, 1]),
    "no boxes": (WIDE.iloc[:0],),
}


@pytest.mark.filterwarnings("ignore::FutureWarning")
@pytest.mark.parametrize("message", NOT_WIDE)
def test_a_bad_wide_table_names_its_cause(message):
    with pytest.raises(ValueError, match=re.escape(message)):
        da.from_wide(*NOT_WIDE[message])


def test_a_wide_frame_is_told_the_way():
    with pytest.raises(ValueError, match="from_wide"):
        da.from_frame(WIDE)


@pytest.mark.parametrize("kind", ["timedelta64[ns]", object, str])
def test_durations_are_told_how_to_convert(kind):
    column = pd.Series(pd.to_timedelta([90, 90_000], "s")).astype(kind)
    long = pd.DataFrame({"focal": [0, 1], "lower": 0, "mass": 0.5})
    for call in (
        lambda t: da.from_frame(long.assign(upper=t)),
        lambda t: da.from_observations(
            long.assign(t=t), "focal", None, "t"
        ),
        lambda t: da.from_wide(t.to_frame("t")),
    ):
        with pytest.raises(ValueError, match="a duration") as error:
            call(column)
        advice = re.search(r"pandas\.\S+\(\)", str(error.value))[0]
        seconds = eval(advice, {"pandas": pd, "column": column})
        assert call(seconds).upper.ravel().tolist() == [90, 90_000]
