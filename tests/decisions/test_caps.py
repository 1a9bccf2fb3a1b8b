"""Blends and caps on 0-1 problems, against every solution."""

import pickle

import numpy as np
import pytest
from criteria import PROBLEMS, draw_ends, draw_problem, offering, unlisted
from programs import CRITERIA, value_at

import dabook as da


def draw_belief(rng, size, family="decimals"):
    boxes = rng.integers(2, 9)
    lower, upper, unit = draw_ends(rng, family, (boxes, size))
    mass = rng.uniform(0.1, 1, boxes)
    return da.MassFunction(
        lower / float(unit), upper / float(unit), mass, normalize=True
    )


def values_of(m, own, xs):
    if own != "minimax-regret":
        return np.array([value_at(m, own, x) for x in xs])
    corners = np.where(xs[:, None], m.upper, m.lower)
    return (xs @ m.upper.T - (corners @ xs.T).min(axis=2)) @ m.mass


def between(rng, values):
    """A limit that ties with no value, and that some of them keep."""
    levels = np.unique([float(f"{v:.5g}") for v in values])
    at = rng.integers((len(levels) + 1) // 2)
    return np.append(levels, 2 * levels[-1] + 1)[at : at + 2].mean()


def assert_best(d, xs, values):
    (own,) = values[(xs == d.x).all(axis=1)][:1]
    assert d.proven and d.value == pytest.approx(own, 1e-9, 1e-12)
    assert own == pytest.approx(values.min(), 1e-6, 1e-12)


@pytest.mark.parametrize("kind", PROBLEMS)
def test_a_blend_has_the_best_of_all_solutions(kind):
    for seed in range(6):
        rng = np.random.default_rng(seed)
        problem, xs = draw_problem(rng, kind)
        family = ["small", "near ties", "mixed scales"][seed % 3]
        m = draw_belief(rng, xs.shape[1], family)
        criterion, own = CRITERIA[["blend", "heavy blend"][seed % 2]]
        values = values_of(m, own, xs)
        assert_best(da.decide(m, problem, criterion), xs, values)
        with unlisted():
            assert_best(da.decide(m, problem, criterion), xs, values)
        d = da.decide(m, offering(problem), criterion)
        assert d.floor <= values.min() + 1e-9 * abs(values.min())


@pytest.mark.parametrize("goal", ["upper", "blend", "overrun", "regret"])
@pytest.mark.parametrize("kind", PROBLEMS)
def test_a_cap_leaves_the_best_of_the_allowed_solutions(kind, goal):
    for seed in range(4):
        print("seed", seed)
        rng = np.random.default_rng([seed, *goal.encode()])
        problem, xs = draw_problem(rng, kind)
        family = ["decimals", "small", "tiny", "mixed scales"][seed % 4]
        for _ in range(rng.integers(1, 3)):
            usage = draw_belief(rng, xs.shape[1], family)
            criterion, own = CRITERIA[rng.choice(list(CRITERIA))]
            used = values_of(usage, own, xs)
            limit = between(rng, used)
            problem = da.Constrained(
                problem, usage, limit, criterion=criterion
            )
            xs = xs[used <= limit]
        m = draw_belief(rng, xs.shape[1])
        if rng.random() < 0.3:
            limit = (
                m.upper.max(axis=0) @ xs[0] * rng.uniform(1, 1.05) + 0.01
            )
            problem = da.Constrained(problem, m, limit, 0.6)
            xs = xs[values_of(m, limit, xs) <= 0.4]
        budget = np.median(xs @ m.upper.T) + 0.013
        criterion, own = {
            "overrun": (da.Overrun(budget), budget),
            "regret": ("minimax-regret",) * 2,
        }.get(goal) or CRITERIA[goal]
        values = values_of(m, own, xs)
        stored = pickle.loads(pickle.dumps(problem))
        assert_best(da.decide(m, stored, criterion), xs, values)
        with unlisted():
            assert_best(da.decide(m, problem, criterion), xs, values)


@pytest.mark.parametrize("kind", PROBLEMS)
def test_a_cap_that_nothing_keeps_says_what_can_be_had(kind):
    rng = np.random.default_rng(0)
    problem, xs = draw_problem(rng, kind)
    usage, (tail, own) = draw_belief(rng, xs.shape[1]), CRITERIA["tail"]
    least = values_of(usage, own, xs).min()
    for criterion in "upper", tail, da.Overrun(5):
        with (
            unlisted(),
            pytest.raises(ValueError, match="infeasible") as error,
        ):
            capped = da.Constrained(
                problem, usage, least - 1e-4, criterion=tail
            )
            da.decide(usage, capped, criterion)
        said = str(error.value).split("can be had is")[1]
        assert float(said) == pytest.approx(least)


def test_a_cap_holds_at_its_limit_and_follows_labels():
    usage = da.MassFunction(
        [[0.1, 0.2, 5]], [[0.1, 0.2, 5]], [1], list("abc")
    )
    m = da.MassFunction([[-9, -1, -1]], [[-9, -1, -1]], [1], list("cab"))
    for base in (
        da.Knapsack([1] * 3, 3),
        da.LinearProgram([[1, 1, 1]], bounds=(0, 1), integer=True),
    ):
        with unlisted():
            capped = da.Constrained(base, usage, 0.3, criterion="upper")
            assert da.decide(m, capped).chosen == ("a", "b")


@pytest.mark.parametrize(
    "parts, message",
    [
        ({da.Overrun(3): 1}, r"part Overrun\(budget=3"),
        ({"upper": 1, "minimax-regret": 1}, "part 'minimax-regret'"),
        ({"upper": -1}, "weight of 'upper' must be at least 0"),
        ({"upper": np.nan}, "weight of 'upper' is nan"),
        ({"upper": 0}, "above 0"),
        ({"mean": 1}, "unknown criterion 'mean'"),
        (["upper"], "must be a dict"),
    ],
)
def test_bad_blends(parts, message):
    with pytest.raises(ValueError, match=message):
        da.Blend(parts)


@pytest.mark.parametrize(
    "rule, message",
    [
        ({}, "either a confidence or a criterion"),
        ({"confidence": 1, "criterion": "upper"}, "either"),
        ({"confidence": da.Tail(0.1)}, "criterion="),
        ({"criterion": da.Overrun(1)}, "Overrun.* cannot be capped"),
        ({"criterion": "minimax-regret"}, "cannot be capped"),
    ],
)
def test_bad_caps(rule, message):
    with pytest.raises(ValueError, match=message):
        da.Constrained(
            da.Choice([[1]]), da.MassFunction([1], [1], [1]), 1, **rule
        )


def test_blends_nest_and_pickle():
    m = da.MassFunction([1, 2, 3], [4, 6, 14], [0.5, 0.25, 0.25])
    inner = da.Blend({"lower": 2, da.Tail(0.25): 1})
    outer = pickle.loads(pickle.dumps(da.Blend({inner: 0.5, "upper": 1})))
    value = da.decide(m, da.Choice([[1]]), outer).value
    assert value == 0.5 * (2 * 1.75 + 14) + 7
