"""The package's layers, and which of its names are shared or public."""

import ast
import doctest
import importlib
import json
import pkgutil
import re
from pathlib import Path

import pytest

import dabook as da

PACKAGE = Path(da.__file__).parent
ROOT = Path(__file__).parent.parent
LAYERS = [
    "_base",
    "beliefs",
    "data",
    "model",
    "solvers",
    "regions",
    "problems",
    "readers",
    "criteria",
    "algorithms",
    "decisions",
    "compression",
    "sums",
    "plots",
    "examples",
    "experiments",
]
ABOVE_ALL = {
    f"dabook.{name}"
    for name in ("__init__", "_aliases", "_migrations", "_modidx")
}
SOURCES = {
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts): (
        path.read_text("utf-8")
    )
    for path in sorted(PACKAGE.rglob("*.py"))
}


def faults(module, source):
    """What is wrong with how a module imports from the package."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            if any(a.name.startswith("dabook") for a in node.names):
                yield "style"
        elif isinstance(node, ast.ImportFrom):
            if node.level or node.module == "dabook":
                yield "style"
            elif node.module.startswith("dabook."):
                yield from faults_of_import(module, node)


def faults_of_import(module, node):
    if module not in ABOVE_ALL:
        own, other = (m.split(".")[1] for m in (module, node.module))
        if LAYERS.index(other) > LAYERS.index(own):
            yield "layer"
    for alias in node.names:
        if alias.name.startswith("_"):
            yield "underscore"


@pytest.mark.parametrize("module", SOURCES)
def test_a_module_imports_plain_names_from_the_layers_above(module):
    assert module in ABOVE_ALL or module.split(".")[1] in LAYERS
    assert not list(faults(module, SOURCES[module]))


@pytest.mark.parametrize(
    "line, fault",
    [
        ("from dabook.sums.streams import fold", "layer"),
        ("def f():\n from dabook.plots import COLOURS", "layer"),
        ("from dabook.data.cells import _trim", "underscore"),
        ("from .tables import to_frame", "style"),
        ("import dabook.sums.streams", "style"),
        ("from dabook import sums", "style"),
    ],
)
def test_each_fault_is_seen(line, fault):
    assert list(faults("dabook.data.files", line)) == [fault]


@pytest.mark.parametrize("module", SOURCES)
def test_a_name_without_an_underscore_has_a_docstring(module):
    for node in ast.parse(SOURCES[module]).body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            assert node.name[0] == "_" or ast.get_docstring(node), (
                node.name
            )


KINDS = {"SolverRegion", "PathRegion", "ProgramRegion", "ModelRegion"}
KINDS |= {"ShortestPath", "Knapsack", "BinaryProgram", "Model", "Trip"}


@pytest.mark.parametrize(
    "layer", ["criteria", "algorithms", "decisions", "compression"]
)
def test_no_later_layer_asks_which_kind_a_problem_is(layer):
    for module in (m for m in SOURCES if m.split(".")[1] == layer):
        nodes = ast.walk(ast.parse(SOURCES[module]))
        used = {node.id for node in nodes if isinstance(node, ast.Name)}
        assert not used & KINDS, module


def exported():
    """Everything that some module lists in `__all__`."""
    modules = (name.removesuffix(".__init__") for name in SOURCES)
    return {
        name: getattr(module, name)
        for module in map(importlib.import_module, modules)
        for name in getattr(module, "__all__", ())
    }


def test_public_means_listed_on_the_api_page():
    page = (ROOT / "nbs/reference/api.ipynb").read_text("utf-8")
    paths = re.findall(r"dabook\.[\w.]+", page)
    listed = {p.split(".")[-1]: pkgutil.resolve_name(p) for p in paths}
    assert listed == exported()


def test_every_notebook_is_in_the_book():
    pages = re.findall(r"nbs/\S+", (ROOT / "_toc.yml").read_text())
    found = (
        p for p in ROOT.glob("nbs/**/*.ipynb") if p.parent.name[0] != "."
    )
    assert {ROOT / f"{page}.ipynb" for page in pages} == set(found)


def test_no_chapter_imports_what_only_the_tests_install():
    """A reader has the `book` extra, and chapters run beside more."""
    others = r"^(?:import|from) (?:dask|distributed|polars|pyomo|pytest)"
    for path in ROOT.glob("nbs/**/*.ipynb"):
        for cell in json.loads(path.read_text("utf-8"))["cells"]:
            if cell["cell_type"] == "code":
                code = "".join(cell["source"])
                assert not re.search(others, code, re.M), path


MAIN = """
MassFunction Choice ShortestPath Knapsack Assignment BinaryProgram
Tail expected_cost decide regret one_point_bound compress jaccard jousselme
accumulate enclose overrun route dempster from_observations from_frame
to_frame read_csv from_dict to_dict
""".split()  # noqa: SIM905


@pytest.mark.parametrize("name", exported())
def test_the_examples_in_a_docstring_hold(name):
    runner = doctest.DocTestRunner()
    finder = doctest.DocTestFinder()
    for case in finder.find(exported()[name], name, globs={"da": da}):
        runner.run(case)
    assert not runner.failures
    assert runner.tries or name not in MAIN


def test_the_api_page_sums_up_each_of_its_names():
    page = (ROOT / "nbs/reference/api.ipynb").read_text("utf-8")
    in_brief = re.findall(r"~(dabook[\w.]+)", page)
    assert in_brief and in_brief == re.findall(r":: (dabook[\w.]+)", page)


def test_the_citation_names_this_version():
    lines = (ROOT / "CITATION.cff").read_text("utf-8").splitlines()
    assert f"version: {da.__version__}" in lines
