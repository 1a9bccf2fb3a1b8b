"""Benchmarks on outside data: Manhattan and Pisinger's knapsacks."""

import csv
from pathlib import Path

import numpy as np

import dabook as da

from .common import (
    average,
    dijkstra_seconds,
    manhattan,
    table,
    timed,
    trips,
    with_unit,
)

AWARE = "auto", "bound", "local", "random"
# These ignore the problem and the seed, so one grouping serves all pairs.
BLIND = "jousselme-greedy", "jaccard", "largest-mass"


def compression(data: Path) -> str:
    graph, m = manhattan(data)
    problems, unit, rows = trips(graph, 200), dijkstra_seconds(graph), []
    for method in AWARE + BLIND:  # compile before any clock starts
        da.compress(m, 2, problems[0], method, "upper")
    for method in AWARE + BLIND:
        cells, times = [], []
        for k in 2, 4, 8:
            took, regrets = [], []
            for seed, problem in enumerate(problems):
                if seed == 0 or method in AWARE:
                    c, t = timed(
                        da.compress, m, k, problem, method, "upper", seed
                    )
                    took.append(t)
                regrets.append(da.regret(m, c.belief, problem, "upper"))
            changed = np.mean(np.array(regrets) > 0)
            cells.append(f"{changed:.1%} ({np.mean(regrets):.2f})")
            times.append(np.array([np.median(took), max(took)]) / unit)
        rows.append(
            (
                f"`{method}`",
                *cells,
                "{:.1f} / {:.1f}".format(*np.max(times, 0)),
            )
        )
    losses = np.array(
        [da.regret(m, average(m), p, "upper") for p in problems]
    )
    cell = f"{np.mean(losses > 0):.1%} ({losses.mean():.2f})"
    rows.append(("One averaged box", cell, cell, cell, ""))
    header = "Method", "K = 2", "K = 4", "K = 8", "Time, median / longest"
    return with_unit(table(header, rows), unit)


def routing(data: Path) -> str:
    graph, m = manhattan(data)
    beliefs, unit, runs = m.marginals(), dijkstra_seconds(graph), []
    for problem in trips(graph, 100):
        usual = da.decide(m, problem, "upper")
        budget = 1.1 * usual.value
        r = da.route(problem, beliefs, budget)
        took = timed(da.route, problem, beliefs, budget)[1]  # once warm
        edges = [beliefs[j] for j in np.flatnonzero(usual.x)]
        low, _ = da.overrun(edges, budget, 1e-6)
        runs.append((r.gap, took / unit, low - r.high, low))
    gap, time, gain, risk = np.transpose(runs)
    won = gain[gain > 0]
    rows = [
        ("Trips with a proven gap ≤ 10⁻³", (gap <= 1e-3).sum()),
        ("Median time, in Dijkstra runs", f"{np.median(time):.0f}"),
        ("Longest time, in Dijkstra runs", f"{time.max():.0f}"),
        (
            "Mean plausibility of the least-expected-cost path",
            f"{risk.mean():.4f}",
        ),
        ("Trips where `route` provably beats that path", len(won)),
        ("Mean fall in plausibility on those", f"{won.mean():.4f}"),
        ("Greatest fall", f"{won.max():.4f}"),
    ]
    return with_unit(table(("Measure", "Result"), rows), unit)


def knapsack(data: Path) -> str:
    folder, rows = data / "knapsack", []
    optima = (folder / "optima.csv").read_text().splitlines()
    for name, optimum in list(csv.reader(optima))[1:]:
        n, capacity = np.loadtxt(folder / name, max_rows=1)
        value, weight = np.loadtxt(
            folder / name, skiprows=1, max_rows=int(n)
        ).T
        x, took = timed(da.Knapsack(weight, capacity).solve, -value)
        assert weight @ x <= capacity
        found = f"{round(value @ x, 4):.10g}"
        rows.append((f"`{name}`", optimum, found, f"{took * 1e3:.1f} ms"))
    return table(("Instance", "Published", "Found", "Time"), rows)
