PYTHON ?= python3
DATA ?= ../shared/data
BIN := .venv/bin
COMPILE := $(BIN)/uv pip compile pyproject.toml --quiet --universal --python-version 3.11 --no-header --no-annotate

.PHONY: install demo test lint kafka chaos bench accuracy models dashboard reference lock

install: .venv/installed

.venv/installed: pyproject.toml requirements/dev.lock
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --no-deps -r requirements/dev.lock
	$(BIN)/python -m pip install --quiet --no-deps -e .
	$(BIN)/python -c "import lexnorm_core; lexnorm_core.Normalizer()"  # builds the word-list cache
	touch $@

demo: install
	$(BIN)/lexnorm demo

test: install
	$(BIN)/pytest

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

accuracy: install
	$(BIN)/python -m benchmarks.accuracy $(DATA)

models: install
	$(BIN)/python -m lexnorm_core.training.shipped $(DATA) labels

dashboard: install
	$(BIN)/python deploy/grafana/dashboard.py > deploy/grafana/dashboards/lexnorm.json

reference: install
	$(BIN)/python -m tests.support.reference

lock: install
	$(COMPILE) -o requirements/runtime.lock
	$(COMPILE) --all-extras -c requirements/runtime.lock -o requirements/dev.lock
