"""Two-stage problems, against the extensive form and a plain loop."""

import multiprocessing
import queue
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

import dabook as da
from dabook.criteria.arguments import form_of

from .benders import in_highs, l_shaped, stages_of
from .common import seconds, table, timed
from .power import CRITERIA, power, year

PATIENCE = 300
METHODS = "dabook", "Plain L-shaped", "Extensive form"


def extensive_form(m: Any, problem: Any, criterion: Any) -> Any:
    """The model for a belief of points, and its constant cost."""
    model, costs, constants = stages_of(m, problem).copies(m.upper)
    cost, constant = model.cost.copy(), model.offset
    for weight, _, share in form_of(criterion).tails:
        if share == 1:
            cost[: costs.shape[1]] += weight * (m.mass @ costs)
            constant += weight * (m.mass @ constants)
            continue
        lower = np.r_[-np.inf, 0 * m.mass]
        model = model.with_variables(lower, np.inf, False)
        excess = -np.ones((len(m), 1)), -sparse.eye(len(m))
        model = model.with_rows(-constants, costs, *excess)
        cost = np.r_[cost, weight, weight * m.mass / share]
    return model, cost, constant


def by_highs(solver: str, case: Any, ready: Any, results: Any) -> None:
    model, cost, constant = extensive_form(*case)
    # Costs that shrink with the masses would fall under its tolerance.
    highs = in_highs(model, (count := len(case[0])) * cost)
    highs.setOptionValue("solver", solver)
    highs.setOptionValue("run_crossover", "choose")
    ready.wait()
    _, time = timed(highs.run)
    if highs.getModelStatus().name == "kOptimal":
        results.put((time, highs.getObjectiveValue() / count + constant))


def extensive(value: float, *case: Any) -> float:
    """The seconds of the quicker of two methods, which run at once."""
    context = multiprocessing.get_context("spawn")
    ready, results = context.Barrier(3), context.Queue()
    runs = [
        context.Process(target=by_highs, args=(s, case, ready, results))
        for s in ("simplex", "ipm")
    ]
    try:
        for run in runs:
            run.start()
        ready.wait(PATIENCE)
        time, own = results.get(timeout=PATIENCE)
        assert np.isclose(own, value, rtol=2e-5), (own, value)
        return float(time)
    except queue.Empty:
        return PATIENCE
    finally:
        for run in runs:
            run.kill()


def rivals(value: float, *case: Any) -> list[float]:
    """The seconds of the plain loop, and of the extensive form."""
    m, problem, criterion = case
    found, time = l_shaped(m, problem, criterion, PATIENCE)
    assert found is None or np.isclose(found, value, 2e-5), (found, value)
    return [time, extensive(value, *case)]


def short(number: float) -> str:
    return f"{number:.2g}" if number < 10 else f"{number:,.0f}"


def beside(own: float, others: list[float]) -> list[str]:
    """Our time, and then each of the others with its ratio to ours."""
    return [f"{short(own)} s"] + [
        f"{'over ' * (t == PATIENCE)}{short(t)} s ({short(t / own)}×)"
        for t in others
    ]


def from_files(data: Path, name: str, **options: Any) -> Any:
    m, problem = da.read_smps(data / "smps" / f"{name}.cor", **options)
    d = da.decide(m, problem, "upper", PATIENCE, progress=False)
    return m, problem, d


def published(data: Path, recourse: str) -> Any:
    rows = pd.read_csv(data / "smps" / "published.csv")
    rows = rows[rows.recourse == recourse]
    return zip(rows.instance, rows.optimum)


def smps(data: Path) -> str:
    from_files(data, "lands-3")  # the first call imports the solvers
    rows, ratios = [], []
    for name, optimum in published(data, "linear"):
        (m, problem, d), own = timed(from_files, data, name)
        assert d.proven and np.isclose(d.value, optimum, rtol=2e-5), name
        others = rivals(d.value, m, problem, "upper")
        size = f"{len(m):,}", f"{d.value:,.7g}".replace("e+07", "·10⁷")
        rows.append([f"`{name}`", *size, *beside(own, others)])
        ratios += [min(others) / own] if len(m) >= 1000 else []
    head = "Instance", "Scenarios", "Optimum", *METHODS
    return (
        f"{table(head, rows)}\n\nOn the {len(ratios)} instances with "
        "1,000 scenarios or more, the quicker alternative takes "
        f"{short(geometric_mean(ratios))} times as long as dabook, as a "
        "geometric mean."
    )


def planning(data: Path) -> str:
    days, rows = year(data, "rts"), []
    noise = np.random.default_rng(0).lognormal(0, 0.05, (3660, 72))
    ten = pd.concat([days] * 10, ignore_index=True) * noise

    def plan(days: Any, criterion: Any) -> Any:
        m = da.from_wide(days)
        d = da.decide(m, power(24), criterion, progress=False)
        assert d.proven
        return d.value

    for name, criterion in CRITERIA.items():
        own, more = (seconds(3, plan, t, criterion) for t in (days, ten))
        case = da.from_wide(days), power(24), criterion
        others = rivals(value := plan(days, criterion), *case)
        growth = f"{more:.1f} s ({more / own:.1f}×)"
        rows.append([name, f"{value:,.0f}", *beside(own, others), growth])
    head = "Criterion", "Optimum", *METHODS
    return table((*head, "dabook, ten times the days"), rows)


def harder(data: Path) -> str:
    def row(name: str, boxes: int, d: Any, time: float) -> list[str]:
        gap = (d.value - d.floor) / abs(d.value)
        proof = "proven" if d.proven else f"{gap:.2%}"
        return [
            name,
            f"{boxes:,}",
            f"{d.value:,.2f}",
            proof,
            f"{time:.1f} s",
        ]

    rows = []
    for name, optimum in published(data, "integer"):
        (m, _, d), time = timed(from_files, data, name)
        room = 2e-5 * abs(optimum)
        assert d.floor - room <= optimum <= d.value + room, name
        rows.append(row(f"`{name}`", len(m), d, time))
    (m, _, d), time = timed(from_files, data, "20term", draws=2000)
    rows.append(row("`20term`, a sample", len(m), d, time))
    m, whole = da.from_wide(year(data, "rts")), power(24, unit=400)
    d, time = timed(da.decide, m, whole, "upper", 90, progress=False)
    rows.append(row("Whole plants", len(m), d, time))
    return table(("Instance", "Scenarios", "Value", "Gap", "Time"), rows)
