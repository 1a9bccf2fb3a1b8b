from fractions import Fraction

import numpy as np
import pytest
from helpers import masses

import dabook as da
from dabook import MassFunction as M

exact = np.vectorize(Fraction)


@pytest.mark.parametrize("optimism", [0, 0.3, 1])
def test_expected_costs_equal_exact_arithmetic(optimism):
    rng, alpha = np.random.default_rng(0), Fraction(optimism)
    for _ in range(60):
        shape = rng.integers(1, 60), 3
        lower = rng.normal(size=shape) * 10.0 ** rng.integers(
            -9, 10, shape
        )
        m = M(lower, lower + rng.random(shape), masses(rng, shape[0]))
        ends = alpha * exact(m.lower) + (1 - alpha) * exact(m.upper)
        found = exact(da.expected_cost(m, da.Hurwicz(optimism)))
        size = m.mass @ (abs(m.lower) + abs(m.upper))
        assert (abs(found - exact(m.mass) @ ends) <= 1e-15 * size).all()


@pytest.mark.parametrize("rows", [[[1, 0], [0, 1]], [[0, 1], [1, 0]]])
def test_a_million_boxes_break_no_tie(rows):
    n = 10**6
    costs = np.tile([[0.1, 0.2], [0.3, 0.2]], (n // 2, 1))
    m = M(costs, costs, np.full(n, 1 / n))
    assert da.decide(m, da.Choice(rows)).x.tolist() == rows[0]


def test_gains_and_losses_cancel_across_both_ends():
    m = M([-0.7], [0.3], [1])
    assert da.expected_cost(m, da.Hurwicz(0.3)) == 0


def test_the_ends_of_the_float_range():
    top = np.finfo(float).max
    m = M([top, top, 0], [top, top, 0], [0.5, 0.5000001, 0])
    assert da.expected_cost(m) == np.inf
    m = M([1e300, 0], [1e300, 0], [5e-324, 1])
    assert da.expected_cost(m, da.Hurwicz(0.5)) == 1e300 * 5e-324
