"""Searches against enumeration, whole and cut short."""

import itertools
import warnings

import networkx as nx
import numpy as np
import pytest
from criteria import (
    COSTS,
    HARD,
    PROBLEMS,
    Case,
    draw_ends,
    offering,
    place,
    unlisted,
    values,
)
from helpers import vectors

import dabook as da
from dabook.algorithms import search
from dabook.examples import town
from dabook.solvers import scip

every_criterion = pytest.mark.parametrize("criterion", HARD)
every_problem = pytest.mark.parametrize("kind", PROBLEMS)
REGRET = "minimax-regret"


def cases(kind, criterion, each=1, seed=0):
    rng = np.random.default_rng([seed, *f"{kind}{criterion}".encode()])
    return (Case(rng, kind, costs, criterion) for costs in COSTS * each)


def decide(case, problem=None, **limits):
    problem = problem or case.problem
    return da.decide(case.m, problem, case.criterion, **limits)


@pytest.fixture
def ticks(monkeypatch):
    """A search's clock that moves a second whenever it is read."""
    clock = itertools.count()
    fake = type("Time", (), {"monotonic": lambda: next(clock)})
    monkeypatch.setattr("dabook._base.clock.time", fake)
    monkeypatch.setattr(search, "_GRACE_SECONDS", np.inf)


@every_criterion
@every_problem
def test_the_bounds_meet_at_the_optimum(kind, criterion):
    for case in cases(kind, criterion, each=3):
        case.check(decide(case), exact=True)
        with unlisted():
            case.check(decide(case), exact=criterion == "overrun")


def long_list(criterion, items, copies):
    """All subsets of some items, under many copies of four boxes."""
    lower = np.random.default_rng(1).integers(-9, 5, (4, items))
    few, xs = da.MassFunction(lower, lower + 1, [0.25] * 4), vectors(items)
    lower = np.tile(lower, (copies, 1))
    m = da.MassFunction(
        lower, lower + 1, np.ones(len(lower)), normalize=True
    )
    own = {"tail": da.Tail(0.3), "overrun": da.Overrun(-25)}
    criterion = own.get(criterion, criterion)
    return (m, da.Choice(xs), criterion), values(few, xs, criterion)


@every_criterion
def test_a_list_too_long_to_score_at_once_is_proven(criterion):
    case, truth = long_list(
        criterion, 12, 128 if criterion == REGRET else 6200
    )
    d = da.decide(*case)
    assert d.proven and d.value == pytest.approx(truth.min())


@every_criterion
def test_a_search_cut_short_encloses_the_optimum(criterion, ticks):
    unproven = 0
    for kind in PROBLEMS:
        for case, limit in zip(
            cases(kind, criterion, each=2, seed=1),
            itertools.cycle([0.5, 3, 10, 20, 40]),
        ):
            with unlisted():
                d = decide(case, time_limit=limit)
            case.check(d, proven=False)
            unproven += not d.proven
    assert unproven >= 5


@every_criterion
def test_a_list_cut_short_has_a_floor(criterion, ticks):
    case, truth = long_list(
        criterion, 10, 128 if criterion == REGRET else 8000
    )
    d = da.decide(*case, time_limit=0.5)
    assert not d.proven and -np.inf < d.floor <= truth.min() + 1e-9
    assert d.value == pytest.approx(truth[place(vectors(10), d.x)])


@every_criterion
def test_a_gap_is_kept_to(criterion):
    for kind in PROBLEMS:
        for case in cases(kind, criterion, seed=2):
            with unlisted():
                case.check(d := decide(case, gap=0.25), proven=False)
            assert d.value - d.floor <= 0.2500001 * abs(d.value)


@every_criterion
def test_solve_alone_gives_a_solution_and_a_floor(criterion):
    proven = []
    for kind in PROBLEMS:
        for case in cases(kind, criterion, seed=3):
            case.check(d := decide(case, offering(case.problem)), False)
            proven.append(d.proven)
    assert any(proven) and not all(proven)


@every_criterion
def test_a_class_that_states_its_constraints_is_proven(criterion):
    for case in cases("assignment", criterion, seed=4):
        case.check(decide(case, offering(case.problem, "as_program")))


def test_no_depth_first_proof_rests_on_the_dual_values(monkeypatch):
    rng, cheapest = np.random.default_rng(0), scip.Relaxation.cheapest

    def unreliable(self, cost):
        z, duals = cheapest(self, cost)
        return z, duals * rng.choice([0, 1, 1, -1, 1.5], len(duals))

    monkeypatch.setattr(scip.Relaxation, "cheapest", unreliable)
    for case in cases("knapsack", "overrun", seed=5):
        with unlisted():
            case.check(decide(case))


@every_criterion
@pytest.mark.parametrize("kind", ["dag", "assignment"])
def test_labels_in_another_order_change_nothing(kind, criterion):
    for case in cases(kind, criterion, seed=6):
        m, size = case.m, case.xs.shape[1]
        if kind == "dag":
            labels = case.problem.trip.net.edges
        else:
            labels = [f"item {j}" for j in range(size)]
            own = offering(case.problem, "as_program")
            own.match_labels = lambda given, _, names=labels: [
                given.index(name) for name in names
            ]
            case.problem = own
        order = np.random.default_rng(0).permutation(size)
        ends = m.lower[:, order], m.upper[:, order]
        case.m = da.MassFunction(*ends, m.mass, [labels[j] for j in order])
        case.xs = case.xs[:, order]
        with unlisted():
            case.check(decide(case))


def test_closed_pairs_do_not_stall_the_tree(ticks):
    for seed in 2, 4, 6:
        rng = np.random.default_rng(seed)
        lower, upper, _ = draw_ends(rng, "mixed scales", (3, 64))
        m = da.MassFunction(lower, upper, np.ones(3), normalize=True)
        d = da.decide(m, da.Assignment(8, 8), da.Tail(0.2), 3000)
        picks = np.array(list(itertools.permutations(range(8))))
        totals = upper[:, picks + 8 * np.arange(8)].sum(axis=2)
        assert d.proven and d.value == totals.max(axis=0).min()


def test_large_gains_and_losses_do_not_stall_the_tree(ticks):
    rng = np.random.default_rng(0)
    upper = rng.normal(0, 1, (50, 20)) * 10.0 ** rng.integers(-3, 4, 20)
    m = da.MassFunction(upper, upper, np.full(50, 0.02))
    three = da.BinaryProgram(np.ones((1, 20)), 3, 3)
    d = da.decide(m, three, da.Tail(0.1), 3000)
    totals = upper[:, list(itertools.combinations(range(20), 3))].sum(2)
    least = np.sort(totals, axis=0)[-5:].mean(axis=0).min()
    assert d.proven and d.value == pytest.approx(least)


def test_a_forbidden_item_does_not_stall_an_overrun(ticks):
    rng = np.random.default_rng(0)
    upper = -rng.uniform(1, 9, (20, 30))
    bag, values = da.Knapsack(rng.integers(1, 9, 30), 30), []
    for upper[:, 1] in 1e3, 1e15:
        m = da.MassFunction(upper, upper, np.full(20, 0.05))
        d = da.decide(m, bag, da.Overrun(-60), 3000)
        assert d.proven
        values.append(d.value)
    assert values[0] == values[1] > 0


def test_a_finished_list_is_proven_whatever_the_gap():
    m, problem = town(side=3)
    assert da.decide(m, problem, da.Tail(0.1), gap=0.01).proven


def test_a_long_chain_of_equal_choices_is_not_enumerated(ticks):
    graph = nx.MultiDiGraph([(j // 2, j // 2 + 1) for j in range(400)])
    upper = np.array(
        [[0.1, 0.1] * 199 + [0, 1], [0.1, 0.1] * 199 + [1, 0]]
    )
    m = da.MassFunction(upper, upper, [0.25, 0.75])
    trip = da.ShortestPath(graph, 0, 200)
    d = da.decide(m, trip, da.Overrun(19.9), 100)
    assert (d.value, d.proven) == (0.25, True)


def test_a_trip_to_its_own_source():
    m, problem = town()
    here = problem.between((0, 0), (0, 0))
    for criterion in da.Tail(0.5), REGRET, da.Overrun(0), da.Overrun(-1):
        d = da.decide(m, here, criterion)
        late = criterion == da.Overrun(-1)
        assert d.proven and d.value == pytest.approx(int(late))


def test_the_whole_tail_is_the_upper_expected_cost():
    m, problem = town()
    tail, upper = (da.decide(m, problem, c) for c in (da.Tail(1), "upper"))
    assert (tail.path, tail.floor) == (upper.path, upper.value)


def test_an_unproven_decision_says_so(ticks):
    d = da.decide(*town(), REGRET, time_limit=1)
    assert "proven=False" in repr(d) and "not proven" in d._repr_html_()


def test_a_search_with_nothing_to_show_gives_up(ticks, monkeypatch):
    monkeypatch.setattr(search, "_GRACE_SECONDS", 3)
    with pytest.raises(da.LimitError, match="no solution was found"):
        da.decide(*town(), REGRET, time_limit=1)


def test_a_solver_that_gives_up_loses_nothing():
    m, problem = town()
    own, calls = offering(problem), itertools.count()

    def solve(cost):
        if next(calls) > 1:
            raise da.LimitError("too hard")
        return problem.solve(cost)

    own.solve = solve
    d = da.decide(m, own, da.Tail(0.1))
    assert d.floor < da.decide(m, problem, da.Tail(0.1)).value <= d.value


def test_the_time_limit_reaches_into_scip(ticks, monkeypatch):
    A = np.random.default_rng(0).integers(100, size=(6, 54))
    hard = da.BinaryProgram(A, A.sum(1) // 2, A.sum(1) // 2)
    own, calls = offering(hard), itertools.count()
    own.solve = lambda cost: hard.solve(cost) if next(calls) else [1] * 54
    m = da.MassFunction(A[:2], A[:2], [0.5, 0.5])
    assert not da.decide(m, own, da.Tail(0.5), time_limit=5).proven
    monkeypatch.setattr(search, "_GRACE_SECONDS", 1)
    with pytest.raises(da.LimitError, match="time_limit=2 seconds"):
        da.decide(m, hard, "upper", time_limit=2)


@pytest.mark.parametrize("progress", [True, False])
def test_progress_goes_to_stderr(progress, capsys, monkeypatch):
    monkeypatch.setattr("dabook._base.clock.QUIET_SECONDS", -1)
    with warnings.catch_warnings(action="error"):
        da.decide(*town(), REGRET, progress=progress)
    out, err = capsys.readouterr()
    assert not out and ("lower bound" in err if progress else not err)


def test_the_time_limit_covers_listing(ticks, monkeypatch):
    """There is no time to check 65,536 loads against 3,000 boxes."""
    monkeypatch.setattr(search, "_GRACE_SECONDS", 0)
    sizes = np.random.default_rng(0).uniform(2, 12, (3000, 16))
    usage = da.MassFunction(sizes, sizes, np.full(3000, 1 / 3000))
    fits = da.Constrained(da.Knapsack(np.ones(16), 16), usage, 70, 0.9)
    m = da.MassFunction(-sizes[:1], -sizes[:1], [1])
    d = da.decide(m, fits, "upper", time_limit=20)
    assert (sizes @ d.x <= 70).mean() >= 0.9


def test_regret_values_a_solution_first(ticks, monkeypatch):
    monkeypatch.setattr(search, "_GRACE_SECONDS", 10)
    lower = np.random.default_rng(0).uniform(1, 6, (5, 400))
    m = da.MassFunction(lower, 2 * lower, [0.2] * 5)
    d = da.decide(m, da.Assignment(20, 20), REGRET, time_limit=1)
    assert d.x.sum() == 20 and d.floor < d.value
