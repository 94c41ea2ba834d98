PYTHON ?= python3
BIN := .venv/bin
FOLDERS := cli derivations formats numerics papers render verify
BENCHMARKS ?= check documents roots mie waves antennas nearfield
PIP := $(BIN)/python -m pip --quiet --disable-pip-version-check install --constraint constraints.txt

# The editable install links file by file, so the name of its stamp follows the list of source files.
LINKED := .venv/linked-$(firstword $(shell find $(FOLDERS) -type f ! -path '*/__pycache__/*' | LC_ALL=C sort | cksum))

.PHONY: check test lint wheel bench

check: $(LINKED)  # derive, decide and cross-check every claim; regenerate reports/; recheck the certificates
	$(BIN)/emproof report
	$(BIN)/emproof recheck reports/certificates/*.json

test: $(LINKED)  # in the order of the files, since xdist's own would leave the slowest test for the end
	OMP_NUM_THREADS=1 $(BIN)/pytest --numprocesses 2 --dist loadfile --no-loadscope-reorder --quiet

lint: $(LINKED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy $(addprefix -p emproof.,$(FOLDERS))
	$(BIN)/lint-imports

wheel: $(LINKED)  # build it, and try it in an empty folder
	bash .ci/try-wheel

bench: $(LINKED)
	$(PIP) cxroots ducc0 miepython scattnlay skzeros setuptools wheel six
	-$(PIP) --no-build-isolation spherepy
	set -e; for name in $(BENCHMARKS); do echo "== $$name"; $(BIN)/python benchmarks/$$name.py; done

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "emproof needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

$(LINKED): pyproject.toml constraints.txt | $(BIN)/python
	$(PIP) --editable '.[dev]' --config-settings editable_mode=strict
	$(BIN)/python -m compileall -q build/__editable__.*  # as pip does for a wheel
	@rm -f .venv/linked-*
	@touch $@
