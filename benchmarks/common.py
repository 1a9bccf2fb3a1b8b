"""What the benchmarks share: a clock, tables and the Manhattan data."""

import importlib
import multiprocessing
import resource
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from statistics import median
from typing import Any, TypeVar

import networkx as nx
import numpy as np

import dabook as da

T = TypeVar("T")


def from_tests(name: str) -> Any:
    """A module of the tests' helpers, which import one another."""
    sys.path.append(str(Path(__file__).parents[1] / "tests"))
    return importlib.import_module(name)


def timed(
    call: Callable[..., T], *args: Any, **kw: Any
) -> tuple[T, float]:
    """A call's result, and its wall time in seconds."""
    start = time.perf_counter()
    result = call(*args, **kw)
    return result, time.perf_counter() - start


def seconds(
    runs: int, call: Callable[..., Any], *args: Any, **kw: Any
) -> float:
    """The median time of some runs, after one that is not counted."""
    call(*args, **kw)
    return median(timed(call, *args, **kw)[1] for _ in range(runs))


def apart(patience: float, call: Callable[..., T], *args: Any) -> T | None:
    """Call in a new process of 4 GB; None if time or memory runs out."""
    room = resource.RLIMIT_AS, (4 * 10**9,) * 2
    context = multiprocessing.get_context("spawn")
    with context.Pool(1, resource.setrlimit, room) as pool:
        try:
            result = pool.apply_async(call, args).get(patience)
        except (multiprocessing.TimeoutError, MemoryError):
            return None
        pool.close()
        pool.join()
    return result


def peak_gigabytes() -> float:
    """The most resident memory that this process has had."""
    status = Path("/proc/self/status").read_text()
    return int(status.split("VmHWM:")[1].split()[0]) * 1024 / 1e9


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A Markdown table."""
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(
        "| " + " | ".join(map(str, line)) + " |" for line in lines
    )


def manhattan(data: Path) -> tuple[nx.DiGraph, da.MassFunction]:
    """The street graph, and a box for each hour of the day."""
    folder = data / "manhattan"
    rows = np.loadtxt(folder / "edges.csv", delimiter=",", dtype=int)
    days = np.array(
        [
            np.loadtxt(folder / f"{day}.csv", delimiter=",")
            for day in ("week", "sat", "sun")
        ]
    )
    if not (days[:, :, 0] == rows[:, 0]).all():
        raise ValueError(f"the files in {folder} list different edges")
    times, edges = days[:, :, 1:], [(u, v) for _, u, v in rows.tolist()]
    m = da.MassFunction(
        times.min(0).T, times.max(0).T, np.full(24, 1 / 24), edges
    )
    graph = nx.DiGraph()
    for edge, cost in zip(edges, da.expected_cost(m, "upper").tolist()):
        graph.add_edge(*edge, weight=cost)
    return graph, m


def trips(graph: nx.DiGraph, count: int) -> list[da.ShortestPath]:
    """Problems between uniformly drawn pairs of distinct nodes."""
    rng, nodes = np.random.default_rng(0), sorted(graph)
    pairs = [rng.choice(nodes, 2, replace=False) for _ in range(count)]
    first = da.ShortestPath(graph, *pairs[0])
    return [first.between(*pair) for pair in pairs]


def with_unit(text: str, unit: float) -> str:
    """A table in Dijkstra runs, and the time of its one unit."""
    return f"{text}\n\nOne Dijkstra run took {unit * 1e3:.1f} ms."


def average(m: da.MassFunction) -> da.MassFunction:
    """The one box of the mean ends."""
    return m.merge(np.zeros(len(m), int), "mean")


def dijkstra_seconds(graph: nx.DiGraph) -> float:
    """The median time of networkx's search from a node to all others."""
    return median(
        timed(nx.single_source_dijkstra, graph, node)[1]
        for node in sorted(graph)[::100]
    )
