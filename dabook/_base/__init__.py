"""What everything leans on: checks, ties, kernels and display."""
