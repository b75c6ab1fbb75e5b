PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo quick test prove test-site lint docs bench bytecode

demo: bytecode
	@$(BIN)/gravgrade demo

# The tests of the code that start no process. Those of the lessons, in tests/course, are slow.
quick: lint bytecode
	$(BIN)/pytest -n auto --dist worksteal --quiet -p tests.quick --ignore=tests/course

test: lint bytecode
	$(BIN)/pytest -n auto --dist worksteal

# Every assignment under `verify` and under stock otter.
prove: .venv/installed-dev bytecode
	$(BIN)/pytest -n auto --dist worksteal -o addopts=--import-mode=importlib tests/proofs

# It needs npm and Chromium, and downloads 130 MB once. SITE=all solves every assignment.
test-site: .venv/installed-dev .venv/installed-site
	$(BIN)/pytest -o addopts=--import-mode=importlib tests/site

docs: .venv/installed-docs
	$(BIN)/mkdocs build --strict

bench: bytecode
	$(BIN)/gravgrade build
	$(BIN)/python benchmarks/bench.py

# An editable install compiles nothing, and the demo, tests and benchmarks start many processes.
bytecode: .venv/installed
	@$(BIN)/python -m compileall -q autograder gravkit

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

$(BIN)/python:
	@echo "Making a Python environment in .venv."
	@$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(call install,.)
	@touch $@

.venv/installed-%: pyproject.toml | $(BIN)/python
	$(call install,.[$*])
	@touch $@ .venv/installed

# pip is either silent or prints hundreds of lines. This prints a dot each second while it runs.
define install
@printf "Installing gravkit and the packages that it needs. This is done once."
@(while sleep 1 && kill -0 $$$$ 2>/dev/null; do printf .; done) & \
	trap "kill $$! 2>/dev/null; echo" EXIT; $(BIN)/python -m pip install --quiet --editable '$(1)'
endef
