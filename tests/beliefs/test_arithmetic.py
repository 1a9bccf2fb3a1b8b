"""Constants, differences, selections, totals, marginals and quantiles."""

import gc
import itertools
import operator
import pickle
import re
from collections import defaultdict
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from criteria import COSTS, PROBLEMS, Case
from helpers import belief, masses

import dabook as da
from dabook import MassFunction as M

UNITS = [(1, 0), (10, 0), (1000, 10**11), (10, -(10**6))]


def draw(rng, d, unit, shift):
    """A belief, and its ends as fractions: box, coordinate, side."""
    n = rng.integers(1, 6)
    ends = np.sort(rng.integers(-4, 5, (n, d, 2))) + shift
    m = M(*np.moveaxis(ends / unit, 2, 0), masses(rng, n), list("abc"[:d]))
    return m, ends.astype(object) * Fraction(1, unit)


def ends_of(m):
    return np.stack((m.lower, m.upper), axis=2)


def test_constants_units_and_differences():
    m = M([1], [2], [1])
    assert m + 5 == 5 + m == M([6], [7], [1])
    assert 60 * m == np.int64(60) * m == M([60], [120], [1])
    assert -m == M([-2], [-1], [1]) and 60 * m / 60 == m
    assert M([5], [7], [1]) - m == M([3], [6], [1])
    assert m - m == M([-1], [1], [1]) and sum([m]) is m
    assert "-0" not in (0 * -m)._repr_html_()


@pytest.mark.parametrize("unit, shift", UNITS)
@pytest.mark.parametrize(
    "name", ["add", "sub", "mul", "truediv", "radd", "rsub", "rmul"]
)
def test_a_constant_acts_on_every_end(name, unit, shift):
    rng, plain = np.random.default_rng(0), name.removeprefix("r")
    forward = getattr(operator, plain)
    op = forward if plain == name else lambda a, b: forward(b, a)
    for _ in range(30):
        m, ends = draw(rng, d := rng.integers(1, 4), unit, shift)
        whole = rng.choice([-7, -1, 3, 60, -shift or 1], d)
        if rng.random() < 0.5:
            whole[:] = whole[0]
        given = (whole / unit).tolist()
        found = op(m, given if np.ptp(whole) else given[0])
        exact = whole.astype(object)[:, None] * Fraction(1, unit)
        expected = np.sort(op(ends, exact)).astype(float)
        noise = 0 if plain in ("add", "sub") else 5e-16
        np.testing.assert_allclose(ends_of(found), expected, rtol=noise)
        assert (found.mass == m.mass).all() and found.labels == m.labels


@pytest.mark.parametrize("unit, shift", UNITS)
def test_a_difference_equals_enumerating_the_ends(unit, shift):
    rng = np.random.default_rng(1)
    for _ in range(40):
        d, pooled = rng.integers(1, 4), defaultdict(float)
        (a, ours), (b, theirs) = (draw(rng, d, unit, shift) for _ in "ab")
        pairs = itertools.product(zip(ours, a.mass), zip(theirs, b.mass))
        for (x, p), (y, q) in pairs:
            every = (x[:, :, None] - y[:, None]).reshape(d, 4)
            box = np.c_[every.min(axis=1), every.max(axis=1)]
            pooled[tuple(box.astype(float).flat)] += p * q
        found = a - b.select(b.labels[::-1])
        boxes = (tuple(box.flat) for box in ends_of(found))
        assert dict(zip(boxes, found.mass)) == pytest.approx(
            {box: p for box, p in pooled.items() if p}, rel=1e-14, abs=0
        )


@pytest.mark.parametrize("labels", [["a", "b"], [0, 1]])
def test_a_series_goes_by_its_names(labels):
    m = M([[1, 2]], [[3, 4]], [1], labels)
    by = pd.Series([1, 0], labels[::-1])
    assert (m + by).lower.tolist() == [[1, 3]]
    assert m.total(by) == M([2], [4], [1])


def test_select_keeps_every_box():
    m = M([[1, 2, 3]] * 2, [[4, 5, 6]] * 2, [1, 0], list("abc"))
    assert m.select(iter("ca")) == M(
        [[3, 1]] * 2, [[6, 4]] * 2, [1, 0], ["c", "a"]
    )
    assert M(m.lower, m.upper, m.mass).select(np.array([1])) == M(
        [2, 2], [5, 5], [1, 0]
    )


TWO = M([[1, 2]], [[3, 1e308]], [1], ["a", "b"])
BAD = {
    "constant is nan": lambda: TWO + np.nan,
    "constant is inf": lambda: TWO * np.inf,
    "the belief has 2 coordinates": lambda: TWO - [1, 2, 3],
    "divide durations": lambda: TWO + np.timedelta64(5, "m"),
    "divided by 0": lambda: TWO / [1, 0],
    "scaling of these costs overflows": lambda: TWO / 0.1,
    "sum of these costs overflows": lambda: TWO + 1e308,
    "costs overflows": lambda: (TWO + [1e308, 0]).total([1, 1]),
    "an amount for each coordinate, not 1": lambda: TWO.total(1),
    "lacks 'c'": lambda: TWO.select(["a", "c"]),
    "repeats 'a'": lambda: TWO.select(["a", "a"]),
    "at least one": lambda: TWO.select([]),
    "needs a scalar cost": lambda: da.quantile_bounds(TWO, 0.5),
    "from 0 to 1, not 95": lambda: da.quantile_bounds(
        M([0], [1], [1]), 95
    ),
}


@pytest.mark.parametrize("message", BAD)
def test_bad_input_names_its_cause(message):
    with pytest.raises(ValueError, match=re.escape(message)):
        BAD[message]()


def test_what_has_no_meaning_is_a_type_error():
    for call in lambda: TWO * TWO, lambda: 1 / TWO, lambda: TWO + "5":
        with pytest.raises(TypeError):
            call()


@pytest.mark.parametrize("family", COSTS)
@pytest.mark.parametrize("kind", PROBLEMS)
def test_a_total_gives_the_value_of_a_decision(kind, family):
    rng, alone = np.random.default_rng(2), da.Choice([[1]])
    for name in "tail", "overrun", "overrun":
        case = Case(rng, kind, family, name)
        for criterion in case.criterion, "lower", "upper", da.Hurwicz(0.3):
            d = da.decide(case.m, case.problem, criterion)
            total = case.m.total(d.x)
            size = (abs(case.m.lower) + abs(case.m.upper)).max(0) @ d.x
            if isinstance(criterion, da.Overrun):
                value, size = total.plausibility_above(criterion.budget), 1
            else:
                value = da.decide(total, alone, criterion).value
            assert value == pytest.approx(d.value, rel=0, abs=1e-14 * size)


def test_a_total_of_amounts_spans_the_corners_of_each_box():
    rng = np.random.default_rng(0)
    for _ in range(50):
        lower = rng.integers(-9, 9, (4, 3))
        upper = lower + rng.integers(0, 5, (4, 3))
        x = rng.integers(-6, 7, 3) / 2
        total = M(lower, upper, [0.25] * 4).total(x)
        for i, box in enumerate(zip(lower, upper)):
            corners = np.array(list(itertools.product(*zip(*box)))) @ x
            assert total.lower[i] == corners.min()
            assert total.upper[i] == corners.max()


def test_a_total_of_nothing_is_zero():
    assert TWO.total([0, 0]) == M([0], [0], [1])


@pytest.mark.parametrize("whole", [True, False])
def test_marginals_pool_each_coordinate(whole):
    rng = np.random.default_rng(3)
    for n, d in rng.integers(1, 40, (30, 2)):
        m = belief(rng, n, d, whole=whole)
        for j, found in enumerate(m.marginals()):
            pooled = defaultdict(float)
            for box, mass in zip(ends_of(m)[:, j].tolist(), m.mass):
                pooled[tuple(box)] += mass
            boxes = sorted(box for box in pooled if pooled[box])
            assert list(map(tuple, ends_of(found)[:, 0])) == boxes
            assert np.allclose(
                found.mass, [*map(pooled.get, boxes)], atol=0
            )
        assert pickle.loads(pickle.dumps(found)) == found
        for array in found.lower, found.upper, found.mass:
            assert array.flags.c_contiguous and not array.flags.writeable
    assert gc.isenabled()


def test_quantiles_equal_counting():
    rng = np.random.default_rng(4)
    for n in rng.integers(1, 12, 100):
        counts, ends = (
            rng.integers(4, size=n),
            rng.integers(9, size=(n, 2)),
        )
        counts[0] += 1
        m = M(*np.sort(ends).T, counts, normalize=True)
        k = np.arange(2 * counts.sum() + 1)  # each step, and between them
        for side, found in zip(
            (m.lower, m.upper), da.quantile_bounds(m, k / k[-1])
        ):
            sample = np.sort(side.repeat(2 * counts))
            assert (found == sample[np.maximum(k - 1, 0)]).all()


def test_quantiles_invert_the_distribution_of_many_boxes():
    ends = np.arange(10**6) + 1.0
    m = M(ends, ends, np.full(10**6, 1e-6))
    assert (da.quantile_bounds(m, ends / 10**6)[0] == ends).all()
    chances = da.cdf_bounds(m, ends)[0]
    assert (da.quantile_bounds(m, chances)[1] == ends).all()
    rare = M([0, 5], [1, 9], [1, 1e-30])
    assert da.quantile_bounds(rare, 1) == (5, 9)
