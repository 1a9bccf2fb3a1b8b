"""What nearly every chapter loads, for run_chapters.py to load once."""

# ruff: noqa: F401
import execnb.shell
import jupyter_cache.cache.main
import matplotlib.pyplot
import matplotlib_inline.backend_inline
import numba
import pandas
import scipy.optimize

import dabook

numba.njit(lambda: 0)()  # numba sets itself up on its first call
