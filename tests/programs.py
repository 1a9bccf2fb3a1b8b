"""Random linear programs, and their full models for scipy's milp.

The full model shares no code with dabook. A criterion is a list of
(weight, optimism, share), or a number, which is a budget.
"""

import heapq
from types import SimpleNamespace

import numpy as np
import scipy
from scipy import optimize

import dabook as da

KINDS = ["continuous", "integer", "mixed"]
CRITERIA = {
    "lower": ("lower", [(1, 1, 1)]),
    "upper": ("upper", [(1, 0, 1)]),
    "hurwicz": (da.Hurwicz(0.3), [(1, 0.3, 1)]),
    "tail": (da.Tail(0.2), [(1, 0, 0.2)]),
    "worst": (da.Tail(1e-4), [(1, 0, 1e-4)]),
    "blend": (
        da.Blend({"upper": 0.5, da.Tail(0.1): 0.5}),
        [(0.5, 0, 1), (0.5, 0, 0.1)],
    ),
    "heavy blend": (
        da.Blend({"lower": 1, da.Tail(0.5): 2, da.Tail(0.1): 0.5}),
        [(1, 1, 1), (2, 0, 0.5), (0.5, 0, 0.1)],
    ),
}


def draw_program(rng, kind, size=6):
    """A feasible program; `inside` is one of its solutions."""
    share = {"continuous": 0, "integer": 1, "mixed": 0.5}[kind]
    integer = rng.permutation(size) < share * size
    high = rng.choice([1.0, 4, 9], size)
    inside = rng.uniform(0, high)
    inside = np.where(integer, inside.round(), inside)
    A = rng.integers(-2, 5, (3, size)).astype(float)
    room = rng.choice([0, 2, np.inf], (2, 3), p=[0.1, 0.6, 0.3])
    return SimpleNamespace(
        A=A,
        lower=A @ inside - room[0],
        upper=A @ inside + room[1],
        low=np.zeros(size),
        high=high,
        integer=integer,
        cost=rng.integers(-3, 4, size).astype(float),
        inside=inside,
    )


def as_problem(p, scale=1):
    return da.LinearProgram(
        p.A,
        p.lower,
        p.upper,
        bounds=(p.low, p.high),
        integer=p.integer,
        cost=scale * p.cost,
    )


def draw_belief(rng, p, boxes=12):
    """Intervals on some of the variables, with unequal masses."""
    size = len(p.cost)
    named = rng.permutation(size)[: rng.integers(2, size + 1)]
    lower = rng.normal(0.5, 4, (boxes, len(named)))
    if rng.random() < 0.3:  # many ties
        lower = lower.round()
    upper = lower + rng.integers(0, 3, lower.shape) * (p.low[named] >= 0)
    mass = rng.uniform(0.1, 1, boxes) ** 2
    return da.MassFunction(lower, upper, mass, named, normalize=True)


def ends(m, size):
    """The lower and upper ends, on all the variables."""
    both = np.zeros((2, len(m), size))
    both[:, :, list(m.labels or range(size))] = m.lower, m.upper
    return both


def value_at(m, criterion, v, cost=0):
    """The criterion at a point, by sorting."""
    lower, upper = (ends(m, len(v)) + cost) @ v
    if np.isscalar(criterion):
        return m.mass @ (upper > criterion + 1e-7)
    value = 0
    for weight, optimism, share in criterion:
        totals = optimism * lower + (1 - optimism) * upper
        order = np.argsort(-totals)
        taken = np.diff(m.mass[order].cumsum().clip(max=share), prepend=0)
        value += weight * taken @ totals[order] / share
    return value


def _milp(cost, integer, low, high, rows):
    return optimize.milp(
        cost,
        integrality=integer,
        bounds=(low, high),
        constraints=rows,
        options={"mip_rel_gap": 1e-9, "presolve": False},
    )


def _branch_and_bound(cost, integer, low, high, rows):
    """The same, best first, from linear relaxations alone."""
    queue = [(-np.inf, low.tolist(), high.tolist())]
    best = SimpleNamespace(status=2, fun=None)
    while queue and (best.status or queue[0][0] < best.fun - 1e-9):
        _, low, high = heapq.heappop(queue)
        found = _milp(cost, 0, low, high, rows)
        if found.status == 2:
            continue
        if found.status:
            return found
        off = integer * np.abs(found.x - found.x.round())
        if off[j := off.argmax()] > 1e-7:
            below, above = list(high), list(low)
            below[j], above[j] = np.floor(found.x[j]), np.ceil(found.x[j])
            heapq.heappush(queue, (found.fun, low, below))
            heapq.heappush(queue, (found.fun, above, high))
        elif best.status or found.fun < best.fun:
            best = found
    return best


# The HiGHS in older SciPy calls worse integer points optimal.
_OLD = np.lib.NumpyVersion(scipy.__version__) < "1.15.0"
_solve = _branch_and_bound if _OLD else _milp


class _Full:
    """A model that grows, with each row a dict of its entries."""

    def __init__(self, p):
        self.size = len(p.cost)
        self.variables = list(zip(p.low, p.high, p.integer))
        self.rows = [
            (dict(enumerate(a)), low, high)
            for a, low, high in zip(p.A, p.lower, p.upper)
        ]

    def add(self, low, high, integer=False):
        self.variables.append((low, high, integer))
        return len(self.variables) - 1

    def at_most(self, entries, most, more):
        self.rows.append((dict(enumerate(entries)) | more, -np.inf, most))

    def value(self, m, criterion, cost=0):
        lower, upper = ends(m, self.size) + cost
        terms, mean = {}, np.zeros(self.size)
        if np.isscalar(criterion):
            top = np.abs([v[:2] for v in self.variables[: self.size]])
            for u, mass in zip(upper, m.mass):
                terms[late := self.add(0, 1, True)] = mass
                reach = np.abs(u) @ top.max(axis=1) + abs(criterion)
                self.at_most(u, criterion, {late: -reach})
            return terms
        for weight, optimism, share in criterion:
            if share == 1:
                mixed = optimism * lower + (1 - optimism) * upper
                mean += weight * m.mass @ mixed
                continue
            terms[level := self.add(-np.inf, np.inf)] = weight
            for u, mass in zip(upper, m.mass):
                terms[excess := self.add(0, np.inf)] = (
                    weight * mass / share
                )
                self.at_most(u, 0, {level: -1, excess: -1})
        return terms | dict(enumerate(mean))

    def solve(self, objective):
        entries, lower, upper = zip(*self.rows)
        table = np.zeros((1 + len(entries), len(self.variables)))
        for row, own in zip(table, (objective, *entries)):
            row[list(own)] = list(own.values())
        low, high, integer = np.array(self.variables).T
        rows = table[1:], lower, upper
        return _solve(table[0], integer, low, high, rows)


def full_optimum(p, m, criterion, limits=()):
    """Each limit is (usage, criterion, most). None if infeasible."""
    full = _Full(p)
    for usage, rule, most in limits:
        full.rows.append((full.value(usage, rule), -np.inf, most))
    found = full.solve(full.value(m, criterion, p.cost))
    assert found.status in (0, 2, 3), found.message
    return -np.inf if found.status == 3 else found.fun


def check(d, p, m, criterion, limits=()):
    """A decision is feasible, has its value, and is the optimum."""
    v = np.array(list(d.variables.values()))
    assert np.array_equal(v[list(m.labels)], d.x)
    assert (p.low <= v).all() and (v <= p.high).all()
    assert (v == v.round())[p.integer].all()
    assert (p.lower - 1e-7 <= p.A @ v).all()
    assert (p.A @ v <= p.upper + 1e-7).all()
    for usage, rule, most in limits:
        assert value_at(usage, rule, v) <= most + 1e-7
    assert abs(d.value - value_at(m, criterion, v, p.cost)) < 1e-7
    best = full_optimum(p, m, criterion, limits)
    assert d.proven and abs(d.value - best) < 1e-5 * (1 + abs(best))
