"""Knapsacks and 0-1 programs on numbers that floating point gets wrong."""

import itertools
from fractions import Fraction

import families
import numpy as np
import pytest
from helpers import vectors

import dabook as da
from dabook.solvers import digits as programs
from dabook.solvers import packing


@pytest.fixture
def scip():
    with families.scip_only():
        yield


@pytest.mark.parametrize("family", families.FAMILIES)
@pytest.mark.parametrize("draw", [families.knapsack, families.program])
def test_hard_families_equal_brute_force(draw, family):
    rng = np.random.default_rng(0)
    assert {draw(rng, family).outcome() for _ in range(50)} == {"right"}


@pytest.mark.parametrize("family", families.FAMILIES)
def test_scip_is_right_or_says_that_it_may_not_be(family, scip):
    rng = np.random.default_rng(0)
    found = [families.program(rng, family).outcome() for _ in range(12)]
    assert "wrong" not in found and "right" in found


def test_too_many_digits_are_never_passed_off_as_proof():
    w = 10**13 + np.arange(24) ** 2
    with pytest.warns(RuntimeWarning, match="may not be best"):
        x = one_row(w, 2 * 10**13 + 13).solve(-np.arange(24) - 99)
    assert x.nonzero()[0].tolist() == [2, 3]
    with pytest.raises(da.LimitError, match="no solution was found, but"):
        da.BinaryProgram([w], 10**13 + 2, 10**13 + 3).solve(np.ones(24))


@pytest.mark.filterwarnings("error")
def test_one_huge_entry_raises_no_doubt():
    x = one_row([1e13] + [1] * 30, 3).solve(-np.ones(31))
    assert x.sum() == 3 and x[0] == 0


@pytest.mark.parametrize(
    "fine, tolerance", [(1, 1e-8), (1e-6, 1e-8), (1e-9, 0), (1e-12, 0)]
)
def test_scip_keeps_its_tolerance_on_real_costs(fine, tolerance, scip):
    """Costs that bunch together go in by digits, and are exact."""
    rng, xs = np.random.default_rng(7), vectors(10)
    for _ in range(5):
        w = rng.integers(1, 20, 10)
        cost = -np.pi * rng.integers(3, size=10) - fine * rng.random(10)
        x = one_row(w, w.sum() // 2).solve(cost)
        best = (xs[xs @ w <= w.sum() // 2] @ cost).min()
        allowed = tolerance * abs(cost).max()
        assert cost @ x == pytest.approx(best, rel=2e-14, abs=allowed)


@pytest.mark.parametrize("scale", [None, 10**6])
def test_a_program_in_which_many_solutions_tie(scale):
    a, b = np.random.default_rng(8).random((2, 20))
    a, b = (np.rint(v * scale) if scale else v for v in (a, b))
    once = np.vstack(
        (np.repeat(np.eye(20), 20, 1), np.tile(np.eye(20), 20))
    )
    cost = np.abs(a[:, None] - b).ravel()
    x = da.BinaryProgram(once, 1, 1).solve(cost)
    assert cost @ x == pytest.approx(abs(np.sort(a) - np.sort(b)).sum())


@pytest.mark.parametrize("size", [3, 23])
def test_a_forced_huge_cost_hides_no_whole_one(size):
    forced = np.eye(size)[:1]
    cost = np.append(1e18, -np.arange(1, size))
    assert da.BinaryProgram(forced, lower=1).solve(cost).all()


def test_correlated_profits(scip):
    w = np.array([381, 756, 774, 476, 674, 745, 712, 182, 439])
    w = np.append(w, [826, 997, 710, 998, 300, 948, 853, 201, 184])
    for problem in (
        da.Knapsack(w / 100, 55.78),
        da.Knapsack(w * 1000, 5578000),
        da.BinaryProgram([w], upper=5578),
    ):
        assert (w + 100) @ problem.solve(-(w + 100)) == 6678


def one_row(weights, capacity):
    return da.BinaryProgram([weights], upper=capacity)


@pytest.mark.parametrize("make", [da.Knapsack, one_row])
@pytest.mark.parametrize(
    "weights, capacity, profit, best",
    [
        ([300000000, 300000007, 300000004], 600000004, [14, 20, 2], 20),
        (
            [30000003, 20000000, 10000000, 10000006, 10000002],
            30000006,
            [9, 2, 16, 19, 13],
            35,
        ),
        ([1e13] + [1] * 12, 3, [1] * 13, 3),
        ([1e13] + [1] * 12, 2.9, [1] * 13, 2),
        ([1e15, 1, 1], 1e15 + 1, [9, 2, 1], 11),
        ([1e13, np.pi / 100], 1e13, [2, 1], 2),
        ([1e300, 2e300, 1], 3e300, [3, 3, 1], 6),
        ([1e-300, 2e-300, 1], 3e-300, [1, 1, 5], 2),
        ([1, 1e8], 0.9999995, [1, 1], 0),
        ([1.1 * 1e17, 1e17], 2.1e17, [1, 1], 2),
        ([1, 1, 1], 1, [4e15, 4e15 + 20, 4e15 + 40], 4e15 + 40),
        ([1, 1, 1], 1, [2e15, 2e15 + 2, 1e15 + 0.5], 2e15 + 2),
        ([1, 1, 1], 1, [1e308, 1.2e308, 1.1e308], 1.2e308),
        ([1e7, 1e7 + 1], 1e7 + 1, [1e300, 1e-300], 1e300),
        ([1 / 3] * 4, 1, [1] * 4, 3),
        ([np.pi, np.e, 0], 0, [1, 1, 4], 4),
        ([1, 1, 1], 2, [1e15, 1e15 + 1, 1e15 + 2], 2e15 + 3),
    ],
)
def test_by_hand(make, weights, capacity, profit, best):
    assert (
        make(weights, capacity).solve(-np.array(profit)) @ profit == best
    )


def test_integers_too_long_for_a_float():
    rng = np.random.default_rng(1)
    xs = vectors(8).astype(object)
    for unit in [2**60, 10**30] * 10:
        w = rng.integers(1, 4, 8).astype(object) * unit
        w += rng.integers(9, size=8).astype(object)
        room, profit = w[:4].sum() - 1, rng.integers(1, 9, 8)
        x = da.Knapsack(w.tolist(), room).solve(-profit)
        assert w @ x <= room
        assert profit @ x == (xs[xs @ w <= room] @ profit).max()


@pytest.mark.parametrize("make", [da.Knapsack, one_row])
def test_real_numbers_of_mixed_scale(make):
    rng, xs = np.random.default_rng(2), vectors(8)
    for _ in range(25):
        w, profit = rng.lognormal(0, rng.choice([1, 8]), (2, 8))
        room = w @ rng.integers(2, size=8)  # a tie, which must fit
        x = make(w, room).solve(-profit)
        assert w @ x <= room * (1 + 4e-14)
        best = (xs[xs @ w <= room * (1 + 1e-15)] @ profit).max()
        assert profit @ x >= best * (1 - 2e-14)


@pytest.mark.parametrize("shape", ["strong", "inverse", "equal", "near"])
def test_a_roomy_knapsack_equals_the_table(shape):
    """Long enough for the second list and the tighter bound to run."""
    rng = np.random.default_rng(3)
    for _ in range(12):
        base = 2 * rng.integers(1, 5000, rng.integers(20, 70))
        profit, w = {
            "strong": (base + 1000, base),
            "inverse": (base, base + 1000),
            "equal": (base, base),
            "near": (base + 1000 + base % 7, base),
        }[shape]
        room = int(w.sum() * rng.uniform(0.2, 0.8))
        best = np.zeros(room + 1)
        for gain, weight in zip(profit, w):
            best[weight:] = np.maximum(
                best[weight:], best[:-weight] + gain
            )
        # The same knapsack, in units that leave it too roomy for a table.
        bag = da.Knapsack(np.r_[w * 1000, 1], room * 1000 + 1)
        x = bag.solve(np.r_[-profit, -1])[:-1]
        assert w @ x <= room and profit @ x == best[-1]


def test_a_knapsack_that_outgrows_its_list_says_so(monkeypatch):
    monkeypatch.setattr(packing, "_MOST_LOADS", 2)
    w, xs = np.random.default_rng(4).integers(10**9, size=12), vectors(12)
    with pytest.warns(RuntimeWarning, match="goes to SCIP"):
        x = da.Knapsack(w, w.sum() // 2).solve(-w)
    assert w @ x == (xs @ w)[xs @ w <= w.sum() // 2].max()


def test_a_tie_leaves_the_later_item_out():
    rng = np.random.default_rng(5)
    xs = vectors(8)[:, ::-1]  # so the last item counts most in the order
    for _ in range(100):
        w, profit = rng.integers(0, 4, (2, 8))
        fit = xs[xs @ w <= 6]
        first = fit[(fit @ profit).argmax()]
        assert (da.Knapsack(w, 6).solve(-profit / 10) == first).all()


def test_signed_real_rows_are_listed_as_fractions_say():
    rng = np.random.default_rng(6)
    for _ in range(20):
        top, bottom = rng.integers(-9, 10, 6), rng.choice([3, 7, 10], 6)
        row = np.array(list(map(Fraction, top.tolist(), bottom.tolist())))
        chosen = rng.integers(2, size=6)
        side = float(row @ chosen)
        listed = da.BinaryProgram(
            [top / bottom], side, side
        ).list_solutions()
        assert set(map(tuple, listed)) == {
            x
            for x in itertools.product([0, 1], repeat=6)
            if row @ x == row @ chosen
        }


@pytest.mark.parametrize("side", [np.inf, -np.inf, 1e300, 0.5])
def test_a_side_that_nothing_meets(side):
    with pytest.raises(ValueError, match="infeasible"):
        da.BinaryProgram([[1, 0], [0, 0]], side, side).solve([1, 1])


@pytest.mark.filterwarnings("ignore:the solution is feasible")
def test_an_answer_that_breaks_a_row_is_never_returned(monkeypatch, scip):
    monkeypatch.setattr(programs, "_add_with_carries", lambda *_: None)
    problem = one_row([300000000, 300000007, 300000004], 600000004)
    assert problem.solve([-14, -20, -2]).tolist() == [0, 1, 0]


def test_the_solver_is_silent(capfd, scip):
    w = [85.89, 4.47, 1.27, 64.04, 5.18, 16.03, 20.9, 50.15]
    profit = [90.14, 9.07, 8.1, 67.29, 5.46, 21.06, 24.92, 58.16]
    one_row(w, 123.96).solve(-np.array(profit))
    assert capfd.readouterr() == ("", "")


def test_a_time_limit_gives_no_unproven_answer():
    w = np.random.default_rng(0).integers(0, 100, (5, 46))
    half = w.sum(1) // 2
    problem = da.BinaryProgram(w, half, half, time_limit=0.2)
    with pytest.raises(da.LimitError, match="time_limit=0.2"):
        problem.solve(np.ones(46))
    with pytest.raises(ValueError, match="time_limit must be above 0"):
        da.BinaryProgram(w, time_limit=0)


def test_a_nearly_whole_answer_hides_no_better_one(scip):
    """SCIP takes half a millionth of an item, which is worth a unit."""
    row = np.array([2, 2, 3, 1, 3, 1, 2, 2, 1]) * 10**6
    row += [0, 3, 0, 2, 4, 3, 5, 4, 7]
    problem = da.BinaryProgram([row], upper=12_000_020)
    case = families.Case(problem, row + 3000, 1, row[None], 0, 12_000_020)
    assert case.outcome() == "right"


@pytest.mark.parametrize(
    "error, seen",
    [
        (Exception("SCIP: error in LP solver!"), da.LimitError),
        (KeyError(0), KeyError),
    ],
)
def test_only_scips_own_errors_are_blamed_on_the_numbers(
    error, seen, monkeypatch
):
    import pyscipopt

    class Failing(pyscipopt.Model):
        def optimizeNogil(self):
            raise error

    monkeypatch.setattr(pyscipopt, "Model", Failing)
    with pytest.raises(seen) as caught:
        da.BinaryProgram(np.ones((1, 30)), 3, 3).solve(np.arange(30))
    assert error in (caught.value, caught.value.__cause__)
