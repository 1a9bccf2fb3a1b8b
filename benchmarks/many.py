"""Benchmarks of one compressed belief for many decisions."""

from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np

import dabook as da
from dabook.compression.fitting import fitted
from dabook.decisions.judge import Judge

from .common import average, manhattan, seconds, table, timed, trips
from .hard import equally, los_angeles

TAIL = da.Tail(0.05)


def draw_trips(graph: nx.DiGraph, apart: int) -> list[da.ShortestPath]:
    """All trips whose ends are so many edges apart or more, shuffled."""
    pairs = [
        (u, v)
        for u, steps in nx.all_pairs_shortest_path_length(graph)
        for v in sorted(steps)
        if steps[v] >= apart
    ]
    order = np.random.default_rng(0).permutation(len(pairs))
    return [da.ShortestPath(graph, *pairs[i]) for i in order]


def by_means(m: da.MassFunction, k: int, seen: list[Any]) -> Any:
    return da.compress(m, k, seen, criterion=TAIL, rule="mean").belief


def by_fit(m: da.MassFunction, k: int, seen: list[Any]) -> Any:
    return da.compress(m, k, seen, criterion=TAIL, rule="fitted").belief


def kmeans_groups(m: da.MassFunction, k: int) -> Any:
    from sklearn.cluster import KMeans

    return KMeans(k, n_init=10, random_state=0).fit_predict(m.upper)


def by_kmeans(m: da.MassFunction, k: int, seen: list[Any]) -> Any:
    return m.merge(kmeans_groups(m, k), "mean")


def by_fitted_kmeans(m: da.MassFunction, k: int, seen: list[Any]) -> Any:
    return fitted([Judge(m, t, TAIL) for t in seen], kmeans_groups(m, k))


def by_fitted_pool(m: da.MassFunction, k: int, seen: list[Any]) -> Any:
    groups = da.compress(m, k, seen, criterion=TAIL, rule="mean").groups
    return fitted([Judge(m, t, TAIL) for t in seen], groups)


def by_reducer(m: da.MassFunction, k: int, seen: list[Any]) -> Any:
    from ScenarioReducer import Fast_forward

    kept, mass = Fast_forward(m.upper.T.copy(), m.mass.copy()).reduce(2, k)
    return da.MassFunction(kept.T, kept.T, mass)


def by_joins(m: da.MassFunction, k: int, seen: list[Any]) -> Any:
    return da.compress(m, k, seen, criterion=TAIL).belief


def by_average(m: da.MassFunction, k: int, seen: list[Any]) -> Any:
    return average(m)


def by_scaled_tails(m: da.MassFunction, k: int, seen: list[Any]) -> Any:
    """Each edge at its own CVaR, times one number that suits the trips."""
    worst = np.sort(m.upper, axis=0)[-round(TAIL.share * len(m)) :]
    box = average(equally(worst, worst))
    routes = [da.decide(box, trip, TAIL) for trip in seen]
    ratios = [
        da.evaluate(m, trip, d, TAIL) / d.value
        for trip, d in zip(seen, routes)
    ]
    return box * float(np.median(ratios))


SUMMARIES = {
    '`rule="fitted"`': by_fit,
    "k-means, fitted": by_fitted_kmeans,
    "`pool`, fitted": by_fitted_pool,
    '`rule="mean"`': by_means,
    "k-means": by_kmeans,
    "ScenarioReducer": by_reducer,
    "One box of scaled CVaRs": by_scaled_tails,
    "One averaged box": by_average,
    "Joins, the default": by_joins,
}


def misjudged(small: Any, truth: Any, unseen: list[Any]) -> str:
    """The mean error in the chosen route's CVaR, and the mean regret."""
    errors, regrets = [], []
    for trip in unseen:
        chosen = da.decide(small, trip, TAIL)
        real = da.evaluate(truth, trip, chosen, TAIL)
        errors.append(abs(chosen.value / real - 1))
        regrets.append(real / da.decide(truth, trip, TAIL).value - 1)
    return f"{np.mean(errors):.2%} ({np.mean(regrets):.3%})"


def unseen(data: Path) -> str:
    graph, times = los_angeles(data)
    both = equally(times, times)
    one, two = (equally(year, year) for year in np.split(times, 2))
    rows = []
    for family, apart in ("Any", 1), ("3 edges or more", 3):
        drawn = draw_trips(graph, apart)
        seen, others = drawn[:100], drawn[100:300]
        for name, summary in SUMMARIES.items():
            cells = [
                misjudged(summary(m, k, seen), truth, others)
                for m, truth in ((both, both), (one, two))
                for k in (4, 16)
            ]
            rows.append((family, name, *cells))
        whole = misjudged(one, two, others)
        rows.append((family, "All of year one", "", "", whole, whole))
    header = "Trips", "Summary", "K = 4", "K = 16"
    return table((*header, "Year two, K = 4", "K = 16"), rows)


def growth(data: Path) -> str:
    graph, times = los_angeles(data)
    drawn, rows = draw_trips(graph, 1), []
    noise = np.random.default_rng(0).lognormal(0, 0.05, (10, *times.shape))
    more = np.vstack(times * noise)
    cases = (times, 100), (more, 100), (times, 1000)
    for k in 4, 16:
        base, *larger = (
            seconds(3, by_means, equally(t, t), k, (drawn * 2)[:count])
            for t, count in cases
        )
        ratios = (f"{took / base:.1f}" for took in larger)
        rows.append((k, f"{base:.1f} s", *ratios))
    header = "K", "Time", "Ratio, 10 times the boxes", "10 times the trips"
    return table(header, rows)


def shared(data: Path) -> str:
    graph, m = manhattan(data)
    drawn, rows = trips(graph, 1400), []
    samples = drawn[:200], drawn[200:400], drawn[400:]

    def joins(problem: Any, method: str) -> Any:
        return da.compress(m, 4, problem, method, "upper").belief

    methods: dict[str, Any] = {
        "`pool`, on 200 trips": (joins, samples[0], "auto"),
        "`rivals`, on one trip": (joins, drawn[0], "auto"),
        "`jousselme-greedy`": (joins, drawn[0], "jousselme-greedy"),
        "One averaged box": (average, m),
    }
    for name, call in methods.items():
        small, took = timed(*call)
        losses = [
            np.array([da.regret(m, small, t, "upper") for t in sample])
            for sample in samples
        ]
        cells = (f"{np.mean(r > 0):.0%} ({r.mean():.2f})" for r in losses)
        rows.append((name, *cells, f"{took:.1f} s"))
    header = "Method", "Those 200 trips", "200 others", "1,000 more"
    return table((*header, "Time"), rows)
