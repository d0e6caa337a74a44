PYTHON ?= python3
DATA ?= ../shared/data
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/uv pip install --quiet --python $(BIN)/python --no-deps
GET_PIP := $(BIN)/python -m ensurepip --default-pip >/dev/null
GET_UV := install --quiet --no-deps $$(grep '^uv==' requirements/dev.lock)
COMPILE := $(BIN)/uv pip compile pyproject.toml --quiet --universal --python-version 3.11 --no-header --no-annotate

.PHONY: install demo test test-long test-core lint kafka chaos bench same-edits accuracy models dashboard reference lock

install: $(VENV)/installed

# uv installs in a few seconds what takes pip a minute. Unpacking pip itself is slow too, so where the system's own can
# fetch uv, that is done on another core while the word-list cache is built.
$(VENV)/runtime: pyproject.toml requirements/runtime.lock
	$(PYTHON) -m venv --without-pip $(VENV)
	$(PYTHON) -m pip --python $(BIN)/python $(GET_UV) 2>/dev/null || { $(GET_PIP) && $(BIN)/python -m pip $(GET_UV); }
	$(INSTALL) -r requirements/runtime.lock -e .
	$(GET_PIP) & { [ ! -f lexnorm_core/models/background.npz ] || $(BIN)/python -c "import lexnorm_core; lexnorm_core.RollingCounts()"; } && wait
	touch $@

$(VENV)/installed: $(VENV)/runtime requirements/dev.lock
	$(INSTALL) -r requirements/dev.lock
	touch $@

demo: $(VENV)/runtime
	$(BIN)/lexnorm demo

# Many tests wait for a broker, so there are more processes than cores.
test: install
	$(BIN)/pytest -m "not long" -n 4

test-long: install
	$(BIN)/pytest -m long -n 2 --dist loadfile

# For another Python: make test-core PYTHON=python3.13 VENV=.cache/venv-3.13
test-core: $(VENV)/runtime
	$(INSTALL) $$(grep -E '^(hypothesis|iniconfig|pluggy|pygments|pytest|pytest-timeout|psutil)==' requirements/dev.lock)
	$(BIN)/pytest -m "not long" tests/lexnorm_core --ignore tests/lexnorm_core/training --ignore tests/lexnorm_core/evaluation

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
	$(BIN)/python -m lexnorm_core.training.shipped $(DATA) labels

dashboard: install
	$(BIN)/python deploy/grafana/dashboard.py > deploy/grafana/dashboards/lexnorm.json

reference: install
	$(BIN)/python -m tests.support.reference

lock: install
	$(COMPILE) -o requirements/runtime.lock
	$(COMPILE) --all-extras -c requirements/runtime.lock -o requirements/dev.lock
	$(COMPILE) --extra registry --extra msk --extra parquet -c requirements/dev.lock -o requirements/image.lock
