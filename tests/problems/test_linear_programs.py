"""`LinearProgram` and models from tools: names, storage and errors."""

import copy
import pickle

import numpy as np
import pandas as pd
import pulp
import pyomo.environ as pyo
import pytest
from scipy import sparse

import dabook as da

FRAME = pd.DataFrame([[1, 1, 1]], ["demand"], list("abc"))


def points(rows, labels=None):
    return da.MassFunction(
        rows, rows, np.ones(len(rows)), labels, normalize=True
    )


def test_series_are_matched_by_name_and_costs_are_added():
    most = pd.Series({"c": 9, "a": 2, "b": 3})
    cost = pd.Series({"b": 1, "c": 4, "a": 0})
    for A in FRAME, FRAME.to_numpy(), sparse.csr_array(FRAME.to_numpy()):
        problem = da.LinearProgram(A, 6, bounds=(0, most), cost=cost)
        for own in (
            problem,
            pickle.loads(pickle.dumps(problem)),
            copy.copy(problem),
        ):
            d = da.decide(points([[2, 1]], ["b", "a"]), own)
            assert d.variables == {"a": 2, "b": 3, "c": 1}
            assert d.x.tolist() == [3, 2] and d.value == 2 + 9 + 4


def test_unnamed_variables_go_by_number_or_by_position():
    problem = da.LinearProgram([[1, 1, 1]], 1, cost=[5, 5, 0])
    assert da.decide(points([[9, 1]], [2, 1]), problem).variables[0] == 1
    assert da.decide(
        points([[0, -1, 9]], list("xyz")), problem
    ).chosen == ("y",)
    assert problem.solve([0, -1, 9]).tolist() == [0, 1, 0]
    with pytest.raises(ValueError, match="2 coordinates.* 3 variables"):
        da.decide(points([[1, 2]]), problem)


def test_a_program_may_have_bounds_alone():
    problem = da.LinearProgram(np.zeros((0, 2)), bounds=(None, [1, 2]))
    assert da.decide(points([[-1, -1]]), problem).x.tolist() == [1, 2]


@pytest.mark.parametrize(
    "given, message",
    [
        ({"bounds": [(0, 1)] * 3}, "not a pair for each"),
        ({"bounds": (0, [1, 2])}, r"bounds\[1\] has shape"),
        ({"integer": [0, 2, 1]}, "integer is 2 at variable 1"),
        ({"cost": [0, np.inf, 0]}, "cost is inf at variable 1"),
        (
            {"cost": pd.Series({"a": 1, "b": 1, "z": 1})},
            "lacks the variable 'c'",
        ),
        (
            {"bounds": (2, [3, 1, 3])},
            "infeasible: 'b' has the upper bound 1",
        ),
        ({"lower": 4, "bounds": (0, 1)}, "infeasible.* the row 'demand'"),
        (
            {"lower": 0.5, "upper": 0.7, "integer": True},
            "infeasible.* not whole.* '[abc]'",
        ),
        ({"cost": [0, -9, 0]}, "unbounded.* 'b' grows"),
        ({"cost": [0, -9, 0], "integer": True}, "unbounded.* 'b' grows"),
        ({"bounds": ([0, 0, -np.inf], 1)}, "unbounded.* 'c' falls"),
    ],
)
@pytest.mark.parametrize("criterion", ["upper", da.Tail(0.5)])
def test_bad_programs(given, message, criterion):
    m = points([[1, 2, 3], [3, 2, 1]])
    with pytest.raises(ValueError, match=message):
        da.decide(m, da.LinearProgram(FRAME, **given), criterion)


def test_only_the_rows_that_conflict_are_named():
    A = pd.DataFrame([[1, 1], [1, 0], [1, 1]], ["least", "idle", "most"])
    problem = da.LinearProgram(A, [3, 0, 0], [9, 9, 2])
    with pytest.raises(ValueError, match="rows 'least', 'most'$"):
        problem.solve([1, 1])


def test_an_unbounded_relaxation_with_no_solution_is_infeasible():
    problem = da.LinearProgram([[2, 0]], 1, 1, integer=[True, False])
    with pytest.raises(ValueError, match="infeasible"):
        problem.solve([0, -1])


@pytest.mark.parametrize("integer", [False, True])
def test_what_is_unbounded_only_on_the_mean_is_solved(integer):
    free = da.LinearProgram(
        [[1, 1]], 5, 5, bounds=(None, None), integer=integer
    )
    m = points([[2, 5], [5, 3]])
    d = da.decide(m, free, da.Tail(0.5))
    assert d.proven and np.allclose([*d.x, d.value], [2, 3, 19])
    capped = da.Constrained(free, m, 21, criterion=da.Tail(0.5))
    assert np.allclose(da.decide(m, capped, "upper").x, [3, 2])
    with pytest.raises(ValueError, match="unbounded"):
        da.decide(m, free, "upper")


def test_a_risk_is_least_even_where_the_mean_has_no_least():
    any_amount = da.LinearProgram([[1]], lower=1)
    assert (
        da.decide(points([[-3], [-1]]), any_amount, da.Overrun(-5)).value
        == 0
    )
    with pytest.raises(
        ValueError, match="variable 0; give it finite bounds"
    ):
        da.decide(points([[-3], [1]]), any_amount, da.Overrun(-5))


def test_what_needs_a_sign_or_a_yes_or_no_is_refused_by_name():
    signed = da.LinearProgram(FRAME, 1, 1, bounds=([0, -1, 0], 2))
    m = points([[1, 2, 3], [3, 5, 1]], list("abc"))
    wide = da.MassFunction(m.lower, m.upper + 1, m.mass, m.labels)
    for call in (
        lambda: da.decide(wide, signed),
        lambda: da.regret(m, wide, signed),
        lambda: da.Constrained(signed, wide, 9, 0.5),
        lambda: da.compress(m, 1, signed),
        lambda: da.one_point_bound(m, m.merge([0, 0]), signed),
    ):
        with pytest.raises(
            ValueError, match="'b' can be negative.*difference"
        ):
            call()
    assert da.compress(m, 1, signed, rule="mean").regret == 0
    with pytest.raises(
        ValueError, match="minimax-regret.*'a' is a quantity"
    ):
        da.decide(m, signed, "minimax-regret")


KEYS = [("a", 1), ("a", -1), ("b c", 1)]


def in_pulp(sense=1):
    model = pulp.LpProblem("buying", sense)
    x = model.add_variable_dicts("x", KEYS, 0, 4)
    truck = model.add_variable("truck", cat="Binary")
    model += sense * (7 + 100 * x[KEYS[0]] + 2 * truck)
    model += pulp.lpSum(x.values()) + 1 == 7, "demand"
    model += x[KEYS[1]] <= 4 * truck
    return model, list(x.values())


def in_pyomo(sense=1):
    model = pyo.ConcreteModel()
    x = model.x = pyo.Var(KEYS, bounds=(0, 4))
    model.truck = pyo.Var(domain=pyo.Binary)
    goal = sense * (7 + 100 * x[KEYS[0]] + 2 * model.truck)
    model.goal = pyo.Objective(expr=goal, sense=sense)
    model.demand = pyo.Constraint(expr=sum(x.values()) + 1 == 7)
    model.link = pyo.Constraint(expr=x[KEYS[1]] <= 4 * model.truck)
    return model, list(x.values())


@pytest.mark.parametrize("sense", [1, -1])
@pytest.mark.parametrize("build", [in_pulp, in_pyomo])
def test_a_tools_model_is_matched_by_variable_name_or_key(build, sense):
    model, x = build(sense)
    problem = pickle.loads(pickle.dumps(da.read_model(model, sense < 0)))
    for labels in x, [v.name for v in x], KEYS, [("x", *k) for k in KEYS]:
        d = da.decide(points([[3, 1, 5]], labels), problem)
        assert d.x.tolist() == [2, 4, 0] and d.value == 7 + 2 + 6 + 4
        assert d.variables["truck"] == 1
    with pytest.raises(ValueError, match="no labels"):
        da.decide(points([[3]]), problem)
    with pytest.raises(ValueError, match="negate=True"):
        da.read_model(model, sense > 0)


def test_pulp_variables_in_another_order_are_not_taken_for_equal():
    model, x = in_pulp()
    m, turned = points([[3, 1, 5]], x), points([[5, 1, 3]], x[::-1])
    assert (m + turned).upper.tolist() == [[6, 2, 10]]
    assert da.regret(m, turned, da.read_model(model)) == 0


def test_a_fixed_variable_keeps_its_value_and_loses_its_cost():
    model, x = in_pyomo()
    x[0].fix(3)
    d = da.decide(points([[3, 1, 5]], KEYS), da.read_model(model))
    assert d.x.tolist() == [3, 3, 0] and d.value == 7 + 2 + 9 + 3
    assert x[0].fixed


@pytest.mark.parametrize(
    "model", [pulp.LpProblem("a"), pyo.ConcreteModel()]
)
def test_a_model_that_was_not_read_says_how_to_read_it(model):
    m = points([[1], [2]])
    for call in (
        lambda: da.decide(m, model),
        lambda: da.compress(m, 1, [model]),
        lambda: da.evaluate(m, model, [1]),
        lambda: da.Constrained(model, m, 1, 0.5),
    ):
        with pytest.raises(ValueError, match="read_model"):
            call()


def test_a_bare_key_must_fit_one_variable():
    model = pyo.ConcreteModel()
    model.x = pyo.Var(["a", "b"], bounds=(1, 2))
    model.y = pyo.Var(["b"], domain=pyo.Binary)
    problem = da.read_model(model)
    assert da.decide(points([[-1]], ["a"]), problem).value == -2
    with pytest.raises(ValueError, match="'b' fits both"):
        da.decide(points([[1]], ["b"]), problem)


@pytest.mark.parametrize(
    "part, message",
    [
        (
            lambda x: pyo.Constraint(expr=x[0] * x[1] <= 1),
            "'part' is not linear",
        ),
        (lambda x: pyo.Objective(expr=x[0]), "2 active objectives"),
        (
            lambda x: pyo.SOSConstraint(
                var=x[0].parent_component(), sos=1
            ),
            "SOS",
        ),
        (lambda x: pyo.Constraint(expr=x[0] >= 5), "infeasible.*'part'"),
    ],
)
def test_bad_pyomo_models(part, message):
    model, x = in_pyomo()
    model.part = part(x)
    with pytest.raises(ValueError, match=message):
        da.read_model(model).solve([1])


def test_read_model_says_what_it_takes():
    with pytest.raises(ValueError, match="a path, a PuLP.* not list"):
        da.read_model([[1]])
    with pytest.raises(ValueError, match="abstract"):
        da.read_model(pyo.AbstractModel())


@pytest.mark.parametrize("lists, value", [("", 2.5), ("gen\n n\n", 4)])
def test_a_file_needs_no_0_1_variable(tmp_path, lists, value):
    path = tmp_path / "a.lp"
    path.write_text(f"min\n 9 n + 5 y\nst\n 2 n + y >= 2.5\n{lists}end")
    d = da.decide(
        points([[2], [1]], ["n"]), da.read_model(path), da.Tail(0.5)
    )
    assert d.proven and d.value == pytest.approx(value)
