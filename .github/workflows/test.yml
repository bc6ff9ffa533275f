name: Test

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 40
    strategy:
      fail-fast: false
      matrix:
        python: ["3.11", "3.13"]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
          cache: pip
          cache-dependency-path: pyproject.toml
      # The runner has a browser already.
      - name: Install LibreOffice, which recalculates the exported workbooks
        run: sudo apt-get update -qq && sudo apt-get install -y -qq --no-install-recommends libreoffice-calc
      - name: Run every test and every notebook
        run: python start.py test
        env:
          QTEACH_REQUIRE_PROGRAMS: "1"
      - name: Check style and types
        run: |
          .venv/bin/ruff check .
          .venv/bin/ruff format --check .
          .venv/bin/mypy
      - name: Run again with numba
        run: |
          .venv/bin/python -m pip install -e ".[fast]"
          python start.py test tests/engine/test_routes.py chapters/10_many_servers.ipynb
