"""What the releases promised: their names, calls and stored files.

Two commits were released as 0.1.0. c339f55 wrote everything in data/0.1.0,
and 6980e0b everything in data/0.1.0-6980e0b. Commit 72a5089 is 0.2.0, and
wrote data/0.2.0. The pickles were made on NumPy 1.26, so that every
supported NumPy opens them. Never edit those to pass.
"""

import dataclasses
import importlib
import inspect
import math
import pickle
import pkgutil
import re
from pathlib import Path

import numpy as np
import pytest

import dabook as da
from dabook import MassFunction as M

DATA = Path(__file__).parent / "data"
RELEASES = [DATA / name for name in ("0.1.0", "0.1.0-6980e0b", "0.2.0")]
API = [
    line
    for release in RELEASES
    for line in (release / "api.txt").read_text().splitlines()
]


def stored(*patterns):
    """Run a test on each release's files that fit a pattern."""
    paths = [
        path
        for release in RELEASES
        for pattern in patterns
        for path in sorted(release.glob(pattern))
    ]
    assert paths
    ids = [str(path.relative_to(DATA)) for path in paths]
    return pytest.mark.parametrize("path", paths, ids=ids)


def parameters(function):
    return list(inspect.signature(function).parameters.values())


@pytest.mark.parametrize("line", API)
def test_a_released_name_takes_its_released_calls(line):
    path, arguments = re.fullmatch(r"([\w.]+)(?:\((.*)\))?", line).groups()
    found = pkgutil.resolve_name(path)
    if arguments is None:
        return
    words = {"inf": np.inf, "nan": math.nan}
    then = parameters(eval(f"lambda {arguments}: 0", words))
    now = {p.name: p for p in parameters(found)}
    for place, old in enumerate(then):
        new = now[old.name]
        assert new.kind in (old.kind, new.POSITIONAL_OR_KEYWORD)
        assert old.default in (old.empty, new.default)
        if old.kind != old.KEYWORD_ONLY:
            assert list(now).index(old.name) == place
    for name in now.keys() - {p.name for p in then}:
        assert now[name].default is not now[name].empty


def test_a_star_import_brings_the_released_names():
    for line in API:
        module, _, name = line.split("(")[0].rpartition(".")
        if module.islower() and not name.startswith("_"):
            holder = importlib.import_module(module)
            assert name in holder.__all__
            if name in da.__all__:
                assert getattr(holder, name) is getattr(da, name)


def test_the_errors_keep_their_bases():
    assert issubclass(da.ToleranceError, da.LimitError)
    assert issubclass(da.LimitError, ValueError)


EDGES = ("s", "t"), ("s", "u"), ("u", "t")
DIAMOND = (
    [[0, 4, 4], [0, 0, 0], [6, 0, 0]],
    [[1, 5, 5], [7, 1, 1], [7, 1, 1]],
    [0.4, 0.3, 0.3],
)
FILES = {
    "edges": M(*DIAMOND, EDGES),
    "positions": M(*DIAMOND),
    "scalar": M([4, 5], [6, 10], [0.75, 0.25]),
    "items": M(
        [[0.1, -2, 1e-300, 0, 7], [1 / 3, 0, 0, 0, 1e22]],
        [[0.1 + 0.2, 3, 1, 0, 7], [1, 0, 5, 0, 1e22]],
        [1, 0],
        ["a;=1+1", "7", 7, "Zürich, HB", (0, "x")],
    ),
}


@stored("*.csv", "*.csv.gz")
def test_a_stored_file_reads_whole(path):
    assert da.read_csv(path) == FILES[path.name.split(".")[0]]


PICKLES = {
    "belief": (M, vars(FILES["edges"])),
    "hurwicz": (da.Hurwicz, {"optimism": 0.25}),
    "overrun": (da.Overrun, {"budget": 7.5}),
    "tail": (da.Tail, {"share": 0.25}),
    "blend": (da.Blend, {"parts": {"upper": 0.75, da.Tail(0.25): 0.25}}),
    "model-decision": (
        da.Decision,
        {
            "x": [1, 0],
            "value": 7,
            "chosen": ("a",),
            "path": None,
            "floor": 7,
            "proven": True,
            "variables": {"a": 1, "b": 0, "y": 2},
        },
    ),
    "mean-compression": (
        da.Compression,
        {
            "belief": M(
                [[0, 4, 4], [3, 0, 0]],
                [[1, 5, 5], [7, 1, 1]],
                [0.4, 0.6],
                EDGES,
            ),
            "groups": [0, 1, 1],
            "bound": 0,
            "method": "pool",
            "regret": 0,
            "solves": 4,
            "floor": None,
            "proven": True,
            "safe": False,
            "bounds": (0, 0),
            "regrets": (0, 0),
        },
    ),
    "decision": (
        da.Decision,
        {
            "x": [1, 0, 0],
            "value": 1.7999999999999998,
            "chosen": EDGES[:1],
            "path": ["s", "t"],
        },
    ),
    "compression": (
        da.Compression,
        {
            "belief": M(
                [[0, 4, 4], [6, 0, 0]],
                [[7, 5, 5], [7, 1, 1]],
                [0.7, 0.3],
                EDGES,
            ),
            "groups": [0, 0, 1],
            "bound": 0,
            "method": "exact",
            "regret": 0,
            "solves": 2,
            "floor": 0,
        },
    ),
    "route": (
        da.Route,
        {
            "x": [0, 1, 1],
            "path": ["s", "u", "t"],
            "low": 0.1599999999999956,
            "high": 0.16000000000000447,
            "gap": 8.881784197001252e-15,
        },
    ),
    "sure-route": (
        da.Route,
        {
            "x": [1, 0, 0],
            "path": ["s", "t"],
            "low": 0,
            "high": 0,
            "gap": 0,
        },
    ),
    "pooled-compression": (
        da.Compression,
        {
            "groups": [0, 0, 1],
            "method": "pool",
            "safe": False,
            "solves": 2,
        },
    ),
    "fusion": (
        da.Fusion,
        {
            "belief": M([5, 5, 9], [6, 8, 10], [0.6, 0.2, 0.2]),
            "conflict": 0.375,
        },
    ),
    "conjunction": (
        da.Conjunction,
        {
            "lower": [[5], [5], [9]],
            "upper": [[6], [8], [10]],
            "mass": [0.375, 0.125, 0.125],
            "labels": None,
            "conflict": 0.375,
        },
    ),
}


@stored(*(f"{name}.pickle" for name in PICKLES))
def test_a_stored_pickle_opens_whole(path):
    kind, fields = PICKLES[path.stem]
    found = pickle.loads(path.read_bytes())
    assert type(found) is kind
    for field, value in fields.items():
        np.testing.assert_equal(getattr(found, field), value)
    for field in dataclasses.fields(found):  # later ones need defaults
        assert hasattr(found, field.name)
    if hasattr(found, "_repr_html_"):
        assert "<table" in found._repr_html_()


@stored("problem-*.pickle")
def test_a_problem_that_was_pickled_by_its_attributes_works(path):
    """The values are those that the release found."""
    kind = path.stem.removeprefix("problem-")
    rents = M([[4, 9]], [[5, 9]], [1], ["a", "b"])
    m = rents if kind == "model" else FILES["edges"]
    values = {"assignment": 1.6, "knapsack": 0, "program": 3.2, "model": 9}
    d = da.decide(m, pickle.loads(path.read_bytes()))
    assert d.value == pytest.approx(values.get(kind, 1.8))


@stored("answers.pickle")
def test_stored_problems_decide_as_their_release_did(path):
    """Each problem comes with beliefs, and that release's decisions."""
    cases = pickle.loads(path.read_bytes())
    for each in cases, pickle.loads(pickle.dumps(cases)):
        assert each["subclass"][0].owner == "depot"
        for name, (problem, answers) in each.items():
            for m, x, value in answers:
                d = da.decide(m, problem)
                assert d.x == pytest.approx(x), name
                assert d.value == pytest.approx(value), name


def test_problems_that_were_pickled_by_their_arguments_work():
    """Version 0.2.0 wrote these, each on the diamond's coordinates."""
    problems = pickle.loads((DATA / "0.2.0/problems.pickle").read_bytes())
    found = {
        name: da.decide(FILES["edges"], problem).x.tolist()
        for name, problem in problems.items()
    }
    assert found == {
        "choice": [1, 0, 0],
        "path": [1, 0, 0],
        "trip": [0, 0, 1],
        "knapsack": [0, 0, 0],
        "assignment": [0, 1, 0],
        "program": [0, 1, 1],
        "model": [1, 0, 0],
        "constrained": [0, 1, 1],
    }


def test_the_cut_that_the_book_imported_is_still_there():
    assert pkgutil.resolve_name("dabook.problems.linear.Cut") is da.Cut
