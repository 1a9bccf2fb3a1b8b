"""Solving at known costs."""

from dabook.problems.protocol import Assignment, BinaryProgram, Choice, Knapsack, Problem

__all__ = ["Assignment", "BinaryProgram", "Choice", "Knapsack", "Problem"]
