"""Masses and levels in float32 act as the fractions that they mean."""

import numpy as np
import pandas as pd
import polars as pl
import pytest

import dabook as da
from dabook import MassFunction as M

USE, MASS = [1.0, 2, 9], np.float32([0.7, 0.2, 0.1])
LONG = {"focal": [0, 1, 2], "lower": USE, "upper": USE, "mass": MASS}
WIDE = {"use": USE, "mass": MASS}
BELIEFS = {
    "array": lambda: M(USE, USE, MASS),
    "list": lambda: M(USE, USE, list(MASS)),
    "float16": lambda: M(USE, USE, MASS.astype(np.float16)),
    "normalised": lambda: M(USE, USE, 3 * MASS, normalize=True),
    "the rest": lambda: M(
        USE, USE, np.append(MASS[:2], 1 - MASS[:2].sum(keepdims=True))
    ),
    "Series": lambda: M(USE, USE, pd.Series(MASS)),
    "Polars Series": lambda: M(USE, USE, pl.Series(MASS)),
    "long": lambda: da.from_frame(pd.DataFrame(LONG)),
    "nullable": lambda: da.from_frame(
        pd.DataFrame(LONG).astype("Float32")
    ),
    "long Polars": lambda: da.from_frame(pl.DataFrame(LONG)),
    "wide": lambda: da.from_wide(pd.DataFrame(WIDE)),
    "wide Polars": lambda: da.from_wide(pl.DataFrame(WIDE)),
    "dict": lambda: da.from_dict(
        {frozenset({u}): w for u, w in zip(USE, MASS)}
    ),
}


@pytest.mark.parametrize("kind", BELIEFS)
def test_round_masses_reach_a_round_level(kind):
    m = BELIEFS[kind]()
    fits = da.Constrained(da.Knapsack([1], 1), m, 5, 0.9)
    assert fits.solve([-1]).tolist() == [1]
    assert da.quantile_bounds(m, 0.9) == (2, 2)
    assert da.quantile_bounds(m + m, 0.81) == (4, 4)
    assert da.quantile_bounds(m, 0.9 + 1e-12) == (9, 9)
    assert da.decide(m, da.Choice([[1]]), da.Tail(0.1)).value == 9


@pytest.mark.parametrize("total", [7, 10, 30, 100, 365, 1000, 4096, 10**5])
@pytest.mark.parametrize("masses", [np.float32, np.float64])
@pytest.mark.parametrize("levels", [np.float32, np.float64])
def test_counts_out_of_a_total_reach_each_level(total, masses, levels):
    rng = np.random.default_rng(total)
    for n in [2, 3, 6] * 10:
        reached = np.append(
            np.sort(rng.choice(total - 1, n - 1, False)) + 1, total
        )
        mass = masses(np.diff(reached, prepend=0)) / masses(total)
        m = M(range(n), range(n), mass)
        found = da.quantile_bounds(m, levels(reached / total))[1]
        assert found.tolist() == list(range(n))


def test_a_level_in_float32_is_round():
    m = M(USE, USE, [0.5, 0.3, 0.2])
    assert float(level := np.float32(0.8)) > 0.8
    assert da.quantile_bounds(m, level) == (2, 2)
    assert da.Constrained(da.Choice([[1]]), m, 5, level).solve([0]) == [1]
    assert da.Tail(level).share == da.Hurwicz(level).optimism == 0.8


def test_no_mass_moves_by_more_than_float32_can_tell():
    rng = np.random.default_rng(0)
    for n in [2, 3, 5, 50] * 100:
        mass = rng.random(n) * 10.0 ** rng.integers(-12, 1, n).clip(
            rng.choice([-12, 0])
        )
        mass = np.float32(mass / mass.sum())
        m = M(range(n), range(n), mass)
        assert np.abs(m.mass - mass).sum() <= 1.2e-7
        assert m.mass == pytest.approx(
            mass.astype(float), rel=1.2e-5, abs=0
        )


def test_masses_with_no_simple_denominator_reach_a_round_level():
    rng = np.random.default_rng(0)
    for _ in range(200):
        a, b = rng.integers(1, 32850), rng.integers(1, 3650)
        mass = np.float32(np.array([a, 32850 - a, b, 3650 - b]) / 36500)
        for given in mass, mass.tolist():
            m = M([1, 2, 8, 9], [1, 2, 8, 9], given)
            assert da.quantile_bounds(m, [0.9, 0.9000001])[1].tolist() == [
                2,
                8,
            ]
            assert da.Constrained(da.Choice([[1]]), m, 5, 0.9).solve(
                [0]
            ) == [1]


def test_exact_binary_masses_get_no_allowance():
    m = M(USE, USE, [0.5, 0.5 - 2**-18, 2**-18])
    assert da.quantile_bounds(m, 0.5 + 1e-12) == (2, 2)


def test_a_repeated_mass_does_not_multiply_its_error():
    rng = np.random.default_rng(0)
    for _ in range(200):
        mass = np.r_[rng.integers(50, 500), np.ones(100), rng.random()]
        mass = np.float32(mass / mass.sum())
        assert np.abs(M(mass, mass, mass).mass - mass).sum() <= 1.2e-7
