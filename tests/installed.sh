#!/usr/bin/env bash
# Test the package as users install it: from its wheel, in a new environment.
# Run through make, as test-newest, test-oldest or test-alone.
set -euo pipefail
repo=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
# Build from a copy: a build writes beside its source, and two may run at once.
git ls-files --cached --others --exclude-standard |
  tar -cf - -T - | tar -xf - -C "$work"
cd "$work"
python=${PYTHON:-python3}
if [ "${1:-}" = newest ]; then python=${TEST_PYTHON:-$python}; fi
"$python" -m venv env
env/bin/python --version
env/bin/python -m pip wheel --quiet --no-deps .
wheel=$(echo "$work"/*.whl)
rm -rf dabook build ./*.egg-info  # only the installed package can be imported

# Python then compiles, and keeps, only the modules that are imported.
unset PYTHONDONTWRITEBYTECODE
export OPENBLAS_NUM_THREADS=1  # other checks are using the other cores
install() { env/bin/python -m pip install --quiet --no-compile "$@"; }

case "${1:-}" in
newest)  # the README's example, then the tests on the newest versions
  sed -n '/^```python$/,/^```$/p' README.md | grep -v '^```' > example.py
  install "git+file://$repo"
  env/bin/python -c "import dabook"
  install --force-reinstall --no-deps "$wheel"
  env/bin/python example.py
  env/bin/python -c "
from importlib import resources, util
assert not util.find_spec('nbdev') and not util.find_spec('jupyter_book')
assert resources.files('dabook').joinpath('py.typed').is_file()"
  install "$wheel[test,dask]"
  env/bin/python -m pytest -q
  ;;
oldest)  # the tests on the least versions that pyproject.toml names
  env/bin/python -c "
import tomllib
project = tomllib.load(open('pyproject.toml', 'rb'))['project']
extras = project['optional-dependencies']
for need in project['dependencies'] + extras['dask'] + extras['excel']:
    print(need.replace('>=', '=='))" > oldest.txt
  install -r oldest.txt "$wheel[test]"
  env/bin/python -m pytest -q
  ;;
alone)  # each chapter in Jupyter itself, with only the book extra
  install "$wheel[book]"
  alone() {
    cd "$(mktemp -d -p .)" && cp "$1" . &&
      jupyter execute ./*.ipynb && echo "ran alone: $1"
  }
  export -f alone
  grep -rl --null --include='*.ipynb' '"cell_type": "code"' "$work/nbs" |
    PATH="$work/env/bin:$PATH" xargs -0 -n 1 -P "$(getconf _NPROCESSORS_ONLN)" \
      bash -c 'alone "$0"'
  ;;
*)
  echo "usage: $0 newest|oldest|alone" >&2
  exit 2
  ;;
esac
