# `make demo` and `make test` install what they need into .venv.

PYTHON ?= python3
PORT ?= 8000
# The tests start many processes, each of which would compile the source anew.
unexport PYTHONDONTWRITEBYTECODE
BIN := .venv/bin
INSTALLED := .venv/installed
DEV := .venv/installed-dev
BIOME := npx --yes @biomejs/biome@2.6.11

.PHONY: bench demo install screenshots test test-browser test-services test-system test-wheel lint lock

demo: $(INSTALLED)
	$(BIN)/haveboard demo --port $(PORT)

install: $(INSTALLED)

test: $(DEV)
	$(BIN)/pytest -n auto --dist worksteal -m "not browser and not services and not system and not wheel"

# Starts real servers and restores real backups, and needs nothing else.
test-system: $(DEV)
	$(BIN)/pytest -n auto --dist worksteal -m "system and not services"

# Needs Chromium.
test-browser: $(DEV)
	$(BIN)/pytest -n auto -m "browser and not services and not wheel"

# Needs TEST_DATABASE_URL and TEST_BROKER_URL.
test-services: $(DEV)
	$(BIN)/pytest -m services

# Builds the wheel, installs it apart from the checkout, and opens its demo in Chromium.
test-wheel: $(DEV)
	$(BIN)/pytest -m wheel

# Needs Chromium. With TEST_DATABASE_URL, it measures on PostgreSQL too. A missed target is printed.
bench: $(DEV)
	-$(BIN)/python -m benchmarks

# Needs Chromium. Makes docs/images from the demo.
screenshots: $(DEV)
	$(BIN)/python -m scripts.make_screenshots

# Needs Node.js, for Biome.
lint: $(DEV)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIOME) check --error-on-warnings
	$(BIN)/python -m django makemigrations --check --dry-run --settings tests.settings

# After a change to the dependencies in pyproject.toml.
lock: $(DEV)
	$(BIN)/uv pip compile -q --universal --python-version 3.11 --no-header --no-annotate \
		--extra dev pyproject.toml -o requirements.txt

$(BIN)/pip:
	$(PYTHON) -m venv .venv

$(INSTALLED): requirements.txt | $(BIN)/pip
	$(BIN)/pip install -q -c requirements.txt -e .
	touch $@

$(DEV): requirements.txt | $(BIN)/pip
	$(BIN)/pip install -q -c requirements.txt -e '.[dev]'
	touch $@ $(INSTALLED)
