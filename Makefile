PYTHON ?= python3
BIN := .venv/bin
OLDEST := .venv-oldest/bin

.PHONY: demo app test test-laws test-app test-oldest commands-oldest docs guard laws lint validate bench

demo: .venv/installed
	$(BIN)/jackup decide

app: .venv/installed
	@mkdir -p farm
	@$(BIN)/jackup app farm

test: .venv/installed-dev
	$(BIN)/pytest -q -n 2 --ignore tests/laws

test-laws: .venv/installed-dev
	$(BIN)/pytest -q -n 2 --dist load tests/laws

# It needs chromium on PATH.
test-app: .venv/installed-dev
	$(BIN)/pytest -q tests/browser/app_in_chromium.py

# On the lowest versions that pyproject.toml allows: each command once, and then the tests.
# The linters are left out, since they would bring newer versions with them.
test-oldest: commands-oldest
	$(OLDEST)/python -m uv pip install --quiet grimp hypothesis jsonschema playwright pyagrum pytest pytest-xdist
	$(OLDEST)/pytest -q -n 2

commands-oldest: .venv-oldest/installed
	$(OLDEST)/jackup --help >/dev/null
	for command in $$($(OLDEST)/python -c 'from jackup.cli.app import COMMANDS; print(*COMMANDS)'); do \
		$(OLDEST)/jackup $$command --help >/dev/null || exit 1; done
	$(OLDEST)/python tests/released/guard.py --keys

docs: .venv/installed-docs
	PATH="$(CURDIR)/$(BIN):$$PATH" mkdocs build
	@echo "The manual is site/index.html"

laws: .venv/installed-dev
	$(BIN)/python -m tests.laws.counting 0 299

guard: .venv/installed-dev
	$(BIN)/python tests/released/guard.py

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

validate: .venv/installed
	$(BIN)/python examples/validate.py
	$(BIN)/python -m examples.validate_present_day

bench: .venv/installed-dev
	for script in benchmarks/bench_*.py; do $(BIN)/python $$script || exit 1; done

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else "jackup needs Python 3.11 or later. Try: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[app,netcdf]"
	@touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[app,netcdf,cluster,dev]"
	@touch $@ .venv/installed

.venv/installed-docs: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[docs]"
	@touch $@

# It is made afresh, since an installer keeps a newer version that it finds.
.venv-oldest/installed: pyproject.toml
	$(PYTHON) -m venv --clear .venv-oldest
	$(OLDEST)/python -m pip install --quiet --disable-pip-version-check uv
	$(OLDEST)/python -m uv pip install --quiet --resolution lowest-direct --only-binary :all: \
		--requirements pyproject.toml --extra app --extra netcdf --extra cluster
	$(OLDEST)/python -m uv pip install --quiet --no-deps --editable .
	@touch $@
