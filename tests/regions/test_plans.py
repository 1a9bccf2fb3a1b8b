"""No plan that is returned breaks a row or a bound."""

import numpy as np
import pandas as pd
import pytest
from criteria import unlisted
from files import sure
from scipy import optimize, sparse

import dabook as da
from dabook.examples import diamond
from dabook.model.linear import Solution
from dabook.problems.protocol import region_of


def check(A, lower, upper, bounds, whole, cost, named, criterion):
    """Decide, and compare with the rows, the bounds and HiGHS."""
    A, cost = np.array(A), np.array(cost, float)
    certain = np.where(np.isin(range(len(cost)), named), 0, cost)
    problem = da.LinearProgram(
        A, lower, upper, bounds=bounds, integer=whole, cost=certain
    )
    m = sure({j: cost[j] for j in named})
    d = da.decide(m, problem, criterion, 2, progress=False)
    v = np.array([*d.variables.values()])
    excess = np.maximum(lower - A @ v, A @ v - upper)
    assert (excess <= 1e-9 * (abs(A) @ abs(v))).all()
    assert (bounds[0] <= v).all() and (v <= bounds[1]).all()
    assert not (v * whole % 1).any()
    best = optimize.milp(
        cost,
        constraints=(A, lower, upper),
        bounds=bounds,
        integrality=whole,
        options={"time_limit": 2},
    )
    if best.success:
        assert d.floor <= best.fun + 1e-6 * abs(best.fun)
    return d


def test_a_mixed_plan_in_the_millions():
    A = [[3.2, -2.6, -4], [-2.3, 0, 0], [2.8, 2.3, -4]]
    sides = [2981000, -np.inf, 3952000], [2981298, -11677322, 3952056]
    bounds = [-3, 0, 2], [1e9, 1e7, 3e6]
    d = check(A, *sides, bounds, [0, 0, 1], [4, 2, 1], [0, 1, 2], "lower")
    assert d.proven


@pytest.mark.parametrize("criterion", ["lower", da.Tail(0.5)])
def test_mixed_programs_in_the_millions(criterion):
    rng = np.random.default_rng(0)
    for _ in range(60):
        n, rows = rng.integers(2, 6), rng.integers(2, 5)
        A = rng.uniform(-4, 4, (rows, n)).round(1)
        A *= rng.random((rows, n)) < 0.8
        whole = rng.random(n) < 0.5
        x = rng.uniform(4, 10.0 ** rng.integers(5, 9), n).round()
        room = 10.0 ** rng.integers(4, size=(2, rows))
        room[rng.random((2, rows)) < 0.2] = np.inf
        sides = np.floor(A @ x - room[0]), np.ceil(A @ x + room[1])
        bounds = rng.integers(4, size=n), x * rng.choice([2, 3, 100], n)
        named = rng.permutation(n)[: rng.integers(n) + 1].tolist()
        cost = rng.integers(-3, 6, n)
        check(A, *sides, bounds, whole, cost, named, criterion)


@pytest.mark.parametrize(
    "bounds, ends",
    [
        ((0, 2.9999999999999996), [0, 3]),
        ((1.0000000000000002, 2.5), [1, 2]),
        ((-2.9999999999999996, 1e7 * 0.29), [-3, 2_900_000]),
        ((0.9999999, 0.9999999), [1, 1]),
        ((0.001, 2.999), [1, 2]),
    ],
)
def test_the_bounds_of_an_integer_are_rounded(bounds, ends):
    problem = da.LinearProgram([[1]], bounds=bounds, integer=True)
    assert [problem.solve([cost]).item() for cost in (1, -1)] == ends


@pytest.mark.parametrize(
    "problem, x",
    [
        (da.LinearProgram([[1, 1, 0]], 1e6), [5e5, 5e5 - 1, 0]),
        (da.LinearProgram([[1, 1, 0]], bounds=(0, 2)), [3.0, 0, 0]),
        (da.LinearProgram([[1, 1, 0]], integer=[1, 0, 0]), [0.5, 0, 0]),
    ],
)
def test_the_last_check_refuses_a_faulty_plan(problem, x):
    region = region_of(problem, None, 3)
    region.keep(Solution(np.array(x), 0.0, np.array(x)))
    with pytest.raises(da.LimitError, match="breaks a constraint"):
        region.check_plan(np.array(x))


@pytest.mark.parametrize(
    "problem, x",
    [(da.Knapsack([1, 2, 3], 5), [1, 1, 1]), (diamond()[1], [0, 1, 0])],
)
def test_a_faulty_solve_returns_nothing(problem, x):
    problem.solve = lambda cost: x
    m = da.MassFunction(
        [[1, 2, 3], [3, 2, 1]], [[1, 2, 3], [3, 2, 1]], [0.5] * 2
    )
    with unlisted(), pytest.raises(da.LimitError, match="breaks a constr"):
        da.decide(
            -m if x[0] else m, problem, da.Overrun(-9 if x[0] else 9)
        )


@pytest.mark.parametrize("criterion", ["upper", da.Tail(0.5)])
@pytest.mark.parametrize("spare", [0, 3])
def test_a_wide_program(criterion, spare):
    n, rng = 15, np.random.default_rng(0)
    ones, eye = np.ones((1, n)), sparse.eye(n)
    A = sparse.vstack([sparse.kron(eye, ones), sparse.kron(ones, eye)])
    lower, upper = np.repeat([[10 - spare, 10], [10 + spare, 10]], n, 1)
    costs = rng.random((4, n * n))
    m = da.MassFunction(costs, costs, [0.25] * 4)
    share = getattr(criterion, "share", 1)  # as Rockafellar and Uryasev
    value = optimize.milp(
        np.r_[np.zeros(n * n), 1, [0.25 / share] * 4],
        bounds=(np.r_[np.zeros(n * n), -np.inf, np.zeros(4)], np.inf),
        constraints=[
            (np.pad(A.toarray(), ((0, 0), (0, 5))), lower, upper),
            (np.c_[costs, -np.ones(4), -np.eye(4)], -np.inf, 0),
        ],
    ).fun
    d = da.decide(m, da.LinearProgram(A, lower, upper), criterion)
    assert d.proven and d.value == pytest.approx(value, 1e-9)
    with pytest.raises(ValueError, match="infeasible"):
        da.decide(m, da.LinearProgram(A, lower, upper, bounds=(0, 0.5)))


def test_none_means_no_bound():
    A = pd.DataFrame([[1, 1], [1, -1]], ["sum", "gap"], ["a", "b"])
    most = pd.Series({"gap": None, "sum": 5}, dtype=object)
    problem = da.LinearProgram(
        A, None, most, bounds=([None, -2], [None, 1])
    )
    assert problem.solve([-1, 0]).tolist() == [7, -2]
    assert most["gap"] is None
    assert da.BinaryProgram([[1, 1]], None, [1]).solve([-1, -2])[1] == 1


@pytest.mark.parametrize(
    "problem, plan, by",
    [
        (da.Knapsack([0.25, 0.5], 0.625), [1, 1], "0.125"),
        (da.BinaryProgram([[20, 30]], 45), [0, 1], "15"),
        (da.LinearProgram([[1e-6, 2e-6]], 3), [1e6, 5e5], "1"),
        (da.LinearProgram([[1, 2]], upper=3e9), [1e9, 2e9], r"2e\+09"),
    ],
)
def test_evaluate_says_by_how_much_a_row_is_broken(problem, plan, by):
    with pytest.raises(ValueError, match=f"it breaks .*, by {by}$"):
        da.evaluate(
            da.MassFunction([[1, 1]], [[1, 1]], [1]), problem, plan
        )
