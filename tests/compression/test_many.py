"""One belief for many problems, the mean rule, and the choice of k."""

import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from criteria import (
    COSTS,
    draw_ends,
    draw_problem,
    offering,
    place,
    values,
)
from helpers import LINEAR, belief, boxes_left, groupings, masses, vectors

import dabook as da
from dabook.compression.annealing import sketch_loss
from dabook.compression.pool import Pool
from dabook.decisions.judge import Judge
from dabook.examples import diamond, town

REGRET = "minimax-regret"
HARD = [da.Tail(0.3), da.Overrun(14), REGRET]


def choices(rng, count, d=6):
    """Problems on the same coordinates, and the solutions of each."""
    lists = [rng.permutation(vectors(d))[:6] for _ in range(count)]
    return [da.Choice(xs) for xs in lists], lists


def trips(side=5, boxes=12):
    m, trip = town(side, boxes)
    ends = [((0, row), (side - 1, side - 1 - row)) for row in range(side)]
    return m, [trip.between(*pair) for pair in ends]


def hard_belief(rng, family, n, d):
    lower, upper, unit = draw_ends(rng, family, (n, d))
    ends = lower / float(unit), upper / float(unit)
    return da.MassFunction(*ends, masses(rng, n))


@pytest.mark.parametrize("family", COSTS)
@pytest.mark.parametrize("kind", ["grid", "knapsack", "assignment"])
def test_means_change_no_linear_decision(kind, family):
    rng = np.random.default_rng(0)
    for criterion in HARD + LINEAR:
        problem, xs = draw_problem(rng, kind)
        m = hard_belief(rng, family, 9, xs.shape[1])
        if kind == "knapsack":
            m = da.MassFunction(-m.upper, -m.lower, m.mass)
        others = choices(rng, 2, min(6, xs.shape[1]))[1]
        given = [da.Choice(np.resize(o, (3, xs.shape[1]))) for o in others]
        c = da.compress(m, 3, given, criterion=criterion, rule="mean")
        assert not c.safe and len(c.belief) == boxes_left(m, 3)
        for linear in LINEAR:  # on a problem that it never saw
            truth = values(m, xs, linear)
            d = da.decide(c.belief, problem, linear)
            least = pytest.approx(truth.min(), rel=1e-13, abs=0)
            assert truth[place(xs, d.x)] == least and d.value == least
        if criterion in LINEAR:
            assert c.regret == c.bound == 0


@pytest.mark.parametrize("family", COSTS)
@pytest.mark.parametrize(
    "criterion", [da.Tail(0.01), da.Tail(0.4), REGRET]
)
def test_one_grouping_encloses_every_solution(criterion, family):
    rng, xs = np.random.default_rng(1), vectors(5)
    for k in 1, 2, 4:
        m, given = hard_belief(rng, family, 8, 5), choices(rng, 3, 5)[0]
        c = da.compress(m, k, given, criterion=criterion, rule="mean")
        safe = m.merge(c.groups, "hull" if criterion == REGRET else "join")
        low, truth, high = (
            values(b, xs, criterion) for b in (c.belief, m, safe)
        )
        noise = 1e-13 * m.upper.sum(axis=1).max()
        assert (low <= truth + noise).all()
        assert (truth <= high + noise).all()


@pytest.mark.parametrize("rule", [None, "mean"])
@pytest.mark.parametrize("criterion", HARD + LINEAR)
def test_each_regret_and_bound_is_true(criterion, rule):
    rng, lost = np.random.default_rng(2), 0
    for _ in range(12):
        m = belief(rng, rng.integers(1, 9), 6, rng.choice([-3, 0]), False)
        problems, lists = choices(rng, rng.integers(1, 5))
        k = rng.integers(1, 4)
        c = da.compress(m, k, problems, "pool", criterion, rule=rule)
        merge = rule or ("hull" if criterion == REGRET else "join")
        assert c.belief == m.merge(c.groups, merge)
        assert len(c.belief) == boxes_left(m, k)
        assert (c.regret, c.bound) == (sum(c.regrets), sum(c.bounds))
        for p, xs, regret, bound in zip(
            problems, lists, c.regrets, c.bounds, strict=True
        ):
            best, chosen = (
                place(xs, da.decide(b, p, criterion).x)
                for b in (m, c.belief)
            )
            truth = values(m, xs, criterion)
            error = values(c.belief, xs, criterion) - truth
            two = max(0, error[best]) + max(0, -error[chosen])
            assert bound == pytest.approx(two, abs=1e-9)
            loss = truth[chosen] - truth.min()
            assert regret == pytest.approx(loss, abs=1e-9)
            assert regret <= bound + 1e-9
            lost += regret
    assert lost > 0 or (rule and criterion in LINEAR)


@pytest.mark.parametrize(
    "criterion, rule",
    [(c, None) for c in HARD + LINEAR] + [(c, "mean") for c in HARD],
)
def test_the_sketch_agrees_with_a_real_merge(criterion, rule):
    rng = np.random.default_rng(3)
    for _ in range(10):
        m = belief(rng, 9, 6, 0, False)
        m = da.MassFunction(m.lower, m.upper, m.mass + 0.1, normalize=True)
        problems, lists = choices(rng, 3)
        pool = Pool([Judge(m, p, criterion, rule=rule) for p in problems])
        groups = rng.permutation(9) % 3
        merged, expected = m.merge(groups, pool.rule), 0
        for entry, xs in zip(pool.entries, lists):
            for x in xs:
                entry.add(x, merged)
            truth, stated = (values(b, xs, criterion) for b in (m, merged))
            tied = stated < stated.min() + 1e-12
            expected += (
                entry.weight * np.abs(stated - truth).mean()
                if rule
                else truth[tied].mean() - truth.min()
            )
        found = sketch_loss(pool.sketch(1e-8), groups)
        assert found == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("criterion", ["upper", da.Tail(0.3), REGRET])
def test_the_search_comes_near_the_least_total_regret(criterion):
    rng, totals = np.random.default_rng(4), np.zeros(3)
    rule = "hull" if criterion == REGRET else "join"
    for _ in range(8):
        m = belief(rng, 6, 6, -4, False)
        m = da.MassFunction(m.lower, m.upper, np.full(6, 1 / 6))
        problems = choices(rng, 5)[0]
        losses = [
            sum(
                da.regret(m, m.merge(g, rule), p, criterion)
                for p in problems
            )
            for g in groupings(6, 2)
        ]
        oracle, found = (
            da.compress(m, 2, problems, method, criterion).regret
            for method in ("oracle", "auto")
        )
        assert oracle == pytest.approx(min(losses))
        totals += oracle, found, np.mean(losses)
    least, found, usual = totals
    assert found - least <= 0.1 * (usual - least)


def test_three_means_can_keep_two_disjoint_tails():
    rows = np.ones((40, 2))
    rows[:4, 0], rows[4:8, 1] = [5, 6, 7, 8], [3, 4, 5, 6]
    m = da.MassFunction(rows, rows, np.full(40, 1 / 40))
    problems = [da.Choice([x]) for x in np.eye(2)]
    how = {"criterion": da.Tail(0.1), "rule": "mean"}
    c = da.compress(m, None, problems, tolerance=0, **how)
    assert len(c.belief) == 3 and c.bounds == (0, 0)
    tails = [da.decide(c.belief, p, da.Tail(0.1)).value for p in problems]
    assert tails == pytest.approx([6.5, 4.5])


@pytest.mark.parametrize("rule", [None, "mean"])
@pytest.mark.parametrize("criterion", ["upper", da.Tail(0.2), REGRET])
def test_a_tolerance_is_met_and_one_box_fewer_is_not(criterion, rule):
    m, problems = trips(4)
    how = {"criterion": criterion, "rule": rule}
    for given in problems, problems[0]:
        for tolerance in 0, 0.4:
            c = da.compress(m, None, given, tolerance=tolerance, **how)
            assert max(c.bounds if rule else c.regrets) <= tolerance
            k = len(c.belief)
            assert c.belief == da.compress(m, k, given, **how).belief
            if k > 1:
                c = da.compress(m, k - 1, given, **how)
                assert max(c.bounds if rule else c.regrets) > tolerance


def test_a_scalar_tolerance_gives_the_fewest_boxes_of_all():
    rng = np.random.default_rng(5)
    for _ in range(20):
        m, tolerance = belief(rng, 7, 1, -5, False), rng.random()
        rises = {
            k: min(
                da.expected_cost(m.merge(g))[0] - da.expected_cost(m)[0]
                for g in groupings(7, k)
            )
            for k in range(1, 8)
        }
        c = da.compress(m, None, tolerance=tolerance)
        assert len(c.belief) == min(
            k for k in rises if rises[k] <= tolerance
        )
        assert c.regret is None and c.regrets == () and c.solves == 0


def test_a_scalar_cost_can_be_averaged():
    m = da.MassFunction(np.arange(10), np.arange(10) + 1, [0.1] * 10)
    c = da.compress(m, 2, criterion=da.Tail(0.2), rule="mean")
    assert sorted(c.belief.upper[:, 0]) == pytest.approx([4.5, 9.5])
    assert c.bound == 0 and c.regret is None


def test_any_sequence_will_do_and_one_problem_is_as_it_was():
    m, problems = trips()
    c = da.compress(m, 3, problems)
    for same in (
        tuple(problems),
        iter(problems),
        dict(enumerate(problems)).values(),
    ):
        assert da.compress(m, 3, same).belief == c.belief
    alone, listed = (
        da.compress(m, 3, p) for p in (problems[0], problems[:1])
    )
    assert alone.belief == listed.belief and listed.method == "rivals"
    assert alone.regrets == (alone.regret,) and alone.safe
    assert pickle.loads(pickle.dumps(c)).regrets == c.regrets
    for most in 2, 3:
        c = da.compress(m, 2, problems, max_solves=most)
        assert c.solves <= most * len(problems)


def test_labels_put_problems_in_one_order():
    m, trip = diamond()
    turned = da.ShortestPath(nx.DiGraph(m.labels[::-1]), "s", "t")
    c = da.compress(m, 2, [trip, turned])
    assert c.regrets == (0, 0) and c.bounds[0] == c.bounds[1]
    bare = da.MassFunction(m.lower, m.upper, m.mass)
    with pytest.raises(ValueError, match=r"problem\[0\] and problem\[1\]"):
        da.compress(bare, 2, [trip, turned])


@pytest.mark.parametrize("scale", [1e-300, 1e150])
@pytest.mark.parametrize("rule", [None, "mean"])
def test_extreme_scales_and_masses(scale, rule):
    m, problems = trips(4)
    mass = np.append(m.mass[2:], [1e-300, 1e-18])
    ends = scale * m.lower, scale * m.upper
    m = da.MassFunction(*ends, mass, m.labels, normalize=True)
    for k in 3, 11:
        c = da.compress(m, k, problems, criterion=da.Tail(0.2), rule=rule)
        assert len(c.belief) == k and c.regret <= c.bound * (1 + 1e-9)


def test_an_unproven_list_warns_once():
    (m, problems), late = trips(6, 30), da.Overrun(45)
    only_solve = [offering(p, "match_labels") for p in problems]
    with pytest.warns(RuntimeWarning, match="not proven") as caught:
        c = da.compress(m, 2, only_solve, criterion=late)
    assert len(caught) == 1 and caught[0].filename == __file__
    assert not c.proven
    for p, blind, most, bound in zip(
        problems, only_solve, c.regrets, c.bounds
    ):
        chosen = da.Choice([da.decide(c.belief, blind, late).x])
        value, least = (da.decide(m, q, late).value for q in (chosen, p))
        assert value - least - 1e-12 <= most <= bound + 1e-12


def test_a_huge_cost_hides_no_error():
    how = {"rule": "mean", "tolerance": 0}
    upper = [[0, 120], [200, 120]]
    m = da.MassFunction(np.full((2, 2), -1e20), upper, [0.5, 0.5])
    either = da.Choice(np.eye(2))
    c = da.compress(m, 1, either, criterion=da.Tail(0.5), rule="mean")
    assert (c.regret, c.bound) == (80, 100)
    rows = [[1e14, 0, 0.25], [1e14, 0.25, 0]]
    m = da.MassFunction(rows, rows, [0.5, 0.5])
    either = da.Choice([[1, 1, 0], [1, 0, 1]])
    assert (
        len(da.compress(m, None, either, "auto", REGRET, **how).belief)
        == 2
    )


def test_a_gap_at_one_size_does_not_spoil_the_next():
    rows = [[4, 4, 4], [1, 2, 1], [0, 2, 3], [5, 0, 5], [4, 2, 2]]
    m = da.MassFunction(rows, rows, [0.2] * 5)
    problem = offering(da.Choice(np.eye(3)))
    how = {"criterion": da.Tail(0.5), "rule": "mean"}
    c = da.compress(m, None, problem, tolerance=0, **how)
    assert c.proven and c.bound == 0 and len(c.belief) < 5


def test_names_that_only_count_do_not_clash():
    m = belief(np.random.default_rng(0), 3, 4)
    given = [da.Assignment(2, 2), da.Knapsack(pd.Series([1, 2, 3, 4]), 5)]
    assert len(da.compress(m, 2, given).regrets) == 2


M, TRIP = diamond()
NOTHING = da.BinaryProgram([[1, 1, 1]], lower=4)
OTHER = da.ShortestPath(nx.DiGraph(["st", "sv", "vt"]), "s", "t")
SACKS = [da.Knapsack(pd.Series(1, list(s)), 1) for s in ("abc", "abd")]
BARE = da.MassFunction(M.lower, M.upper, M.mass)


@pytest.mark.parametrize(
    "args, how, message",
    [
        ((M, 2, {1: TRIP}), {}, "as a list, not a dict"),
        ((M, 2, [TRIP, NOTHING]), {}, r"problem\[1\]: .* infeasible"),
        ((M, 2, []), {}, "problem is an empty list"),
        ((M, 2, [TRIP, OTHER]), {}, r"problem\[1\]: label .* no edge"),
        ((M, 2, [TRIP, da.Choice([[1]])]), {}, r"problem\[1\]: .* has 1"),
        ((M, 2, [TRIP, None]), {}, r"problem\[1\]: .* NoneType lacks"),
        ((BARE, 2, [TRIP, OTHER]), {}, "different coordinates"),
        ((BARE, 2, SACKS), {}, "'c' where the other has 'd'"),
        ((M, 2, [TRIP] * 2, "bound"), {}, "takes one problem, not 2"),
        ((M, 2, TRIP, "rivals"), {"rule": "mean"}, "needs a safe rule"),
        ((M, 2, TRIP), {"rule": "hull"}, "use 'join', which is safe"),
        ((M, 2, TRIP, "auto", REGRET), {"rule": "join"}, "use 'hull'"),
        ((M, 2, TRIP), {"rule": "median"}, "unknown rule 'median'"),
        ((M, None, TRIP), {}, "unless a tolerance is given"),
        ((M, 2, TRIP), {"tolerance": 1}, "pass k=None, not 2"),
        ((M, None, TRIP), {"tolerance": -1}, "tolerance must be at least"),
        ((M, None, TRIP), {"tolerance": np.nan}, "tolerance is nan"),
    ],
)
def test_refusals(args, how, message):
    with pytest.raises(ValueError, match=message):
        da.compress(*args, **how)
