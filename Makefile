PYTHON ?= python3
BIN := .venv/bin
ifeq ($(OS),Windows_NT)
  PYTHON := py
  BIN := .venv/Scripts
endif

.PHONY: demo test validate system faults coverage lint docs pins

demo: .venv/installed
	$(BIN)/otolith demo

# Two at a time, in the order that tests/tiers.py gives. A file's tests share a process.
PROCESSES := 2
PYTEST := -m pytest --numprocesses $(PROCESSES) --dist loadfile --no-loadscope-reorder

# Needs no reference data and no system package.
test: .venv/installed-dev
	$(BIN)/python $(PYTEST)

# Comparisons with BAM and SEDAR, which need the reference data; simulations and wide searches.
validate: .venv/installed-dev
	$(BIN)/python $(PYTEST) -m validate

# Whole runs, services, shared back ends, R, a browser and faults. The full disk needs root on Linux.
system: .venv/installed-dev
	$(BIN)/python $(PYTEST) -m "system and not sweep"

# The slowest of the system tests, with every case of the sweeps that `system` only samples.
faults: .venv/installed-dev
	$(BIN)/python $(PYTEST) -m slow_fault

# Of all tiers, or of some: make coverage TESTS="-m quick". Processes that tests start are counted,
# but for those that are killed, as Dask's workers are. numba's kernels run as machine code, so their
# lines show as missed.
TESTS := -m "quick or validate or system"
coverage: .venv/installed-dev
	$(BIN)/python -m coverage erase
	$(BIN)/python -m coverage run $(PYTEST) $(TESTS); status=$$?; \
	  $(BIN)/python -m coverage combine --quiet && $(BIN)/python -m coverage report && exit $$status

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
