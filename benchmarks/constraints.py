"""Benchmarks of chance constraints, and of models from files."""

import tempfile
from collections import Counter
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import pyscipopt

import dabook as da

from .common import from_tests, manhattan, table, timed, trips
from .hard import correlated, equally, los_angeles
from .rivals import big_m

PATIENCE = 60.0
OPTIMA = {  # as MIPLIB 3 publishes them
    "p0033": 3089,
    "lseu": 1120,
    "p0201": 7615,
    "stein27": 18,
    "egout": 568.101,
    "khb05250": 106940226,
}


def chances() -> str:
    rows = []
    cases = [(s, 0.3, False) for s in range(4)]
    for seed, common, tied in *cases, (0, 0.05, False), (0, 0.3, True):
        weights = correlated(1000, 50, common, seed)
        profit = np.random.default_rng(100 + seed).integers(10, 101, 50)
        if tied:
            profit = np.rint(3 * weights.mean(axis=0) + profit / 5)
        limit, usage = weights.sum() / 2000, equally(weights, weights)
        loose = da.Knapsack(np.ones(50), 50)
        problem = da.Constrained(loose, usage, limit, 0.95)
        m = equally([-profit], [-profit])
        da.decide(m, problem, gap=1)  # compile
        d, took = timed(da.decide, m, problem, "upper", PATIENCE)
        assert (weights @ d.x > limit).sum() <= 50
        (found, most), theirs = timed(
            big_m, profit, weights, limit, PATIENCE
        )
        assert found <= -d.floor + 1e-6 and -d.value <= most + 1e-6
        name = "Weakly correlated" if common < 0.3 else f"Seed {seed}"
        rows.append(
            (
                "Profits follow weights" if tied else name,
                f"{-d.value:.0f} ({d.floor / d.value - 1:.1%})",
                f"{took:.2f} s",
                f"{found:.0f} ({most / found - 1:.1%})",
                f"{theirs:.0f} s",
                f"{theirs / took:.0f}",
            )
        )
    header = "Instance", "dabook", "Time", "Big-M", "Time", "Ratio"
    return table(header, rows)


def punctual(data: Path) -> str:
    graph, m = manhattan(data)
    ones = np.ones((1, len(graph.edges)))
    edges, runs = equally(ones, ones, m.labels), []
    problems = trips(graph, 100)
    for trip in problems[:1] + problems:  # the first warms up
        limit = 1.2 * da.decide(m, trip, "upper").value
        problem = da.Constrained(trip, m, limit, 0.75)
        runs.append(timed(outcome, edges, problem, "upper", 10))
    found, times = zip(*runs[1:])
    right, count = enumerated(data)
    rows = [
        (
            "Manhattan: proven optimal",
            sum(bool(d and d.proven) for d in found),
        ),
        ("… proven infeasible", found.count(None)),
        ("… median time", f"{np.median(times):.2f} s"),
        ("… longest time", f"{max(times):.2f} s"),
        ("Los Angeles: equal to enumeration", f"{right} of {count}"),
    ]
    return table(("Measure", "Result"), rows)


def outcome(*arguments: Any) -> da.Decision | None:
    """The decision, or None if the problem is proven infeasible."""
    try:
        return da.decide(*arguments)
    except ValueError as error:
        if "infeasible" not in str(error):
            raise
        return None


def enumerated(data: Path) -> tuple[int, int]:
    """How many decisions on the Los Angeles points are right; of all."""
    graph, times = los_angeles(data)
    m, edges = equally(times, times), list(graph.edges)
    paths = nx.all_simple_edge_paths(graph, 1221, 1256)
    xs = np.array(
        [np.isin(range(93), [*map(edges.index, p)]) for p in paths]
    )
    totals = (xs @ times.T).round(6)
    usual, trip = (
        totals[totals.mean(1).argmin()],
        da.ShortestPath(graph, 1221, 1256),
    )
    tolls = np.random.default_rng(0).integers(10, size=(20, 93))
    paid, fares, right = xs @ tolls.T, equally(tolls, tolls), []
    for percent in 50, 80, 95, 100:
        for factor in 0.8, 1, 1.05, 1.2:
            limit = round(factor * np.percentile(usual, percent), 2)
            keep = 100 * (totals <= limit).sum(axis=1) >= percent * len(m)
            problem = da.Constrained(trip, m, limit, percent / 100)
            least = paid[keep].min(axis=0, initial=10**6)
            cases: list[Any] = [
                (fares, "upper", paid.mean(axis=1)),
                (fares, da.Tail(0.25), np.sort(paid)[:, -5:].mean(axis=1)),
                (fares, da.Overrun(40), (paid > 40).mean(axis=1)),
                (fares, "minimax-regret", (paid - least).mean(axis=1)),
                (m, da.Tail(0.05), np.sort(totals)[:, -182:].mean(axis=1)),
            ]
            for costs, criterion, value in cases:
                if (d := outcome(costs, problem, criterion)) is None:
                    right.append(not keep.any())
                    continue
                (own,) = np.flatnonzero((xs == d.x).all(axis=1))
                best = np.allclose(
                    [d.value, value[own]], value[keep].min()
                )
                right.append(d.proven and keep[own] and best)
    return sum(right), len(right)


def models(data: Path) -> str:
    rows = []
    for name, optimum in OPTIMA.items():
        scip: Any = pyscipopt.Model()
        scip.hideOutput()
        scip.readProblem(str(path := data / f"models/{name}.mps.gz"))
        own = [v for v in scip.getVars() if v.vtype() != "CONTINUOUS"]
        cost = [[v.getObj() for v in own]]
        m = equally(cost, cost, [v.name for v in own])
        d, took = timed(da.decide, m, da.read_model(path))
        found = f"{d.value:.10g}" + ("" if d.proven else ", not proven")
        rows.append((f"`{name}`", optimum, found, f"{took:.2f} s"))
    return table(("Model", "Published", "Found", "Time"), rows)


def charges() -> str:
    files, right = from_tests("files"), Counter[float]()
    drawn = right.copy()
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(300):
            case = files.FixedCharge(rng := np.random.default_rng(seed))
            drawn[case.link] += 1
            right[case.link] += case.is_right(rng, Path(folder))
    rows = [(f"{m:,.0f}", drawn[m], right[m]) for m in sorted(drawn)]
    return table(("M", "Models", "Proven, and equal to enumeration"), rows)
