"""Small programs that are hard on floating point, and their optima.

Every number is drawn as an integer and then divided by a power of ten,
so brute force on the integers is exact. A benchmark uses these too.
"""

import warnings
from dataclasses import dataclass
from unittest import mock

import numpy as np

import dabook as da
from dabook.solvers import digits

FAMILIES = [
    "profit = weight + constant",
    "weights near multiples",
    "decimals",
    "mixed scales",
    "many digits",
]


def weights(rng, family, n):
    """A row of integers, and what to divide it by."""
    if family == "weights near multiples":
        unit = 10 ** rng.integers(6, 10)
        return rng.integers(1, 5, n) * unit + rng.integers(0, 9, n), 1
    if family == "decimals":
        scale = 10 ** rng.integers(1, 7)
        return rng.integers(1, 10 * scale, n), scale
    if family == "mixed scales":
        row = rng.integers(1, 10, n) * 10 ** rng.choice([0, 0, 5, 12], n)
        return row, 10 ** rng.integers(0, 10)
    top = 13 if family == "many digits" else rng.integers(2, 10)
    return rng.integers(1, 10**top, n), 1


def profits(rng, family, row):
    kind = 0 if family == FAMILIES[0] else rng.integers(5)
    return [
        row + max(1, row.max() // 10 ** rng.integers(1, 5)),
        row,
        rng.integers(-3, 30, len(row)),
        rng.integers(1, 5, len(row)) * 10**6
        + rng.integers(9, size=len(row)),
        rng.integers(0, 3, len(row)) * 10**12
        + rng.integers(9, size=len(row)),
    ][kind]


def near_a_sum(rng, row):
    """A bound that some vector meets exactly, or misses by a hair."""
    return row @ rng.integers(2, size=len(row)) + rng.integers(-2, 3)


@dataclass
class Case:
    problem: object
    profit: np.ndarray
    divisor: float
    A: np.ndarray
    lower: np.ndarray
    upper: np.ndarray

    def fits(self, xs):
        used = xs @ self.A.T
        return ((used >= self.lower) & (used <= self.upper)).all(axis=-1)

    def outcome(self):
        """One of "right", "wrong" and "doubted", if the solver says so."""
        n = len(self.profit)
        xs = np.arange(2**n)[:, None] >> np.arange(n) & 1
        values = xs[self.fits(xs)] @ self.profit
        try:
            with warnings.catch_warnings(action="error"):
                x = self.problem.solve(-self.profit / self.divisor)
            right = self.fits(x) and x @ self.profit == values.max()
        except (RuntimeWarning, da.LimitError):
            return "doubted"
        except ValueError as error:
            right = "infeasible" in str(error) and not len(values)
        return "right" if right else "wrong"


def scip_only():
    """A context in which even small programs go to SCIP."""
    return mock.patch.object(digits, "_by_trying", digits._by_scip)


def knapsack(rng, family):
    row, scale = weights(rng, family, rng.integers(3, 17))
    room = max(0, near_a_sum(rng, row))
    problem = da.Knapsack(row / scale, room / scale)
    profit = profits(rng, family, row)
    return Case(problem, profit, scale, row[None], 0, room)


def program(rng, family):
    """Up to three rows: capacities, signed rows and narrow ranges."""
    n, count = rng.integers(3, 15), rng.integers(1, 4)
    A, scales = map(
        np.array, zip(*(weights(rng, family, n) for _ in range(count)))
    )
    profit = profits(rng, family, A[0].copy())
    A[1:] *= rng.choice([1, 1, -1], (count - 1, n))
    upper = np.array([near_a_sum(rng, row) for row in A])
    lower = upper - rng.choice([0, 3, np.inf, np.inf, np.inf], count)
    problem = da.BinaryProgram(
        A / scales[:, None], lower / scales, upper / scales
    )
    return Case(problem, profit, scales[0], A, lower, upper)
