"""Whole costs: `outcomes`, limits on the total, and partial plans."""

import contextlib
import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pulp
import pytest
import stages
from compared import KINDS, NAMES, Compared
from criteria import offering, unlisted

import dabook as da
from dabook.examples import diamond

strict = pytest.mark.filterwarnings("error::UserWarning")
TAIL = da.Tail(0.25)


def depots(constant=0.0):
    """Ten tonnes: from a at 1 or 9 each, or from b at 4; rents 5 and 8."""
    model = pulp.LpProblem("depots")
    roads = [("a", "t"), ("b", "t")]
    is_open = model.add_variable_dicts("open", "ab", cat="Binary")
    ship = model.add_variable_dicts("ship", roads, lowBound=0)
    model += constant + 5 * is_open["a"] + 8 * is_open["b"]
    for road in roads:
        model += ship[road] <= 10 * is_open[road[0]], f"room_{road[0]}"
    model += pulp.lpSum(ship.values()) == 10, "need"
    rates = [[1, 4], [9, 4]]
    return da.MassFunction(rates, rates, [0.75, 0.25], roads), model


@pytest.mark.parametrize("kind", KINDS)
def test_outcomes_are_the_totals_in_each_box(kind):
    case = Compared(np.random.default_rng(len(kind)), kind, 30, unit=10)
    for x, totals, least in list(zip(case.xs, case.totals, case.L))[:5]:
        cost = case.unit * da.outcomes(case.m, case.problem, x)
        assert cost.upper[:, 0] == pytest.approx(totals)
        assert da.expected_cost(cost) == pytest.approx(least)
        assert np.array_equal(cost.mass, case.mass)


@pytest.mark.parametrize("integers", ["", "first recourse"])
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_two_stages_against_every_corner_and_the_extensive_form(integers):
    rng, compared = np.random.default_rng(35), 0
    for _ in range(12):
        case = stages.draw(rng, integers)
        m, problem, unit, scale = case.posed(rng)
        mean = stages.CRITERIA[0][1]
        if not np.isfinite(case.optimum(mean)):
            continue
        d, bounds = da.decide(m, problem, "upper"), case.bounds.copy()
        cost = da.outcomes(m, problem, d).upper[:, 0] / scale
        bounds[:, : case.n] = d.x * unit
        for box in np.flatnonzero(m.mass):
            own = stages.least(
                *case.at(case.lower[box]), bounds, case.whole
            )
            assert cost[box] == pytest.approx(own, 1e-5, 1e-5)
        case.bounds[:, 0] = 1
        fixed, best = {"v0": 1 / unit[0]}, case.optimum(mean)
        if best == np.inf:
            with pytest.raises(
                ValueError, match="fixed values|infeasible"
            ):
                da.decide(m, problem, "upper", fixed=fixed)
            continue
        d = da.decide(m, problem, "upper", fixed=fixed)
        assert d.value / scale == pytest.approx(best, 1e-5, 1e-5)
        compared += 1
    assert compared >= 5


def test_a_box_without_mass_or_recourse_keeps_its_place():
    rows = pd.DataFrame({"x": [0, -1], "y": [1, 1]}, ["need", "room"])
    program = da.LinearProgram(rows, [0, None], [None, 0], cost=[1, 2])
    problem = da.TwoStage(program, ["x"])
    m = da.MassFunction(
        [1, 9, 2, 2], [2, 9, 3, 2], [0.5, 0, 0.5, 0], ["need"]
    )
    with pytest.warns(
        UserWarning, match="no recourse in box 1, of no mass"
    ):
        cost = da.outcomes(m, problem, {"x": 3})
    assert cost.lower[:, 0].tolist() == [5, 5, 7, 7]
    assert cost.upper[:, 0].tolist() == [7, 9, 9, 7]
    with pytest.raises(ValueError, match="in box 2, no recourse"):
        da.outcomes(m, problem, {"x": 2})
    with pytest.raises(ValueError, match="no feasible solution has the"):
        da.decide(m, problem, "upper", fixed={"x": 2})


def test_the_labels_of_a_sheet_serve_in_two_stages():
    m, model = depots()
    problem = da.TwoStage(model, ["open"])
    cost = da.outcomes(m, problem, {"open_a", "open_b"})
    assert cost.upper[:, 0].tolist() == [23, 53]
    model += pulp.lpSum(model.variables()) >= 0, "also_(a,t)"
    with pytest.raises(ValueError, match="fits the right-hand side"):
        da.decide(m, da.TwoStage(model, ["open"]))


@pytest.mark.parametrize("joint", [True, False])
def test_a_route_keeps_its_own_parallel_edge(joint):
    graph = nx.MultiDiGraph([(0, 1), (0, 1), (1, 2)])
    times = [[1, 6, 1], [9, 6, 1]]
    m = da.MassFunction(times, times, [0.75, 0.25], graph.edges)
    problem = da.ShortestPath(graph, 0, 2)
    turned = m.select(m.labels[::-1])
    found = da.route(problem, turned if joint else turned.marginals(), 7)
    for r in found, pickle.loads(pickle.dumps(found)):
        assert da.evaluate(m, problem, r, "upper") == 7
        assert da.outcomes(m, problem, r).upper.tolist() == [[7], [7]]
    bare = da.Route(found.x, found.path, 0, 0, 0)  # as a release stored it
    assert da.evaluate(m, problem, bare, "upper") == 4


@strict
@pytest.mark.parametrize("constant", [0, 0.1, -1e6 - 0.1])
def test_a_limit_on_the_total_counts_every_certain_cost(constant):
    """With both open and s from a, the boxes cost 53 - 3s and 53 + 5s."""
    m, model = depots(constant)
    problem = da.read_model(model)
    both = {"open_a": 1, "open_b": 1}
    for rule in {"criterion": TAIL}, {"confidence": 0.9}:
        capped = da.Constrained(
            problem, m, 73 + constant, total=True, **rule
        )
        for own in capped, pickle.loads(pickle.dumps(capped)):
            d = da.decide(m, own, "upper", fixed=both)
            assert d.x == pytest.approx([4, 6])
            assert da.decide(
                m, own, "upper"
            ).value - constant == pytest.approx(48)
        with pytest.raises(ValueError, match=f"{73 + constant:.10g}"):
            da.evaluate(m, capped, both | dict.fromkeys(m.labels, 5))
        exact = da.Constrained(
            problem, m, 48 + constant, total=True, **rule
        )
        assert da.decide(m, exact, "upper").x == pytest.approx([0, 10])
    twice = da.Blend({TAIL: 2})
    tight = da.Constrained(
        problem, m, 2 * (47 + constant), criterion=twice, total=True
    )
    with pytest.raises(
        ValueError, match=f"had is {96 + 2 * constant:.10g}"
    ):
        da.decide(m, tight)


@strict
def test_a_limit_that_leaves_out_certain_costs_says_so():
    m, model = depots()
    problem = da.read_model(model)
    for rule in {"criterion": TAIL}, {"confidence": 0.9}:
        capped = da.Constrained(problem, m, 90, **rule)
        nested = da.Constrained(capped, 2 * m, 999, 1)
        for own in capped, nested:
            with pytest.warns(UserWarning, match="total=True") as seen:
                d = da.decide(m, own, "upper")
            assert d.value == 35 and seen[0].filename == __file__
        meant = da.Constrained(problem, m, 90, total=False, **rule)
        assert da.decide(m, meant, "upper").value == 35
        assert da.decide(2 * m, capped, "upper").value == 65
    m, trip = diamond()
    for total in None, True:  # it has no certain cost
        capped = da.Constrained(trip, m, 7, 1, total=total)
        assert da.decide(m, capped).path == ["s", "t"]
    with pytest.raises(ValueError, match="total must be True or False"):
        da.Constrained(trip, m, 7, 1, total="no")


@strict
def test_a_usage_may_be_labelled_by_variables_beside_named_costs():
    m, model = depots()
    is_open = [v for v in model.variables() if v.name.startswith("open")]
    staff = da.MassFunction([[3, 1]], [[3, 1]], [1], is_open)
    problem = da.Constrained(da.read_model(model), staff, 2, 1)
    assert da.decide(m, problem).value == 48


def test_a_program_adds_its_costs_to_a_usage_that_goes_by_position():
    m = depots()[0]
    ten = da.LinearProgram([[1, 1]], 10, 10, cost=[1, 2])
    capped = da.Constrained(
        ten, m.select(m.labels[::-1]), 80, 1, total=True
    )
    assert da.decide(m, capped, "upper").x == pytest.approx([5, 5])


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("listed", [True, False])
def test_the_best_completion_is_the_best_that_agrees(kind, listed):
    rng = np.random.default_rng([len(kind), listed])
    for name in NAMES:
        case = Compared(rng, kind, top=9)
        criterion, values = case.criterion(name)
        at = rng.permutation(case.xs.shape[1])[:2]
        fixed = dict(zip(at.tolist(), rng.integers(2, size=2)))
        agree = (case.xs[:, at] == list(fixed.values())).all(axis=1)
        plain = listed or kind == "choice"  # which has only its list
        with contextlib.nullcontext() if plain else unlisted():
            if not agree.any():
                with pytest.raises(
                    ValueError, match="fixed values|breaks"
                ):
                    da.decide(case.m, case.problem, criterion, fixed=fixed)
                continue
            d = da.decide(case.m, case.problem, criterion, fixed=fixed)
        assert agree[i := case.places([d])[0]] and d.proven
        assert d.value == pytest.approx(values[i], abs=1e-7)
        assert d.value == pytest.approx(values[agree].min(), abs=1e-7)


def test_a_refusal_names_the_way_to_complete_a_plan():
    m, model = depots()
    problem = da.read_model(model)
    for plan in {"open_b": 1}, ["open_b"], pd.Series({"open_b": 1}):
        for call in da.evaluate, da.outcomes:
            with pytest.raises(ValueError, match=r"'need'.* fixed=\.\.\."):
                call(m, problem, plan)
        assert da.decide(m, problem, fixed=plan).value == 43  # a opens too
    (closed,) = (v for v in model.variables() if v.name == "open_a")
    assert da.decide(m, problem, fixed={closed: 0}).value == 48
    with pytest.raises(ValueError, match="row 'need', by 4$"):
        da.evaluate(m, problem, [3, 3])


@pytest.mark.parametrize(
    "fixed, error",
    [
        ({"open_a": 0, "open_b": 0}, "has the fixed values: .*'need'"),
        ({"open_a": 0.5}, "'open_a' is not whole"),
        ({"open_a": 2}, "over its upper bound"),
        ({"open_a": 0, ("a", "t"): 1}, "row 'room_a'"),
        ({"open_c": 1}, "'open_c' is no variable"),
        ("open_a", "fixed must be a dict"),
    ],
)
def test_bad_fixed_values_are_refused(fixed, error):
    m, model = depots()
    with pytest.raises(ValueError, match=error):
        da.decide(m, da.read_model(model), fixed=fixed)


def test_a_partial_path():
    m, trip = diamond()
    with pytest.raises(ValueError, match="must be 0 or 1"):
        da.decide(m, trip, fixed={("s", "t"): 2})
    with pytest.raises(ValueError, match="^no feasible solution has the"):
        da.decide(m, trip, fixed=[("s", "t"), ("s", "u")])
    with pytest.raises(ValueError, match="needs an as_program"):
        da.decide(m, offering(trip), fixed=[("s", "t")])
