"""Sheets of scenarios, and tables whose columns are variables."""

import pandas as pd
import polars as pl
import pulp
import pyomo.environ as pyo
import pytest

import dabook as da

SHEET = pd.DataFrame(
    {
        "Scenario": ["dry", "wet", "wet", "dry"],
        "Probability": [0.75, 0.25, 0.25, 0.75],
        "Depot": ["port", "hill", "port", "hill"],
        "Customer": 7,
        " COST": [1.5, 4, 9, 3.25],
    }
)
COSTS = [[1.5, 3.25], [9, 4]]


def through_csv(df, path):
    text = df.to_csv(index=False, sep=";", decimal=",")
    path.write_text("Costs, May\n\n" + text.replace("0,75", "75%"))
    return da.read_csv(path)


def through_excel(df, path):
    df.to_excel(path := path.with_suffix(".xlsx"), index=False, startrow=2)
    return da.read_excel(path)


@pytest.fixture(
    params=[
        lambda df, _: da.from_frame(df),
        lambda df, _: da.from_frame(pl.DataFrame(df.to_dict("list"))),
        through_csv,
        through_excel,
    ]
)
def read(request, tmp_path):
    return lambda df: request.param(df, tmp_path / "costs.csv")


def expected(labels, more=0):
    lower = pd.DataFrame(COSTS).to_numpy()
    return da.MassFunction(lower, lower + more, [0.75, 0.25], labels)


def test_any_number_of_columns_name_the_item(read):
    assert read(SHEET) == expected([("port", 7), ("hill", 7)])
    assert read(SHEET.drop(columns="Customer")) == expected(
        ["port", "hill"]
    )
    four = SHEET.assign(mode="a", key="b")
    assert read(four).labels[1] == ("hill", 7, "a", "b")
    none = read(SHEET.iloc[:2].drop(columns=["Depot", "Customer"]))
    assert none == da.MassFunction([1.5, 4], [1.5, 4], [0.75, 0.25])


def test_a_sheet_may_hold_intervals(read):
    df = SHEET.rename(columns={" COST": "Lower"}).drop(columns="Customer")
    df["Upper"] = df.Lower + 1
    assert read(df) == expected(["port", "hill"], 1)


@pytest.mark.parametrize(
    "df, error",
    [
        (SHEET.iloc[:3], "missing a row for .'hill', 7"),
        (SHEET.assign(Depot="port"), "repeats"),
        (SHEET.assign(Probability=[0.75, 0.25, 0.5, 0.75]), "two masses"),
        (SHEET.assign(Probability=0.25), "normalize=True"),
        (SHEET.assign(Note=["a", "", "", ""]), "note.*drop any"),
        (SHEET.assign(Mass=1), "'probability' and 'mass' say the same"),
        (SHEET.drop(columns="Probability"), "scenario, probability and"),
    ],
)
def test_a_faulty_sheet_is_refused(read, df, error):
    with pytest.raises(ValueError, match=error):
        read(df)


def test_the_long_format_comes_first(read):
    m = expected(["port", "hill"])
    df = da.to_frame(m).assign(scenario="x", probability=1, cost=0)
    assert read(df) == m


def with_pulp():
    model = pulp.LpProblem("pick")
    x = model.add_variable_dicts("x", "ab", cat="Binary")
    model += x["a"] + x["b"]
    model += x["a"] + x["b"] == 1
    return model, list(x.values())


def with_pyomo():
    model = pyo.ConcreteModel()
    x = model.x = pyo.Var(["a", "b"], within=pyo.Binary)
    model.goal = pyo.Objective(expr=x["a"] + x["b"])
    model.one = pyo.Constraint(expr=x["a"] + x["b"] == 1)
    return model, list(x.values())


@pytest.mark.parametrize("build", [with_pulp, with_pyomo])
def test_the_columns_of_a_table_may_be_variables(build):
    model, x = build()
    names, mass = [v.name for v in x], [0.75, 0.25]
    table = pd.DataFrame(COSTS, columns=x)
    turned = pd.DataFrame([row[::-1] for row in COSTS], columns=x[::-1])
    weighed = pd.DataFrame(
        [[*r, w] for r, w in zip(COSTS, mass)], columns=[*x, "mass"]
    )
    for m in (
        da.from_wide(table, turned, mass),
        da.from_wide(weighed),
        da.MassFunction(table, table, mass),
    ):
        assert m == expected(names)
        assert da.decide(m, da.read_model(model)).chosen == (names[0],)
    assert table.columns[0] is x[0]
    assert da.MassFunction(table, table, mass, x).upper.tolist() == COSTS
