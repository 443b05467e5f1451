PYTHON ?= python3
BIN := .venv/bin
READY := .venv/ready

.PHONY: run test lint bench schemas lock

run: $(READY)  ## Plan the example plant and quote its proposal
	$(BIN)/arcload plan examples/plant.json
	$(BIN)/arcload quote examples/plant.json examples/proposal.json

test: $(READY)  ## Run every test
	$(BIN)/pytest

lint: $(READY)  ## Check style, types and the import rules
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(READY)  ## Measure speed and quality: make bench DATA=folder, or on generated plants
	$(BIN)/python -m benchmarks.paper $(DATA)

schemas: $(READY)  ## Write docs/schemas from the models
	$(BIN)/arcload schemas docs/schemas

lock: $(BIN)/uv  ## Pin the dependencies of pyproject.toml
	$(BIN)/uv pip compile pyproject.toml --group dev --universal --generate-hashes --python-version 3.11 \
		--quiet --custom-compile-command "make lock" -o requirements.lock

$(BIN)/uv:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Arcload needs Python 3.11 or later: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check uv

$(READY): requirements.lock pyproject.toml | $(BIN)/uv
	$(BIN)/uv pip install --quiet --compile-bytecode --python $(BIN)/python -r requirements.lock -e .
	@$(BIN)/python -m compileall -q shared services
	@touch $@
