PYTHON ?= python3
MODEL ?= models/histidine_kinase.rxn
BIN := .venv/bin

.PHONY: run test lint zoo bench clean

run: .venv/installed
	@$(BIN)/gcrn analyze $(MODEL)

test: .venv/installed-dev
	$(BIN)/pytest -q

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

zoo: .venv/installed
	$(BIN)/gcrn zoo models

# Compiled first, as an installed package is.
bench: .venv/installed
	@$(BIN)/python -m compileall -q gcrn_cli
	@$(BIN)/python benchmarks/run.py $(BENCH)

clean:
	rm -rf .venv build dist *.egg-info .mypy_cache .pytest_cache .ruff_cache

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	@$(BIN)/python -m compileall -q gcrn_cli
	@touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[dev]"
	@$(BIN)/python -m compileall -q gcrn_cli
	@touch $@ .venv/installed
