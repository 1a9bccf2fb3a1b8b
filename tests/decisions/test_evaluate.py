"""`evaluate`: its values, the forms of a solution, and its refusals."""

import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pulp
import pytest
from compared import KINDS, NAMES, Compared
from criteria import offering, unlisted
from programs import (
    CRITERIA,
    as_problem,
    draw_belief,
    draw_program,
    value_at,
)

import dabook as da
from dabook.examples import diamond, town


@pytest.mark.parametrize("kind", KINDS)
def test_every_vector_is_valued_or_refused(kind):
    rng = np.random.default_rng(len(kind))
    case = Compared(rng, kind, top=30, unit=10)
    rows = rng.permutation(len(case.xs))[:4]
    for name in NAMES:
        criterion, values = case.criterion(name)
        for i in rows:
            value = da.evaluate(
                case.m, case.problem, case.xs[i], criterion
            )
            assert value == pytest.approx(values[i], 1e-12, 1e-12)
    problems = [case.problem]
    if kind in ("choice", "dag", "knapsack", "assignment", "program"):
        problems.append(offering(case.problem))
    for x in case.xs[rows]:
        for y in np.abs(x - np.eye(len(x), dtype=int)):  # its neighbours
            for problem in problems:
                if (at := (case.xs == y).all(axis=1)).any():
                    value = da.evaluate(case.m, problem, y) * case.unit
                    assert value == pytest.approx(case.L[at][0])
                    continue
                with pytest.raises(ValueError, match="is infeasible: "):
                    da.evaluate(case.m, problem, y)


@pytest.mark.parametrize("kind", ["continuous", "integer", "mixed"])
def test_quantities_are_valued_with_their_certain_costs(kind):
    for seed, (criterion, own) in enumerate(CRITERIA.values()):
        rng = np.random.default_rng(seed)
        p = draw_program(rng, kind)
        m, problem = draw_belief(rng, p), as_problem(p)
        value = da.evaluate(
            m, problem, dict(enumerate(p.inside)), criterion
        )
        assert value == pytest.approx(value_at(m, own, p.inside, p.cost))
        named = p.inside[list(m.labels)]
        assert da.evaluate(m, problem, named, criterion) <= value + 1e-7
        d = da.decide(m, problem, criterion)
        for form in d, d.x, d.variables, pickle.loads(pickle.dumps(d)):
            value = da.evaluate(m, problem, form, criterion)
            assert value == pytest.approx(d.value, 1e-7, 1e-7)


def test_every_form_of_a_path_has_the_same_value():
    m, trip = town()
    tail = da.Tail(0.2)
    d = da.decide(m, trip, tail)
    order = np.random.default_rng(0).permutation(len(m.labels))
    turned = [m.labels[j][::-1] for j in order]
    ends = m.lower[:, order], m.upper[:, order]
    other = da.MassFunction(*ends, m.mass, turned)
    bare = da.MassFunction(m.lower, m.upper, m.mass)
    forms = [
        *(da.decide(belief, trip, tail) for belief in (m, other, bare)),
        *(d.path, tuple(d.path), d.chosen, set(d.chosen), iter(d.chosen)),
        dict.fromkeys(d.chosen, 1),
        pd.Series(d.x, np.fromiter(m.labels, object))[::-1],
    ]
    for form in forms:
        form = list(form) if hasattr(form, "__next__") else form
        for belief in m, other, bare:
            value = da.evaluate(belief, trip, form, tail)
            assert value == pytest.approx(d.value)
    for form in d.x, d.x == 1, d.x.tolist(), pd.Series(d.x), d.x + 1e-9:
        assert da.evaluate(m, trip, form, tail) == pytest.approx(d.value)


def test_numbers_are_read_as_what_they_must_be():
    m = da.MassFunction([[1, 10, 100]], [[1, 10, 100]], [1])
    load = da.Knapsack([1, 1, 1], 3)
    for solution, value in (
        ([0, 1, 1], 110),
        ((0, 1, 1), 110),
        ((0, 1), 11),
        ({0, 1, 2}, 111),
        ([0, 2], 101),
        ([], 0),
    ):
        assert da.evaluate(m, load, solution) == value
    trip = da.ShortestPath(nx.DiGraph([(0, 1), (0, 2), (1, 2)]), 0, 2)
    assert da.evaluate(m, trip, [0, 1, 2]) == 101
    assert da.evaluate(m, trip, [0, 1, 0]) == 10
    hop = da.ShortestPath(nx.DiGraph([(0, 1), (0, 2), (1, 2)]), 0, 1)
    assert da.evaluate(m, hop, [0, 1]) == 1


def points(costs, labels=None):
    return da.MassFunction([costs], [costs], [1], labels)


@pytest.mark.parametrize("names", [[1, 2, 3], [3, 1, 2], list("abc")])
@pytest.mark.parametrize("named", [False, True])
def test_a_decision_moves_between_beliefs_with_and_without_labels(
    names, named
):
    weights = pd.Series(1, names) if named else [1, 1, 1]
    load, order = da.Knapsack(weights, 3), [2, 0, 1] if named else range(3)

    def beliefs(costs):
        yield points(costs)
        yield points([costs[j] for j in order], [names[j] for j in order])

    for j, cost in enumerate([1, 10, 100]):
        for past in beliefs(1 - 2 * np.eye(3)[j]):
            d = pickle.loads(pickle.dumps(da.decide(past, load)))
            for future in beliefs([1, 10, 100]):
                assert da.evaluate(future, load, d) == cost


def test_a_decision_without_its_labels_is_read_by_what_it_chose():
    load, x = da.Knapsack([1, 1, 1], 3), np.array([0, 1, 0])
    for chosen, labels, cost in (
        (1, [1, 2, 3], 10),
        (1, [1, 2, 0], 1),
        ("c", list("abc"), 100),
    ):
        d = da.Decision(x, 0.0, (chosen,), None)
        assert da.evaluate(points([1, 10, 100], labels), load, d) == cost
    with pytest.raises(ValueError, match="m needs them"):
        da.evaluate(points([1, 10, 100]), load, d)


def test_a_route_that_an_earlier_release_stored_is_valued():
    m, trip = diamond()
    d = da.Decision(np.array([1, 0, 0]), 1.8, (("s", "t"),), ["s", "t"])
    value = da.evaluate(m.select(m.labels[::-1]), trip, d)
    assert value == pytest.approx(1.8)


def test_the_nodes_0_and_1_are_a_path_in_a_list_and_not_in_an_array():
    m = points([1, 10])
    both_ways = da.ShortestPath(nx.DiGraph([(0, 1), (1, 0)]), 0, 1)
    assert da.evaluate(m, both_ways, [0, 1]) == 1
    twins = da.ShortestPath(nx.MultiDiGraph([(0, 1), (0, 1)]), 0, 1)
    assert da.evaluate(m, twins, np.array([0, 1])) == 10
    assert da.evaluate(m, twins, [0, 1]) == 1


def test_minimax_regret_counts_the_other_solutions():
    m, trip = diamond()  # it may lose 0, 7 and 7
    with unlisted():
        value = da.evaluate(m, trip, ["s", "t"], "minimax-regret")
    assert value == pytest.approx(4.2)


def depot():
    model = pulp.LpProblem()
    opened = model.add_variable("open", cat="Binary")
    own, hired = (model.add_variable(n, 0, 10) for n in ("own", "hired"))
    model += 7 * opened + 3 * hired + 2
    model += own + hired >= 5, "demand"
    model += own <= 4 * opened, "capacity"
    m = da.MassFunction([1, 2], [1, 2], [0.5, 0.5], ["own"])
    return m, da.read_model(model)


def test_a_models_other_variables_are_kept_or_made_cheapest():
    m, model = depot()
    assert da.evaluate(m, model, {"own": 4}) == 6 + 7 + 3 + 2
    assert da.evaluate(m, model, {"own": 4, "hired": 2}) == 6 + 7 + 6 + 2
    assert da.evaluate(m, model, {}) == 15 + 2
    assert da.evaluate(m, model, {"open": 1}) == 7 + 15 + 2
    rounded = {"own": 3.3333333, "hired": 1.6666666, "open": 0.9999999}
    assert da.evaluate(m, model, rounded) == pytest.approx(19)


def three(problem):
    return da.MassFunction(
        [[1, 2, 3]], [[1, 2, 3]], [1], list("abc")
    ), problem


LOAD = da.Knapsack([2, 3, 4], 7)
USAGE = da.MassFunction(*[[[1, 1, 1], [1, 5, 1]]] * 2, [0.75, 0.25])
ROWS = pd.DataFrame([[1, 1, 0]], ["cover"], list("abc"))
FOUR = da.MassFunction([[1] * 4], [[1] * 4], [1])
TWINS = da.ShortestPath(nx.MultiDiGraph([("s", "t")] * 4), "s", "t")


@pytest.mark.parametrize(
    "case, solution, message",
    [
        (three(LOAD), list("abc"), "breaks the capacity of 7"),
        (
            three(da.BinaryProgram(ROWS, 1)),
            ["c"],
            "lower side of row 'cover'",
        ),
        (three(da.Choice(np.eye(3))), ["a", "b"], "none of the solutions"),
        (
            three(da.Constrained(LOAD, USAGE, 4, 0.9)),
            ["b"],
            "within 4 with belief 0.75, below the confidence 0.9",
        ),
        (
            three(da.Constrained(LOAD, USAGE, 4, criterion=da.Tail(0.1))),
            ["b"],
            "usage is 5, over the cap of 4",
        ),
        (
            (FOUR, da.Assignment(["ann", "bo"], ["x", "y"])),
            [("ann", "x"), ("bo", "x")],
            "column 'x' has at most one partner",
        ),
        (diamond(), [("s", "u")], "short of the target at the node 'u'"),
        (diamond(), ["s", "u"], "must go from 's' to 't'"),
        (diamond(), ["s", "v", "t"], "'v' is no node"),
        (town(2), [(0, 0), (1, 1)], "no edge of the graph"),
        ((FOUR, TWINS), [("s", "t")], "parallel edges"),
        (depot(), {"own": 4, "hired": 0}, "lower side of row 'demand'"),
        (depot(), {"own": 5}, "satisfies the row 'capacity'"),
        (depot(), {"open": 0.5}, "'open' is not whole"),
        (depot(), {"hired": 11}, "'hired' is over its upper bound"),
        (depot(), {"owned": 1}, "'owned' is no variable"),
        (three(LOAD), [0, 0.5, 0], "'b' is 0.5, and must be 0 or 1"),
        (three(LOAD), [0, 1], "has 2 entries, but the belief has 3"),
        (three(LOAD), [0, np.nan, 0], "not finite"),
        (three(LOAD), ["a", "z"], "'z', which is no label"),
        (three(LOAD), ["a", "a"], "repeats 'a'"),
        (three(LOAD), "a", "not a str"),
        (three(LOAD), {"a": 1, "b": None}, "amount of 'b' is None"),
        (
            (points([1, 2, 3]), LOAD),
            da.decide(FOUR, da.Choice(np.eye(4))),
            "the decision has 4 coordinates",
        ),
        (
            (points([1, 2, 3]), da.Knapsack(pd.Series(1, [1, 2, 3]), 3)),
            {1},
            "1 is a position, and also",
        ),
        (three(LOAD), np.eye(3), "one dimension"),
        (
            (FOUR, da.Choice(np.eye(4))),
            (3, 2, 1, 0),
            "a vector or the chosen",
        ),
    ],
)
def test_a_bad_solution_is_refused_with_its_fault(case, solution, message):
    with pytest.raises(ValueError, match=message):
        da.evaluate(*case, solution)


@pytest.mark.parametrize("kind", [nx.MultiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize(
    "criterion", ["lower", da.Tail(0.3), da.Overrun(14), "minimax-regret"]
)
def test_a_path_takes_the_best_of_parallel_edges(kind, criterion):
    rng = np.random.default_rng(0)
    graph = kind([(0, 1), (1, 2), (2, 3), (0, 2)] * 2 + [(1, 3)])
    trip = da.ShortestPath(graph, 0, 3)
    xs = trip.list_solutions()
    for _ in range(5):
        lower = rng.uniform(0, 9, (4, 9))
        m = da.MassFunction(lower, lower + rng.random((4, 9)), [0.25] * 4)
        d = da.decide(m, trip, criterion)
        assert da.evaluate(m, trip, d.path, criterion) == pytest.approx(
            d.value
        )
        long = [
            da.evaluate(m, trip, x, criterion)
            for x in xs
            if trip.trip.nodes(x.astype(int)) == [0, 1, 2, 3]
        ]
        assert da.evaluate(
            m, trip, [0, 1, 2, 3], criterion
        ) == pytest.approx(min(long))
