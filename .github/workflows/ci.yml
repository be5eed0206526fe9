# THIS WORKFLOW HAS NEVER BEEN RUN. Only its syntax has been checked, with actionlint. Otolith is
# tested on Linux with Python 3.11, by .ci/run, so expect to mend what the other systems find.
name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  lint-and-manual:
    runs-on: ubuntu-latest
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: make lint docs

  quick-tests:
    strategy:
      fail-fast: false
      matrix:
        # macos-latest is Apple silicon. Intel Macs have no wheels for the pinned numba.
        os: [ubuntu-latest, macos-latest, windows-latest]
        python: ["3.11", "3.14"]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
          cache: pip
          cache-dependency-path: requirements-dev.txt
      # What `make test` does, since Windows may have no make.
      - run: python -m pip install --requirement requirements-dev.txt --editable .
      - run: python -m pytest --numprocesses 2 --dist loadfile --no-loadscope-reorder

  validate-and-system:
    runs-on: ubuntu-latest
    # As root on Debian, like .ci/run: the test of a full disk mounts a small one.
    container:
      image: python:3.11-bookworm
      options: --init --privileged
    timeout-minutes: 90
    env:
      # The reference data are not in the repository, so the tests that need them must skip,
      # which is a failure while CI is set. The simulation studies still run.
      CI: ""
    steps:
      - uses: actions/checkout@v5
      - run: apt-get update && apt-get install --yes --no-install-recommends chromium postgresql r-base-core
      - run: make validate system
