"""A model is read as its tool's own solver interface would read it."""

import gc
import pickle
import warnings

import pulp
import pyomo.environ as pyo
import pytest
from files import sure
from pyomo.gdp import Disjunction
from pyomo.network import Arc, Port

import dabook as da

pulp_3 = pytest.mark.skipif(
    not pulp.__version__.startswith("3."), reason="PuLP 4 refuses this"
)


def least(model, **costs):
    return da.decide(sure(costs or {"x": 2}), da.read_model(model))


def in_pyomo():
    model = pyo.ConcreteModel()
    model.x, model.y = pyo.Var(bounds=(0, 10)), pyo.Var(bounds=(0, 10))
    model.need = pyo.Constraint(expr=model.x + model.y >= 4)
    model.goal = pyo.Objective(expr=2 * model.x + 3 * model.y)
    return model


def in_pulp(cat="Continuous"):
    model = pulp.LpProblem("plan")
    x, y = model.add_variable("x", 0, cat=cat), model.add_variable("y", 0)
    model += 2 * x + 3 * y
    model += (need := x + y >= 4.5), "need"
    return model, x, y, need


@pulp_3
@pytest.mark.parametrize("cat", ["continuous", "integer", "Real"])
def test_another_category_is_continuous(cat):
    with pytest.warns(UserWarning, match=cat):
        assert least(in_pulp(cat)[0]).value == 9


@pulp_3
def test_a_side_or_a_bound_that_is_nan_is_named():
    model, x, _, need = in_pulp()
    x.upBound = float("nan")
    with pytest.raises(ValueError, match="bound of 'x' is nan"):
        least(model)
    need.changeRHS(float("nan"))
    with pytest.raises(ValueError, match="side of 'need' is nan"):
        least(model)


def test_variables_as_labels_outlive_their_model():
    model, x, y, _ = in_pulp()
    m = da.MassFunction([[7, 5]], [[7, 5]], [1], [y, x])
    assert da.decide(m, da.read_model(model)).value == 4.5 * 5
    assert m.select([x]).upper.item() == 5
    del model, x, y, _
    gc.collect()
    assert [*map(str, pickle.loads(pickle.dumps(m)).labels)] == ["y", "x"]


def test_a_variable_of_another_model_is_not_matched_by_place():
    _model, x, y, _ = in_pulp()
    other = pulp.LpProblem("other")
    m = da.MassFunction([[3, 5]], [[3, 5]], [1], [x, y])
    try:
        assert m.select([other.add_variable("y")]).upper.item() == 5
    except ValueError:
        assert pulp.__version__.startswith("3.")


@pytest.mark.parametrize("value", [1 - 1e-10, 1 - 1e-7, 1 + 1e-7])
@pytest.mark.parametrize("costs", [{"a": 3, "b": 5}, {"b": 5}, {"a": 3}])
def test_a_binary_that_is_fixed_at_a_solvers_one(value, costs):
    model = pyo.ConcreteModel()
    model.a, model.b = (pyo.Var(domain=pyo.Binary) for _ in "ab")
    model.pick = pyo.Constraint(expr=model.a + model.b >= 1)
    model.cost = pyo.Objective(expr=3 * model.a + 5 * model.b)
    model.b.fix(value, skip_validation=True)
    assert least(model, **costs).variables == {"a": 0, "b": 1}


def test_a_fixed_variable_is_a_constant_where_it_must_be():
    model = in_pyomo()
    model.price, model.open = pyo.Var(), pyo.Var(domain=pyo.Binary)
    model.price.fix(1.5)
    model.open.fix(0.5, skip_validation=True)
    model.most = pyo.Constraint(
        expr=(0, model.y / model.price, model.price)
    )
    model.goal.set_value(
        2 * model.x + model.price * model.y + 8 * model.open
    )
    assert least(model).value == 2 * 1.75 + 1.5 * 2.25 + 4
    assert least(model, open=2).value == 2 * 1.75 + 1.5 * 2.25 + 1
    assert model.price.fixed and model.open.fixed


def test_what_a_transformation_leaves_is_ignored():
    model = in_pyomo()
    model.z = pyo.Var(bounds=(0, 3))
    model.a, model.b = (
        Port(initialize={"f": v}) for v in (model.x, model.z)
    )
    model.pipe = Arc(source=model.a, destination=model.b)
    with pytest.raises(ValueError, match="Arc"):
        least(model)
    pyo.TransformationFactory("network.expand_arcs").apply_to(model)
    assert least(model).value == 9
    model.either = Disjunction(expr=[[model.x <= 1], [model.y >= 9]])
    with pytest.raises(ValueError, match="Disjunct"):
        least(model)
    pyo.TransformationFactory("gdp.bigm").apply_to(model)
    assert least(model).value == pytest.approx(2 + 9)


def test_a_decision_shows_what_was_priced():
    """These demands are taken for the costs of `shed`."""
    model = in_pyomo()
    model.shed = pyo.Var(list("abcdef"), bounds=(0, 1))
    d = least(model, **dict.fromkeys("abcdef", 90))
    for each in d, pickle.loads(pickle.dumps(d)):
        assert each.priced == tuple(f"shed[{key}]" for key in "abcdef")
        assert "shed[a] and 5 more" in each._repr_html_()
        assert "2 of 8" in each._repr_html_()


@pytest.mark.parametrize(
    "define",
    [
        lambda m: [m.t == 2 * m.x + 3 * m.y],
        lambda m: [m.t >= 2 * m.x + 3 * m.y],
        lambda m: [m.t == m.part + 3 * m.y, m.part == 2 * m.x, m.t <= 99],
    ],
)
def test_costs_that_count_twice_are_warned_of(define):
    model = in_pyomo()
    model.t, model.part = pyo.Var(), pyo.Var()
    model.rows = pyo.ConstraintList(rule=define(model))
    model.goal.set_value(model.t)
    with pytest.warns(UserWarning, match="costs of x may count twice"):
        least(model)


def test_a_cost_that_a_priced_variable_saves_is_not_warned_of():
    model = in_pyomo()
    model.goal.set_value(model.y)
    with warnings.catch_warnings(action="error"):
        assert least(model).value == 4
