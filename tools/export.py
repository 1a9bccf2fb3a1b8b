"""Clean the notebooks in nbs/, and write dabook/ from them."""

from pathlib import Path
from unittest import mock

import nbformat
from nbdev.clean import nbdev_clean
from nbdev.doclinks import nbdev_export


def strip_outputs(path: Path) -> None:
    """nbdev could do this, but would drop tags and alt text too."""
    notebook = nbformat.read(path, nbformat.NO_CONVERT)
    for cell in notebook.cells:
        cell.get("outputs", []).clear()
    nbformat.write(notebook, path)


if __name__ == "__main__":
    for path in Path("nbs").rglob("*.ipynb"):
        strip_outputs(path)
    nbdev_clean.__wrapped__()
    # nbdev makes an import relative only if it fits on one line. Left
    # alone, all are absolute, as they are in the notebooks.
    with mock.patch("nbdev.maker._import2relative"):
        nbdev_export.__wrapped__(procs=[])
