import numpy as np
import pytest
from helpers import boxes_left, groupings, lift, masses

import dabook as da
from dabook.compression.dp import plain_breaks
from dabook.compression.lagrangian import fast_breaks, total_lift


def values(rng, n):
    a = [
        rng.integers(0, 6, n),
        np.arange(n),
        rng.normal(size=n),
        rng.lognormal(0, 6, n),
        rng.random(n) + 1e9 * rng.integers(2, size=n),
    ][rng.integers(5)]
    return np.sort(a + rng.choice([0, 1e9, -1e9]))


def close(value):
    return pytest.approx(value, rel=1e-9, abs=0)


def test_fast_equals_plain_equals_brute_force():
    rng = np.random.default_rng(0)
    for _ in range(300):
        n = int(rng.integers(1, 8))
        k = int(rng.integers(1, n + 1))
        a, mass = values(rng, n), masses(rng, n)
        brute = min(lift(a[:, None], mass, g) for g in groupings(n, k))
        assert total_lift(a, mass, plain_breaks(a, mass, k)) == close(
            brute
        )
        assert total_lift(a, mass, fast_breaks(a, mass, k)) == close(brute)
        order = rng.permutation(n)
        m = da.MassFunction(a[order], a[order], mass[order])
        c = da.compress(m, k)
        held = mass > 0
        brute = min(
            lift(a[held, None], mass[held], g)
            for g in groupings(held.sum(), min(k, held.sum()))
        )
        assert c.bound == close(brute)
        assert len(c.belief) == boxes_left(m, k)


def test_fast_equals_plain_on_longer_input():
    rng = np.random.default_rng(1)
    for _ in range(300):
        n = int(rng.integers(8, 90))
        k = int(rng.integers(1, n + 1))
        a, mass = values(rng, n), masses(rng, n)
        cuts = fast_breaks(a, mass, k)
        assert len(cuts) <= k + 1 and (np.diff(cuts) > 0).all()
        assert total_lift(a, mass, cuts) == close(
            total_lift(a, mass, plain_breaks(a, mass, k))
        )


@pytest.mark.parametrize("tiny", [1e-160, 1e-200, 1e-290])
def test_tiny_masses_keep_the_optimum(tiny):
    rng = np.random.default_rng(3)
    for _ in range(100):
        n = int(rng.integers(8, 40))
        k = int(rng.integers(2, n))
        a, mass = values(rng, n), tiny * rng.random(n)
        mass[-1] = 1  # on top, where no merge lifts it
        assert total_lift(a, mass, fast_breaks(a, mass, k)) == close(
            total_lift(a, mass, plain_breaks(a, mass, k))
        )


@pytest.mark.parametrize("sigma", [1, 12])
def test_the_packed_sort_changes_nothing(sigma):
    rng = np.random.default_rng(2)
    a, mass = rng.lognormal(0, sigma, 5000), masses(rng, 5000)
    order = a.argsort()
    cuts = plain_breaks(a[order], mass[order], 5)
    c = da.compress(da.MassFunction(a, a, mass), 5)
    assert c.bound == close(total_lift(a[order], mass[order], cuts))


@pytest.mark.parametrize("k", [7, 1000, 33_333])
def test_evenly_spaced_values_split_evenly(k):
    n = 100_000
    a = 1e9 + np.arange(n)
    c = da.compress(da.MassFunction(a, a, np.full(n, 1 / n)), k)
    assert set(np.bincount(c.groups)) <= {n // k, n // k + 1}
