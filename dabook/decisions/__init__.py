"""Deciding under a belief, and judging the decision."""
