#!/usr/bin/env bash
# Test the package as users install it: in new environments, outside the
# checkout. Run through make, as test-install, test-oldest or test-alone.
set -euo pipefail
repo=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
# Build from a copy: a build writes beside its source, and two may run at once.
mkdir "$work/source"
git ls-files --cached --others --exclude-standard |
  tar -cf - -T - | tar -xf - -C "$work/source"
python -m build --quiet --outdir "$work" "$work/source"
wheel=$(echo "$work"/*.whl)
cp -r tests pyproject.toml README.md "$work"
cd "$work"

# Python then compiles, and keeps, only the modules that are imported.
unset PYTHONDONTWRITEBYTECODE
install() { env/bin/python -m pip install --quiet --no-compile "$@"; }

python=python
fresh() {  # a new environment that holds only what pip is given here
  rm -rf env
  "$python" -m venv env
  install "$@"
}

case "${1:-}" in
install)  # the README's example, then the tests on the newest versions
  python=${TEST_PYTHON:-python}
  "$python" --version
  sed -n '/^```python$/,/^```$/p' README.md | grep -v '^```' > example.py
  for source in "git+file://$repo" "$wheel"; do
    fresh "$source"
    env/bin/python example.py
    env/bin/python -c "
from importlib import resources, util
assert not util.find_spec('nbdev') and not util.find_spec('jupyter_book')
assert resources.files('dabook').joinpath('py.typed').is_file()"
  done
  install "$wheel[test,dask]"
  env/bin/python -m pytest -q
  ;;
oldest)  # the tests on the least versions that pyproject.toml names
  python -c "
import tomllib
project = tomllib.load(open('pyproject.toml', 'rb'))['project']
extras = project['optional-dependencies']
for need in project['dependencies'] + extras['dask'] + extras['excel']:
    print(need.replace('>=', '=='))" > oldest.txt
  fresh -r oldest.txt "$wheel[test]"
  env/bin/python -m pytest -q
  ;;
alone)  # each chapter in an empty folder, with only the book extra
  fresh "$wheel[book]"
  alone() {
    cd "$(mktemp -d -p .)" && cp "$1" . &&
      jupyter execute ./*.ipynb && echo "ran alone: $1"
  }
  export -f alone
  grep -rl --null --include='*.ipynb' '"cell_type": "code"' "$repo/nbs" |
    PATH="$work/env/bin:$PATH" xargs -0 -n 1 -P "$(getconf _NPROCESSORS_ONLN)" \
      bash -c 'alone "$0"'
  ;;
*)
  echo "usage: $0 install|oldest|alone" >&2
  exit 2
  ;;
esac
