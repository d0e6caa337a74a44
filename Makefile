PYTHON ?= python3
DATA ?= ../shared/data
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/uv pip install --quiet --python $(BIN)/python --no-deps
INSTALL_CHECKOUT := $(INSTALL) --build-constraints requirements/build.lock --reinstall-package lexnorm -e .
COMPILE := $(BIN)/uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate
BUILD_REQUIREMENTS := import tomllib; print(*tomllib.load(open('pyproject.toml', 'rb'))['build-system']['requires'], sep='\n')
LEXICON := lexnorm_core/lexicon/lexicon.npy
LEXICON_SOURCES := $(wildcard lexnorm_core/lexicon/data/*.txt lexnorm_core/lexicon/*.py lexnorm_core/lm/*.py) \
	$(wildcard rebuild/lexicon/*.py rebuild/lexicon/*.npz) requirements/build.lock

.PHONY: install demo test test-long test-core lint kafka chaos bench same-edits accuracy models dashboard reference lock

install: $(VENV)/installed $(LEXICON)

# uv installs in a few seconds what takes pip a minute. Installing the checkout builds the lexicon.
$(VENV)/runtime: pyproject.toml requirements/runtime.lock
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --no-deps $$(grep '^uv==' requirements/dev.lock)
	$(INSTALL) -r requirements/runtime.lock
	$(INSTALL_CHECKOUT)
	touch $@

$(LEXICON): $(LEXICON_SOURCES) | $(VENV)/runtime
	$(INSTALL_CHECKOUT)

$(VENV)/installed: $(VENV)/runtime requirements/dev.lock requirements/build.lock
	$(INSTALL) -r requirements/dev.lock -r requirements/build.lock
	touch $@

demo: $(LEXICON)
	$(BIN)/lexnorm demo

# Many tests wait for a broker, so there are more processes than cores.
test: install
	$(BIN)/pytest -m "not long" -n 4

test-long: install
	$(BIN)/pytest -m long -n 2 --dist loadfile

# For another Python: make test-core PYTHON=python3.14 VENV=.cache/venv-3.14
test-core: $(LEXICON)
	$(BIN)/uv pip install --quiet --python $(BIN)/python -c requirements/dev.lock hypothesis pandas psutil pyarrow pytest-timeout
	$(BIN)/pytest -m "not long" -k "not careful" tests/lexnorm_core $(addprefix --ignore tests/lexnorm_core/,training evaluation methods/careful)

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

kafka: install
	$(BIN)/python -m tests.support.kafka

chaos: install
	$(BIN)/python -m tests.chaos

bench: install
	$(BIN)/python -m benchmarks.speed $(DATA)

same-edits: install
	$(BIN)/python -m benchmarks.same_edits $(DATA)

accuracy: install
	$(BIN)/python -m benchmarks.accuracy $(DATA)

models: install
	$(BIN)/python -m rebuild.models $(DATA)

dashboard: install
	$(BIN)/python deploy/grafana/dashboard.py > deploy/grafana/dashboards/lexnorm.json

reference: install
	$(BIN)/python -m tests.support.reference

lock: install
	$(COMPILE) pyproject.toml --all-extras -o requirements/dev.lock
	$(COMPILE) pyproject.toml -c requirements/dev.lock -o requirements/runtime.lock
	$(COMPILE) pyproject.toml --extra careful -c requirements/dev.lock -o requirements/careful.lock
	$(COMPILE) pyproject.toml --extra registry --extra msk --extra parquet -c requirements/dev.lock -o requirements/image.lock
	$(BIN)/python -c "$(BUILD_REQUIREMENTS)" | $(COMPILE) - -c requirements/dev.lock -o requirements/build.lock
