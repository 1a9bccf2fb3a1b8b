"""Among solutions of equal risk, the cheapest on average is chosen."""

import contextlib

import networkx as nx
import numpy as np
import pytest
from criteria import unlisted
from helpers import (
    KINDS,
    belief,
    graph_with_path,
    plausibility,
    problem_and_solutions,
    simple_paths,
)

import dabook as da


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("way", [contextlib.nullcontext, unlisted])
def test_overrun_against_enumeration(kind, way):
    rng = np.random.default_rng(0)
    for _ in range(15):
        problem, xs = problem_and_solutions(rng, kind)
        m = belief(rng, 4, xs.shape[1])
        totals = xs @ m.upper.T
        budget = rng.choice(totals.ravel()) + rng.choice([-9, 0, 0, 9])
        risks, means = (totals > budget) @ m.mass, totals @ m.mass
        with way():
            d = da.decide(m, problem, da.Overrun(budget))
        assert d.value == pytest.approx(risks.min())
        if d.proven:
            least = means[risks < risks.min() + 1e-12].min()
            assert m.mass @ m.upper @ d.x == pytest.approx(least)


@pytest.mark.parametrize("integer", [False, True])
def test_overrun_on_a_model_with_certain_costs(integer):
    """Mostly cheap, sometimes dear; or a sure 3, or a sure 4."""
    m = da.MassFunction([1, 5], [1, 5], [0.75, 0.25], [0])
    A, cost = [[1, 1, 1]], [0, 4, 3]
    problem = da.LinearProgram(A, 10, 10, integer=integer, cost=cost)
    d = da.decide(m, problem, da.Overrun(42))
    assert d.value == 0 and d.proven
    assert d.variables == pytest.approx({0: 6, 1: 0, 2: 4})


def test_route_passes_over_the_path_with_the_best_worst_case():
    graph = nx.MultiDiGraph([(0, 1)] * 3)
    costs = [0, 200], [7, 7], [6, 8]
    edges = [da.MassFunction(c, c, [0.99, 0.01]) for c in costs]
    r = da.route(da.ShortestPath(graph, 0, 1), edges, 10)
    assert r.x.tolist() == [0, 0, 1] and r.high == pytest.approx(0)


def test_route_against_enumeration():
    rng = np.random.default_rng(0)
    for _ in range(60):
        graph, ends = graph_with_path(rng), (0, 5)
        xs = simple_paths(graph, *ends)
        values = rng.integers(1, 9, (xs.shape[1], 2)) * [1, 3]
        edges = [da.MassFunction(v, v, [0.75, 0.25]) for v in values]
        budget = rng.integers(5, 40)
        risks = np.array(
            [
                plausibility([edges[j] for j in x.nonzero()[0]], budget)
                for x in xs
            ]
        )
        r = da.route(da.ShortestPath(graph, *ends), edges, budget, 1e-6)
        means = values @ [0.75, 0.25]
        assert means @ r.x == (xs @ means)[risks == risks.min()].min()
