PYTHON ?= python3
BIN := .venv/bin
UV := $(BIN)/uv
INSTALL := $(UV) pip install --quiet --python $(BIN)/python --compile-bytecode
COMPILE := $(UV) pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate pyproject.toml

.PHONY: install demo servers test lint bench chaos lock

install: .venv/.product

demo: .venv/.product
	$(BIN)/keyjoint demo

servers: .venv/.everything
	$(BIN)/python -m tests.support.programs

# More processes than two cores, since many tests wait for a server. Libraries' own threads would only spin.
test: servers
	OPENBLAS_NUM_THREADS=1 POLARS_MAX_THREADS=1 PYTHONDONTWRITEBYTECODE= \
		$(BIN)/pytest --numprocesses 3 --dist loadgroup --no-loadscope-reorder

lint: .venv/.everything
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: servers
	$(BIN)/python -m benchmarks

chaos: servers
	$(BIN)/python -m tests.chaos

lock: $(UV)
	$(COMPILE) --extra ifc --group dev --output-file constraints.txt

$(UV):
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check uv

.venv/.product: pyproject.toml constraints.txt | $(UV)
	$(INSTALL) --constraint constraints.txt --editable .
	@touch $@

.venv/.everything: pyproject.toml constraints.txt | $(UV)
	$(INSTALL) --constraint constraints.txt --editable '.[ifc]' --group dev
	$(BIN)/python -m compileall -q -j 0 shared services migrations examples
	@touch $@ .venv/.product
