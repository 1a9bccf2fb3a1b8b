import numpy as np
import pybelief
import pytest
from helpers import belief

import dabook as da

FRAME = range(16)


def theirs(m):
    return pybelief.MassFunction(FRAME, named_focal_elements=da.to_dict(m))


def same(ours, other):
    a, b = da.to_dict(ours), other.focal_sets()
    return all(abs(a.get(s, 0) - b.get(s, 0)) < 1e-9 for s in a | b)


def test_against_pybelief():
    rng = np.random.default_rng(0)
    for _ in range(40):
        drawn = [belief(rng, 4, width=8) for _ in range(3)]
        a, b, c = (da.discount(m, 0.1, (0, 15)) for m in drawn)
        x, y, z = map(theirs, (a, b, c))
        assert same(a, theirs(drawn[0]).discount(0.1))
        assert same(
            da.conjunctive(a, b, c),
            x.combine_conjunctive(y).combine_conjunctive(z),
        )
        assert same(
            da.dempster(a, b, c).belief,
            x.combine_dempster(y).combine_dempster(z),
        )
        assert da.dempster(a, b).conflict == pytest.approx(x.conflict(y))
        assert same(da.from_dict(x.focal_sets()), x)
        low, high = sorted(rng.integers(16, size=2))
        event, up_to = set(range(low, high + 1)), set(range(high + 1))
        assert da.belief_of(a, low, high) == pytest.approx(x.belief(event))
        assert da.plausibility_of(a, low, high) == pytest.approx(
            x.plausibility(event)
        )
        assert da.cdf_bounds(a, high) == pytest.approx(
            (x.belief(up_to), x.plausibility(up_to))
        )


def test_boxes_intersect_as_sets_do():
    rng = np.random.default_rng(1)
    a, b = (
        da.discount(belief(rng, 5, 2, width=7), 0.2, (0, 15))
        for _ in range(2)
    )
    expected = {}
    for s, v in da.to_dict(a).items():
        for t, w in da.to_dict(b).items():
            expected[s & t] = expected.get(s & t, 0) + v * w
    assert da.to_dict(da.conjunctive(a, b)) == pytest.approx(expected)
    assert da.from_dict(da.to_dict(a)) == a


def test_discounting_by_nothing_and_by_everything():
    m = da.MassFunction([1, 2], [3, 4], [0.5, 0.5])
    assert da.discount(m, 0, (0, 9)) == m
    assert da.discount(m, 1, (0, 9)) == da.MassFunction([0], [9], [1])
    with pytest.raises(ValueError, match="does not contain box 1"):
        da.discount(m, 0.1, (0, 3))


def test_total_conflict_is_an_error_only_for_dempster():
    a = da.MassFunction([[0, 0], [2, 2]], [[1, 1], [3, 3]], [1, 0])
    b = da.MassFunction([[2, 2]], [[3, 3]], [1])
    named = da.MassFunction(b.lower, b.upper, [1], ["x", "y"])
    with pytest.raises(ValueError, match="total conflict.*source 1"):
        da.dempster(a, b, named)
    empty = da.conjunctive(a, b, named, a)
    assert (empty.conflict, empty.labels) == (1, ("x", "y"))
    assert empty.lower.shape == (0, 2) and not len(empty.mass)
    with pytest.raises(ValueError, match="2 and 1 coordinates"):
        da.conjunctive(a, b, named.select("x"))


@pytest.mark.parametrize(
    "members, frame",
    [
        ({1, 3}, None),
        ({0.5, 1.5}, None),
        ({(0, 0), (1, 1)}, None),
        (set(), None),
        ({"a", "c"}, {"a": 0, "b": 1, "c": 2}),
    ],
)
def test_a_set_that_is_no_interval_is_an_error(members, frame):
    with pytest.raises(ValueError, match="is no interval"):
        da.from_dict({frozenset(members): 1}, frame)


def test_a_key_that_names_an_outcome_is_that_outcome():
    frame = {"AA": 1, "A": 2, "B": 3, ("A", "B"): 4}
    m = da.from_dict({"AA": 0.5, ("A", "B"): 0.25, "AB": 0.25}, frame)
    assert m == da.MassFunction([1, 4, 2], [1, 4, 3], [0.5, 0.25, 0.25])
