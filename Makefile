PYTHON ?= python3
CORES ?= 2
# A ready-made config from workflow/configs, for `make`, `make report` and `make reference`.
PRESET ?=

BIN := .venv/bin
READY := .venv/.installed
SNAKEMAKE := $(BIN)/snakemake --cores $(CORES)
CHOSEN := $(if $(PRESET),--configfile workflow/configs/$(PRESET).yaml)
QUICK := --configfile workflow/configs/quick.yaml

.PHONY: all quick check report reference test lint
.NOTPARALLEL:

all: $(READY)
	$(SNAKEMAKE) $(CHOSEN)

quick: $(READY)
	$(SNAKEMAKE) $(QUICK)

check: $(READY)
	$(SNAKEMAKE) check $(QUICK)

report: all
	$(SNAKEMAKE) --report results/report.html $(CHOSEN)

reference: $(READY)
	$(SNAKEMAKE) update_reference $(CHOSEN)

test: lint check
	$(BIN)/pytest -q

lint: $(READY)
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	PATH="$(CURDIR)/$(BIN):$$PATH" snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint

$(READY): pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[bench,dev]'
	touch $@
