# Each target sets up what it needs, so any of them works on a fresh clone.
PYTHON ?= python3
export PATH := $(CURDIR)/.venv/bin:$(PATH)
READY := .venv/.ready
SHELL := bash
.SHELLFLAGS := -euo pipefail -c

.PHONY: book test chapters export lint bench
.PHONY: test-pages test-newest test-oldest test-alone

book: chapters
	jupyter-book build --warningiserror --keep-going .

# With --jobs, the longest start first.
test: test-newest test-oldest chapters lint

# `make test book` runs the chapters once, for both.
chapters: $(READY)
	rm -rf _build
	python tools/run_chapters.py

$(READY): pyproject.toml constraints.txt
	test -x .venv/bin/python || $(PYTHON) -m venv .venv
	.venv/bin/python -m pip install --quiet -c constraints.txt -e '.[dev]'
	touch $@

export: $(READY)
	ruff format --quiet .
	python tools/export.py

lint: $(READY)
	tests/export_in_sync.sh
	ruff check .
	ruff format --check .
	mypy

# Needs Chromium on PATH or in $CHROMIUM.
test-pages: book
	pytest -m browser

test-newest test-oldest test-alone:
	PYTHON=$(PYTHON) tests/installed.sh $(@:test-%=%)

bench: $(READY)
	python -m pip install --quiet -c constraints.txt -e '.[bench]'
	python -m benchmarks --write $(if $(DATA),--data '$(DATA)')
