import re
import subprocess
import sys
from pathlib import Path

import pytest

import dabook as da

ROOT = Path(__file__).parent.parent
in_checkout = pytest.mark.skipif(
    not (ROOT / "nbs").exists(), reason="needs the notebooks"
)


def run(code, folder):
    return subprocess.check_output(
        [sys.executable, "-c", code], cwd=folder, text=True
    )


def test_the_readme_example_prints_what_it_says(tmp_path):
    readme = (ROOT / "README.md").read_text("utf-8")
    (code,) = re.findall(r"```python\n(.*?)```", readme, re.S)
    promised = re.findall(r"^print.*# (.*)$", code, re.M)
    assert promised and run(code, tmp_path).splitlines() == promised


def test_import_loads_neither_pandas_nor_matplotlib(tmp_path):
    code = (
        "import sys, dabook as da; from dabook.examples import diamond;"
        "m, problem = diamond(); da.compress(m, 2, problem);"
        "print({'pandas', 'matplotlib'} & set(sys.modules))"
    )
    assert run(code, tmp_path) == "set()\n"


@in_checkout
def test_the_reference_lists_every_public_name():
    page = ROOT / "nbs/reference/api.ipynb"
    assert set(
        re.findall(r":: dabook\.(\w+)\\n", page.read_text("utf-8"))
    ) == set(da.__all__)
