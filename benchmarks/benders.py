"""The L-shaped method as a user could write it in an hour, on HiGHS."""

import multiprocessing
import time
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from dabook.criteria.arguments import form_of
from dabook.criteria.tail import tail_weights
from dabook.model.stages import CERTAIN, COST, LOWER, UPPER, with_one

GROUPS = 100  # the scenarios share this many cuts in each round
STEP = 0.5  # from the best plan towards the master's
WORKERS = 2
_worker: list["Recourse"] = []


def in_highs(model: Any, cost: Any) -> Any:
    """A silent HiGHS that holds a linear program."""
    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    A = model.matrix
    head = A.shape[1], A.shape[0], A.nnz, 2, 1, 0.0  # by rows, minimising
    ends = model.lower, model.upper, model.row_lower, model.row_upper
    entries = A.indptr, A.indices, A.data, 0 * cost
    highs.passModel(*head, cost, *ends, *entries)
    return highs


def one_day(stages: Any, data: Any) -> Any:
    """The model of one scenario, whose rows can be missed at a price."""
    model, costs, _ = stages.copies(data[None])
    cost = model.cost + costs.toarray()[0]
    highs, count = in_highs(model, cost), 2 * stages.rows
    price = np.full(count, 1e3 * np.abs(cost).max())
    rows = len(stages.first.row_lower) + np.arange(count) // 2
    entries = count, np.arange(count), rows, np.tile([1, -1], count // 2)
    highs.addCols(count, price, 0 * price, np.inf * price, *entries)
    return highs


class Recourse:
    """One program, changed for each scenario and solved from its basis."""

    def __init__(self, stages: Any, data: Any) -> None:
        t, self.early = stages.terms, len(stages.first.row_lower)
        self.highs, self.first = one_day(stages, data[0]), stages.first
        self.highs.setOptionValue("presolve", "off")
        data = with_one(data)

        def numbers(row: int, column: int) -> Any:
            own = t.where((t.row == row) & (t.column == column))
            return data[:, own.datum] @ own.factor

        moving = t.where(t.datum != CERTAIN)
        places = np.unique(np.c_[moving.row, moving.column], axis=0)
        sides, prices = places[:, 1] < 0, places[:, 0] == COST
        rows = np.unique(places[sides & ~prices, 0])
        self.rows = (self.early + rows).astype(np.int32)
        self.columns = places[prices & ~sides, 1].astype(np.int32)
        self.entries = places[~prices & ~sides].tolist()
        groups: Any = (
            [(i, LOWER) for i in rows],
            [(i, UPPER) for i in rows],
            [(COST, j) for j in self.columns],
            self.entries,
        )
        self.tables = [
            np.reshape([numbers(*p) for p in g], (-1, len(data))).T.copy()
            for g in groups
        ]
        own = np.pad(self.first.cost, (0, len(stages.lower)))
        self.tables[2] += own[self.columns]
        self.constant = numbers(COST, LOWER) + self.first.offset

    def tangents(self, x: Any, boxes: Any) -> Any:
        """In each of these scenarios, the plan's cost and its slopes."""
        highs, n, found = self.highs, len(x), []
        highs.changeColsBounds(n, np.arange(n), x, x)
        for low, high, cost, entries in zip(
            *(t[boxes] for t in self.tables)
        ):
            highs.changeRowsBounds(len(low), self.rows, low, high)
            if len(cost):
                highs.changeColsCost(len(cost), self.columns, cost)
            for (i, j), value in zip(self.entries, entries):
                highs.changeCoeff(self.early + i, j, value)
            highs.run()
            slopes = highs.getSolution().col_dual[:n]
            found.append([highs.getObjectiveValue(), *slopes])
        table = np.array(found)
        table[:, 0] += self.constant[boxes]
        return table


def stages_of(m: Any, problem: Any) -> Any:
    return problem.select(m.labels).costs.stages


def _start(m: Any, problem: Any, ready: Any) -> None:
    _worker.append(Recourse(stages_of(m, problem), m.upper))
    ready.wait()


def _tangents(x: Any, boxes: Any) -> Any:
    return _worker[0].tangents(x, boxes)


def cut_weights(costs: Any, mass: Any, criterion: Any) -> Any:
    """A row for each cut of a round, with the scenarios' weights."""
    boxes, rows = np.arange(len(mass)), []
    groups = boxes * min(GROUPS, len(mass)) // len(mass)
    for weight, _, share in form_of(criterion).tails:
        if share == 1:
            rows.append(
                sparse.csr_matrix((weight * mass, (groups, boxes)))
            )
        else:
            worst = tail_weights(costs, mass, share)
            rows.append(sparse.csr_matrix(weight * worst))
    return sparse.vstack(rows)


def search(first: Any, x: Any, cuts_at: Any) -> float:
    """The least sum of some convex functions, from their tangents."""
    n, cuts = len(x), cuts_at(x)
    master, free = in_highs(first, 0 * x), np.full(len(cuts), np.inf)
    master.addVars(len(cuts), -free, free)
    tops = n + np.arange(len(cuts))
    master.changeColsCost(len(cuts), tops, np.ones(len(cuts)))
    reach = 1e3 * max(1, np.abs(x).max())  # or the master is unbounded
    ends = first.lower.clip(-reach), first.upper.clip(max=reach)
    master.changeColsBounds(n, np.arange(n), *ends)
    best, floor, centre = np.inf, -np.inf, x
    while True:
        values, slopes = cuts[:, 0], cuts[:, 1:]
        if values.sum() < best:
            best, centre = values.sum(), x
        A = sparse.hstack((slopes, -sparse.eye(len(cuts))), "csr")
        entries = A.nnz, A.indptr, A.indices, A.data
        master.addRows(len(cuts), -free, slopes @ x - values, *entries)
        master.run()
        last, floor = floor, master.getObjectiveValue()
        if best - floor <= 1e-6 * abs(best):
            return float(best)
        x = np.array(master.getSolution().col_value[:n])
        if floor - last > 1e-9 * abs(best):
            x = centre + STEP * (x - centre)
        cuts = cuts_at(x)


def l_shaped(
    m: Any, problem: Any, criterion: Any, patience: float
) -> tuple[float | None, float]:
    """The optimum for a belief of points, if it is found; the seconds."""
    stages = stages_of(m, problem)
    mean = one_day(stages, m.mass @ m.upper)
    parts = np.array_split(np.arange(len(m)), WORKERS)
    context = multiprocessing.get_context("spawn")
    ready = context.Barrier(WORKERS + 1)

    def cuts_at(x: Any) -> Any:
        jobs = pool.starmap_async(_tangents, [(x, p) for p in parts])
        found = np.vstack(jobs.get(start + patience - time.perf_counter()))
        return cut_weights(found[:, 0], m.mass, criterion) @ found

    with context.Pool(WORKERS, _start, (m, problem, ready)) as pool:
        ready.wait(patience)
        start = time.perf_counter()
        mean.run()
        x = np.array(mean.getSolution().col_value[: stages.start])
        try:
            best = search(stages.first, x, cuts_at)
        except multiprocessing.TimeoutError:
            return None, patience
        return best, time.perf_counter() - start
