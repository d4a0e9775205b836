PYTHON ?= python3
CORES ?= 2
# A ready-made config from workflow/configs, for `make`, `make report` and `make reference`.
PRESET ?=
# The instances of `make stress`.
COUNT ?= 100000
# Some of the checks of `make portability`; all by default.
CHECKS ?=

BIN := .venv/bin
TOOLS := .venv/.tools
# An editable install knows where each module is, so one that moves needs another.
READY := .venv/.installed-$(firstword $(shell find src -name "*.py" | sort | cksum))
PIP := $(BIN)/pip install --quiet --constraint constraints.txt
BUILD := PATH="$(CURDIR)/$(BIN):$$PATH" CMAKE_BUILD_PARALLEL_LEVEL=$(CORES) $(PIP) --no-build-isolation
CORE := $(wildcard src/bures/_core/*.?pp src/bures/_core/*/*.?pp)
SWEEP := $(BIN)/bures-bench --cores $(CORES)
CHOSEN := $(if $(PRESET),--preset $(PRESET))
# The check has a folder of its own, and does not read config.yaml.
APART := --config standalone=true output=.check

.PHONY: all install extras docs quick check report reference test lint sanitize stress portability
.NOTPARALLEL:

all: $(READY)
	@$(SWEEP) $(CHOSEN)

install: $(READY)

quick: $(READY)
	@$(SWEEP) --preset quick

check: $(READY)
	@$(SWEEP) check --preset quick $(APART)

report: all
	@$(SWEEP) --report results/report.html $(CHOSEN)

reference: $(READY)
	@$(SWEEP) update_reference $(CHOSEN) $(if $(filter quick,$(PRESET)),$(APART))

test: lint check
	$(BIN)/pytest -q

lint: $(READY)
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/clang-format --dry-run --Werror $(CORE)
	PATH="$(CURDIR)/$(BIN):$$PATH" snakefmt --check Snakefile workflow
	$(BIN)/python scripts/lint_workflow.py

sanitize: $(READY)
	CXX="$(CXX)" CORES=$(CORES) scripts/sanitize.sh

# PyTorch and JAX, which are large. Their tests are skipped without them.
extras: $(READY)
	$(PIP) torch jax

docs: extras
	$(PIP) sphinx sphinx-gallery myst-parser furo latex2mathml
	$(BIN)/sphinx-build --quiet --fail-on-warning docs site
	@echo "The manual is site/index.html."

stress: $(READY)
	$(BIN)/python tests/stress.py $(COUNT) --cores $(CORES)

portability: $(READY)
	scripts/portability.sh $(CHECKS)

# The build is not isolated, so that it is incremental. QICS has no wheel, and needs setuptools.
$(TOOLS): pyproject.toml constraints.txt
	@echo "Setting up .venv, which takes a few minutes the first time."
	@$(PYTHON) -m venv .venv
	@$(PIP) scikit-build-core nanobind cmake ninja 'setuptools>=70.1'
	@needed=$$($(BIN)/python build_support/backend.py) && $(PIP) nanobind $$needed
	@touch $@

$(READY): $(TOOLS) CMakeLists.txt $(CORE)
	@echo "Building and installing bures."
	@$(BUILD) --config-settings build-dir=.venv/build --editable '.[bench,dev]'
	@rm -f .venv/.installed*
	@touch $@
