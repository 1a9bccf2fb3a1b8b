"""Choosing which boxes to merge."""

from dabook.compression.methods import Compression, compress

__all__ = ["Compression", "compress"]
