PYTHON ?= python3
BIN := .venv/bin
PYTEST := $(BIN)/pytest -q -n auto --maxprocesses 4 --dist loadgroup
SANITIZED := build/sanitized

# Each of these files records an install: of what a run needs, of the developers' tools, of Zig and of Sphinx.
RUNNABLE := .venv/runnable
INSTALLED := .venv/installed
ZIG := .venv/zig
SPHINX := .venv/sphinx

.PHONY: demo test studies lint docs benchmark sanitize wheels cross versions

demo: $(RUNNABLE)
	$(BIN)/cedent run specs/cedent_specs/examples/thai_book/thai_book.yaml

test: $(INSTALLED)
	$(PYTEST) -m "not study"

studies: $(INSTALLED)
	$(PYTEST) -m study

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: $(SPHINX)
	$(BIN)/sphinx-build -q -W --keep-going docs build/site
	@echo "Open build/site/index.html"

benchmark: $(INSTALLED)
	$(BIN)/pytest -q benchmarks

# Python is not built with the sanitizers, so their library is loaded first, and its own leaks ignored.
SANITIZED_PYTEST = PYTHONPATH=$(SANITIZED) PYTHONMALLOC=malloc ASAN_OPTIONS=detect_leaks=0 \
  LD_PRELOAD="$$($(CC) -print-file-name=libasan.so) $$($(CC) -print-file-name=libstdc++.so)" \
  $(BIN)/pytest -q --capture=sys

sanitize: $(INSTALLED)
	rm -rf $(SANITIZED)
	mkdir -p $(SANITIZED)
	cp -R framework/cedent $(SANITIZED)
	$(BIN)/python src_ext/compile.py --sanitize $(SANITIZED)
	for path in avx512 avx2 portable; do \
	  CEDENT_KERNELS=$$path $(SANITIZED_PYTEST) tests/kernels tests/ruin/test_kernels.py || exit 1; \
	done
	CEDENT_FUZZ_CASES=10000 $(SANITIZED_PYTEST) tests/tables/test_cutter.py

wheels: $(ZIG)
	$(BIN)/hatchling build --target sdist
	$(BIN)/python src_ext/tools/wheels.py $(PLATFORMS)

cross: $(ZIG)
	$(BIN)/python src_ext/tools/cross.py

versions: $(INSTALLED)
	$(BIN)/python src_ext/tools/versions.py --only $(ONLY) --pytest $(TESTS)

$(BIN)/pip:
	$(PYTHON) -m venv .venv

$(RUNNABLE): pyproject.toml $(wildcard src_ext/*.*) | $(BIN)/pip
	$(BIN)/pip install -q --no-compile -e .
	touch $@

$(INSTALLED): pyproject.toml $(wildcard src_ext/*.*) | $(BIN)/pip
	$(BIN)/pip install -q -e '.[dev]'
	$(BIN)/python -m compileall -q framework plugins
	touch $(RUNNABLE) $@

$(SPHINX): docs/requirements.txt | $(BIN)/pip
	$(BIN)/pip install -q -r docs/requirements.txt
	touch $@

$(ZIG): $(INSTALLED)
	$(BIN)/pip install -q "$$(cd src_ext && ../$(BIN)/python -c 'import compilers; print(compilers.ZIG_REQUIREMENT)')"
	touch $@
