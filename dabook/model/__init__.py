"""Data, with no solving: the linear model, a graph, risks and names."""
