"""The input rules of the conventions chapter, one test for each."""

import copy
import pickle
import re
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from helpers import METHODS, belief

import dabook as da
from dabook import MassFunction as M
from dabook.examples import diamond, journey, town

m, trip = diamond()
one = M([1, 2], [3, 4], [0.5, 0.5])
line = nx.path_graph(3, nx.DiGraph)
twins = da.ShortestPath(nx.MultiGraph([(0, 1), (0, 1)]), 0, 1)


def named(*labels):
    return M([[1] * len(labels)], [[2] * len(labels)], [1], labels)


def many(n, d=1):
    m = belief(np.random.default_rng(0), n, d)
    return M(m.lower, m.upper, np.full(n, 1 / n))


def answering(x):
    return SimpleNamespace(solve=lambda cost: x)


REFUSED = {
    "lower is nan at box 1": lambda: M([0, np.nan], [1, 1], [0.5, 0.5]),
    "upper is inf at box 0, coordinate 1": lambda: M(
        [[0, 0]], [[1, np.inf]], [1]
    ),
    "mass is nan at box 0": lambda: M([0], [1], [None]),
    "lower must be real numbers": lambda: M(["a"], [1], [1]),
    "upper must be real numbers": lambda: M(
        [[0], [0]], [[1], [1, 2]], [1, 0]
    ),
    "lower > upper at box 1, coordinate 0: 5.0 > 4.0": lambda: M(
        [0, 5], [1, 4], [1, 0]
    ),
    "mass is negative at box 1: -0.5": lambda: M(
        [0, 0], [1, 1], [1.5, -0.5]
    ),
    "sums to 0.99, not 1; pass normalize=True": lambda: M(
        [0] * 3, [1] * 3, [0.33] * 3
    ),
    "mass sums to 0.0": lambda: M([0], [1], [0], normalize=True),
    "no boxes": lambda: M([], [], []),
    "they have (2,) and (1,)": lambda: M([0, 0], [1], [1]),
    "mass has shape (1,), but there are 2": lambda: M([0, 0], [1, 1], [1]),
    "labels has 1 entries for 2": lambda: M(
        [[0, 0]], [[1, 1]], [1], ["a"]
    ),
    "labels repeats 'a'": lambda: named("a", "a"),
    "the belief lacks 'b'": lambda: named("a", "b") + named("a", "c"),
    "3 and 1 coordinates": lambda: da.jousselme(m, one),
    "same rows in different orders": lambda: M(
        pd.Series([0, 1]), pd.Series([2, 3], [1, 0]), [0.5, 0.5]
    ),
    "overflows": lambda: (
        M([1e308], [1e308], [1]) + M([1e308], [1e308], [1])
    ),
    "these costs overflows": lambda: da.overrun(
        [M([0], [1e308], [1])] * 2, 1
    ),
    "sum of these costs overflows": lambda: da.ShortestPath(
        line, 0, 2
    ).solve([1e308, 1e308]),
    "groups must be 3 integers": lambda: m.merge([0, 0.5, 1]),
    "needs a scalar cost": lambda: m.plausibility_above(1),
    "budget is nan": lambda: one.belief_above(np.nan),
    "k must be an integer of at least 1, not 0": lambda: da.compress(
        one, 0
    ),
    "not 2.5": lambda: da.accumulate([one], 2.5),
    "not -1": lambda: da.enclose([one], -1),
    "method 'best'; use one of 'auto', 'bound'": lambda: da.compress(
        one, 5, method="best"
    ),
    "unknown method 'oracle'": lambda: da.accumulate([one], 5, "oracle"),
    "unknown method array(": lambda: da.accumulate([one], 5, np.ones(2)),
    "unknown criterion 'mean'": lambda: da.decide(m, trip, "mean"),
    "unknown measure 'area'": lambda: da.jousselme(m, m, "area"),
    "needs integer ends": lambda: da.jaccard(journey()[0], "count"),
    "optimism must be from 0 to 1, not 2": lambda: da.Hurwicz(2),
    "method='auto' needs a problem": lambda: da.compress(m, 2),
    "needs a linear criterion": lambda: da.compress(
        m, 2, trip, "rivals", da.Overrun(1)
    ),
    "needs criterion=Overrun": lambda: da.accumulate(
        [one], 1, "lookahead"
    ),
    "m must be a MassFunction, not list": lambda: da.decide([1], trip),
    "beliefs is empty": lambda: da.accumulate(iter([]), 2),
    "beliefs[1] must be a MassFunction": lambda: da.overrun([one, 3], 2),
    "tolerance must be above 0": lambda: da.overrun([one], 2, 0),
    "target 9 is no node": lambda: da.ShortestPath(line, 0, 9),
    "no path from source 2 to target 0": lambda: da.ShortestPath(
        line, 2, 0
    ),
    "label ('t', 's') is no edge": lambda: da.decide(
        named(("t", "s")), trip
    ),
    "labels lack the edge ('s', 'u')": lambda: da.decide(
        named(("s", "t")), trip
    ),
    "fits parallel edges": lambda: da.decide(named((0, 1), (1, 0)), twins),
    "are one edge": lambda: da.decide(named((0, 1, 0), (1, 0, 0)), twins),
    "has 1 coordinates, but the problem has 3": lambda: da.decide(
        one, trip
    ),
    "cost is nan at coordinate 1": lambda: trip.solve([0, np.nan, 0]),
    "candidates is 2.0 at row 0, coordinate 1": lambda: da.Choice(
        [[0, 2]]
    ),
    "capacity is -1.0: the problem is infeasible": lambda: da.Knapsack(
        [1], -1
    ),
    "weights is negative at item 0": lambda: da.Knapsack([-1], 1),
    "infeasible: no 0/1 vector": lambda: da.BinaryProgram(
        [[1, 1]], 3, 4
    ).solve([1, 1]),
    "rows must be an integer": lambda: da.Assignment(0, 2),
    "must have a solve(cost) method": lambda: da.decide(m, "bound"),
    "must return 3 zeros and ones": lambda: da.decide(
        m, answering([0, 2, 1])
    ),
    "negative cost -1.0": lambda: da.route(
        twins, [one, M([-1], [2], [1])], 3
    ),
    "beliefs[1] has no label": lambda: da.route(
        twins, [named((0, 1, 1)), one], 3
    ),
    "are reserved": lambda: da.to_frame(named("#1", "#0")),
    "one belief on all edges, or": lambda: da.route(trip, 7, 3),
    "share must be above 0, not 0.0": lambda: da.Tail(0),
    "share must be from 0 to 1, not 5.0": lambda: da.Tail(5),
    "time_limit must be above 0": lambda: da.decide(m, trip, "upper", 0),
    "unknown criterion array": lambda: da.decide(m, trip, np.ones(2)),
    "gap must be one number": lambda: da.decide(m, trip, gap=np.zeros(2)),
    "gap must be from 0 to 1": lambda: da.decide(m, trip, gap=-1),
}


@pytest.mark.parametrize("message", REFUSED)
def test_bad_input_names_its_cause(message):
    with pytest.raises(ValueError, match=re.escape(message)):
        REFUSED[message]()


LIMITED = {
    "100,000; use method='auto'": lambda: da.compress(
        many(40, 3), 4, trip, "oracle"
    ),
    "100,000; use method='jousselme-greedy'": lambda: da.compress(
        many(999), 4, method="jousselme"
    ),
    "2,000; use method='bound'": lambda: da.compress(
        many(2001), 4, method="jaccard"
    ),
    "10,000,000,000; use": lambda: da.compress(
        many(500, 99), 4, method="jousselme-greedy"
    ),
    "20,000,000; compress first": lambda: many(5000) + many(5000),
    "combining 5,000 by 5,000": lambda: da.dempster(
        many(5000), many(5000)
    ),
    "5,000; compress first": lambda: da.jaccard(many(5001)),
    "50,000; compress first": lambda: da.jousselme(many(50_000), one),
    "32; decide and solve": lambda: town()[1].list_solutions(),
    "36; decide and solve": lambda: da.Assignment(7, 7).list_solutions(),
    "16; decide and": lambda: da.Knapsack([1] * 17, 3).list_solutions(),
    "1,000,000; use to_frame": lambda: da.to_dict(M([0], [1e12], [1])),
}


@pytest.mark.parametrize("message", LIMITED)
def test_a_limit_names_itself_and_a_way_out(message):
    with pytest.raises(da.LimitError, match=re.escape(message)):
        LIMITED[message]()


@pytest.mark.parametrize(
    "convert",
    [
        np.ndarray.tolist,
        np.int8,
        np.uint64,
        np.float32,
        np.asfortranarray,
        pd.DataFrame,
    ],
)
def test_ordinary_containers(convert):
    mass = pd.Series(m.mass, dtype=np.float32)
    same = M(convert(m.lower), convert(m.upper), mass)
    assert same.lower.dtype == float and (same.upper == m.upper).all()
    assert same.mass.tolist() == [0.4, 0.3, 0.3]
    assert da.compress(same, np.int64(2), trip).regret == 0


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("k", [1, 2, 4, 10**30])
def test_ordinary_edge_cases(method, k):
    points = [[-1, 0], [-1, 0], [0, 0], [7, -3]]
    odd, problem = (
        M(points, points, [0.5, 0.25, 0.25, 0]),
        da.Choice(np.eye(2)),
    )
    c = da.compress(odd, k, problem, method)
    assert len(c.belief) == min(k, 4) and 0 <= c.regret <= c.bound
    assert k < 4 or c.belief == odd
    assert da.compress(
        named("a", "b"), k, problem, method
    ).belief == named("a", "b")


def test_normalize_rescales_on_request():
    assert M(
        [0] * 3, [1] * 3, [0.33] * 3, normalize=True
    ).mass == pytest.approx(1 / 3)


def test_a_belief_is_immutable_and_owns_its_arrays():
    lower = np.array([1.0, 2.0])
    own = M(lower, [3, 4], [0.5, 0.5])
    lower[0] = -9  # still writable, and no longer ours
    for same in own, pickle.loads(pickle.dumps(own)), copy.deepcopy(own):
        assert same == one and hash(same) == hash(one)
        for array in same.lower, same.upper, same.mass:
            with pytest.raises(ValueError, match="read-only"):
                array[0] = 0
    with pytest.raises(AttributeError):
        own.mass = None


def test_arguments_are_not_modified():
    graph, cost = nx.Graph(m.labels), np.array([3.0, 1, 1])
    before = copy.deepcopy(graph)
    for problem in (
        da.ShortestPath(graph, "s", "t"),
        da.Assignment(1, 3),
        da.Knapsack(cost, 2.5),
    ):
        problem.solve(cost)
        da.compress(m, 2, problem)
    assert nx.utils.graphs_equal(graph, before)
    assert cost.tolist() == [3, 1, 1] and cost.flags.writeable


@pytest.mark.parametrize("method", ["random", "local", "rivals"])
def test_a_seed_fixes_the_result(method):
    big, problem = town(seed=1)
    a, b = (da.compress(big, 2, problem, method, seed=7) for _ in range(2))
    assert a.belief == b.belief


def test_beliefs_are_matched_by_label():
    flipped = M(m.lower[:, ::-1], m.upper[:, ::-1], m.mass, m.labels[::-1])
    assert da.jousselme(m, flipped) == 0 and m + flipped == m + m
    assert da.regret(m, flipped.merge([0, 1, 1]), trip) == pytest.approx(
        1.4
    )
