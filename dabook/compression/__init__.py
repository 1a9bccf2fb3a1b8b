"""Choosing which boxes to merge."""

from dabook.compression.methods import compress
from dabook.compression.results import Compression

__all__ = ["Compression", "compress"]
