"""The module paths of release 0.1.0, for programs and pickles."""

import importlib
import sys

_MOVED = {
    "_conventions": "_base.checks",  # named in a pickled LimitError
    "accumulation": "sums.accumulation",
    "belief": "beliefs.mass",
    "bound": "decisions.decision",
    "certificates": "sums.certificates",
    "criteria": "decisions.criteria",
    "deadlines": "sums.deadlines",
    "decision": "decisions.decision",
    "distances": "beliefs.distances",
    "files": "data.files",
    "fusion": "beliefs.fusion",
    "observations": "data.observations",
    "paths": "problems.paths",
    "routing": "sums.routing",
    "sets": "data.sets",
    "tables": "data.tables",
}


def register_aliases() -> None:
    """Make each released path a second name for today's module."""
    for released, current in _MOVED.items():
        module = importlib.import_module(f"dabook.{current}")
        sys.modules[f"dabook.{released}"] = module
        setattr(sys.modules["dabook"], released, module)
