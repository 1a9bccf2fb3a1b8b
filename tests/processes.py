"""Run code in a new Python process."""

import os
import subprocess
import sys

HEAD = "import numpy as np, dabook as da; M = da.MassFunction\n"


def python(code, folder, **env):
    return subprocess.check_output(
        [sys.executable, "-c", HEAD + code],
        cwd=folder,
        env=os.environ | env,
        timeout=300,
        text=True,
    )
