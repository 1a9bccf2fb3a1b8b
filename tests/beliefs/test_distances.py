import numpy as np
import pytest
from helpers import belief, set_jousselme

import dabook as da


def test_jousselme_equals_counting_points():
    rng = np.random.default_rng(0)
    for d in (1, 2, 3) * 10:
        a, b = belief(rng, 4, d, width=6), belief(rng, 3, d, width=6)
        assert da.jousselme(a, b) == pytest.approx(set_jousselme(a, b))
        wide = [
            da.MassFunction(m.lower / 7, (m.upper + 1) / 7, m.mass)
            for m in (a, b)
        ]
        assert da.jousselme(*wide) == pytest.approx(da.jousselme(a, b))


@pytest.mark.parametrize(
    "side, measure", [(99, "count"), (1e-3, "volume"), (1e3, "volume")]
)
def test_ten_thousand_coordinates(side, measure):
    upper = np.full((2, 10_000), side, dtype=float)
    upper[:, 1] = 0  # a point side
    upper[1, 0] = side // 2 if measure == "count" else side / 2
    a, b = (da.MassFunction([0 * u], [u], [1]) for u in upper)
    assert da.jousselme(a, b, measure) == pytest.approx(np.sqrt(0.5))
    assert da.jousselme(a, a, measure) == 0


def test_points_by_volume():
    m = da.MassFunction([0.5, 0.5, 0, 2.5], [0.5, 0.5, 1, 2.5], [0.25] * 4)
    assert da.jaccard(m)[0].tolist() == [1, 1, 0, 0]
