PYTHON ?= python3
BIN := .venv/bin
LAYERS := tables problems evaluators algorithms runs
# Without bytecode, each process that a test starts would compile our source again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: install demo test test-slow test-install lint

install: .venv/installed

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@

demo: install
	$(BIN)/crossdock solve example:terminal --seconds 3 --out results/terminal.html --out results/terminal.xlsx
	$(BIN)/crossdock run example:demo

test: lint
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 -m "not slow"

test-slow: install
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 -m slow

test-install:
	PYTHON=$(PYTHON) .ci/try-install git
	PYTHON=$(PYTHON) .ci/try-install wheel

# mypy and the layer check need the package as it installs, so it is linked together first.
lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	rm -rf build/typed && mkdir -p build/typed/crossdock
	for part in crossdock/* $(LAYERS); do ln -s "$(CURDIR)/$$part" build/typed/crossdock/; done
	cp pyproject.toml build/typed/
	cd build/typed && ../../$(BIN)/mypy --cache-dir ../mypy -p crossdock
	cd build/typed && ../../$(BIN)/lint-imports --no-cache
