import itertools
from collections import defaultdict
from fractions import Fraction

import numpy as np
import pytest
from helpers import masses

from dabook import MassFunction as M


@pytest.mark.parametrize("unit", [1, 10, 1000])
@pytest.mark.parametrize("shift", [0, -3, 10**11])
def test_a_sum_equals_adding_fractions(unit, shift):
    rng = np.random.default_rng(unit)
    for _ in range(40):
        terms, d = [], rng.integers(1, 4)
        for n in rng.integers(1, 7, 2):
            lower = shift + rng.integers(4, size=(n, d))
            ends = np.hstack((lower, lower + rng.integers(2, size=(n, d))))
            terms.append((ends, masses(rng, n)))
        pooled = defaultdict(Fraction)
        for (a, p), (b, q) in itertools.product(*(zip(*t) for t in terms)):
            if p * q:
                pooled[tuple(a + b)] += Fraction(p) * Fraction(q)
        a, b = (
            M(*np.hsplit(ends / unit, 2), mass) for ends, mass in terms
        )
        total, boxes = a + b, sorted(pooled)
        ends = np.hstack((total.lower, total.upper))
        assert ends.tolist() == (np.array(boxes) / unit).tolist()
        expected = [float(pooled[box]) for box in boxes]
        assert total.mass == pytest.approx(expected, rel=1e-15, abs=0)
