import gc
import tracemalloc

import numpy as np
import pytest
from helpers import BASELINES, belief, plausibility
from scipy import stats

import dabook as da
from dabook.examples import journey
from dabook.sums.grids import grid_enclosure, upper_atoms


def stream(rng, trial, longest=8):
    """Integers, reals, tenths, or reals at a large offset."""
    edges = [
        belief(rng, rng.integers(1, 6), low=-8, whole=trial % 2 == 0)
        for _ in range(rng.integers(1, longest + 1))
    ]
    scale, shift = [(1, 0), (1, 0), (0.1, 0), (1, 1e9)][trial % 4]
    return [
        da.MassFunction(
            m.lower * scale + shift, m.upper * scale + shift, m.mass
        )
        for m in edges
    ]


def some_total(rng, edges):
    return sum(rng.choice(m.upper[:, 0]) for m in edges)


@pytest.mark.parametrize("method", ["bound", "lookahead", *BASELINES[1:]])
def test_accumulate_conserves_mass_and_never_understates(method):
    rng = np.random.default_rng(0)
    for trial in range(30):
        edges = stream(rng, trial % 2, 5)
        budget, k = some_total(rng, edges), rng.integers(1, 5)
        total = da.accumulate(iter(edges), k, method, da.Overrun(budget))
        assert len(total) <= k and total.mass.sum() == pytest.approx(1)
        exact = plausibility(edges, budget)
        assert total.plausibility_above(budget) >= exact - 1e-12
        assert da.accumulate(edges, None).plausibility_above(
            budget
        ) == pytest.approx(exact)


def test_memory_does_not_grow_with_the_stream():
    def peak(length):
        edges = (journey(1, seed=t)[0] for t in range(length))
        gc.collect()
        tracemalloc.start()
        da.accumulate(edges, 4)
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    peak(20)
    assert peak(2000) < peak(500) + 100_000  # keeping them takes 1 MB more


@pytest.mark.parametrize(
    "criterion", ["lower", "upper", da.Hurwicz(0.5), da.Overrun(5)]
)
def test_enclose_contains_every_read_out(criterion):
    rng = np.random.default_rng(1)
    for trial in range(40):
        edges, k = stream(rng, trial, 5), rng.integers(1, 7)
        below, above = da.enclose(iter(edges), k, criterion)
        assert len(below) <= k and len(above) <= k
        for budget in some_total(rng, edges), some_total(rng, edges) - 2:
            for read in (
                da.MassFunction.plausibility_above,
                da.MassFunction.belief_above,
            ):
                low, true, high = (
                    read(m, budget) for m in (below, sum(edges), above)
                )
                assert low - 1e-12 <= true <= high + 1e-12


@pytest.mark.parametrize("tolerance", [0.05, 1e-3, 1e-9])
def test_overrun_contains_the_exact_value(tolerance):
    rng = np.random.default_rng(2)
    for trial in range(120):
        edges = stream(rng, trial)
        budget = some_total(rng, edges) + rng.choice([0, 0.37])
        low, high = da.overrun(edges, budget, tolerance)
        assert low - 1e-13 <= plausibility(edges, budget) <= high + 1e-13
        assert 0 <= low <= high <= min(1, low + tolerance)


def test_the_grid_is_sound_at_any_step():
    rng = np.random.default_rng(3)
    for trial in range(300):
        edges = stream(rng, trial)
        budget, step = (
            some_total(rng, edges) + 0.013,
            10 ** rng.uniform(-2, 1),
        )
        budget = max(
            budget, sum(upper_atoms(m)[0].min() for m in edges) + 0.1
        )
        low, high = grid_enclosure(
            [upper_atoms(m) for m in edges],
            budget,
            step,
            10 ** rng.uniform(-6, -0.5),
        )
        assert low - 1e-12 <= plausibility(edges, budget) <= high + 1e-12


def test_long_real_sums_against_two_binomials():
    """Long enough for Hoeffding's bound to be the one in force."""
    a, b = (
        da.MassFunction([0, u], [0, u], [0.6, 0.4]) for u in (np.pi, np.e)
    )
    heads = np.arange(151)
    pmf = stats.binom.pmf(heads, 150, 0.4)
    totals = np.add.outer(np.pi * heads, np.e * heads)
    for budget in 300, 351.5, 400:
        exact = np.outer(pmf, pmf)[totals > budget].sum()
        for tolerance in 0.1, 0.01, 1e-3:
            low, high = da.overrun([a, b] * 150, budget, tolerance)
            assert low <= exact <= high <= low + tolerance


def test_a_rare_huge_cost_does_not_spoil_the_grid():
    disaster = da.MassFunction([0, 1e15], [0, 1e15], [0.99, 0.01])
    edges = journey(30, 4)
    low, high = da.overrun(edges, 380, 1e-5)
    found = da.overrun([*edges, disaster], 380)
    assert found[0] <= 0.01 + 0.99 * high and 0.01 + 0.99 * low <= found[1]


def test_a_limit_is_reported_with_what_was_proved():
    edges = journey(10, 4)
    with pytest.raises(da.ToleranceError, match="max_cells=100") as caught:
        da.overrun(edges, 125, max_cells=100)
    assert (
        caught.value.low <= plausibility(edges, 125) <= caught.value.high
    )


def points(*values):
    return da.MassFunction(
        values, values, [1] * len(values), normalize=True
    )


def test_thousands_of_edges():
    """Each edge's rounding is tiny, and together they span many cells."""
    low, high = da.overrun([points(0, 1)] * 8200, 4100)
    assert low <= stats.binom.sf(4100, 8200, 0.5) <= high


@pytest.mark.parametrize(
    "certain, budget",
    [
        ([0.3] * 1000, 300),
        ([0.1, 0.2, -0.3], 0),
        ([1000.1, -1000], 0.1),
        ([], 0),
    ],
)
def test_rounding_in_a_sum_does_not_pass_the_budget(certain, budget):
    edges = [*map(points, certain), points(0, 1)]
    assert da.overrun(edges, budget) == pytest.approx((0.5, 0.5))


@pytest.mark.parametrize("step", [1, 0.1, 0.5, np.pi])
def test_a_lump_of_mass_on_a_budget_of_zero(step):
    low, high = da.overrun([points(-step, step)] * 40, 0)
    assert low <= stats.binom.sf(20, 40, 0.5) <= high
