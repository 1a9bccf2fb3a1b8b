from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from helpers import KINDS, LINEAR, belief, masses, problem_and_solutions

import dabook as da
from dabook import MassFunction as M


def mixed(rng, n, d):
    """Ends of very different sizes, or close together and far out."""
    size = 10.0 ** rng.integers(-12, 13, (n, d))
    lower = rng.normal(size=(n, d)) * size
    if rng.random() < 0.5:
        lower = 1e9 + rng.integers(3, size=(n, d)) * 1e-6
    width = rng.random((n, d)) * rng.choice([0, 1e-16, 1]) * abs(lower)
    return M(lower, lower + width, masses(rng, n))


def test_each_rule_equals_its_definition():
    rng = np.random.default_rng(0)
    rules = {"join": (max, max), "meet": (min, min), "hull": (min, max)}
    for _ in range(200):
        m, groups = mixed(rng, 7, 2), rng.integers(-2, 3, 7)
        mean = m.merge(groups, "mean")
        assert (mean.lower <= mean.upper).all()
        for g, name in enumerate(np.unique(groups)):
            weight = m.mass * (groups == name)
            assert mean.mass[g] == pytest.approx(weight.sum())
            weight = weight if weight.any() else 1.0 * (groups == name)
            exact = np.array(list(map(Fraction, weight)))
            for side, end in enumerate(["lower", "upper"]):
                values = getattr(m, end)[:, 1]
                for rule, picks in rules.items():
                    found = getattr(m.merge(groups, rule), end)[g, 1]
                    assert found == picks[side](values[weight > 0])
                true = exact @ list(map(Fraction, values)) / exact.sum()
                error = abs(getattr(mean, end)[g, 1] - true)
                assert error <= 1e-15 * (exact @ abs(values) / exact.sum())


@pytest.mark.parametrize("kind", KINDS)
def test_the_mean_keeps_every_linear_decision(kind):
    rng = np.random.default_rng(1)
    for _ in range(40):
        problem, xs = problem_and_solutions(rng, kind)
        low = 0 if kind == "path" else -4
        m = belief(rng, 6, xs.shape[1], low, whole=rng.random() < 0.7)
        mean = m.merge(rng.integers(rng.integers(1, 4), size=6), "mean")
        for criterion in LINEAR:
            assert da.regret(m, mean, problem, criterion) == 0


def test_the_mean_hides_a_risk_and_the_join_never_does():
    rng, hidden = np.random.default_rng(2), 0
    for _ in range(100):
        m, groups = belief(rng, 6), rng.integers(2, size=6)
        for budget in range(10):
            risk = m.plausibility_above(budget) - 1e-12
            assert m.merge(groups).plausibility_above(budget) >= risk
            hidden += (
                m.merge(groups, "mean").plausibility_above(budget) < risk
            )
    assert hidden


@pytest.mark.parametrize(
    "value", [0.1, 1e9 + 0.1, -1.7e308, np.finfo(float).max, 5e-324]
)
def test_the_mean_of_equal_ends_is_that_end(value):
    m = M([value] * 1000, [value] * 1000, np.full(1000, 1e-3))
    assert m.merge([0] * 1000, "mean").upper.item() == value


def test_a_mean_that_cancels_makes_no_negative_cycle():
    costs = [-0.1, -0.2, 0.3]
    m = M(costs, costs, [1 / 3] * 3, [(0, 1)])
    one = m.merge([0, 0, 0], "mean")
    assert one.labels == m.labels
    assert (
        da.decide(one, da.ShortestPath(nx.path_graph(2), 0, 1)).value == 0
    )


def test_the_mean_of_a_million_boxes_breaks_no_tie():
    n = 10**6
    costs = np.tile([[0.1, 0.2], [0.3, 0.2]], (n // 2, 1))
    m = M(costs, costs, np.full(n, 1 / n))
    one = m.merge(np.zeros(n, int), "mean")
    assert one.lower[0] == pytest.approx([0.2, 0.2], rel=1e-15, abs=0)
