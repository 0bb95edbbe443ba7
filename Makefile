# Every target sets up what it needs in .venv. PYTHON must be 3.11 or newer.
PYTHON ?= python3
VENV ?= .venv
TESTS ?= not submit and not slow
BIN := $(VENV)/bin

.PHONY: quickstart test test-slow test-oldest test-submit lint docs benchmark install

quickstart: install
	$(BIN)/distmoea run jobs/quickstart.yaml
	$(BIN)/distmoea report results/quickstart --brief

test: $(VENV)/.has-test
	$(BIN)/pytest --numprocesses 2 --dist loadfile -m "$(TESTS)"

# Those that start many processes, lose nodes, compile from nothing or follow the manual.
test-slow:
	$(MAKE) test TESTS=slow

# Both sets of tests with every direct dependency at its lower bound. PYTHON must be 3.11.
test-oldest:
	mkdir -p $(VENV)/oldest
	sed -nE 's/^ +"([a-z0-9-]+)(\[.*\])?>=([0-9.]+).*/\1==\3/p' pyproject.toml > $(VENV)/oldest/bounds.txt
	PIP_CONSTRAINT=$(VENV)/oldest/bounds.txt $(MAKE) VENV=$(VENV)/oldest test test-slow

# Needs root, sshd, rsync and Slurm.
test-submit: $(VENV)/.has-test
	$(BIN)/pytest -m submit

# The manual, in site/.
docs: $(VENV)/.has-docs
	$(BIN)/mkdocs build

lint: $(VENV)/.has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: $(VENV)/.has-benchmark
	$(BIN)/python -m analysis.speed
	$(BIN)/python -m analysis.scaling
	$(BIN)/python -m analysis.store
	$(BIN)/python -m analysis.sparse million

install: $(VENV)/.installed

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "distmoea needs Python 3.11 or newer: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV) || { rm -f $@; exit 1; }

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	@echo "Installing distmoea and its dependencies (about 1.5 GB) into $(VENV)"
	$(BIN)/python -m pip install --quiet --editable .
	@touch $@

$(VENV)/.has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[$*]'
	@touch $@ $(VENV)/.installed
