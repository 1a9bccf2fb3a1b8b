"""Benchmarks on continuous and mixed variables."""

import tracemalloc
from typing import Any

import numpy as np
from scipy import optimize, sparse

import dabook as da

from .common import seconds, table, timed
from .hard import equally
from .rivals import (
    Rows,
    dual,
    full_model,
    generation,
    kelley,
    plain_handler,
)
from .tails import PATIENCE, TAIL, opposed, shown


def losses(boxes: int, assets: int, factors: int, seed: int = 0) -> Any:
    """Heavy-tailed daily losses, with some factors that assets share."""
    rng = np.random.default_rng(seed)
    loads = rng.normal(0.004, 0.004, (factors, assets))
    drift, own = rng.uniform(
        [[0.0], [0.005]], [[0.001], [0.015]], (2, assets)
    )
    costs = rng.standard_t(5, (boxes, assets))
    costs *= own
    costs += rng.standard_t(5, (boxes, factors)) @ loads - drift
    return costs


def fully_invested(assets: int) -> da.Problem:
    return da.LinearProgram(np.ones((1, assets)), 1, 1)


def by_skfolio(costs: Any) -> float:
    from skfolio import RiskMeasure
    from skfolio.optimization import MeanRisk

    model = MeanRisk(risk_measure=RiskMeasure.CVAR, cvar_beta=0.95)
    return float(model.fit(-costs).predict(-costs).cvar)


def portfolio() -> str:
    rows = []
    for boxes, assets, factors in (
        (100_000, 50, 3),
        (100_000, 50, 0),
        (10_000, 200, 3),
    ):
        costs = losses(boxes, assets, factors)
        case = equally(costs, costs), fully_invested(assets), TAIL
        d, own = da.decide(*case), seconds(3, da.decide, *case)
        count = boxes // 20
        (whole, _), took = timed(dual, costs, count)
        runs = [
            timed(generation, costs, count),
            timed(kelley, costs, count, 2 * PATIENCE),
            (whole, took),
            timed(by_skfolio, costs),
        ]
        found = [value for value, _ in runs if value is not None]
        assert d.proven and np.allclose(found, d.value, 2e-6, 0)
        others = (
            "not proven"
            if value is None
            else f"{t:.2g} s ({t / own:.1f}×)"
            for value, t in runs
        )
        rows.append(
            (f"{boxes:,}", assets, factors, f"{own:.2g} s", *others)
        )
    header = "Boxes", "Assets", "Factors", "`decide`"
    rivals = "Scenario generation", "Cutting planes", "Dual", "skfolio"
    return table((*header, *rivals), rows)


def scaling() -> str:
    rows = []
    for factors in 3, 0:
        runs = []
        for boxes in 10**5, 10**6:
            costs = losses(boxes, 50, factors)
            case = equally(costs, costs), fully_invested(50), TAIL
            del costs
            took = seconds(3, da.decide, *case)
            tracemalloc.start()
            assert da.decide(*case).proven
            runs.append((took, tracemalloc.get_traced_memory()[1] / 1e6))
            tracemalloc.stop()
        cells = (f"{t:.2g} s, {extra:.0f} MB" for t, extra in runs)
        ratios = "{:.1f}×, {:.1f}×".format(*np.divide(runs[1], runs[0]))
        rows.append((factors, *cells, ratios))
    return table(("Factors", "100,000 boxes", "A million", "Ratios"), rows)


def few_assets(assets: int, most: int) -> Rows:
    """The weights, and then whether each asset is held."""
    ones, eye = np.ones((1, assets)), sparse.eye(assets)
    A = sparse.bmat([[ones, None], [None, ones], [eye, -eye]])
    return A, np.r_[1, 0, -ones[0]], np.r_[1, most, 0 * ones[0]]


def facilities(seed: int, sites: int = 20, towns: int = 50) -> Any:
    """Rows on each town's shares and the open sites; and their costs."""
    rng = np.random.default_rng(seed)
    demand = rng.uniform(5, 35, towns)
    apart = rng.random((sites, 1, 2)) - rng.random((towns, 2))
    shipping = 10 * np.linalg.norm(apart, axis=2) * demand
    room = rng.uniform(0.5, 1.5, sites) * 3 * demand.sum() / sites
    A = sparse.bmat(
        [
            [sparse.kron(np.ones((1, sites)), sparse.eye(towns)), None],
            [
                sparse.kron(sparse.eye(sites), [demand]),
                sparse.diags(-room),
            ],
        ]
    )
    lower, upper = np.repeat([[1, -np.inf], [1, 0]], [towns, sites], 1)
    rent = rng.uniform(20, 30, sites) * np.sqrt(room)
    return (A, lower, upper), opposed(5000, shipping.ravel(), seed), rent


def mixed() -> str:
    from skfolio.datasets import load_sp500_dataset

    daily = -100 * load_sp500_dataset().pct_change().dropna().to_numpy()
    cases = [("S&P 500", few_assets(20, 5), daily, np.zeros(20))]
    cases += [(f"Facilities {k}", *facilities(k)) for k in range(5)]
    rows = []
    for name, constraints, costs, rent in cases:
        named = costs.shape[1]
        whole = np.arange(named + len(rent)) >= named
        problem = da.LinearProgram(
            *constraints,
            bounds=(0, 1),
            integer=whole,
            cost=np.pad(rent, (named, 0)),
        )
        m = equally(costs, costs, range(named))
        tail = da.Tail(round(0.05 * len(m)) / len(m))  # whole boxes
        da.decide(m, problem, tail, 0.5)  # compile
        d, took = timed(da.decide, m, problem, tail, 2 * PATIENCE)
        runs = [(d.value if d.proven else None, took)]
        every = np.c_[costs, np.tile(rent, (len(costs), 1))]
        for rival in plain_handler, full_model:
            runs.append(
                timed(
                    rival,
                    every,
                    constraints,
                    tail.share,
                    2 * PATIENCE,
                    whole,
                )
            )
        found = [value for value, _ in runs if value is not None]
        assert np.allclose(found, d.value, 1e-5, 0) or not d.proven
        rows.append((name, *(shown(*run) for run in runs)))
    return table(
        ("Problem", "`decide`", "Plain handler", "Full model"), rows
    )


def transport() -> str:
    rows = []
    for n in 40, 80, 120, 250:
        rng, ones, eye = (
            np.random.default_rng(0),
            np.ones((1, n)),
            sparse.eye(n),
        )
        A = sparse.vstack([sparse.kron(eye, ones), sparse.kron(ones, eye)])
        places, amounts = (
            rng.random((2, n, 2)),
            rng.lognormal(3, 2, (2, n)),
        )
        apart = np.linalg.norm(places[0][:, None] - places[1], axis=2)
        amounts *= 1e6 / amounts.sum(axis=1, keepdims=True)
        rows.append(
            (
                f"{n * n:,}",
                against_linprog(
                    A, np.full(2 * n, 10), 1 + rng.random(n * n)
                ),
                against_linprog(A, amounts.ravel(), apart.ravel()),
            )
        )
    return table(("Variables", "Equal amounts", "Uneven amounts"), rows)


def against_linprog(A: Any, side: Any, cost: Any) -> str:
    def ours() -> float:
        m = equally(cost[None], cost[None])
        return da.decide(m, da.LinearProgram(A, side, side)).value

    def theirs(presolve: bool) -> float:
        options = {"presolve": presolve}
        found = optimize.linprog(cost, A_eq=A, b_eq=side, options=options)
        return float(found.fun)

    assert np.isclose(ours(), theirs(False), 1e-7, 0)
    own = seconds(5, ours)
    usual, bare = timed(theirs, True)[1], seconds(5, theirs, False)
    return f"{own * 1000:,.0f} ms ({own / usual:.2g}×, {own / bare:.2g}×)"
