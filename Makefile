PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin

.PHONY: demo test test-slow lint

demo: $(VENV)/.installed
	$(BIN)/mereon run examples/africa/africa.kb --report demo.html
	@echo "The map is in demo.html."

test: $(VENV)/.installed-dev
	$(BIN)/pytest -q -n auto -m 'not slow and not service'

test-slow: $(VENV)/.installed-dev
	$(BIN)/pytest -q -n auto -m 'slow or service'

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict engine

$(VENV)/.installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --editable .
	touch $@

$(VENV)/.installed-dev: $(VENV)/.installed
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@
