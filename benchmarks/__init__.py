"""The book's measurements; see ``python -m benchmarks``."""
