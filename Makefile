# `make` builds everything and `make test` runs the tests. Both create .venv first if it is missing.
PYTHON ?= $(shell python3.11 --version >/dev/null 2>&1 && echo python3.11 || echo python3)
CORES ?= 8
CONFIG ?=
BIN := .venv/bin
READY := .venv/.installed

.PHONY: all install test test-slow lint lock rulegraph docs clean

all: $(READY)
	$(BIN)/python -m snakemake --cores $(CORES) $(if $(CONFIG),--config $(CONFIG))

install: $(READY)

$(READY): requirements.lock pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --no-deps --requirement requirements.lock
	$(BIN)/python -m pip install --quiet --no-deps --no-build-isolation --editable .
	$(BIN)/python -m compileall -q src  # or, where Python may not write bytecode, every job compiles the package
	touch $@

test: $(READY)
	$(BIN)/python -m pytest

test-slow: $(READY)
	$(BIN)/python -m pytest -m slow

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile workflow/rules

lock:
	rm -rf .venv/lock && $(PYTHON) -m venv .venv/lock
	.venv/lock/bin/python -m pip install --quiet ".[dev,cluster]" hatchling editables
	{ head -n 1 requirements.lock; .venv/lock/bin/python -m pip freeze --exclude epirepro; } > .venv/lock/new
	mv .venv/lock/new requirements.lock && rm -rf .venv/lock

# Of two papers that together need every stage, without the arrows that others imply.
rulegraph: $(READY)
	mkdir -p .snakemake/graph
	$(BIN)/python -m snakemake --rulegraph --directory .snakemake/graph --config papers="[ma,wang]" shards=2 > .snakemake/rules.dot
	tred .snakemake/rules.dot | dot -Tsvg -o docs/rulegraph.svg

# The ledger and the README's figures.
docs: $(READY)
	$(BIN)/python -m snakemake --cores $(CORES) all ledger_page
	cp figures/chen/threshold_map.png docs/images/chen_map.png
	cp figures/wang/threshold_map.png docs/images/wang_map.png
	cp figures/wang/fig02.png docs/images/wang_paths.png

clean:
	find results figures -mindepth 1 -maxdepth 1 ! -name README.md -exec rm -rf {} +
	rm -rf .snakemake
