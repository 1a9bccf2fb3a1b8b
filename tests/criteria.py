"""The criteria that are not linear, in exact arithmetic, and hard cases.

Nothing here shares code with dabook.
"""

from fractions import Fraction
from types import SimpleNamespace
from unittest import mock

import networkx as nx
import numpy as np
from helpers import (
    GRAPHS,
    graph_with_path,
    masses,
    problem_and_solutions,
    simple_paths,
    vectors,
)

import dabook as da
from dabook.regions.region import Region

HARD = ["tail", "overrun", "minimax-regret"]
PROBLEMS = ["path", "grid", "dag", "knapsack", "assignment", "program"]
COSTS = [
    "small",
    "decimals",
    "long decimals",
    "near ties",
    "mixed scales",
    "tiny",
]


def unlisted():
    """A context in which even small problems are searched."""
    return mock.patch.object(Region, "listed", None)


def offering(problem, *methods):
    """The problem, as a user's class with `solve` and little else."""
    names = "solve", *methods
    return SimpleNamespace(**{n: getattr(problem, n) for n in names})


def draw_problem(rng, kind):
    """A problem, and all its solutions."""
    if kind in ("path", "grid", "dag"):
        graph = graph_with_path(rng, 7, 18)
        if kind == "grid":
            grid = nx.grid_2d_graph(3, 4)
            graph = GRAPHS[rng.integers(4)](grid)
            graph = nx.convert_node_labels_to_integers(graph)
        if kind == "dag":
            graph = nx.DiGraph(list(nx.complete_graph(8).edges))
        ends = 0, len(graph) - 1
        return da.ShortestPath(graph, *ends), simple_paths(graph, *ends)
    if kind == "knapsack":
        weights, xs = rng.integers(0, 20, 8), vectors(8)
        room = weights.sum() // 2
        return da.Knapsack(weights, room), xs[xs @ weights <= room]
    if kind == "assignment":
        r, c = [(3, 4), (4, 3), (3, 3)][rng.integers(3)]
        xs = vectors(r * c)
        tables = xs.reshape(-1, r, c)
        once = (tables.sum(1).max(1) <= 1) & (tables.sum(2).max(1) <= 1)
        return da.Assignment(r, c), xs[once & (xs.sum(1) == 3)]
    if kind == "program":
        xs, a = vectors(9), rng.integers(-3, 4, (2, 9))
        a[0] = a[0] * 10**7 + rng.integers(3, size=9)  # a near miss
        middle, width = a @ rng.integers(2, size=9), [2 * 10**7, 1]
        fits = (np.abs(xs @ a.T - middle) <= width).all(axis=1)
        problem = da.BinaryProgram(a, middle - width, middle + width)
        return problem, xs[fits]
    return problem_and_solutions(rng, kind)


def draw_ends(rng, family, shape):
    """Whole lower and upper ends, and what to divide them by."""
    top, unit = {
        "decimals": (100, 10),
        "long decimals": (10**9, 10**8),
        "tiny": (100, 10**20),
    }.get(family, (5, 1))
    lower = rng.integers(top, size=shape)
    upper = lower + rng.integers(top, size=shape) * rng.integers(2)
    shift = 0
    if family == "near ties":
        shift = 10 ** rng.integers(5, 10) * rng.integers(1, 3, shape[1])
    if family == "mixed scales":
        upper += 10**12 * (rng.random(shape) < 0.03)
        shift = 10 ** rng.integers(3, 10) * (rng.random(shape) < 0.1)
    return lower + shift, upper + shift, unit


def tail(totals, mass, share):
    """The least, over t, of t plus the mean excess over t by the share."""
    level = Fraction(share) * sum(mass)
    return min(
        t + sum(w * max(v - t, 0) for v, w in zip(totals, mass)) / level
        for t in totals
    )


def values(m, xs, criterion):
    """Of every solution, straight from the definitions."""
    lower, upper = xs @ m.lower.T, xs @ m.upper.T
    if isinstance(criterion, da.Tail):
        mass = [Fraction(w) for w in m.mass]
        rows = ([Fraction(v) for v in row] for row in upper)
        return np.array(
            [tail(r, mass, criterion.share) for r in rows], float
        )
    if isinstance(criterion, da.Overrun):
        return (upper > criterion.budget + 1e-11) @ m.mass
    if criterion == "minimax-regret":
        corners = np.where(xs[:, None], m.upper, m.lower)
        return (upper - (corners @ xs.T).min(axis=2)) @ m.mass
    alpha = {"lower": 1, "upper": 0}.get(criterion, 0.3)
    return (alpha * lower + (1 - alpha) * upper) @ m.mass


def place(xs, x):
    return (xs == x).all(axis=1).argmax()


class Case:
    """A random decision, with the exact value of each solution."""

    def __init__(self, rng, kind, family, criterion):
        self.problem, self.xs = problem, xs = draw_problem(rng, kind)
        n = rng.integers(1, 8)
        lower, upper, unit = draw_ends(rng, family, (n, xs.shape[1]))
        if kind not in ("path", "grid"):  # where cycles forbid gains
            shift = upper.min(axis=0) + np.median(upper).astype(int)
            shift = shift * (rng.random(len(shift)) < rng.random())
            lower, upper = lower - shift, upper - shift
        self.m = da.MassFunction(
            lower / float(unit), upper / float(unit), masses(rng, n)
        )
        self.problem, totals = problem, xs @ upper.T
        mass = [Fraction(w) for w in self.m.mass]
        self.size = (xs @ np.abs(self.m.upper.T)) @ self.m.mass
        if criterion == "tail":
            share = rng.choice([1e-9, 0.1, 0.25, 0.5, 0.999])
            self.criterion = da.Tail(share)
            values = [tail(t, mass, share) / unit for t in totals.tolist()]
            self.size = np.maximum(
                self.size, np.abs(np.array(values, float))
            )
        elif criterion == "overrun":  # some total meets it exactly
            budget = int(
                np.quantile(totals, rng.random() / 2, method="lower")
            )
            self.criterion = da.Overrun(budget / unit)
            values = (totals > budget) @ self.m.mass
            self.size = values
        else:
            self.criterion = criterion
            corners = np.where(xs[:, None], upper, lower)
            regrets = totals - (corners @ xs.T).min(axis=2)
            values = regrets @ self.m.mass / float(unit)
            self.size = self.size + values
        self.values = np.array(values, float)

    def check(self, d, proven=True, exact=False, digits=2e-13):
        """The value is exact, and the floor is under the optimum."""
        (rows,) = np.nonzero((self.xs == d.x).all(axis=1))
        assert len(rows), "infeasible"
        noise, least = digits * self.size[rows[0]], self.values.min()
        assert abs(d.value - self.values[rows[0]]) <= noise
        allowed = 0 if exact else 1e-6 * abs(d.value)
        assert -np.inf < d.floor <= least + noise + allowed
        assert d.proven == (d.floor == d.value)
        assert d.proven or not proven
