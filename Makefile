PYTHON ?= python3
PORT ?= 8000
FAULTS ?= 200
BIN := .venv/bin
READY := .venv/ready
BYTECODE := .venv/bytecode

.PHONY: run test fresh coverage lint docs pictures bench drill image compose schemas lock

run: $(READY)  ## Start every service, and plan the example plant: make run PORT=8001
	@PYTHONDONTWRITEBYTECODE= ARCLOAD_LOG_LEVEL=$${ARCLOAD_LOG_LEVEL:-warning} ARCLOAD_LOG_FORMAT=text exec $(BIN)/arcload up --example --port $(PORT)

test: $(BYTECODE)  ## Run every test
	@sh tests/tools.sh
	@$(BIN)/arcload plan examples/plant.json --moves 1 >/dev/null  # Compiles once, for all the processes to come.
	$(BIN)/pytest --numprocesses 2 --dist loadfile

fresh: $(BYTECODE)  ## Run the property tests on cases that are drawn anew, and on more of them
	ARCLOAD_TEST_FRESH=1 $(BIN)/pytest -m hypothesis --timeout 0 --numprocesses 2 --dist loadfile

coverage: $(READY)  ## Measure the unit tests' coverage, with the kernels run as plain Python
	NUMBA_DISABLE_JIT=1 $(BIN)/pytest tests/unit --numprocesses 2 --dist loadfile \
		--cov=shared/arcload --cov-branch --cov-report=term-missing:skip-covered

lint: $(READY) node_modules  ## Check style, types and the import rules, of the scripts too
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	node_modules/.bin/biome ci --error-on-warnings
	node_modules/.bin/tsc

docs: $(READY)  ## Build the manual and the API reference: open site/index.html
	$(BIN)/mkdocs build

pictures: $(READY)  ## Follow the planner's tutorial in a browser, and save its pictures
	ARCLOAD_TEST_PICTURES=1 $(BIN)/pytest tests/e2e/test_tutorials.py -k planners --timeout 0

bench: $(READY)  ## Measure speed and quality: make bench DATA=folder, or on generated plants
	$(BIN)/uv pip install --quiet --python $(BIN)/python --constraint requirements.lock --group bench
	$(BIN)/python -m benchmarks.living
	$(BIN)/python -m benchmarks.search $(DATA)
	$(BIN)/python -m benchmarks.makespans $(DATA)
	$(BIN)/python -m benchmarks.ablation
	$(BIN)/python -m benchmarks.steadiness
	$(BIN)/python -m benchmarks.steadiness --quotes
	$(BIN)/python -m benchmarks.first_run
	$(BIN)/python -m benchmarks.margins $(DATA)
	$(if $(DATA),$(BIN)/python -m benchmarks.forecasts $(DATA))
	$(BIN)/python -m benchmarks.paper $(DATA)
	$(BIN)/python -m benchmarks.files $(DATA)
	$(BIN)/python -m benchmarks.services $(DATA)
	$(BIN)/python -m benchmarks.following $(DATA)
	$(BIN)/python -m benchmarks.replans $(DATA)
	$(BIN)/python -m benchmarks.expected $(DATA)
	$(BIN)/python -m benchmarks.pages $(DATA)
	$(BIN)/python -m benchmarks.soak $(DATA)

drill: $(READY)  ## Strike a running stack with faults, and count what is lost: make drill FAULTS=20
	$(BIN)/python -m benchmarks.drill --faults $(FAULTS)

image:  ## Build the image, and have it plan the example and a Primavera file
	sh deploy/image.sh

compose: .env  ## Run the services in containers
	docker compose up --build --detach --wait

.env:
	umask 077 && $(PYTHON) -c 'import secrets, sys; [print(f"{n}={secrets.token_hex(24)}") for n in sys.argv[1:]]' \
		ARCLOAD_REDIS_PASSWORD ARCLOAD_READ_TOKEN ARCLOAD_WRITE_TOKEN GRAFANA_PASSWORD > $@

schemas: $(READY)  ## Write docs/schemas from the models
	$(BIN)/arcload schemas docs/schemas

lock: $(BIN)/uv  ## Pin the dependencies of pyproject.toml
	$(BIN)/uv pip compile pyproject.toml --all-extras --group dev --group docs --universal --generate-hashes --python-version 3.11 \
		--quiet --custom-compile-command "make lock" -o requirements.lock

$(BIN)/uv:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Arcload needs Python 3.11 or later: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check uv

$(READY): requirements.lock pyproject.toml | $(BIN)/uv
	$(BIN)/uv pip install --quiet --python $(BIN)/python -r requirements.lock -e .
	@touch $@

node_modules: package-lock.json
	@command -v npm >/dev/null || sh tests/tools.sh npm
	npm ci --silent --no-audit --no-fund
	@touch $@

# The tests start hundreds of processes, so it pays to compile all the Python at once.
$(BYTECODE): $(READY)
	@$(BIN)/python -m compileall -qq -j 0 .venv/lib shared services || true
	@touch $@
