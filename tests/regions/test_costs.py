"""The criteria and the searches on costs that are not linear.

Plants are opened before the demand is known, and any shortfall is then
bought in. No built-in problem has such costs, so the region is made here.
"""

import numpy as np
import pytest
from criteria import tail
from helpers import masses, vectors

import dabook as da
from dabook.problems.protocol import region_of

SIZE = 6
BLEND = da.Blend({"lower": 1, "upper": 0.5, da.Tail(0.2): 1.5})
CONVEX = ["lower", "upper", da.Hurwicz(0.3), da.Tail(0.25), BLEND]


class Shortfall:
    """Column 0 is the demand, and columns 1 and 2 are two prices."""

    collapses = False

    def __init__(self, rng, cheaper_of_two):
        self.rent, self.output = rng.integers(5, 30, (2, SIZE))
        # The lesser of two prices is concave, so its mean overstates.
        self.means_bound, self.two = not cheaper_of_two, cheaper_of_two

    def price(self, ends):
        return ends[:, 1:3].min(axis=1) if self.two else 3

    def at(self, ends, xs):
        short = np.subtract.outer(ends[:, 0], xs @ self.output).clip(0)
        return (short.T * self.price(ends)).T + xs @ self.rent

    def in_boxes(self, lower, upper, xs, optimism=0):
        low, high = self.at(lower, xs), self.at(upper, xs)
        return optimism * low + (1 - optimism) * high

    def cut(self, m, point, weights, optimism):
        slope, level = weights.sum() * self.rent, 0.0
        for share, ends in (optimism, m.lower), (1 - optimism, m.upper):
            short = ends[:, 0] > point @ self.output
            paid = share * weights * self.price(ends) * short
            slope = slope - paid.sum() * self.output
            level += paid @ ends[:, 0]
        return da.Cut(slope, level)

    def size(self, m, x, optimism=0):
        return float(m.mass @ self.at(m.upper, x))


def truth(costs, m, xs, criterion):
    """Each solution's value, from the definitions."""
    low, high = (costs.at(ends, xs).T for ends in (m.lower, m.upper))
    if isinstance(criterion, da.Blend):
        parts = criterion.parts.items()
        return sum(w * truth(costs, m, xs, part) for part, w in parts)
    if isinstance(criterion, da.Tail):
        return np.array([tail(t, m.mass, criterion.share) for t in high])
    if isinstance(criterion, da.Overrun):
        return (high > criterion.budget) @ m.mass
    alpha = {"lower": 1, "upper": 0}.get(criterion, 0.3)
    return (alpha * low + (1 - alpha) * high) @ m.mass


@pytest.fixture
def plants(monkeypatch):
    """Draws a belief, a problem, and the costs that it then has."""

    def draw(seed, cheaper_of_two, listed):
        rng = np.random.default_rng(seed)
        costs = Shortfall(rng, cheaper_of_two)
        lower = rng.integers(0, 9, (12, SIZE)) * [12, 1, 1, 0, 0, 0]
        if cheaper_of_two:  # no convex part hides the concave one
            lower[:, 0] = 70
        upper = lower + rng.integers(0, 3, lower.shape) * (lower > 0)

        def with_recourse(*arguments):
            region = region_of(*arguments)
            region.costs = costs
            if not listed:
                region.listed = None
            return region

        door = "dabook.decisions.judge.region_of"
        monkeypatch.setattr(door, with_recourse)
        m = da.MassFunction(lower, upper, masses(rng, 12))
        xs = vectors(SIZE)[vectors(SIZE).sum(axis=1) <= 4]
        return m, da.BinaryProgram(np.ones((1, SIZE)), 0, 4), costs, xs

    return draw


@pytest.mark.parametrize("listed", [True, False])
@pytest.mark.parametrize("cheaper_of_two", [False, True])
@pytest.mark.parametrize("criterion", CONVEX, ids=str)
def test_a_decision_with_recourse_is_proven(
    criterion, cheaper_of_two, listed, plants
):
    for seed in range(6):
        m, problem, costs, xs = plants(seed, cheaper_of_two, listed)
        d = da.decide(m, problem, criterion)
        least = truth(costs, m, xs, criterion).min()
        assert d.proven and d.value == pytest.approx(least)
        assert truth(costs, m, d.x[None], criterion) == pytest.approx(
            least
        )


@pytest.mark.parametrize("criterion", [*CONVEX, da.Overrun(99)], ids=str)
def test_values_lists_and_joins_with_recourse(criterion, plants):
    m, problem, costs, xs = plants(0, True, listed=True)
    values = truth(costs, m, xs, criterion)
    given = [da.evaluate(m, problem, x, criterion) for x in xs]
    assert given == pytest.approx(values)
    ranks = [d.value for d in da.ranked(m, problem, criterion)]
    assert ranks == pytest.approx(np.sort(values))
    c = da.compress(m, 2, problem, "bound", criterion)
    chosen = da.decide(c.belief, problem, criterion).x
    loss = truth(costs, m, chosen[None], criterion)[0] - values.min()
    assert c.regret == pytest.approx(loss) and c.regret <= c.bound + 1e-9


def test_a_criterion_that_reads_the_boxes_itself_is_refused(plants):
    m, problem, *_ = plants(0, False, listed=True)
    with pytest.raises(ValueError, match="needs linear costs"):
        da.decide(m, problem, "minimax-regret")
