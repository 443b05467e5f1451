# The checks of `make lint`, with the versions in requirements.lock.
# Install pre-commit, and run `pre-commit install` once.
fail_fast: true
repos:
  - repo: local
    hooks:
      - id: environment
        name: install the pinned tools
        entry: make --silent .venv/ready
        language: system
        always_run: true
        pass_filenames: false
      - id: ruff-check
        name: ruff check
        entry: .venv/bin/ruff check --fix --force-exclude
        language: system
        types_or: [python, pyi]
        require_serial: true
      - id: ruff-format
        name: ruff format
        entry: .venv/bin/ruff format --force-exclude
        language: system
        types_or: [python, pyi, markdown]
        require_serial: true
      - id: mypy
        name: mypy
        entry: .venv/bin/mypy
        language: system
        types_or: [python, pyi, toml]
        pass_filenames: false
      - id: import-linter
        name: import-linter
        entry: .venv/bin/lint-imports
        language: system
        types_or: [python, pyi, toml]
        pass_filenames: false
      - id: scripts
        name: biome and tsc
        entry: sh -c 'make --silent node_modules && node_modules/.bin/biome check --write && node_modules/.bin/tsc'
        language: system
        types_or: [javascript, ts]
        pass_filenames: false
