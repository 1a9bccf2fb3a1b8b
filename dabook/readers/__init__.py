"""Models from MPS and LP files, PuLP and Pyomo."""
