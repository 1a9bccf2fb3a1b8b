"""Decisions on quantities, against the full model in scipy's milp."""

from types import SimpleNamespace

import numpy as np
import pytest
from programs import (
    CRITERIA,
    KINDS,
    as_problem,
    check,
    draw_belief,
    draw_program,
    full_optimum,
    value_at,
)

import dabook as da
from dabook.algorithms.partition import Partition


def cases(kind, name, count):
    for seed in range(count):
        rng = np.random.default_rng([seed, *f"{kind} {name}".encode()])
        p = draw_program(rng, kind)
        if seed % 3 == 2:  # some variables can be negative
            p.low = -rng.integers(0, 3, len(p.low)).astype(float)
        print("seed", seed)
        yield rng, p, draw_belief(rng, p)


def draw_goal(rng, p, m, name):
    if name != "overrun":
        return CRITERIA[name]
    least = full_optimum(p, m, [(1, 0, 1)])
    budget = least + rng.normal(0, 3)
    return da.Overrun(budget), budget


def add_limit(rng, p, problem, name):
    """A limit near what `p.inside` uses, so that it often binds."""
    usage = draw_belief(rng, p, 8)
    if name == "chance":
        most = value_at(usage, [(1, 0, 0.8)], p.inside) + rng.normal()
        return da.Constrained(problem, usage, most, 0.7), (
            usage,
            most,
            0.3,
        )
    criterion, tails = CRITERIA[name]
    most = value_at(usage, tails, p.inside) + rng.normal(0, 2)
    capped = da.Constrained(problem, usage, most, criterion=criterion)
    return capped, (usage, tails, most)


@pytest.mark.parametrize("name", [*CRITERIA, "overrun"])
@pytest.mark.parametrize("kind", KINDS)
def test_each_criterion_has_the_optimum_of_the_full_model(kind, name):
    for rng, p, m in cases(kind, name, 6):
        criterion, own = draw_goal(rng, p, m, name)
        d = da.decide(m, as_problem(p), criterion)
        check(d, p, m, own)
        whole = p.integer[list(m.labels)].all()
        assert d.x.dtype == (np.int64 if whole else float)


@pytest.mark.parametrize("cap", [*CRITERIA, "chance"])
@pytest.mark.parametrize("kind", KINDS)
def test_each_limit_has_the_optimum_of_the_full_model(kind, cap):
    for rng, p, m in cases(kind, cap, 4):
        name = rng.choice([*CRITERIA, "overrun"])
        criterion, own = draw_goal(rng, p, m, name)
        problem, limit = add_limit(rng, p, as_problem(p), cap)
        limits = [limit]
        if rng.random() < 0.4:
            inner = rng.choice(["tail", "blend", "chance"])
            problem, limit = add_limit(rng, p, problem, inner)
            limits.append(limit)
        if full_optimum(p, m, own, limits) is None:
            with pytest.raises(ValueError, match="infeasible"):
                da.decide(m, problem, criterion)
        else:
            check(da.decide(m, problem, criterion), p, m, own, limits)


@pytest.mark.parametrize("name", ["upper", "tail", "blend"])
@pytest.mark.parametrize("kind", KINDS)
def test_open_ended_programs_are_solved_or_refused(kind, name):
    for rng, p, m in cases(kind, f"open {name}", 6):
        p.high[rng.random(6) < 0.7] = np.inf
        p.low[p.low < 0] = -np.inf
        (criterion, own), problem, limits = (
            CRITERIA[name],
            as_problem(p),
            [],
        )
        if rng.random() < 0.5:
            usage = draw_belief(rng, p, 8)
            limits = [
                (
                    usage,
                    [(1, 0, 0.2)],
                    1 + value_at(usage, [(1, 0, 0.2)], p.inside),
                )
            ]
            problem = da.Constrained(
                problem, usage, limits[0][2], criterion=da.Tail(0.2)
            )
        relaxed = type(p)(**vars(p) | {"integer": 0 * p.integer})
        if full_optimum(relaxed, m, own, limits) == -np.inf:
            with pytest.raises(
                ValueError, match=r"unbounded.* variable \d"
            ):
                da.decide(m, problem, criterion)
        else:
            check(da.decide(m, problem, criterion), p, m, own, limits)


def per(m, factor):
    own = factor[list(m.labels)]
    return da.MassFunction(m.lower * own, m.upper * own, m.mass, m.labels)


@pytest.mark.parametrize("name", ["upper", "blend", "overrun"])
@pytest.mark.parametrize("kind", KINDS)
def test_units_change_no_decision(kind, name):
    """Costs, usage and continuous quantities, in units far from 1."""
    for rng, p, m in cases(kind, f"units {name}", 4):
        criterion, own = draw_goal(rng, p, m, name)
        price, use = 10.0 ** rng.choice([-9, 0, 9], 2)
        amount = 10.0 ** rng.choice([-6, -3, 0, 6, 9])
        unit = np.where(p.integer, 1, amount)
        problem = da.LinearProgram(
            p.A / unit * amount,
            p.lower * amount,
            p.upper * amount,
            bounds=(p.low * unit, p.high * unit),
            integer=p.integer,
            cost=p.cost * price / unit,
        )
        usage, (tail, rule) = draw_belief(rng, p, 8), CRITERIA["tail"]
        most, limits = value_at(usage, rule, p.inside) + 0.1, []
        given = problem, per(usage, use / unit), most * use
        if (way := rng.integers(3)) == 1:
            problem = da.Constrained(*given, criterion=tail)
            limits = [(usage, rule, most)]
        elif way == 2:
            problem = da.Constrained(*given, 0.7)
            limits = [(usage, most, 0.3)]
        if name == "overrun":
            criterion = da.Overrun(own * price)
        d = da.decide(per(m, price / unit), problem, criterion)
        value = d.value if name == "overrun" else d.value / price
        best = full_optimum(p, m, own, limits)
        assert d.proven and value == pytest.approx(best, 1e-5, 1e-5)


@pytest.mark.parametrize("name", ["upper", "tail", "blend"])
@pytest.mark.parametrize("kind", KINDS)
def test_an_idle_penalty_hides_nothing(kind, name):
    for rng, p, m in cases(kind, f"penalty {name}", 4):
        criterion, own = CRITERIA[name]
        problem = da.LinearProgram(
            np.c_[p.A, np.ones(3)],
            p.lower,
            p.upper,
            bounds=([*p.low, 0], [*p.high, np.inf]),
            integer=[*p.integer, False],
            cost=[*p.cost, 0],
        )
        fine = 10.0 ** rng.choice([7, 10, 13]) * rng.uniform(1, 2, len(m))
        lower, upper = np.c_[m.lower, fine], np.c_[m.upper, fine]
        fined = da.MassFunction(lower, upper, m.mass, [*m.labels, 6])
        d, best = (
            da.decide(fined, problem, criterion),
            full_optimum(p, m, own),
        )
        assert d.proven and d.value == pytest.approx(best, 1e-5, 1e-5)


@pytest.mark.parametrize(
    "name", ["lower", "hurwicz", "tail", "heavy blend", "overrun"]
)
@pytest.mark.parametrize("kind", KINDS)
def test_compression_reports_the_true_regret_and_bound(kind, name):
    for rng, p, _ in cases(kind, f"compress {name}", 2):
        p.low[:] = 0
        m, problem = draw_belief(rng, p, 6), as_problem(p)
        criterion, own = draw_goal(rng, p, m, name)
        best = da.decide(m, problem, criterion)
        at_best = np.array(list(best.variables.values()))
        for method, rule in (
            ("auto", None),
            ("pool", None),
            ("auto", "mean"),
        ):
            c = da.compress(
                m, 2, problem, method, criterion, rule=rule, max_solves=3
            )
            d = da.decide(c.belief, problem, criterion)
            v = np.array(list(d.variables.values()))
            loss = value_at(m, own, v, p.cost) - best.value
            case = m, c.belief, problem, criterion
            assert c.regret == pytest.approx(loss, abs=1e-6)
            assert da.regret(*case) == pytest.approx(loss, abs=1e-6)
            assert c.regret <= c.bound + 1e-7
            if not rule:
                rise = (
                    value_at(c.belief, own, at_best, p.cost) - best.value
                )
                assert c.bound == pytest.approx(rise, abs=1e-6)
                assert da.one_point_bound(*case) == pytest.approx(
                    rise, abs=1e-6
                )


@pytest.mark.parametrize("capped", [False, True])
def test_rejoining_groups_loses_nothing(capped, monkeypatch):
    """Only two groups are kept to each side, so that it happens often."""
    trim, joined = Partition.trim, []

    def hard(self, point, keep):
        before = len(self.merged)
        trim(self, point, 2)
        joined.append(before - len(self.merged))

    monkeypatch.setattr(Partition, "trim", hard)
    for rng, p, _ in cases("continuous", "rejoin", 4):
        m, problem, limits = draw_belief(rng, p, 150), as_problem(p), []
        criterion, own = CRITERIA["upper" if capped else "heavy blend"]
        if capped:
            tail, rule = CRITERIA["tail"]
            p.cost *= 0
            usage, problem = draw_belief(rng, p, 150), as_problem(p)
            limits = [(usage, rule, full_optimum(p, usage, rule) + 0.1)]
            problem = da.Constrained(
                problem, usage, limits[0][2], criterion=tail
            )
        check(da.decide(m, problem, criterion), p, m, own, limits)
    assert sum(joined) > 20


def depots(need, link, rent):
    """Three depots, each of which may serve three towns once it opens."""
    ones, eye = np.ones(3), np.eye(3)
    return SimpleNamespace(
        A=np.block(
            [[np.kron(eye, ones), -link * eye], [np.tile(eye, 3), 0 * eye]]
        ),
        lower=np.r_[-np.inf * ones, need],
        upper=np.r_[0 * ones, need],
        low=np.zeros(12),
        high=np.r_[[np.inf] * 9, ones],
        integer=np.arange(12) >= 9,
        cost=np.r_[np.zeros(9), rent],
    )


@pytest.mark.parametrize("name", ["upper", "tail"])
@pytest.mark.parametrize(
    "sizes, link",
    [
        ([1e7] * 3, 1e9),
        ([1e9] * 3, 1e11),
        ([1e-6] * 3, 1),
        ([1] * 3, 1e9),
        ([1e-3, 1, 1e6], 1e9),
    ],
)
def test_large_links_and_demands_of_any_size(name, sizes, link):
    """The full model has demands near 1, and rates to match."""
    criterion, own = CRITERIA[name]
    for seed in range(3):
        print("seed", seed)
        rng = np.random.default_rng(seed)
        need, rent = rng.uniform(0.5, 4, 3), rng.uniform(4, 15, 3)
        rates = rng.uniform(1, 5, 9) * rng.lognormal(0, 0.5, (8, 9))
        plain, m = (
            da.MassFunction(r, r, [1 / 8] * 8, range(9))
            for r in (rates, rates / np.tile(sizes, 3))
        )
        best = full_optimum(depots(need, 12, rent), plain, own)
        problem = as_problem(depots(need * sizes, link, rent))
        d = da.decide(m, problem, criterion)
        assert d.proven and d.value == pytest.approx(best, 1e-6)
