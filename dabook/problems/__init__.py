"""The problems that users build."""

from dabook.problems.assignment import Assignment
from dabook.problems.choice import Choice
from dabook.problems.knapsack import Knapsack
from dabook.problems.binary_program import BinaryProgram
from dabook.problems.protocol import (
    ListsSolutions,
    MatchesLabels,
    Problem,
    StatesConstraints,
)

__all__ = [
    "Assignment",
    "BinaryProgram",
    "Choice",
    "Knapsack",
    "ListsSolutions",
    "MatchesLabels",
    "Problem",
    "StatesConstraints",
]
