"""Ties, underflow, huge boxes and zero masses, across the package."""

import itertools
import math
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from helpers import METHODS, belief, groupings, lift

import dabook as da
from dabook import MassFunction as M
from dabook.examples import journey


def points(*values, mass=None):
    return M(values, values, mass or [1] * len(values), normalize=True)


def risks(edges, budget):
    """The chance of passing the budget, by every route to it."""
    total = sum(edges)
    ways = np.array(
        list(itertools.product(*(m.upper[:, 0] for m in edges)))
    )
    joint = M(ways, ways, np.ones(len(ways)), normalize=True)
    trip = da.Choice([[1] * len(edges)])
    return [
        total.plausibility_above(budget),
        total.belief_above(budget),
        1 - da.belief_of(total, -np.inf, budget),
        1 - da.plausibility_of(total, -np.inf, budget),
        *(1 - chance for chance in da.cdf_bounds(total, budget)),
        *da.overrun(edges, budget, 1e-9),
        *(m.plausibility_above(budget) for m in da.enclose(edges, 999)),
        da.decide(joint, trip, da.Overrun(budget)).value,
    ]


@pytest.mark.parametrize(
    "unit, least, shift",
    [
        (Fraction(1, 10), 0, 0),
        (Fraction(1, 100), -5, 0),
        (Fraction(1, 10), -5, 10**10),
        (Fraction(1), -5, 10**15),
        (Fraction(1, 3), 0, 0),
        (Fraction(10**40, 7), 0, 0),
    ],
)
def test_every_read_out_follows_one_tie_rule(unit, least, shift):
    rng = np.random.default_rng(0)
    for _ in range(15):
        rows = rng.integers(least, 6, (4, 3)).astype(object) * unit
        rows[0], rows[1] = rows[0] + shift, rows[1] - shift
        totals = np.array([sum(way) for way in itertools.product(*rows)])
        budget = rng.choice(totals)
        edges = [points(*map(float, row)) for row in rows]
        found = risks(edges, float(budget))
        assert np.allclose(found, (totals > budget).mean(), 0, 1e-9)


def test_ends_that_tie_meet_and_contain():
    high, exact = M([0.1 + 0.2], [1], [1]), M([0], [0.3], [1])
    for pair in (high, exact), (exact, high):
        assert da.dempster(*pair).belief == points(0.3)
    assert da.plausibility_of(exact, 0.1 + 0.2, 1) == 1
    assert da.belief_of(points(0.3), 0.1 + 0.2, 1) == 1
    assert len(da.discount(points(0.1 + 0.2), 0.5, (0, 0.3))) == 2
    with pytest.raises(ValueError, match="total conflict"):
        da.dempster(points(1e15), points(1e15 + 1))


def test_a_long_sum_of_decimals_does_not_drift():
    assert sum([points(0.3)] * 1000) == points(300)
    assert len(sum([points(0.1, 0.2, 0.3)] * 50)) == 101


def test_whole_costs_never_tie():
    cost = [1e15 + 1, 1e15]
    twins = da.ShortestPath(nx.MultiDiGraph([(0, 1), (0, 1)]), 0, 1)
    for problem in da.Choice(np.eye(2)), twins:
        assert problem.solve(cost).tolist() == [0, 1]


def enclosure(*case):
    try:
        return da.overrun(*case)
    except da.ToleranceError as error:
        return error.low, error.high


def test_overrun_beside_a_huge_gain():
    gain = points(-1e12, 0, mass=[0.01, 0.99])
    found = da.overrun([gain, points(0, 5.02)], 5)
    assert found == pytest.approx((0.495, 0.495))
    low, high = da.overrun(journey(60, 4), 780, 1e-4)
    found = da.overrun([gain, *journey(60, 4)], 780)
    assert found[0] <= 0.99 * high and 0.99 * low <= found[1]


def test_overrun_holds_the_exact_sum_at_any_mix_of_scales():
    rng, narrow = np.random.default_rng(1), 0
    for _ in range(150):
        rows = rng.uniform(-1, 3, (4, 3)) * 10.0 ** rng.integers(-3, 2)
        huge = 10.0 ** rng.integers(6, 17)
        rows[0] -= huge * rng.integers(2, size=3)
        rows[1] += huge * rng.integers(2, size=3)
        budget = rng.uniform(0, rows[2:].max())
        late = [math.fsum(w) > budget for w in itertools.product(*rows)]
        low, high = enclosure([points(*row) for row in rows], budget)
        assert low <= np.mean(late) <= high
        narrow += high - low <= 1e-3
    assert narrow > 100


def test_a_total_that_is_the_budget_is_on_time_where_gains_cancel():
    rng = np.random.default_rng(6)
    for _ in range(50):
        rows = rng.uniform(-8, 8, (5, 3))
        totals = np.array([sum(way) for way in itertools.product(*rows)])
        budget = totals[np.abs(totals).argmin()]
        found = da.overrun([points(*row) for row in rows], budget, 1e-9)
        assert found == pytest.approx([(totals > budget).mean()] * 2)


def vote(p):
    return M([0, 1], [0, 1], [1 - p, p])


def test_a_long_fusion_does_not_depend_on_order():
    rng = np.random.default_rng(2)
    votes = [vote(0.99)] * 170 + [vote(0.01)] * 171
    votes += [M([0, 1], [0, 1], m) for m in ([1, 1e-300], [1e-300, 1])]
    for order in range(343), range(343)[::-1], rng.permutation(343):
        fused = da.dempster(*(votes[i] for i in order))
        assert fused.belief.mass == pytest.approx([0.99, 0.01])
        assert 1 - 1e-12 < fused.conflict <= 1


def test_underflow_is_no_total_conflict():
    fused = da.dempster(*[vote(0.99)] * 200, vote(0))
    assert fused.belief == points(0) and fused.conflict <= 1


def test_a_long_sum_keeps_its_mass_and_can_be_saved(tmp_path):
    edge = M([1, 2, 3], [2, 3, 4], np.float32([1, 1, 1]) / 3)
    edges, path = [edge] * 100, tmp_path / "m.csv"
    for total in (
        sum(edges),
        da.accumulate(edges, 4),
        *da.enclose(edges, 4),
    ):
        assert total.mass.sum() == pytest.approx(1, abs=1e-13)
        da.write_csv(total, path)
        assert da.read_csv(path) == total


@pytest.mark.parametrize("huge", [1e18, -1e18, 1e150])
@pytest.mark.parametrize("place", [0, 2, 4])
def test_one_huge_box_does_not_hide_the_others(huge, place):
    rows = np.outer(np.insert([0.0, 50, 1, 51], place, huge), [1, 1])
    m, problem = M(rows, rows, [0.2] * 5), da.Choice([[1, 1]])
    for method in "bound", "local", "exact", "rivals":
        c = da.compress(m, 3, problem, method)
        assert c.bound == pytest.approx(0.8)
        assert da.one_point_bound(m, c.belief, problem) == pytest.approx(
            0.8
        )


def test_a_huge_box_only_takes_its_own_slot():
    rng, problem = np.random.default_rng(3), da.Choice([[1, 1, 1]])
    for huge in [1e18, -1e18] * 10:
        rows = np.vstack(([huge] * 3, rng.integers(99, size=(6, 3))))
        m = M(rows, rows, rng.dirichlet([5] * 7))
        brute = min(lift(rows[1:], m.mass[1:], g) for g in groupings(6, 2))
        for method in "exact", "local":
            c = da.compress(m, 3, problem, method)
            assert c.bound == pytest.approx(brute)


def test_a_huge_box_under_minimax_regret():
    lower = [[0, 0], [0, 9], [0, 9], [9, 0], [9, 0]]
    upper = [[1e18, 1e18], [0, 9], [1, 9], [9, 0], [10, 0]]
    m, problem = M(lower, upper, [0.2] * 5), da.Choice(np.eye(2))
    for method in "exact", "bound":
        c = da.compress(m, 3, problem, method, "minimax-regret")
        assert c.bound == pytest.approx(0.2)


def with_ghosts(m, rng):
    """The same belief, among wild boxes of zero mass."""
    at = rng.integers(len(m) + 1, size=3)
    wild = np.array([[-1e18], [0.5], [1e18]])
    ends = (np.insert(e, at, wild, axis=0) for e in (m.lower, m.upper))
    return M(*ends, np.insert(m.mass, at, 0))


def focal(rng, n, d):
    m = belief(rng, n, d, width=6)
    return M(m.lower, m.upper, rng.dirichlet([1] * n))


@pytest.mark.parametrize("method", METHODS)
def test_a_box_of_zero_mass_changes_no_compression(method):
    rng, problem = np.random.default_rng(4), da.Choice(np.eye(3))
    for k in 1, 2, 3, 5, 6:
        m = focal(rng, 5, 3)
        ghostly = with_ghosts(m, rng)
        a, b = (da.compress(x, k, problem, method) for x in (m, ghostly))
        assert a.belief == b.belief == ghostly.merge(b.groups)
        assert (a.bound, a.regret) == (b.bound, b.regret)


def test_a_box_of_zero_mass_changes_nothing_else():
    rng = np.random.default_rng(5)
    edges = [focal(rng, 3, 1) for _ in range(4)]
    ghostly = [with_ghosts(m, rng) for m in edges]
    line = da.ShortestPath(nx.path_graph(5), 0, 4)
    for call in (
        sum,
        lambda ms: da.accumulate(ms, 3, criterion=da.Overrun(20)),
        lambda ms: da.accumulate(ms, 3, "jaccard"),
        lambda ms: da.enclose(ms, 3),
        lambda ms: da.route(line, ms, 20).high,
        lambda ms: da.jousselme(*ms[:2]),
        lambda ms: ms[0].marginals(),
        lambda ms: ms[0].merge([0] * len(ms[0]), "hull"),
        lambda ms: ms[0].merge([0] * len(ms[0]), "meet"),
        lambda ms: da.discount(ms[0], 0.1, (0, 20)),
        lambda ms: da.dempster(ms[0], ms[0]).belief,
    ):
        assert call(ghostly) == call(edges)


def test_a_group_of_no_mass_keeps_its_place():
    m = M([1, 2, 1000], [2, 3, 2000], [0.5, 0.5, 0])
    assert m.merge([1, 1, 0]) == M([1000, 2], [2000, 3], [0, 1])
