"""Run chapters side by side, and cache their outputs for the book.

Starting Jupyter and importing the libraries takes longer than most
chapters do. So each chapter runs in a fork of one process that has
imported them, and in an empty folder. `make test-alone` runs them in
Jupyter itself.

    python tools/run_chapters.py [notebook ...]
"""

import multiprocessing
import os
import re
import sys
import tempfile
import time
import traceback
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import nbformat
from execnb.shell import CaptureShell
from jupyter_cache import get_cache
from jupyter_cache.base import CacheBundleIn

# The chapters fill the cores already, and a bar would land on a page.
ENVIRONMENT = {
    "LOKY_MAX_CPU_COUNT": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "TQDM_DISABLE": "1",
}


def run(path: str) -> tuple[Any, str, float]:
    """The notebook with its outputs, any error, and the seconds taken."""
    start, error = time.monotonic(), ""
    notebook = nbformat.read(path, as_version=4)
    folder = tempfile.TemporaryDirectory()
    os.chdir(folder.name)  # a chapter reads no file of the repository
    shell = CaptureShell(mpl_format="png", timeout=600)
    for cell in notebook.cells:
        if cell.cell_type == "code":
            # A last `;` should hide the result, and not what is printed.
            source = re.sub(r";\s*\Z", "\npass", cell.source)
            cell.outputs = nbformat.from_dict(list(shell.run(source)))
            if shell.exc is not None:
                lines = traceback.format_exception(shell.exc)
                error = f"{cell.source}\n\n{''.join(lines)}"
                break
    folder.cleanup()
    return (
        nbformat.v4.rwbase.rejoin_lines(notebook),
        error,
        time.monotonic() - start,
    )


def main(paths: list[str]) -> int:
    os.environ.update(ENVIRONMENT)
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["tools.preload"])
    cache, failed = get_cache("_build/.jupyter_cache"), 0
    with ProcessPoolExecutor(None, context, max_tasks_per_child=1) as pool:
        for path, (notebook, error, took) in zip(
            paths, pool.map(run, paths)
        ):
            print(f"{took:5.1f} s  {path}", flush=True)
            if error:
                print(error, file=sys.stderr)
                failed += 1
            else:
                bundle = CacheBundleIn(notebook, path)
                cache.cache_notebook_bundle(
                    bundle, check_validity=False, overwrite=True
                )
    print(f"chapters: {len(paths) - failed} passed, {failed} failed")
    return int(failed > 0)


if __name__ == "__main__":
    pages = re.findall(r"nbs/\S+", Path("_toc.yml").read_text())
    sys.exit(main(sys.argv[1:] or [f"{page}.ipynb" for page in pages]))
