"""The rules for sources in conflict, and the vacuous extension."""

import collections
import itertools

import numpy as np
import pybelief
import pytest
from helpers import belief

import dabook as da

FRAME = frozenset(range(16))


def theirs(sets):
    return pybelief.MassFunction(sorted(FRAME), named_focal_elements=sets)


def complements(sets):
    return {FRAME - s: mass for s, mass in sets.items()}


def agree(ours, pairs):
    """Whether a belief has these sets, once their gaps are filled."""
    own = collections.Counter(da.to_dict(ours))
    for s, mass in pairs:
        own[frozenset(range(min(s), max(s) + 1))] -= mass
    return max(map(abs, own.values())) < 1e-9


def test_against_a_library_for_finite_sets():
    rng = np.random.default_rng(0)
    for _ in range(40):
        a, b = (belief(rng, 4, width=5) for _ in "ab")
        x, y = da.to_dict(a), da.to_dict(b)
        result = theirs(x).combine_yager(theirs(y))
        assert agree(da.yager(a, b, (0, 15)), result.focal_sets().items())
        # A union is the complement of the complements' intersection.
        rest = theirs(complements(x)).combine_conjunctive(
            theirs(complements(y))
        )
        assert agree(
            da.disjunctive(a, b), complements(rest.focal_sets()).items()
        )
        met = theirs(x).combine_conjunctive(theirs(y)).focal_sets()
        pairs = itertools.product(x, y)
        apart = [(s | t, x[s] * y[t]) for s, t in pairs if not s & t]
        assert agree(
            da.dubois_prade(a, b),
            [*filter(lambda p: p[0], met.items()), *apart],
        )
        mixed = da.mixture([a, b], [0.3, 0.7])
        for low in range(12):
            event = set(range(low, low + 4))
            assert da.belief_of(mixed, low, low + 3) == pytest.approx(
                0.3 * theirs(x).belief(event)
                + 0.7 * theirs(y).belief(event)
            )


A = da.MassFunction([[0, 0]], [[2, 2]], [1], ["x", "y"])
# In the other order. Its second box meets A on x, and not on y.
B = da.MassFunction(
    [[1, 2], [5, 1]], [[3, 4], [6, 1]], [0.75, 0.25], ["y", "x"]
)


@pytest.mark.parametrize(
    "m, lower, upper, mass",
    [
        (
            da.disjunctive(A, B),
            [[0, 0], [0, 0]],
            [[2, 6], [4, 3]],
            [0.25, 0.75],
        ),
        (
            da.dubois_prade(A, B),
            [[0, 0], [2, 1]],
            [[2, 6], [2, 2]],
            [0.25, 0.75],
        ),
        (
            da.yager(A, B, (-1, [4, 9])),
            [[-1, -1], [2, 1]],
            [[4, 9], [2, 2]],
            [0.25, 0.75],
        ),
        (
            da.mixture([A, B]),
            [[0, 0], [1, 5], [2, 1]],
            [[2, 2], [1, 6], [4, 3]],
            [0.5, 0.125, 0.375],
        ),
        (da.mixture([A, B, A], [0.5, 0, 0.5]), [[0, 0]], [[2, 2]], [1]),
    ],
)
def test_by_hand_on_two_coordinates(m, lower, upper, mass):
    assert m == da.MassFunction(lower, upper, mass, ["x", "y"])


def test_total_conflict_names_rules_that_work():
    rng = np.random.default_rng(0)
    a, b = (
        da.MassFunction(u, u + 1, [0.1] * 10)
        for u in rng.normal(size=(2, 10, 60))
    )
    with pytest.raises(ValueError, match="mixture, disjunctive, dubois_p"):
        da.dempster(a, b)
    assert da.yager(a, b, (-9, 9)).mass.tolist() == [1]
    assert da.dubois_prade(a, b) == da.disjunctive(a, b)
    assert len(da.disjunctive(a, b)) == 100


def test_ends_that_tie_do_meet():
    a, b = (
        da.MassFunction([0], [0.3], [1]),
        da.MassFunction([0.1 + 0.2], [1], [1]),
    )
    assert da.dubois_prade(a, b) == da.MassFunction([0.3], [0.3], [1])


def test_an_extension_adds_no_information():
    y = B.select(["y"])
    wide = da.extend(y, ["x", "y"], ([-1, 0], 9))
    assert wide.select(["y"]) == y
    assert da.dempster(wide, A).belief == da.MassFunction(
        [[0, 1]], [[2, 2]], [1], A.labels
    )
    x = da.extend(A.select(["x"]), ["y", "x"], (0, 9))
    assert da.dempster(wide, x).belief == da.joint([A.select(["x"]), y])
    bare = da.MassFunction([7], [8], [1])
    assert da.mixture([bare, y]).labels == ("y",)


@pytest.mark.parametrize(
    "call, error",
    [
        (lambda: da.mixture([]), "one or more"),
        (lambda: da.mixture(A), "one or more"),
        (lambda: da.mixture([A, 3]), r"beliefs\[1\] must be"),
        (lambda: da.mixture([A, B], [2, 1]), "sum to 1"),
        (lambda: da.mixture([A, B], [2, -1]), "none negative"),
        (lambda: da.mixture([A, B], [1]), "must be 2 numbers"),
        (lambda: da.yager(A, B, (0, 5)), "does not contain"),
        (lambda: da.dempster(A, B.select(["x"])), "extend each source"),
        (
            lambda: da.disjunctive(A.select(["x"]), B.select(["y"])),
            "extend",
        ),
        (lambda: da.extend(A, ["x", "z"], (0, 9)), "labels lacks 'y'"),
        (
            lambda: da.extend(A, ["x", "y", "z"], (0, 1)),
            "does not contain",
        ),
        (
            lambda: da.extend(A.total([1, 1]), ["x"], (0, 9)),
            "needs labels",
        ),
        (lambda: da.extend(A, ["x", "y"], 9), "frame must be"),
    ],
)
def test_refusals(call, error):
    with pytest.raises(ValueError, match=error):
        call()


@pytest.mark.parametrize("rule", [da.disjunctive, da.dubois_prade])
def test_too_many_pairs_are_refused(rule):
    m = da.MassFunction(range(5000), range(5000), np.full(5000, 1 / 5000))
    with pytest.raises(da.LimitError):
        rule(m, m)
