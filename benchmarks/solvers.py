"""The knapsack and 0-1 solvers, against OR-Tools and brute force."""

from collections import Counter
from typing import Any

import numpy as np

import dabook as da

from .common import apart, from_tests, seconds, table, timed

OR_TOOLS = {
    "branch and bound": "MULTIDIMENSION_BRANCH_AND_BOUND",
    "divide and conquer": "DIVIDE_AND_CONQUER",
    "dynamic programming": "DYNAMIC_PROGRAMMING",
    "CBC": "MULTIDIMENSION_CBC_MIP",
    "CP-SAT": "MULTIDIMENSION_CP_SAT",
    "SCIP": "MULTIDIMENSION_SCIP_MIP",
}


def by_or_tools(
    kind: str, profit: list[int], weight: list[int], capacity: int
) -> tuple[int, float]:
    """The profit that one of its solvers finds, and the time."""
    from ortools.algorithms.python import knapsack_solver as theirs

    name = getattr(theirs.SolverType, f"KNAPSACK_{kind}_SOLVER")
    solver = theirs.KnapsackSolver(name, "")
    _, setting_up = timed(solver.init, profit, [weight], [capacity])
    found, solving = timed(solver.solve)
    return found, setting_up + solving


def by_dabook(profit: Any, weight: Any, capacity: int) -> int:
    x = da.Knapsack(weight, capacity).solve(-profit)
    assert weight @ x <= capacity
    return int(profit @ x)


def packing() -> str:
    rng, rows = np.random.default_rng(0), []
    weight = rng.integers(1, 1001, 10_000)
    profits = {
        "Uncorrelated": rng.integers(1, 1001, 10_000),
        "Weakly": np.maximum(1, weight + rng.integers(-100, 101, 10_000)),
        "Strongly": weight + 100,
    }
    for family, profit in profits.items():
        for percent in 1, 50:
            capacity = int(weight.sum() * percent // 100)
            best = by_dabook(profit, weight, capacity)
            ours = seconds(5, by_dabook, profit, weight, capacity)
            runs, case = [], (profit.tolist(), weight.tolist(), capacity)
            for name, kind in OR_TOOLS.items():
                if result := apart(6, by_or_tools, kind, *case):
                    assert result[0] <= best
                    short = ", not optimal" * (result[0] < best)
                    runs.append((result[1], name + short))
            took, name = min(runs)
            rows.append(
                (
                    f"{family}, {percent}%",
                    f"{ours * 1e3:.0f} ms",
                    f"{took * 1e3:.0f} ms ({name})",
                    f"{took / ours:.1f}×",
                )
            )
    header = "Profits, capacity", "`Knapsack`", "Quickest of OR-Tools"
    return table((*header, "Ratio"), rows)


def exactness() -> str:
    families, rows = from_tests("families"), []

    def tally(draw: Any, family: str) -> str:
        rng = np.random.default_rng(1)
        count = Counter(draw(rng, family).outcome() for _ in range(1000))
        return "{right} / {doubted} / {wrong}".format_map(count)

    for family in families.FAMILIES:
        cells = [
            tally(draw, family)
            for draw in (families.knapsack, families.program)
        ]
        with families.scip_only():
            cells.append(tally(families.program, family))
        rows.append((family.capitalize(), *cells))
    header = "Family", "`Knapsack`", "`BinaryProgram`", "… through SCIP"
    return table(header, rows)
