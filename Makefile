# Needs Python 3.11 or later, and nothing else. Paths are relative, so the folder's own may hold spaces.

BIN := .venv/bin
PY := $(BIN)/python
ECOEPI := $(PY) -m ecoepi_utils
EXTRAS := lab book course dask test
READY := .venv/.ready

# The first of these that is new enough makes the environment. Override with: make PYTHON=/path/to/python
PYTHON ?= python3 python3.13 python3.12 python3.11 python3.14 python

.PHONY: figures notebooks test lint setup lab book assignments grade bench pins clean help FORCE
.NOTPARALLEL:

figures: $(READY)-core ## Rebuild the figures that are out of date; PAPER=leslie_gower for one paper
	@$(ECOEPI) figures $(PAPER) $(ARGS)

notebooks: $(READY)-core ## The same, and refresh the committed .ipynb files
	@$(ECOEPI) figures --notebooks $(PAPER) $(ARGS)

test: setup ## Run the tests; ARGS="tests/algebra -x" goes to pytest
	$(PY) -m pytest $(ARGS)

lint: $(READY)-test ## Check style with ruff and types with mypy
	$(PY) -m ruff check .
	$(PY) -m ruff format --check .
	$(PY) -m mypy

setup: $(EXTRAS:%=$(READY)-%) ## Install everything into .venv; the command is then .venv/bin/ecoepi

lab: $(READY)-lab ## Open the notebooks in JupyterLab
	PATH="$$PWD/$(BIN):$$PATH" JUPYTER_PREFER_ENV_PATH=1 $(PY) -m jupyterlab --LabApp.default_url=/lab/tree/notebooks $(ARGS)

book: $(READY)-book ## Build the book, with a PDF of each paper, in build/book
	@$(PY) docs/book $(ARGS)

assignments: $(READY)-course ## Write the students' copies to build/assignments/release
	@$(ECOEPI) assignments $(ARGS)

grade: $(READY)-course ## Mark the notebooks in SUBMISSIONS=DIR
	@test -n "$$SUBMISSIONS" || { echo "Name the folder: make grade SUBMISSIONS=DIR" >&2; exit 2; }
	@$(ECOEPI) grade "$$SUBMISSIONS" $(ARGS)

bench: setup ## Measure the package beside other programs
	$(PY) tests/benchmarks/run.py $(ARGS)

pins: $(READY)-core ## Rewrite the pinned requirements from pyproject.toml; ARGS=--upgrade for newer versions
	$(COMPILE) --all-extras -o requirements-extras.txt $(ARGS)
	$(COMPILE) -c requirements-extras.txt -o requirements.txt

clean: ## Remove what the other targets made, except .venv and the committed files
	rm -rf build dist .hypothesis .mypy_cache .pytest_cache .ruff_cache
	for png in figures/*/*.png; do rm -f "$${png%.png}.pdf"; done
	find . -name '.?*' -prune -o -name __pycache__ -prune -exec rm -rf {} +

help: ## List these targets
	@awk -F ':.*## ' '/^[a-z]+:.*## / { printf "  make %-12s %s\n", $$1, $$2 }' Makefile

COMPILE = $(PY) -m uv pip compile pyproject.toml --quiet --universal --python-version 3.11 --no-annotate \
	--custom-compile-command "make pins"

# uv is several times faster. pip is the fallback because a mirror or proxy may be set up for pip alone.
install = { $(PY) -m uv pip install --quiet --python $(PY) --compile-bytecode $(1) \
	|| { echo "Trying again with pip"; $(PY) -m pip install --quiet $(1); }; }

# An editable install points at this folder by its full path, so a moved or copied checkout installs again.
MOVED := $(shell test "$$(cat $(READY)-core 2>/dev/null)" = "$$(pwd -P)" || echo FORCE)

$(READY)-core: requirements.txt $(MOVED)
	@$(PY) -m uv --version >/dev/null 2>&1 || { \
	  for python in $(PYTHON) ""; do \
	    test -n "$$python" || { echo "Python 3.11 or later is needed; tried: $(PYTHON)" >&2; exit 2; }; \
	    "$$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && break; \
	  done; \
	  echo "Making .venv with $$("$$python" --version)"; \
	  "$$python" -m venv .venv && \
	  $(PY) -m pip install --quiet --disable-pip-version-check -c requirements-extras.txt uv; }
	@echo "Installing the pinned requirements"
	@$(call install,-r requirements.txt -e .)
	@pwd -P > $@

$(EXTRAS:%=$(READY)-%): $(READY)-%: $(READY)-core requirements-extras.txt
	@echo "Installing the extra '$*'"
	@$(call install,-c requirements-extras.txt -e ".[$*]")
	@touch $@
