"""Benchmarks of CVaR, on costs that move together and apart."""

import tempfile
import tracemalloc
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import pyscipopt

import dabook as da

from .common import seconds, table, timed
from .hard import correlated, equally, los_angeles
from .rivals import Rows, full_model, plain_handler, unit_model

TAIL, PATIENCE = da.Tail(0.05), 30.0
Case = tuple[str, Any, da.Problem, Rows]


def opposed(boxes: int, usual: Any, seed: int = 0) -> Any:
    """Log-normal costs, with three factors that load with both signs."""
    rng = np.random.default_rng(seed)
    logs = rng.normal(size=(boxes, 3)) @ rng.normal(
        0, 0.15, (3, len(usual))
    )
    logs += rng.normal(0, 0.2, logs.shape)
    return usual * np.exp(logs, out=logs)


def knapsack(seed: int = 1) -> tuple[da.Problem, Rows]:
    weights = np.random.default_rng(seed).integers(10, 50, 50)
    room = weights.sum() // 2
    return da.Knapsack(weights, room), ([weights], 0, room)


def assignment() -> tuple[da.Problem, Rows]:
    one, eye = np.ones(10), np.eye(10)
    once = np.vstack((np.kron(eye, one), np.kron(one, eye)))
    return da.Assignment(10, 10), (once, 1, 1)


def miplib(path: Path) -> tuple[dict[str, float], Rows]:
    """Each variable's cost, and the rows."""
    model: Any = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(str(path))
    costs = {v.name: v.getObj() for v in model.getVars()}
    rows = model.getConss()
    entries = map(model.getValsLinear, rows)
    A = [[row.get(name, 0) for name in costs] for row in entries]
    sides = np.array([(model.getLhs(r), model.getRhs(r)) for r in rows])
    sides[np.abs(sides) >= 1e20] *= np.inf
    return costs, (np.array(A), *sides.T)


def hard_cases(data: Path, seed: int = 0) -> Iterator[Case]:
    rng, n = np.random.default_rng(100 + seed), 10_000
    usual = rng.uniform(10, 30, 200)
    yield "Knapsack", -opposed(n, usual[:50], seed), *knapsack()
    yield "Assignment", opposed(n, usual[:100], seed), *assignment()
    for name in "p0033", "lseu", "p0201":
        own, rows = miplib(data / f"models/{name}.mps.gz")
        costs = opposed(n, np.array(list(own.values())), seed)
        yield f"`{name}`", costs, da.BinaryProgram(*rows), rows
    covers = rng.random((100, 200)) < 0.04
    covers[range(100), rng.integers(200, size=100)] |= ~covers.any(axis=1)
    rows = 1.0 * covers, 1, np.inf
    yield (
        "Set cover",
        opposed(n, usual, seed),
        da.BinaryProgram(*rows),
        rows,
    )


def kind_cases(data: Path) -> Iterator[Case]:
    graph, times = los_angeles(data)
    flow = nx.incidence_matrix(graph, oriented=True)
    ends = np.array([(v == 1256) - (v == 1221) for v in graph])
    trip = da.ShortestPath(graph, 1221, 1256)
    yield "Los Angeles", times, trip, (flow, ends, ends)
    for common, how in (0.3, ""), (0.05, ", weakly correlated"):
        yield (
            f"Knapsack{how}",
            -correlated(20_000, 50, common),
            *knapsack(),
        )
        costs = correlated(20_000, 100, common)
        yield f"Assignment{how}", costs, *assignment()


def as_file(rows: Rows) -> tuple[da.Problem, list[str]]:
    """The rows, through an MPS file; and the variables' names."""
    model, x = unit_model(rows)
    with tempfile.TemporaryDirectory() as folder:
        model.writeProblem(path := f"{folder}/model.mps", verbose=False)
        return da.read_model(path), [v.name for v in x]


def shown(value: float | None, took: float) -> str:
    return f"{took:.2g} s" if value is not None else "not proven"


def compared(cases: Iterator[Case]) -> str:
    rows, times = [], []
    for name, costs, problem, constraints in cases:
        model, labels = as_file(constraints)
        m, runs = equally(costs, costs), []
        da.decide(m, problem, TAIL, 5)  # compile
        for call in (m, problem), (equally(costs, costs, labels), model):
            d, took = timed(da.decide, *call, TAIL, PATIENCE)
            runs.append((d.value if d.proven else None, took))
        for rival in plain_handler, full_model:
            runs.append(timed(rival, costs, constraints, 0.05, PATIENCE))
        found = [value for value, _ in runs if value is not None]
        assert np.allclose(found, d.value, rtol=1e-5) or not d.proven
        rows.append((name, *(shown(*run) for run in runs)))
        times.append([t if v is not None else np.nan for v, t in runs])
    totals = np.sum(times, axis=0)
    rows.append(
        ("In all", *("" if t != t else shown(0, t) for t in totals))
    )
    header = "Problem", "`decide`", "… from a file", "Plain handler"
    return table((*header, "Full model"), rows)


def kind(data: Path) -> str:
    return compared(kind_cases(data))


def hard(data: Path) -> str:
    return compared(hard_cases(data))


def million() -> str:
    rows = []
    for seed in range(5):
        usual = np.random.default_rng(100 + seed).uniform(10, 30, 50)
        costs = -opposed(10**6, usual, seed)
        m, bag = equally(costs, costs), knapsack(seed)[0]
        del costs
        tracemalloc.start()
        d = da.decide(m, bag, TAIL)
        extra = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        took = seconds(3, da.decide, m, bag, TAIL)
        unit = seconds(21, np.matmul, m.upper, d.x * 1.0)
        assert d.proven
        share = extra / (m.lower.nbytes + m.upper.nbytes)
        rows.append(
            (seed, f"{took:.2f} s", f"{took / unit:.0f}", f"{share:.0%}")
        )
    return table(("Seed", "Time", "In products", "Extra memory"), rows)
