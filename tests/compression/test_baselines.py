import itertools

import numpy as np
import pytest
from helpers import belief, groupings, set_jousselme

import dabook as da


def greedy(m, k, price):
    groups = np.arange(len(m))
    while len(set(groups)) > k:
        pairs = itertools.combinations(sorted(set(groups)), 2)
        a, b = min(
            pairs, key=lambda pair: round(price(m, groups, *pair), 12)
        )
        groups = np.where(groups == b, a, groups)
    return m.merge(groups)


def jaccard_price(m, groups, a, b):
    names = sorted(set(groups))
    return -da.jaccard(m.merge(groups))[names.index(a), names.index(b)]


def jousselme_price(m, groups, a, b):
    return da.jousselme(m, m.merge(np.where(groups == b, a, groups)))


@pytest.mark.parametrize(
    "method, price",
    [("jaccard", jaccard_price), ("jousselme-greedy", jousselme_price)],
)
def test_greedy_kernels_equal_their_definitions(method, price):
    rng = np.random.default_rng(1)
    for trial in range(40):
        m = belief(rng, 9, 1 + trial % 2, whole=trial % 3, width=9)
        m = da.MassFunction(m.lower, m.upper, rng.dirichlet([2] * 9))
        k = int(rng.integers(2, 6))
        found = da.compress(m, k, method=method).belief
        assert da.jousselme(found, greedy(m, k, price)) < 1e-7


def test_exact_jousselme_is_closest():
    m = belief(np.random.default_rng(2), 6, 2, width=6)
    found = da.compress(m, 3, method="jousselme").belief
    least = min(set_jousselme(m, m.merge(g)) for g in groupings(6, 3))
    assert da.jousselme(m, found) == pytest.approx(least)


def test_largest_mass_keeps_the_heaviest():
    m = da.MassFunction(
        [5, 1, 9, 2], [6, 2, 9, 20], [0.125, 0.5, 0.125, 0.25]
    )
    found = da.compress(m, 3, method="largest-mass").belief
    assert found == da.MassFunction(
        [1, 2, 9], [2, 20, 9], [0.5, 0.25, 0.25]
    )


def test_random_is_distributed_as_random_pair_merges():
    m = belief(np.random.default_rng(3), 4)
    draws = [
        da.compress(m, 2, method="random", seed=s).groups
        for s in range(900)
    ]
    # After one pair is merged, one of the three next merges gives 2 + 2.
    assert np.mean([g.sum() == 2 for g in draws]) == pytest.approx(
        1 / 3, abs=0.05
    )
