"""Compiled code: its cache, and Ctrl-C. Each test needs new processes."""

import os
import signal
import subprocess
import sys
import sysconfig
import time
import venv
import zipfile
from pathlib import Path

import pytest

import dabook as da

HEAD = "import numpy as np, dabook as da; M = da.MassFunction\n"


def python(code, folder, **env):
    return subprocess.check_output(
        [sys.executable, "-c", HEAD + code],
        cwd=folder,
        env=os.environ | env,
        timeout=300,
        text=True,
    )


def test_a_damaged_cache_is_rebuilt(tmp_path):
    code = (
        "from dabook._base.rounding import steady_sum as loop\n"
        "print(loop(np.array([0.25])), len(loop.stats.cache_hits))"
    )
    run = [code, tmp_path]
    cache = {"NUMBA_CACHE_DIR": str(tmp_path)}
    assert python(*run, **cache) == "0.25 0\n"
    (file,) = tmp_path.rglob("*.nbc")
    good = file.read_bytes()
    for damaged in b"", good[:900] + bytes(900) + good[1800:]:
        file.write_bytes(damaged)
        assert python(*run, **cache) == "0.25 0\n"
    assert python(*run, **cache) == "0.25 1\n"


def wheel(folder, version, edit):
    """The package under test as a wheel, with `edit` made to its text."""
    path = folder / f"dabook-{version}-py3-none-any.whl"
    info, package = f"dabook-{version}.dist-info", Path(da.__file__).parent
    files = {
        p.relative_to(package.parent).as_posix(): edit(
            p.read_text("utf-8")
        )
        for p in package.rglob("*.py")
    }
    files[f"{info}/METADATA"] = (
        f"Metadata-Version: 2.1\nName: dabook\nVersion: {version}\n"
    )
    files[f"{info}/WHEEL"] = "Wheel-Version: 1.0\nRoot-Is-Purelib: true\n"
    names = [*files, f"{info}/RECORD"]
    files[names[-1]] = "".join(f"{name},,\n" for name in names)
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return path


def test_an_upgrade_runs_no_stale_kernel(tmp_path, monkeypatch):
    """`baselines` inlines `distances._jaccard`, and is unchanged."""
    for name in "NUMBA_CACHE_DIR", "PYTHONPATH":
        monkeypatch.delenv(name, raising=False)
    env = tmp_path / "env"
    venv.create(env)
    site = sysconfig.get_path("purelib", "venv", {"base": env})
    code = (
        f"assert da.__file__.startswith({site!r})\n"
        "m = M([0, 1, 50], [9, 9, 59], [0.5, 0.25, 0.25])\n"
        "print(da.compress(m, 2, method='jaccard').groups)"
    )

    def install_and_run(version, edit):
        pip = [sys.executable, "-m", "pip", "--python", env, "install"]
        file = wheel(tmp_path, version, edit)
        subprocess.run(
            [*pip, "--no-index", "--no-compile", file], check=True
        )
        return python(code, tmp_path, PYTHONPATH=site)

    def upside_down(text):
        return text.replace("return _compare(", "return -_compare(")

    assert install_and_run("1", upside_down) == "[0 1 0]\n"
    assert list(Path(site).rglob("*_greedy_jaccard*.nbc"))
    assert install_and_run("2", str) == "[0 0 1]\n"


LONG = """
import faulthandler, signal
faulthandler.dump_traceback_later(600, exit=True)  # if a signal is lost
signal.signal(signal.SIGINT, signal.default_int_handler)
rng = np.random.default_rng(0)
def boxes(n, d):
    lower = rng.random((n, d))
    return M(lower, lower + 99, np.ones(n), normalize=True)
def program(n):
    w = rng.integers(0, 100, (n // 9, n))
    da.BinaryProgram(w, w.sum(1) // 2, w.sum(1) // 2).solve(np.ones(n))
def exact(n):
    da.compress(boxes(n, 16_000), 3, da.Choice([[1] * 16_000]), "exact")
def greedy(n):
    da.compress(boxes(n, 1), 2, method="jousselme-greedy")
def distance(n):
    da.jousselme(boxes(n, 3), boxes(1, 3))
def search(n):
    da.decide(boxes(2, n * n), da.Assignment(n, n), "minimax-regret")
for call, small, large in [{}]:
    try:
        call(small)  # compile
    except ValueError:
        pass
    try:
        print("started", flush=True)
        while True:
            call(large)
    except KeyboardInterrupt:
        print("stopped", flush=True)
"""


@pytest.mark.skipif(os.name != "posix", reason="sends SIGINT")
def test_ctrl_c_raises_keyboard_interrupt(tmp_path):
    calls = "(program, 9, 54), (exact, 4, 20), (greedy, 4, 2000), "
    calls += "(search, 9, 30), "
    command = HEAD + LONG.format(calls + "(distance, 2, 49_000)")
    with subprocess.Popen(
        [sys.executable, "-c", command], stdout=subprocess.PIPE, text=True
    ) as child:
        try:
            for _ in range(5):
                assert child.stdout.readline() == "started\n"
                time.sleep(0.5)
                child.send_signal(signal.SIGINT)
                assert child.stdout.readline() == "stopped\n"
            assert child.wait() == 0
        finally:
            child.kill()


FIRST_CALL = """
import os, signal, threading
from llvmlite.binding import ExecutionEngine
from numba.core.base import BaseContext
from dabook._base.rounding import steady_sum as loop
signal.signal(signal.SIGINT, signal.default_int_handler)
step, stopped = {0}, threading.Event()
def press(*arguments):
    if not stopped.is_set():
        os.kill(os.getpid(), signal.SIGINT)
        print(stopped.wait(60))  # the step goes on only afterwards
    return step(*arguments)
{0} = press
try:
    loop(np.array([0.25]))
except KeyboardInterrupt:
    stopped.set()
print(loop(np.array([0.25])), len(loop.stats.cache_hits))
"""


@pytest.mark.skipif(os.name != "posix", reason="sends SIGINT")
def test_ctrl_c_in_a_first_call_is_prompt_and_harmless(tmp_path):
    """While numba compiles, sets itself up, and loads from its cache."""
    called_by_llvm = "ExecutionEngine._find_module_ptr"
    for step, cache_hits in [
        (called_by_llvm, 0),
        ("BaseContext.install_registry", 1),
        (called_by_llvm, 1),
    ]:
        code, cache = FIRST_CALL.format(step), str(tmp_path)
        printed = python(code, tmp_path, NUMBA_CACHE_DIR=cache)
        assert printed == f"True\n0.25 {cache_hits}\n"


def test_a_kernel_compiles_where_no_thread_can_start(tmp_path):
    code = (
        "import _thread\n"
        "from dabook._base.rounding import steady_sum as loop\n"
        "def refuse(*_): raise RuntimeError('no new thread')\n"
        "_thread.start_new_thread = refuse\n"
        "print(loop(np.array([0.25])))"
    )
    assert python(code, tmp_path) == "0.25\n"


ENDLESS = """
import signal
from dabook._base.kernels import check_signals, kernel
@kernel
def spin(turns):
    while turns != 0:
        check_signals()
def alarm(*_):
    raise TimeoutError
spin(0)
signal.signal(signal.SIGALRM, alarm)
signal.setitimer(signal.ITIMER_REAL, 0.1)
try:
    spin(1)
except TimeoutError:
    print("stopped")
"""


@pytest.mark.skipif(os.name != "posix", reason="sets an alarm")
def test_an_endless_kernel_passes_on_what_a_handler_raises(tmp_path):
    assert python(ENDLESS, tmp_path) == "stopped\n"
