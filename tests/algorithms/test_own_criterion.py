"""A criterion that dabook has never seen is proven, or is refused."""

import numpy as np
import pytest
from criteria import draw_problem, unlisted
from files import as_file
from helpers import vectors

import dabook as da
from dabook.examples import town
from dabook.model.linear import Cut


class Semideviation:
    """The mean upper cost, plus the mean excess over that mean."""

    safe_rule = "join"

    def evaluate(self, m, xs, fixed):
        totals = m.upper @ xs.T
        mean = m.mass @ totals
        return mean + m.mass @ (totals - mean).clip(min=0) + fixed

    def classify(self, m, point, fixed):
        totals = m.upper @ point
        above = totals > m.mass @ totals
        return self.evaluate(m, point, fixed), above.astype(int)

    def cut(self, m, point):
        part = m.mass * self.classify(m, point, 0)[1]
        return Cut((m.mass * (1 - part.sum()) + part) @ m.upper)

    def merge(self, m, groups):
        return m.merge(groups, "mean")


@pytest.mark.parametrize("kind", ["grid", "program", "file"])
def test_a_new_convex_criterion_is_proven(kind, tmp_path):
    rng, beyond_the_mean = np.random.default_rng(0), 0
    for _ in range(8):
        if kind == "file":
            A, xs = rng.integers(1, 9, (2, 10)), vectors(10)
            xs = xs[(xs @ A.T >= 20).all(axis=1)]
            problem = as_file(tmp_path, A, [20] * 2, [np.inf] * 2)
        else:
            problem, xs = draw_problem(rng, kind)
        size = xs.shape[1]  # the means are alike, and the spreads differ
        noise = rng.uniform(-9, 9, (30, size)) * rng.random(size)
        upper = rng.uniform(20, 21, size) + noise - noise.mean(axis=0)
        m = da.MassFunction(upper, upper, np.full(30, 1 / 30))
        totals = xs @ upper.T
        means = totals.mean(axis=1)
        truth = means + np.abs(totals - means[:, None]).mean(axis=1) / 2
        with unlisted():
            d = da.decide(m, problem, Semideviation())
        assert d.proven and d.value == pytest.approx(truth.min())
        beyond_the_mean += truth.argmin() != means.argmin()
    assert beyond_the_mean


@pytest.mark.parametrize("unknown", ["median", object(), da.Tail, 0.05])
def test_an_unknown_criterion_is_refused(unknown):
    with pytest.raises(ValueError, match="unknown criterion"):
        da.decide(*town(), unknown)


class Median:
    safe_rule = "join"

    def evaluate(self, m, xs, fixed):
        return np.median(m.upper @ xs.T, axis=0) + fixed


def test_a_criterion_with_no_cuts_needs_a_list():
    m, problem = town(side=3)
    least = np.median(problem.list_solutions() @ m.upper.T, axis=1).min()
    assert da.decide(m, problem, Median()).value == pytest.approx(least)
    with pytest.raises(ValueError, match="Median .* on a ShortestPath"):
        da.decide(*town(), Median())
