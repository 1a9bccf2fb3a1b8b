"""What a user could write in an hour, with no dabook."""

import time
from typing import Any

import highspy
import numpy as np
import pyscipopt
from scipy import optimize, sparse

Rows = tuple[Any, Any, Any]  # lower <= A @ x <= upper


def unit_model(rows: Rows, whole: Any = True) -> tuple[Any, list[Any]]:
    """A silent SCIP model of these rows, and its variables in [0, 1]."""
    A, model = sparse.csr_matrix(rows[0]), pyscipopt.Model()
    model.hideOutput()
    kinds = np.where(np.broadcast_to(whole, A.shape[1]), "B", "C")
    x = [model.addVar(vtype=kind, ub=1) for kind in kinds.tolist()]
    sides = (np.zeros(A.shape[0]) + side for side in rows[1:])
    for row, low, high in zip(A, *sides):
        used = dot(row.data, [x[j] for j in row.indices])
        model.addCons(max(low, -1e20) <= (used <= min(high, 1e20)))
    return model, x


def dot(entries: Any, variables: list[Any]) -> Any:
    pairs = zip(entries.tolist(), variables)
    return pyscipopt.quicksum(a * v for a, v in pairs)


class TailCuts(pyscipopt.Conshdlr):
    """Holds `top` above the mean of the worst `count` totals."""

    def __init__(self, costs: Any, count: int, x: list[Any], top: Any):
        self.costs, self.count, self.x, self.top = costs, count, x, top

    def broken(self, point: Any, by: float) -> Any:
        *x, top = (
            self.model.getSolVal(point, v) for v in (*self.x, self.top)
        )
        worst = (self.costs @ x).argpartition(-self.count)[-self.count :]
        slope = self.costs[worst].mean(axis=0)
        return slope if slope @ x - top > by * abs(slope @ x) else None

    def add_cut(self, by: float, otherwise: str) -> Any:
        if (slope := self.broken(None, by)) is None:
            return result(otherwise)
        self.model.addCons(dot(slope, self.x) <= self.top)
        return result("CONSADDED")

    def conscheck(self, _: Any, point: Any, *rest: Any) -> Any:
        fits = self.broken(point, 1e-6) is None
        return result("FEASIBLE" if fits else "INFEASIBLE")

    def consenfolp(self, *_: Any) -> Any:
        return self.add_cut(1e-6, "FEASIBLE")

    def consenfops(self, *_: Any) -> Any:
        return result("SOLVELP")

    def conssepalp(self, *_: Any) -> Any:
        return self.add_cut(2e-3, "DIDNOTFIND")

    def conslock(self, _: Any, kind: Any, up: int, down: int) -> None:
        for v in *self.x, self.top:
            self.model.addVarLocksType(v, kind, up + down, up + down)


def result(name: str) -> Any:
    return {"result": getattr(pyscipopt.scip.PY_SCIP_RESULT, name)}


def plain_handler(
    costs: Any, rows: Rows, share: float, seconds: float, whole: Any = True
) -> float | None:
    """The least CVaR of equally likely costs, by lazy cuts."""
    model, x = unit_model(rows, whole)
    top = model.addVar(lb=None, obj=1)
    model.addCons(dot(costs.mean(axis=0), x) <= top)
    model.includeConshdlr(
        TailCuts(costs, round(share * len(costs)), x, top),
        "tail",
        "CVaR",
        enfopriority=-1,
        chckpriority=-1,
        sepafreq=0,
        needscons=False,
    )
    for name in "allowstrongdualreds", "allowweakdualreds", "usesymmetry":
        model.setParam(f"misc/{name}", 0)
    model.setParam("limits/time", seconds)
    model.optimize()
    value = model.getObjVal() if model.getStatus() == "optimal" else None
    model.freeProb()
    return value


def full_model(
    costs: Any, rows: Rows, share: float, seconds: float, whole: Any = True
) -> float | None:
    """The same, with a row for each box. HiGHS is quicker at it."""
    (n, d), A = costs.shape, sparse.csr_matrix(rows[0])
    excess = sparse.hstack((costs, -np.ones((n, 1)), -sparse.eye(n)))
    A.resize(A.shape[0], d + 1 + n)
    sizes = d, 1, n  # of x, the value at risk and the excesses
    lower, upper = np.repeat(
        [[0, -np.inf, 0], [1, np.inf, np.inf]], sizes, 1
    )
    found = optimize.milp(
        np.repeat([0, 1, 1 / n / share], sizes),
        integrality=np.pad(np.broadcast_to(whole, d), (0, 1 + n)),
        bounds=(lower, upper),
        constraints=[(A, *rows[1:]), (excess, -np.inf, 0)],
        options={"time_limit": seconds, "mip_rel_gap": 1e-6},
    )
    return float(found.fun) if found.success else None


def dual(costs: Any, count: int) -> tuple[float, Any]:
    """The least mean of the worst `count` totals, and its portfolio."""
    n, d = costs.shape
    found = optimize.linprog(
        np.append(np.zeros(n), -1),
        A_ub=np.c_[-costs.T, np.ones(d)],
        b_ub=np.zeros(d),
        A_eq=[np.append(np.ones(n), 0)],
        b_eq=[1],
        bounds=[(0, 1 / count)] * n + [(None, None)],
        options={"presolve": False},  # it only slows this program
    )
    return -float(found.fun), -found.ineqlin.marginals


def generation(costs: Any, count: int) -> float:
    """The same value, from only the boxes that have been near the tail."""
    held, totals = np.zeros(len(costs), bool), costs.sum(axis=1)
    while not held[(worst := np.argsort(-totals))[:count]].all():
        held[worst[: 3 * count // 2]] = True
        value, x = dual(costs[held], count)
        totals = costs @ x
    return value


def kelley(costs: Any, count: int, seconds: float) -> float | None:
    """The same value, by one cutting plane in each round."""
    d, scale, best = costs.shape[1], costs[:1000].std(), np.inf
    master: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    master.setOptionValue("output_flag", False)
    master.addVars(d, np.zeros(d), np.ones(d))
    master.addRow(1, 1, d, np.arange(d), np.ones(d))
    master.addCol(1, -np.inf, np.inf, 0, [], [])
    x, end = np.full(d, 1 / d), time.perf_counter() + seconds
    while time.perf_counter() < end:
        worst = (costs @ x).argpartition(-count)[-count:]
        slope = costs[worst].mean(axis=0) / scale
        best = min(best, slope @ x)
        master.addRow(-np.inf, 0, d + 1, np.arange(d + 1), [*slope, -1])
        master.run()
        *x, floor = master.getSolution().col_value
        if best - floor <= 1e-6 * abs(best):
            return float(best * scale)
    return None


def big_m(
    profit: Any, weights: Any, limit: float, seconds: float
) -> tuple[float, float]:
    """The best profit that fits in 95% of the boxes, and its bound."""
    model, x = unit_model((np.empty((0, len(profit))), 0, 0))
    freed = [model.addVar(vtype="B") for _ in weights]
    for row, switch in zip(weights, freed):
        reach = max(0, row.sum() - limit)
        model.addCons(dot(row, x) - reach * switch <= limit)
    model.addCons(pyscipopt.quicksum(freed) <= len(weights) // 20)
    model.setObjective(dot(profit, x), "maximize")
    model.setParam("limits/time", seconds)
    model.optimize()
    return model.getPrimalbound(), model.getDualbound()
