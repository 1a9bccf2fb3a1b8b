"""Rebuild the problems that release 0.1.0 pickled by their attributes.

Two commits were released under that number. The earlier one kept names
in `_names`, and the later one in `coordinates`.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse

from dabook.decisions.constraints import Constrained
from dabook.problems.assignment import Assignment
from dabook.problems.choice import Choice
from dabook.readers.files import semi_continuous
from dabook.problems.knapsack import Knapsack
from dabook.model.linear import model_of
from dabook.problems.model import Model
from dabook.problems.shortest_path import ShortestPath, graph_of
from dabook.problems.pickling import Call, with_names
from dabook.problems.binary_program import BinaryProgram
from dabook.model.rows import Row

State = dict[str, Any]


def _names(old: State) -> Any:
    return old["_names"] if "_names" in old else old["coordinates"].names


def _named(values: Any, names: Any) -> Any:
    if names is None:
        return values
    if sparse.issparse(values):
        values = values.toarray()
    call = with_names(values, names, values.ndim)
    return call.function(*call.arguments)


def _choice(old: State) -> Choice:
    return Choice(_named(old["_rows"], _names(old)))


def _knapsack(old: State) -> Knapsack:
    if "_row" in old:
        weights, room = old["_row"].units, old["_row"].most
    else:
        weights, room = old["_weights"], old["_room"]
    return Knapsack(_named(weights, _names(old)), room)


def _program(old: State) -> BinaryProgram:
    if "_A" in old:
        A = _named(old["_A"], _names(old))
        return BinaryProgram(A, old["_lower"], old["_upper"])
    rows = [(row.columns, row.units, row.most) for row in old["rows"]]
    size = old["coordinates"].size
    return _from_rows(rows, size, _names(old), old["_time_limit"])


def _from_rows(rows: Any, size: int, names: Any, limit: Any) -> BinaryProgram:
    """Pickles name this function. Floats would lose digits of the rows."""
    empty = _named(np.zeros((1, size)), names)
    program = BinaryProgram(empty, time_limit=limit)
    program.rows = [Row(*row) for row in rows]
    vars(program)["_recipe"] = Call(_from_rows, rows, size, names, limit)
    return program


def _assignment(old: State) -> Assignment:
    shape, pairs = old["_shape"], _names(old)
    if old["_numbered"] if "_names" in old else old["coordinates"].numbered:
        return Assignment(*shape)
    places = np.unravel_index(old.get("_cells", range(len(pairs))), shape)
    sides = []
    for count, at, names in zip(shape, places, zip(*pairs)):
        # A member whose pairs were all forbidden has left no name.
        known = dict(zip(np.asarray(at).tolist(), names))
        sides.append([known.get(i, f"unnamed {i}") for i in range(count)])
    barred = {(a, b) for a in sides[0] for b in sides[1]} - set(pairs)
    return Assignment(sides[0], sides[1], barred)


def _path(old: State) -> ShortestPath:
    if "trip" in old:
        net, *ends = (vars(old["trip"])[k] for k in ("net", "source", "target"))
    else:
        net, ends = old["_net"], old["_ends"]
    source, target = (net.nodes[end] for end in ends)
    if "first" not in vars(net):  # trips that shared a graph still do
        net.first = ShortestPath(graph_of(net), source, target)
    first: ShortestPath = net.first
    return first.between(source, target)


def _model(old: State) -> Model:
    return _from_highs(old["names"], *old["arrays"])


def _from_highs(names: Any, *fields: Any) -> Model:
    """Pickles name this function too. `kinds` are HiGHS's numbers."""
    cost, offset, lower, upper, kinds, matrix, *sides = fields
    semi, whole = kinds >= 2, kinds % 2 == 1
    low = np.where(semi, lower.clip(max=0), lower)
    arrays = sparse.csr_matrix(matrix), *sides, low, upper, whole, cost
    linear = model_of(arrays, offset, names, range(matrix.shape[0]))
    for j in np.flatnonzero(semi & (lower > 0)):
        linear = semi_continuous(linear, int(j), lower[j])
    return Model(linear, Call(_from_highs, names, *fields))


# How to build each kind, and the attributes that only it used to have.
_KINDS: dict[type, tuple[Callable[[State], object], str]] = {
    Choice: (_choice, ""),
    Knapsack: (_knapsack, "_weights _room _program"),
    BinaryProgram: (_program, "_A _lower _upper"),
    Assignment: (_assignment, ""),
    ShortestPath: (_path, "_net _ends"),
    Model: (_model, "arrays _spellings"),
    Constrained: (lambda old: Constrained(*old["_arguments"]), ""),
}


def migrated(kind: type[Any], old: State) -> State:
    """Today's attributes for the old ones; a user's own are kept."""
    base: Any = next(each for each in kind.__mro__ if each in _KINDS)
    build, gone = _KINDS[base]
    dropped = {"_names", "_numbered", "_size", *gone.split()}
    dropped.update(vars(base)["_derived"])
    own = {name: old[name] for name in old.keys() - dropped}
    return vars(build(old)) | own
