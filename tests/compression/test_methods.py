import itertools

import numpy as np
import pytest
from helpers import (
    BASELINES,
    KINDS,
    LINEAR,
    METHODS,
    belief,
    boxes_left,
    groupings,
    lift,
    problem_and_solutions,
)

import dabook as da
from dabook.compression.search import local_search
from dabook.examples import town


def weighted_ends(m, criterion):
    alpha = {"lower": 1, "upper": 0}.get(criterion, 0.3)
    return alpha * m.lower, (1 - alpha) * m.upper


@pytest.mark.parametrize("criterion", LINEAR)
@pytest.mark.parametrize("kind", KINDS)
def test_regret_is_between_zero_and_the_bound(kind, criterion):
    rng = np.random.default_rng(0)
    for _ in range(4 if kind in ("program", "real knapsack") else 15):
        problem, xs = problem_and_solutions(rng, kind)
        n, k = rng.integers(1, 7), rng.integers(1, 4)
        m = belief(
            rng,
            n,
            xs.shape[1],
            0 if kind == "path" else -8,
            rng.random() < 0.5,
        )
        cost, found = m.mass @ sum(weighted_ends(m, criterion)), {}
        for method in METHODS:
            c = found[method] = da.compress(
                m, k, problem, method, criterion
            )
            x = da.decide(c.belief, problem, criterion).x
            assert c.regret == pytest.approx(
                cost @ x - (xs @ cost).min(), abs=1e-9
            )
            assert 0 <= c.regret <= c.bound + 1e-9
            bound = da.one_point_bound(m, c.belief, problem, criterion)
            assert c.bound == pytest.approx(bound, abs=1e-9)
            assert len(c.belief) == boxes_left(m, k)
            assert c.belief.mass.sum() == pytest.approx(1, abs=1e-14)
            assert c.belief == m.merge(c.groups)
            assert (c.belief.lower[c.groups] >= m.lower)[m.mass > 0].all()
            assert (c.belief.upper[c.groups] >= m.upper)[m.mass > 0].all()
        assert found["rivals"].regret <= found["bound"].regret
        assert all(
            found["oracle"].regret <= c.regret + 1e-9
            for c in found.values()
        )


@pytest.mark.parametrize("criterion", LINEAR)
def test_exact_equals_brute_force(criterion):
    rng = np.random.default_rng(1)
    for trial in range(40):
        problem, _ = problem_and_solutions(rng, "choice")
        n = int(rng.integers(3, 8))
        k = int(rng.integers(2, n))
        m = belief(rng, n, 4, whole=trial % 2)
        if trial % 5 == 0:
            m = da.MassFunction(m.lower + 1e9, m.upper + 1e9, m.mass)
        used = da.decide(m, problem, criterion).x == 1
        columns = np.hstack(
            [e[:, used] for e in weighted_ends(m, criterion)]
        )
        brute = min(lift(columns, m.mass, g) for g in groupings(n, k))
        exact, local, rough = (
            da.compress(m, k, problem, method, criterion)
            for method in ("exact", "local", "bound")
        )
        assert exact.floor == exact.bound == pytest.approx(brute, rel=1e-9)
        assert local.floor <= brute * (1 + 1e-9)
        assert local.bound <= rough.bound + 1e-12


@pytest.mark.parametrize(
    "boxes, ran", [(20, "exact"), (21, "local"), (200, "local")]
)
def test_exact_says_when_it_falls_back(boxes, ran):
    m, problem = town(4, boxes)
    c = da.compress(m, 3, problem, "exact")
    assert c.method == ran and (c.floor == c.bound) == (ran == "exact")
    assert (
        0 < c.floor <= c.bound <= da.compress(m, 3, problem, "bound").bound
    )


def test_the_projection_is_exact_on_a_chain():
    rng = np.random.default_rng(2)
    rows = rng.permutation(rng.random((9, 3)).cumsum(axis=0))
    m, problem = (
        da.MassFunction(rows, rows, rng.dirichlet([1] * 9)),
        da.Choice([[1] * 3]),
    )
    rough, exact = (
        da.compress(m, 3, problem, name).bound
        for name in ("bound", "exact")
    )
    assert rough == pytest.approx(exact)


def test_search_ends_at_a_true_local_optimum():
    rng = np.random.default_rng(3)
    for _ in range(30):
        m, weights = (
            belief(rng, 12, 5, -8),
            rng.integers(-1, 2, (5, 3)) * 1.0,
        )
        m = da.MassFunction(  # `compress` hands it focal boxes only
            m.lower, m.upper, m.mass + 1e-15, normalize=True
        )
        groups, value = local_search(
            m.lower, m.mass, weights, np.arange(12) % 3, rng, 3
        )
        assert value == pytest.approx(
            (da.expected_cost(m.merge(groups)) @ weights).max(), abs=1e-9
        )
        for i, g in np.ndindex(12, 3):
            moved = m.merge(np.where(np.arange(12) == i, g, groups))
            if len(moved) == 3:
                assert (
                    da.expected_cost(moved) @ weights
                ).max() >= value - 1e-9


class Counting:
    """A user's solver: only `solve`, and it spoils its argument."""

    def __init__(self, problem):
        self.problem, self.calls = problem, 0

    def solve(self, cost):
        self.calls += 1
        x = self.problem.solve(cost).tolist()
        cost[:] = 0
        return x


def test_rivals_needs_only_solve_and_keeps_its_budget():
    improved = 0
    for seed, budget in itertools.product(range(12), (2, 3, 50)):
        m, problem = town(seed=seed)
        own = Counting(problem)
        c = da.compress(m, 2, own, max_solves=budget)
        assert c.method == "rivals" and c.solves == own.calls <= budget
        assert c.regret == da.regret(m, c.belief, problem)
        improved += c.regret < da.compress(m, 2, problem, "bound").regret
    assert improved >= 5


def expected_score(m, x, xs, criterion):
    """From the definitions, trying every corner of every box."""
    if criterion != "minimax-regret":
        return m.mass @ (m.upper @ x > criterion.budget)
    return sum(
        w
        * max(
            np.dot(c, x) - (xs @ c).min()
            for c in itertools.product(*zip(low, high))
        )
        for low, high, w in zip(m.lower, m.upper, m.mass)
    )


@pytest.mark.parametrize("criterion", ["minimax-regret", da.Overrun(9)])
@pytest.mark.parametrize("kind", ["choice", "assignment", "knapsack"])
def test_criteria_that_are_not_linear(kind, criterion):
    rng = np.random.default_rng(4)
    rule = "hull" if criterion == "minimax-regret" else "join"
    for _ in range(6):
        problem, xs = problem_and_solutions(rng, kind)
        m = belief(rng, 5, xs.shape[1], low=-3)
        best = min(expected_score(m, x, xs, criterion) for x in xs)
        assert da.decide(m, problem, criterion).value == pytest.approx(
            best
        )
        brute = min(
            da.one_point_bound(m, m.merge(g, rule), problem, criterion)
            for g in groupings(5, 3)
        )
        for method in "auto", "bound", "exact", "oracle", *BASELINES:
            c = da.compress(m, 3, problem, method, criterion)
            assert c.belief == m.merge(c.groups, rule)
            assert 0 <= c.regret <= c.bound + 1e-9
            assert method != "exact" or c.bound == pytest.approx(
                brute, abs=1e-9
            )


def test_a_scalar_deadline_loses_nothing():
    m = belief(np.random.default_rng(5), 50, whole=False)
    c = da.compress(m, 2, criterion=da.Overrun(5))
    assert c.belief.plausibility_above(5) == pytest.approx(
        m.plausibility_above(5)
    )


@pytest.mark.parametrize("method", ["auto", "kmeans"])
def test_means_repeat_no_box_while_they_blend_others(method):
    rng = np.random.default_rng(0)
    fund = da.LinearProgram([[1, 1]], 1, 1)
    for distinct, k in (3, 6), (3, 3), (6, 5), (8, 6), (9, 4):
        days = np.tile(rng.uniform(1, 9, (distinct, 2)), (4, 1))
        m = da.MassFunction(days, days, np.ones(len(days)), normalize=True)
        c = da.compress(m, k, fund, method, da.Tail(0.2), rule="mean")
        kept = np.unique(c.belief.upper.round(9), axis=0)
        assert len(c.belief) == k and len(kept) == min(k, distinct)
        if distinct <= k:
            assert (kept == np.unique(days.round(9), axis=0)).all()
