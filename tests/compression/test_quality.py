"""How often the default `compress` loses the decision."""

import networkx as nx
import numpy as np
import pytest

import dabook as da


def draw_problem(kind, rng):
    """A problem, and its number of coordinates."""
    if kind == "assignment":
        rows = int(rng.integers(3, 6))
        columns = rows + int(rng.integers(2))
        return da.Assignment(rows, columns), rows * columns
    if kind == "path":
        side = int(rng.integers(3, 7))
        grid = nx.grid_2d_graph(side, side)
        return da.ShortestPath(grid, (0, 0), max(grid)), len(grid.edges)
    if kind == "knapsack":
        weights = rng.integers(1, 10, rng.integers(8, 21))
        return da.Knapsack(weights, weights.sum() // 2), len(weights)
    if kind == "choice":
        return da.Choice(rng.integers(2, size=(20, 12))), 12
    cover = (rng.random((6, 12)) < 0.3) | np.eye(6, 12, dtype=bool)
    return da.BinaryProgram(cover, lower=1), 12


def draw(kind, whole, seed, boxes=(10, 30, 100)):
    rng = np.random.default_rng([seed, len(kind)])
    problem, d = draw_problem(kind, rng)
    n, top = rng.choice(boxes), rng.choice([4, 10, 30])
    costs = rng.integers if whole else rng.uniform
    lower = costs(0, top, (n, d))
    upper = lower + costs(0, 5, (n, d))
    if kind == "knapsack":
        lower, upper = -upper, -lower
    mass = rng.dirichlet(np.ones(n)) if seed % 2 else np.full(n, 1 / n)
    criterion = ["lower", "upper", da.Hurwicz(0.5)][seed % 3]
    return da.MassFunction(lower, upper, mass), problem, criterion


def count_lost(kind, whole):
    """Of 200 instances, or 60 with real costs, at K = 2, 3 and 4."""
    lost = np.zeros(3, int)
    for seed in range(200 if whole else 60):
        m, problem, criterion = draw(kind, whole, seed)
        for k in 2, 3, 4:
            c = da.compress(m, k, problem, criterion=criterion)
            lost[k - 2] += c.regret > 0
    return lost


# What `count_lost` gives at commit c339f55: whole costs, then real ones.
RELEASED = {
    "assignment": ([19, 3, 1], [4, 0, 0]),
    "path": ([8, 2, 0], [2, 1, 0]),
    "knapsack": ([74, 24, 10], [1, 0, 0]),
    "choice": ([1, 0, 0], [0, 0, 0]),
    "program": ([11, 1, 0], [1, 1, 0]),
}


@pytest.mark.parametrize("whole", [True, False])
@pytest.mark.parametrize("kind", RELEASED)
def test_no_more_decisions_are_lost_than_in_the_release(kind, whole):
    lost, released = count_lost(kind, whole), RELEASED[kind][not whole]
    assert lost.sum() <= sum(released), lost


@pytest.mark.parametrize("whole", [True, False])
def test_a_decision_that_can_be_kept_almost_always_is(whole):
    kept = possible = 0
    for kind in RELEASED:
        for seed in range(40):
            m, problem, criterion = draw(kind, whole, seed, boxes=[7])
            default, best = (
                da.compress(m, 2, problem, method, criterion).regret
                for method in ("auto", "oracle")
            )
            kept, possible = kept + (not default), possible + (not best)
    assert kept >= 0.97 * possible > 100


def test_a_tie_that_rounds_below_zero_is_no_win():
    rng = np.random.default_rng(242)
    n = int(rng.choice([30, 100]))
    lower = rng.integers(0, 10, (n, 12))
    upper = lower + rng.integers(0, 5, (n, 12))
    m = da.MassFunction(lower, upper, rng.dirichlet(np.ones(n)))
    assert da.compress(m, 4, da.Assignment(3, 4)).regret == 0


def test_a_loss_that_ties_with_the_tolerance_meets_it():
    m = da.MassFunction([0, 3], [0, 3], [0.1, 0.9])
    assert da.compress(m, 1).bound == 0.1 * 3 > 0.3
    assert len(da.compress(m, None, tolerance=0.3).belief) == 1


def test_a_tail_that_a_merge_keeps_has_a_bound_of_zero():
    for seed in range(50):
        rng = np.random.default_rng(seed)
        costs = np.append(rng.random(5), np.full(7, 1 + rng.random()))
        m = da.MassFunction(
            costs, costs, 1 + rng.random(12), normalize=True
        )
        assert da.compress(m, 1, criterion=da.Tail(0.3)).bound == 0
