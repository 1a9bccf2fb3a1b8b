"""This checkout beside release 0.1.0, each in a folder of its own."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

from .common import table, timed

RELEASE = "c339f55"
ROOT = Path(__file__).parents[1]
SET_UP = """
import os, timeit, dabook as da
from dabook.examples import diamond
from dabook.experiments import online_study, static_study
assert da.__file__.startswith(os.getcwd())
m, problem = diamond()
"""
CALLS = {
    "Online study, K = 2, 3, 4": (
        "[online_study(k, [0], 200, progress=False) for k in (2, 3, 4)]"
    ),
    "Static study": "static_study(2, [0], progress=False)",
    "1,000 calls of `compress` on the diamond": (
        "[da.compress(m, 2, problem) for _ in range(1000)]"
    ),
}


def run(folder: Path, *command: str) -> str:
    """What a command prints, with the folder's own dabook."""
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    env = os.environ | {"PYTHONPATH": str(folder), "PATH": path}
    env["NUMBA_CACHE_DIR"] = str(folder / ".kernels")
    done = subprocess.run(
        command, cwd=folder, env=env, text=True, capture_output=True
    )
    if done.returncode:
        raise RuntimeError(f"{command} failed in {folder}:\n{done.stderr}")
    return done.stdout


def check_out(old: Path, new: Path) -> None:
    old.mkdir()
    archive = subprocess.check_output(
        ["git", "archive", RELEASE], cwd=ROOT
    )
    subprocess.run(["tar", "-x"], input=archive, cwd=old, check=True)
    leave = shutil.ignore_patterns(".*", "_build", "__pycache__")
    shutil.copytree(ROOT, new, ignore=leave)


def book_seconds(folder: Path) -> float:
    return timed(run, folder, "make", "-o", ".venv/.ready", "book")[1]


def call_seconds(folder: Path, call: str) -> float:
    timing = f"print(min(timeit.Timer(lambda: {call}).repeat(3, 1)))"
    return float(run(folder, sys.executable, "-c", SET_UP + timing))


def release() -> str:
    with tempfile.TemporaryDirectory() as work:
        both = Path(work, "old").resolve(), Path(work, "new").resolve()
        check_out(*both)
        runs = {
            f"`make book`, {which}": [[book_seconds(f) for f in both]]
            for which in ("first build", "second build")
        }
        for name, call in CALLS.items():
            runs[name] = [
                [call_seconds(f, call) for f in both] for _ in range(11)
            ]
    rows = [
        (
            name,
            *(f"{median(times):.3g} s" for times in zip(*pairs)),
            f"{median(old / new for old, new in pairs):.2f}×",
        )
        for name, pairs in runs.items()
    ]
    return table(("Work", "0.1.0", "Now", "As fast"), rows)
