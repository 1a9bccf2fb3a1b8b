"""Closed roads, forbidden pairs, lost keys and harmless cycles."""

import itertools

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from criteria import place, unlisted, values
from helpers import GRAPHS, belief, graph_with_path, simple_paths

import dabook as da

HARD = da.Tail(0.4), da.Overrun(6), "minimax-regret"


def point(cost, labels=None):
    return da.MassFunction([cost], [cost], [1], labels)


def test_forbidden_pairs():
    cost = [4, np.inf, 6, 3, 5, np.inf, np.inf, 2, 7]
    x = da.Assignment(3, 3).solve(cost)
    assert x.nonzero()[0].tolist() == [2, 3, 7]
    m = point([4, 6, 3, 5, 2, 7], list(zip("aabbcc", "xzxyyz")))
    crew = da.Assignment("abc", "xyz", forbidden=zip("abc", "yzx"))
    assert da.decide(m, crew).value == 11
    with pytest.raises(ValueError, match="has 9 coordinates.*select"):
        da.decide(point([1] * 9), crew)
    with pytest.raises(ValueError, match="another order"):
        crew.solve(pd.Series(m.lower[0], m.labels)[::-1])


@pytest.mark.parametrize(
    "given", [[(0, 2)], (0, 1), [(0, 1, 1)], 5, None, np.eye(2) > 0]
)
def test_only_a_pair_can_be_forbidden(given):
    with pytest.raises(ValueError, match="no pair"):
        da.Assignment(2, 2, given)


def test_labels_must_be_the_pairs_that_are_left():
    m = point([1, 2, 3], [(0, 0), (0, 1), (1, 1)])
    with pytest.raises(ValueError, match=r"lacks \(1, 0\)"):
        da.decide(m, da.Assignment(2, 2, [(0, 1)]))


@pytest.mark.parametrize("shape", [(3, 3), (2, 4), (4, 3)])
def test_forbidding_pairs_equals_dropping_matchings(shape):
    rng, refused = np.random.default_rng(0), 0
    every = da.Assignment(*shape).list_solutions()
    for _ in range(20):
        shut = rng.random(shape) < rng.uniform(0.1, 0.7)
        pairs, shut = np.argwhere(shut), shut.ravel()
        xs = every[every @ shut == 0][:, ~shut]
        cost = np.where(shut, np.inf, rng.integers(-5, 9, shut.size))
        if not len(xs):
            with pytest.raises(ValueError, match="infeasible"):
                da.Assignment(*shape, pairs)
            with pytest.raises(ValueError, match="infeasible"):
                da.Assignment(*shape).solve(cost)
            refused += 1
            continue
        x = da.Assignment(*shape).solve(cost)[~shut]
        assert x.tolist() in xs.tolist()
        assert x @ cost[~shut] == (xs @ cost[~shut]).min()
        crew = da.Assignment(*shape, pairs)
        m = belief(rng, 4, xs.shape[1], low=-3)
        assert crew.list_solutions().tolist() == xs.tolist()
        for criterion in "upper", *HARD:
            with unlisted():
                d = da.decide(m, crew, criterion)
            exact = values(m, xs, criterion)
            assert exact[place(xs, d.x)] == pytest.approx(exact.min())
    assert 0 < refused < 15


@pytest.mark.parametrize("cost", [-np.inf, np.nan])
def test_only_plus_infinity_forbids(cost):
    road = da.ShortestPath(nx.DiGraph(["st"]), "s", "t")
    for problem in road, da.Assignment(1, 1):
        with pytest.raises(ValueError, match=f"cost is {cost} at coord"):
            problem.solve([cost])


def may_refuse(graph, cost, xs):
    """Whether a negative cycle lies between the ends of the trip."""
    if not graph.is_directed():  # where this can be told exactly
        return xs[:, cost < 0].any()
    open_arcs = nx.MultiDiGraph()
    open_arcs.add_weighted_edges_from(
        (*edge[:2], w) for edge, w in zip(graph.edges, cost) if w < np.inf
    )
    between = nx.descendants(open_arcs, 0) & nx.ancestors(open_arcs, 5)
    return nx.negative_edge_cycle(open_arcs.subgraph(between).copy())


@pytest.mark.parametrize("kind", GRAPHS)
def test_closed_and_negative_edges(kind):
    rng, seen = np.random.default_rng(1), []
    for _ in range(300):
        graph = graph_with_path(rng, kind=kind)
        trip, xs = da.ShortestPath(graph, 0, 5), simple_paths(graph, 0, 5)
        whole = rng.integers(-2, 7, graph.number_of_edges())
        shut = rng.random(len(whole)) < rng.choice([0, 0.2])
        xs, cost = xs[xs @ shut == 0], np.where(shut, np.inf, whole)
        try:
            x = trip.solve(cost / 10)
        except ValueError as error:
            seen.append("cycle" if len(xs) else "infeasible")
            assert seen[-1] in str(error)
            assert not len(xs) or may_refuse(graph, cost, xs)
        else:
            assert x.tolist() in xs.tolist()
            assert x @ whole == (xs @ whole).min()
            seen.append("solved")
    assert {"solved", "infeasible", "cycle"} == set(seen)


OFF_ROUTE = {
    "leads nowhere": ["sc", "cd", "dc"],
    "out of reach": ["ct", "cd", "dc"],
    "a dead end": ["ac", "ca"],
    "a loop": ["aa"],
    "past the target": ["tc", "cd", "dc", "da"],
    "back to the source": ["bc", "cs"],
}


@pytest.mark.parametrize("name", OFF_ROUTE)
def test_a_negative_cycle_off_every_route(name):
    rng = np.random.default_rng(2)
    live = ["sa", "sb", "ab", "ba", "at", "bt", "st"]
    graph = nx.DiGraph(live + OFF_ROUTE[name])
    trip = da.ShortestPath(graph, "s", "t")
    xs = simple_paths(graph, "s", "t")
    gains = [20 * (u + v not in live) for u, v in graph.edges]
    for _, criterion in itertools.product(range(5), ("upper", *HARD)):
        m = belief(rng, 5, len(gains)) - gains
        with unlisted():
            d = da.decide(m, trip, criterion)
        exact = values(m, xs, criterion)
        assert d.proven and d.value == pytest.approx(exact.min())
        assert exact[place(xs, d.x)] == pytest.approx(d.value)


def test_a_negative_edge_in_an_undirected_dead_end():
    graph = nx.Graph(["sa", "ab", "bt", "ac"])
    trip = da.ShortestPath(graph, "s", "t")
    assert da.decide(point([1, 1, -5, 1]), trip).path == list("sabt")
    with pytest.raises(ValueError, match="negative undirected edge"):
        trip.solve([1, -5, 1, 1])


def test_a_negative_cycle_on_a_route_stops_a_search():
    graph = nx.DiGraph(["sa", "ab", "ba", "bt", "sb", "at"])
    m = point([-5 if e == ("a", "b") else 1 for e in graph.edges])
    for criterion in HARD:
        with unlisted(), pytest.raises(ValueError, match="negative cycle"):
            da.decide(m, da.ShortestPath(graph, "s", "t"), criterion)


@pytest.mark.parametrize("labelled", [True, False])
def test_a_closed_road(labelled):
    edges = [(0, 1), (1, 2), (0, 2)]
    m = point([1, 1, 1], edges if labelled else None)
    trip = da.ShortestPath(nx.DiGraph(edges[:2]), 0, 2)
    with pytest.raises(ValueError, match="select"):
        da.decide(m, trip)
    kept = m.select(edges[:2] if labelled else [0, 1])
    assert da.decide(kept, trip).path == [0, 1, 2]


def test_keyed_labels_on_a_graph_that_lost_its_keys():
    g = nx.MultiDiGraph([(1, 2), (1, 3), (2, 3)])
    back = nx.parse_graphml("\n".join(nx.generate_graphml(g)))
    trip = da.ShortestPath(back, "1", "3")
    assert da.decide(point([1, 5, 1], list(g.edges)), trip).value == 2
    g.add_edge(1, 2)
    with pytest.raises(ValueError, match="are one edge.*select"):
        da.decide(point([1, 0, 5, 1], list(g.edges)), trip)


def test_both_directions_of_a_street_are_not_to_be_thrown_away():
    trip = da.ShortestPath(nx.path_graph(3), 0, 2)
    with pytest.raises(ValueError, match="both directions") as error:
        da.decide(point([1, 2, 3], [(0, 1), (1, 2), (1, 0)]), trip)
    assert "select" not in str(error.value)


def test_a_wrong_key_is_not_ignored():
    trip = da.ShortestPath(nx.MultiDiGraph([(1, 2)]), 1, 2)
    with pytest.raises(ValueError, match="no edge of the graph"):
        da.decide(point([1], [(1, 2, 1)]), trip)
