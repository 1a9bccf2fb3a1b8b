"""A problem's feasible region, in a belief's coordinates."""
