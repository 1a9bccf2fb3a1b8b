"""No false proof where a model's numbers are hard on SCIP."""

import families
import numpy as np
import pytest
from criteria import COSTS, HARD, Case, unlisted
from files import as_file, written
from helpers import vectors

import dabook as da
from dabook.solvers import proofs


def check_rows(seed, folder):
    """As an object and from a file, with rows of a hard family."""
    rng = np.random.default_rng(seed)
    case = families.program(rng, families.FAMILIES[seed % 5])
    xs = vectors(len(case.profit))
    xs, upper = xs[case.fits(xs)], -rng.integers(1, 100, (4, xs.shape[1]))
    m = da.MassFunction(upper, upper, [0.25] * 4)
    file = as_file(folder, case.A, case.lower, case.upper)
    for problem in case.problem, file:
        if not len(xs):
            with pytest.raises(ValueError, match="infeasible"), unlisted():
                da.decide(m, problem, da.Tail(0.5))
            continue
        with unlisted():
            d = da.decide(m, problem, da.Tail(0.5))
        least = np.sort(xs @ upper.T)[:, -2:].mean(axis=1).min()
        assert d.proven and case.fits(d.x) and d.value == least, seed


def test_rows_of_many_digits(tmp_path, capfd):
    # On the last six, SCIP fails to solve a linear program, or drops
    # entries that decide what is feasible.
    for seed in *range(30), 158, 238, 953, 986, 1003, 1251:
        check_rows(seed, tmp_path)
    assert capfd.readouterr() == ("", "")


def check_file(seed, folder):
    rng, criterion = np.random.default_rng(seed), HARD[seed // 6 % 3]
    kind = ["knapsack", "assignment", "program"][seed // 18 % 3]
    case = Case(rng, kind, COSTS[seed % 6], criterion)
    rows = case.problem.as_program().rows
    A = np.zeros((len(rows), case.xs.shape[1]))
    for entries, row in zip(A, rows):
        entries[row.columns] = row.units
    file = as_file(folder, A, A[:, 0] - np.inf, [row.most for row in rows])
    # A regret on a file is as exact as SCIP's solve for the rival.
    digits = 1e-9 if criterion == "minimax-regret" else 2e-13
    case.check(da.decide(case.m, file, case.criterion), digits=digits)


def test_hard_costs_on_a_file(tmp_path):
    for seed in range(54):
        check_file(seed, tmp_path)


def test_too_many_near_ties_are_not_called_proven(monkeypatch):
    """Five of ten gains and five of ten losses nearly cancel."""
    monkeypatch.setattr(proofs, "_MOST_NEAR_TIES", 5)
    small = np.random.default_rng(0).integers(9, size=(2, 20))
    upper = np.repeat([1e12, -1e12], 10) + small
    m = da.MassFunction(upper, upper, [0.5, 0.5])
    problem = da.BinaryProgram(np.kron(np.eye(2), np.ones(10)), 5, 5)
    with pytest.warns(RuntimeWarning, match="cannot tell it apart"):
        d = da.decide(m, problem, da.Tail(0.5))
    assert not d.proven and d.value == (upper @ d.x).max()
    assert d.floor <= np.sort(small[0].reshape(2, 10))[:, :5].sum()


@pytest.mark.parametrize(
    "cost, row, criterion, value",
    [
        ("1e6 s", "s + 1e-6 a >= 1e-6", da.Overrun(3.5), 0.5),
        ("s", "s >= 1e-7", da.Overrun(3), 0.5),
        ("1e6 s", "s + 1e-7 b >= 1e-7", "upper", 2.5),
        ("1e6 s", "s + 1e-7 a >= 1e-7", "upper", 2.6),
        ("1e4 s", "a + b + s >= 1", da.Tail(0.5), 3),
        ("1e9 s", "a + b + s >= 1", da.Tail(0.5), 3),
        ("1e9 s", "a + b + s >= 1", "upper", 2.5),
        ("1e7 s", "a + b + s >= 1", "minimax-regret", 1),
        ("10000", "a >= 0", "minimax-regret", 1),
        ("s", "s >= 10000", "minimax-regret", 1),
    ],
)
def test_endless_completions(tmp_path, cost, row, criterion, value):
    """The integer n costs nothing, and has no upper bound."""
    rows = f"a + b >= 1\nn - 3 a >= 0\n{row}"
    text = f"min\n{cost}\nst\n{rows}\nbin\na b\ngen\nn\nend"
    ends = [[1, 2], [3, 1]], [[2, 3], [4, 2]]
    m = da.MassFunction(*ends, [0.5, 0.5], ["a", "b"])
    d = da.decide(m, written(tmp_path, text), criterion, 60)
    assert d.proven and d.value == pytest.approx(value)
