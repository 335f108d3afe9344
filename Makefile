# Every target sets up .venv by itself, given Python 3.11 or later.
#   make demo [PORT=8001] [DATA=folder]    make test [ARGS="-k name"]    make test-slow    make check
#   make bench [ARGS=speed|read|long|trunk|day|hour|live|job|scale|web-memory]
#   make faults [ARGS=--short]    make validate    make openapi

PYTHON ?= $(shell for name in python3 python3.14 python3.13 python3.12 python3.11 python; do \
	$$name -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && echo $$name && break; done)
BIN := .venv/bin
PYTEST := $(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist loadfile
# Not taken from the environment, where names as common as these may mean something else.
PORT :=
DATA :=
ARGS :=

# Where Linux can, the demo ends with make even if make is killed.
TIED_TO_MAKE = $(shell setpriv --pdeathsig KILL true 2>/dev/null && echo setpriv --pdeathsig KILL)

.PHONY: demo test test-slow check format bench faults validate openapi lock requirements requirements-dev
.NOTPARALLEL:

demo: requirements
	@exec $(TIED_TO_MAKE) $(BIN)/python -m gaitweb demo $(if $(PORT),--port "$(PORT)") $(if $(DATA),--data "$(DATA)")

test: requirements-dev
	$(PYTEST) -m "not slow" $(ARGS)

test-slow: requirements-dev
	$(PYTEST) -m slow $(ARGS)

check: requirements-dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

format: requirements-dev
	$(BIN)/ruff check --fix-only
	$(BIN)/ruff format

bench: requirements-dev
	$(BIN)/python -m benchmarks $(ARGS)

faults: requirements-dev
	$(BIN)/python -m faults $(ARGS)

validate: requirements-dev
	$(BIN)/python -m validation $(ARGS)

openapi: requirements-dev
	$(BIN)/python manage.py spectacular --validate --fail-on-warn --file docs/openapi.yaml

# Pins what pyproject.toml asks for. Needs uv.
UV ?= uv
LOCK = $(UV) pip compile --quiet --universal --python-version 3.11 --custom-compile-command "make lock" pyproject.toml
lock:
	$(LOCK) --output-file requirements.txt
	$(LOCK) --extra dev --constraints requirements.txt --no-annotate --output-file requirements-dev.txt

requirements requirements-dev:
	@sh scripts/install.sh "$(PYTHON)" $@.txt
