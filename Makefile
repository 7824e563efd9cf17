# Each target sets up what it needs, in a virtual environment of its own.
PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin

.PHONY: demo serve test lint wheel-check bench

demo: $(VENV)/has-core
	@mkdir -p out
	$(BIN)/bbnrel plan examples/hose.csv --budget 8000 -o out/plan.html
	@$(BIN)/bbnrel analyze examples/fmea.xlsx -o out/report.html > /dev/null
	@echo "Open out/plan.html to try other actions and budgets, or run: make serve"

serve: $(VENV)/has-core
	$(BIN)/bbnrel serve examples/hose.csv

test: $(VENV)/has-test
	$(BIN)/python -m pytest -q -n auto

lint: $(VENV)/has-test $(VENV)/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

wheel-check: $(VENV)/has-lint
	$(BIN)/python .ci/wheel_check.py

# `make bench ONLY=analyze` runs one group.
bench: $(VENV)/has-bench
	$(BIN)/python -m benchmarks $(ONLY)

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.version_info < (3, 11) and sys.exit("bbnrel needs Python 3.11 or newer: make PYTHON=python3.11 ...")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/has-core: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	@touch $@

$(VENV)/has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[$*]'
	@touch $@ $(VENV)/has-core
