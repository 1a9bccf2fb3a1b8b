import networkx as nx
import numpy as np
import pandas as pd
import pytest
from families import scip_only
from helpers import (
    KINDS,
    problem_and_solutions,
    vectors,
)
from scipy import sparse

import dabook as da


def certain(cost, labels=None):
    return da.MassFunction([cost], [cost], [1], labels)


@pytest.mark.parametrize("kind", KINDS)
def test_solver_equals_enumeration(kind):
    rng = np.random.default_rng(0)
    for trial in range(80):
        problem, xs = problem_and_solutions(rng, kind)
        cost = rng.integers(0 if kind == "path" else -5, 5, xs.shape[1])
        cost = [cost, cost * 1e-9, cost + 1e9, cost - 1e9][
            trial % (3 if kind == "path" else 4)
        ]
        x = problem.solve(cost)
        assert (xs == x).all(axis=1).any()
        assert cost @ x == pytest.approx(
            (xs @ cost).min(), rel=1e-13, abs=1e-20
        )
        assert set(map(tuple, problem.list_solutions())) == set(
            map(tuple, xs)
        )


def test_noise_breaks_no_tie_between_paths():
    problem = da.ShortestPath(nx.grid_2d_graph(5, 5), (0, 0), (4, 4))
    noise = np.random.default_rng(2).normal(0, 1e-16, (20, 40))
    assert len({tuple(problem.solve(0.3 + row)) for row in noise}) == 1


def test_labels_find_edges_in_any_order_and_direction():
    a, b, c = "a", frozenset({1}), (2, 3)
    problem = da.ShortestPath(nx.Graph([(a, b), (b, c), (a, c)]), a, c)
    d = da.decide(certain([1, 9, 1], [(c, b), (a, c), (b, a)]), problem)
    assert d.x.tolist() == [1, 0, 1] and d.path == [a, b, c]


def test_a_trip_to_the_same_node_is_empty():
    problem = da.ShortestPath(nx.path_graph(3), 1, 1)
    m = da.MassFunction(
        [[1, 2], [3, 4], [0, 1]], [[5, 5]] * 3, [0.2, 0.3, 0.5]
    )
    assert da.decide(m, problem).path == [1]
    for method in "auto", "exact", "bound":
        assert da.compress(m, 2, problem, method).bound == 0


def test_names_align_the_other_problems():
    m = certain([-1, -5, -3], ["c", "a", "b"])
    sack = da.Knapsack(pd.Series({"a": 9, "b": 1, "c": 1}), 2)
    assert da.decide(m, sack).chosen == ("c", "b")
    rows = pd.DataFrame(np.eye(3)[1:], columns=list("abc"))
    assert da.decide(m, da.Choice(rows)).chosen == ("b",)
    program = da.BinaryProgram(
        pd.DataFrame({"a": [9], "b": 1, "c": 1}), upper=2
    )
    assert da.decide(m, program).chosen == ("c", "b")
    ends = pd.Series({"a": -5, "b": -3, "c": -1})
    assert da.belief_of(m, ends, ends) == 1
    assert da.MassFunction(
        rows, rows.to_numpy(), [0.5, 0.5]
    ).labels == tuple("abc")
    m = certain([0, 5, 5, 0], [(0, 1), (0, 0), (1, 1), (1, 0)])
    assert da.decide(m, da.Assignment(2, 2)).value == 0


def test_named_limits_meet_their_rows():
    rows = pd.DataFrame([[1, 1, 0], [0, 0, 1]], index=["crew", "van"])
    limits = pd.Series({"van": 0, "crew": 2})
    for problem in (
        da.BinaryProgram(rows, upper=limits),
        da.BinaryProgram(-rows, lower=-limits),
        da.BinaryProgram(rows, upper=pd.Series([2, 0])),
    ):
        assert problem.solve([-1, -2, -5]).tolist() == [1, 1, 0]
    with pytest.raises(ValueError, match="upper lacks the row 'crew'"):
        da.BinaryProgram(rows, upper=limits.rename({"crew": "staff"}))


def test_solve_refuses_its_own_names_in_another_order():
    both = pd.DataFrame({"a": [1, 0], "b": [0, 1]})
    fork = nx.DiGraph([("s", "t"), ("s", "u")])
    pairs = [("x", "a"), ("x", "b")]
    for problem, names in (
        (da.Choice(both), list("ab")),
        (da.Knapsack(pd.Series({"a": 1, "b": 1}), 1), list("ab")),
        (da.BinaryProgram(both.sum().to_frame().T, 1, 1), list("ab")),
        (da.Assignment(["x"], ["a", "b"]), pairs),
        (da.ShortestPath(fork, "s", "t"), list(fork.edges)),
    ):
        cost = pd.Series(dict(zip(names, [-5, -1])))
        assert problem.solve(cost).tolist() == [1, 0]
        with pytest.raises(ValueError, match="cost .* another order"):
            problem.solve(cost[::-1])


def test_a_load_just_over_capacity_is_refused():
    problem = da.Knapsack([0.5, 0.5 + 1e-10, 0.9], 1)
    assert problem.solve([-2, -2, -3]).tolist() == [0, 0, 1]


@scip_only()
def test_scip_closes_the_gap():
    rng, xs = np.random.default_rng(3), vectors(14)
    for _ in range(5):
        w = rng.integers(10**6, 2 * 10**6, 14)
        problem = da.BinaryProgram(
            sparse.csr_array([w]), upper=w.sum() // 2
        )
        loads = xs @ w
        assert w @ problem.solve(-w) == loads[loads <= w.sum() // 2].max()


@scip_only()
def test_scip_sees_a_gain_that_is_tiny_beside_the_largest_cost():
    rng, xs = np.random.default_rng(4), vectors(10)
    for _ in range(20):
        w, fine = rng.integers(1, 20, 10), -rng.integers(0, 5, 10)
        large = -rng.integers(0, 2, 10)
        problem = da.BinaryProgram([w], upper=w.sum() // 2)
        x = problem.solve(large + 1e-12 * fine)
        fit = xs[xs @ w <= w.sum() // 2]
        assert (large @ x, fine @ x) == min(zip(fit @ large, fit @ fine))


@pytest.mark.parametrize("shape", [(2, 3), (3, 2)])
@pytest.mark.parametrize("workers", ["ab", (1, 2), (1, 0)])
def test_a_grid_of_labels_is_never_matched_by_position(shape, workers):
    rng = np.random.default_rng(5)
    pairs = [(worker, task) for task in "xyz" for worker in workers]
    minutes = np.array([3, 8, 9, 9, 2, 9])
    for order in range(6), *(rng.permutation(6) for _ in range(10)):
        m = certain(minutes[order], [pairs[j] for j in order])
        d = da.decide(m, da.Assignment(*shape))
        assert d.value == 10 and set(d.chosen) == {pairs[1], pairs[4]}


def test_a_grid_of_another_shape_or_order_is_refused():
    pairs = [(worker, task) for task in "xyz" for worker in "ab"]
    with pytest.raises(ValueError, match="grid of 2 by 3.* is 1 by 6"):
        da.decide(certain(range(6), pairs), da.Assignment(1, 6))
    cost = pd.Series(dict(zip(pairs, [1, 8, 9, 9, 2, 9])))
    with pytest.raises(ValueError, match="another order"):
        da.Assignment(2, 3).solve(cost)
    cost = cost.sort_index()
    assert cost @ da.Assignment(2, 3).solve(cost) == 10


def test_the_keys_of_parallel_edges_may_come_as_text():
    trip = da.ShortestPath(nx.MultiDiGraph([(1, 2), (1, 2), (2, 3)]), 1, 3)
    labels = [("2", "3", "0"), ("1", "2", "1"), ("1", "2", "0")]
    m = da.MassFunction([[1, 2, 3]], [[1, 2, 3]], [1], labels)
    assert da.decide(m, trip).x.tolist() == [1, 1, 0]


@pytest.mark.parametrize("shape", [(30_000, 30_000), (10**12, 1)])
def test_a_vast_assignment_is_refused(shape):
    with pytest.raises(da.LimitError, match="an assignment of"):
        da.Assignment(*shape)
