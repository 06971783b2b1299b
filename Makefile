# `make` builds everything and `make test` runs the tests. Both create .venv first if it is missing.
PYTHON ?=
CORES ?= 8
CONFIG ?=
BIN := .venv/bin
READY := .venv/.installed
PYTEST := $(BIN)/python -m pytest --numprocesses auto --dist worksteal

.PHONY: all install test test-known test-faults test-slow lint lock rulegraph docs clean

all: $(READY)
	@$(BIN)/python scripts/build.py $(CORES) $(CONFIG)

install: $(READY)

$(READY): requirements.lock pyproject.toml
	@sh scripts/install "$(PYTHON)"
	@touch $@

test: $(READY)
	$(PYTEST)

test-known: $(READY)
	$(PYTEST) -m known

# The slow tests that kill runs, fill the disk and install the package.
test-faults: $(READY)
	$(PYTEST) -m slow tests/workflow/test_faults.py tests/workflow/test_install.py

test-slow: $(READY)
	$(PYTEST) -m slow

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile workflow

# Later versions of netCDF4 have no wheels for macOS 14.
lock: $(READY)
	rm -rf .venv/lock && $(BIN)/python -m venv .venv/lock
	.venv/lock/bin/python -m pip install --quiet ".[dev,cluster]" hatchling editables uv
	{ head -n 1 requirements.lock; .venv/lock/bin/python -m pip freeze --exclude epirepro; } | awk \
		'/^netCDF4==/ { print "netCDF4==1.7.4; sys_platform == \"darwin\""; $$0 = $$0 "; sys_platform != \"darwin\"" } 1' \
		> .venv/lock/new
	mv .venv/lock/new requirements.lock && rm -rf .venv/lock

# Of two papers that together need every stage, without the arrows that others imply.
rulegraph: $(READY)
	mkdir -p .snakemake/graph
	$(BIN)/python -m snakemake --rulegraph --directory .snakemake/graph --config papers="[ma,wang]" shards=2 > .snakemake/rules.dot
	tred .snakemake/rules.dot | dot -Tsvg -o docs/rulegraph.svg

# The ledger and the README's figures.
docs: all
	$(BIN)/python -m snakemake --cores $(CORES) ledger_page $(if $(CONFIG),--config $(CONFIG)) --quiet
	cp figures/chen/threshold_map.png docs/images/chen_map.png
	cp figures/wang/threshold_map.png docs/images/wang_map.png

clean:
	find results figures -mindepth 1 -maxdepth 1 ! -name README.md -exec rm -rf {} +
	rm -rf .snakemake
