import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parent.parent


def run(code, folder):
    return subprocess.check_output(
        [sys.executable, "-c", code], cwd=folder, text=True
    )


def test_the_readme_example_prints_what_it_says(tmp_path):
    readme = (ROOT / "README.md").read_text("utf-8")
    (code,) = re.findall(r"```python\n(.*?)```", readme, re.S)
    promised = re.findall(r"^print.*# (.*)$", code, re.M)
    assert promised and run(code, tmp_path).splitlines() == promised


def test_import_loads_no_slow_library_before_it_is_needed(tmp_path):
    code = (
        "import sys, dabook as da; from dabook.examples import diamond;"
        "m, problem = diamond(); da.compress(m, 2, problem);"
        "slow = {'pandas', 'polars', 'matplotlib', 'scipy.optimize'};"
        "print(slow & set(sys.modules))"
    )
    assert run(code, tmp_path) == "set()\n"
