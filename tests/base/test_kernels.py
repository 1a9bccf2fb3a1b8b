"""Compiled code: where it runs, and its cache."""

import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

from processes import python

import dabook as da


def test_a_damaged_cache_is_rebuilt(tmp_path):
    code = (
        "from dabook._base.ties import steady_sum as loop\n"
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
    """`baselines` inlines `distances.box_jaccard`, and is unchanged."""
    for name in "NUMBA_CACHE_DIR", "PYTHONPATH":
        monkeypatch.delenv(name, raising=False)
    env = tmp_path / "env"
    venv.create(env)
    site = sysconfig.get_path("purelib", "venv", {"base": env})
    code = (
        f"assert da.__file__.startswith({site!r})\n"
        "m = M([0, 0, 50, 1], [9, 9, 59, 9], [0.25] * 4)\n"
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
        return text.replace("return 1 / (1 / p", "return -1 / (1 / p")

    assert install_and_run("1", upside_down) == "[0 0 0 1]\n"
    assert list(Path(site).rglob("*_merge_similar*.nbc"))
    assert install_and_run("2", str) == "[0 0 1 0]\n"


def test_a_kernel_compiles_where_no_thread_can_start(tmp_path):
    code = (
        "import _thread\n"
        "from dabook._base.ties import steady_sum as loop\n"
        "def refuse(*_): raise RuntimeError('no new thread')\n"
        "_thread.start_new_thread = refuse\n"
        "print(loop(np.array([0.25])))"
    )
    assert python(code, tmp_path) == "0.25\n"


def test_kernels_can_run_as_plain_python(tmp_path):
    code = (
        "m = M([0, 1, 9], [1, 2, 9], [0.5, 0.25, 0.25])\n"
        "print(da.compress(m, 2).groups)"
    )
    printed = python(code, tmp_path, NUMBA_DISABLE_JIT="1")
    assert printed == "[0 0 1]\n"
