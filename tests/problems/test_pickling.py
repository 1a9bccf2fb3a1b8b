"""A problem pickles as its constructor's arguments."""

import copy
import io
import pickle

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
from helpers import (
    GRAPHS,
    KINDS,
    belief,
    graph_with_path,
    problem_and_solutions,
)
from scipy import sparse

import dabook as da

PUBLIC = {*da.__all__, "ShortestPath.between", "Knapsack.as_program"}


class Strict(pickle.Unpickler):
    """Refuses what is internal, or would need another library."""

    def find_class(self, module, name):
        assert not module.startswith("polars")
        assert not module.startswith("dabook") or name in PUBLIC | {
            "trusted",
            "_restore",
        }
        return super().find_class(module, name)


def reloaded(value):
    return Strict(io.BytesIO(pickle.dumps(value))).load()


def assert_alike(problem, size):
    rng = np.random.default_rng(0)
    twice = reloaded(reloaded(problem))
    for other in twice, copy.copy(problem), copy.deepcopy(problem):
        assert type(other) is type(problem)
        for field in "size", "names", "numbered":
            own = getattr(problem.coordinates, field)
            assert getattr(other.coordinates, field) == own
        low = 0 if hasattr(problem, "trip") else -2
        for cost in rng.integers(low, 3, (5, size)):  # ties too
            assert (other.solve(cost) == problem.solve(cost)).all()


@pytest.mark.parametrize("kind", KINDS)
def test_a_problem_comes_back_the_same(kind):
    rng = np.random.default_rng(1)
    for _ in range(5):
        problem, xs = problem_and_solutions(rng, kind)
        assert_alike(problem, d := xs.shape[1])
        if kind != "path":
            usage = belief(rng, 4, d)
            limit = (usage.upper @ xs[0]).max()
            assert_alike(da.Constrained(problem, usage, limit, 0.9), d)


NAMES = pd.Index([("a", 1), "b", 2.5], tupleize_cols=False)
TABLE = pd.DataFrame([[1, 1, 0], [0, 1, 1]], ["x", "y"], NAMES)


@pytest.mark.parametrize(
    "problem",
    [
        da.Choice(TABLE),
        da.Choice(pd.DataFrame(np.eye(3))),
        da.Choice(pl.DataFrame({"b": [1, 0], "a": [0, 1], "c": [1, 1]})),
        da.Knapsack(pd.Series([2, 1, 1], [2, 0, 1]), 2),
        da.Knapsack([2**60, 2**60 + 1, 1], 2**60 + 1),
        da.Knapsack([2**60, 2**60 + 1, 1], 2**60 + 1).as_program(),
        da.BinaryProgram(TABLE, pd.Series({"y": 2, "x": 1}), time_limit=9),
        da.BinaryProgram(sparse.eye(3), upper=[1, 0, 1]),
        da.Assignment(2, 2, iter([(0, 1)])),
        da.Assignment(iter("ab"), 2, [("a", 1)]),
    ],
)
def test_names_and_options_are_kept(problem):
    assert_alike(problem, 3)


@pytest.mark.parametrize("kind", GRAPHS)
def test_a_graph_keeps_its_order_of_edges(kind):
    rng = np.random.default_rng(2)
    for _ in range(20):
        drawn, graph = graph_with_path(rng, 7, 14, kind), kind()
        graph.add_nodes_from(rng.permutation(9).tolist())
        edges = list(drawn.edges)
        graph.add_edges_from(edges[j] for j in rng.permutation(len(edges)))
        for given in graph, graph.edge_subgraph(edges):
            problem = da.ShortestPath(given, 0, 6)
            assert_alike(problem, len(edges))
            assert_alike(problem.between(6, 6).between(0, 6), len(edges))


def test_trips_share_one_graph():
    first = da.ShortestPath(nx.path_graph(9), 0, 8)
    trips = reloaded([first, *(first.between(1, t) for t in (2, 5))])
    assert len({id(trip.trip.net) for trip in trips}) == 1
    assert [trip.solve([1] * 8).sum() for trip in trips] == [8, 1, 4]


def test_later_changes_to_an_argument_are_not_stored():
    weights, graph = np.array([1.0, 9]), nx.path_graph(3)
    load, trip = da.Knapsack(weights, 1), da.ShortestPath(graph, 0, 2)
    weights[0] = 9
    graph.clear()
    assert reloaded(load).solve([-1, -1]).tolist() == [1, 0]
    assert reloaded(trip).solve([1, 1]).tolist() == [1, 1]


def test_a_model_outlives_its_file(tmp_path):
    file = tmp_path / "m.lp"
    file.write_text(
        "Maximize\n a + 2 b\nSubject To\n a + b <= 1\nBinary\n a b\nEnd\n"
    )
    model = da.read_model(file, negate=True)
    file.unlink()
    m = da.MassFunction([-1], [-1], [1], ["a"])
    assert da.decide(m, model).value == -2
    assert b"Arrays" not in (stored := pickle.dumps(model))
    assert da.decide(m, pickle.loads(stored)).variables == {"a": 0, "b": 1}


class Rucksack(da.Knapsack):
    def __init__(self, owner):
        self.owner = owner
        super().__init__([1, 2], 2)


def test_a_subclass_keeps_its_own_attributes():
    assert_alike(Rucksack("Ann"), 2)
    assert reloaded(Rucksack("Ann")).owner == "Ann"


class Counting(da.Knapsack):
    def __setstate__(self, state):
        vars(self).update(state, calls=0)


class Slotted(da.Knapsack):
    __slots__ = ("owner",)


class Hollow(da.Knapsack):
    def __init__(self):
        self.coordinates = "its own"


@pytest.mark.parametrize(
    "again",
    [copy.copy, copy.deepcopy, lambda p: pickle.loads(pickle.dumps(p))],
)
def test_a_subclass_may_manage_its_own_state(again):
    counting, slotted = again(Counting([1, 2], 2)), Slotted([1, 2], 2)
    assert (
        counting.solve([-1, -2]).tolist() == [0, 1] and not counting.calls
    )
    slotted.owner = "Ann"
    assert again(slotted).owner == "Ann"
    assert again(again(Hollow())).coordinates == "its own"
