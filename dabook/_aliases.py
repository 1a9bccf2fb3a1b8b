"""The module paths of earlier releases, for programs and pickles."""

import sys
from importlib import import_module
from types import ModuleType
from typing import Any

_MOVED = {
    "_conventions": "_base.checks",  # named in a pickled LimitError
    "accumulation": "sums.accumulation",
    "belief": "beliefs.mass",
    "bound": "decisions.decision",
    "certificates": "sums.certificates",
    "deadlines": "sums.deadlines",
    "decision": "decisions.decision",
    "decisions.criteria": "criteria",  # named in pickled criteria
    "distances": "beliefs.distances",
    "files": "data.files",
    "fusion": "beliefs.fusion beliefs.readouts",
    "observations": "data.observations",
    "paths": "problems.shortest_path",
    "problems.coordinates": "model.coordinates",
    "problems.linear": "model.linear",  # the book imported Cut from it
    "problems.modelfiles": "readers.read_model",
    "problems.models": "problems.model",
    "problems.networks": "model.networks",
    "problems.paths": "problems.shortest_path",
    "problems.programs": "problems.binary_program",
    "problems.quantities": "problems.linear_program",
    "problems.rows": "model.rows",
    "problems.scip": "solvers.scip",  # named in a pickled error
    "routing": "sums.routing",
    "sets": "data.sets",
    "tables": "data.tables",
}
# Classes that only the problems which 0.1.0 pickled still name.
_GONE = {
    "dabook.problems.masters": ["Arrays"],
    "dabook.problems.chances": ["Chance", "Restriction"],
}


class _Fields:
    """Loads a named tuple as a plain one, and any other object as is."""

    def __new__(cls, *fields: object) -> Any:
        return fields or super().__new__(cls)


def _joined(name: str, parts: list[ModuleType]) -> ModuleType:
    """One module with the public names of those that it was split into."""
    names = {n: getattr(part, n) for part in parts for n in part.__all__}
    module = ModuleType(name)
    vars(module).update(names, __all__=list(names))
    return module


def register_aliases() -> None:
    """Make each released path a second name for today's module."""
    for released, current in _MOVED.items():
        path = f"dabook.{released}"
        parts = [import_module(f"dabook.{p}") for p in current.split()]
        module = parts[0] if len(parts) == 1 else _joined(path, parts)
        sys.modules[path] = module
        parent, _, name = path.rpartition(".")
        setattr(import_module(parent), name, module)
    for released, names in _GONE.items():
        gone = sys.modules[released] = ModuleType(released)
        vars(gone).update(dict.fromkeys(names, _Fields))
