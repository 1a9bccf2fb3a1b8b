"""A Polars frame gives what the same pandas frame gives."""

import datetime

import numpy as np
import pandas as pd
import polars as pl
import pytest

import dabook as da
from dabook.examples import diamond

DAYS = [datetime.date(2020, 1, day) for day in (1, 1, 2, 2)]
LOG = {
    "day": DAYS,
    "way": list("abab"),
    "id": [7, 3, 7, 3],
    "time": [1, 2.5, 3, 4],
}
WIDE = {"bus": [20, 35], "p": [0.75, 0.25], "train": [25.0, 40]}
LONG = da.to_frame(diamond()[0]).to_dict("list")
READS = [
    (LONG, da.from_frame),
    (LOG, lambda t: da.from_observations(t, "day", "way", "time")),
    (LOG, lambda t: da.from_observations(t, "day", ["way", "id"], "time")),
    (
        LOG | {"time": [1, None, 3, 4]},
        lambda t: da.from_observations(
            t, "day", "id", "time", gaps="widen"
        ),
    ),
    (
        LOG | {"way": [("s", "t"), ("s", "u")] * 2},
        lambda t: da.from_observations(t, "day", "way", "time"),
    ),
    (WIDE, da.from_wide),
    (WIDE, lambda t: da.from_wide(t, mass="p")),
    (WIDE, lambda t: da.from_wide(t, mass=t["p"])),
    (WIDE, lambda t: da.from_wide(t, t[["train", "bus"]], "p")),
    (WIDE, lambda t: da.from_wide(t, pd.DataFrame(WIDE) + 1)),
    (WIDE, lambda t: da.MassFunction(t, t, t["p"])),
]


@pytest.mark.parametrize("columns, read", READS)
def test_a_belief_is_the_same(columns, read):
    table = pl.DataFrame(columns, strict=False)
    assert read(table) == read(pd.DataFrame(columns))


@pytest.mark.parametrize(
    "kind", [pl.Int8, pl.UInt64, pl.Float32, pl.Decimal(9, 2), pl.String]
)
def test_numbers_of_any_type(kind):
    table = pl.DataFrame({"bus": [20, 35]}).cast(kind)
    assert da.from_wide(table).lower.tolist() == [[20], [35]]


@pytest.mark.parametrize("kind", [pl.Categorical, pl.Enum(["a", "b"])])
def test_categories_are_labels(kind):
    table = pl.DataFrame(LOG, strict=False).cast({"way": kind})
    m = da.from_observations(table, "day", "way", "time")
    assert m.labels == ("a", "b")


def test_default_names_count_as_positions_and_still_name_a_column():
    table = pl.DataFrame(np.array([[4, 6, 0.75], [5, 7, 0.25]]))
    m = da.from_wide(table, mass="column_2")
    assert (m.labels, m.mass.tolist()) == (None, [0.75, 0.25])


@pytest.mark.parametrize(
    "column, message",
    [
        ({"lower": [1, None]}, "row 1: lower is missing"),
        ({"focal": ["a", None]}, "row 1: focal is missing"),
        ({"upper": [datetime.timedelta(minutes=5)] * 2}, "a duration"),
    ],
)
def test_a_bad_cell_is_named(column, message):
    good = {"focal": [0, 1], "lower": 1, "upper": 2, "mass": 0.5}
    with pytest.raises(ValueError, match=message):
        da.from_frame(pl.DataFrame(good | column))


def test_rows_go_by_position():
    sorted_ = pd.DataFrame({"a": [3, 1, 2]}).sort_values("a")
    table = pl.DataFrame({"a": [1, 2, 3]})
    for m in da.from_wide(sorted_, table), da.from_wide(table, sorted_):
        assert m == da.from_wide(table)
    mass = pd.Series([0.2, 0.5, 0.3]).sort_values()
    assert da.from_wide(table, mass=mass).mass.tolist() == [0.2, 0.3, 0.5]


@pytest.mark.parametrize("cell", [DAYS[0], datetime.timedelta(minutes=1)])
def test_a_date_is_no_cost(cell):
    table = pl.DataFrame({"day": [cell], "bus": [1.5]})
    with pytest.raises(ValueError, match="dates or durations"):
        da.MassFunction(table, table, [1])


def test_rare_types_name_groups_and_items():
    table = pl.DataFrame(
        {
            "when": pl.Series([1, 2]).cast(pl.Datetime("ns")),
            "way": [{"from": "s", "to": "t"}] * 2,
            "time": pl.Series([4, 5], dtype=pl.Int128),
        }
    )
    m = da.from_observations(table, "when", "way", "time")
    assert m == da.MassFunction([4, 5], [4, 5], [0.5, 0.5], [("s", "t")])
