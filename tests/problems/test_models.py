"""Models from files that PuLP and Pyomo write, against enumeration."""

import gzip
import itertools
import pickle

import numpy as np
import pulp
import pyomo.environ as pyo
import pytest
from criteria import place, values
from files import GOOD, FixedCharge, sure, written
from helpers import LINEAR, belief, vectors
from scipy.optimize import linprog

import dabook as da
from dabook.compression.annealing import sketch_loss
from dabook.compression.pool import Pool
from dabook.decisions.judge import Judge

PLANTS = list(itertools.product(["north", "far south"], [1, 2]))
CRITERIA = [*LINEAR, da.Tail(0.3), "overrun", "minimax-regret"]


class Plants:
    """Open plants, hire vans, and ship a demand; a constant is added."""

    def __init__(self, rng):
        self.room, self.rate = (
            rng.integers(3, 9, 4),
            rng.integers(1, 30, 4) / 10,
        )
        self.demand, self.van = int(self.room.sum() * 0.45) + 0.5, 3
        fixed = np.array([self.fixed(x) for x in vectors(4)])
        self.xs, self.f = vectors(4)[fixed < np.inf], fixed[fixed < np.inf]

    def fixed(self, x):
        """A van carries 2; two are the most, and each costs 3."""
        costs = [np.inf]
        for vans in range(3):
            ends = list(zip([0] * 4, self.room * x))
            found = linprog(
                self.rate, [[-1] * 4], 2 * vans - self.demand, bounds=ends
            )
            costs.append(found.fun + 3 * vans if found.success else np.inf)
        return min(costs)

    def rows(self, x, y, vans):
        yield sum(y[p] for p in PLANTS) + 2 * vans >= self.demand
        for p, room in zip(PLANTS, self.room.tolist()):
            yield y[p] <= room * x[p]

    def cost(self, x, y, vans):
        rates = zip(PLANTS, self.rate.tolist())
        return sum(99 * x[p] + r * y[p] for p, r in rates) + 3 * vans

    def pulp(self, path, sign=1):
        model = pulp.LpProblem("plants", sign)  # -1 maximises
        x = model.add_variable_dicts("open", PLANTS, cat="Binary")
        y = model.add_variable_dicts("ship", PLANTS, 0)
        vans = model.add_variable("vans", 0, 2, "Integer")
        model += sign * self.cost(x, y, vans)
        for row in self.rows(x, y, vans):
            model += row
        (model.writeLP if path.suffix == ".lp" else model.writeMPS)(
            str(path)
        )
        return path

    def pyomo(self, path, sign=1, constant=0):
        model = pyo.ConcreteModel()
        model.open = pyo.Var(PLANTS, domain=pyo.Binary)
        model.ship = pyo.Var(PLANTS, domain=pyo.NonNegativeReals)
        model.vans = pyo.Var(domain=pyo.Integers, bounds=(0, 2))
        parts = model.open, model.ship, model.vans
        cost = sign * (self.cost(*parts) + constant)
        model.cost = pyo.Objective(expr=cost, sense=sign)
        model.rows = pyo.ConstraintList()
        for row in self.rows(*parts):
            model.rows.add(row)
        model.write(str(path), io_options={"symbolic_solver_labels": True})
        return path

    def values(self, m, criterion, keep=slice(None)):
        """Each fixed cost is a coordinate that one solution pays."""
        xs, f = self.xs[keep], np.tile(self.f[keep], (len(m), 1))
        ends = (np.hstack((e, f)) for e in (m.lower, m.upper))
        wide = da.MassFunction(*ends, m.mass)
        return values(wide, np.hstack((xs, np.eye(len(xs)))), criterion)


def labelled(m, labels=PLANTS):
    return da.MassFunction(m.lower, m.upper, m.mass, labels)


def draw_criterion(plants, m, criterion):
    if criterion != "overrun":
        return criterion
    totals = plants.xs @ m.upper.T + plants.f[:, None]
    return da.Overrun(round(np.quantile(totals, 0.2, method="lower"), 12))


@pytest.mark.parametrize("criterion", CRITERIA)
def test_a_mixed_model_equals_enumeration(tmp_path, criterion):
    rng = np.random.default_rng(0)
    for turn in range(6):
        plants = Plants(rng)
        model = da.read_model(
            plants.pyomo(tmp_path / "a.lp", constant=turn)
        )
        plants.f += turn
        m = labelled(belief(rng, 6, 4, -2, whole=True, width=6))
        how = draw_criterion(plants, m, criterion)
        truth, d = plants.values(m, how), da.decide(m, model, how)
        assert d.proven and d.value == pytest.approx(truth.min())
        assert truth[place(plants.xs, d.x)] == pytest.approx(d.value)
        shipped = [v for k, v in d.variables.items() if "ship" in k]
        assert (
            sum(shipped) + 2 * d.variables["vans"] >= plants.demand - 1e-9
        )

        given = [model] * (1 + turn % 2)
        c = da.compress(m, 1 + turn % 3, given, criterion=how)
        x = da.decide(c.belief, model, how).x
        loss = truth[place(plants.xs, x)] - truth.min()
        bound = da.one_point_bound(m, c.belief, model, how)
        assert da.regret(m, c.belief, model, how) == pytest.approx(loss)
        assert c.regrets[0] == pytest.approx(loss) and loss <= bound + 1e-9
        assert c.bounds[0] == pytest.approx(bound)


@pytest.mark.parametrize("criterion", CRITERIA)
def test_a_constrained_model_equals_enumeration(tmp_path, criterion):
    rng = np.random.default_rng(1)
    for _ in range(4):
        plants = Plants(rng)
        model = da.read_model(plants.pulp(tmp_path / "a.mps"))
        m, usage = labelled(belief(rng, 4, 4)), belief(rng, 5, 3, -1)
        usage = labelled(usage, PLANTS[:0:-1])  # three, backwards
        totals = plants.xs[:, :0:-1] @ usage.upper.T
        limit = np.quantile(totals, 0.4, method="lower")
        sure = (totals <= limit) @ usage.mass
        wanted = min(1, np.quantile(sure, 0.6, method="lower"))
        keep, how = (
            sure >= wanted - 1e-12,
            draw_criterion(plants, m, criterion),
        )
        d = da.decide(m, da.Constrained(model, usage, limit, wanted), how)
        assert d.proven and keep[place(plants.xs, d.x)]
        assert d.value == pytest.approx(plants.values(m, how, keep).min())


@pytest.mark.parametrize("criterion", ["upper", da.Tail(0.3)])
def test_the_search_for_groups_counts_fixed_costs(tmp_path, criterion):
    rng = np.random.default_rng(3)
    for _ in range(8):
        plants, m = Plants(rng), belief(rng, 6, 4, 0, False)
        model = da.read_model(plants.pulp(tmp_path / "a.lp"))
        m = da.MassFunction(m.lower, m.upper, [1 / 6] * 6, PLANTS)
        pool, groups = Pool([Judge(m, model, criterion)]), np.arange(6) % 2
        for x in plants.xs:
            pool.entries[0].add(x, m)
        truth, stated = (
            plants.values(b, criterion) for b in (m, m.merge(groups))
        )
        odds = np.exp(-stated)
        expected = (truth - truth.min()) @ odds / odds.sum()
        assert sketch_loss(pool.sketch(1.0), groups) == pytest.approx(
            expected
        )


def test_a_constraint_on_variables_whose_cost_is_known(tmp_path):
    path = tmp_path / "a.lp"
    path.write_text(
        "min\n a + b + 5 c\nst\n a + b + c >= 2\nbin\n a b c\nend"
    )
    m = da.MassFunction([2], [2], [1], ["a"])
    usage = da.MassFunction(
        [[1, 1], [9, 1]], [[1, 1], [9, 1]], [0.7, 0.3], ["b", "c"]
    )
    model = da.read_model(path)
    d = da.decide(m, da.Constrained(model, usage, 1, 0.8))
    assert d.value == 7 and d.variables == {"a": 1, "b": 0, "c": 1}
    assert da.decide(m, da.Constrained(model, usage, 1, 0.7)).value == 3
    assert da.Constrained(model, usage, 1, 0.8).solve(
        [1, 1, 5]
    ).tolist() == [1, 0, 1]
    with pytest.raises(ValueError, match="can be had is 0$"):
        da.decide(m, da.Constrained(model, usage, 0.5, 0.7))
    assert pickle.loads(pickle.dumps(d)).variables == d.variables


SPELLINGS = [
    PLANTS,
    [("open", *p) for p in PLANTS],
    [("open", p) for p in PLANTS],
    [f"open[{a},{b}]" for a, b in PLANTS],
]


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("suffix", [".lp", ".mps"])
@pytest.mark.parametrize("tool", ["pulp", "pyomo"])
def test_what_the_tools_write(tmp_path, tool, suffix, sign):
    plants = Plants(rng := np.random.default_rng(2))
    path = getattr(plants, tool)(tmp_path / f"a{suffix}", sign)
    zipped = tmp_path / f"b{suffix}.gz"
    zipped.write_bytes(gzip.compress(path.read_bytes()))
    message = "as negative costs" if sign < 0 else "leave out negate"
    with pytest.raises(ValueError, match=message):
        da.read_model(path, negate=sign > 0)
    m = belief(rng, 3, 4, 0, False)
    truth = plants.values(m, "upper")
    own = "open({}_{})" if tool == "pyomo" else "open_('{}',_{})"
    names = [own.format(a.replace(" ", "_"), b) for a, b in PLANTS]
    for labels, file in zip([names, *SPELLINGS], [zipped] + [path] * 4):
        model = da.read_model(str(file), negate=sign < 0)
        d = da.decide(labelled(m, labels), model, "upper")
        assert d.value == pytest.approx(truth.min())
        assert [d.variables[name] for name in names] == d.x.tolist()
        assert d.x.tolist() == plants.xs[truth.argmin()].tolist()


@pytest.mark.parametrize(
    "text, labels, message",
    [
        (GOOD, ["z"], "label 'z' is no variable"),
        (GOOD, ["x[-1]"], "is no variable"),
        (GOOD, ["x_1", "x[1]"], "are one variable"),
        (GOOD.replace("x_2", "w_1"), [(1,)], "fits both"),
        (GOOD, None, "no labels"),
        (GOOD.replace("+ y\nst", "- y\nst"), ["x_1"], "unbounded.*'y'"),
        (GOOD.replace(">= 1", "<= -1"), ["x_1"], "infeasible"),
    ],
)
@pytest.mark.parametrize(
    "criterion", ["upper", da.Overrun(1), "minimax-regret"]
)
def test_bad_models(tmp_path, text, labels, message, criterion):
    ones = np.ones((2, len(labels or [0])))
    m = da.MassFunction(ones, ones, [0.5, 0.5], labels)
    with pytest.raises(ValueError, match=message):
        da.decide(m, written(tmp_path, text), criterion)


@pytest.mark.parametrize("terms, budget", [("a + b + c", 3), ("a", 5 / 3)])
def test_thirds_meet_a_budget_exactly(tmp_path, terms, budget):
    rows = "3 a >= 2\n3 b >= 2\n3 c >= 2\nx >= 1"
    model = written(tmp_path, f"min\n{terms}\nst\n{rows}\nbin\nx\nend")
    m = da.MassFunction([1], [1], [1], ["x"])
    assert da.decide(m, model, da.Overrun(budget)).value == 0


@pytest.mark.parametrize(
    "mass, confidence, huge",
    [
        (1 / 3, 0.6666666667, 1),
        (1e-10, 1, 1),
        (0.5, 1, 1e11),
        (0.5, 0.7, 1e14),
    ],
)
def test_extreme_usage_on_a_model(tmp_path, mass, confidence, huge):
    rng, names = np.random.default_rng(0), [f"x{j}" for j in range(24)]
    rows, cost = (
        rng.integers(10, 30, (2, 24)) * [[1.0], [2]],
        -rng.random(24),
    )
    rows[1, 0] *= huge
    model = written(tmp_path, f"min\nx0\nst\nbin\n{' '.join(names)}\nend")
    usage = da.MassFunction(rows, rows, [1 - mass, mass], names)
    x = da.Constrained(model, usage, 200, confidence).solve(cost)
    both = da.BinaryProgram(rows, upper=200)
    assert cost @ x == pytest.approx(cost @ both.solve(cost))


def test_a_huge_penalty_hides_no_punctual_solution(tmp_path):
    rng, xs = np.random.default_rng(0), vectors(6)
    names = [f"x{j}" for j in range(6)]
    for _ in range(40):
        a, b = rng.integers(-9, 10, 6), rng.integers(-5, 5)
        row = " ".join(f"{w:+} {x}" for w, x in zip(a, names))
        text = f"min\n1e11 s\nst\n{row} - 3 s <= {b}\nbin\n"
        model = written(tmp_path, text + " ".join(names) + "\nend")
        m = labelled(belief(rng, 5, 6, -5), names)
        late = da.Overrun(np.quantile(xs @ m.upper.T, 0.2))
        least = values(m, xs[xs @ a <= b], late).min(initial=1)
        assert da.decide(m, model, late).value == pytest.approx(least)


def test_a_large_link_carries_nothing_for_free(tmp_path):
    text = (
        "min\n 5 z\nst\n y + z >= 1\n y - 100000000 x <= 0\nbin\n x\nend"
    )
    model = written(tmp_path, text)
    for price, value in (3, 3), (8, 5):
        m = da.MassFunction([price], [price], [1], ["x"])
        assert da.decide(m, model).value == value


@pytest.mark.parametrize("named", [2, 40])
def test_a_time_limit_leaves_a_solution_and_a_floor(tmp_path, named):
    rng = np.random.default_rng(0)  # a market split, which is very hard
    a, names = (
        rng.integers(100, size=(5, 40)),
        [f"x{j}" for j in range(40)],
    )
    rows = [
        " + ".join(f"{w} {x}" for w, x in zip(row, names))
        + f" + p{i} - q{i} = {row.sum() // 2}"
        for i, row in enumerate(a)
    ]
    slack = " + ".join(f"p{i} + q{i}" for i in range(5))
    text = "\n".join(["min", slack, "st", *rows, "bin", *names, "end"])
    m = sure(dict.fromkeys(names[:named], 0.01))
    d = da.decide(m, written(tmp_path, text), time_limit=0.5)
    x = [d.variables[name] for name in names]
    missed = np.abs(a @ x - a.sum(axis=1) // 2).sum()
    assert d.value == pytest.approx(missed + 0.01 * d.x.sum())
    assert not d.proven and d.floor < d.value


@pytest.mark.parametrize("link", [10**6, 10**7, 10**8])
def test_large_links_open_no_needless_plant(tmp_path, link):
    text = f"""min
        6000 y0 + 24000 y1 + 8000 y2 + 9 f00 + 3 f01 + 9 f02
        + 9 f10 + 4 f11 + 6 f12 + 2 f20 + 3 f21 + 6 f22
    st
        f00 + f10 + f20 = 1379.13
        f01 + f11 + f21 = 5145.78
        f02 + f12 + f22 = 3998.87
        f00 + f01 + f02 - {link} y0 <= 0
        f10 + f11 + f12 - {link} y1 <= 0
        f20 + f21 + f22 - {link} y2 <= 0
    bin
        y0 y1 y2
    end"""
    d = da.decide(sure({"y0": 6000}), written(tmp_path, text))
    third_alone = 8000 + 2 * 1379.13 + 3 * 5145.78 + 6 * 3998.87
    assert d.proven and d.value == pytest.approx(third_alone, rel=1e-12)


def test_fixed_charges_equal_enumeration(tmp_path):
    for seed in range(20):
        rng = np.random.default_rng(seed)
        assert FixedCharge(rng).is_right(rng, tmp_path), seed
