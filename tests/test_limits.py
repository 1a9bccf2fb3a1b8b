"""A refusal comes before the work, and only where the work is real."""

import re
import tracemalloc

import networkx as nx
import numpy as np
import pytest
from helpers import plausibility
from scipy import stats

import dabook as da
from dabook import MassFunction as M
from dabook._base import display
from dabook.examples import journey


def boxes(n, d=1, width=1.0):
    lower = np.random.default_rng(0).random((n, d))
    return M(lower, lower + width, np.ones(n), normalize=True)


@pytest.mark.parametrize(
    "call",
    [
        lambda p: da.compress(boxes(40, 17), 4, p, "oracle"),
        lambda p: da.compress(boxes(2001, 17), 4, p, "jaccard"),
    ],
)
def test_a_limit_comes_before_any_solve(call):
    problem = da.BinaryProgram([[1] * 17], 3, 3)
    problem.solve = lambda cost: pytest.fail("it was solved")
    with pytest.raises(da.LimitError):
        call(problem)


def test_a_hopeless_exact_sum_is_refused_while_it_is_small():
    da.accumulate(journey(2), None)  # compiling takes memory too
    tracemalloc.start()
    try:
        with pytest.raises(da.LimitError, match="20,000,000; pass a k"):
            da.accumulate(iter(journey(40)), None)
        assert tracemalloc.get_traced_memory()[1] < 100e6
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("unit", [1, 100])
def test_a_large_exact_sum_that_pools_is_not_refused(unit):
    ends = np.random.default_rng(1).integers(20_000, size=(22, 3)) / unit
    edges = [M(row, row, [0.5, 0.25, 0.25]) for row in ends]
    total = da.accumulate(edges, None)
    assert len(total) > 100_000
    mean = (ends @ [0.5, 0.25, 0.25]).sum()
    assert da.expected_cost(total) == pytest.approx(mean)


def test_many_coordinates_add_like_a_few():
    m = boxes(2, 100_000)
    total = m + m
    assert sorted(total.mass) == [0.25, 0.25, 0.5]
    assert np.allclose(da.expected_cost(total), 2 * da.expected_cost(m))


LONG = {
    "jousselme": lambda m: da.jousselme(m, boxes(1, 5)),
    "similarity": lambda m: da.jaccard(m).tolist(),
    **{
        name: lambda m, name=name: (
            da.compress(m, 3, da.Choice([[1] * 5]), name).belief
        )
        for name in ("jaccard", "jousselme-greedy", "exact")
    },
}


@pytest.mark.parametrize("call", LONG.values(), ids=LONG)
def test_long_work_runs_in_batches_with_progress(
    call, monkeypatch, capsys
):
    at_once = call(boxes(9, 5))
    monkeypatch.setattr(display, "_BATCH_WORK", 50)
    monkeypatch.setattr(display, "QUIET_SECONDS", -1)
    assert call(boxes(9, 5)) == at_once
    assert re.search("comparing|merging|subsets", capsys.readouterr().err)


def test_exact_grouping_takes_very_many_columns():
    m, problem = boxes(12, d := 2**13 + 1), da.Choice([[1] * d])
    risk = da.Overrun(np.median(m.upper.sum(axis=1)) + 2000)
    c = da.compress(m, 3, problem, "exact", risk)
    assert c.method == "exact" and c.floor == c.bound
    assert c.bound <= da.compress(m, 3, problem, "bound", risk).bound


def test_to_dict_refuses_only_what_would_fill_the_memory():
    def corner(d):
        upper = np.append(np.ones(15), np.zeros(d - 15))
        return M([0 * upper], [upper], [1])

    assert list(map(len, da.to_dict(corner(620)))) == [2**15]
    with pytest.raises(da.LimitError, match="entries"):
        da.to_dict(corner(2**17 + 1))


def test_an_exact_sum_whose_masses_underflow_is_not_refused():
    delays = np.random.default_rng(0).random((30, 150))
    mass = [1] + [1e-200] * 150
    edges = [M([0, *row], [0, *row], mass) for row in delays]
    assert len(da.accumulate(edges, None)) == 1 + delays.size


@pytest.mark.parametrize("directed", [False, True])
def test_a_negative_cycle_is_found_far_from_the_path(directed):
    grid = nx.grid_2d_graph(40, 40)
    grid = grid.to_directed() if directed else grid
    cost = np.ones(grid.number_of_edges())
    cost[-1] = -2
    with pytest.raises(ValueError, match=r"negative cycle through \(3"):
        da.ShortestPath(grid, (0, 0), (1, 1)).solve(cost)


def test_a_tolerance_that_no_grid_meets_is_met_by_merging():
    """Rare delays leave few totals that matter, of very many."""
    for seed in range(10):
        rng = np.random.default_rng(seed)
        delays, chances = rng.lognormal(size=(2, 24))
        chances = np.where(np.arange(24) < 12, 0.5, 1e-9 * chances)
        edges = [
            M([0, u], [0, u], [1 - p, p]) for u, p in zip(delays, chances)
        ]
        budget = delays @ chances
        low, high = da.overrun(edges, budget, 1e-6, max_cells=2**19)
        risk = plausibility(edges[:12], budget)
        assert low - 1e-7 <= risk <= high + 1e-7


def test_a_fine_tolerance_is_met_where_the_totals_are_few():
    a, b = (M([0, u], [0, u], [0.5, 0.5]) for u in (np.pi, np.e))
    heads = np.arange(31)
    pmf = stats.binom.pmf(heads, 30, 0.5)
    late = np.add.outer(np.pi * heads, np.e * heads) > 88
    low, high = da.overrun([a, b] * 30, 88, 1e-10)
    assert low <= np.outer(pmf, pmf)[late].sum() <= high


def test_slow_work_announces_itself(monkeypatch, capsys):
    quiet = da.compress(boxes(6), 3, method="jousselme")
    assert capsys.readouterr() == ("", "")
    monkeypatch.setattr(display, "QUIET_SECONDS", -1)
    loud = da.compress(boxes(6), 3, method="jousselme")
    out, err = capsys.readouterr()
    assert loud.belief == quiet.belief and not out and "/90" in err
