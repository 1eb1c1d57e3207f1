# make run [PORT=8001] [DEMO=1]    serve the app
# make test [ARGS="-k basquin"]    run the tests
# make check                       style, types, import rules and migrations
# make lock [ARGS=--upgrade]       pin the dependencies of pyproject.toml (needs uv)

PORT ?= 8000
WORKERS ?= 2
UV ?= uv
ifeq ($(OS),Windows_NT)
PYTHON ?= python
BIN := .venv/Scripts
else
PYTHON ?= python3
BIN := .venv/bin
endif

INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check
COMPILE := $(UV) pip compile pyproject.toml --quiet --universal --python-version 3.11 --no-annotate \
	--custom-compile-command "make lock"

.PHONY: run test check lock

run: .venv/.installed
	$(BIN)/striation serve --port $(PORT) $(if $(filter-out 0 no false,$(DEMO)),--demo)

# One BLAS thread for each test worker, or they fight over the cores.
# A file stays with one worker, so that the servers which its tests share are started once.
test: .venv/.installed-dev
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest -n $(WORKERS) --dist loadfile --no-loadscope-reorder $(ARGS)

check: .venv/.installed-dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python manage.py makemigrations --check --dry-run --settings tests.settings

lock:
	$(COMPILE) --output-file requirements.txt $(ARGS)
	$(COMPILE) --extra dev --constraints requirements.txt --output-file requirements-dev.txt $(ARGS)

# pip is the last thing that venv makes, so a half-made environment is made again.
$(BIN)/pip:
	@$(PYTHON) -c "import sys; (3, 11) <= sys.version_info < (3, 14) or sys.exit('Striation needs Python 3.11 to 3.13. Name one, as in: make run PYTHON=python3.13')"
	$(PYTHON) -m venv .venv

.venv/.installed: requirements.txt pyproject.toml | $(BIN)/pip
	@echo "Installing Striation into .venv. The first time takes about a minute."
	$(INSTALL) --requirement requirements.txt --editable .
	@touch $@

.venv/.installed-dev: requirements-dev.txt .venv/.installed
	$(INSTALL) --requirement requirements-dev.txt
	@touch $@
