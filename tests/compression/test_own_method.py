"""A researcher's own function chooses the groups."""

import pickle
from functools import partial

import numpy as np
import pandas as pd
import pytest

import dabook as da
from dabook.examples import town
from dabook.experiments import online_study, static_study

M, TRIP = town(side=4, boxes=9)
SMALL = {"seeds": [0], "instances": 60, "progress": False}


def in_turn(m, k, problem):
    return np.arange(len(m)) % k


def heaviest(m, k, problem):
    """The paper's "largest-mass", written out again."""
    return (-m.mass).argsort(kind="stable").argsort().clip(max=k - 1)


@pytest.mark.parametrize(
    "criterion", ["lower", da.Tail(0.3), da.Overrun(30), "minimax-regret"]
)
def test_the_loss_of_its_groups_is_measured(criterion):
    c = da.compress(M, 3, TRIP, in_turn, criterion)
    rule = "hull" if criterion == "minimax-regret" else "join"
    assert c.belief == M.merge(np.arange(9) % 3, rule)
    both = M, c.belief, TRIP, criterion
    assert c.regret == pytest.approx(da.regret(*both))
    assert c.bound == pytest.approx(da.one_point_bound(*both))
    assert pickle.loads(pickle.dumps(c)).method == "in_turn"
    assert c.floor is None


@pytest.mark.parametrize("rule", [None, "mean", "fitted"])
@pytest.mark.parametrize("problem", [None, TRIP, [TRIP, TRIP]])
def test_it_serves_wherever_a_baseline_does(problem, rule):
    own, known = (
        da.compress(M, 3, problem, method, da.Tail(0.3), rule=rule)
        for method in (heaviest, "largest-mass")
    )
    assert own.belief == known.belief and own.bounds == known.bounds


def test_it_is_given_what_the_caller_gave():
    m, seen = (
        da.MassFunction([1, 9, 2, 3], [1, 9, 2, 3], [0.5, 0, 0.25, 0.25]),
        [],
    )

    def method(*arguments):
        seen.append(arguments)
        return [7, 99, -1, 7]  # a box of no mass opens no group

    c = da.compress(m, 2, iter([one := da.Choice([[1]])]), method)
    assert seen == [(m, 2, [one])] and c.groups.tolist() == [1, 0, 0, 1]
    assert c.belief.upper.ravel().tolist() == [2, 3]


@pytest.mark.parametrize("kind", [list, np.int8, np.uint64, pd.Series])
def test_groups_may_be_fewer_and_are_left_as_they_were(kind):
    groups = kind([5, 5, 5, 0, 0, 0, 5, 0, 5])
    c = da.compress(M, 4, TRIP, lambda *_: groups)
    assert c.belief == M.merge(groups) and len(c.belief) == 2
    groups[0] = 1
    assert c.groups[0] == c.groups[1] == 1


def test_a_tolerance_finds_its_fewest_boxes():
    c = da.compress(M, None, None, in_turn, "upper", tolerance=0)
    assert len(c.belief) == 9 and c.bound == 0


@pytest.mark.parametrize(
    "groups, message",
    [
        ([0, 1], r"9 integers.* shape \(2,\)"),
        (np.zeros((9, 1), int), r"shape \(9, 1\)"),
        (np.full(9, 0.5), "not float64"),
        (["a"] * 9, "not <U1"),
        (None, "not object"),
        (range(9), "number 9, more than k=3"),
    ],
)
def test_bad_groups_are_refused(groups, message):
    def broken(m, k, problem):
        return groups

    with pytest.raises(ValueError, match=f"from broken .*{message}"):
        da.compress(M, 3, TRIP, broken)


def test_its_own_error_is_not_hidden():
    with pytest.raises(ZeroDivisionError):
        da.compress(M, 3, TRIP, lambda m, k, problem: k / 0)


def test_the_static_study_pairs_it_with_the_papers_methods():
    methods = ["largest-mass", heaviest, "oracle"]
    rows = static_study(methods=methods, **SMALL)
    loss = rows.pivot(index="instance", columns="method", values="regret")
    assert loss["heaviest"].equals(loss["largest-mass"])
    assert loss["heaviest"].sum() > loss["oracle"].sum()
    usual = static_study(**SMALL).query("method == 'oracle'")
    assert loss["oracle"].tolist() == usual.regret.tolist()


def test_functions_of_one_name_keep_their_own_rows():
    methods = [lambda *a: in_turn(*a), lambda *a: heaviest(*a)]
    methods += [partial(heaviest), "bound"]
    rows = static_study(methods=methods, n_jobs=2, **SMALL)
    names = ["<lambda> 0", "<lambda> 1", "heaviest", "bound"]
    assert rows.method.tolist() == names * 60


@pytest.mark.parametrize(
    "study, methods, message",
    [
        (static_study, in_turn, "methods must be a list"),
        (static_study, "bound", "methods must be a list"),
        (static_study, [3], "unknown method 3"),
        (online_study, [in_turn], "unknown method <function in_turn"),
    ],
)
def test_methods_that_a_study_cannot_run(study, methods, message):
    with pytest.raises(ValueError, match=message):
        study(methods=methods, **SMALL)
