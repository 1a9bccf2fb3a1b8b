"""Speed and memory on generated input."""

import os
import subprocess
import sys
import tempfile
import tracemalloc
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

import dabook as da
from dabook.examples import journey
from dabook.experiments import online_study, static_study

from .common import apart, peak_gigabytes, seconds, table, timed

HEADER = "Measure", "Result"


def scalar_belief(n: int) -> da.MassFunction:
    rng = np.random.default_rng(0)
    lower = rng.lognormal(size=n)
    return da.MassFunction(lower, lower + 1, rng.random(n), normalize=True)


def python(code: str, **env: str) -> str:
    """What a new interpreter prints."""
    command = [sys.executable, "-c", code]
    return subprocess.check_output(
        command, env=os.environ | env, text=True
    )


def peak_of_compressing(n: int) -> float:
    da.compress(scalar_belief(n), 16)
    return peak_gigabytes()


def scalar() -> str:
    import ckwrap

    m = scalar_belief(10**6)
    a, mass = m.lower[:, 0].copy(), m.mass.copy()
    base = seconds(9, da.compress, m, 16)
    sort, many = (
        seconds(9, np.argsort, a),
        seconds(9, da.compress, m, 1024),
    )
    means = seconds(3, ckwrap.ckmeans, a, 16, weights=mass)
    large = seconds(5, da.compress, scalar_belief(10**7), 16)
    rows = [
        ("N = 10⁶, K = 16", f"{base:.3f} s"),
        ("… over `numpy.argsort`", f"{base / sort:.1f}×"),
        (
            "Weighted `ckwrap.ckmeans`, over the first row",
            f"{means / base:.1f}×",
        ),
        ("K = 1024, over the first row", f"{many / base:.1f}×"),
        ("N = 10⁷, over the first row", f"{large / base:.1f}×"),
        (
            "N = 10⁷, peak memory of the process",
            f"{apart(600, peak_of_compressing, 10**7):.2f} GB",
        ),
    ]
    return table(HEADER, rows)


def vector() -> str:
    rng, rows = np.random.default_rng(0), []
    lower = rng.lognormal(size=(1000, 10_000))
    m = da.MassFunction(lower, lower + 1, np.full(1000, 1e-3))
    problem = da.Choice([rng.permutation(10_000) % 2 for _ in range(50)])
    for method in "bound", "local", "rivals":
        took = seconds(1, da.compress, m, 8, problem, method)
        tracemalloc.start()
        c = da.compress(m, 8, problem, method)
        peak = tracemalloc.get_traced_memory()[1] / (2 * lower.nbytes)
        tracemalloc.stop()
        rows.append(
            (f"`{method}`", f"{took:.2f} s", c.solves, f"{peak:.1f}×")
        )
    return table(
        ("Method", "Time", "Solves", "Extra memory over input"), rows
    )


def studies() -> str:
    def both(instances: int) -> None:
        static_study(2, range(5), instances, 2, progress=False)
        for k in 2, 3, 4:
            online_study(k, range(5), instances, 2, progress=False)

    both(10)
    took = timed(both, 500)[1]
    return table(HEADER, [("Tables 2 and 3", f"{took:.0f} s")])


def overrun() -> str:
    import pba

    edges = journey(200, 8)
    budget = sum(da.expected_cost(m, "upper")[0] for m in edges)
    low, high = da.overrun(edges, budget)
    took = seconds(5, da.overrun, edges, budget)

    def with_pba() -> tuple[float, float]:
        levels, total = (np.arange(200) + 0.5) / 200, None
        for m in edges:
            sides = []
            for ends in m.lower[:, 0], m.upper[:, 0]:
                order = ends.argsort()
                sides.append(
                    ends[order][
                        m.mass[order].cumsum().searchsorted(levels)
                    ]
                )
            box = pba.Pbox(*sides)
            total = box if total is None else total.add(box, method="i")
        assert total is not None
        within = total.get_probability(budget)
        return 1 - within.right, 1 - within.left

    with warnings.catch_warnings(action="ignore"):
        (_, theirs), slow = timed(with_pba)
    rows = [
        ("`overrun`", f"{took:.2f} s", f"{low:.4f} to {high:.4f}"),
        (
            "`pba`, 200 steps",
            f"{slow:.1f} s ({slow / took:.0f}×)",
            f"{theirs:.3f}",
        ),
    ]
    return table(("Tool", "Time", "Plausibility"), rows)


def against_pandas(path: Path, **dialect: str) -> tuple[str, str]:
    """Our time to read a file, and its ratio to pandas'."""
    runs = [
        [timed(da.read_csv, path)[1], timed(parse, path, dialect)[1]]
        for _ in range(15)
    ]
    ours, plain = np.median(runs, axis=0)
    return f"{ours:.2f} s", f"{ours / plain:.1f}×"


def parse(path: Path, dialect: dict[str, str]) -> None:
    with warnings.catch_warnings(action="ignore"):  # of mixed types
        pd.read_csv(path, **dialect)


def files() -> str:
    rng, rows = np.random.default_rng(0), []
    lower, mass = rng.lognormal(size=(100, 10_000)), np.full(100, 0.01)
    items = [f"item {j}" for j in range(10_000)]
    edges = [(j // 4, j // 4 + 1 + j % 4) for j in range(10_000)]
    beliefs = {
        "Scalar": scalar_belief(10**6),
        "Items": da.MassFunction(lower, lower + 1, mass, items),
        "Edges": da.MassFunction(lower, lower + 1, mass, edges),
    }
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "belief.csv")
        for name, m in beliefs.items():
            da.write_csv(m, path)
            assert da.read_csv(path) == m
            rows.append((name, *against_pandas(path)))
        m, frame = beliefs["Items"], da.to_frame(beliefs["Items"])
        da.write_csv(m, zipped := path.with_suffix(".csv.gz"))
        rows.append(("Items, gzipped", *against_pandas(zipped)))
        french = {"sep": ";", "decimal": ","}
        frame.to_csv(path, index=False, **french)
        assert da.read_csv(path) == m
        rows.append(("Decimal commas", *against_pandas(path, **french)))
        notes = np.where(frame.index % 100, "", "Rain, wind\nand fog")
        frame.assign(note=notes).to_csv(path, index=False)
        assert da.read_csv(path) == m
        rows.append(("Notes on two lines", *against_pandas(path)))
        da.write_csv(beliefs["Scalar"], path)
        with path.open("a") as file:
            file.write('1000000,0,"1,234.5",0\n')
        assert da.read_csv(path).upper[-1, 0] == 1234.5
        rows.append(("One thousands separator", *against_pandas(path)))
        for end in "lower", "upper":
            frame[end] = (1000 * frame[end]).map("{:,.2f}".format)
        frame.to_csv(path, index=False)
        assert abs(da.read_csv(path).lower - 1000 * lower).max() < 0.0051
        rows.append(("Separators throughout", *against_pandas(path)))
    return table(("File", "Time", "Over `pandas.read_csv`"), rows)


def start() -> str:
    code = (
        "import dabook as da; from dabook.examples import *;"
        "m, problem = town(seed=3); da.compress({})"
    )
    calls = {
        "Scalar `compress`": "sum(journey()), 4",
        "`compress` on a town": "m, 2, problem",
    }
    rows = []
    for name, call in calls.items():
        with tempfile.TemporaryDirectory() as cache:
            runs = [
                timed(python, code.format(call), NUMBA_CACHE_DIR=cache)[1]
                for _ in range(2)
            ]
        rows.append((name, *(f"{took:.1f} s" for took in runs)))
    return table(("First result", "First run ever", "Later runs"), rows)
