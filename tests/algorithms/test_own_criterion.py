"""A criterion that dabook has never seen is proven, or is refused."""

import json
from pathlib import Path

import numpy as np
import pytest
from criteria import draw_problem, unlisted
from files import as_file
from helpers import vectors

import dabook as da
from dabook.examples import town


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
        return da.Cut((m.mass * (1 - part.sum()) + part) @ m.upper)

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


FIELDS = {
    "optimism": 0.3,
    "budget": 5.0,
    "tails": ((1.0, 0.0, 0.1),),
    "scale": 7.0,
    "unscaled": da.Hurwicz(1),
    "least": 1e9,
    "form": "long",
    "scores": [1, 2],
    "rivals": 3,
}


def outcomes(criterion):
    """What each call that takes a criterion gives, on a small town."""
    m, problem = town(side=3, boxes=6)
    d = da.decide(m, problem, criterion)
    c = da.compress(m, 2, problem, "bound", criterion)
    pooled = da.compress(m, 2, [problem] * 2, "pool", criterion)
    return (
        (d.path, d.value, d.proven, c.regret, c.bound, pooled.regret),
        [each.value for each in da.ranked(m, problem, criterion)],
        da.frontier(m, problem, criterion, "upper")["first"].tolist(),
        da.one_point_bound(m, c.belief, problem, criterion),
        da.accumulate(m.marginals(), 3, criterion=criterion),
    )


@pytest.mark.parametrize("kind", [Median, Semideviation])
@pytest.mark.parametrize("name", FIELDS)
def test_the_name_of_a_field_changes_nothing(kind, name):
    named = type("Named", (kind,), {name: FIELDS[name]})
    assert outcomes(named()) == outcomes(kind())
    if kind is Semideviation:
        with unlisted():
            assert outcomes(named()) == outcomes(kind())
    with pytest.raises(ValueError, match="cannot be proven"):
        da.Blend({named(): 1})
    with pytest.raises(ValueError, match="not linear"):
        da.expected_cost(town()[0], named())


def test_fields_are_not_methods():
    odd = type("Odd", (Median,), {"cut": 0.5, "merge": 1, "classify": 2})
    with pytest.raises(ValueError, match="gives no cuts"):
        da.decide(*town(), odd())


def best_and_worst(self, m, xs, fixed):
    totals = m.upper @ xs.T + fixed
    return 0.3 * totals.min(axis=0) + 0.7 * totals.max(axis=0)


@pytest.mark.parametrize(
    "base, arguments",
    [(Median, ()), (da.Hurwicz, [0.3]), (da.Tail, [1]), (da.Overrun, [0])],
)
def test_a_new_evaluate_makes_a_new_criterion(base, arguments):
    kind = type("Own", (base,), {"evaluate": best_and_worst})
    costs = [[1, 5], [1, 5], [10, 5]]  # worth 7.3 and 5
    m = da.MassFunction(costs, costs, [1 / 3] * 3)
    assert da.decide(m, da.Choice(np.eye(2)), kind(*arguments)).value == 5
    with pytest.raises(ValueError, match="must agree|gives no cuts"):
        da.decide(*town(), kind(*arguments))


def test_a_subclass_that_keeps_the_values_is_still_proven():
    class Logged(da.Tail):
        def evaluate(self, m, xs, fixed):
            return super().evaluate(m, xs, fixed)

    own, tail = (da.decide(*town(), c(0.1)) for c in (Logged, da.Tail))
    assert own.proven and own.value == pytest.approx(tail.value)


def test_the_books_example_runs_when_pasted():
    page = Path(__file__).parents[2] / "nbs/criteria/protocol.ipynb"
    cells = json.loads(page.read_text("utf-8"))["cells"]
    sources = ("".join(cell["source"]) for cell in cells)
    (example,) = (code for code in sources if "class Worst" in code)
    exec(example, names := {})
    assert names["own"].proven
