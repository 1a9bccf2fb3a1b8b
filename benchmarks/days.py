"""Representative days, chosen by dabook and by the usual tools."""

import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import dabook as da

from .common import table, timed
from .hard import equally, los_angeles
from .many import TAIL, by_fit, draw_trips, misjudged
from .power import CRITERIA, PRICES, power, year

SERIES = "demand", "wind", "sun"
CASES = [(n, c) for n in ("pypsa", "rts") for c in CRITERIA]
Summary = Callable[[Any, int, Any, Any], da.MassFunction]


def belief(days: Any, rows: Any, weights: Any) -> da.MassFunction:
    labels = list(days.columns)
    return da.MassFunction(rows, rows, weights, labels, normalize=True)


def standard(days: Any) -> Any:
    """The data, with each of the three series at a variance of 1."""
    series = days.to_numpy().reshape(len(days), 3, -1)
    series = series / series.std(axis=(0, 2), keepdims=True)
    return series.reshape(len(days), -1)


def by_subset(days: Any, k: int, problem: Any, criterion: Any) -> Any:
    m = da.from_wide(days)
    c = da.compress(m, k, problem, criterion=criterion, certify=False)
    return c.belief


EXTREMES: dict[str, dict[str, Any]] = {  # each takes one of the k places
    "none": {},
    "peak": {"max_value": ["demand"]},
    "calm": {"min_period": ["wind"]},
    "peak and calm": {"max_value": ["demand"], "min_period": ["wind"]},
    "net": {"max_value": ["net"], "max_period": ["net"]},
}
SHAPES = "medoid", "distribution", "distribution_minmax"


def by_tsam(shape: str, extremes: str, days: Any, k: int, *_: Any) -> Any:
    import tsam

    steps, own = days.shape[1] // 3, EXTREMES[extremes]
    values = days.to_numpy().reshape(len(days), 3, steps).swapaxes(1, 2)
    step = f"{24 // steps}h"
    times = pd.date_range("2019", None, len(days) * steps, step)
    series = pd.DataFrame(values.reshape(-1, 3), times, SERIES)
    if (
        extremes == "net"
    ):  # if wind and sun each have the mean demand's size
        green = series.demand.mean() * (series.wind + series.sun)
        series["net"] = series.demand - green
    with warnings.catch_warnings(action="ignore"):
        found = tsam.aggregate(
            series,
            k - len(own),
            cluster=tsam.ClusterConfig(representation=shape),
            extremes=tsam.ExtremeConfig(**own) if own else None,
        )
    rows = found.cluster_representatives[list(SERIES)].unstack()
    assert len(rows) <= k
    weights = [found.cluster_counts[i] for i in rows.index]
    return belief(days, rows.to_numpy(), weights)


def clustered(days: Any, k: int, features: Any, real: bool) -> Any:
    """Each cluster's mean or, if `real`, the day nearest its centre."""
    from sklearn.cluster import KMeans

    fit = KMeans(k, n_init=10, random_state=0).fit(features)
    rows = days.groupby(fit.labels_).mean()
    if real:
        rows = days.iloc[fit.transform(features).argmin(axis=0)]
    return belief(days, rows.to_numpy(), np.bincount(fit.labels_))


def by_kmeans(days: Any, k: int, *_: Any) -> Any:
    return clustered(days, k, standard(days), real=False)


def by_forward(days: Any, k: int, *_: Any) -> Any:
    from ScenarioReducer import Fast_forward

    data, mass = standard(days), np.full(len(days), 1 / len(days))
    kept, mass = Fast_forward(data.T.copy(), mass).reduce(2, k)
    places = [np.abs(data - day).sum(axis=1).argmin() for day in kept.T]
    return belief(days, days.to_numpy()[places], mass)


def by_cost(days: Any, k: int, problem: Any, criterion: Any) -> Any:
    """k-means on each day's cost, under the optimal plan itself."""
    m = da.from_wide(days)
    best = da.decide(m, problem, criterion, progress=False)
    costs = da.outcomes(m, problem, best).upper
    return clustered(days, k, costs, real=True)


# Of several summaries, the best is picked afterwards.
SUMMARIES: dict[str, list[Summary]] = {
    "dabook": [by_subset],
    "k-means on cost": [by_cost],
    "tsam, best of 15": [
        partial(by_tsam, shape, own)
        for shape in SHAPES
        for own in EXTREMES
    ],
    "tsam, default": [partial(by_tsam, "medoid", "none")],
    "tsam, extremes": [partial(by_tsam, "medoid", "net")],
    "tsam, distribution": [partial(by_tsam, "distribution", "none")],
    "k-means": [by_kmeans],
    "Fast forward": [by_forward],
}


class Truth:
    """Judges plans on some days."""

    def __init__(self, days: Any, criterion: Any, **model: Any) -> None:
        self.m, self.criterion = da.from_wide(days), criterion
        self.problem = power(days.shape[1] // 3, **model)
        self.best, self.time = timed(self.decide, self.m)

    def decide(self, m: da.MassFunction) -> da.Decision:
        d = da.decide(m, self.problem, self.criterion, progress=False)
        assert d.proven
        return d

    def errors(self, small: da.MassFunction) -> tuple[float, float]:
        """The relative regret, and the error in the stated value."""
        d = self.decide(small)
        true = da.evaluate(self.m, self.problem, d, self.criterion)
        return max(0, true / self.best.value - 1), d.value / true - 1


def percent(share: float) -> str:
    digits = 0 if share >= 0.1 else 1 if share >= 0.01 else 2
    return f"{share:.{digits}%}" if share >= 5e-5 else "under 0.01%"


def header(*first: str) -> list[str]:
    return [*first, *(f"`{name}`, {c}" for name, c in CASES)]


def representative(data: Path) -> str:
    cells: dict[Any, list[str]] = {}
    notes: dict[str, list[str]] = {}
    for name, c in CASES:
        truth = Truth(days := year(data, name), CRITERIA[c])
        for k in 4, 8, 16:
            for method, ways in SUMMARIES.items():
                given = days, k, truth.problem, truth.criterion
                loss = min(truth.errors(way(*given))[0] for way in ways)
                cells.setdefault((k, method), []).append(percent(loss))
        found, time = timed(
            da.compress,
            *(truth.m, 8, truth.problem, "auto", truth.criterion),
            certify=False,
        )
        _, error = truth.errors(found.belief)
        facts = {
            "Error in the stated value": f"{error:+.2%}",
            "`bound`, over the optimum": percent(
                found.bound / truth.best.value
            ),
            "Time of `compress`": f"{time:.1f} s",
            "Time of `decide` on all days": f"{truth.time:.1f} s",
        }
        for key, fact in facts.items():
            notes.setdefault(key, []).append(fact)
    first = table(
        header("K", "Method"), ((*k, *v) for k, v in cells.items())
    )
    rest = table(
        header("dabook, K = 8"), ((k, *v) for k, v in notes.items())
    )
    return f"{first}\n\n{rest}"


def transfer(data: Path) -> str:
    cells: dict[Any, list[str]] = {}
    for name, c in CASES:
        days, criterion = year(data, name), CRITERIA[c]
        problem = power(days.shape[1] // 3)
        factors = np.random.default_rng(0).uniform(
            0.8, 1.2, (6, len(PRICES))
        )
        moved = [
            Truth(days, criterion, prices=dict(zip(PRICES, row)))
            for row in factors * [*PRICES.values()]
        ]
        odd = np.arange(len(days)) // 7 % 2 == 1
        trials = {
            "Other prices": (days, moved),
            "Other weeks": (days[~odd], [Truth(days[odd], criterion)]),
        }
        for trial, (seen, truths) in trials.items():
            smalls = {
                method: [way(seen, 8, problem, criterion) for way in ways]
                for method, ways in SUMMARIES.items()
            }
            if seen is not days:
                smalls["All the days seen"] = [da.from_wide(seen)]
            for method, own in smalls.items():
                losses = [[t.errors(m)[0] for t in truths] for m in own]
                loss = np.mean(losses, axis=1).min()
                cells.setdefault((trial, method), []).append(percent(loss))
    rows = ((*key, *row) for key, row in cells.items())
    return table(header("Judged on", "Method"), rows)


def routes(data: Path) -> str:
    graph, times = los_angeles(data)
    m, drawn, rows = equally(times, times), draw_trips(graph, 1), []
    seen, others = drawn[:40], drawn[100:300]

    def by_days(m: da.MassFunction, k: int, seen: list[Any]) -> Any:
        return da.compress(
            m, k, seen, criterion=TAIL, rule="subset"
        ).belief

    for rule, summary in ("subset", by_days), ("fitted", by_fit):
        small, time = timed(summary, m, 16, seen)
        errors = (misjudged(small, m, trips) for trips in (seen, others))
        rows.append((f'`"{rule}"`', *errors, f"{time:.1f} s"))
    return table(("Rule", "Those 40 trips", "200 others", "Time"), rows)
