PYTHON ?= python3
BIN := .venv/bin
ifeq ($(OS),Windows_NT)
  PYTHON := py
  BIN := .venv/Scripts
endif

.PHONY: demo test faults lint docs pins

demo: .venv/installed
	$(BIN)/otolith demo

test: .venv/installed-dev
	$(BIN)/python -m pytest --numprocesses 2 --dist loadfile --no-loadscope-reorder

# The slower fault tests. The full disk needs root, on Linux.
faults: .venv/installed-dev
	$(BIN)/python -m pytest -m slow_fault

lint: .venv/installed-dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

# The manual's site, in build/manual. A broken link or anchor fails it.
docs: .venv/installed-dev
	$(BIN)/python -m zensical build --strict --clean

# Needs uv. Run it after changing the dependencies in pyproject.toml.
PIN := uv pip compile pyproject.toml --universal --python-version 3.11 --no-header --no-annotate --quiet
pins:
	$(PIN) --output-file requirements.txt
	$(PIN) --extra dev --constraints requirements.txt --output-file requirements-dev.txt

# pip compiles bytecode as it installs, without which start-up is several times slower.
.venv/installed: pyproject.toml requirements.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --requirement requirements.txt --editable .
	@$(BIN)/python -c "open('$@', 'w')"

.venv/installed-dev: .venv/installed requirements-dev.txt
	$(BIN)/python -m pip install --requirement requirements-dev.txt
	@$(BIN)/python -c "open('$@', 'w')"
