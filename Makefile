PYTHON ?= python3
CORES ?= 2

BIN := .venv/bin
# The extras leave it to Python to compile the modules that are used, which are few of torch's.
unexport PYTHONDONTWRITEBYTECODE
READERS := iqtree fasttree raxml mrbayes hmmer hhsuite cd-hit mmseqs2 pftools paml pymol tm-align mustang \
	theseus-examples

.PHONY: run test browser-test esm-test readers-test slurm-test conda-test install install-benchmark format options clean

run: .venv/installed
	$(BIN)/recsa run --cores $(CORES)

# xdist would start the files with the fewest tests last, and those of the workflow are the slowest.
test: .venv/installed-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --num-workers $(CORES)
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint
	$(BIN)/pytest -q --numprocesses $(CORES) --dist loadfile --no-loadscope-reorder

browser-test: .venv/installed-browser
	test -n "$$CHROMIUM" || command -v chromium || command -v chromium-browser || $(call apt,chromium)
	$(BIN)/pytest -q tests/browser

esm-test: .venv/installed-esm-test
	$(BIN)/pytest -q tests/esm

readers-test: .venv/installed-test
	for tool in iqtree2 fasttree raxmlHPC mb hmmbuild hhmake cd-hit mmseqs ps_scan.pl codeml pymol \
		TMalign mustang; do \
		command -v $$tool || $(call apt,$(READERS)); done
	$(BIN)/pytest -q tests/readers

slurm-test: .venv/installed-slurm
	command -v slurmd || $(call apt,slurmctld slurmd slurm-client munge)
	tests/slurm/run.sh

conda-test: .venv/installed
	tests/conda/run.sh

install: .venv/installed

install-benchmark: .venv/installed-benchmark

format: .venv/installed-test
	$(BIN)/ruff format .
	$(BIN)/snakefmt Snakefile workflow

options: .venv/installed-test
	$(BIN)/python tools/generate_options.py

clean:
	rm -rf results work logs .snakemake

apt = { apt-get update -qq && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq $(1); }

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("recsa needs Python 3.11 or later: run make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	$(BIN)/python -m compileall -q recsa
	touch $@

.venv/installed-%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --no-compile --editable '.[$*]'
	touch $@ .venv/installed
