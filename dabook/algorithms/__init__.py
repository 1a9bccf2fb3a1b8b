"""How to find the best solution."""
