"""Small model files, and fixed-charge models with their optima.

A benchmark uses these too.
"""

import numpy as np
from helpers import vectors

import dabook as da

GOOD = (
    "min\n x_1 + y\nst\n x_1 + x_2 + y + n >= 1\n"
    "gen\n n\nbin\n x_1 x_2\nend"
)


def sure(costs):
    """A belief of one point, from each label's cost."""
    row = [list(costs.values())]
    return da.MassFunction(row, row, [1], list(costs))


def written(tmp_path, text, name="a.lp"):
    data = text if isinstance(text, bytes) else text.encode()
    (tmp_path / name).write_bytes(data)
    return da.read_model(tmp_path / name)


def lp_text(cost, rows, binary):
    """An LP file. Each row is its terms by name, a sense and a side."""

    def terms(row):
        return " ".join(f"{float(a):+.17g} {v}" for v, a in row.items())

    lines = [f"{terms(row)} {sense} {side}" for row, sense, side in rows]
    parts = "min", terms(cost), "st", *lines, "bin", *binary, "end"
    return "\n".join(parts)


def as_file(folder, A, lower, upper):
    """A 0-1 program, read back from a file."""
    names, rows = [f"x{j}" for j in range(A.shape[1])], []
    for entries, *sides in zip(A, lower, upper):
        for sense, side in zip([">=", "<="], sides):
            if np.isfinite(side):
                rows.append((dict(zip(names, entries)), sense, side))
    return written(folder, lp_text(dict.fromkeys(names, 0), rows, names))


class FixedCharge:
    """Open sites, and serve each town's demand from open ones."""

    def __init__(self, rng):
        sites, towns = rng.integers(3, 7, 2)
        self.link = 10.0 ** rng.integers(6, 9)
        self.rent = rng.integers(1, 30, sites) * 10.0 ** rng.integers(1, 4)
        self.rate = rng.integers(1, 10, (sites, towns))
        top = 10 ** rng.integers(2, 7)
        self.demand = rng.integers(1, top, towns) / 100
        self.xs = vectors(sites)[1:]
        rates = np.where(self.xs[:, :, None], self.rate, np.inf)
        self.shipping = rates.min(axis=1) @ self.demand
        self.names = [f"y{i}" for i in range(sites)]

    def text(self):
        cost, rows = dict(zip(self.names, self.rent)), []
        cost |= {f"f{i}_{j}": a for (i, j), a in np.ndenumerate(self.rate)}
        for j, demand in enumerate(self.demand):
            flows = {f"f{i}_{j}": 1 for i in range(len(self.rent))}
            rows.append((flows, "=", demand))
        for i, name in enumerate(self.names):
            flows = {f"f{i}_{j}": 1 for j in range(len(self.demand))}
            rows.append((flows | {name: -self.link}, "<=", 0))
        return lp_text(cost, rows, self.names)

    def is_right(self, rng, folder):
        """Whether two criteria are proven, at the enumerated optimum."""
        model = written(folder, self.text())
        named = rng.integers(1, len(self.rent) + 1)
        rents = np.tile(self.rent, (4, 1))
        rents[:, :named] *= rng.uniform(0.5, 1.5, (4, named))
        ends = rents[:, :named]
        m = da.MassFunction(ends, ends, [0.25] * 4, self.names[:named])
        totals = np.sort(self.xs @ rents.T) + self.shipping[:, None]
        return all(
            d.proven and np.isclose(d.value, least, rtol=1e-9, atol=0)
            for criterion, worst in [("upper", 4), (da.Tail(0.5), 2)]
            for least in [totals[:, -worst:].mean(axis=1).min()]
            for d in [da.decide(m, model, criterion)]
        )
