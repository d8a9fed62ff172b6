PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
CORE := $(wildcard csrc/*/*.[ch] csrc/include/myo/*.h)
export PATH := $(CURDIR)/$(BIN):$(PATH)

.PHONY: demo test lint bench generate tools clean

demo: $(VENV)/installed
	$(BIN)/myoloop demo --out out/demo

test: lint
	$(BIN)/pytest -n auto
	$(BIN)/python tests/bench/run --check

lint: $(VENV)/dev tools
	$(BIN)/python tools/generate.py --check
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	cppcheck --quiet --error-exitcode=1 --std=c99 --enable=warning,style,performance,portability \
		--inline-suppr -Icsrc/include csrc device flash tests

bench: $(VENV)/dev tools
	$(BIN)/python tests/bench/run
	$(BIN)/python tests/bench/recordings.py

generate:
	$(BIN)/python tools/generate.py

tools:
	@tools/install-system-packages

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: pyproject.toml setup.py $(CORE) | $(BIN)/python
	$(BIN)/pip install --quiet --editable .
	touch $@

$(VENV)/dev: pyproject.toml setup.py $(CORE) | $(BIN)/python
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@ $(VENV)/installed

clean:
	rm -rf $(VENV) build dist out
