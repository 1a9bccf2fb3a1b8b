"""Totals of independent edges."""
