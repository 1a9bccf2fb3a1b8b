"""What carries names is matched by name, or refused."""

import itertools

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
from helpers import vectors

import dabook as da
from dabook import MassFunction as M

pytestmark = pytest.mark.filterwarnings("ignore:.*numbers of coordinates")
COST, WEIGHT = np.array([-1.0, -5, -9]), np.array([5, 4, 1])
ORDERS = [list(order) for order in itertools.permutations(range(3))]
# The names of items 0, 1 and 2 in a belief, and in what meets it.
NAMINGS = {
    "words": (["a", "b", "c"], ["a", "b", "c"]),
    "numbers": ([0, 1, 2], [0, 1, 2]),
    "other numbers as text": (["10", "1", "7"], [10, 1, 7]),
    "other numbers": ([10, 1, 7], [10, 1, 7]),
    "numbers as text": (["0", "1", "2"], [0, 1, 2]),
    "text as numbers": ([0, 1, 2], ["0", "1", "2"]),
}


class Foreign:
    """A table of some other library, as Arrow's and xarray's are."""

    def __init__(self, table):
        self.to_pandas, self.__array__ = table.copy, table.__array__


def series(values, names, order):
    return pd.Series(values, names).iloc[order]


def sure(row):
    return da.from_wide(row.to_frame().T)


def polars(frame):
    return pl.DataFrame({str(n): c.to_numpy() for n, c in frame.items()})


def listed(w):
    xs = vectors(3)
    return pd.DataFrame(xs[xs @ w.to_numpy() <= 1], columns=w.index)


ANY_LOAD = da.Knapsack([1, 1, 1], 3)
PROBLEMS = {
    "knapsack": lambda w: da.Knapsack(w, 1),
    "choice": lambda w: da.Choice(listed(w)),
    "choice of rows": lambda w: da.Choice(
        [r for _, r in listed(w).iterrows()]
    ),
    "foreign choice": lambda w: da.Choice(Foreign(listed(w))),
    "program": lambda w: da.BinaryProgram(w.to_frame().T, upper=1),
    "program of rows": lambda w: da.BinaryProgram([w], upper=1),
    "usage": lambda w: da.Constrained(ANY_LOAD, sure(w), 1, 1),
    "usage on names": lambda w: da.Constrained(
        da.Knapsack(0 * w.iloc[::-1], 1), sure(w), 1, 1
    ),
    "nested usage": lambda w: da.Constrained(
        da.Constrained(ANY_LOAD, sure(w), 4, 1), sure(w.iloc[::-1]), 1, 1
    ),
}


@pytest.mark.parametrize("naming", NAMINGS)
@pytest.mark.parametrize("kind", PROBLEMS)
def test_a_problem_finds_its_items_in_any_order(kind, naming):
    labels, names = NAMINGS[naming]
    for own, other in itertools.product(ORDERS, ORDERS):
        w = series(WEIGHT, names, other)
        if kind == "foreign choice" and list(w.index) == [0, 1, 2]:
            continue  # a default of `to_pandas` shows no names
        m = sure(series(COST, labels, own))
        for criterion in "lower", da.Tail(0.5):
            best = da.decide(m, PROBLEMS[kind](w), criterion)
            assert (best.chosen, best.value) == ((labels[2],), -9)


@pytest.mark.parametrize(
    "names", ["abc", "012", [f"column_{j}" for j in range(3)]]
)
def test_polars_columns_are_names(names):
    for own, other in itertools.product(ORDERS, ORDERS):
        costs = polars(series(COST, list(names), own).to_frame().T)
        w = series(WEIGHT, list(names), other)
        usage = polars(w.to_frame().T)
        for m, problem in itertools.product(
            [da.from_wide(costs), M(costs, costs, [1])],
            [
                da.Choice(polars(listed(w))),
                da.BinaryProgram(usage, upper=1),
                da.Constrained(ANY_LOAD, da.from_wide(usage), 1, 1),
            ],
        ):
            assert da.decide(m, problem).value == -9


@pytest.mark.parametrize("naming", NAMINGS)
def test_arithmetic_and_read_outs_go_by_name(naming):
    labels, names = NAMINGS[naming]
    for own, other in itertools.product(ORDERS, ORDERS):
        m, w = (
            sure(series(COST, labels, own)),
            series(WEIGHT, names, other),
        )
        for total in m + w, m + sure(w), sum([m, sure(w)]):
            assert total.lower.tolist() == [(COST + WEIGHT)[own].tolist()]
        assert (m * w).lower.tolist() == [(COST * WEIGHT)[own].tolist()]
        assert m.total(w == 1).upper.item() == -9
        same = series(COST, names, other)
        assert da.belief_of(m, same, same.iloc[::-1]) == 1
        assert da.jousselme(m, sure(same)) == 0
        assert da.dempster(m, sure(same)).conflict == 0


@pytest.mark.filterwarnings("error")
def test_only_a_belief_without_labels_is_warned_about():
    w = pd.Series(np.append(WEIGHT, np.full(20, 2))).sort_values()
    costs = [np.append(COST, np.zeros(20))]
    problem = da.BinaryProgram([w], upper=1)
    with pytest.warns(UserWarning, match="reset_index") as caught:
        assert da.decide(M(costs, costs, [1]), problem).chosen == (2,)
    assert caught[0].filename == __file__
    labelled = M(costs, costs, [1], range(23))
    assert da.decide(labelled, problem, da.Tail(0.5)).chosen == (2,)


def test_what_has_no_names_goes_by_position():
    m = sure(series(COST, [0, 1, 2], [2, 0, 1]))
    for weights in [1, 5, 4], np.array([1, 5, 4]), pl.Series([1, 5, 4]):
        assert da.decide(m, da.Knapsack(weights, 1)).chosen == (2,)
    named = sure(pd.Series(COST, list("abc")))
    for table in pd.DataFrame, pl.DataFrame:  # default names
        assert da.decide(named, da.Choice(table(np.eye(3)))).value == -9
        assert da.from_wide(table(np.eye(3))).labels is None
    for columns in ["0", "1", "2"], ["column_1", "column_2", "column_3"]:
        assert (
            da.from_wide(pl.DataFrame(np.eye(3), columns)).labels is None
        )
    assert M(
        [AB.a, AB.b, AB.a], [AB.a, AB.b, AB.b], [0.5, 0.3, 0.2]
    ).labels == ("dry", "wet")
    assert M([DRY, HALVES], [DRY, HALVES], [0.5, 0.5]).labels is None
    plain = M([COST], [COST], [1])
    for index in list("cab"), [30, 10, 20]:
        problem = da.Knapsack(pd.Series(WEIGHT, index), 1)
        assert da.decide(plain, problem).value == -9
    edges = pd.Series([0, 1, 2, 4], list("wxyz"))
    assert len(M(edges[:-1], edges[1:], [0.5, 0.25, 0.25])) == 3
    ends = pd.DataFrame({"a_min": [1]}), pd.DataFrame({"a_max": [2]})
    assert M(*ends, [1], ["a"]).labels == ("a",)


AB = pd.DataFrame({"a": [1, 2], "b": [3, 4]}, ["dry", "wet"])
BA, DRY = AB[["b", "a"]], AB.loc["dry"]
HALVES = pd.Series(0.5, ["wet", "dry"])


@pytest.mark.parametrize(
    "call",
    [
        lambda: M(AB, BA + 9, [0.5, 0.5]),
        lambda: M(polars(AB), polars(BA + 9), [0.5, 0.5]),
        lambda: M(AB, polars(BA + 9), [0.5, 0.5]),
        lambda: M(
            AB,
            (BA + 9).rename(columns=str.title).rename(columns={"A": "a"}),
            [0.5, 0.5],
        ),
        lambda: M(AB, AB, [0.5, 0.5], ["b", "a"]),
        lambda: M(polars(AB), polars(AB), [0.5, 0.5], ["b", "a"]),
        lambda: M(AB.to_numpy(), AB, HALVES),
        lambda: M(AB, AB, HALVES.set_axis(["wet", "snow"])),
        lambda: da.Choice([pd.Series([0, 1]), DRY == 1, DRY[::-1] == 1]),
        lambda: M(
            AB.set_axis([7, 8], axis=1),
            polars(AB.set_axis([8, 7], axis=1)),
            [0.5, 0.5],
        ),
        lambda: M([DRY, DRY[::-1]], AB.to_numpy() + 9, [0.5, 0.5]),
        lambda: da.BinaryProgram(np.eye(2), DRY - 9, DRY[::-1]),
        lambda: da.BinaryProgram(polars(AB), DRY - 9, DRY[::-1]),
        lambda: da.belief_of(
            M([[0, 0]], [[1, 1]], [1]), DRY - 9, DRY[::-1]
        ),
    ],
)
def test_arguments_in_clashing_orders_are_refused(call):
    with pytest.raises(ValueError, match="in different orders"):
        call()


def test_a_side_is_matched_to_the_names_of_a_list_of_rows():
    rows = [AB.loc["dry"], AB.loc["wet"]]
    problem = da.BinaryProgram(rows, upper=pd.Series({"wet": 9, "dry": 1}))
    assert problem.solve([-1, -5]).tolist() == [1, 0]
    problem = da.BinaryProgram(rows, upper=pd.Series({"kg": 1, "l": 9}))
    assert problem.solve([-1, -5]).tolist() == [1, 0]


def test_a_polars_frame_is_no_list_of_pairs():
    pairs = pl.DataFrame({"row": [0, 1], "column": [0, 2]})
    with pytest.raises(ValueError, match="frame.rows"):
        da.Assignment(3, 3, pairs)
    assert da.Assignment(3, 3, pairs.rows()).coordinates.size == 7


def model(folder):
    text = (
        "Minimize\n x_1 + x_2\nSubject To\n x_1 + x_2 = 1\n"
        "Binary\n x_1 x_2\nEnd\n"
    )
    (folder / "m.lp").write_text(text)
    return da.read_model(folder / "m.lp")


def test_solve_takes_a_series_only_in_its_own_order(tmp_path):
    one = da.Choice(np.eye(2))
    path = da.ShortestPath(nx.Graph([("s", "t"), ("t", "u")]), "s", "t")
    cases = [
        (
            da.Choice(pd.DataFrame(np.eye(2), columns=AB.columns)),
            ["a", "b"],
        ),
        (da.Choice(pd.DataFrame([[1, 0]])), [0, 1]),
        (path, [("t", "s"), ("u", "t")]),
        (model(tmp_path), ["x[1]", "x[2]"]),
        (da.Constrained(one, sure(DRY), 9, 1), ["a", "b"]),
        (
            da.Constrained(path, M([[1, 1]], [[1, 1]], [1]), 9, 1),
            [("t", "s"), ("u", "t")],
        ),
    ]
    for problem, names in cases:
        cost = pd.Series([1, 2], names)
        for fine in (
            cost,
            cost.reset_index(drop=True),
            cost.set_axis([7, 3]),
        ):
            assert problem.solve(fine).tolist() == [1, 0]
        with pytest.raises(ValueError, match="in another order"):
            problem.solve(cost.iloc[::-1])
    with pytest.raises(ValueError, match="does not fit.*lacks 'b'"):
        cases[0][0].solve(pd.Series({"B": 1, "a": 2}))
