"""Benchmarks of the criteria that are not linear."""

import csv
import re
from contextlib import nullcontext
from pathlib import Path
from typing import Any
from unittest import mock

import networkx as nx
import numpy as np

import dabook as da

from .common import (
    dijkstra_seconds,
    manhattan,
    table,
    timed,
    trips,
    with_unit,
)

REGRET = "minimax-regret"
Rows = tuple[Any, Any, Any]  # lower <= A @ x <= upper


def equally(lower: Any, upper: Any, labels: Any = None) -> da.MassFunction:
    mass = np.full(len(lower), 1 / len(lower))
    return da.MassFunction(lower, upper, mass, labels)


def los_angeles(data: Path) -> tuple[nx.DiGraph, Any]:
    """The graph, and the times in the order of its edges."""
    lines = (data / "los-angeles/Y_twoyear.csv").read_text().splitlines()
    edges = [
        tuple(map(int, re.findall(r"\d+", name)))
        for name in lines[0].split(",")
    ]
    graph = nx.DiGraph(edges)
    times = np.loadtxt(lines[1:], delimiter=",")
    return graph, times[:, [edges.index(edge) for edge in graph.edges]]


def city(data: Path) -> str:
    graph, m = manhattan(data)
    problems, unit, rows = trips(graph, 100), dijkstra_seconds(graph), []
    for name in "`Overrun`", "`Tail(0.125)`", "Minimax regret":
        runs = []
        for problem in problems[:1] + problems:  # the first warms up
            usual = da.decide(m, problem, "upper")
            criterion: Any = {
                "`Overrun`": da.Overrun(1.1 * usual.value),
                "`Tail(0.125)`": da.Tail(0.125),
            }.get(name, REGRET)
            d, took = timed(da.decide, m, problem, criterion, 10)
            runs.append((d.proven, took))
        proven, time = np.transpose(runs[1:])
        middle = np.median(time)
        rows.append(
            (
                name,
                f"{proven.sum():.0f}",
                f"{middle * 1e3:.0f} ms",
                f"{middle / unit:.1f}",
                f"{time.max():.2f} s",
            )
        )
    header = "Criterion", "Proven", "Median", "In Dijkstra runs", "Longest"
    return with_unit(table(header, rows), unit)


def dependence(data: Path) -> str:
    graph, m = manhattan(data)
    cases = [
        (m, m, problem, 1.1 * da.decide(m, problem, "upper").value)
        for problem in trips(graph, 100)
    ]
    columns = [risks(cases)]
    graph, times = los_angeles(data)
    past, future = (equally(t, t) for t in np.split(times, 2))
    pairs = [
        (u, v) for u in graph for v in sorted(nx.descendants(graph, u))
    ]
    cases = []
    for i in np.random.default_rng(0).choice(len(pairs), 100, False):
        problem = da.ShortestPath(graph, *pairs[i])
        totals = past.upper @ da.decide(past, problem, "upper").x
        cases.append((past, future, problem, np.quantile(totals, 0.9)))
    columns.append(risks(cases))
    names = "Least expected cost", "`route`, marginals", "`route`, joint"
    header = "Path", "Manhattan: stated", "true", "Los Angeles: stated"
    return table(
        (*header, "year two"),
        [
            (name, *(f"{risk:.1%}" for risk in row))
            for name, row in zip(names, np.hstack(columns))
        ],
    )


def risks(cases: list[Any]) -> Any:
    """For three ways to choose: the mean risk stated, and that judged."""
    found, marginals = [], cases[0][0].marginals()
    for m, judge, problem, budget in cases:

        def late(m: Any, x: Any, budget: float = budget) -> float:
            return float(m.mass @ (m.upper @ x > budget + 1e-9))

        usual = da.decide(m, problem, "upper").x
        routes = (da.route(problem, b, budget) for b in (marginals, m))
        found.append(
            [(late(m, usual), late(judge, usual))]
            + [(r.high, late(judge, r.x)) for r in routes]
        )
    return np.mean(found, axis=0)


def enumeration(data: Path) -> str:
    graph, times = los_angeles(data)
    days = times.reshape(-1, 5, times.shape[1])
    m, edges = equally(days.min(1), days.max(1)), list(graph.edges)
    paths = list(nx.all_simple_edge_paths(graph, 1221, 1256))
    xs = np.array(
        [np.isin(range(93), [*map(edges.index, p)]) for p in paths]
    )
    totals = xs @ m.upper.T
    values: dict[Any, Any] = {REGRET: regrets(graph, m, xs)}
    for worst in 7, 91, 364:
        tail = da.Tail(worst / len(m))
        values[tail] = np.sort(totals)[:, -worst:].mean(axis=1)
    for q in 0.1, 0.5, 0.9, 0.99:
        budget = np.quantile(totals[totals.mean(1).argmin()], q).round()
        values[da.Overrun(budget)] = (totals > budget).mean(axis=1)
    problem, runs = da.ShortestPath(graph, 1221, 1256), []
    for criterion, value in values.items():
        for limit in None, 1e-4, 1e-3, 1e-2, 0.1:
            d = da.decide(m, problem, criterion, limit)
            exact = abs(d.value - value[(xs == d.x).all(axis=1)][0]) < 1e-9
            right = exact and d.floor <= value.min() + 1e-9
            runs.append((limit is None, d.proven, right))
    free, proven, right = np.transpose(runs)
    return table(
        ("Runs", "Count", "Proven", "Value exact, and lower bound valid"),
        [
            (name, rows.sum(), proven[rows].sum(), right[rows].sum())
            for name, rows in (
                ("No limit", free),
                ("0.1 to 100 ms", ~free),
            )
        ],
    )


def regrets(graph: nx.DiGraph, m: da.MassFunction, xs: Any) -> Any:
    """Each path's expected maximum regret, by a pass over the graph."""
    least = {1221: np.zeros((len(xs), len(m)))}
    edges = list(graph.edges)
    for u in nx.topological_sort(graph):
        for v in graph[u] if u in least else ():
            j = edges.index((u, v))
            cost = np.where(xs[:, [j]], m.upper[:, j], m.lower[:, j])
            least[v] = np.minimum(least.get(v, np.inf), least[u] + cost)
    return (xs @ m.upper.T - least[1256]) @ m.mass


def correlated(boxes: int, size: int, common: float, seed: int = 0) -> Any:
    """Log-normal costs: three common factors, and noise of their own."""
    rng = np.random.default_rng(seed)
    usual, load = (
        rng.uniform(10, 30, size),
        rng.uniform(0, common, (3, size)),
    )
    noise = rng.normal(size=(boxes, 3 + size))
    return usual * np.exp(noise[:, :3] @ load + 0.2 * noise[:, 3:])


def instance(
    family: str, path: Path
) -> tuple[da.MassFunction, da.Problem]:
    numbers = np.array(path.read_text().split(), int)
    if family == "KP":
        weights, least, most = numbers[2:].reshape(3, 1, -1)
        return equally(-most, -least), da.Knapsack(weights[0], numbers[1])
    k, n = numbers[:2]
    body, room = numbers[2:-k], numbers[-k:]
    if family == "MKP":
        least, most, A = np.split(body.reshape(-1, n), [1, 2])
        program = da.BinaryProgram(A, upper=room)
        return equally(-most, -least), program
    least, most, load = body.reshape(3, 1, -1)
    jobs = np.kron(np.ones(k), np.eye(n))
    A = np.vstack((jobs, np.kron(np.eye(k), np.ones(n)) * load))
    sides = np.r_[np.ones(n), np.zeros(k)], np.r_[np.ones(n), room]
    return equally(least, most), da.BinaryProgram(A, *sides)


def substitution(data: Path) -> str:
    folder = data / "regret"
    lines = (folder / "published.csv").read_text().splitlines()
    rows = [row for row in csv.DictReader(lines) if row["family"] == "KP"]
    nothing = mock.patch(
        "dabook.algorithms.branching._substitutes",
        lambda search, _: iter([search.best.x]),
    )
    results = []
    for name, setting in ("With", nullcontext()), ("Without", nothing):
        excess, proven = [], 0
        for row in rows:
            (path,) = (folder / "KP").glob(row["instance"] + "*")
            with setting:
                d = da.decide(*instance("KP", path), REGRET, 2)
            excess.append(max(0, d.value / int(row["best"]) - 1))
            proven += d.proven
        most, mean = f"{max(excess):.2%}", f"{np.mean(excess):.3%}"
        results.append((name, excess.count(0), proven, mean, most))
    header = "Heuristic", "Best known", "Proven", "Mean excess"
    return table((*header, "Greatest excess"), results)


def published(data: Path) -> str:
    folder = data / "regret"
    runs: dict[str, list[Any]] = {"KP": [], "GAP": [], "MKP": []}
    lines = (folder / "published.csv").read_text().splitlines()
    for row in csv.DictReader(lines):
        family, best = row["family"], int(row["best"])
        (path,) = (folder / family).glob(row["instance"] + "*")
        try:
            d, took = timed(da.decide, *instance(family, path), REGRET, 10)
        except da.LimitError:
            runs[family].append((1, 0, 0, 0, 0, 0, 0))
            continue
        wrong = d.floor > best or d.value < int(row["lower"])
        reached, prompt = d.value <= best, took < 10.5
        counts = prompt, reached and prompt, d.proven, not prompt
        runs[family].append((1, *counts, reached and not prompt, wrong))
    header = "Family", "All", "In time", "… best known", "… proven", "Late"
    return table(
        (*header, "… best known", "At odds"),
        [
            (family, *np.sum(found, axis=0))
            for family, found in runs.items()
        ],
    )
