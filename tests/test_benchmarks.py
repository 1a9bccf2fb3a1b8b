"""Each benchmark has one table in the book, and rewrites only that."""

import importlib
import json
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent


@pytest.fixture
def runner(monkeypatch):
    monkeypatch.syspath_prepend(ROOT)
    return importlib.import_module("benchmarks.__main__")


@pytest.fixture
def book(tmp_path):
    """A scratch copy of the folders that hold the benchmarks' pages."""
    for folder in "reference", "benchmarks":
        shutil.copytree(ROOT / "nbs" / folder, tmp_path / folder)
    return tmp_path


def contents(book):
    return {path: path.read_bytes() for path in book.glob("*/*.ipynb")}


def tables(book):
    """The name and the text of each cell that a benchmark writes."""
    return [
        (tag.removeprefix("bench-"), "".join(cell["source"]))
        for page in contents(book).values()
        for cell in json.loads(page)["cells"]
        for tag in cell["metadata"].get("tags", [])
        if tag.startswith("bench-")
    ]


def test_every_benchmark_has_one_cell(runner):
    jobs = runner.machine, *runner.GENERATED, *runner.REAL
    tagged = sorted(name for name, _ in tables(ROOT / "nbs"))
    assert tagged == sorted(job.__name__ for job in jobs)


def test_publishing_changes_one_cell_and_nothing_else(runner, book):
    pages, before = contents(book), dict(tables(book))
    for name, text in before.items():
        runner.publish(name, "New\ntable", book)
        assert dict(tables(book)) == before | {name: "New\ntable"}
        runner.publish(name, text, book)
        assert contents(book) == pages


def test_a_missing_or_repeated_tag_is_refused(runner, book):
    folder = book / "benchmarks"
    shutil.copy(folder / "risk.ipynb", folder / "copy.ipynb")
    pages = contents(book)
    for name, count in ("unknown", 0), ("city", 2):
        with pytest.raises(ValueError, match=f"{name}, but {count} do"):
            runner.publish(name, "New", book)
    assert contents(book) == pages
