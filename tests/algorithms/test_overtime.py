"""A search that runs out of time returns the best plan that it has."""

import networkx as nx
import numpy as np
import pytest

import dabook as da
from dabook.algorithms import search


def points(rows):
    rows = np.atleast_2d(rows)
    return da.MassFunction(rows, rows, np.ones(len(rows)), normalize=True)


@pytest.mark.filterwarnings("ignore:this knapsack is too hard")
@pytest.mark.parametrize("kind", ["mean", "tail", "risk", "chance"])
def test_a_hard_knapsack(kind):
    """No exact solve of it ends within a minute."""
    weights = np.random.default_rng(0).random(300) * 1000
    room, cost, order = (
        weights.sum() / 2,
        -weights - 100,
        weights.argsort(),
    )
    greedy = cost[order][weights[order].cumsum() <= room].sum()
    problem = da.Knapsack(weights, room)
    if kind == "chance":
        problem = da.Constrained(problem, points([1] * 300), 300, 1)
    criteria = {"tail": da.Tail(0.5), "risk": da.Overrun(greedy - 1e4)}
    d = da.decide(points(cost), problem, criteria.get(kind, "upper"), 0.01)
    assert weights @ d.x <= room and cost @ d.x <= greedy + 1e-6
    assert not d.proven
    assert kind == "risk" or 1.01 * d.value < d.floor < d.value


@pytest.mark.filterwarnings("ignore:this knapsack is too hard")
def test_a_regret_allows_for_the_gap_of_a_hard_knapsack():
    weights = np.random.default_rng(0).random(300) * 1000
    m, problem = (
        points(-weights - 100),
        da.Knapsack(weights, weights.sum() / 2),
    )
    with pytest.warns(RuntimeWarning, match="only an upper bound"):
        assert da.regret(m, m, problem, time_limit=0.01) > 1


@pytest.mark.parametrize("criterion", [da.Overrun(-1e9), "minimax-regret"])
def test_a_hurried_program_has_its_exact_value(criterion, monkeypatch):
    monkeypatch.setattr(search, "_HURRY_SECONDS", 0)
    rng = np.random.default_rng(0)
    A, lower = rng.integers(1, 99, (3, 30)), -rng.integers(50, 99, (1, 30))
    problem = da.BinaryProgram(A, upper=A.sum(axis=1) // 2)
    m = da.MassFunction(lower, lower + 40, [1])
    d = da.decide(m, problem, criterion, 1e-9)
    assert (
        d.value == da.evaluate(m, problem, d, criterion) and not d.proven
    )


@pytest.mark.parametrize("criterion", ["upper", da.Tail(0.5)])
@pytest.mark.parametrize("cap", ["upper", da.Tail(0.5)])
def test_a_cap_on_negative_usage(criterion, cap):
    graph, ends = nx.grid_2d_graph(3, 8), ((0, 0), (2, 7))
    rng = np.random.default_rng(0)
    cost, prize = rng.integers(1, 9, (2, 37)), rng.integers(0, 4, (2, 37))
    at = {frozenset(e): j for j, e in enumerate(graph.edges)}
    xs = np.array(
        [
            np.bincount([at[frozenset(e)] for e in path], minlength=37)
            for path in nx.all_simple_edge_paths(graph, *ends)
        ]
    )

    def value(table, c):
        return (np.mean if c == "upper" else np.max)(xs @ table.T, axis=1)

    trip = da.ShortestPath(graph, *ends)
    problem = da.Constrained(trip, points(-prize), -26, criterion=cap)
    d = da.decide(points(cost), problem, criterion)
    least = value(cost, criterion)[value(-prize, cap) <= -26].min()
    assert d.proven and d.value == least
    greedy = da.Constrained(trip, points(-prize), -99, criterion=cap)
    with pytest.raises(ValueError, match="infeasible"):
        da.decide(points(cost), greedy, criterion)


@pytest.mark.parametrize("integer", [False, True])
def test_a_budget_that_no_plan_meets(integer):
    prices = points([[2, 3], [4, 2]])
    ten = da.LinearProgram([[1, 1]], 10, 10, integer=integer)
    d = da.decide(prices, ten, da.Overrun(15))
    assert (d.value, d.floor, d.x.tolist()) == (1, 1, [0, 10])
    f = da.frontier(prices, ten, "upper", da.Overrun(15))
    assert f[["first", "second"]].values.tolist() == [[25, 1]]
