"""The theorem of the chapter on look-ahead, with the exact phi."""

import pytest

import dabook as da
from dabook.examples import journey


def test_the_errors_of_the_steps_add_up():
    edges, nothing = journey(edges=8), da.MassFunction([0], [0], [1])
    budget = sum(da.expected_cost(m, "upper")[0] for m in edges)
    total, errors = nothing, 0.0
    for t, edge in enumerate(edges):
        total, rest = total + edge, sum(edges[t + 1 :], nothing)
        phi = [
            rest.plausibility_above(budget - u) for u in total.upper[:, 0]
        ]
        c = da.compress(da.MassFunction(phi, phi, total.mass), 3)
        total, errors = total.merge(c.groups), errors + c.bound
    true = sum(edges).plausibility_above(budget)
    assert errors > 0
    assert total.plausibility_above(budget) == pytest.approx(true + errors)
