"""The special algorithms beside branch and cut; and stopping a search."""

import contextlib
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np

import dabook as da

from .common import from_tests, seconds, table, timed
from .hard import REGRET, correlated, equally
from .rivals import Rows
from .tails import as_file, assignment, knapsack

PATIENCE = 20.0
Case = tuple[str, Any, da.Problem, Rows, Any]


def late(costs: Any, problem: da.Problem) -> da.Overrun:
    """A budget that the cheapest solution passes in a tenth of boxes."""
    x = problem.solve(costs.mean(axis=0))
    return da.Overrun(np.quantile(costs @ x, 0.9))


def cases() -> Iterator[Case]:
    graph = nx.DiGraph(nx.grid_2d_graph(12, 12))
    trip = da.ShortestPath(graph, (0, 0), (11, 11))
    ends = np.array([(v == (11, 11)) - (v == (0, 0)) for v in graph])
    flow = nx.incidence_matrix(graph, oriented=True), ends, ends
    costs = correlated(100, len(graph.edges), 0.3)
    yield "Path search", costs, trip, flow, late(costs, trip)
    costs, (bag, row) = -correlated(200, 50, 0.3), knapsack()
    yield "Depth first", costs, bag, row, late(costs, bag)
    costs, row = -correlated(20, 8, 0.3), (np.ones((1, 8)), 0, 4)
    yield "Enumeration", costs, da.Knapsack([1] * 8, 4), row, REGRET
    weights = np.random.default_rng(0).integers(1, 1000, 1000)
    row = [weights], 0, weights.sum() // 2
    costs = -correlated(1, 1000, 0.3)
    yield "`Knapsack`", costs, da.Knapsack(weights, row[2]), row, "upper"
    costs = correlated(1, 100, 0.3)
    yield "`Assignment`", costs, *assignment(), "upper"


def special() -> str:
    rows = []
    for name, costs, problem, constraints, criterion in cases():
        model, labels = as_file(constraints)
        call = equally(costs, costs), problem, criterion
        own, took = da.decide(*call), seconds(3, da.decide, *call)
        m = equally(costs, costs, labels)
        if name == "Enumeration":  # it keeps its quick `solve`
            model = from_tests("criteria").offering(problem, "as_program")
        d, general = timed(da.decide, m, model, criterion, PATIENCE)
        assert own.proven and d.floor - 1e-6 <= own.value <= d.value + 1e-6
        over = "" if d.proven else "over "
        ratio = f"{over}{general / took:.0f}"
        times = f"{took * 1e3:.1f} ms", f"{over}{general * 1e3:.0f} ms"
        rows.append((name, *times, ratio))
    return table(("Algorithm", "Time", "Branch and cut", "Ratio"), rows)


def boxes(n: int, d: int) -> da.MassFunction:
    lower, width = np.random.default_rng(0).uniform(1, 6, (2, n, d))
    return equally(lower, lower + width)


def long_searches() -> Iterator[tuple[str, Any, da.Problem, Any]]:
    any_load = da.Knapsack(np.ones(16), 16)
    fits = da.Constrained(any_load, boxes(3000, 16), 70, 0.9)
    yield "A chance constraint", -boxes(1, 16), fits, "upper"
    pairs = da.Assignment(200, 200)
    yield "Minimax regret", boxes(5, 200**2), pairs, REGRET
    sizes = np.random.default_rng(0).integers(100, size=(5, 40))
    half, eye = sizes.sum(axis=1) // 2, np.eye(5)
    files = from_tests("files")
    names = [f"x{j}" for j in range(50)]
    rows = np.hstack((sizes, eye, -eye))
    text = files.lp_text(
        dict.fromkeys(names[40:], 1),
        [(dict(zip(names, r)), "=", b) for r, b in zip(rows, half)],
        names[:40],
    )
    with tempfile.TemporaryDirectory() as folder:
        split = files.written(Path(folder), text)
    yield "A market split", files.sure({"x0": 0}), split, "upper"


def after_ctrl_c(*call: Any) -> float:
    """The seconds from Ctrl-C until every thread has stopped working."""
    threading.Timer(1, signal.raise_signal, [signal.SIGINT]).start()
    start = time.perf_counter() + 1
    with contextlib.suppress(KeyboardInterrupt):
        while True:
            da.decide(*call, progress=False)
    busy = 1.0
    while busy > 0.005:
        before = time.process_time()
        time.sleep(0.02)
        busy = time.process_time() - before
    return time.perf_counter() - start


def stopping() -> str:
    rows = []
    signal.signal(signal.SIGINT, signal.default_int_handler)
    for name, *call in long_searches():
        took = seconds(3, da.decide, *call, 0.1)
        rows.append(
            (name, f"{took:.2f} s", f"{after_ctrl_c(*call):.2f} s")
        )
    return table(("Search", "With a limit of 0.1 s", "After Ctrl-C"), rows)


LEFT = """
import signal, numpy as np, dabook as da
signal.signal(signal.SIGINT, signal.default_int_handler)
A = np.random.default_rng(0).random(({rows}, 2 * {rows}))
side = A.sum(axis=1) / 2
problem = da.LinearProgram(A, side, side, bounds=(0, 1), integer={whole})
print(flush=True)
da.decide(da.MassFunction(A[:1] ** 2, A[:1] ** 2, [1]), problem)
"""


def leaving() -> str:
    rows = []
    for name, size, whole in (
        ("Linear", 1500, False),
        ("Integer", 400, True),
    ):
        code = LEFT.format(rows=size, whole=whole)
        with subprocess.Popen(
            [sys.executable, "-c", code],
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        ) as child:
            assert child.stdout and child.stdout.readline()
            time.sleep(8)
            child.send_signal(signal.SIGINT)
            status, took = timed(child.wait)
        assert status == -signal.SIGINT
        rows.append((name, f"{size:,}", f"{took:.1f} s"))
    return table(("Program", "Equations", "Until the process ends"), rows)
