# Each target installs what it needs into .venv. Without make, see docs/server.md.

PYTHON ?= python3
VENV ?= .venv
PORT ?= 8000
BIN := $(VENV)/bin
# Many tests start a Python of their own, which would compile everything again.
PYTEST := PYTHONDONTWRITEBYTECODE= $(BIN)/python -m pytest --numprocesses auto

.PHONY: run quick test lint wheels webkit benchmarks screenshots browser constraints

run: $(VENV)/.installed
	$(BIN)/grieta serve --demo --data .demo --port $(PORT)

quick: $(VENV)/.installed-test
	FEW_EXAMPLES=1 $(PYTEST) --ignore tests/browser --dist loadgroup $(ARGS)

test: $(VENV)/.installed-test browser
	$(PYTEST) $(ARGS)

lint: $(VENV)/.installed-test $(VENV)/.installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# That every dependency has a wheel wherever the README says that Grieta installs.
PLATFORMS := $(foreach system,pc-windows-msvc apple-darwin manylinux_2_28,x86_64-$(system) aarch64-$(system))
wheels: $(VENV)/.installed-lint
	for platform in $(PLATFORMS); do for python in 3.11 3.15; do \
		$(BIN)/uv pip compile --quiet pyproject.toml --constraint constraints.txt --only-binary :all: \
			--python-platform $$platform --python-version $$python > /dev/null || exit 1; \
	done; done

webkit: $(VENV)/.installed-test $(VENV)/.installed-webkit
	$(BIN)/python -m tests.support.system_packages webkit
	xvfb-run --auto-servernum $(BIN)/python -m pytest tests/webkit

benchmarks: $(VENV)/.installed-test $(VENV)/.installed-benchmarks browser
	$(BIN)/python -m benchmarks $(ARGS)

screenshots: browser
	$(BIN)/python -m docs.screenshots

browser: $(VENV)/.installed-test
	$(BIN)/python -m tests.support.system_packages chromium

# Moves every pin to the newest release.
constraints:
	$(PYTHON) -m venv --clear build/constraints
	build/constraints/bin/python -m pip install --quiet --editable ".[test,lint,webkit,benchmarks]"
	echo "# The versions that the tests pass with. Renew them with: make constraints" > constraints.txt
	build/constraints/bin/python -m pip freeze --exclude-editable \
		| sed "/^cryptography==/s/$$/; sys_platform != 'darwin' or platform_machine != 'x86_64'/" >> constraints.txt

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Grieta needs Python 3.11 or newer: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --constraint constraints.txt --editable .
	@touch $@

$(VENV)/.installed-%: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --constraint constraints.txt --editable ".[$*]"
	@touch $@
