"""A label finds the variable that it means, or none."""

import datetime
import itertools

import numpy as np
import pandas as pd
import pulp
import pyomo.environ as pyo
import pytest
from files import sure, written

import dabook as da

PARTS = [1, -1, 15, 1.5, -1.5, "a", "A", "a b", "ab", "A+", "Köln", "Kln"]
KEYS = [
    *((part, 1) for part in PARTS),
    *(("z", part) for part in PARTS),
    *[("St. Louis", 2), ("y", "b.c"), ("y", "z,w"), ("7", 3)],
    *zip(*np.nonzero([[0, 0, 1], [0, 0, 1]])),
]


def by_pulp(path, keys):
    model = pulp.LpProblem("pick")
    x = model.add_variable_dicts("x", keys, cat="Binary")
    model += pulp.lpSum(x.values())
    model += pulp.lpSum(x.values()) >= 1
    model.writeMPS(str(path))
    return {key: x[key].name for key in keys}


def by_pyomo(path, keys):
    model = pyo.ConcreteModel()
    model.x = pyo.Var(keys, domain=pyo.Binary)
    model.cost = pyo.Objective(expr=sum(model.x.values()))
    model.pick = pyo.Constraint(expr=sum(model.x.values()) >= 1)
    options = {"symbolic_solver_labels": True}
    _, own = model.write(str(path), io_options=options)
    names = model.solutions.symbol_map[own].byObject
    return {key: names[id(model.x[key])] for key in keys}


TOOLS = pytest.mark.parametrize(
    "write, name", [(by_pulp, "a.mps"), (by_pyomo, "a.lp")]
)


@TOOLS
def test_each_key_finds_its_own_variable(tmp_path, write, name):
    names = write(tmp_path / name, KEYS)
    model = da.read_model(tmp_path / name)
    for key in KEYS:
        d = da.decide(sure({key: -1}), model)
        assert d.chosen == (key,) and d.variables[names[key]] == 1


@TOOLS
def test_no_key_finds_the_variable_of_another(tmp_path, write, name):
    models = {}
    for key in KEYS:
        write(tmp_path / name, [key])
        models[key] = da.read_model(tmp_path / name)
    for key, other in itertools.permutations(KEYS, 2):
        with pytest.raises(ValueError, match="is no variable"):
            da.decide(sure({key: 1}), models[other])


def test_names_from_linopy(tmp_path):
    text = (
        "min\nobj:\n+0 open(port)#0\ns.t.\n"
        "pick#0:\n+1 open(port)#0\n+1 open(hill)#1\n>= 1\n"
        "binary\nopen(port)#0\nopen(hill)#1\nend\n"
    )
    rents = sure({"open[port]": 3, "open[hill]": 5})
    d = da.decide(rents, written(tmp_path, text))
    assert d.chosen == ("open[port]",)


def test_pyomo_finds_its_own_quoted_names(tmp_path):
    names = by_pyomo(tmp_path / "a.lp", [("a", "b.c"), ("a", "z,w")])
    model = da.read_model(tmp_path / "a.lp")
    for label, name in zip(["x[a,'b.c']", "x[a,'z,w']"], names.values()):
        assert da.decide(sure({label: -1}), model).variables[name] == 1


DATES = datetime.date, datetime.datetime, pd.Timestamp


@pytest.mark.parametrize("kind", DATES)
def test_a_key_may_hold_a_date(tmp_path, kind):
    keys = [("a", kind(2026, *day)) for day in [(1, 12), (11, 2), (1, 2)]]
    names = by_pulp(tmp_path / "a.mps", keys)
    model = da.read_model(tmp_path / "a.mps")
    for key in keys:
        day = key[1].timetuple()[:3]
        text = datetime.date(*day).isoformat()
        for own in text, *(other(*day) for other in DATES):
            d = da.decide(sure({("a", own): -1}), model)
            assert d.priced == (names[key],)
    with pytest.raises(ValueError, match="is no variable"):
        da.decide(
            sure({("a", datetime.datetime(2026, 1, 2, 6)): 1}), model
        )
