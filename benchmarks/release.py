"""This checkout beside a release, each in a folder of its own."""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from statistics import median
from subprocess import PIPE, STDOUT
from typing import Any

from .common import table, timed

RELEASE = "c339f55"
ROOT = Path(__file__).parents[1]
WORKER = """
import os, sys, time, numpy as np, dabook as da
from dabook.examples import diamond
from dabook.experiments import online_study, static_study
assert da.__file__.startswith(os.getcwd())
m, problem = diamond()
def streets(n, d):
    lower = np.random.default_rng(0).random((n, d))
    return da.MassFunction(lower, lower + 1, [1 / n] * n, range(d))
hours, days = streets(24, 90_000), streets(1000, 2000)
for line in sys.stdin:
    start = time.perf_counter()
    exec(line)
    print(time.perf_counter() - start, flush=True)
"""
TURNS = 25
CALLS = {
    "Online study, K = 2, 3, 4": (
        "for k in 2, 3, 4: online_study(k, [{turn}], 100, progress=False)"
    ),
    "Static study": "static_study(2, [{turn}], 100, progress=False)",
    "5,000 calls of `compress` on the diamond": (
        "for _ in range(200): da.compress(m, 2, problem)"
    ),
    "Marginals of 24 boxes on 90,000 edges": "hours.marginals()",
    "… of 1,000 boxes on 2,000 edges": "days.marginals()",
}


def launch(
    folder: Path, *command: str, **pipes: Any
) -> subprocess.Popen[str]:
    """Start a command with the folder's own dabook and kernels."""
    env = os.environ | {
        "PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}",
        "PYTHONPATH": str(folder),
        "NUMBA_CACHE_DIR": str(folder / ".kernels"),
    }
    return subprocess.Popen(
        command, cwd=folder, env=env, text=True, stdout=PIPE, **pipes
    )


def check_out(old: Path, new: Path, commit: str = RELEASE) -> None:
    old.mkdir()
    archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
    subprocess.run(["tar", "-x"], input=archive, cwd=old, check=True)
    leave = shutil.ignore_patterns(".*", "_build", "__pycache__")
    shutil.copytree(ROOT, new, ignore=leave)


def build_book(folder: Path) -> None:
    command = "make", "-o", ".venv/.ready", "book"
    with launch(folder, *command, stderr=STDOUT) as make:
        log, _ = make.communicate()
    if make.returncode:
        raise RuntimeError(f"make book failed in {folder}:\n{log}")


def ask(worker: subprocess.Popen[str], line: str) -> float:
    """The seconds that a worker takes to run a line."""
    assert worker.stdin and worker.stdout
    print(line, file=worker.stdin, flush=True)
    return float(worker.stdout.readline())


def by_turns(folders: Sequence[Path], call: str) -> list[float]:
    """Each version's total time. Short turns even out a busy machine."""
    command = sys.executable, "-c", WORKER
    with ExitStack() as stack:
        workers = [
            stack.enter_context(launch(folder, *command, stdin=PIPE))
            for folder in folders
        ]
        _warm_up, *turns = (
            [ask(worker, call.format(turn=turn)) for worker in workers]
            for turn in range(1 + TURNS)
        )
    return [sum(times) for times in zip(*turns)]


def release() -> str:
    with tempfile.TemporaryDirectory() as work:
        both = Path(work, "old").resolve(), Path(work, "new").resolve()
        check_out(*both)
        times = {
            f"`make book`, {which}": [
                timed(build_book, f)[1] for f in both
            ]
            for which in ("first build", "second build")
        }
        times |= {
            name: by_turns(both, call) for name, call in CALLS.items()
        }
    rows = [
        (name, f"{old:.3g} s", f"{new:.3g} s", f"{old / new:.1f}×")
        for name, (old, new) in times.items()
    ]
    return table(("Work", "0.1.0", "Now", "As fast"), rows)


SEARCHER = """
import os, sys, time, pathlib, dabook as da
from benchmarks.common import manhattan, trips
assert da.__file__.startswith(os.getcwd())
graph, m = manhattan(pathlib.Path(sys.argv[1]))
problems = trips(graph, 100)
for line in sys.stdin:
    number, criterion = line.split(maxsplit=1)
    problem = problems[int(number)]
    usual = da.decide(m, problem, "upper").value
    start = time.perf_counter()
    d = da.decide(m, problem, eval(criterion), 60, progress=False)
    assert d.proven
    print(time.perf_counter() - start, flush=True)
"""
CRITERIA = "da.Overrun(1.1 * usual)", "da.Tail(0.125)", "'minimax-regret'"


def searches(data: Path, commit: str = "6980e0b") -> str:
    """The `city` benchmark by turns with a release. Not for the book."""
    rows, command = (
        [],
        (sys.executable, "-c", SEARCHER, str(data.resolve())),
    )
    with tempfile.TemporaryDirectory() as work, ExitStack() as stack:
        both = Path(work, "old").resolve(), Path(work, "new").resolve()
        check_out(*both, commit)
        workers = [
            stack.enter_context(launch(folder, *command, stdin=PIPE))
            for folder in both
        ]
        for criterion in CRITERIA:
            _warm_up, *turns = (
                [ask(worker, f"{k} {criterion}") for worker in workers]
                for k in (0, *range(100))
            )
            old, new = (1e3 * median(times) for times in zip(*turns))
            cells = f"{old:.0f} ms", f"{new:.0f} ms", f"{new / old:.2f}"
            rows.append((f"`{criterion}`", *cells))
    return table(("Criterion", commit, "Now", "Ratio of medians"), rows)
