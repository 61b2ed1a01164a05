# `make run` and `make test` set up what they need. Override VENV, PYTHON or ARGS: make run ARGS="--port 8600"
VENV ?= .venv
PYTHON ?= $(shell for name in python3 python python3.14 python3.13 python3.12 python3.11; do \
	$$name -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && echo $$name && break; done)
BIN = $(VENV)/bin
PYTEST = pytest -n auto --maxprocesses 4 --dist loadfile --no-loadscope-reorder $(ARGS)

.PHONY: run test test-oldest lint accessibility dev browser

run: $(VENV)/.installed
	$(BIN)/python -m engine $(ARGS)

test: dev browser
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m $(PYTEST)

# The same tests, with every dependency at the lowest version that pyproject.toml allows.
test-oldest: dev browser
	$(PYTHON) -m venv --clear $(VENV)-oldest
	$(BIN)/python -m uv pip install --python $(VENV)-oldest --resolution lowest-direct -e ".[dev]"
	OPENBLAS_NUM_THREADS=1 $(VENV)-oldest/bin/python -m $(PYTEST)

lint: dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Needs npm, for axe-core.
accessibility: dev browser
	npm install --silent --no-save --prefix build/axe axe-core@4
	$(BIN)/python -m benchmarks.accessibility build/axe/node_modules/axe-core/axe.min.js $(ARGS)

dev: $(VENV)/.installed-dev

browser: dev
	@command -v chromium >/dev/null || command -v chromium-browser >/dev/null || $(BIN)/python -m playwright install chromium

$(BIN)/pip:
	@test -n "$(PYTHON)" || { echo "Gridworth needs Python 3.11 or later. Install it, or name it: make PYTHON=/path/to/python" >&2; exit 1; }
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install -e ".[gis]"
	@touch $@

$(VENV)/.installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install -e ".[dev]"
	@touch $@ $(VENV)/.installed
