PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt

.PHONY: help run test test-slow lint format model wheel bench constraints clean

help: ## List these targets
	@grep -E '^[a-z-]+:.*## ' Makefile | awk -F ':.*## ' '{ printf "  %-12s %s\n", $$1, $$2 }'

run: .venv/.run ## Serve the example plant on http://127.0.0.1:8000
	$(BIN)/plantledger serve --example

test: .venv/.dev ## Run the tests
	$(BIN)/pytest -n auto --dist worksteal -m "not slow"

test-slow: .venv/.dev ## Run the exhaustive tests
	$(BIN)/pytest -n auto --dist worksteal -m slow

lint: .venv/.dev ## Check style, types and layers
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python .ci/check_ledger_names.py

format: .venv/.dev ## Format the code
	$(BIN)/ruff check --fix --select I .
	$(BIN)/ruff format .

model: .venv/.run ## Generate ontology/ and shapes/ from ontology/express/
	$(BIN)/python -m plantledger.express

wheel: .venv/.dev ## Build the wheel into dist/
	$(BIN)/python -m build --wheel

bench: .venv/.peers ## Measure against the peers; PARTS="all" includes 10M triples
	$(BIN)/python -m benchmarks $(PARTS)

constraints: .venv/.peers ## Pin the versions that are installed
	$(BIN)/python -m pip freeze --exclude-editable > constraints.txt

clean: ## Remove what the other targets made, but no store
	rm -rf .venv dist .hypothesis .import_linter_cache .mypy_cache .pytest_cache .ruff_cache

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "plantledger needs Python 3.11 or later; try make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/.run: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) -e .
	@touch $@

.venv/.dev .venv/.peers: .venv/.%: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) -e '.[$*]'
	@touch $@ .venv/.run
