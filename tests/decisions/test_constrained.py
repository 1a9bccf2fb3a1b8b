"""Uncertain constraints, against enumeration in exact arithmetic."""

import re
from contextlib import nullcontext
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from criteria import (
    COSTS,
    PROBLEMS,
    draw_ends,
    draw_problem,
    offering,
    place,
    unlisted,
    values,
)
from helpers import LINEAR, belief

import dabook as da
from dabook.examples import town

CRITERIA = [*LINEAR, da.Tail(0.3), "overrun", "minimax-regret"]


def draw_limit(rng, xs, family):
    """A constraint's arguments, and each solution's exact belief."""
    n = rng.integers(1, 8)
    lower, upper, unit = draw_ends(rng, family, (n, xs.shape[1]))
    shift = np.median(upper).astype(int) * (rng.random(xs.shape[1]) < 0.3)
    lower, upper = (e - shift * (n % 2) for e in (lower, upper))
    parts = rng.multinomial(10, rng.dirichlet(np.ones(n)))  # some are 0
    usage = da.MassFunction(
        lower / float(unit), upper / float(unit), parts / 10
    )
    totals = xs.astype(np.int64) @ upper.T
    limit = int(np.quantile(totals, rng.uniform(0.2, 0.9), method="lower"))
    tenths = (totals <= limit) @ parts
    wanted = min(10, rng.choice(tenths) + (rng.random() < 0.15))
    return (usage, limit / unit, wanted / 10), tenths, wanted


def draw(rng, kind, family):
    """A feasible problem; each infeasible one must say what can be had."""
    problem, xs = draw_problem(rng, kind)
    for _ in range(rng.integers(1, 4)):
        arguments, tenths, wanted = draw_limit(rng, xs, family)
        tighter = da.Constrained(problem, *arguments)
        if tenths.max() >= wanted:
            problem, xs = tighter, xs[tenths >= wanted]
            continue
        most = re.escape(f"can be had is {tenths.max() / 10:g}")
        with pytest.raises(ValueError, match=f"infeasible.*{most}$"):
            tighter.solve(np.ones(xs.shape[1]))
    return problem, xs


@pytest.mark.parametrize("listing", [nullcontext, unlisted])
@pytest.mark.parametrize("family", COSTS)
@pytest.mark.parametrize("kind", PROBLEMS)
def test_it_equals_enumeration(kind, family, listing):
    rng = np.random.default_rng(COSTS.index(family))
    for criterion in CRITERIA:
        with listing():
            problem, xs = draw(rng, kind, family)
            low = 0 if kind in ("path", "grid") else -5
            m = belief(rng, 4, xs.shape[1], low, rng.random() < 0.5)
            if criterion == "overrun":
                criterion = da.Overrun(np.quantile(xs @ m.upper.T, 0.3))
            d = da.decide(m, problem, criterion)
        truth = values(m, xs, criterion)
        assert d.proven and (xs == d.x).all(axis=1).any()
        assert d.value == pytest.approx(truth.min(), abs=1e-10)
        assert d.value == pytest.approx(truth[place(xs, d.x)], abs=1e-10)


@pytest.mark.parametrize("family", COSTS)
@pytest.mark.parametrize("kind", ["dag", "knapsack", "assignment"])
def test_hard_linear_costs(kind, family):
    rng = np.random.default_rng(7)
    for _ in range(6):
        with unlisted():
            problem, xs = draw(rng, kind, "small")
            whole, _, unit = draw_ends(rng, family, (1, xs.shape[1]))
            whole = whole[0] * rng.choice([-1, 1])
            x = problem.solve(whole / float(unit))
        assert whole @ x == (xs.astype(np.int64) @ whole).min()


@pytest.mark.parametrize(
    "criterion", ["upper", da.Tail(0.3), "minimax-regret"]
)
def test_regret_and_compress(criterion):
    rng, lost = np.random.default_rng(1), 0
    for kind in PROBLEMS[:5] * 2:
        with unlisted():
            problem, xs = draw(rng, kind, "small")
            low = 0 if kind in ("path", "grid") else -5
            m = belief(rng, 5, xs.shape[1], low, False)
            c = da.compress(
                m, 1 + (kind == "dag"), problem, criterion=criterion
            )
            x = da.decide(c.belief, problem, criterion).x
            assert c.regret == da.regret(m, c.belief, problem, criterion)
        truth = values(m, xs, criterion)
        loss = truth[place(xs, x)] - truth.min()
        assert c.regret == pytest.approx(loss, abs=1e-9)
        assert c.regret <= c.bound + 1e-9
        lost += loss
    assert lost > 0


def test_joins_and_meets_of_the_usage_enclose_the_optimum():
    rng = np.random.default_rng(2)
    for _ in range(30):
        usage, cost = belief(rng, 8, 9), -rng.random(9)
        groups = rng.integers(3, size=8)
        low, true, high = (
            cost
            @ da.Constrained(da.Knapsack([1] * 9, 9), u, 20, 0.6).solve(
                cost
            )
            for u in (
                usage.merge(groups, "meet"),
                usage,
                usage.merge(groups),
            )
        )
        assert low <= true + 1e-12 and true <= high + 1e-12


def hard_knapsack(n=60):
    rng = np.random.default_rng(0)
    weights = rng.uniform(1, 30, (200, n))
    usage = da.MassFunction(weights, weights, np.full(200, 1 / 200))
    profit = belief(rng, 4, n, 0, False)
    m = da.MassFunction(
        -profit.upper - 20, -profit.lower - 20, profit.mass
    )
    loose = da.Knapsack(np.ones(n), n)
    return m, da.Constrained(loose, usage, 7 * n, 0.9), weights


@pytest.mark.parametrize(
    "criterion", ["upper", da.Tail(0.3), da.Overrun(-750)]
)
def test_a_time_limit_leaves_a_feasible_solution_and_a_floor(criterion):
    m, problem, weights = hard_knapsack()
    d = da.decide(m, problem, criterion, time_limit=0.3)
    assert Fraction(int((weights @ d.x <= 420).sum()), 200) >= Fraction(
        9, 10
    )
    assert d.value == pytest.approx(values(m, d.x[None], criterion)[0])
    assert -np.inf < d.floor <= d.value
    assert not d.proven or isinstance(criterion, da.Overrun)


def test_an_unproven_linear_regret_warns():
    m, problem, _ = hard_knapsack()
    with pytest.warns(RuntimeWarning, match="not proven"):
        assert da.regret(m, m, problem, "upper", 0.2) > 0


def test_a_gap_ends_the_search():
    m, problem, _ = hard_knapsack()
    d = da.decide(m, problem, "upper", gap=0.8)
    assert 0 < d.value - d.floor <= 0.8 * abs(d.value) + 1e-9


def test_many_ties_are_not_enumerated():
    usage = da.MassFunction([[1] * 60], [[1] * 60], [1])
    loose = da.Knapsack(np.ones(60), 60)
    assert (
        da.Constrained(loose, usage, 30.5, 1).solve([-1] * 60).sum() == 30
    )


def test_full_confidence_counts_the_smallest_mass():
    usage = da.MassFunction([[1, 1], [9, 1]], [[1, 1], [9, 1]], [1, 1e-30])
    for listing in nullcontext, unlisted:
        with listing():
            sure = da.Constrained(da.Knapsack([1, 1], 2), usage, 5, 1)
            assert sure.solve([-5, -1]).tolist() == [0, 1]
        first = da.Constrained(da.Choice([[1, 0]]), usage, 5, 1)
        with pytest.raises(ValueError, match="had is 0.999999$"):
            first.solve([1, 1])


def frame(rows, columns):
    table = pd.DataFrame(rows, columns=list(columns))
    return da.MassFunction(table, table, np.full(len(rows), 1 / len(rows)))


@pytest.mark.parametrize("listing", [nullcontext, unlisted])
def test_usage_is_matched_by_label(listing):
    m, first = frame([[-3, -2, -1]], "abc"), frame([[1, 1, 5]], "cba")
    second = frame([[5, 0, 0]], "bac")
    named = pd.Series(1, list("bca"))
    for weights in named, [1, 1, 1]:
        with listing():
            one = da.Constrained(da.Knapsack(weights, 3), first, 2, 1)
            assert da.decide(m, one).chosen == ("b", "c")
            both = da.Constrained(one, second, 2, 1)
            assert da.decide(m, both).chosen == ("c",)
            with pytest.raises(ValueError, match="lacks '[cd]'"):
                da.decide(frame([[1, 2, 3]], "abd"), both)


@pytest.mark.parametrize("listing", [nullcontext, unlisted])
def test_usage_does_not_reorder_a_problem_with_no_names(listing):
    m, sack = frame([[-1, -2, -4]], "abc"), da.Knapsack([9, 1, 1], 5)
    not_b = da.MassFunction([[0, 9, 0]], [[0, 9, 0]], [1])  # by position
    with listing():
        free = da.Constrained(sack, frame([[0, 0, 0]], "cba"), 5, 1)
        assert da.decide(m, free).chosen == ("b", "c")
        assert da.decide(m, da.Constrained(free, not_b, 5, 1)).chosen == (
            "c",
        )
        not_c = da.Constrained(free, frame([[9, 0, 0]], "cab"), 5, 1)
        not_a = da.Constrained(free, frame([[9, 0, 0]], "acb"), 5, 1)
        assert not_a.solve([-4, -2, -1]).tolist() == [0, 1, 0]  # c, b, a
        assert da.decide(m, not_c, "minimax-regret").chosen == ("b",)


def test_a_confidence_just_above_a_sum_of_masses():
    rng = np.random.default_rng(0)
    rows, cost = (
        rng.integers(10, 30, (2, 40)) * [[1], [2]],
        -rng.random(40),
    )
    usage, loose = (
        da.MassFunction(rows, rows, [2 / 3, 1 / 3]),
        da.Knapsack([0] * 40, 1),
    )
    x = da.Constrained(loose, usage, 300, 0.6666666667).solve(cost)
    both = da.BinaryProgram(rows, upper=300)
    assert cost @ x == pytest.approx(cost @ both.solve(cost))


def test_a_path_comes_back_as_nodes():
    m, trip = town(6)
    order = np.random.default_rng(0).permutation(len(m.labels))
    labels = [m.labels[j][::-1] for j in order]
    usage = da.MassFunction(
        m.lower[:, order], m.upper[:, order], m.mass, labels
    )
    surest = da.decide(m, trip, da.Overrun(60))
    problem = da.Constrained(trip, usage, 60, 1 - surest.value)
    d = da.decide(m, problem, "lower")
    assert nx.is_path(nx.Graph(m.labels), d.path) and d.path[-1] == (5, 5)
    assert m.mass @ (m.upper @ d.x > 60) == pytest.approx(surest.value)


def test_a_class_of_your_own():
    class Backwards:
        solve = da.Knapsack([1, 1, 1], 2).solve
        as_program = da.Knapsack([1, 1, 1], 2).as_program

        def match_labels(self, labels, size):
            return [labels.index(name) for name in "cba"]

    problem = da.Constrained(Backwards(), frame([[1, 5, 1]], "bac"), 2, 1)
    for criterion in "upper", "minimax-regret":
        d = da.decide(frame([[-3, -2, -1]], "abc"), problem, criterion)
        assert d.chosen == ("b", "c")


SACK, USAGE = da.Knapsack([1, 1], 2), frame([[1, 2]], "ab")


@pytest.mark.parametrize(
    "arguments, message",
    [
        ((SACK, [1, 2], 1, 0.5), "usage must be a MassFunction"),
        ((SACK, USAGE, np.nan, 0.5), "limit is nan"),
        ((SACK, USAGE, 1, 95), "confidence must be from 0 to 1"),
        (
            (da.Knapsack([1], 2), USAGE, 1, 1),
            "usage does not fit: .* has 1",
        ),
        ((offering(SACK), USAGE, 1, 1), "needs an as_program"),
        ((None, USAGE, 1, 1), "must have a solve"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(ValueError, match=message):
        da.Constrained(*arguments)
