PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready
SHARED ?= ../shared

# Python compiles each module when it is first used, which is much less than all that pip would compile.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo install test test-quick lint test-slow test-cluster test-released bench accuracy docs format constraints

demo: $(READY) ## Model a small marine line and run every stage on it
	$(BIN)/vtiflow demo --out results/demo

install: $(READY)

$(READY): pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --no-compile --quiet --disable-pip-version-check --constraint constraints.txt --editable '.[dev]'
	touch $@

test: lint test-quick ## Lint, types and the quick tests

test-quick: $(READY)
	$(BIN)/pytest --quiet --numprocesses auto --maxprocesses 4 --dist loadfile -m 'not slow and not cluster'

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/snakefmt --check Snakefile workflow/rules
	$(BIN)/lint-imports
	$(BIN)/mypy

test-slow: $(READY) ## Whole runs, installs and the browser test, which needs Chromium
	$(BIN)/pytest --quiet --numprocesses 2 --dist loadgroup --durations 10 -m 'slow and not cluster'

test-cluster: $(READY) ## A run through a private Slurm. Needs root, slurm-wlm, munge and iproute2
	tests/workflow/with_slurm.sh $(BIN)/pytest --quiet -m cluster

test-released: $(READY) ## Every released name, option, setting, file and column is still there
	@if [ -f $(SHARED)/released/check.py ]; then \
		PATH="$(CURDIR)/$(BIN):$$PATH" $(BIN)/python $(SHARED)/released/check.py $(SHARED)/field/seismic/land_line.sgy; \
	else \
		echo "test-released skipped: there is no $(SHARED)/released folder, which records the releases"; \
	fi

bench: $(READY) ## Time and memory
	$(BIN)/python benchmarks/run.py

accuracy: $(READY) ## Scores against known earths, and the real lines
	$(BIN)/python benchmarks/accuracy.py
	$(BIN)/python benchmarks/hard_lines.py
	$(BIN)/python benchmarks/grid.py faulted
	$(BIN)/python benchmarks/near_surface.py
	$(BIN)/python benchmarks/stages.py

docs: $(READY) ## Rewrite the schema, the template, the settings page and the API reference from the code
	$(BIN)/python -m vtiflow._pipeline.config.reference .
	$(BIN)/python -m vtiflow._api.reference docs/api.md

format: $(READY)
	$(BIN)/ruff check --fix .
	$(BIN)/ruff format .
	$(BIN)/snakefmt Snakefile workflow/rules

constraints: $(READY) ## Pin the versions that are installed
	$(BIN)/python -m pip list --format freeze --exclude-editable --exclude pip --exclude setuptools > constraints.txt
