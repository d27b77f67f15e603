# `make run` and `make test` make the environment that they need in .venv.
PYTHON ?= python3
BIN := .venv/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
INSTALL := $(BIN)/python -m pip install --quiet --no-compile --constraint constraints.txt --editable
# Without bytecode, every process that starts would compile the source again.
unexport PYTHONDONTWRITEBYTECODE
PORT ?= 8000

.PHONY: run test lint

run: .venv/.run
	$(BIN)/taktline plan examples/webcam.csv --stations 4 --demand M1=20,M2=30,M3=40,M4=10
	$(BIN)/taktline serve --host 127.0.0.1 --port $(PORT)

test: .venv/.test
	$(BIN)/taktline compile
	$(BIN)/python -m pytest --numprocesses 2 --dist worksteal

lint: .venv/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

.venv/pyvenv.cfg:
	@$(PYTHON) -c 'import sys; sys.exit(not (3, 11) <= sys.version_info < (3, 15) and "Taktline needs Python 3.11 to 3.14: set PYTHON")'
	$(PYTHON) -m venv .venv

.venv/.run: .venv/pyvenv.cfg pyproject.toml constraints.txt
	$(INSTALL) .
	@touch $@

.venv/.test: .venv/pyvenv.cfg pyproject.toml constraints.txt
	$(INSTALL) '.[test]'
	@touch $@ .venv/.run

.venv/.lint: .venv/pyvenv.cfg pyproject.toml constraints.txt
	$(INSTALL) '.[test,lint]'
	@touch $@ .venv/.test .venv/.run
